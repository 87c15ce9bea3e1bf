"""Which of a file's lines cars may use, each read as a road for each direction."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace
from typing import Any

from pydantic import ValidationError

from roadbound.errors import InputError, explain
from roadbound.io.build.directions import settle_directions
from roadbound.io.build.lengths import check_lengths, measured_lengths
from roadbound.io.build.properties import LENGTHS, Columns
from roadbound.io.build.road_attributes import LineReader
from roadbound.io.osm.access import OTHER_LINES, why_not_for_cars
from roadbound.io.osm.tags import NOT_FOR_CARS, road_class, words
from roadbound.io.raw_network import ParsedLine, RawNetwork, RawRoad, Reading
from roadbound.roads.road import Road

# OSM's mappers use these keys too, and mean other things by them.
_ALSO_OSM_KEYS = ("priority", "roundabout", "capacity", "length", "speed", "sign", "weight")
_OSM_KEYS = frozenset({*_ALSO_OSM_KEYS, "name", "lanes", "turn_lanes"})
_ONLY_OURS = frozenset({*Road.model_fields, "two_way", "road"}) - _OSM_KEYS


def streets(
    raw: RawNetwork, columns: Columns, reading: Reading, on_globe: bool
) -> list[ParsedLine]:
    raw.from_osm = raw.from_osm or _is_osm(raw, set(columns.roads.values()))
    has = set(columns.roads.values()) if raw.from_osm else settle_directions(raw, columns)
    reader = LineReader(raw, has, "fclass" in map(str.lower, columns.roads), reading)
    kept = []
    for road in raw.roads:
        if "road" in road.values and not isinstance(road.values["road"], Road | Mapping):
            del road.values["road"]  # Somebody's own column of that name.
        if raw.from_osm and (reason := _why_left_out(road.values)):
            raw.left_out[reason] += 1
        elif not road.lines and (road.start is None or road.end is None):
            raw.left_out["no geometry and no ends"] += 1
        else:
            kept.append(road)
    lacking = [road for road in kept if road.values.keys().isdisjoint(LENGTHS)]
    measured = measured_lengths(raw, lacking) if on_globe else {}
    result = _read_all(raw, reader, kept, measured, on_globe)
    for name, places in reader.unreadable.items():
        fault = f"{name} is unreadable, so a default is taken"
        raw.warn_of(list(dict.fromkeys(places)), "road", fault)
    if on_globe:
        stated = [road for road in kept if id(road) not in measured and "road" not in road.values]
        in_metres = "length_m" in map(str.lower, columns.roads)
        check_lengths(raw, stated, reader.stated_length, reading.length_unit, in_metres)
    return result


def _is_osm(raw: RawNetwork, has: set[str]) -> bool:
    if "osm_id" in has and not has.isdisjoint(("highway", "railway", "waterway")):
        return True
    kinds = (words(road.values.get("highway")) for road in raw.roads)
    return "highway" in has and any(road_class(k) or NOT_FOR_CARS.intersection(k) for k in kinds)


def _why_left_out(values: Mapping[str, Any]) -> str | None:
    """A line with neither OSM's id nor one of its keys is a road that the user has added."""
    if not words(values.get("highway")) and not values.keys().isdisjoint(("osm_id", *OTHER_LINES)):
        return "no highway tag"
    return why_not_for_cars(values)


def _read_all(
    raw: RawNetwork,
    reader: LineReader,
    roads: list[RawRoad],
    measured: Mapping[int, float],
    on_globe: bool,
) -> list[ParsedLine]:
    result, odd = [], defaultdict[str, list[str]](list)
    for road in roads:
        try:
            street: ParsedLine | None = reader.street(road, measured.get(id(road)))
        except (InputError, ValidationError) as error:
            message = explain(error) if isinstance(error, ValidationError) else str(error)
            ours = "no length" in message or not _ONLY_OURS.isdisjoint(road.values)
            if not raw.from_osm or (ours and not message.startswith("oneway")):
                ends = f" ({road.start}→{road.end})" if road.start and road.end else ""
                raise raw.error(road.place + ends, message) from None
            street = _without_odd_tags(raw, reader, road, on_globe)
            fault = message.partition(";")[0].partition(", which")[0]
            outcome = "the tag is not read" if street else "the road is left out"
            odd[outcome].append(f"{road.place}: {fault}")
        if street and any(street.closed) and not _is_open(street):
            raw.left_out["with no lane or direction for cars"] += 1
        elif street:
            result.append(street)
    for outcome, places in odd.items():
        raw.warn_of(list(dict.fromkeys(places)), "road", f"a value is unknown, so {outcome}")
    return result


def _is_open(street: ParsedLine) -> bool:
    sides = zip((street.forward, street.backward), street.closed, strict=True)
    return any(road and not closed for road, closed in sides)


def _without_odd_tags(
    raw: RawNetwork, reader: LineReader, road: RawRoad, on_globe: bool
) -> ParsedLine | None:
    """One mapper's odd tag must not stop a city."""
    for names in (*([name] for name in _ALSO_OSM_KEYS if name in road.values), _ALSO_OSM_KEYS):
        plain = replace(road, values={n: v for n, v in road.values.items() if n not in names})
        measured = measured_lengths(raw, [plain]) if on_globe else {}
        with suppress(InputError, ValidationError):
            street, road.values = reader.street(plain, measured.get(id(plain))), plain.values
            return street
    raw.left_out["with an unknown value"] += 1
    road.values = {}
    return None
