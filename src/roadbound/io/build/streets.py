"""Which of a file's lines cars may use, each read as a road for each direction."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from roadbound.arrays import Floats, Ints
from roadbound.io.build.directions import settle_directions
from roadbound.io.build.lengths import check_lengths, measured_lengths
from roadbound.io.build.properties import LENGTHS, Columns
from roadbound.io.build.road_attributes import LineReader, Outcome
from roadbound.io.build.stages import Lines, Streets, picked
from roadbound.io.osm import access
from roadbound.io.osm.tags import NOT_FOR_CARS, road_class, words
from roadbound.io.raw_network import RawNetwork, Reading
from roadbound.roads.road import Road

# OSM's mappers use these keys too, and mean other things by them.
_ALSO_OSM_KEYS = ("priority", "roundabout", "capacity", "length", "speed", "sign", "weight")
_OSM_KEYS = frozenset({*_ALSO_OSM_KEYS, "name", "lanes", "turn_lanes"})
_ONLY_OURS = frozenset({*Road.model_fields, "two_way", "road"}) - _OSM_KEYS


def read_streets(
    raw: RawNetwork, lines: Lines, columns: Columns, reading: Reading, on_globe: bool
) -> Streets:
    has = set(columns.roads.values())
    raw.from_osm = raw.from_osm or _is_osm(lines, has)
    if not raw.from_osm:
        lines, has = settle_directions(raw, lines, columns)
    reader = LineReader(
        lines, has, raw.from_osm, "fclass" in map(str.lower, columns.roads), reading
    )
    if "road" in lines.values:  # It may be somebody's own column of that name.
        own = lines.values["road"]
        lines.values["road"] = [road if isinstance(road, Road | Mapping) else None for road in own]
    if any(reasons := _reasons_to_leave_out(lines, raw.from_osm)):
        raw.left_out.update(filter(None, reasons))
        lines = lines.take(np.flatnonzero([not reason for reason in reasons]))
    measured = _lacking_lengths(raw, lines, on_globe)
    outcome = reader.read(lines, measured)
    if outcome.faults:
        _drop_odd_tags(raw, reader, lines, outcome.faults, on_globe)
        outcome = reader.read(lines, _lacking_lengths(raw, lines, on_globe))
    _warn_of_unreadable(raw, outcome)
    if on_globe:
        sample = np.flatnonzero(np.isnan(measured) & ~lines.has("road"))
        sample = sample[~np.isin(sample, list(outcome.faults))]
        in_metres = "length_m" in map(str.lower, columns.roads)
        check_lengths(raw, lines, sample, reader.stated_lengths, reading.length_unit, in_metres)
    return _open_streets(raw, outcome)


def _is_osm(lines: Lines, has: set[str]) -> bool:
    if "osm_id" in has and not has.isdisjoint(("highway", "railway", "waterway")):
        return True
    if "highway" not in has:
        return False
    kinds = (words(lines.values["highway"][row]) for row in lines.group(["highway"])[0])
    return any(road_class(kind) or NOT_FOR_CARS.intersection(kind) for kind in kinds)


def _reasons_to_leave_out(lines: Lines, from_osm: bool) -> list[str | None]:
    reasons: list[str | None] = [None] * len(lines)
    if from_osm:
        tags = {"highway", "oneway", *access.TAGS}
        firsts, kind = lines.group(tags, lines.has("osm_id").tolist())
        reasons = picked([_why_left_out(lines.row(row)) for row in firsts], kind)
    if None in lines.starts or None in lines.ends:
        for row, (shape, *ends) in enumerate(
            zip(lines.shapes, lines.starts, lines.ends, strict=True)
        ):
            if not shape and None in ends:
                reasons[row] = reasons[row] or "no geometry and no ends"
    return reasons


def _why_left_out(values: Mapping[str, Any]) -> str | None:
    """A line with neither OSM's id nor one of its keys is a road that the user has added."""
    from_osm = not values.keys().isdisjoint(("osm_id", *access.OTHER_LINES))
    if from_osm and not words(values.get("highway")):
        return "no highway tag"
    return access.why_not_for_cars(values)


def _lacking_lengths(raw: RawNetwork, lines: Lines, on_globe: bool) -> Floats:
    """The length on the map of each line that states none, and NaN for the others."""
    measured = np.full(len(lines), np.nan)
    if on_globe and len(rows := np.flatnonzero(~lines.has(*LENGTHS))):
        measured[rows] = measured_lengths(raw, lines, rows)
    return measured


def _drop_odd_tags(
    raw: RawNetwork, reader: LineReader, lines: Lines, faults: Mapping[int, str], on_globe: bool
) -> None:
    """Refuse a fault of the user's. One mapper's odd tag must not stop a city, so it is removed."""
    for row, fault in sorted(faults.items()):
        ours = "no length" in fault or not _ONLY_OURS.isdisjoint(lines.row(row))
        if not raw.from_osm or (ours and not fault.startswith("oneway")):
            start, end = lines.starts[row], lines.ends[row]
            raise raw.error(lines.places[row] + f" ({start}→{end})" * bool(start and end), fault)
    odd: Ints = np.array(sorted(faults))
    for names in (*([name] for name in _ALSO_OSM_KEYS), _ALSO_OSM_KEYS):
        some = lines.take(odd)
        plain = replace(some, values={n: c for n, c in some.values.items() if n not in names})
        still = sorted(reader.read(plain, _lacking_lengths(raw, plain, on_globe)).faults)
        for name in lines.values.keys() & names:
            for row in np.delete(odd, still).tolist():
                lines.values[name][row] = None
        odd = odd[still]
    places, hopeless = defaultdict[str, list[str]](list), set(odd.tolist())
    for row, fault in sorted(faults.items()):
        what = fault.partition(";")[0].partition(", which")[0]
        outcome = "the road is left out" if row in hopeless else "the tag is not read"
        places[outcome].append(f"{lines.places[row]}: {what}")
    for outcome, found in places.items():
        raw.warn_of(list(dict.fromkeys(found)), "road", f"a value is unknown, so {outcome}")


def _warn_of_unreadable(raw: RawNetwork, outcome: Outcome) -> None:
    places: dict[str, dict[str, None]] = {"maxspeed": {}, "lanes": {}}
    for row, tags in outcome.unreadable.items():
        for name, value in () if row in outcome.faults else tags:
            places[name][f"{outcome.streets.lines.places[row]}: {value!r:.30}"] = None
    for name, found in places.items():
        raw.warn_of(list(found), "road", f"{name} is unreadable, so a default is taken")


def _open_streets(raw: RawNetwork, outcome: Outcome) -> Streets:
    """Those that cars can use. Only their keys are kept, which frees a city's worth of text."""
    streets = outcome.streets
    streets.lines.values = {"key": streets.lines.column("key")}
    is_open = np.logical_or(*(streets.runs & ~streets.closed).T)
    is_open[list(outcome.faults)] = False
    raw.left_out.update(
        "with an unknown value" if row in outcome.faults else "with no lane or direction for cars"
        for row in np.flatnonzero(~is_open).tolist()
    )
    return streets if is_open.all() else streets.take(np.flatnonzero(is_open))
