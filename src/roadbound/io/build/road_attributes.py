"""From a line's properties to a validated road for each direction."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import replace
from typing import Any

from pydantic import TypeAdapter, ValidationError

from roadbound.errors import InputError, explain
from roadbound.io.build.directions import settle_directions
from roadbound.io.build.lengths import check_lengths, measured_lengths
from roadbound.io.build.properties import LENGTHS, SPEEDS, TIMES, Columns
from roadbound.io.osm import access, lanes, speeds
from roadbound.io.osm import tags as osm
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
_DEFAULT_KPH = Road.model_fields["speed_kph"].default
_REMEMBERED = 30_000
_AGREEING = 0.999
_ONE_SIDED = frozenset(tag for tag in (*lanes.TAGS, *speeds.TAGS) if "ward" in tag)
_OTHER_LIMITS = frozenset(speeds.TAGS) - {"maxspeed"}
# OSM's mappers use these keys too, and mean other things by them.
_ALSO_OSM_KEYS = ("priority", "roundabout", "capacity", "length", "speed", "sign", "weight")
_ONLY_OURS = frozenset({*Road.model_fields, "two_way", "road"}) - {
    *_ALSO_OSM_KEYS,
    "name",
    "lanes",
    "turn_lanes",
}


class _LineReader:
    """Reads one file's lines. Each method adds what it had to assume to ``_defaults``."""

    def __init__(self, raw: RawNetwork, columns: Columns, reading: Reading) -> None:
        self._raw, self._reading = raw, reading
        has = set(columns.roads.values())
        kinds = (osm.words(road.values.get("highway")) for road in raw.roads)
        self.is_osm = (
            raw.from_osm
            or "@id" in columns.roads
            or (
                "highway" in has
                and (
                    "osm_id" in has
                    or any(osm.road_class(k) or osm.NOT_FOR_CARS.intersection(k) for k in kinds)
                )
            )
        )
        self._has = has = has if self.is_osm else settle_directions(raw, columns)
        self._lane_tags = [name for name in lanes.TAGS if name in has]
        if not self.is_osm and "turn_lanes" in has:
            self._lane_tags.remove("turn_lanes")
        self._by_side = (access.SIDED_TAGS | {*self._lane_tags}) - {"lanes"}
        self._geofabrik = "oneway" in has and (
            "fclass" in map(str.lower, columns.roads)
            or any(osm.words(road.values.get("oneway")) == ("b",) for road in raw.roads)
        )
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

    def why_left_out(self, values: Mapping[str, Any]) -> str | None:
        if not self.is_osm:
            return None
        if not osm.words(values.get("highway")) and (
            "osm_id" in values or not values.keys().isdisjoint(access.OTHER_LINES)
        ):
            return "no highway tag"
        return access.why_not_for_cars(values)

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
            self._closed(values, both_tagged, turned) if self.is_osm else (False, False),
            bool(turned),
        )

    def _closed(
        self, values: Mapping[str, Any], two_way: bool, turned: bool | None
    ) -> tuple[bool, bool]:
        """Whether cars are kept from driving along the line, and against it."""
        if self._by_side.isdisjoint(values):
            return False, False
        if "destination" in access.stated_access(values):
            self._defaults.append("access is for local traffic, and any trip is taken to be that")
        along, against = (
            bool(access.closed_by(values, side))
            or lanes.car_lanes(values, self._lane_tags, side, two_way).lanes == 0
            for side in osm.SIDES
        )
        if turned is None:
            return along or against, along or against
        return (against, along) if turned else (along, against)

    def _roads(
        self,
        road: RawRoad,
        common: dict[str, Any],
        direction: int,
        both_tagged: bool,
        turned: bool | None,
    ) -> tuple[Road, Road]:
        """Along the line, and against it."""
        if _ONE_SIDED.isdisjoint(road.values):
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
        if "alternating" in osm.words(values.get("oneway")):
            self._defaults.append("oneway=alternating is taken as two-way, with no wait for a turn")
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
            spec["length_m"], spec["speed_kph"] = time * _DEFAULT_KPH / 3.6, _DEFAULT_KPH
            if time:
                self._defaults.append(
                    f"a time has no length, so it is driven at {_DEFAULT_KPH:g} km/h"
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
        found = osm.road_class(osm.words(values.get("highway"))) if self.is_osm else None
        others = not _OTHER_LIMITS.isdisjoint(values)
        limits = speeds.limits(values, side) if others else osm.words(values.get("maxspeed"))
        if limits:
            self._limit_speed(road, spec, limits, found)
        if found:
            spec.setdefault("priority", found[1].priority)
        if "speed_kph" not in spec and found:
            spec["speed_kph"] = speed = found[1].speed_kph
            self._defaults.append(f"no speed is given, so {found[0]} has {speed:g} km/h")
        elif "speed_kph" not in spec:
            spec["speed_kph"] = _DEFAULT_KPH
            self._defaults.append(f"no speed is given, so it is {_DEFAULT_KPH:g} km/h")
        if others and "speed_kph" not in common:
            cap = speeds.lowest_cap_kph(values, side, self._reading.speed_unit or 1.0)
            if cap and cap < spec["speed_kph"]:
                spec["speed_kph"] = cap
                self._defaults.append("a lower speed is advised, zoned or timed, so that counts")
        shared = self._set_lanes(road, spec, side, both_tagged)
        if spec["lanes"] is None and "capacity" in values:
            spec["lanes"] = _lanes_for(spec)
            self._defaults.append("no lanes are given, so there are as many as the capacity needs")
        elif spec["lanes"] is None:
            spec["lanes"] = found[1].lanes if found else 1
            self._defaults.append(f"no lanes are given, so a direction has {spec['lanes']}")
        if shared and spec.keys().isdisjoint(DIAGRAM):
            spec["capacity_vph"] = Road(**spec | {"lanes": 1}).capacity_vph / 2
            self._defaults.append(
                "both directions share one lane, so each has half its capacity; no wait for "
                "oncoming cars is counted"
            )
        return spec

    def _limit_speed(
        self,
        road: RawRoad,
        spec: dict[str, Any],
        words: tuple[str, ...],
        found: tuple[str, osm.RoadClass] | None,
    ) -> None:
        known = list(filter(None, speeds.speeds_kph(words, self._reading.speed_unit or 1.0)))
        if "speed_kph" in spec:
            # OSMnx fills speed_kph with the mean of several limits.
            if len(set(known)) > 1:
                spec["speed_kph"] = min(spec["speed_kph"], *known)
            return
        if len(known) < len(words):
            if not {"0", "signals", "variable"}.issuperset(words):
                self.unreadable["maxspeed"].append(f"{road.place}: {';'.join(words)!r:.30}")
            known += [found[1].speed_kph if found else _DEFAULT_KPH] if known else []
        if known:
            spec["speed_kph"] = min(known)
            if len(set(known)) > 1:
                self._defaults.append("several speed limits are given, so the slowest counts")
            elif not words[0][0].isdecimal():
                self._defaults.append(f"maxspeed={words[0]} is taken as {min(known):.3g} km/h")

    def _set_lanes(self, road: RawRoad, spec: dict[str, Any], side: str, both_tagged: bool) -> bool:
        """Set the lanes, or None, and their arrows. Tell whether both directions share a lane."""
        values = road.values
        if not (self.is_osm or "oneway" in self._has or "maxspeed" in self._has):
            spec["lanes"] = quantity("lanes", values["lanes"]) if "lanes" in values else None
            return False
        found = lanes.car_lanes(values, self._lane_tags, side, both_tagged)
        spec["lanes"] = found.lanes or None
        self._defaults += found.notes
        if found.lanes is None and osm.words(values.get("lanes")):
            self.unreadable["lanes"].append(f"{road.place}: {values['lanes']!r:.30}")
        if found.arrows:
            spec["turn_lanes"] = found.arrows
        return self.is_osm and (found.shared or "alternating" in osm.words(values.get("oneway")))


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


def _without_odd_tags(
    raw: RawNetwork, reader: _LineReader, road: RawRoad, on_globe: bool
) -> ParsedLine | None:
    """One mapper's odd tag must not stop a city."""
    for names in (*([name] for name in _ALSO_OSM_KEYS if name in road.values), _ALSO_OSM_KEYS):
        plain = replace(road, values={n: v for n, v in road.values.items() if n not in names})
        measured = measured_lengths(raw, [plain]) if on_globe else {}
        with suppress(InputError, ValidationError):
            return reader.street(plain, measured.get(id(plain)))
    raw.left_out["with an unknown value"] += 1
    return None


def streets(
    raw: RawNetwork, columns: Columns, reading: Reading, on_globe: bool
) -> list[ParsedLine]:
    """The lines that cars may use."""
    reader, kept = _LineReader(raw, columns, reading), []
    raw.from_osm = reader.is_osm
    for road in raw.roads:
        if not isinstance(road.values.get("road"), Road | Mapping):
            road.values.pop("road", None)  # Somebody's own column of that name.
        reason = reader.why_left_out(road.values)
        if reason:
            raw.left_out[reason] += 1
        elif not road.lines and (road.start is None or road.end is None):
            raw.left_out["no geometry and no ends"] += 1
        else:
            kept.append(road)
    lacking = [road for road in kept if road.values.keys().isdisjoint(LENGTHS)]
    measured = measured_lengths(raw, lacking) if on_globe else {}
    result, odd = [], defaultdict[str, list[str]](list)
    for road in kept:
        try:
            street: ParsedLine | None = reader.street(road, measured.get(id(road)))
        except (InputError, ValidationError) as error:
            ends = f" ({road.start}→{road.end})" if road.start and road.end else ""
            message = explain(error) if isinstance(error, ValidationError) else str(error)
            if (
                not reader.is_osm
                or not _ONLY_OURS.isdisjoint(road.values)
                or "no length" in message
            ):
                raise raw.error(road.place + ends, message) from None
            street = _without_odd_tags(raw, reader, road, on_globe)
            road.values.pop("length", None)  # So that it is not checked against the map.
            outcome = "the tag is not read" if street else "the road is left out"
            odd[outcome].append(
                f"{road.place}: {message.partition(';')[0].partition(', which')[0]}"
            )
        if (
            street
            and (street.closed[0] or not street.forward)
            and (street.closed[1] or not street.backward)
        ):
            raw.left_out["with no lane or direction for cars"] += 1
        elif street:
            result.append(street)
    for outcome, places in odd.items():
        raw.warn_of(list(dict.fromkeys(places)), "road", f"a value is unknown, so {outcome}")
    for name, places in reader.unreadable.items():
        raw.warn_of(
            list(dict.fromkeys(places)), "road", f"{name} is unreadable, so a default is taken"
        )
    if on_globe:
        stated = [road for road in kept if id(road) not in measured and "road" not in road.values]
        in_metres = "length_m" in map(str.lower, columns.roads)
        check_lengths(raw, stated, reader.stated_length, reading.length_unit, in_metres)
    return result
