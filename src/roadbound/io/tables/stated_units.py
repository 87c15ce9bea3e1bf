"""Units that a table writes under its headings, or after its numbers.

A column's unit comes from its name. Another statement of it may agree, and is never converted.
"""

from __future__ import annotations

import re
from collections.abc import Mapping

from roadbound.errors import InputError
from roadbound.io.columns import folded
from roadbound.io.units import KPH, METRES, SECONDS

_CARS = ("veh", "vehs", "vehicles", "car", "cars", "count", "burst")
# Each spelling, with what it measures and how much of that it is.
_UNITS: dict[str, tuple[str, float]] = {
    **{folded(name): ("speed", size) for name, size in KPH.items()},
    **{name: ("length", size) for name, size in METRES.items()},
    **{name: ("time", size) for name, size in (SECONDS | {"ms": 0.001}).items()},
    **{f"{car}_{per}": ("flow", 3600 / s) for car in _CARS for per, s in SECONDS.items()},
    **dict.fromkeys(("vpkm", "veh_km"), ("density", 1.0)),
    **dict.fromkeys(_CARS, ("cars", 1.0)),
    "vph": ("flow", 1.0),
}
_WITH_UNIT = re.compile(r"(.*\d)\s*([a-z][a-z/]*)", re.IGNORECASE)


def is_row_of_units(place: str, cells: Mapping[str, str], headings: Mapping[str, str]) -> bool:
    """Whether these cells, by property, are only dashes and units. Other units are refused."""
    stated = {name: folded(cell) for name, cell in cells.items() if cell.strip("-–—[]() ")}
    if not cells or not _UNITS.keys() >= set(stated.values()):
        return False
    for name, word in stated.items():
        if _UNITS[word] != _unit_of(name, headings[name]):
            raise InputError(
                f"{place}: this row gives {headings[name]} in {cells[name]}, which is not how "
                f"{name} is read; convert the column if need be, and remove the row"
            )
    return True


def without_unit(cells: list[str | None], name: str, heading: str) -> list[str | None]:
    """A column whose numbers end in its own unit, as ``3.4 s``, with the numbers alone."""
    unit = _unit_of(name, heading)

    def bare(cell: str | None) -> str | None:
        found = _WITH_UNIT.fullmatch(cell or "")
        return found[1] if found and unit and _UNITS.get(folded(found[2])) == unit else cell

    first = next(filter(None, cells), None)
    return cells if bare(first) == first else list(map(bare, cells))


def _unit_of(name: str, heading: str) -> tuple[str, float] | None:
    """By the property's last word. Only a detector's times take theirs from the heading."""
    own, headed = (_UNITS.get(folded(word).rpartition("_")[2]) for word in (name, heading))
    return headed if name == "time_s" and headed else own
