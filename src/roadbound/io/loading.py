"""Networks from files and from other people's graphs."""

from __future__ import annotations

import gc
import json
import os
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from dataclasses import replace
from typing import TYPE_CHECKING, Any, TypeAlias

from roadbound.advice import reword_all
from roadbound.errors import InputError
from roadbound.io.build.graph import build
from roadbound.io.build.properties import Columns
from roadbound.io.formats.detection import add_node_file, read_raw_network
from roadbound.io.formats.gis import warn_of_points_beside
from roadbound.io.frames.networks import (
    DERIVED,
    is_graph,
    read_held,
    read_node_frame,
    warn_of_missing_nodes,
)
from roadbound.io.frames.tables import Frame, is_frame
from roadbound.io.raw_network import FORMAT_KEY, FORMATS, Box, RawNetwork, Reading
from roadbound.io.sumo import elements as sumo
from roadbound.io.tables.counts import CountsLike, add_counts
from roadbound.io.text_files import FileName
from roadbound.io.units import unit
from roadbound.network.columns.network_columns import NetworkColumns
from roadbound.network.graph import LONLAT
from roadbound.network.places.own_ids import OWN_CRS, OWN_IDS
from roadbound.roads.road import Road, RoadModel
from roadbound.roads.service import check_road_model

if TYPE_CHECKING:
    import networkx as nx

NetworkLike: TypeAlias = "nx.Graph | FileName | Frame"
_COUNTS_PREFIX = "counts."
_MANY_OBJECTS = 200_000


def load_network(
    path: NetworkLike,
    *,
    columns: Mapping[str, str] | None = None,
    length_unit: str | None = None,
    speed_unit: str | None = None,
    time_unit: str | None = None,
    crs: str | None = None,
    snap_m: float = Reading.snap_m,
    nodes: FileName | Frame | None = None,
    counts: CountsLike | None = None,
    road_model: RoadModel | None = None,
    layer: str | None = None,
    bbox: Sequence[float] | None = None,
    driving_side: str | None = None,
) -> nx.MultiDiGraph:
    """Read a network from a file, a graph or a GeoDataFrame.

    Parameters
    ----------
    path : file name, graph, GeoDataFrame or (nodes, edges)
        A file of GeoJSON, GraphML, OpenStreetMap, GeoPackage, shapefile, GMNS, SUMO or TNTP; any
        NetworkX graph, such as OSMnx's; a table of edges; or the two tables of
        ``osmnx.graph_to_gdfs``. Graphs and tables are left unchanged.
    columns : dict, optional
        Maps a property to your name for it, as ``{"length_m": "SHAPE_LEN"}``.
    length_unit, speed_unit, time_unit : str, optional
        The units of those columns, such as ``"ft"``, ``"mph"`` and ``"3.6s"``.
    crs : str, optional
        The system of the coordinates, such as ``"EPSG:3067"``.
    snap_m : float, default 2.0
        Where lines have no node ids, a loose end joins a line within this many metres.
    nodes : file name or DataFrame, optional
        The nodes' positions and settings, or points such as signals.
    counts : file name, DataFrame, Series or dict, optional
        Other traffic: a table of ``from``, ``to`` and ``flow_vph``, or vehicles an hour by
        ``(u, v, key)`` or ``(u, v)``.
    road_model : {"ring", "open"}, optional
        As in ``analyze``.
    layer : str, optional
        The layer of a GIS file that holds the roads.
    bbox : (west, south, east, north), optional
        The part of an OpenStreetMap file to read.
    driving_side : {"left", "right"}, optional
        For the nodes that state none.

    Returns
    -------
    networkx.MultiDiGraph
        Its node ids are text. Each edge has a ``road`` and its ``couple``, and each node a
        ``policy``. ``graph.graph`` lists the reader's ``assumptions`` and ``warnings``, and holds
        the ``demand`` of a ``.sumocfg``.

    Examples
    --------
    >>> import networkx as nx
    >>> graph = nx.DiGraph([(1, 2, {"LEN": 1.5, "speed_kph": 60})])
    >>> network = load_network(graph, columns={"length_km": "LEN"})
    >>> network.edges["1", "2", 0]["road"].free_flow_s
    90.0
    """
    reading = make_reading(columns, length_unit, speed_unit, time_unit, crs, snap_m, layer, bbox)
    reading = replace(reading, driving_side=driving_side)
    with collector_paused():
        return read_network(path, reading, nodes, counts, road_model)[0].graph


def make_reading(
    columns: Mapping[str, str] | None,
    length_unit: str | None,
    speed_unit: str | None,
    time_unit: str | None,
    crs: str | None,
    snap_m: float,
    layer: str | None = None,
    bbox: Sequence[float | str] | None = None,
) -> Reading:
    if not 0 <= snap_m <= 100:
        raise InputError(f"the snap distance is {snap_m:g} m; give 0 to 100")
    units = unit("length", length_unit), unit("speed", speed_unit), unit("time", time_unit)
    return Reading(
        dict(columns or {}), *units, crs, snap_m, layer, None if bbox is None else _box(bbox)
    )


def _box(sides: Sequence[float | str]) -> Box:
    with suppress(TypeError, ValueError):
        west, south, east, north = map(float, sides)
        # A box may span the 180th meridian, but not half the globe.
        if (
            max(abs(west), abs(east)) <= 180
            and -90 <= south < north <= 90
            and (west < east or west - east > 180)
        ):
            return west, south, east, north
    raise InputError(
        f"the bbox is {sides!r:.80}; give degrees as WEST,SOUTH,EAST,NORTH, such as "
        "24.93,60.16,24.96,60.18"
    )


def read_network(
    path: NetworkLike,
    reading: Reading,
    nodes: FileName | Frame | None,
    counts: CountsLike | None,
    road_model: RoadModel | None,
) -> tuple[NetworkColumns, Columns]:
    """The network, and which columns it was read from."""
    of_counts = {
        name.removeprefix(_COUNTS_PREFIX): column
        for name, column in reading.columns.items()
        if name.startswith(_COUNTS_PREFIX)
    }
    own = {n: c for n, c in reading.columns.items() if not n.startswith(_COUNTS_PREFIX)}
    try:
        with collector_paused():
            read = _read_held
            if isinstance(path, str | os.PathLike):
                read = _read_sumo if sumo.root_of(path) in sumo.ROOTS else _read_map
            network, columns = read(path, replace(reading, columns=own), nodes, road_model)
    except RecursionError:
        raise InputError(f"{path}: it is nested too deeply; export it again") from None
    if counts is not None:
        network = add_counts(network, counts, of_counts)
    network.facts.update({n: reword_all(network.facts[n]) for n in ("assumptions", "warnings")})
    return network, columns


def _read_map(
    path: FileName, reading: Reading, nodes: FileName | None, road_model: RoadModel | None
) -> tuple[NetworkColumns, Columns]:
    raw, reading = read_raw_network(path, reading)
    reading = _add_nodes(raw, nodes, reading)
    warn_of_points_beside(raw)
    return build(raw, reading, _stored(raw, road_model))


def _add_nodes(raw: RawNetwork, nodes: FileName | Frame | None, reading: Reading) -> Reading:
    if isinstance(nodes, str | os.PathLike):
        return add_node_file(raw, nodes, reading)
    if is_frame(nodes):
        raw.node_files.append(read_node_frame(nodes))
    elif nodes is not None:
        raise InputError(f"nodes is a {type(nodes).__name__}; give a file name or a DataFrame")
    return reading


def _read_held(
    path: Any, reading: Reading, nodes: FileName | None, road_model: RoadModel | None
) -> tuple[NetworkColumns, Columns]:
    """From a graph or from tables, which are left unchanged."""
    if reading.layer or reading.bbox:
        raise InputError("layer and bbox choose a part of a file; leave them out")
    raw, own_ids = read_held(path, reading.columns)
    crs = reading.crs or raw.header.get("crs")
    reading = _add_nodes(raw, nodes, reading)
    warn_of_missing_nodes(raw)
    kept = {n: raw.header[n] for n in ("demand", "sumo", OWN_IDS, OWN_CRS) if n in raw.header}
    network, columns = build(raw, reading, _stored(raw, road_model))
    network.facts.update(kept | ({OWN_IDS: kept.get(OWN_IDS, {}) | own_ids} if own_ids else {}))
    if crs and network.facts["crs"] and str(crs).upper() != LONLAT:
        network.facts[OWN_CRS] = str(crs)
    return network, columns


def _read_sumo(
    path: FileName, reading: Reading, nodes: FileName | None, road_model: RoadModel | None
) -> tuple[NetworkColumns, Columns]:
    from roadbound.io.sumo.scenario import read_scenario

    if nodes is not None or reading != Reading(crs=reading.crs, snap_m=reading.snap_m):
        raise InputError(
            f"{path}: SUMO's files fix their own names, units and positions; leave out --map, "
            "--nodes, --layer, --bbox, --driving-side and the units"
        )
    model = check_road_model(road_model or "ring")
    return read_scenario(path, reading.crs, model), Columns({}, {}, [])


@contextmanager
def collector_paused() -> Iterator[None]:
    """Reading makes millions of objects and no cycles; scanning them would double its time."""
    was_on = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_on:
            if gc.get_count()[0] > _MANY_OBJECTS and not gc.get_freeze_count():
                gc.freeze()  # With the next line, this makes them old without scanning them.
                gc.unfreeze()
            gc.enable()


def _stored(raw: RawNetwork, road_model: RoadModel | None) -> RoadModel:
    """Take over what a saved network says of itself, and settle the road model."""
    header = raw.header
    version = str(header.get(FORMAT_KEY, 1)).strip().removesuffix(".0")
    if version not in FORMATS:
        raise raw.error(
            "",
            f"its format is {version:.20}, not 1 or 2; upgrade roadbound to read it",
        )
    if header.get("vehicles", "real") not in ("real", "ideal"):
        raw.warnings.append(
            f"vehicles={header.pop('vehicles')!r:.40} is not read; use real or ideal"
        )
    if header.get("coordinates") and FORMAT_KEY in header:
        header["crs"] = header["coordinates"]
    for name in ("assumptions", "warnings"):
        notes: Any = header.get(name) or []
        try:
            notes = json.loads(notes) if isinstance(notes, str) else notes
        except ValueError:
            notes = [notes]
        getattr(raw, name).extend(map(str, notes if isinstance(notes, list) else [notes]))
    try:
        return check_road_model(road_model or header.get("road_model") or "ring")
    except InputError as error:
        raise raw.error("", str(error)) from None


def as_network(network: NetworkLike, counts: CountsLike | None = None) -> nx.MultiDiGraph:
    """The graph itself if it keeps roadbound's conventions, and else a new one that does."""
    if counts is None and _is_network(network):
        return network
    with collector_paused():
        return network_columns(network, counts).graph


def network_columns(network: NetworkLike, counts: CountsLike | None = None) -> NetworkColumns:
    """As :func:`as_network`, for those who can do without a graph."""
    if not isinstance(network, NetworkColumns) and not _is_network(network):
        return read_network(network, Reading(), None, counts, None)[0]
    columns = NetworkColumns.of(network)
    return columns if counts is None else add_counts(columns, counts, {})


def _is_network(graph: object) -> bool:
    if not is_graph(graph):
        return False
    import networkx as nx

    own = {"road", "couple", "geometry"}
    loose = {*Road.model_fields, "two_way"}
    return (
        type(graph) is nx.MultiDiGraph
        and graph.graph.get("crs") in (None, LONLAT)
        and graph.number_of_nodes() > 0
        and all(type(node) is str for node in graph)
        and all(
            type(data.get("road")) is Road
            and type(data.get("geometry", ())) is tuple
            and type(data.get("couple")) in DERIVED
            and (data.keys() <= own or loose.isdisjoint(data))
            for _, neighbours in graph.adjacency()
            for parallel in neighbours.values()
            for data in parallel.values()
        )
    )
