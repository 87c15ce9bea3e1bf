"""What OpenStreetMap's tags say about a road. Where they say several things, the worst counts."""

from __future__ import annotations

import re
from collections.abc import Mapping
from functools import lru_cache
from typing import Any, NamedTuple

from roadbound.errors import InputError
from roadbound.io.units import KPH, amount
from roadbound.io.values import listed

FORWARD, BOTH, BACKWARD = 1, 0, -1


class RoadClass(NamedTuple):
    speed_kph: float
    lanes: int  # In one direction.
    priority: float


CLASSES = {
    "motorway": RoadClass(100, 2, 14),
    "trunk": RoadClass(70, 1, 12),
    "primary": RoadClass(50, 1, 10),
    "secondary": RoadClass(50, 1, 8),
    "tertiary": RoadClass(40, 1, 6),
    "motorway_link": RoadClass(50, 1, 13),
    "trunk_link": RoadClass(40, 1, 11),
    "primary_link": RoadClass(40, 1, 9),
    "secondary_link": RoadClass(40, 1, 7),
    "tertiary_link": RoadClass(30, 1, 5),
    "unclassified": RoadClass(30, 1, 4),
    "road": RoadClass(30, 1, 3),
    "residential": RoadClass(30, 1, 3),
    "service": RoadClass(15, 1, 1),
    "living_street": RoadClass(10, 1, 2),
}
NOT_FOR_CARS = frozenset(
    [
        "abandoned",
        "bridleway",
        "bus_guideway",
        "bus_stop",
        "busway",
        "construction",
        "corridor",
        "cycleway",
        "disused",
        "elevator",
        "emergency_bay",
        "escalator",
        "escape",
        "footway",
        "ladder",
        "no",
        "path",
        "pedestrian",
        "planned",
        "platform",
        "proposed",
        "raceway",
        "razed",
        "rest_area",
        "services",
        "steps",
        "track",
        "via_ferrata",
    ]
)
_MPH = KPH["mph"]
_WALK_KPH, _NO_LIMIT_KPH = 5.0, 120.0
# A zone's limit differs by country. These are low among the usual ones, since slow is safe.
_ZONE_KPH = {
    "urban": 50.0,
    "rural": 80.0,
    "trunk": 80.0,
    "motorway": 100.0,
    "living_street": _WALK_KPH,
    "walk": _WALK_KPH,
    "bicycle_road": 30.0,
    "cyclestreet": 30.0,
    "nsl_restricted": 30 * _MPH,
    "nsl_single": 60 * _MPH,
    "nsl_dual": 70 * _MPH,
}
_NATIONAL_KPH = {"de:rural": 100.0, "at:rural": 100.0, "ar:urban": 40.0, "be-bru:urban": 30.0}
_NATIONAL_KPH |= {"be-bru:rural": 70.0, "be-vlg:rural": 70.0, "ca-qc:rural": 75.0}
_NATIONAL_KPH |= {"se:rural": 70.0, "gb:urban": 30 * _MPH, "uk:urban": 30 * _MPH}
_ZONE = re.compile(r"([a-z]{2}(?:-[a-z]+)?):(?:zone:?)?(\w+)(?::\w+)?")
_NUMBER = re.compile(r"\d{1,4}(?:\.\d+)?")
_NOTHING = frozenset({"", "nan", "null", "<na>"})
_DIRECTIONS = {
    **dict.fromkeys(("yes", "true", "1", "1.0", "y", "ft"), FORWARD),
    **dict.fromkeys(("-1", "-1.0", "reverse", "tf"), BACKWARD),
    **dict.fromkeys(("no", "false", "0", "0.0", "n", "b", "both", "alternating"), BOTH),
}
_GEOFABRIK_DIRECTIONS = _DIRECTIONS | {"f": FORWARD, "t": BACKWARD}


def words(value: Any) -> tuple[str, ...]:
    """Each of a tag's values, in lower case.

    >>> words("['50;30', '70|100']")
    ('50', '30', '70', '100')
    """
    if value is None:
        return ()
    return _words(value if isinstance(value, str) else ";".join(listed(value)))


@lru_cache(maxsize=4096)
def _words(text: str) -> tuple[str, ...]:
    parts = (part.strip().lower() for item in listed(text) for part in re.split("[;|]", item))
    return tuple(part for part in parts if part not in _NOTHING)


def why_not_for_cars(tags: Mapping[str, Any]) -> str | None:
    kinds = words(tags.get("highway"))
    if kinds and all(kind in NOT_FOR_CARS or kind.startswith("track_") for kind in kinds):
        return kinds[0]
    if "area" in tags and words(tags["area"]) == ("yes",):
        return "area=yes"
    if "reversible" in words(tags.get("oneway")):
        return "oneway=reversible"
    for name in ("motorcar", "motor_vehicle", "vehicle", "access"):  # The most specific decides.
        if name in tags and (allowed := words(tags[name])):
            return f"{name}={allowed[0]}" if set(allowed) <= {"no", "private"} else None
    return None


@lru_cache(maxsize=1024)
def road_class(kinds: tuple[str, ...]) -> tuple[str, RoadClass] | None:
    """The lowest of these classes."""
    known = [(kind, CLASSES[kind]) for kind in kinds if kind in CLASSES]
    return min(known, key=lambda item: item[1], default=None)


def direction(tags: Mapping[str, Any], geofabrik: bool) -> int | None:
    """None if no tag says or implies one. Geofabrik's F and T are not false and true."""
    known = _GEOFABRIK_DIRECTIONS if geofabrik else _DIRECTIONS
    stated = [word for word in words(tags.get("oneway")) if word != "none"]
    if not stated:
        implied = is_roundabout(tags) or "motorway" in words(tags.get("highway"))
        return FORWARD if implied or "circular" in words(tags.get("junction")) else None
    if not known.keys() >= set(stated):
        raise InputError(f"oneway is {tags['oneway']!r:.60}; write yes, no or -1")
    return max((known[word] for word in stated), key=abs)


def is_roundabout(tags: Mapping[str, Any]) -> bool:
    return "roundabout" in words(tags.get("junction"))


@lru_cache(maxsize=4096)
def speeds_kph(values: tuple[str, ...], unit: float = 1.0) -> tuple[float | None, ...]:
    """Each of these ``maxspeed`` values, or None where it gives no figure.

    >>> speeds_kph(("50", "10 mph", "de:urban", "de:zone30", "signals"))
    (50.0, 16.09344, 50.0, 30.0, None)
    """
    return tuple(_speed_kph(value.replace(",", "."), unit) or None for value in values)


def _speed_kph(value: str, unit: float) -> float | None:
    if _NUMBER.fullmatch(value):
        return float(value) * unit
    zone = _ZONE.fullmatch(value)
    if zone and zone[2].isdecimal():
        return float(zone[2]) * (_MPH if zone[1][:2] in ("gb", "uk", "us") else 1.0)
    if zone:
        return _NATIONAL_KPH.get(f"{zone[1]}:{zone[2]}") or _ZONE_KPH.get(zone[2])
    if value[0].isdecimal():
        return amount(value, KPH)
    return {"walk": _WALK_KPH, "none": _NO_LIMIT_KPH}.get(value)


def lanes(tags: Mapping[str, Any], side: str, two_way: bool) -> int | None:
    """The fewest lanes on the way's ``forward`` or ``backward`` side. ``lanes`` counts both."""
    opposite = "lanes_backward" if side == "forward" else "lanes_forward"
    names = "lanes", f"lanes_{side}", opposite, "lanes_both_ways"
    return _lanes(*(words(tags[name]) if name in tags else () for name in names), two_way=two_way)


@lru_cache(maxsize=1024)
def _lanes(*tagged: tuple[str, ...], two_way: bool) -> int | None:
    total, own, other, middle = (
        min((int(float(word)) for word in tag if _NUMBER.fullmatch(word)), default=None)
        for tag in tagged
    )
    if own or not total:
        return own or None
    total -= middle or 0
    return max(1, total - other if other is not None else total // 2 if two_way else total)


def level(tags: Mapping[str, Any]) -> float:
    """Above 0 on a bridge and below 0 in a tunnel."""
    for word in words(tags.get("layer")):
        if _NUMBER.fullmatch(word.lstrip("+-")) and float(word.lstrip("+-")):
            return float(word.lstrip("+-")) * (-1 if word[0] == "-" else 1)
    plain = {"no", "f", "false", "0", "none", "building_passage"}
    bridge, tunnel = (bool(set(words(tags.get(tag))) - plain) for tag in ("bridge", "tunnel"))
    return float(bridge - tunnel)
