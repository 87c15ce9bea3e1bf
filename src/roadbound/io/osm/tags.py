"""What OpenStreetMap's tags say about a road. Where they say several things, the worst counts."""

from __future__ import annotations

import re
from collections.abc import Mapping
from functools import lru_cache
from typing import Any, NamedTuple

from roadbound.errors import InputError
from roadbound.io.values import listed

FORWARD, BOTH, BACKWARD = 1, 0, -1
SIDES = ("forward", "backward")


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
        "crossing",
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
NUMBER = re.compile(r"\d{1,4}(?:\.\d+)?")
_CONDITIONAL = re.compile(r"([^@;()]+)@\s*(\([^)]*\)|[^;]*)")
_FOR_LORRIES = re.compile(r"(weight|length|height|width|axleload)\w*\s*>|hazmat|trailer|hgv")
_YES = frozenset({"true", "1", "1.0"})
_NOTHING = frozenset({"", "nan", "null", "<na>"})
DIRECTIONS = {
    **dict.fromkeys(("yes", "true", "1", "1.0", "y", "ft"), FORWARD),
    **dict.fromkeys(("-1", "-1.0", "reverse", "tf"), BACKWARD),
    **dict.fromkeys(("no", "false", "0", "0.0", "n", "b", "both", "alternating"), BOTH),
}
_GEOFABRIK_DIRECTIONS = DIRECTIONS | {"f": FORWARD, "t": BACKWARD}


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


def parts(value: Any) -> list[tuple[str, ...]]:
    """The values of each of the ways that OSMnx has merged into one edge.

    >>> parts("['no', 'delivery;destination']")
    [('no',), ('delivery', 'destination')]
    """
    return [] if value is None else list(filter(None, map(words, listed(value))))


def conditional_values(value: Any) -> tuple[str, ...]:
    """The values of a ``:conditional`` tag that may hold for a car at some time.

    >>> conditional_values("30 @ (Mo-Fr 07:00-17:00; Sa); 60 @ wet; 20 @ weight>7.5")
    ('30', '60')
    """
    if value is None:
        return ()
    rules = (rule for item in listed(value) for rule in _CONDITIONAL.findall(item.lower()))
    return tuple(w for then, when in rules if not _FOR_LORRIES.search(when) for w in words(then))


@lru_cache(maxsize=1024)
def road_class(kinds: tuple[str, ...]) -> tuple[str, RoadClass] | None:
    """The lowest of these classes."""
    known = [(kind, CLASSES[kind]) for kind in kinds if kind in CLASSES]
    return min(known, key=lambda item: item[1], default=None)


def direction(tags: Mapping[str, Any], geofabrik: bool) -> int | None:
    """None if no tag says or implies one. Geofabrik's F and T are not false and true."""
    known = _GEOFABRIK_DIRECTIONS if geofabrik else DIRECTIONS
    stated = [word for word in words(tags.get("oneway")) if word != "none"]
    if not stated:
        implied = is_roundabout(tags) or "motorway" in words(tags.get("highway"))
        return FORWARD if implied or "circular" in words(tags.get("junction")) else None
    if not known.keys() >= set(stated):
        raise InputError(f"oneway is {tags['oneway']!r:.60}; write yes, no or -1")
    return max((known[word] for word in stated), key=abs)


def is_reversed(tags: Mapping[str, Any]) -> bool | None:
    """Whether OSMnx's edge runs against its way. None if it has joined ways drawn both ways."""
    stated = words(tags.get("reversed"))
    turned = not _YES.isdisjoint(stated)
    return None if turned and not _YES.issuperset(stated) else turned


def is_roundabout(tags: Mapping[str, Any]) -> bool:
    return "roundabout" in words(tags.get("junction"))


def level(tags: Mapping[str, Any]) -> float:
    """Above 0 on a bridge and below 0 in a tunnel."""
    for word in words(tags.get("layer")):
        if NUMBER.fullmatch(word.lstrip("+-")) and float(word.lstrip("+-")):
            return float(word.lstrip("+-")) * (-1 if word[0] == "-" else 1)
    plain = {"no", "f", "false", "0", "none", "building_passage"}
    bridge, tunnel = (bool(set(words(tags.get(tag))) - plain) for tag in ("bridge", "tunnel"))
    return float(bridge - tunnel)
