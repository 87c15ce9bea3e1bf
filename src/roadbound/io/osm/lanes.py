"""The lanes of an OpenStreetMap way that cars may use, and their arrows."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping
from typing import NamedTuple

from roadbound.io.osm.access import MODES, OPEN
from roadbound.io.osm.tags import NUMBER, SIDES, words
from roadbound.io.values import listed

_ENDINGS = ("", "_forward", "_backward")
_WHEN = ("", "_conditional")
_TRANSIT = ("psv", "bus", "taxi")
_OWN_LANES = (*_TRANSIT, "hov", "bicycle")
_BUSWAYS = {"busway": None, "busway_left": 1, "busway_right": 1, "busway_both": 2}
_ARROWS = {
    **{f"{how}{way}": way for how in ("", "slight_", "sharp_") for way in ("left", "right")},
    **dict.fromkeys(("through", "merge_to_left", "merge_to_right"), "through"),
    "reverse": "reverse",
    **dict.fromkeys(("", "none"), ""),
}
TAGS = (
    "lanes",
    *("lanes_forward", "lanes_backward", "lanes_both_ways", *_BUSWAYS),
    *(f"turn_lanes{end}" for end in _ENDINGS),
    *(
        f"lanes_{who}{end}{when}"
        for who in (*_TRANSIT, "hov")
        for end in _ENDINGS
        for when in _WHEN
    ),
    *(f"{who}_lanes{e}{when}" for who in (*MODES, *_OWN_LANES) for e in _ENDINGS for when in _WHEN),
)
_Tags = Mapping[str, str]


class CarLanes(NamedTuple):
    """One side of a way. ``lanes`` is None if no tag gives it, and 0 if cars have no lane."""

    lanes: int | None
    arrows: str | None = None
    shared: bool = False  # Whether both directions use one lane.
    notes: tuple[str, ...] = ()


def car_lanes(tags: _Tags, side: str, two_way: bool) -> CarLanes:
    opposite = SIDES[side == "forward"]
    total, own, other, middle = (
        min(_numbers(tags, f"lanes{end}"), default=None)
        for end in ("", f"_{side}", f"_{opposite}", "_both_ways")
    )
    endings = (f"_{side}",) if two_way else (f"_{side}", "")
    arrows = next(filter(None, (_slots(tags, f"turn_lanes{end}") for end in endings)), [])
    shut, cycle, width = _shut_lanes(tags, endings)
    if total and not two_way and total <= max(_numbers(tags, "lanes_psv", "lanes_bus"), default=0):
        return CarLanes(0)
    halved = two_way and not own and other is None
    if total and not own:
        total -= middle or 0
        own = max(1, total - other if other is not None else total // 2 if two_way else total)
    count = own or max(width, len(arrows)) - len(cycle)
    if count <= 0:
        return CarLanes(None)
    anywhere = _reserved(tags, "", two_way)
    if not two_way and other is None:
        anywhere = max(anywhere, _reserved(tags, "_forward") + _reserved(tags, "_backward"))
    left = count - max(_reserved(tags, f"_{side}"), len(shut - cycle))
    if halved and total:
        left = min(left, (total - anywhere) // 2)
    else:
        left = min(left, count - (math.ceil(anywhere / 2) if two_way else anywhere))
    if _all_shut(tags, endings):
        return CarLanes(0)
    left = max(1, left)
    notes = ("lanes kept for buses or the like are not counted",) * (left < count)
    marked = _marked([lane for n, lane in enumerate(arrows) if n not in shut], left)
    if marked is None and set(arrows) - {"", "none"}:
        notes += ("turn:lanes does not fit the lanes or has an unknown arrow, so it is not read",)
    marked = marked if marked and marked.strip("|") else None
    return CarLanes(left, marked, bool(halved and total and total - anywhere <= 1), notes)


def _numbers(tags: _Tags, *names: str) -> Iterator[int]:
    for name in names:
        for word in words(tags.get(name)):
            if NUMBER.fullmatch(number := word.partition("@")[0].strip()):
                yield int(float(number))


def _slots(tags: _Tags, name: str) -> list[str]:
    """A tag's value for each lane, from the left. Of a merged edge's several, the first."""
    return [slot.strip(" ()") for v in listed(tags.get(name, []))[:1] for slot in _split(v)]


def _split(value: str) -> list[str]:
    return value.partition("@")[0].lower().split("|")


def _shut_lanes(tags: _Tags, endings: tuple[str, ...]) -> tuple[set[int], set[int], int]:
    """The lanes that cars may not use, those of them for bicycles, and how many are listed."""
    shut, cycle, width = set[int](), set[int](), 0
    for who in (*MODES, *_OWN_LANES):
        for name in (f"{who}_lanes{end}{when}" for end in endings for when in _WHEN):
            for slots in map(_split, listed(tags.get(name, []))):
                width = min(width or len(slots), len(slots))
                found = {n for n, slot in enumerate(slots) if _keeps_cars_out(who, slot)}
                shut |= found
                cycle |= found if who == "bicycle" else set()
    for who in _TRANSIT:  # A bus lane that bicycles share is among `lanes`, as theirs are not.
        for slots in (_slots(tags, f"{who}_lanes{end}") for end in endings):
            cycle -= {n for n, slot in enumerate(slots) if slot == "designated"}
    return shut, cycle, width


def _keeps_cars_out(who: str, slot: str) -> bool:
    values = words(slot.strip(" ()"))
    return bool(values) and OPEN.isdisjoint(values) if who in MODES else "designated" in values


def _all_shut(tags: _Tags, endings: tuple[str, ...]) -> bool:
    for who in MODES:
        for end in endings:
            if slots := _slots(tags, f"{who}_lanes{end}"):
                return all(_keeps_cars_out(who, slot) for slot in slots)
    return False


def _reserved(tags: _Tags, end: str, two_way: bool = False) -> int:
    """The lanes that are kept for buses, taxis or car pools, at least for some hours."""

    def most(*users: str) -> int:
        names = (f"lanes_{who}{end}{when}" for who in users for when in _WHEN)
        return max(_numbers(tags, *names), default=0)

    transit = most(*_TRANSIT)
    if not end:
        busways = sum(
            lanes or 1 + two_way
            for name, lanes in _BUSWAYS.items()
            if {"lane", "opposite_lane"}.intersection(words(tags.get(name)))
        )
        marked = (_slots(tags, f"{who}_lanes").count("designated") for who in _TRANSIT)
        transit = max(transit, busways, *marked)
    return transit + most("hov")


def _marked(lanes: list[str], count: int) -> str | None:
    """OSM's arrows as a road's ``turn_lanes``."""
    arrows = [[arrow.strip() for arrow in lane.split(";")] for lane in lanes]
    if len(lanes) != count or any(arrow not in _ARROWS for lane in arrows for arrow in lane):
        return None
    kept = (dict.fromkeys(_ARROWS[arrow] for arrow in lane if _ARROWS[arrow]) for lane in arrows)
    return "|".join(map(";".join, kept))
