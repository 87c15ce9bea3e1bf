"""What real vehicles need on each road, against an ideal fluid.

benchmarks/sumo_cars.py compares these formulas with SUMO's cars on a crossroads of its own.
"""

from __future__ import annotations

from dataclasses import dataclass
from typing import Literal, TypeVar

import numpy as np

from roadbound.arrays import Floats
from roadbound.roads.road import FASTEST_KPH
from roadbound.roads.vehicle import Vehicle

Vehicles = Literal["real", "ideal"]
_Speed = TypeVar("_Speed", float, Floats)

START_UP_S = 2.0
# The speed limit of a turn whose curve is not known.
TURN_MPS = 5.0
# Drivers keep a little more than their reaction time, and use a part of their acceleration.
_DAWDLE_S, _ACCELERATION_USED = 0.25, 0.75
_BRAKING_MPS2 = 4.5


def headway(vehicle: Vehicle, limit_mps: _Speed) -> _Speed:
    """The seconds between cars in one lane at its capacity (Newell 2002), behind a slow driver.

    >>> round(3600 / headway(Vehicle(), 50 / 3.6)), round(3600 / headway(Vehicle(), TURN_MPS))
    (1870, 1152)
    """
    speed = np.minimum(vehicle.slowest * limit_mps, vehicle.max_speed_kph / 3.6)
    seconds: _Speed = vehicle.reaction_s + _DAWDLE_S + vehicle.spacing_m / speed
    return seconds


def lanes_in_effect(lanes: float) -> float:
    """Drivers never fill several lanes alike: the Highway Capacity Manual's lane utilisation."""
    return lanes * (1.0 if lanes <= 1 else 0.952 if lanes <= 2 else 0.908)


def size_in_cars(vehicle: Vehicle, usual: Vehicle) -> float:
    """How many of the usual vehicles this one counts for, at the speed where that is most."""
    limits = np.array([TURN_MPS, 50 / 3.6, 120 / 3.6])
    return float((headway(vehicle, limits) / headway(usual, limits)).max())


@dataclass(frozen=True, eq=False)
class Fleet:
    """The ``usual`` vehicle, and for each road the extremes among those that use it.

    Cars keep their order on a road, so the slowest of them sets the time for all. Vehicles that
    the demand has ``stated`` replace the default capacity of a lane, and others only lower it.
    """

    usual: Vehicle
    slowest: Floats
    fastest: Floats
    top_speed: Floats
    acceleration: Floats
    stated: bool

    @staticmethod
    def of(usual: Vehicle, road_count: int, stated: bool) -> Fleet:
        figures = usual.slowest, usual.fastest, usual.max_speed_kph / 3.6, usual.acceleration_mps2
        slowest, fastest, top_speed, acceleration = (np.full(road_count, x) for x in figures)
        return Fleet(usual, slowest, fastest, top_speed, acceleration, stated)

    def admit(self, vehicle: Vehicle, roads: list[int]) -> None:
        """Widen the extremes on these roads."""
        self.slowest[roads] = np.minimum(self.slowest[roads], vehicle.slowest)
        self.fastest[roads] = np.maximum(self.fastest[roads], vehicle.fastest)
        self.top_speed[roads] = np.minimum(self.top_speed[roads], vehicle.max_speed_kph / 3.6)
        self.acceleration[roads] = np.minimum(self.acceleration[roads], vehicle.acceleration_mps2)

    def slow_speed(self, limit_mps: Floats) -> Floats:
        """The lowest cruising speed on each road. A connector still takes no time."""
        speed = np.minimum(self.slowest * limit_mps, self.top_speed)
        return np.where(limit_mps * 3.6 < FASTEST_KPH / 2, speed, limit_mps)

    def describe(self) -> str:
        return (
            f"Vehicles are real: they drive at {self.usual.slowest:.0%} of the limit or more, lose "
            f"{START_UP_S:g} s of each green, slow to turn, and give way where unsigned streets "
            "cross; --vehicles ideal leaves that out"
        )


def braking_loss(cruise: Floats, down_to: Floats) -> Floats:
    """The time lost in slowing at a constant rate: (v − u)² / (2·b·v)."""
    loss: Floats = (cruise - down_to) ** 2 / (2 * _BRAKING_MPS2 * cruise)
    return loss


def acceleration_loss(cruise: Floats, up_from: Floats, acceleration: Floats) -> Floats:
    """The time lost in regaining speed, likewise."""
    loss: Floats = (cruise - up_from) ** 2 / (2 * _ACCELERATION_USED * acceleration * cruise)
    return loss
