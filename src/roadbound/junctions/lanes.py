"""Which of an approach's lanes each of its movements may use."""

from __future__ import annotations

from collections.abc import Sequence

from roadbound.junctions.geometry import Direction, DrivingSide
from roadbound.roads.road import Road
from roadbound.roads.turns import parse_arrows

USUAL_MARKING = (
    "Where lane use is not given, every lane goes straight on, and each turn shares the lane on "
    "its own side"
)


def assign_lanes(
    road: Road, directions: Sequence[Direction | None], side: DrivingSide
) -> list[frozenset[int]]:
    """The lanes of each movement, from 1 at the kerb: by the road's arrows, else as is usual.

    >>> road = Road(length_m=90, lanes=3, turn_lanes="left|through|through;right")
    >>> [sorted(lanes) for lanes in assign_lanes(road, ["left", "through", "right"], "right")]
    [[3], [1, 2], [1]]
    """
    usual = _usual_lanes(road.lanes, directions, side)
    if not has_arrows(road):
        return usual
    arrows = parse_arrows(road.turn_lanes or "")[:: -1 if side == "right" else 1]
    marked = [
        frozenset(n for n, lane in enumerate(arrows, 1) if direction in (lane or {"through"}))
        for direction in directions
    ]
    return [lanes or fallback for lanes, fallback in zip(marked, usual, strict=True)]


def has_arrows(road: Road) -> bool:
    """Arrows for another number of lanes than the road has say nothing sure about its own."""
    return road.turn_lanes is not None and road.turn_lanes.count("|") + 1 == road.lanes


def _usual_lanes(
    count: int, directions: Sequence[Direction | None], side: DrivingSide
) -> list[frozenset[int]]:
    every, kerb, middle = frozenset(range(1, count + 1)), frozenset([1]), frozenset([count])
    onward = [direction for direction in directions if direction != "reverse"]
    if count > 1 and "through" not in onward and {"left", "right"} <= set(onward):
        kerb = frozenset(range(1, (count + 1) // 2 + 1))  # The stem of a T divides its lanes.
        across = frozenset(range(count // 2 + 1, count + 1))
    else:
        across = middle

    def lanes_of(direction: Direction | None) -> frozenset[int]:
        if direction == "reverse":
            return middle if onward else every
        if direction in ("through", None) or len(set(onward)) == 1:
            return every
        return kerb if direction == side else across

    return [lanes_of(direction) for direction in directions]
