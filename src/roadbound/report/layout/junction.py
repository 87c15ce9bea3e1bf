"""A junction as a diagram. Points are complex numbers, in units of one lane's width."""

from __future__ import annotations

import cmath
import math
from dataclasses import dataclass
from itertools import product

import numpy as np
from numpy.typing import NDArray

from roadbound.junctions.geometry import turn_angle
from roadbound.junctions.policy import Approach, Exit, Junction

Points = NDArray[np.complex128]

MOST_LANES = 8
_MEDIAN = 0.12
# An approach and an exit this near in direction are drawn as one street.
_ONE_STREET_DEGREES, _TO_ONE_NODE_DEGREES = 20.0, 45.0
_LEAST_APART_DEGREES = 50.0


@dataclass
class Arm:
    """``bearing`` points away from the junction, in degrees clockwise from north."""

    bearing: float
    approach: Approach | None = None
    exit: Exit | None = None

    @property
    def outward(self) -> complex:
        return cmath.rect(1, math.radians(90 - self.bearing))


def lanes_drawn(road: Approach | Exit | None) -> int:
    return min(road.road.lanes, MOST_LANES) if road else 0


class JunctionLayout:
    """Arms keep their order round the junction, but those that lie close are drawn apart."""

    def __init__(self, junction: Junction) -> None:
        self.arms = _spread(_arms(junction))
        self.arm_of = {road: arm for arm in self.arms for road in (arm.approach, arm.exit) if road}
        self._side = 1j if junction.settings.driving_side == "right" else -1j
        widest = max(map(lanes_drawn, self.arm_of)) + _MEDIAN
        gaps = [
            abs(turn_angle(a.bearing, b.bearing))
            for a in self.arms
            for b in self.arms
            if a is not b
        ]
        half = math.radians(min([*gaps, 90.0])) / 2
        self.radius = max(widest / math.tan(half) + 0.8, 2.6)

    def point(self, road: Approach | Exit, across: float, back: float = 0.0) -> complex:
        """``across`` lanes from the road's kerb, and ``back`` from the edge of the junction."""
        arm, arriving = self.arm_of[road], isinstance(road, Approach)
        aside = _MEDIAN + lanes_drawn(road) - across
        if not (arm.approach and arm.exit):
            aside -= _MEDIAN + lanes_drawn(road) / 2
        return arm.outward * (self.radius + back + aside * self._side * (1 if arriving else -1))

    def outline(self, road: Approach | Exit, length: float) -> list[complex]:
        width = lanes_drawn(road)
        corners = (0, 0), (0, length), (width, length), (width, 0)
        return [self.point(road, *corner) for corner in corners]

    def centre(self) -> list[complex]:
        corners = [self.point(r, x) for r in self.arm_of for x in (0, lanes_drawn(r))]
        return sorted(corners, key=cmath.phase)

    def path(self, approach: Approach, lane: float, way_out: Exit) -> Points:
        """A cubic Bézier curve from the middle of a lane, counted from 1, to that of the exit."""
        start = self.point(approach, min(lane, MOST_LANES) - 0.5)
        end = self.point(way_out, lanes_drawn(way_out) / 2)
        reach = max(0.4 * abs(end - start), 0.9)
        first = start - reach * self.arm_of[approach].outward
        second = end - reach * self.arm_of[way_out].outward
        t = np.linspace(0, 1, 25)
        points: Points = (1 - t) ** 3 * start + t**3 * end
        return points + 3 * t * (1 - t) * ((1 - t) * first + t * second)


def _arms(junction: Junction) -> list[Arm]:
    names = sorted(
        {a.origin for a in junction.approaches} | {e.destination for e in junction.exits}
    )
    evenly = {name: 360 * i / len(names) for i, name in enumerate(names)}
    towards: dict[Approach | Exit, float] = {
        a: evenly[a.origin] if a.bearing is None else (a.bearing + 180) % 360
        for a in junction.approaches
    }
    towards |= {
        e: evenly[e.destination] if e.bearing is None else e.bearing for e in junction.exits
    }

    def bend(pair: tuple[Approach, Exit]) -> float:
        return turn_angle(towards[pair[0]], towards[pair[1]])

    arms, alone = [], dict(towards)
    for a, e in sorted(product(junction.approaches, junction.exits), key=lambda p: abs(bend(p))):
        limit = _TO_ONE_NODE_DEGREES if a.origin == e.destination else _ONE_STREET_DEGREES
        if abs(bend((a, e))) <= limit and a in alone and e in alone:
            arms.append(Arm((alone.pop(a) + bend((a, e)) / 2) % 360, a, e))
            del alone[e]
    for road, bearing in alone.items():
        arms.append(Arm(bearing, road) if isinstance(road, Approach) else Arm(bearing, exit=road))
    return sorted(arms, key=lambda arm: arm.bearing)


def _spread(arms: list[Arm]) -> list[Arm]:
    least = min(_LEAST_APART_DEGREES, 360 / len(arms))
    for _ in range(100):
        for i, arm in enumerate(arms):
            before = arms[i - 1]
            short = least - (arm.bearing - before.bearing + 360 * (i == 0))
            if short > 0:
                before.bearing -= short / 2
                arm.bearing += short / 2
    return arms
