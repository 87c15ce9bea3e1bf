"""A seeded search for each trip's longest travel time."""

from __future__ import annotations

import math
import statistics
from collections.abc import Sequence
from random import Random
from typing import NamedTuple

from roadbound import progress
from roadbound.network.traffic import Traffic
from roadbound.simulation.departures import DepartureTimes, Flow
from roadbound.simulation.engine import Choices
from roadbound.simulation.physical_links import SLACK_GRAINS
from roadbound.simulation.sim_network import SimNetwork
from roadbound.simulation.worst_case.aiming import aim_all, change, first_schedule, follow
from roadbound.simulation.worst_case.interfering_trips import Scene
from roadbound.simulation.worst_case.schedules import (
    MOST_WORK,
    Outcome,
    Schedule,
    affordable,
    count_work,
    play,
)

# Work is counted in roads entered by parcels, so that a seed gives one answer on every machine.
_WORK = 10_000_000
_RUNS_PER_TRIP, _FEWEST_RUNS = 250, 5
_GRAINS_S = (0.1, 0.2, 0.5, 1.0, 2.0, 5.0, 10.0, 20.0)
_COMFORTABLE_WORK = 8_000
_FINER = (4, 16)
_CROWD_SPAN_S = 120.0


class Findings(NamedTuple):
    """Each trip's longest time (None with no path), and the error that the grain may add."""

    longest: list[float | None]
    tolerance: list[float]
    grain_s: float | None
    runs: int
    targets: int
    physical: bool


def search(
    traffic: Traffic,
    bounds: Sequence[float],
    runs: int | None,
    seed: int,
    grain_s: float | None,
    blocked: Sequence[bool] | None,
) -> Findings:
    """Run all trips together, then aim at one after another while the budget lasts.

    The ``bounds`` only choose the first target, and the runs to repeat at a finer grain. With
    physical queues, ``blocked`` tells for which trips to fill the roads ahead; else it is None.
    """
    network, rng = SimNetwork(traffic, blocked is not None), Random(seed)
    trips = [trip for trip, path in enumerate(network.paths) if path]
    rng.shuffle(trips)
    if trips:
        longest = max(trips, key=lambda trip: bounds[trip] if bounds[trip] < math.inf else 0.0)
        trips.sort(key=lambda trip: trip != longest)

    def scene(trip: int) -> Scene:
        return Scene(network, trip, blocked is not None and blocked[trip])

    state = Search(network, bounds, grain_s or choose_grain([*map(scene, trips[:9])]), rng)
    most_runs, most_work = (runs, math.inf) if runs else (_RUNS_PER_TRIP * len(trips), _WORK)
    if trips:
        state.crowd(trips)
    targets = 0
    for trip in trips:
        if state.runs >= most_runs or state.work >= most_work:
            break
        progress.report("Searching", max(state.runs / most_runs, state.work / most_work), 1)
        left = len(trips) - targets
        with progress.listening(None):
            state.attack(
                scene(trip),
                min(max((most_runs - state.runs) // left, _FEWEST_RUNS), most_runs - state.runs),
                (most_work - state.work) / left,
            )
        targets += 1
    reachable = traffic.routes.reachable.tolist()
    found = [time if there else None for time, there in zip(state.longest, reachable, strict=True)]
    return Findings(found, state.tolerance, state.grain_s, state.runs, targets, network.physical)


def choose_grain(scenes: list[Scene]) -> float:
    """The finest grain at which a typical run is quick; beyond 1 s, at which it is possible."""
    schedules = [
        (scene.flows, first_schedule(scene, Random(0), warm=True).timings) for scene in scenes
    ]
    for grain_s in _GRAINS_S:
        work = statistics.median([count_work(*schedule, grain_s) for schedule in schedules] or [0])
        if work <= (_COMFORTABLE_WORK if grain_s < 1 else MOST_WORK / 2):
            break
    return grain_s


class Search:
    """The runs so far: each trip's ``longest`` time, and the ``work`` that they took."""

    def __init__(
        self, network: SimNetwork, bounds: Sequence[float], grain_s: float, rng: Random
    ) -> None:
        self._network, self.grain_s, self._rng = network, grain_s, rng
        self.longest = [0.0] * len(network.paths)
        # A lane may make up for a few parcels' delay, and pass them on in a bunch.
        error_s = grain_s * (1 + SLACK_GRAINS * network.physical)
        self.tolerance = [error_s * network.queue_count(path) for path in network.paths]
        self._bounds = bounds
        self.runs = self.work = 0

    def crowd(self, trips: list[int]) -> None:
        """One run of every trip, so that each has a time even if it is never the target."""
        network, rng = self._network, self._rng
        flows = [Flow.of_trip(network, trip) for trip in trips]
        spans = [flow.duration if flow.duration < math.inf else _CROWD_SPAN_S for flow in flows]
        timings = [DepartureTimes(span - rng.random(), span, 0.0) for span in spans]
        red_at = {n: rng.random() * line.cycle for n, line in enumerate(network.lines)}
        self._play(flows, timings, Choices(red_at, {}, {}))

    def attack(self, scene: Scene, runs: int, work: float) -> None:
        """Aim in up to three ways, then climb from the best: keep each change that is no worse."""
        last_run, least_runs, last_work = (
            self.runs + runs,
            self.runs + _FEWEST_RUNS,
            self.work + work,
        )

        first_run = self.runs

        def may_run() -> bool:
            if self.longest[scene.flows[0].trip] == math.inf and self.runs > first_run:
                return False
            return self.runs < last_run and (self.work < last_work or self.runs < least_runs)

        def time(outcome: Outcome) -> float:
            return outcome.slowest[scene.flows[0].trip].travel_time

        tried: list[tuple[Schedule, Outcome]] = []
        for warm, heads in (True, False), (scene.overloaded, True), (False, False):
            schedule = first_schedule(scene, self._rng, warm)
            for hop in range(len(scene.path) + 1):
                if may_run():
                    outcome = self._try(scene, schedule)
                    tried = [max([*tried, (schedule.copy(), outcome)], key=lambda p: time(p[1]))]
                    aim_all(scene, schedule, outcome, hop, heads)
        ((best, reached),) = tried
        while may_run():
            schedule = best.copy()
            first_hop = min(
                change(scene, schedule, reached, self._rng)
                for _ in range(self._rng.choice([1, 1, 2]))
            )
            outcome = self._try(scene, schedule)
            if time(outcome) < time(reached) and may_run():
                # A gain early on the path shows only once the later bursts have moved with it.
                was, now = reached.bursts[0][-1], outcome.bursts[0][-1]
                hop = min(first_hop, len(scene.path)) - 1
                if now.reached[hop] > was.reached[hop] and follow(
                    scene, schedule, was, now, hop + 1
                ):
                    outcome = self._try(scene, schedule)
            if time(outcome) >= time(reached):
                best, reached = schedule, outcome

    def _try(self, scene: Scene, schedule: Schedule) -> Outcome:
        return self._play(scene.flows, schedule.timings, schedule.choices(scene))

    def _play(self, flows: list[Flow], timings: list[DepartureTimes], choices: Choices) -> Outcome:
        """One run. If it passes a bound, it is repeated with smaller parcels.

        A parcel too many can cost a whole red, or a long busy period. That error shrinks away
        with the grain, and a real excess does not.
        """
        timings = affordable(flows, timings, self.grain_s)
        for finer in (1, *_FINER):
            outcome = play(self._network, flows, timings, choices, self.grain_s / finer)
            self.work += outcome.work
            if not any(self._is_over(trip, p.travel_time) for trip, p in outcome.slowest.items()):
                break
        self.runs += 1
        for trip, parcel in outcome.slowest.items():
            self.longest[trip] = max(self.longest[trip], parcel.travel_time)
        return outcome

    def _is_over(self, trip: int, time: float) -> bool:
        """Whether a time passes the trip's bound, and by more than was known."""
        limit = self._bounds[trip] + self.tolerance[trip]
        if self.longest[trip] > limit:
            limit = self.longest[trip] + self.tolerance[trip]
        return time > limit
