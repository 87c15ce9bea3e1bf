"""The text files of Transportation Networks for Research: networks, trips and tables."""

from __future__ import annotations

import math
import re
from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from itertools import compress, dropwhile
from statistics import median
from typing import NamedTuple

import numpy as np

from roadbound.arrays import Floats
from roadbound.errors import InputError
from roadbound.io.raw_network import RawNetwork, RawNode, RawTable, Reading
from roadbound.io.tables.entries import Entries
from roadbound.io.text_files import Text
from roadbound.io.units import METRES, SECONDS
from roadbound.io.values import number, numbers
from roadbound.network.places.lookup import node_id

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


class _Links(NamedTuple):
    """``cells`` has each link's line, as it was written."""

    places: list[str]
    cells: list[list[str]]
    capacity: Floats
    length: Floats
    time: Floats


def _top(text: Text) -> str:
    """The lines that describe the file. One copied from a web page has no-break spaces."""
    return re.sub(r"[^\S\t\r\n]", " ", text.content[:10_000])


def is_tntp(text: Text) -> bool:
    return bool(_START.match(_top(text))) or has_trips(text)


def has_trips(text: Text) -> bool:
    return bool(_ORIGIN.search(_top(text)))


def metadata(text: Text) -> dict[str, str]:
    return {key.upper(): value.strip() for key, value in _METADATA.findall(_top(text))}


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
    links, held = _open_links(raw, text)
    _replace_placeholders(raw, links)
    _multiply_by_lanes(raw, text, links)
    starts, ends = ([cells[side] for cells in links.cells] for side in (0, 1))
    values = {name: column.tolist() for name, column in zip(_COLUMNS, links[2:], strict=True)}
    raw.table = RawTable(links.places, [*starts], [*ends], values) if starts else None
    try:
        announced = number("<NUMBER OF LINKS>", stated.get("NUMBER OF LINKS") or held)
        first_thru = number("<FIRST THRU NODE>", stated.get("FIRST THRU NODE") or 1)
    except InputError as error:
        raise raw.error("", error) from None
    if announced != held:
        raw.warnings.append(
            f"{text.source} announces {announced:,.0f} links and holds {held:,}; check that it "
            "is whole"
        )
    nodes = set(map(node_id, {*starts, *ends}))
    zones = sorted((n for n in nodes if n.isdecimal() and float(n) < first_thru), key=float)
    raw.nodes[:0] = [RawNode("<FIRST THRU NODE>", zone, {"zone": True}) for zone in zones]
    return raw, _with_units(raw, text, links, reading)


def _open_links(raw: RawNetwork, text: Text) -> tuple[_Links, int]:
    """The links that are not closed, and how many the file holds in all."""
    # A header need not be marked as a comment.
    lines = list(dropwhile(lambda row: row[1].lstrip("; \t")[:1].isalpha(), rows(text)))
    places = [f"line {line_number}" for line_number, _ in lines]
    table = [line.replace(";", " ").split() for _, line in lines]
    whole = next((row for row, cells in enumerate(table) if len(cells) < 5), len(table))
    faults = {whole: "a link needs from, to, capacity, length and time; complete it"}
    figures, endless = [], []
    for index, name in enumerate(_COLUMNS, 2):
        column = [cells[index] for cells in table[:whole]]
        values, odd = numbers(column, partial(number, name))
        figures.append(values)
        endless.append([row for row in odd if column[row].lower() in _INFINITE])
        faults = {row: odd[row] for row in odd.keys() - endless[-1]} | faults
    capacity, length, time = figures
    capacity[endless[0]], capacity[endless[1] + endless[2]] = _UNLIMITED_VPH, 0.0
    if (first := min(faults.keys() - {*endless[1], *endless[2]})) < len(table):
        raise raw.error(places[first], faults[first])
    is_open = capacity != 0
    for row in np.flatnonzero(~is_open).tolist():
        raw.nodes += [RawNode(places[row], end, {}) for end in table[row][:2]]
        raw.left_out["closed by an endless time or no capacity"] += 1
    kept = is_open.tolist()
    places, cells = list(compress(places, kept)), list(compress(table, kept))
    return _Links(places, cells, capacity[is_open], length[is_open], time[is_open]), len(table)


def _figure(raw: RawNetwork, place: str, name: str, cell: str) -> float:
    try:
        return number(name, cell)
    except InputError as error:
        raise raw.error(place, error) from None


def _replace_placeholders(raw: RawNetwork, links: _Links) -> None:
    """Some files write a capacity of 1, and fold the true one into b."""
    ones = np.flatnonzero(links.capacity == 1).tolist()
    if not ones:
        return
    implied, unlimited = [], []
    for row in ones:
        place, cells = links.places[row], links.cells[row]
        if len(cells) >= 7:
            b, power = _figure(raw, place, "b", cells[5]), _figure(raw, place, "power", cells[6])
            if 0 < b < _USUAL_B and power >= 1:
                implied.append(min((_USUAL_B / b) ** (1 / power), _UNLIMITED_VPH))
                links.capacity[row] = implied[-1]
            elif not b or not power:
                unlimited.append(row)
    links.capacity[unlimited] = _UNLIMITED_VPH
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


def _multiply_by_lanes(raw: RawNetwork, text: Text, links: _Links) -> None:
    headers, table = _HEADER.findall(_top(text)), links.cells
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
                for row, (place, cells) in enumerate(zip(links.places, table, strict=True)):
                    lanes = _figure(raw, place, "lanes", cells[max(column, -len(cells))])
                    links.capacity[row] *= lanes if len(cells) == len(table[0]) else 1
                raw.assumptions.append("Capacities are per lane, as the file's header says")
                return
    raw.warnings.append(
        "The header gives capacities per lane, but no column is named lanes, so each link has one"
    )


def _with_units(raw: RawNetwork, text: Text, links: _Links, reading: Reading) -> Reading:
    length, time = reading.length_unit, reading.time_unit
    length = length or _header_unit(raw, text, "length")
    time = time or _header_unit(raw, text, "time")
    both = (links.length > 0) & (links.time > 0)
    with np.errstate(over="ignore"):
        pace = float(np.median(links.length[both] / links.time[both])) if both.any() else 1.0
    if not time and both.any() and _in_hours(pace, float(np.median(links.time[both])), length):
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
    found = pattern.search(_top(text))
    if not found or found[1].lower() not in units:
        return None
    raw.assumptions.append(f"The {kind} unit is {found[1]}, as the file's header says")
    return units[found[1].lower()]


def trip_table(text: Text) -> Entries:
    places, origins, entries = list[str](), list[str](), list[str]()
    origin = ""
    for line_number, line in rows(text):
        if line[:6].lower() == "origin":
            origin, line = [*line[6:].split(None, 1), "", ""][:2]
        found = list(filter(str.strip, line.split(";")))
        entries += found
        origins += [origin] * len(found)
        places += [f"{text.source}, line {line_number}"] * len(found)
    parts = [entry.partition(":") for entry in entries]
    destinations = [name.strip() if colon else "" for name, colon, _ in parts]
    counts, faults = numbers([part[2] for part in parts], partial(number, "the count"))
    for row in (names.index("") for names in (origins, destinations) if "" in names):
        faults[row] = (
            f"{entries[row].strip()!r:.40} is not a trip; under a line `Origin 1`, write "
            "`2 : 100.0;`"
        )
    if faults:
        raise InputError(f"{places[min(faults)]}: {faults[min(faults)]}")
    return Entries(places, origins, destinations, counts)
