"""Trips on their paths, as arrays."""

from __future__ import annotations

from dataclasses import dataclass, field, fields, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from roadbound.arrays import Floats, Ints, Mask, maxima, members, offsets, running

_SHORTEST_PERIOD_S = 60.0


class Cars(NamedTuple):
    """Cars with departure times, trip after trip and in order of time.

    A car's time counts from its ``wish`` to leave. It may be under way from ``earliest``, if it can
    set off along its first road. ``size`` is the usual vehicles that it counts for.
    """

    trip: Ints = np.zeros(0, dtype=np.intp)
    wish: Floats = np.zeros(0)
    earliest: Floats = np.zeros(0)
    size: Floats = np.zeros(0)


@dataclass(frozen=True, eq=False)
class Routes:
    """Trips by number. ``road`` lists their hops, trip after trip. Rates are per second."""

    origin: Ints
    destination: Ints
    rate: Floats
    burst: Floats
    duration: Floats
    hop_count: Ints
    road: Ints
    cars: Cars = field(default_factory=Cars)

    def __len__(self) -> int:
        return len(self.origin)

    def __add__(self, other: Routes) -> Routes:
        names = [field.name for field in fields(self)[:-1]]
        joined = {n: np.concatenate([getattr(self, n), getattr(other, n)]) for n in names}
        later = other.cars._replace(trip=other.cars.trip + len(self))
        return Routes(
            **joined, cars=Cars._make(map(np.concatenate, zip(self.cars, later, strict=True)))
        )

    def only(self, trips: Ints) -> Routes:
        chosen = {field.name: getattr(self, field.name)[trips] for field in fields(self)[:-2]}
        trip, car = members(offsets(self.car_count), trips)
        cars = Cars(trip, self.cars.wish[car], self.cars.earliest[car], self.cars.size[car])
        return Routes(**chosen, road=self.road[members(self.starts, trips)[1]], cars=cars)

    def scaled(self, factor: float) -> Routes:
        cars = self.cars._replace(size=self.cars.size * factor)
        return replace(self, rate=self.rate * factor, burst=self.burst * factor, cars=cars)

    def with_cars(self, cars: Cars) -> Routes:
        """Each trip that has cars gets their mean rate, and the burst that then covers them.

        That is the minimal arrival curve of Le Boudec and Thiran (2001), theorem 1.2.2.
        """
        if not len(cars.trip):
            return self
        period = max(float(np.ptp(cars.wish)), _SHORTEST_PERIOD_S)
        rate = np.bincount(cars.trip, minlength=len(self)) / period
        ahead = running(cars.trip, cars.size) - rate[cars.trip] * (cars.wish - cars.wish.min())
        lowest = running(cars.trip, ahead - cars.size, np.minimum)
        burst = maxima(cars.trip, ahead - lowest, len(self))
        timed = rate > 0
        return replace(
            self,
            rate=np.where(timed, rate, self.rate),
            burst=np.where(timed, burst, self.burst),
            duration=np.where(timed, period, self.duration),
            cars=cars,
        )

    @cached_property
    def car_count(self) -> Ints:
        return np.bincount(self.cars.trip, minlength=len(self))

    def path(self, trip: int) -> Ints:
        return self.road[self.starts[trip] : self.starts[trip + 1]]

    @cached_property
    def starts(self) -> Ints:
        return offsets(self.hop_count)

    @cached_property
    def trip(self) -> Ints:
        """The trip of each hop."""
        return np.repeat(np.arange(len(self)), self.hop_count)

    @cached_property
    def turning(self) -> Ints:
        """The hops that come from another road."""
        return np.flatnonzero(self.trip[1:] == self.trip[:-1]) + 1

    @property
    def reachable(self) -> Mask:
        reached: Mask = (self.hop_count > 0) | (self.origin == self.destination)
        return reached

    @property
    def has_traffic(self) -> Mask:
        return (self.rate > 0) | (self.burst > 0)
