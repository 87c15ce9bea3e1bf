"""Demand from a list of trips, a square matrix or a TNTP file."""

from __future__ import annotations

import os
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import networkx as nx
from pydantic import ValidationError

from roadbound.advice import read_by, reword_all
from roadbound.errors import InputError, explain, located
from roadbound.io.columns import Aliases, folded, matched
from roadbound.io.formats import tntp
from roadbound.io.frames.demand import DEMAND, demand_text, is_matrix, matrix_entries
from roadbound.io.frames.tables import Frame, check_columns, is_by_pairs, is_frame
from roadbound.io.loading import NetworkLike, as_network, collector_paused
from roadbound.io.sumo import elements as sumo
from roadbound.io.tables.departures import DEPARTURE, read_departures
from roadbound.io.tables.matrix import find_matrix, read_matrix
from roadbound.io.tables.spreadsheets import (
    DELIMITERS,
    Row,
    find_header,
    read_sheet,
    split,
)
from roadbound.io.tables.workbooks import read_table
from roadbound.io.text_files import FileName, Text
from roadbound.io.values import number, path_places
from roadbound.network.demand import Demand, Trip
from roadbound.network.place_lookup import node_id

_UNITLESS_RATES = ("rate", "flow", "volume", "demand", "trips")
_COLUMNS: Aliases = {
    "origin": ("from", "source", "o", "orig", "from_node", "o_zone_id"),
    "destination": ("to", "target", "d", "dest", "to_node", "d_zone_id"),
    "rate_vph": ("flow_vph", "vph", "rate_veh_h", "flow_veh_h", *_UNITLESS_RATES),
    "burst": ("burst_veh",),
    "duration_s": (),
    "duration_min": (),
    "duration_h": (),
    "path": (),
}
_DURATIONS = {"duration_s": 1.0, "duration_min": 60.0, "duration_h": 3600.0}
_HOUR_S = 3600.0
_MATRIX_NOTE = "The matrix is read as vehicles an hour, from each row to each column"


def load_demand(
    path: FileName | Frame,
    *,
    columns: Mapping[str, str] | None = None,
    duration_s: float | None = None,
    network: NetworkLike | None = None,
) -> list[Trip]:
    """Read trips from a file or a DataFrame.

    Parameters
    ----------
    path : file name, DataFrame, Series or dict
        A list with ``origin``, ``destination`` and ``rate_vph``, or a matrix, as CSV, .xlsx or a
        DataFrame; rates by ``(origin, destination)``; TNTP trips; or SUMO's route files, with
        commas between their names. A list with ``depart_s`` in place of a rate has one row for
        each car.
    columns : dict, optional
        Maps a property to your name for it, as ``{"rate_vph": "AM"}``.
    duration_s : float, optional
        How long the hourly trips of a TNTP file last; by default one hour.
    network : graph or file name, optional
        The network that SUMO's route files were made for.

    Returns
    -------
    list of Trip
        The list also has the reader's ``assumptions`` and ``warnings``.

    Examples
    --------
    >>> trips = load_demand({("A", "B"): 450, ("A", "C"): 200})
    >>> [(trip.destination, trip.rate_vph) for trip in trips]
    [('B', 450.0), ('C', 200.0)]
    """
    with read_by("load_demand"):
        demand = _read(path, columns, duration_s, network)
        demand.assumptions, demand.warnings = map(reword_all, (demand.assumptions, demand.warnings))
    return demand


def _read(
    path: FileName | Frame,
    columns: Mapping[str, str] | None,
    duration_s: float | None,
    network: NetworkLike | None,
) -> Demand:
    if is_frame(path) or is_by_pairs(path):
        with collector_paused():
            return _from_frame(path, columns)
    if not isinstance(path, str | os.PathLike):
        raise InputError(f"the demand is a {type(path).__name__}; give a file name or a DataFrame")
    paths = sumo.split_files(path)
    if any(sumo.root_of(name) in sumo.ROOTS for name in paths):
        return _from_sumo(paths, network, columns)

    def fits(sheet: Text) -> object:
        return find_header(sheet, _COLUMNS, ("origin", "destination"), columns) or find_matrix(
            sheet, ","
        )

    text = read_table(path, fits)
    with collector_paused():
        if tntp.is_tntp(text):
            return _from_tntp(text, duration_s or _HOUR_S)
        if _is_timed(text, columns):
            return read_departures(text, _COLUMNS, columns)
        if not columns and not find_header(text, _COLUMNS, ("origin", "destination")):
            for delimiter in DELIMITERS[:-1]:
                if matrix := find_matrix(text, delimiter):
                    entries, text = read_matrix(text, delimiter, matrix)
                    return _from_table(text, entries, None, _MATRIX_NOTE)
            try:
                return _from_list(text, columns)
            except InputError as error:
                raise InputError(f"{error}. A matrix needs the same names across as down") from None
        return _from_list(text, columns)


def _from_frame(frame: Frame, columns: Mapping[str, str] | None) -> Demand:
    if not columns and is_matrix(frame, _COLUMNS):
        return _from_table(
            Text(DEMAND, "", ()), matrix_entries(frame, _COLUMNS), None, _MATRIX_NOTE
        )
    aliases, ends = {**_COLUMNS, **DEPARTURE}, ("origin", "destination")
    text = demand_text(frame, aliases, columns)
    if not len(frame):
        raise InputError(f"{DEMAND}: it has no rows; add some, or give [] for no trips")
    if _is_timed(text, columns):
        return read_departures(text, _COLUMNS, columns)
    headings = next(split(text, ","), (1, []))[1]
    if not columns:
        if not set(matched(headings, aliases).values()).issuperset(ends) and (
            matrix := find_matrix(text, ",")
        ):
            entries, text = read_matrix(text, ",", matrix)
            return _from_table(text, entries, None, _MATRIX_NOTE)
        more = ". A matrix has the origins as its index, and the destinations as its columns"
        check_columns(DEMAND, headings, aliases, ends, None, more)
        check_columns(DEMAND, headings, aliases, ("rate_vph",), None)
    demand = _from_list(text, columns)
    if is_frame(frame) and len(demand) == len(frame):
        demand.rows = frame.index, list(demand)
    return demand


def _is_timed(text: Text, columns: Mapping[str, str] | None) -> bool:
    """A file with a rate is a list of streams, whatever else it has, unless the user says so."""
    if columns and columns.get("depart_s"):
        return True
    ends, names = ("origin", "destination"), {**_COLUMNS, **DEPARTURE}
    return not find_header(text, names, (*ends, "rate_vph"), columns) and bool(
        find_header(text, names, (*ends, "depart_s"), columns)
    )


def _from_sumo(
    paths: Sequence[FileName],
    network: NetworkLike | None,
    columns: Mapping[str, str] | None,
) -> Demand:
    from roadbound.io.sumo.scenario import read_route_files

    if network is None:
        raise InputError(
            f"{paths[0]}: SUMO's routes name the edges of a network; give it too, as "
            "load_demand(path, network=graph)"
        )
    if columns:
        raise InputError(f"{paths[0]}: SUMO's files fix their own names; leave out --map")
    graph = as_network(network)
    with collector_paused():
        return read_route_files(paths, graph)


def at_zone_nodes(graph: nx.MultiDiGraph, trips: list[Trip]) -> list[Trip]:
    """Trips between zones, from and to each zone's centroid. With no zones, the ids are nodes'."""
    members: dict[str, list[str]] = {}
    for node, zone in graph.nodes(data="zone_id"):
        if zone is not None:
            members.setdefault(zone, []).append(node)
    ends = {z: [n for n in ns if graph.nodes[n].get("zone")] or ns for z, ns in members.items()}

    def node_of(trip: Trip, zone: str) -> str:
        if len(nodes := ends.get(node_id(zone), [])) != 1:
            raise located(
                trip.source,
                f"{len(nodes)} nodes have the zone_id {zone}; give the zone one node of node_type "
                "centroid, or list the trips by origin and destination node",
            )
        return nodes[0]

    names = ("origin", "destination")
    moved = (t.model_copy(update={n: node_of(t, getattr(t, n)) for n in names}) for t in trips)
    return list(moved) if ends else trips


def _trip(source: str, **values: Any) -> Trip:
    try:
        return Trip(source=source, **values)
    except ValidationError as error:
        raise located(source, explain(error)) from None


def _from_list(text: Text, columns: Mapping[str, str] | None) -> Demand:
    required, words = ("origin", "destination", "rate_vph"), ("origin", "destination", "path")
    sheet = read_sheet(text, _COLUMNS, required, columns, words)
    demand = Demand(map(_listed_trip, sheet.rows), warnings=sheet.warnings)
    demand.between_zones = folded(sheet.columns["origin"]) == "o_zone_id"
    if folded(sheet.columns["rate_vph"]) in _UNITLESS_RATES:
        demand.assumptions.append(f"{sheet.columns['rate_vph']!r} is read as vehicles an hour")
    demand.warnings += sheet.warn_of_unread(
        "; the columns are origin, destination, rate_vph, burst, duration_s and path, or as --map "
        "names them"
    )
    return demand


def _listed_trip(row: Row) -> Trip:
    durations = (row.value(name) * unit for name, unit in _DURATIONS.items() if name in row.cells)
    return _trip(
        row.place,
        origin=row.text("origin"),
        destination=row.text("destination"),
        rate_vph=row.value("rate_vph"),
        burst=row.value("burst") if "burst" in row.cells else 0.0,
        duration_s=max(durations, default=None),
        path=path_places(row.cells.get("path")),
    )


def _from_tntp(text: Text, duration_s: float) -> Demand:
    entries = list(tntp.trip_table(text)) if tntp.has_trips(text) else []
    lasting = "one hour" if duration_s == _HOUR_S else f"{duration_s:,g} s"
    demand = _from_table(text, entries, duration_s, f"TNTP trips are hourly, and last {lasting}")
    found = sum(entry[3] for entry in entries)
    try:
        announced = number("", tntp.metadata(text).get("TOTAL OD FLOW"))
    except InputError:
        announced = found
    if abs(found - announced) > 0.001 * announced:
        demand.warnings.append(
            f"{text.source} announces {announced:,.0f} trips and holds {found:,.0f}; check that "
            "it is whole"
        )
    return demand


def _from_table(
    text: Text, entries: Iterable[tuple[str, str, str, float]], duration_s: float | None, note: str
) -> Demand:
    demand, inside = Demand(assumptions=[note], warnings=text.warnings), 0.0
    for place, origin, destination, count in entries:
        if origin == destination and count > 0:
            inside += count
        elif count:
            demand.append(
                _trip(
                    place,
                    origin=origin,
                    destination=destination,
                    rate_vph=count,
                    duration_s=duration_s,
                )
            )
    if not demand:
        raise InputError(f"{text.source}: it holds no trips; give the file of trips, or add some")
    if inside:
        demand.assumptions.append(f"{inside:,.0f} veh/h stay within their zone, and use no road")
    return demand
