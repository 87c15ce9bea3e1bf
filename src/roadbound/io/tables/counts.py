"""Counts of other traffic by road, from a table or a TNTP flow file."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Mapping
from typing import Any

import networkx as nx
from pydantic import ValidationError

from roadbound.errors import InputError, explain, located
from roadbound.formatting import pluralize
from roadbound.io.columns import END_NAMES, Aliases
from roadbound.io.tables.spreadsheets import Row, find_header, read_sheet
from roadbound.io.tables.workbooks import read_table
from roadbound.io.unpacking import FileName
from roadbound.network.place_lookup import Places, node_id
from roadbound.roads.service import road_couple

_FIGURES = ("flow_vph", "density_vpkm", "burst", "flow_duration_s")
_COLUMNS: Aliases = {
    "from": tuple(start for start, _ in END_NAMES),
    "to": tuple(end for _, end in END_NAMES),
    "flow_vph": ("flow_veh_h", "volume", "flow", "vph"),
    "density_vpkm": (),
    "burst": (),
    "flow_duration_s": ("duration_s",),
}


def add_counts(graph: nx.MultiDiGraph, path: FileName, columns: Mapping[str, str]) -> None:
    """Put each count on its road. One count for parallel roads is put on each of them."""
    required = ("from", "to", "flow_vph")
    text = read_table(path, lambda sheet: find_header(sheet, _COLUMNS, required, columns))
    sheet = read_sheet(text, _COLUMNS, required, columns, ("from", "to"))
    places = Places(graph)
    by_road: defaultdict[tuple[str, ...], list[Row]] = defaultdict(list)
    for row in sheet.rows:
        ends = [node_id(row.text(end)) for end in ("from", "to")]
        try:
            by_road[tuple(places.named(end) or end for end in ends)].append(row)
        except InputError as error:
            raise located(row.place, str(error)) from None
    unmatched = []
    for (start, end), rows in by_road.items():
        edges = list(graph.get_edge_data(start, end, default={}).values())
        if not edges:
            unmatched += [f"row {row.number}: {start}→{end}" for row in rows]
        elif len(rows) not in (1, len(edges)):
            raise InputError(
                f"{rows[1].place}: {start}→{end} is also counted in row {rows[0].number}; keep "
                "one count for a road"
            )
        for number, edge in enumerate(edges):
            _count(edge, rows[number % len(rows)], graph)
    some = "; ".join(unmatched[:5]) + "; …" * (len(unmatched) > 5)
    if len(unmatched) == len(sheet.rows):
        raise InputError(f"{path}: no count matches a road ({some}); use the network's node ids")
    graph.graph["assumptions"] += places.notes
    warnings = graph.graph["warnings"]
    warnings += sheet.warnings
    if unmatched:
        warnings.append(f"{path}: no road matches {pluralize(len(unmatched), 'count')} ({some})")
    warnings += sheet.warn_of_unread(expected=["cost"])


def _count(edge: dict[str, Any], row: Row, graph: nx.MultiDiGraph) -> None:
    figures = {
        name: row.value(name) for name in _FIGURES if name in row.cells or name == "flow_vph"
    }
    try:
        edge["road"] = edge["road"].replace(**figures)
    except ValidationError as error:
        raise located(row.place, explain(error)) from None
    edge["couple"] = road_couple(edge["road"], graph.graph["road_model"])
