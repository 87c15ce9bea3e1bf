"""OpenStreetMap's speed limits. Of several, the lowest counts."""

from __future__ import annotations

import re
from collections.abc import Mapping
from functools import lru_cache
from typing import Any

from roadbound.io.osm.tags import NUMBER, conditional_values, words
from roadbound.io.units import KPH, amount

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
_LIMITS = ("maxspeed", "maxspeed_lanes", "maxspeed_motorcar", "maxspeed_motor_vehicle")
_ADVICE = ("maxspeed_advisory", "maxspeed_practical")
_ZONES = ("maxspeed_type", "source_maxspeed", "zone_maxspeed", "zone_traffic")
_ENDINGS = ("", "_forward", "_backward")
TAGS = (
    *(name + end + when for name in _LIMITS for end in _ENDINGS for when in ("", "_conditional")),
    *(name + end for name in _ADVICE for end in _ENDINGS),
    *_ZONES,
)


def limits(tags: Mapping[str, Any], side: str) -> tuple[str, ...]:
    """The standing limits on the way's ``forward`` or ``backward`` side."""
    return sum((words(_sided(tags, name, side)) for name in _LIMITS), ())


def lowest_cap_kph(tags: Mapping[str, Any], side: str, unit: float) -> float | None:
    """The lowest of the figures that can only lower a speed: advised, or for some hours."""
    values = [word for name in _ADVICE for word in words(_sided(tags, name, side))]
    for name in (f"{name}{end}_conditional" for name in _LIMITS for end in ("", f"_{side}")):
        values += conditional_values(tags.get(name))
    if not limits(tags, side):
        values += [word for name in _ZONES for word in words(tags.get(name))]
    return min(filter(None, speeds_kph(tuple(values), unit)), default=None)


def _sided(tags: Mapping[str, Any], name: str, side: str) -> Any:
    return tags.get(f"{name}_{side}", tags.get(name))


@lru_cache(maxsize=4096)
def speeds_kph(values: tuple[str, ...], unit: float = 1.0) -> tuple[float | None, ...]:
    """Each of these ``maxspeed`` values, or None where it gives no figure.

    >>> speeds_kph(("50", "10 mph", "de:urban", "de:zone30", "signals"))
    (50.0, 16.09344, 50.0, 30.0, None)
    """
    return tuple(_speed_kph(value.replace(",", "."), unit) or None for value in values)


def _speed_kph(value: str, unit: float) -> float | None:
    if NUMBER.fullmatch(value):
        return float(value) * unit
    zone = _ZONE.fullmatch(value)
    if zone and zone[2].isdecimal():
        return float(zone[2]) * (_MPH if zone[1][:2] in ("gb", "uk", "us") else 1.0)
    if zone:
        return _NATIONAL_KPH.get(f"{zone[1]}:{zone[2]}") or _ZONE_KPH.get(zone[2])
    if value[0].isdecimal():
        return amount(value, KPH)
    return {"walk": _WALK_KPH, "none": _NO_LIMIT_KPH}.get(value)
