"""From a line's properties to a validated road for each direction."""

from __future__ import annotations

import math
from collections.abc import Callable, Mapping
from typing import Any

from pydantic import TypeAdapter

from roadbound.errors import InputError
from roadbound.io.build.properties import LENGTHS, SPEEDS, TIMES
from roadbound.io.osm import tags as osm
from roadbound.io.osm.sides import DEFAULT_KPH, ONE_SIDED, SideReader
from roadbound.io.raw_network import ParsedLine, RawNetwork, RawRoad, Reading
from roadbound.io.units import KPH, METRES, SECONDS, amount
from roadbound.io.values import flag, listed, node_names, quantity, structure
from roadbound.roads.road import (
    DIAGRAM,
    FASTEST_KPH,
    HIGHEST_DEFAULT_SHARE,
    JAM_DENSITY_VPKM,
    LANE_CAPACITY_VPH,
    Road,
)
from roadbound.roads.turns import Turn

_SPECIAL = {"length_m", "speed_kph", "lanes", "name", "sign", "roundabout"}
_TURNS = TypeAdapter(tuple[Turn, ...])
_OF_TURNS: dict[str, Callable[[str, Any], Any]] = {
    "turn_lanes": lambda _, value: str(value),
    "banned_turns": node_names,
    "turns": lambda name, value: _TURNS.validate_python(structure(name, value)),
}
_PLAIN_NUMBERS = frozenset(Road.model_fields) - _SPECIAL - _OF_TURNS.keys()
_REMEMBERED = 30_000
_AGREEING = 0.999


class LineReader:
    """Reads one file's lines. Each method adds what it had to assume to ``_defaults``."""

    def __init__(self, raw: RawNetwork, has: set[str], fclass: bool, reading: Reading) -> None:
        self._has, self.is_osm = has, raw.from_osm
        self._sides = SideReader(has, raw.from_osm, reading.speed_unit or 1.0)
        self._geofabrik = "oneway" in has and (
            fclass or any(osm.words(road.values.get("oneway")) == ("b",) for road in raw.roads)
        )
        self._one_sided = not ONE_SIDED.isdisjoint(has)
        directed = self.is_osm and "oneway" not in has
        self._pairs = {(road.start, road.end) for road in raw.roads} if directed else set()
        self._lengths, self._speeds, self._times = (
            [(name, given or factor) for name, factor in family.items() if name in has]
            for family, given in (
                (LENGTHS, reading.length_unit),
                (SPEEDS, reading.speed_unit),
                (TIMES, reading.time_unit),
            )
        )
        self._defaults: list[str] = []
        self._made: dict[tuple[Any, ...], Road] = {}
        self.unreadable: dict[str, list[str]] = {"maxspeed": [], "lanes": []}

    def stated_length(self, values: Mapping[str, Any]) -> float | None:
        return self._measure(values, self._lengths, METRES, "m")

    def street(self, road: RawRoad, measured: float | None) -> ParsedLine:
        values, self._defaults = road.values, []
        turned = "reversed" in values and osm.is_reversed(values)
        direction, both_tagged = self._direction(road)
        if "road" in values:
            forward = backward = _given_road(values)
        else:
            forward, backward = self._roads(
                road, self._common(values, measured), direction, both_tagged, turned
            )
        if direction == osm.BOTH and (forward.turns is not None or forward.banned_turns):
            raise InputError(
                "it runs both ways, so its turns could be at either end; write each direction as a "
                "road of its own, with from and to"
            )
        closed = self._sides.closed(values, both_tagged, turned, self._defaults)
        return ParsedLine(
            road.place,
            road.start,
            road.end,
            road.lines,
            None if direction == osm.BACKWARD else forward,
            None if direction == osm.FORWARD else backward,
            tuple(dict.fromkeys(self._defaults)),
            values.get("key"),
            osm.level(values) if road.start is None or road.end is None else 0.0,
            road.undirected,
            closed,
            bool(turned),
        )

    def _roads(
        self,
        road: RawRoad,
        common: dict[str, Any],
        direction: int,
        both_tagged: bool,
        turned: bool | None,
    ) -> tuple[Road, Road]:
        """Along the line, and against it."""
        if not self._one_sided or ONE_SIDED.isdisjoint(road.values):
            return (self._road(self._side(road, common, "forward", both_tagged)),) * 2
        if direction != osm.BOTH and turned is not None:
            side = osm.SIDES[(direction == osm.BACKWARD) != turned]
            return (self._road(self._side(road, common, side, both_tagged)),) * 2
        along, against = (self._side(road, common, side, both_tagged) for side in osm.SIDES)
        if turned is None:
            along |= {name: min(along[name], against[name]) for name in ("speed_kph", "lanes")}
            along.pop("turn_lanes", None)
            against = along
        elif turned:
            along, against = against, along
        return self._road(along), self._road(against)

    def _road(self, spec: dict[str, Any]) -> Road:
        """Roads never change, so equal ones can be one object."""
        key = tuple(spec.items())
        if key not in self._made:
            if len(self._made) > _REMEMBERED:
                self._made.clear()
            self._made[key] = Road(**spec)
        return self._made[key]

    def _direction(self, road: RawRoad) -> tuple[int, bool]:
        """The direction, and whether the ``lanes`` count is for both directions together."""
        values = road.values
        tagged = "oneway" in self._has or (self.is_osm and "highway" in values)
        if "two_way" in values:
            return osm.BOTH if flag("two_way", values["two_way"]) else osm.FORWARD, False
        direction = osm.direction(values, self._geofabrik) if tagged else None
        if direction is None:
            unnamed = road.start is None and road.end is None
            twice = (road.end, road.start) in self._pairs
            both = unnamed or road.undirected or twice or ("oneway" in self._has and self.is_osm)
            direction = osm.BOTH if both else osm.FORWARD
            if both and not self.is_osm:
                self._defaults.append("no direction is given, so the street is two-way")
        return direction, tagged and direction == osm.BOTH

    def _common(self, values: Mapping[str, Any], measured: float | None) -> dict[str, Any]:
        spec: dict[str, Any] = {n: quantity(n, values[n]) for n in _PLAIN_NUMBERS & values.keys()}
        for name in _OF_TURNS.keys() & values.keys():
            if name != "turn_lanes" or not self.is_osm:  # OSM's tag is read with the lanes.
                spec[name] = _OF_TURNS[name](name, values[name])
        length = self.stated_length(values)
        if length is None:
            length = measured
            self._defaults.append("no length is given, so it is measured on the map")
        if length is None and self._times and not values.keys().isdisjoint(TIMES):
            length = 0.0
            self._defaults.pop()
        if length is None:
            raise InputError(
                "the road has no length_m, and no line on the globe to measure; give it one, name "
                "its column with --map length_m=COLUMN, or name projected coordinates with --crs"
            )
        spec["length_m"] = length
        if "name" in values:
            names = listed(values["name"]) if self.is_osm else [str(values["name"])]
            if names and not (self.is_osm and names == ["nan"]):
                spec["name"] = " / ".join(names)
        if "sign" in values:
            spec["sign"] = str(values["sign"]).lower().replace("-", "_").replace(" ", "_")
        if "roundabout" in values:
            spec["roundabout"] = flag("roundabout", values["roundabout"])
        elif "junction" in values and osm.is_roundabout(values):
            spec["roundabout"] = True
        if "capacity" in values:
            spec.setdefault("capacity_vph", quantity("capacity", values["capacity"]))
        if "capacity_vph" not in spec and "wave_kph" not in spec:
            self._defaults.append(
                f"no capacity is given, so a lane has {LANE_CAPACITY_VPH:g} veh/h"
            )
        self._own_speed(values, spec)
        return spec

    def _own_speed(self, values: Mapping[str, Any], spec: dict[str, Any]) -> None:
        """A speed of known unit comes first, then a time, then a speed of no known unit."""
        time = None
        if not any(factor and name in values for name, factor in self._speeds):
            time = self._measure(values, self._times, SECONDS, "min")
        if time is None:
            speed = self._measure(values, self._speeds, KPH, "km/h")
            if speed is not None:
                spec["speed_kph"] = speed
            also = self._measure(values, [t for t in self._times if t[1]], SECONDS, "min")
            if speed and also and 0 < 3.6 * spec["length_m"] / also < _AGREEING * speed:
                spec["speed_kph"] = 3.6 * spec["length_m"] / also
                self._defaults.append("the time is longer than the speed gives, so the time counts")
        elif time < 0:
            raise InputError("the free-flow time is negative; give 0 or more")
        elif not spec["length_m"]:
            spec["length_m"], spec["speed_kph"] = time * DEFAULT_KPH / 3.6, DEFAULT_KPH
            if time:
                self._defaults.append(
                    f"a time has no length, so it is driven at {DEFAULT_KPH:g} km/h"
                )
        else:
            spec["speed_kph"] = abs(3.6 * spec["length_m"] / time) if time else FASTEST_KPH

    def _measure(
        self,
        values: Mapping[str, Any],
        columns: list[tuple[str, float | None]],
        units: Mapping[str, float],
        usual: str,
    ) -> float | None:
        for name, factor in columns:
            if name not in values:
                continue
            value = values[name]
            if isinstance(value, str) and value[0].isdecimal() and value[-1].isalpha():
                with_unit = amount(value, units)
                if with_unit is not None:
                    return with_unit
            # OSMnx documents its `length` as metres.
            if factor is None and not (name == "length" and self.is_osm):
                option = "time" if name in TIMES else name
                self._defaults.append(
                    f"{name} is assumed to be in {usual}; else give --{option}-unit"
                )
            return quantity(name, value) * (factor or units[usual])
        return None

    def _side(
        self, road: RawRoad, common: dict[str, Any], side: str, both_tagged: bool
    ) -> dict[str, Any]:
        values, spec = road.values, dict(common)
        found = self._sides.read(values, side, both_tagged, "speed_kph" in spec)
        self._defaults += found.defaults
        for name, value in found.unreadable:
            self.unreadable[name].append(f"{road.place}: {value!r:.30}")
        spec["speed_kph"] = min(spec.get("speed_kph", math.inf), found.speed_kph)
        if found.priority is not None:
            spec.setdefault("priority", found.priority)
        if found.arrows:
            spec["turn_lanes"] = found.arrows
        if found.lanes:
            spec["lanes"] = found.lanes
        elif "lanes" in values and not self._sides.reads_lanes:
            spec["lanes"] = quantity("lanes", values["lanes"])
        elif "capacity" in values:
            spec["lanes"] = _lanes_for(spec)
            self._defaults.append("no lanes are given, so there are as many as the capacity needs")
        else:
            spec["lanes"] = found.usual_lanes
            self._defaults.append(f"no lanes are given, so a direction has {found.usual_lanes}")
        if found.shared and spec.keys().isdisjoint(DIAGRAM):
            spec["capacity_vph"] = Road(**spec | {"lanes": 1}).capacity_vph / 2
        return spec


def _given_road(values: Mapping[str, Any]) -> Road:
    """In a graph made in Python, properties beside a ``road`` change it."""
    road = values["road"]
    if isinstance(road, Mapping):
        road = Road.model_validate(road)
    changes = {name: values[name] for name in Road.model_fields.keys() & values.keys()}
    result: Road = road.replace(**changes) if changes else road
    return result


def _lanes_for(spec: Mapping[str, Any]) -> int:
    capacity, jam = spec["capacity_vph"], spec.get("jam_density_vpkm") or JAM_DENSITY_VPKM
    most_a_lane = HIGHEST_DEFAULT_SHARE * spec["speed_kph"] * jam
    needed = math.ceil(min(capacity / most_a_lane, 1e9)) if most_a_lane > 0 else 1
    return int(max(1, round(capacity / LANE_CAPACITY_VPH), needed))
