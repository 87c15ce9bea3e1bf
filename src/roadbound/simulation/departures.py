"""Streams of traffic, and departures that stay within their arrival curves."""

from __future__ import annotations

import math
from typing import NamedTuple

from roadbound.simulation.events import OTHER, Parcel
from roadbound.simulation.sim_network import SimNetwork

# A flow that ends is cut into at least this many parcels, so that little is lost to rounding.
_FEWEST_PARCELS = 8


class DepartureTimes(NamedTuple):
    """A flow sends its burst ``at`` one moment, and its rate for a time before and after.

    ``share`` is the part of its burst and of those times that it uses; at 0 it is silent.
    """

    at: float
    before: float
    after: float
    share: float = 1.0


class Flow(NamedTuple):
    """A trip, or other traffic on one path. ``slowest`` is the lowest rate of a queue on it."""

    trip: int
    path: tuple[int, ...]
    burst: float
    rate: float
    duration: float
    slowest: float

    @staticmethod
    def of_trip(network: SimNetwork, trip: int) -> Flow:
        routes, path = network.traffic.routes, network.paths[trip]
        burst, rate, duration = (
            float(values[trip]) for values in (routes.burst, routes.rate, routes.duration)
        )
        return Flow(trip, path, burst, rate, duration, network.slowest_rate(path))

    @staticmethod
    def of_count(network: SimNetwork, path: tuple[int, ...]) -> Flow:
        """As much as the first road's count allows; the later roads' counts thin it out."""
        other = network.traffic.other
        burst, rate, duration = (
            float(values[path[0]]) for values in (other.burst, other.flow, other.duration)
        )
        return Flow(OTHER, path, burst, rate, duration, network.slowest_rate(path))

    def work(self, timing: DepartureTimes, grain_s: float) -> int:
        """The roads that its parcels will enter."""
        at_once, _, before, after = self._cut(timing, grain_s)
        return (at_once + before + after) * len(self.path)

    def parcels(self, timing: DepartureTimes, grain_s: float) -> tuple[list[Parcel], list[Parcel]]:
        """Those of its burst, and the rest. With no burst, one of no size marks the moment."""
        at_once, size, before, after = self._cut(timing, grain_s)
        piece = self.burst * timing.share / at_once
        trip, path, at = self.trip, self.path, timing.at
        steps = [*range(-before, 0), *range(1, after + 1)]
        return (
            [Parcel(trip, path, piece, at) for _ in range(at_once)],
            [Parcel(trip, path, size, at + step * size / self.rate) for step in steps],
        )

    def _cut(self, timing: DepartureTimes, grain_s: float) -> tuple[int, float, int, int]:
        """Parcels in the burst; the size of the others, and how many go before and after it.

        None keeps a queue busy for more than the grain. One no larger than the burst keeps the
        flow under its curve exactly; without a burst, the flow is at most one grain ahead.
        """
        largest = self.slowest * grain_s
        at_once = max(1, math.ceil(self.burst * timing.share / largest))
        if not self.rate:
            return at_once, 0.0, 0, 0
        volume = self.rate * self.duration
        size = min(largest, max(self.burst, self.rate * grain_s), volume / _FEWEST_PARCELS)
        before = min(timing.before * timing.share, self.duration)
        after = min(timing.after * timing.share, self.duration - before)
        return at_once, size, int(before * self.rate / size), int(after * self.rate / size)


def timed_cars(network: SimNetwork) -> list[Parcel]:
    """Each car that has a departure time and a road to drive."""
    cars, paths = network.traffic.routes.cars, network.paths
    listed = zip(cars.trip.tolist(), cars.size.tolist(), cars.wish.tolist(), strict=True)
    return [Parcel(trip, paths[trip], size, wish) for trip, size, wish in listed if paths[trip]]
