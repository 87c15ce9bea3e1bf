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
    "length": (re.compile(r"length\s*\((\w+)\)", re.IGNORECASE), METRES),
    "time": (re.compile(r"(?:time|fftt)\s*\((\w+)\)", re.IGNORECASE), SECONDS),
}
_COLUMNS = ("capacity", "length", "free_flow_time")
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
    for line_number, line in rows(text):
        cells, place = line.replace(";", " ").split(), f"line {line_number}"
        if not raw.roads and cells and cells[0][0].isalpha():
            continue  # A header that is not marked as a comment.
        try:
            if len(cells) < 5:
                raise InputError("a link needs from, to, capacity, length and time; complete it")
            values = {
                name: number(name, cell) for name, cell in zip(_COLUMNS, cells[2:5], strict=True)
            }
        except InputError as error:
            raise raw.error(place, error) from None
        raw.roads.append(RawRoad(place, values, cells[0], cells[1]))
    try:
        links = number("<NUMBER OF LINKS>", stated.get("NUMBER OF LINKS") or len(raw.roads))
        first_thru = number("<FIRST THRU NODE>", stated.get("FIRST THRU NODE") or 1)
    except InputError as error:
        raise raw.error("", error) from None
    if links != len(raw.roads):
        raw.warnings.append(
            f"{text.source} announces {links:,.0f} links and holds {len(raw.roads):,}; check "
            "that it is whole"
        )
    ends = {node_id(end) for road in raw.roads for end in (road.start, road.end)}
    zones = sorted((end for end in ends if end.isdecimal() and float(end) < first_thru), key=float)
    raw.nodes = [RawNode("<FIRST THRU NODE>", zone, {"zone": True}) for zone in zones]
    return raw, _with_units(raw, text, reading)


def _with_units(raw: RawNetwork, text: Text, reading: Reading) -> Reading:
    length, time = reading.length_unit, reading.time_unit
    length = length or _header_unit(raw, text, "length")
    time = time or _header_unit(raw, text, "time")
    if not time:
        time = 60.0
        raw.assumptions.append("Free-flow times are assumed to be minutes; else give --time-unit")
    if not length:
        pairs = ((road.values["length"], road.values["free_flow_time"]) for road in raw.roads)
        kph = 3.6 / time * median([far / long for far, long in pairs if far > 0 < long] or [1])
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
