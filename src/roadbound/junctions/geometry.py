"""Which way a movement turns, and which paths cross, from the bearings of the roads."""

from __future__ import annotations

from typing import Literal

Direction = Literal["through", "left", "right", "reverse"]
DrivingSide = Literal["right", "left"]

_THROUGH_WITHIN_DEGREES, _REVERSE_BEYOND_DEGREES = 40.0, 165.0
# The two directions of one street lie this far to either side of its line.
_HALF_STREET_DEGREES = 5.0


def turn_angle(arriving: float, leaving: float) -> float:
    """From −180 to 180 degrees; a right turn is positive."""
    return (leaving - arriving + 180) % 360 - 180


def turn_direction(arriving: float | None, leaving: float | None) -> Direction | None:
    """
    >>> [turn_direction(90, leaving) for leaving in (100, 0, 180, 270)]
    ['through', 'left', 'right', 'reverse']
    """
    if arriving is None or leaving is None:
        return None
    angle = turn_angle(arriving, leaving)
    if abs(angle) <= _THROUGH_WITHIN_DEGREES:
        return "through"
    if abs(angle) >= _REVERSE_BEYOND_DEGREES:
        return "reverse"
    return "right" if angle > 0 else "left"


def turns_across(direction: Direction | None, side: DrivingSide) -> bool:
    """Whether a movement may cut across the oncoming traffic."""
    return direction not in ("through", side)


def on_one_arm(arriving: float | None, leaving: float | None) -> bool:
    """Whether an approach and an exit are the two directions of one street."""
    return turn_direction(arriving, leaving) == "reverse"


def paths_cross(
    arriving: float | None,
    leaving: float | None,
    other_arriving: float | None,
    other_leaving: float | None,
    side: DrivingSide,
) -> bool:
    """Two chords of a circle cross if just one end of the second lies between those of the first.

    A left turn crosses the oncoming cars, and a right turn does not:

    >>> paths_cross(90, 0, 270, 270, "right"), paths_cross(90, 180, 270, 270, "right")
    (True, False)
    """
    if arriving is None or leaving is None or other_arriving is None or other_leaving is None:
        return True
    end = _way_round(arriving, leaving, side, to_exit=True)
    passes_start = _way_round(arriving, other_arriving, side, to_exit=False) < end
    return passes_start != (_way_round(arriving, other_leaving, side, to_exit=True) < end)


def passes_entry(
    arriving: float | None, leaving: float | None, entry: float | None, side: DrivingSide
) -> bool:
    """Whether a car going round a roundabout passes in front of the approach of bearing ``entry``.

    Arriving from the north and leaving to the south, it passes the entry from the west only:

    >>> [passes_entry(180, 180, entry, "right") for entry in (90, 0, 270)]
    [True, False, False]
    """
    if arriving is None or leaving is None or entry is None:
        return True
    to_entry = _way_round(arriving, entry, side, to_exit=False)
    return to_entry <= _way_round(arriving, leaving, side, to_exit=True)


def _way_round(arriving: float, bearing: float, side: DrivingSide, to_exit: bool) -> float:
    """The degrees from an approach to another road, going round as on a roundabout."""
    sense = -1 if side == "right" else 1
    if to_exit:
        return (sense * (bearing - arriving - 180) - 2 * _HALF_STREET_DEGREES) % 360
    return sense * (bearing - arriving) % 360
