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
from roadbound.junctions.signals import phases
from roadbound.network.junction_queues import STARTS, junction_at
from roadbound.network.other_traffic import mean_turns
from roadbound.network.traffic import Traffic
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
        run(network, cars, _choices(network, rng), grain_s=None)
        for car in cars:
            if car.trip != OTHER and car.left >= 0:
                times[car.trip].append(car.travel_time)
    return Samples(times, runs)


class _Arrivals:
    """Traffic with a duration begins at time 0. Endless traffic is under way by then."""

    def __init__(self, network: SimNetwork, rng: Random) -> None:
        self._network, self._rng = network, rng
        table, routes, other = network.traffic.table, network.traffic.routes, network.traffic.other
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
        for trip, path in enumerate(self._network.paths):
            if not path:
                continue
            burst, rate, duration = routes.burst[trip], routes.rate[trip], routes.duration[trip]
            if rate or burst >= 1:
                yield from (Parcel(trip, path, 1.0, t) for t in self._times(burst, rate, duration))
            else:  # Cars of no size see the queues and add nothing to them.
                end = min(duration, self._end)
                yield from (
                    Parcel(trip, path, 0.0, self._rng.random() * end) for _ in range(_PROBES)
                )

    def other(self) -> Iterator[Parcel]:
        other = self._network.traffic.other
        for road in np.flatnonzero(other.present).tolist():
            for time in self._times(other.burst[road], self._starting[road], other.duration[road]):
                yield Parcel(OTHER, self._walk(road), 1.0, time)

    def _times(self, burst: float, rate: float, duration: float) -> Iterator[float]:
        """Poisson times, and the burst's whole cars together at one random moment."""
        time, end = (0.0, float(duration)) if duration < math.inf else (-self._margin, self._end)
        yield from [self._rng.random() * end] * int(burst)
        while rate and (time := time + self._rng.expovariate(float(rate))) < end:
            yield time

    def _walk(self, road: int) -> tuple[int, ...]:
        """A path by the mean turning shares. ``GONE`` lets it queue at its last stop line too."""
        path = [road]
        while True:
            exits, shares = self._onward.get(path[-1], ((), ()))
            choice = bisect(shares, self._rng.random())
            if choice == len(exits):
                return (*path, GONE)
            path.append(exits[choice])


def _choices(network: SimNetwork, rng: Random) -> Choices:
    """Each junction gets a random offset, and runs its phases one after another."""
    traffic, table = network.traffic, network.traffic.table
    red_at, served_last = {}, {}
    for node, control in traffic.controls.items():
        roads = table.approaches(node)
        if len(control.groups) > 1:
            served_last.update({road: rng.choice([STARTS, *roads]) for road in table.exits(node)})
        timed = {line.road: line for line in control.lines if line.cycle}
        if not timed:
            continue
        approaches = junction_at(table, node, traffic.crossing).approaches
        road_of = dict(zip(approaches, roads, strict=True))
        signalled = [approach for approach in approaches if road_of[approach] in timed]
        groups = [[timed[road_of[approach]] for approach in group] for group in phases(signalled)]
        greens = [max(line.green for line in group) for group in groups]
        cycle = max(line.cycle for line in timed.values())
        between = (cycle - sum(greens)) / len(groups)
        starts = accumulate((green + between for green in greens), initial=rng.random() * cycle)
        for group, start in zip(groups, starts, strict=False):
            red_at.update({line.road: start + line.green for line in group})
    return Choices(red_at, served_last, {})
