"""Where OpenStreetMap lets a car drive. A way is open only if its tags are known to say so."""

from __future__ import annotations

import re
from collections.abc import Mapping
from typing import Any

from roadbound.io.osm.tags import (
    BACKWARD,
    CLASSES,
    DIRECTIONS,
    FORWARD,
    NOT_FOR_CARS,
    SIDES,
    conditional_values,
    parts,
    words,
)
from roadbound.io.units import METRES, amount

# The most specific of these decides.
MODES = ("motorcar", "motor_vehicle", "vehicle", "access")
OPEN = frozenset(
    {"yes", "permissive", "designated", "official", "public", "destination", "discouraged"}
)
# Less than a small car needs, in metres and tonnes.
_LIMITS = {"maxwidth": 1.7, "maxwidth_physical": 1.7, "maxheight": 1.5, "maxweight": 1.0}
_SHUT = {
    "area": {"yes"},
    "oneway": {"reversible"},
    "service": {"emergency_access", "bus", "busway"},
    "smoothness": {"impassable", "very_horrible"},
    "impassable": {"yes"},
    "hov": {"designated", "only"},
    "disused": {"yes"},
    "abandoned": {"yes"},
}
_ONEWAY_TAGS = ("oneway_motorcar", "oneway_motor_vehicle", "oneway_vehicle", "oneway_conditional")
# The keys of lines that are something other than a road.
OTHER_LINES = (
    *("railway", "waterway", "aeroway", "aerialway", "route", "barrier", "power", "building"),
    *("boundary", "natural", "landuse", "leisure", "amenity", "man_made"),
)
ACCESS_TAGS = tuple(
    mode + side + when
    for mode in MODES
    for side in ("", "_forward", "_backward")
    for when in ("", "_conditional")
)
SIDED_TAGS = frozenset(ACCESS_TAGS + _ONEWAY_TAGS)
_RESTRICTING = frozenset({*SIDED_TAGS, *_LIMITS, *_SHUT} - {"oneway"})
TAGS = (*sorted(_RESTRICTING), *OTHER_LINES)
UNKNOWN_CLASS = "highway="


def why_not_for_cars(tags: Mapping[str, Any]) -> str | None:
    """The tag that closes a way both ways. One closed part closes an edge that OSMnx has merged."""
    for kind in words(tags.get("highway")):
        if kind not in CLASSES:
            known = kind in NOT_FOR_CARS or kind.startswith("track_")
            return kind if known else UNKNOWN_CLASS + kind[:40]
    if _RESTRICTING.isdisjoint(tags):
        return "oneway=reversible" if "reversible" in words(tags.get("oneway")) else None
    for name, shut in _SHUT.items():
        if found := shut.intersection(words(tags.get(name))):
            return f"{name}={min(found)}"
    forward, backward = (closed_by(tags, side) for side in SIDES)
    return too_small(tags) or (backward and forward)


def too_small(tags: Mapping[str, Any]) -> str | None:
    for name, least in _LIMITS.items():
        for word in words(tags.get(name)):
            size = float(word) if re.fullmatch(r"\d{1,3}(\.\d+)?", word) else amount(word, METRES)
            if size and size < least:
                return f"{name} under {least:g}"
    return None


def closed_by(tags: Mapping[str, Any], side: str) -> str | None:
    """The tag that keeps cars from driving ``forward`` or ``backward``, even for some hours."""
    against = BACKWARD if side == "forward" else FORWARD
    for name in _ONEWAY_TAGS:
        values = (conditional_values if name.endswith("conditional") else words)(tags.get(name))
        if any(DIRECTIONS.get(value) == against or value == "reversible" for value in values):
            return name.replace("_", ":", 1)
    for name in (name for mode in MODES for name in (f"{mode}_{side}", mode)):
        for value in conditional_values(tags.get(f"{name}_conditional")):
            if value not in OPEN:
                return f"{name}={value[:40]} at times"
        if stated := parts(tags.get(name)):
            return next(
                (f"{name}={part[0][:40]}" for part in stated if OPEN.isdisjoint(part)), None
            )
    return None


def stated_access(tags: Mapping[str, Any]) -> tuple[str, ...]:
    """The values of the tag that decides for cars."""
    return next(filter(None, (words(tags.get(mode)) for mode in MODES)), ())
