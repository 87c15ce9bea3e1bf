"""Street names along a map's roads, of which none covers another."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from roadbound.arrays import Floats

NAME_PT = 7.5
_LETTER_PT, _SPACE_PT = 0.56 * NAME_PT, 9.0
_MOST_STREETS, _MOST_TRIES = 45, 10


class StreetName(NamedTuple):
    name: str
    point: Floats
    degrees: float


def place_street_names(
    names: Sequence[str | None], lines: Sequence[Floats], unit: float, aside: float, taken: Floats
) -> Iterator[StreetName]:
    """Once for each street that has room, the longest first, and clear of the points ``taken``.

    ``unit`` is a point in the lines' units, and ``aside`` how many points a name is from its road.
    """
    streets = defaultdict(list)
    for name, line in zip(names, lines, strict=False):
        if name and " / " not in name:
            streets[name].append(line)
    ranked = sorted(streets, key=lambda name: -sum(map(_span, streets[name])))
    for name in ranked[:_MOST_STREETS]:
        half = len(name) * _LETTER_PT * unit / 2
        for point, angle in _straights(streets[name], half, _SPACE_PT * unit):
            ahead = np.array([math.cos(angle), math.sin(angle)])
            middle = point + aside * unit * ahead[::-1] * [1, -1]
            letters = middle + np.outer(np.linspace(-half, half, len(name) + 1), ahead)
            if (np.abs(letters[:, None] - taken).max(axis=2) > _SPACE_PT * unit).all():
                taken = np.concatenate([taken, letters])
                yield StreetName(name, middle, (math.degrees(angle) + 90) % 180 - 90)
                break


def along(line: Floats, share: float) -> tuple[Floats, float]:
    """The point at a share of the line's length, and the heading there in degrees."""
    steps = np.diff(line, axis=0)
    reach = np.concatenate([[0], np.cumsum(np.hypot(*steps.T))])
    point = np.array([np.interp(share * reach[-1], reach, column) for column in line.T])
    if not len(steps):
        return point, 0.0
    east, north = steps[np.searchsorted(reach[1:], share * reach[-1])]
    return point, math.degrees(math.atan2(north, east))


def _span(line: Floats) -> float:
    return math.dist(line[0], line[-1])


def _straights(lines: list[Floats], half: float, slack: float) -> Iterator[tuple[Floats, float]]:
    """Points from which the street runs on both ways for ``half``, with its heading in radians."""
    from shapely import MultiLineString, Point

    street = MultiLineString(lines)
    for line in sorted(lines, key=_span, reverse=True)[:_MOST_TRIES]:
        for share in (0.5, 0.2, 0.8):
            point, degrees = along(line, share)
            angle = math.radians(degrees)
            reach = half * np.array([math.cos(angle), math.sin(angle)])
            if all(street.distance(Point(end)) < slack for end in (point + reach, point - reach)):
                yield point, angle
