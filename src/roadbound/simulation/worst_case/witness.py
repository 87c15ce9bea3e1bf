"""The one run in which a trip took longest, kept whole so that it can be shown."""

from __future__ import annotations

import math
from collections.abc import Sequence
from random import Random
from typing import NamedTuple

from roadbound import progress
from roadbound.network.traffic import Traffic
from roadbound.simulation.departures import DepartureTimes, Flow
from roadbound.simulation.engine import Choices
from roadbound.simulation.events import Parcel
from roadbound.simulation.links import Links
from roadbound.simulation.sim_network import SimNetwork
from roadbound.simulation.worst_case.interfering_trips import Scene
from roadbound.simulation.worst_case.schedules import Outcome, affordable, play
from roadbound.simulation.worst_case.search import Search, choose_grain
from roadbound.simulation.worst_case.timed_runs import ROUNDING_S, timed_runs

_RUNS, _WORK = 300, 800_000
# A flow is left out if the trip is no more than this much quicker without it.
_UNFELT_S = 0.05


class Sent(NamedTuple):
    """One flow's parcels: those of its ``burst``, and the ``rest``, which came at its ``rate``."""

    burst: list[Parcel]
    rest: list[Parcel]
    rate: float


class Witness(NamedTuple):
    """The slowest ``car``, the traffic that was sent, and when each stop line's cycle began."""

    car: Parcel
    sent: list[Sent]
    cycle_starts: dict[int, float]
    tolerance: float
    runs: int


def find_witness(traffic: Traffic, trip: int, bound: float, physical: bool) -> Witness:
    """For a trip that drives a road. With ``physical`` queues, the roads ahead of it are filled."""
    network = SimNetwork(traffic, physical)
    if traffic.is_timed:
        return _of_timed_cars(network, trip)
    scene, bounds = Scene(network, trip, physical), [math.inf] * len(network.paths)
    bounds[trip] = bound
    search = _Watched(network, bounds, choose_grain([scene]), Random(0))
    search.attack(scene, _RUNS, _WORK)
    assert search.worst is not None
    car, timings, choices = search.worst
    car, timings = _without_bystanders(scene, car, timings, choices, search.grain_s)
    sent = [
        Sent(*flow.parcels(timing, search.grain_s), flow.rate)
        for flow, timing in zip(scene.flows, timings, strict=True)
        if timing.share
    ]
    starts = _cycle_starts(network, choices, [flow.burst[0].path for flow in sent])
    return Witness(car, sent, starts, search.tolerance[trip], search.runs)


def _without_bystanders(
    scene: Scene, car: Parcel, timings: list[DepartureTimes], choices: Choices, grain_s: float
) -> tuple[Parcel, list[DepartureTimes]]:
    """Silences one rival after another, as far as the budget lasts and the trip stays as long."""
    least, work = car.travel_time - _UNFELT_S, 0
    for rival in range(1, len(timings)):
        if not timings[rival].share or work > _WORK / 4:
            continue
        fewer = [*timings[:rival], timings[rival]._replace(share=0.0), *timings[rival + 1 :]]
        with progress.listening(None):
            outcome = play(scene.network, scene.flows, fewer, choices, grain_s)
        work += outcome.work
        if outcome.slowest[car.trip].travel_time >= least:
            car, timings = outcome.slowest[car.trip], fewer
    return car, timings


class _Watched(Search):
    worst: tuple[Parcel, list[DepartureTimes], Choices] | None = None

    def _play(self, flows: list[Flow], timings: list[DepartureTimes], choices: Choices) -> Outcome:
        progress.report("Provoking the trip", max(self.runs / _RUNS, self.work / _WORK), 1)
        with progress.listening(None):
            outcome = super()._play(flows, timings, choices)
        car = outcome.slowest[flows[0].trip]
        if self.worst is None or car.travel_time > self.worst[0].travel_time:
            played = affordable(flows, list(timings), self.grain_s)
            self.worst = car, played, choices._replace(red_at=dict(choices.red_at))
        return outcome


def _of_timed_cars(network: SimNetwork, trip: int) -> Witness:
    """All cars leave at their own times, so only those that it queued behind are listed."""
    worst, runs = None, 0
    for cars, choices in timed_runs(network, None, Random(0)):
        runs += 1
        car = max((car for car in cars if car.trip == trip), key=lambda car: car.travel_time)
        if worst is None or car.travel_time > worst[0].travel_time:
            worst = car, cars, choices
    assert worst is not None
    car, cars, choices = worst
    ahead = [other for other in cars if other.size and _is_ahead(other, car)]
    sent = [Sent([one], [], 0.0) for one in (car, *sorted(ahead, key=lambda one: one.left))]
    return Witness(car, sent, _cycle_starts(network, choices, [car.path]), ROUNDING_S, runs)


def _is_ahead(other: Parcel, car: Parcel) -> bool:
    """Whether it left the end of a road while ``car`` stood there."""
    left = dict(zip(other.path, other.asked[1:], strict=False))
    stays = zip(car.path, car.reached, car.asked[1:], strict=False)
    return any(came < left.get(road, math.inf) < went for road, came, went in stays)


def _cycle_starts(
    network: SimNetwork, choices: Choices, paths: Sequence[tuple[int, ...]]
) -> dict[int, float]:
    links = Links(network, choices, 0.0, None)
    lines = (n for path in paths for _, n in network.lines_on(path) if network.lines[n].cycle)
    return {line: links._cycle_start(line) for line in lines}
