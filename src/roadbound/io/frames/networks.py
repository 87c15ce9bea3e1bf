"""Networks that the user holds in memory: a NetworkX graph, or tables of edges and nodes."""

from __future__ import annotations

import math
import sys
from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING, Any, TypeGuard

from roadbound.errors import InputError
from roadbound.io.build.geometry import DRAWING, parse_lines
from roadbound.io.build.properties import NODE_COLUMNS
from roadbound.io.columns import end_aliases, folded, matched
from roadbound.io.formats.geojson import add_feature, with_nested_tags
from roadbound.io.frames.tables import Frame, frame_columns, is_frame
from roadbound.io.raw_network import RawNetwork, RawNode, RawRoad
from roadbound.minplus.service_couple import RateLatencyCouple
from roadbound.network.places.lookup import node_id
from roadbound.network.places.own_ids import place_text

if TYPE_CHECKING:
    import networkx as nx

DERIVED = (RateLatencyCouple, type(None))
EDGES, NODES = "the edges", "the nodes"
_ID_NAMES = frozenset({"id", *NODE_COLUMNS["id"]})


def is_graph(value: object) -> TypeGuard[nx.Graph]:
    """Whoever holds a graph has imported NetworkX already."""
    networkx = sys.modules.get("networkx")
    return networkx is not None and isinstance(value, networkx.Graph)


def read_held(given: Any, chosen: Mapping[str, str]) -> tuple[RawNetwork, dict[str, Any]]:
    """The network, and the user's own id for each node whose id is not plain text."""
    if is_graph(given):
        return _read_graph(given), _own_ids(given)
    if isinstance(given, tuple | list) and len(given) == 2 and all(map(is_frame, given)):
        nodes, edges = given if _has_ends(given[1]) or not _has_ends(given[0]) else given[::-1]
        raw, ids = read_held(edges, chosen)
        raw.node_files.append(read_node_frame(nodes))
        return raw, ids
    if not is_frame(given):
        raise InputError(
            f"the network is a {type(given).__name__}; give a graph, a GeoDataFrame of edges or a "
            "file name"
        )
    given = given.to_frame(given.name or "geometry") if given.ndim == 1 else given
    columns = frame_columns(given, EDGES, ("u", "v", "key"))
    ends = matched(columns, end_aliases(columns), chosen)
    own = _own_ids(_whole(node) for end in ends for node in columns[end] if node is not None)
    for end in ends:
        columns[end] = list(map(place_text, columns[end]))
    raw = _read_rows(EDGES, given, columns)
    if not raw.roads:
        raise InputError(f"{EDGES}: there are no lines; give those, or both as (nodes, edges)")
    # OSMnx lists the ways of an edge that it has simplified.
    if any(isinstance(ways, list) for ways in columns.get("osmid", ())):
        raw.header["simplified"] = True
    return raw, own


def warn_of_missing_nodes(raw: RawNetwork) -> None:
    """A signal that is not known is a red that the bound lacks."""
    if raw.source == EDGES and not (raw.nodes or raw.node_files) and "osmid" in raw.roads[0].values:
        raw.warnings.append(
            "OSMnx keeps signals and signs on the nodes, so these edges have none and the times "
            "may be too short; give the graph, or both tables as (nodes, edges)"
        )


def read_node_frame(frame: Frame) -> RawNetwork:
    """Points, or a table with ids. The index is the id, unless it only numbers the rows."""
    frame = frame.to_frame(frame.name or "geometry") if frame.ndim == 1 else frame
    columns = frame_columns(frame, NODES)
    # Points that were picked out of a longer table keep its row numbers.
    numbered = type(frame.index).__name__ == "RangeIndex" or (
        _geometry_name(frame) is not None and frame.index.dtype.kind in "iu"
    )
    if _ID_NAMES.isdisjoint(map(folded, columns)) and not numbered:
        columns["id"] = frame.index.tolist()
    raw = _read_rows(NODES, frame, columns)
    raw.nodes += [RawNode(road.place, None, road.values) for road in raw.roads if not road.lines]
    raw.roads = []
    if not raw.nodes:
        raise InputError(f"{NODES}: there are none; give points, or a table of id, x and y")
    return raw


def _has_ends(frame: Frame) -> bool:
    names = [str(name) for name in (*frame.index.names, *getattr(frame, "columns", ()))]
    if shapes := _geometry_name(frame):
        return any("Line" in str(kind) for kind in set(frame[shapes].geom_type))
    return len(matched(names, end_aliases(names))) == 2


def _geometry_name(frame: Frame) -> Any:
    return getattr(frame, "active_geometry_name", None)


def _read_rows(source: str, frame: Frame, columns: dict[str, list[Any]]) -> RawNetwork:
    name = _geometry_name(frame)
    raw = RawNetwork(source, geographic=name is not None)
    if name is not None and frame.crs is not None:
        raw.header["crs"] = frame.crs.to_string()
    shapes = [None] * len(frame) if name is None else columns.pop(str(name))
    labels, lines = frame.index.tolist(), parse_lines(shapes) if shapes else []
    for row, (label, shape, line) in enumerate(zip(labels, shapes, lines, strict=True)):
        values = {name: cells[row] for name, cells in columns.items() if cells[row] is not None}
        if line:
            raw.roads.append(RawRoad(f"row {label}", with_nested_tags(values), lines=line))
        else:
            geometry = None if shape is None or shape.is_empty else shape.__geo_interface__
            add_feature(raw, f"row {label}", {"properties": values, "geometry": geometry})
    return raw


def _whole(node: Any) -> Any:
    """A column of whole numbers turns to floats once it has had a gap."""
    return int(node) if isinstance(node, float) and node.is_integer() else node


def _own_ids(nodes: Iterable[Any]) -> dict[str, Any]:
    return {text: node for node in nodes if (text := node_id(_text(node))) != node}


def _text(node: Any) -> str:
    return str(place_text(node) if isinstance(node, tuple) else node)


def _read_graph(graph: nx.Graph) -> RawNetwork:
    source = graph.graph.get("source")
    raw = RawNetwork(source if isinstance(source, str) else None, header=dict(graph.graph))
    if "crs" in graph.graph and graph.graph["crs"] is None:
        raw.header["crs"] = DRAWING
    raw.nodes = [RawNode("", _text(node), _present(data)) for node, data in graph.nodes(data=True)]
    # A graph's nodes go by their keys, whatever other ids they carry.
    others = [n for n in {n for node in raw.nodes for n in node.values} if folded(n) in _ID_NAMES]
    for node in raw.nodes:
        for name in others:
            node.values.pop(name, None)
    keyed = graph.edges(keys=True, data=True) if graph.is_multigraph() else None
    undirected = not graph.is_directed()
    for start, end, key, data in keyed or ((a, b, None, d) for a, b, d in graph.edges(data=True)):
        values = _present(data) | {"key": key}
        if type(values.pop("couple", None)) not in DERIVED:
            raise raw.error(
                f"edge {start}→{end}",
                "its couple is not a road's own, and a network's couples follow from its roads; "
                "change its road, or compose couples with roadbound.minplus.series",
            )
        raw.roads.append(RawRoad("edge", values, _text(start), _text(end), (), undirected))
    return raw


def _present(data: Mapping[Any, Any]) -> dict[str, Any]:
    """pandas writes NaN for a tag that a road lacks. In one of our own properties it is a fault."""
    return {
        str(name): value
        for name, value in data.items()
        if not (isinstance(value, float) and math.isnan(value) and name in ("name", "geometry"))
    }
