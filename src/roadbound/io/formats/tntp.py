"""The text files of Transportation Networks for Research: networks, trips and tables."""

from __future__ import annotations

import math
import re
from collections.abc import Iterator
from dataclasses import replace
from statistics import median

from roadbound.errors import InputError
from roadbound.io.raw_network import RawNetwork, RawNode, RawRoad, Reading
from roadbound.io.text_files import Text
from roadbound.io.units import METRES, SECONDS
from roadbound.io.values import number
from roadbound.network.place_lookup import node_id

_METADATA = re.compile(r"^[ \t]*<([A-Za-z ]+)>(.*)$", re.MULTILINE)
_START = re.compile(r"(?:\s*~.*\n)*\s*<(NUMBER OF|TOTAL OD|FIRST THRU|END OF META)", re.IGNORECASE)
_ORIGIN = re.compile(r"^[ \t]*origin[ \t]+\S+\s+\S+\s*:", re.IGNORECASE | re.MULTILINE)
_UNIT_IN_HEADER = {
    "length": (re.compile(r"length[ \t]*[(\[_](\w+)", re.IGNORECASE), METRES),
    "time": (re.compile(r"(?:time|fftt)[ \t]*[(\[_](\w+)", re.IGNORECASE), SECONDS),
}
_COLUMNS = ("capacity", "length", "free_flow_time")
_PER_LANE = re.compile(
    r"capacity[\W_]*(?:[a-z]+[\W_]+){0,3}?(?:(?:per[ _]?)|(?<=/))(?:lane|ln)", re.IGNORECASE
)
_HEADER = re.compile(r"^[ \t]*~?(.*capacity.*)$", re.IGNORECASE | re.MULTILINE)
_INFINITE = ("inf", "infinity", "+inf", "1.#inf")
# The usual b of the BPR function, t = t0 (1 + b (flow / capacity)^power).
_USUAL_B = 0.15
_UNLIMITED_VPH = 99_999.0
_TYPICAL_KPH, _PLAUSIBLE_KPH = 50.0, (15.0, 130.0)


def is_tntp(text: Text) -> bool:
    return bool(_START.match(text.content[:10_000])) or has_trips(text)


def has_trips(text: Text) -> bool:
    return bool(_ORIGIN.search(text.content[:10_000]))


def metadata(text: Text) -> dict[str, str]:
    return {key.upper(): value.strip() for key, value in _METADATA.findall(text.content[:10_000])}


def rows(text: Text) -> Iterator[tuple[int, str]]:
    """Each numbered line that is neither metadata nor a comment."""
    for line_number, line in enumerate(text.content.splitlines(), 1):
        content = line.partition("~")[0].strip()
        if content and content[0] != "<":
            yield line_number, content


def read_tntp(text: Text, reading: Reading) -> tuple[RawNetwork, Reading]:
    """The network, and the reading with its units settled."""
    raw, stated = RawNetwork(text.source, warnings=list(text.warnings)), metadata(text)
    if has_trips(text):
        raise raw.error("", "this file holds trips; give it as --demand, with the _net file here")
    table, closed = [], 0
    for line_number, line in rows(text):
        cells, place = line.replace(";", " ").split(), f"line {line_number}"
        if not raw.roads and cells and cells[0][0].isalpha():
            continue  # A header that is not marked as a comment.
        try:
            if len(cells) < 5:
                raise InputError("a link needs from, to, capacity, length and time; complete it")
            if cells[3].lower() in _INFINITE or cells[4].lower() in _INFINITE:
                cells[2:5] = "000"
            if cells[2].lower() in _INFINITE:
                cells[2] = str(_UNLIMITED_VPH)
            values = {
                name: number(name, cell) for name, cell in zip(_COLUMNS, cells[2:5], strict=True)
            }
        except InputError as error:
            raise raw.error(place, error) from None
        if values["capacity"] == 0:
            closed += 1
            raw.nodes += [RawNode(place, end, {}) for end in cells[:2]]
        else:
            raw.roads.append(RawRoad(place, values, cells[0], cells[1]))
            table.append(cells)
    if closed:
        raw.left_out["closed by an endless time or no capacity"] = closed
    _replace_placeholders(raw, table)
    _multiply_by_lanes(raw, text, table)
    held = len(raw.roads) + closed
    try:
        links = number("<NUMBER OF LINKS>", stated.get("NUMBER OF LINKS") or held)
        first_thru = number("<FIRST THRU NODE>", stated.get("FIRST THRU NODE") or 1)
    except InputError as error:
        raise raw.error("", error) from None
    if links != held:
        raw.warnings.append(
            f"{text.source} announces {links:,.0f} links and holds {held:,}; check that it is whole"
        )
    ends = {node_id(end) for road in raw.roads for end in (road.start, road.end)}
    zones = sorted((end for end in ends if end.isdecimal() and float(end) < first_thru), key=float)
    raw.nodes[:0] = [RawNode("<FIRST THRU NODE>", zone, {"zone": True}) for zone in zones]
    return raw, _with_units(raw, text, reading)


def _figure(raw: RawNetwork, road: RawRoad, name: str, cell: str) -> float:
    try:
        return number(name, cell)
    except InputError as error:
        raise raw.error(road.place, error) from None


def _replace_placeholders(raw: RawNetwork, table: list[list[str]]) -> None:
    """Some files write a capacity of 1, and fold the true one into b."""
    ones = [pair for pair in zip(raw.roads, table, strict=True) if pair[0].values["capacity"] == 1]
    if not ones:
        return
    implied, unlimited = [], []
    for road, cells in ones:
        if len(cells) >= 7:
            b, power = _figure(raw, road, "b", cells[5]), _figure(raw, road, "power", cells[6])
            if 0 < b < _USUAL_B and power >= 1:
                road.values["capacity"] = min((_USUAL_B / b) ** (1 / power), _UNLIMITED_VPH)
                implied.append(road.values["capacity"])
            elif not b or not power:
                unlimited.append(road)
    for road in unlimited:
        road.values["capacity"] = _UNLIMITED_VPH
    outcomes = {
        f"take what b and power imply, typically {median(implied or [0]):,.0f} veh/h": len(implied),
        "that flow never slows have no limit": len(unlimited),
        "keep 1 veh/h": len(ones) - len(implied) - len(unlimited),
    }
    done = [f"{count:,} {outcome}" for outcome, count in outcomes.items() if count]
    raw.warnings.append(
        f"A capacity of 1 is a placeholder. Of the links that have it, {', and '.join(done)}; give "
        "the true capacities if you have them"
    )


def _multiply_by_lanes(raw: RawNetwork, text: Text, table: list[list[str]]) -> None:
    headers = _HEADER.findall(text.content[:10_000])
    if not any(map(_PER_LANE.search, headers)) or not table:
        return
    for header in reversed(headers):
        header = re.sub(r"\([^)]*\)|<[^>]*>|[~;]", "", header).strip().lower()
        for names in (header.split("\t"), header.split()):
            names = [name.strip() for name in names if name.strip()]
            found = [i for i, name in enumerate(names) if re.search(r"(?:\b|_)lanes$", name)]
            # Names of several words spoil the count, but not which one is last.
            if found and (len(names) == len(table[0]) or found[0] == len(names) - 1):
                column = found[0] - len(names)
                for road, cells in zip(raw.roads, table, strict=True):
                    lanes = _figure(raw, road, "lanes", cells[max(column, -len(cells))])
                    road.values["capacity"] *= lanes if len(cells) == len(table[0]) else 1
                raw.assumptions.append("Capacities are per lane, as the file's header says")
                return
    raw.warnings.append(
        "The header gives capacities per lane, but no column is named lanes, so each link has one"
    )


def _with_units(raw: RawNetwork, text: Text, reading: Reading) -> Reading:
    length, time = reading.length_unit, reading.time_unit
    length = length or _header_unit(raw, text, "length")
    time = time or _header_unit(raw, text, "time")
    pairs = [(road.values["length"], road.values["free_flow_time"]) for road in raw.roads]
    pairs = [(far, long) for far, long in pairs if far > 0 < long]
    pace = median([far / long for far, long in pairs] or [1])
    if not time and pairs and _in_hours(pace, median(long for _, long in pairs), length):
        time = 3600.0
        raw.warnings.append(
            "Free-flow times are taken as hours, since minutes give no likely speed; say so with "
            "--time-unit h, or give their unit"
        )
    if not time:
        time = 60.0
        raw.assumptions.append("Free-flow times are assumed to be minutes; else give --time-unit")
    if not length:
        kph = 3.6 / time * pace
        names = ("miles", "kilometres", "metres", "feet")
        fitting = [n for n in names if _PLAUSIBLE_KPH[0] <= kph * METRES[n] <= _PLAUSIBLE_KPH[1]]
        nearest = min(names, key=lambda name: abs(math.log(kph * METRES[name] / _TYPICAL_KPH)))
        name = fitting[0] if fitting else nearest
        length = METRES[name]
        raw.assumptions.append(
            f"Lengths are assumed to be {name}, which sets only the room for queues; else give "
            "--length-unit"
        )
    return replace(reading, length_unit=length, time_unit=time)


def _in_hours(pace: float, typical_time: float, length_unit: float | None) -> bool:
    """Whether lengths over times make a likely speed in hours, and none in minutes."""

    def likely(seconds: float) -> bool:
        units = [length_unit] if length_unit else [METRES[n] for n in ("mi", "km", "m", "ft")]
        return any(
            _PLAUSIBLE_KPH[0] <= 3.6 * pace * m / seconds <= _PLAUSIBLE_KPH[1] for m in units
        )

    return typical_time < 2 and likely(3600) and not likely(60)


def _header_unit(raw: RawNetwork, text: Text, kind: str) -> float | None:
    pattern, units = _UNIT_IN_HEADER[kind]
    found = pattern.search(text.content[:10_000])
    if not found or found[1].lower() not in units:
        return None
    raw.assumptions.append(f"The {kind} unit is {found[1]}, as the file's header says")
    return units[found[1].lower()]


def trip_table(text: Text) -> Iterator[tuple[str, str, str, float]]:
    """Each entry of a trips file, as its place, origin, destination and count."""
    origin = None
    for line_number, line in rows(text):
        place = f"{text.source}, line {line_number}"
        if line[:6].lower() == "origin":
            origin, line = [*line[6:].split(None, 1), "", ""][:2]
        try:
            for entry in line.split(";"):
                destination, colon, count = entry.partition(":")
                if colon and origin and destination.strip():
                    yield place, origin, destination.strip(), number("the count", count)
                elif entry.strip():
                    raise InputError(
                        f"{entry.strip()!r:.40} is not a trip; under a line `Origin 1`, write "
                        "`2 : 100.0;`"
                    )
        except InputError as error:
            raise InputError(f"{place}: {error}") from None
