"""Whole cars that come at random."""

from __future__ import annotations

import math
from bisect import bisect
from collections.abc import Iterator
from itertools import accumulate
from random import Random
from typing import NamedTuple

import numpy as np

from roadbound import progress
from roadbound.arrays import sums
from roadbound.errors import InputError
from roadbound.junctions.signal_plans import phases
from roadbound.network.controls.movements import junction_at
from roadbound.network.controls.queue_specs import STARTS, StopLineSpec
from roadbound.network.other_traffic import mean_turns
from roadbound.network.traffic import Traffic
from roadbound.simulation.departures import timed_cars
from roadbound.simulation.engine import Choices, run
from roadbound.simulation.events import GONE, OTHER, Parcel
from roadbound.simulation.sim_network import SimNetwork

HOUR_S = 3600.0
# This share of other traffic, at least, starts anew on each road, or a closed loop stays empty.
RENEWED = 0.1
_WARM_UP_S = 900.0
_PROBES = 60
_WORK, _MOST_WORK, _MOST_RUNS = 5_000_000, 30_000_000, 100


class Samples(NamedTuple):
    """The travel times of each trip's cars, over all runs."""

    times: list[list[float]]
    runs: int


def sample(traffic: Traffic, runs: int | None, seed: int) -> Samples:
    network, rng = SimNetwork(traffic), Random(seed)
    arrivals = _Arrivals(network, rng)
    if arrivals.work > _MOST_WORK:
        raise InputError(
            f"one run of whole cars would enter {arrivals.work:,.0f} roads, and the limit is "
            f"{_MOST_WORK:,}; give less traffic, or a shorter duration"
        )
    runs = runs or max(1, min(_MOST_RUNS, int(_WORK / max(arrivals.work, 1))))
    times: list[list[float]] = [[] for _ in network.paths]
    for done in range(runs):
        progress.report("Running cars", done, runs)
        cars = [*arrivals.listed(), *arrivals.other()]
        run(network, cars, draw_choices(network, rng), grain_s=None)
        for car in cars:
            if car.trip != OTHER and car.left >= arrivals.begin:
                times[car.trip].append(car.travel_time)
    return Samples(times, runs)


class _Arrivals:
    """Traffic with a duration begins with the timed cars, or at 0. Endless traffic is under way."""

    def __init__(self, network: SimNetwork, rng: Random) -> None:
        self._network, self._rng = network, rng
        table, routes, other = network.traffic.table, network.traffic.routes, network.traffic.other
        self.begin = float(routes.cars.wish.min()) if len(routes.cars.wish) else 0.0
        durations = np.concatenate([routes.duration, other.duration[other.present]])
        self._end = float(durations[np.isfinite(durations)].max(initial=0.0))
        if np.isinf(durations).any():
            self._end = max(self._end, HOUR_S)
        longest = sums(routes.trip, table.latency[routes.road], len(routes)).max(initial=0.0)
        self._margin = _WARM_UP_S + min(float(longest), HOUR_S)
        turns, starting = mean_turns(table, other.flow)
        self._starting = np.maximum(starting, RENEWED * other.flow)
        turns = (
            turns
            * np.divide(
                other.flow - self._starting,
                other.flow - starting,
                out=np.zeros(table.count),
                where=other.flow > starting,
            )[table.turn_exit]
        )
        self._onward: dict[int, tuple[list[int], list[float]]] = {}
        for turn in np.flatnonzero(turns):
            approach = int(table.turn_approach[turn])
            exits, shares = self._onward.setdefault(approach, ([], []))
            exits.append(int(table.turn_exit[turn]))
            shares.append(sum(shares[-1:]) + turns[turn] / other.flow[approach])
        whole = self._end + self._margin
        cars = routes.burst + routes.rate * np.minimum(routes.duration, whole)
        self.work = float(
            np.where(routes.has_traffic, cars, _PROBES) @ routes.hop_count
            + (other.burst + other.flow * np.minimum(other.duration, whole)).sum()
        )

    def listed(self) -> Iterator[Parcel]:
        routes = self._network.traffic.routes
        yield from timed_cars(self._network)
        for trip, path in enumerate(self._network.paths):
            if not path or routes.car_count[trip]:
                continue
            burst, rate, duration = routes.burst[trip], routes.rate[trip], routes.duration[trip]
            if rate or burst >= 1:
                yield from (Parcel(trip, path, 1.0, t) for t in self._times(burst, rate, duration))
            else:  # Cars of no size see the queues and add nothing to them.
                end = min(duration, self._end)
                yield from (
                    Parcel(trip, path, 0.0, self.begin + self._rng.random() * end)
                    for _ in range(_PROBES)
                )

    def other(self) -> Iterator[Parcel]:
        other = self._network.traffic.other
        for road in np.flatnonzero(other.present).tolist():
            for time in self._times(other.burst[road], self._starting[road], other.duration[road]):
                yield Parcel(OTHER, self._walk(road), 1.0, time)

    def _times(self, burst: float, rate: float, duration: float) -> Iterator[float]:
        """Poisson times, and the burst's whole cars together at one random moment."""
        time, end = (0.0, float(duration)) if duration < math.inf else (-self._margin, self._end)
        yield from [self.begin + self._rng.random() * end] * int(burst)
        while rate and (time := time + self._rng.expovariate(float(rate))) < end:
            yield self.begin + time

    def _walk(self, road: int) -> tuple[int, ...]:
        """A path by the mean turning shares. ``GONE`` lets it queue at its last stop line too."""
        path = [road]
        while True:
            exits, shares = self._onward.get(path[-1], ((), ()))
            choice = bisect(shares, self._rng.random())
            if choice == len(exits):
                return (*path, GONE)
            path.append(exits[choice])


def draw_choices(network: SimNetwork, rng: Random) -> Choices:
    """A junction that states no offset gets a random one, and runs its phases in turn."""
    traffic, table = network.traffic, network.traffic.table
    red_at: dict[int, float] = {}
    served_last = {}
    number = {id(line): n for n, line in enumerate(network.lines)}
    for node, control in traffic.controls.items():
        roads = table.approaches(node)
        if len(control.groups) > 1:
            served_last.update({road: rng.choice([STARTS, *roads]) for road in table.exits(node)})
        timed = [line for line in control.lines if line.cycle]
        if timed:
            starts = _green_starts(traffic, node, timed, rng.random() * max(x.cycle for x in timed))
            red_at |= {number[id(x)]: starts[x.road] + sum(x.windows[-1]) for x in timed}
    return Choices(red_at, served_last, {})


def _green_starts(
    traffic: Traffic, node: int, lines: list[StopLineSpec], offset: float
) -> dict[int, float]:
    """By road. Greens whose place in the cycle is not known are spaced evenly."""
    green = {line.road: sum(line.windows[-1]) for line in lines}
    if all(line.placed for line in lines):
        return dict.fromkeys(green, offset)
    approaches = junction_at(traffic.table, node, traffic.crossing).approaches
    road_of = dict(zip(approaches, traffic.table.approaches(node), strict=True))
    signalled = [approach for approach in approaches if road_of[approach] in green]
    groups = [[road_of[approach] for approach in group] for group in phases(signalled)]
    greens = [max(green[road] for road in group) for group in groups]
    between = (max(line.cycle for line in lines) - sum(greens)) / len(groups)
    starts = accumulate((length + between for length in greens), initial=offset)
    return {road: start for group, start in zip(groups, starts, strict=False) for road in group}
