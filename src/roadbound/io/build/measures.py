"""The figures that lines state, such as lengths and speeds, read a column at a time."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from functools import cache, partial
from typing import Any, NamedTuple

import numpy as np
from pydantic import TypeAdapter, ValidationError

from roadbound.arrays import Floats, Mask
from roadbound.errors import InputError, explain
from roadbound.io.build.properties import LENGTHS, SPEEDS, TIMES
from roadbound.io.build.stages import Lines, group_alike
from roadbound.io.osm import tags as osm
from roadbound.io.osm.sides import DEFAULT_KPH
from roadbound.io.raw_network import Reading
from roadbound.io.units import KPH, METRES, SECONDS, amount
from roadbound.io.values import flag, listed, node_names, numbers, quantity, structure
from roadbound.network.columns.road_columns import NO_FIGURES, NOTHING, Column, as_objects
from roadbound.roads.road import FASTEST_KPH, LANE_CAPACITY_VPH, Road
from roadbound.roads.turns import Turn

_SPECIAL = {"length_m", "speed_kph", "lanes", "roundabout", *NO_FIGURES}
_PLAIN_NUMBERS = [name for name in Road.model_fields if name not in _SPECIAL]
_AGREEING = 0.999


class _Family(NamedTuple):
    """The columns for one quantity, best first, each with its factor if that is known."""

    factors: Mapping[str, float | None]
    units: Mapping[str, float]
    usual: str


class Measures:
    """Reads the ``wanted`` lines into ``stated``, by the field of ``Road``.

    ``defaults`` has what was assumed, and for which lines. ``faults`` has a line's first fault.
    """

    def __init__(self, lines: Lines, wanted: Mask, is_osm: bool, reading: Reading) -> None:
        self._lines, self._wanted, self._is_osm = lines, wanted, is_osm
        self._lengths, self._speeds, self._times = (
            _Family({name: given or factor for name, factor in family.items()}, units, usual)
            for family, given, units, usual in (
                (LENGTHS, reading.length_unit, METRES, "m"),
                (SPEEDS, reading.speed_unit, KPH, "km/h"),
                (TIMES, reading.time_unit, SECONDS, "min"),
            )
        )
        self.stated: dict[str, Column] = {}
        self.defaults: list[tuple[str, Mask]] = []
        self.faults: dict[int, str] = {}

    def read(self, measured: Floats) -> None:
        """``measured`` has the length on the map of each line that states none."""
        lines, stated = self._lines, self.stated
        for name in _PLAIN_NUMBERS:
            if name in lines.values:
                stated[name] = self._figures(name)
        if not self._is_osm:  # OSM's tag is read with the lanes.
            self._read_each("turn_lanes", str)
        self._read_each("banned_turns", partial(node_names, "banned_turns"))
        self._read_each("turns", _turns)
        self._read_length(measured)
        self._read_each("name", _osm_name if self._is_osm else str)
        self._read_each("sign", lambda sign: str(sign).lower().replace("-", "_").replace(" ", "_"))
        self._read_roundabouts()
        if "capacity" in lines.values:
            own = stated.get("capacity_vph", np.nan)
            stated["capacity_vph"] = np.where(np.isnan(own), self._figures("capacity"), own)
        self._assume(
            f"no capacity is given, so a lane has {LANE_CAPACITY_VPH:g} veh/h",
            ~lines.has("capacity", "capacity_vph", "wave_kph"),
        )
        with np.errstate(all="ignore"):  # What is not finite is refused with the road.
            self._read_speed()

    def stated_lengths(self) -> Floats:
        return self._measure(self._lengths, self._wanted)

    def _assume(self, text: str, rows: Mask) -> None:
        if (rows := rows & self._wanted).any():
            self.defaults.append((text, rows))

    def _refuse(self, text: str, rows: Mask) -> None:
        self.faults = (
            dict.fromkeys(np.flatnonzero(rows & self._wanted).tolist(), text) | self.faults
        )

    def _figures(self, name: str) -> Floats:
        values, faults = numbers(self._lines.values[name], partial(quantity, name))
        self.faults = {row: f for row, f in faults.items() if self._wanted[row]} | self.faults
        return values

    def _read_each(self, name: str, read: Callable[[Any], Any]) -> None:
        """A column that holds no figures. Each different value is read once."""
        if cells := self._lines.values.get(name):
            firsts, group = group_alike(len(cells), [cells])
            values, faults = [None] * len(firsts), {}
            for number, row in enumerate(firsts):
                try:
                    values[number] = None if cells[row] is None else read(cells[row])
                except (InputError, ValidationError) as error:
                    faults[number] = describe(error)
            for row in np.flatnonzero(np.isin(group, list(faults)) & self._wanted).tolist():
                self.faults.setdefault(row, faults[group[row]])
            self.stated[name] = as_objects(values)[group]

    def _read_roundabouts(self) -> None:
        self._read_each("roundabout", partial(flag, "roundabout"))
        self._read_each("junction", lambda kind: osm.is_roundabout({"junction": kind}) or None)
        own, tagged = (self.stated.pop(name, NOTHING) for name in ("roundabout", "junction"))
        either = np.where(self._lines.has("roundabout"), own, tagged)
        self.stated["roundabout"] = either.astype(float)

    def _read_length(self, measured: Floats) -> None:
        length = self.stated_lengths()
        drawn = np.isnan(length) & ~np.isnan(measured)
        self._assume("no length is given, so it is measured on the map", drawn)
        length[drawn] = measured[drawn]
        if (lacking := np.isnan(length)).any():
            self._refuse(
                "the road has no length_m, and no line on the globe to measure; give it one, name "
                "its column with --map length_m=COLUMN, or name projected coordinates with --crs",
                lacking & ~self._lines.has(*TIMES),
            )
        self.stated["length_m"] = np.where(lacking, 0.0, length)

    def _read_speed(self) -> None:
        """A speed of known unit comes first, then a time, then a speed of no known unit."""
        length = self.stated["length_m"]
        known = self._lines.has(*(name for name, factor in self._speeds.factors.items() if factor))
        time = self._measure(self._times, self._wanted & ~known)
        untimed = self._wanted & np.isnan(time)
        speed = self._measure(self._speeds, untimed)
        sure = {name: factor for name, factor in self._times.factors.items() if factor}
        implied = 3.6 * length / self._measure(self._times._replace(factors=sure), untimed)
        slower = (implied > 0) & (implied < _AGREEING * speed)
        self._assume("the time is longer than the speed gives, so the time counts", slower)
        self._refuse("the free-flow time is negative; give 0 or more", time < 0)
        only_timed = ~np.isnan(time) & (length == 0)
        self._assume(
            f"a time has no length, so it is driven at {DEFAULT_KPH:g} km/h",
            only_timed & (time > 0),
        )
        self.stated["length_m"] = np.where(only_timed, time * DEFAULT_KPH / 3.6, length)
        self.stated["speed_kph"] = np.select(
            [slower, untimed, only_timed, time == 0],
            [implied, speed, DEFAULT_KPH, FASTEST_KPH],
            abs(3.6 * length / time),
        )

    def _measure(self, family: _Family, rows: Mask) -> Floats:
        """Each row's value in the best column that has one, in metres, km/h or seconds."""
        result = np.full(len(rows), np.nan)
        for name, factor in family.factors.items():
            if name not in self._lines.values or not rows.any():
                continue
            cells, here = self._lines.values[name], rows & self._lines.has(name)
            values, faults = numbers(cells, partial(quantity, name))
            with np.errstate(over="ignore"):
                result[here] = values[here] * (factor or family.units[family.usual])
            for row, fault in faults.items():
                if here[row] and (with_unit := _with_unit(cells[row], family.units)) is not None:
                    result[row] = with_unit
                elif here[row]:
                    self.faults.setdefault(row, fault)
            # OSMnx documents its `length` as metres.
            if factor is None and not (name == "length" and self._is_osm):
                option = "time" if name in TIMES else name
                self._assume(
                    f"{name} is assumed to be in {family.usual}; else give --{option}-unit",
                    here & ~np.isnan(values),
                )
            rows = rows & ~here
        return result


def describe(error: InputError | ValidationError) -> str:
    return explain(error) if isinstance(error, ValidationError) else str(error)


def _with_unit(cell: Any, units: Mapping[str, float]) -> float | None:
    return amount(cell, units) if isinstance(cell, str) and cell[0].isdecimal() else None


def _osm_name(cell: Any) -> str | None:
    names = listed(cell)
    return " / ".join(names) if names and names != ["nan"] else None


def _turns(cell: Any) -> tuple[Turn, ...]:
    return _turns_adapter().validate_python(structure("turns", cell))


@cache
def _turns_adapter() -> TypeAdapter[tuple[Turn, ...]]:
    return TypeAdapter(tuple[Turn, ...])
