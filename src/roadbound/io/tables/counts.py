"""Counts of other traffic by road, from a table or a TNTP flow file."""

from __future__ import annotations

import os
from collections import defaultdict
from collections.abc import Mapping
from typing import Any, TypeAlias

from pydantic import ValidationError

from roadbound.errors import InputError, explain, located
from roadbound.formatting import pluralize
from roadbound.io.columns import END_NAMES, Aliases, folded
from roadbound.io.frames.demand import COUNTS, counts_text
from roadbound.io.frames.tables import Frame, is_by_pairs, is_frame
from roadbound.io.tables.spreadsheets import Row, Sheet, find_header, read_sheet
from roadbound.io.tables.workbooks import read_table
from roadbound.io.unpacking import FileName
from roadbound.network.columns.network_columns import NetworkColumns
from roadbound.network.places.lookup import Places, node_id
from roadbound.roads.road import Road

_FIGURES = ("flow_vph", "density_vpkm", "burst", "flow_duration_s")
_COLUMNS: Aliases = {
    "from": tuple(start for start, _ in END_NAMES),
    "to": tuple(end for _, end in END_NAMES),
    "flow_vph": ("flow_veh_h", "volume", "flow", "vph"),
    "density_vpkm": (),
    "burst": (),
    "flow_duration_s": ("duration_s",),
    "key": (),
}
CountsLike: TypeAlias = FileName | Mapping[tuple[Any, ...], float] | Frame


def add_counts(
    network: NetworkColumns, counts: CountsLike, columns: Mapping[str, str]
) -> NetworkColumns:
    """A copy with each count on its road. With no key, one for parallel roads is put on each."""
    sheet = _read(counts, columns)
    path = COUNTS if sheet.labels else counts
    places = Places(network)
    by_road: defaultdict[tuple[str, ...], list[Row]] = defaultdict(list)
    for row in sheet.rows:
        ends = [node_id(row.text(end)) for end in ("from", "to")]
        key = [node_id(row.cells["key"])] if "key" in row.cells else []
        try:
            by_road[(*(places.named(end) or end for end in ends), *key)].append(row)
        except InputError as error:
            raise located(row.place, str(error)) from None
    unmatched, counted = [], dict[int, Road]()
    for (start, end, *key), rows in by_road.items():
        edges = [e for e in network.between(start, end) if key in ([], [str(network.keys[e])])]
        if not edges:
            unmatched += [f"row {row.label}: {start}→{end}" for row in rows]
        elif len(rows) not in (1, len(edges)):
            raise InputError(
                f"{rows[1].place}: {start}→{end} is also counted in row {rows[0].label}; keep "
                "one count for a road"
            )
        for number, edge in enumerate(edges):
            road = counted.get(edge) or network.roads[edge]
            counted[edge] = _with_count(road, rows[number % len(rows)])
    some = "; ".join(unmatched[:5]) + "; …" * (len(unmatched) > 5)
    if len(unmatched) == len(sheet.rows):
        raise InputError(f"{path}: no count matches a road ({some}); use the network's node ids")
    assumptions = [*network.facts.get("assumptions", ()), *places.notes]
    warnings = [*network.facts.get("warnings", ()), *sheet.warnings]
    if unmatched:
        warnings.append(f"{path}: no road matches {pluralize(len(unmatched), 'count')} ({some})")
    warnings += sheet.warn_of_unread(expected=["cost"])
    return network.changed(counted, assumptions=assumptions, warnings=warnings)


def _read(counts: CountsLike, columns: Mapping[str, str]) -> Sheet:
    required = ("from", "to", "flow_vph")
    if is_frame(counts) or is_by_pairs(counts):
        text = counts_text(counts, _COLUMNS, columns)
    elif isinstance(counts, str | os.PathLike):
        text = read_table(counts, lambda sheet: find_header(sheet, _COLUMNS, required, columns))
    else:
        raise InputError(
            f"the counts are {counts!r:.60}; give a file name, a DataFrame, or a Series or a dict "
            "of flows by (u, v, key)"
        )
    words = ("from", "to", "key")
    sheet = read_sheet(text, _COLUMNS, required, columns, words)
    # In a file, only beside OSMnx's u and v is a key sure to be that of an edge.
    theirs = text.labels or "key" in columns or folded(sheet.columns["from"]) == "u"
    if "key" in sheet.columns and not theirs:
        return read_sheet(text, _COLUMNS, required, {**columns, "key": ""}, words)
    return sheet


def _with_count(road: Road, row: Row) -> Road:
    figures = {
        name: row.value(name) for name in _FIGURES if name in row.cells or name == "flow_vph"
    }
    try:
        return road.replace(**figures)
    except ValidationError as error:
        raise located(row.place, explain(error)) from None
