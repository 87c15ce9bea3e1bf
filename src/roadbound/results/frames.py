"""Results as pandas and GeoPandas tables, with the user's own node ids and coordinates."""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import fields
from importlib import import_module
from typing import TYPE_CHECKING, Any, Literal, get_args

from roadbound.errors import InputError
from roadbound.network.graph import LONLAT
from roadbound.network.places.own_ids import OWN_CRS, own_id_lookup
from roadbound.results.records import Leg, QueueBound, RoadBound, TripBound, as_records

if TYPE_CHECKING:
    import networkx as nx

    from roadbound.network.road_table import RoadTable
    from roadbound.results.result import Result

Rows = Literal["trips", "queues", "roads", "legs"]
_TYPES = {"trips": TripBound, "queues": QueueBound, "roads": RoadBound, "legs": Leg}
_NODES = frozenset({"origin", "destination", "node", "from_node", "to_node"})
_NODE_LISTS = frozenset({"path", "inputs", "exits"})
_TEXTS = frozenset({"name", "reason", "method"})
# As NaN, max() and every comparison would pass over the very rows that are worst.
_BOUNDS = frozenset(
    {"max_travel_time_s", "max_with_blocking_s", "max_wait_s", "max_queue_veh", "waiting_veh_h"}
    | {"guaranteed_s", "guaranteed_with_blocking_s", "typical_s", "reliable_s"}
    | {"unadjusted_s", "worst_s", "mean_s", "worst_with_blocking_s", "mean_with_blocking_s"}
)


def as_frame(
    records: Sequence[Mapping[str, Any]], graph: nx.MultiDiGraph, names: Iterable[str] = ()
) -> Any:
    """Records about this network as a DataFrame. ``names`` are the columns if there are none."""
    pandas, own = _library("pandas", "to_frame"), own_id_lookup(graph)
    columns: dict[str, list[Any]] = {}
    for name in records[0] if records else names:
        cells = [record[name] for record in records]
        if name in _NODES:
            cells = list(map(own, cells))
        elif name in _NODE_LISTS:
            cells = [list(map(own, nodes)) for nodes in cells]
        elif name not in _TEXTS:
            gap = math.inf if name in _BOUNDS else math.nan
            cells = [gap if cell is None else cell for cell in cells]
        columns[name] = cells
    return pandas.DataFrame(columns)


def result_frame(result: Result, rows: Rows) -> Any:
    if rows not in get_args(Rows):
        raise InputError(f"rows is {rows!r}; use trips, queues, roads or legs")
    table, routes = result._solution.traffic.table, result._paths.visits.routes
    if rows == "legs":
        records = as_records(leg for trip in range(len(routes)) for leg in result.legs(trip))
    else:
        records = as_records(getattr(result, rows))
    frame = as_frame(records, table.graph, (field.name for field in fields(_TYPES[rows])))
    labels = result._trip_labels
    if rows == "trips":
        with_trip_labels(frame, labels)
    elif rows == "legs":
        trips = list(range(len(routes)) if labels is None else labels)
        frame.insert(0, "trip", [trips[trip] for trip in routes.trip.tolist()])
    if rows in ("roads", "legs"):
        keys = [table.edges[road][2] for road in _single_roads(result, rows)]
        frame.index = _library("pandas", "to_frame").MultiIndex.from_arrays(
            [frame["from_node"].tolist(), frame["to_node"].tolist(), keys], names=("u", "v", "key")
        )
    frame.attrs = {"assumptions": list(result.assumptions), "warnings": list(result.warnings)}
    return frame


def with_trip_labels(frame: Any, labels: Any) -> Any:
    """The frame of trips, with the index of the DataFrame that listed them, if one did."""
    if labels is not None:
        # pandas cannot tell an index from a column of the same name.
        frame.index = labels.set_names([None if n in frame else n for n in labels.names])
    return frame


def _single_roads(result: Result, rows: Rows) -> Sequence[int]:
    legs: list[int] = result._paths.visits.routes.road.tolist()
    return legs if rows == "legs" else range(result._solution.traffic.table.count)


def result_gdf(result: Result, rows: Rows, frame: Any) -> Any:
    """The frame, which has one row for each of the result's ``rows``, with their shapes."""
    table, routes = result._solution.traffic.table, result._paths.visits.routes
    if rows == "queues":
        return with_points(frame, table.graph, [queue.node for queue in result.queues])
    if rows == "trips":
        paths = [routes.path(trip).tolist() for trip in range(len(routes))]
    else:
        paths = [[road] for road in _single_roads(result, rows)]
    return _with_shapes(frame, table.graph, _lines(table, paths))


def with_points(frame: Any, graph: nx.MultiDiGraph, nodes: Iterable[str]) -> Any:
    """The frame as a GeoDataFrame, with each row at its node."""
    from shapely import Point

    at = [(graph.nodes[node].get("x"), graph.nodes[node].get("y")) for node in nodes]
    return _with_shapes(frame, graph, [None if None in xy else Point(xy) for xy in at])


def _lines(table: RoadTable, paths: Sequence[Sequence[int]]) -> list[Any]:
    from shapely import LineString

    drawn = {road: table.points(road) for road in set().union(*paths)}
    lines = []
    for path in paths:
        points: list[tuple[float, float]] = []
        whole = path and all(drawn[road] for road in path)
        for road in path if whole else ():
            points += drawn[road][points[-1:] == drawn[road][:1] :]
        lines.append(LineString(points) if whole else None)
    return lines


def _with_shapes(frame: Any, graph: nx.MultiDiGraph, shapes: list[Any]) -> Any:
    geopandas = _library("geopandas", "to_gdf")
    if shapes and not any(x is not None for _, x in graph.nodes(data="x")):
        raise InputError(
            "the network's nodes have no positions; give them x and y, or load it with --nodes"
        )
    on_globe = graph.graph.get("crs") == LONLAT
    geometry = geopandas.GeoSeries(shapes, crs=LONLAT if on_globe else None)
    if on_globe and OWN_CRS in graph.graph:
        geometry = geometry.to_crs(graph.graph[OWN_CRS])
    gdf = geopandas.GeoDataFrame(frame, geometry=geometry.array)
    gdf.attrs = frame.attrs
    return gdf


def _library(module: str, method: str) -> Any:
    try:
        return import_module(module)
    except ImportError:
        raise ImportError(
            f"{method}() needs the package {module}; install it with pip install 'roadbound[all]'"
        ) from None
