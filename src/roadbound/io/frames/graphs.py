"""A network as a graph of plain values, for OSMnx and for NetworkX's writers."""

from __future__ import annotations

import json
from collections.abc import Mapping
from typing import Any

import networkx as nx

from roadbound.io.loading import NetworkLike, as_network
from roadbound.io.saving import as_raw_network
from roadbound.network.graph import LONLAT
from roadbound.network.places.own_ids import own_id_lookup

_NO_LINES = "The roads' lines were left out, so turns are judged by straight lines between nodes"


def to_networkx(network: NetworkLike, *, geometry: bool = False) -> nx.MultiDiGraph:
    """Convert a network to a graph that OSMnx and ``networkx.write_graphml`` both take.

    Parameters
    ----------
    network : graph, GeoDataFrame or file name
        The network, as ``load_network`` takes it.
    geometry : bool, default False
        Give each edge its Shapely line, so that OSMnx draws its bends. NetworkX cannot write such
        a line, so save that graph with ``osmnx.save_graphml``.

    Returns
    -------
    networkx.MultiDiGraph
        A new graph of numbers and text, with the node ids of ``route(...).nodes``. Nodes have
        their ``policy``, and ``x`` and ``y`` in degrees if they are on the globe. Edges have their
        road's properties, and OSMnx's ``length`` in metres and ``travel_time`` in seconds.

    Examples
    --------
    >>> import networkx as nx
    >>> graph = to_networkx(nx.DiGraph([(1, 2, {"length_m": 1000, "speed_kph": 60})]))
    >>> graph.edges[1, 2, 0]["travel_time"]
    60.0
    """
    from shapely import LineString

    source = as_network(network)
    raw, own = as_raw_network(source, None), own_id_lookup(source)
    if not geometry and any(len(line) > 2 for road in raw.roads for line in road.lines):
        raw.header["assumptions"].append(_NO_LINES)
    graph = nx.MultiDiGraph(**_scalars(raw.header))
    # Its own crs counts, since OSMnx may project it.
    if source.graph.get("crs") == LONLAT:
        graph.graph["crs"] = graph.graph.pop("coordinates").lower()
    for name, node in zip(source, raw.nodes, strict=True):
        position = dict(zip("xy", node.point or (), strict=False))
        graph.add_node(own(name), **position, **_scalars(node.values))
    edges = source.edges(keys=True, data="road")
    for (start, end, key, road), written in zip(edges, raw.roads, strict=True):
        values = {name: value for name, value in written.values.items() if name != "key"}
        values |= {"length": road.length_m, "travel_time": road.free_flow_s}
        if geometry and written.lines:
            values["geometry"] = LineString(written.lines[0])
            graph.graph["simplified"] = True  # Or OSMnx would not project the lines.
        graph.add_edge(own(start), own(end), key, **_scalars(values))
    return graph


def _scalars(values: Mapping[str, Any]) -> dict[str, Any]:
    return {name: json.dumps(v) if isinstance(v, list) else v for name, v in values.items()}
