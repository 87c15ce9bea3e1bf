"""Demand from a list of trips, a square matrix or a TNTP file."""

from __future__ import annotations

import os
from collections.abc import Mapping, Sequence
from itertools import compress

import numpy as np

from roadbound.advice import read_by, reword_all
from roadbound.errors import InputError, located
from roadbound.io.columns import Aliases, folded, matched
from roadbound.io.formats import tntp
from roadbound.io.frames.demand import DEMAND, demand_text, is_matrix, matrix_entries
from roadbound.io.frames.tables import Frame, check_columns, is_by_pairs, is_frame
from roadbound.io.loading import NetworkLike, collector_paused, network_columns
from roadbound.io.sumo import elements as sumo
from roadbound.io.tables.departures import DEPARTURE, read_departures
from roadbound.io.tables.entries import Entries
from roadbound.io.tables.matrix import find_matrix, read_matrix
from roadbound.io.tables.spreadsheets import (
    DELIMITERS,
    EMPTY,
    Sheet,
    find_header,
    read_sheet,
    split,
)
from roadbound.io.tables.workbooks import read_table
from roadbound.io.text_files import FileName, Text
from roadbound.io.values import number, path_places
from roadbound.network.columns.network_columns import NetworkColumns
from roadbound.network.columns.trip_columns import TripColumns
from roadbound.network.demand import Trip
from roadbound.network.places.lookup import node_id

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
_REQUIRED = ("origin", "destination", "rate_vph")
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
    with collector_paused():
        return read_demand(path, columns, duration_s, network).as_demand()


def read_demand(
    path: FileName | Frame,
    columns: Mapping[str, str] | None,
    duration_s: float | None,
    network: NetworkLike | None,
) -> TripColumns:
    """As :func:`load_demand`, by column."""
    with read_by("load_demand"), collector_paused():
        demand = _read(path, columns, duration_s, network)
        demand.assumptions, demand.warnings = map(reword_all, (demand.assumptions, demand.warnings))
    return demand


def _read(
    path: FileName | Frame,
    columns: Mapping[str, str] | None,
    duration_s: float | None,
    network: NetworkLike | None,
) -> TripColumns:
    if is_frame(path) or is_by_pairs(path):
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
    if tntp.is_tntp(text):
        return _from_tntp(text, duration_s or _HOUR_S)
    if _is_timed(text, columns):
        return TripColumns.of(read_departures(text, _COLUMNS, columns))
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


def _from_frame(frame: Frame, columns: Mapping[str, str] | None) -> TripColumns:
    if not columns and is_matrix(frame, _COLUMNS):
        return _from_table(
            Text(DEMAND, "", ()), Entries.of(matrix_entries(frame, _COLUMNS)), None, _MATRIX_NOTE
        )
    aliases, ends = {**_COLUMNS, **DEPARTURE}, ("origin", "destination")
    text = demand_text(frame, aliases, columns)
    if not len(frame):
        raise InputError(f"{DEMAND}: it has no rows; add some, or give [] for no trips")
    if _is_timed(text, columns):
        return TripColumns.of(read_departures(text, _COLUMNS, columns))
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
        demand.labels = frame.index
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
) -> TripColumns:
    from roadbound.io.sumo.scenario import read_route_files

    if network is None:
        raise InputError(
            f"{paths[0]}: SUMO's routes name the edges of a network; give it too, as "
            "load_demand(path, network=graph)"
        )
    if columns:
        raise InputError(f"{paths[0]}: SUMO's files fix their own names; leave out --map")
    return TripColumns.of(read_route_files(paths, network_columns(network)))


def at_zone_nodes(network: NetworkColumns, trips: TripColumns) -> TripColumns:
    """Trips between zones, from and to each zone's centroid. With no zones, the ids are nodes'."""
    members: dict[str, list[str]] = {}
    for node, data in network.nodes.items():
        if data.get("zone_id") is not None:
            members.setdefault(data["zone_id"], []).append(node)
    ends = {z: [n for n in ns if network.nodes[n].get("zone")] or ns for z, ns in members.items()}

    def node_of(source: str | None, zone: str) -> str:
        if len(nodes := ends.get(node_id(zone), [])) != 1:
            raise located(
                source,
                f"{len(nodes)} nodes have the zone_id {zone}; give the zone one node of node_type "
                "centroid, or list the trips by origin and destination node",
            )
        return nodes[0]

    if not ends:
        return trips
    rows = zip(trips.sources, trips.origins, trips.destinations, strict=True)
    pairs = [(node_of(source, start), node_of(source, end)) for source, start, end in rows]
    return trips.between([start for start, _ in pairs], [end for _, end in pairs])


def _checked(trips: TripColumns, faults: Mapping[int, str]) -> TripColumns:
    """Refuse the first row that has one of these faults, or is no valid trip."""
    if faults := {**trips.find_fault(), **faults}:
        raise located(trips.sources[min(faults)], faults[min(faults)])
    return trips


def _from_list(text: Text, columns: Mapping[str, str] | None) -> TripColumns:
    sheet = read_sheet(text, _COLUMNS, _REQUIRED, columns, ("origin", "destination", "path"))
    demand = _listed_trips(sheet)
    demand.between_zones = folded(sheet.columns["origin"]) == "o_zone_id"
    if folded(sheet.columns["rate_vph"]) in _UNITLESS_RATES:
        demand.assumptions.append(f"{sheet.columns['rate_vph']!r} is read as vehicles an hour")
    demand.warnings += sheet.warn_of_unread(
        "; the columns are origin, destination, rate_vph, burst, duration_s and path, or as --map "
        "names them"
    )
    return demand


def _listed_trips(sheet: Sheet) -> TripColumns:
    faults, figures = dict[int, str](), {}
    for name in _REQUIRED:
        if None in sheet.cells[name]:
            faults.setdefault(sheet.cells[name].index(None), f"{name} {EMPTY}")
    for name in ("rate_vph", "burst", *_DURATIONS):
        figures[name], unreadable = sheet.figures(name)
        faults = unreadable | faults
    trips = TripColumns(
        sheet.places(),
        [cell or "" for cell in sheet.cells["origin"]],
        [cell or "" for cell in sheet.cells["destination"]],
        figures["rate_vph"],
        np.nan_to_num(figures["burst"]),
        np.fmax.reduce([figures[name] * unit for name, unit in _DURATIONS.items()]),
        list(map(path_places, sheet.cells.get("path") or [None] * len(sheet.numbers))),
        warnings=list(sheet.warnings),
    )
    return _checked(trips, faults)


def _from_tntp(text: Text, duration_s: float) -> TripColumns:
    entries = tntp.trip_table(text) if tntp.has_trips(text) else Entries.of([])
    lasting = "one hour" if duration_s == _HOUR_S else f"{duration_s:,g} s"
    demand = _from_table(text, entries, duration_s, f"TNTP trips are hourly, and last {lasting}")
    found = float(entries.counts.sum())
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


def _from_table(text: Text, entries: Entries, duration_s: float | None, note: str) -> TripColumns:
    places, origins, destinations, counts = entries
    inside = np.array(list(map(str.__eq__, origins, destinations)), dtype=bool) & (counts > 0)
    kept = ((counts != 0) & ~inside).tolist()
    if not (size := sum(kept)):
        raise InputError(f"{text.source}: it holds no trips; give the file of trips, or add some")
    demand = TripColumns(
        list(compress(places, kept)),
        list(compress(origins, kept)),
        list(compress(destinations, kept)),
        counts[kept],
        np.zeros(size),
        np.full(size, duration_s, dtype=float),
        [None] * size,
        assumptions=[note],
        warnings=list(text.warnings),
    )
    if within := counts[inside].sum():
        demand.assumptions.append(f"{within:,.0f} veh/h stay within their zone, and use no road")
    return _checked(demand, {})
