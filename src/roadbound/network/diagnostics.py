"""A network's size, its disconnected pieces, and what looks wrong in it."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable
from typing import Any

import networkx as nx

from roadbound.network.graph import LONLAT
from roadbound.network.road_table import RoadTable
from roadbound.roads.road import FASTEST_KPH, Road

_ODD: dict[str, Callable[[Road], bool]] = {
    "faster than 160 km/h": lambda road: 160 < road.speed_kph < FASTEST_KPH,
    "slower than 5 km/h": lambda road: road.speed_kph < 5,
    "too short to hold a car": lambda road: 0 < road.storage_veh < 1,
    "over 2,600 veh/h a lane": lambda road: road.capacity_vph > 2600 * road.lanes,
    "a count above capacity": lambda road: (road.flow_vph or 0) > road.capacity_vph,
}


def figures(table: RoadTable) -> dict[str, Any]:
    graph = table.graph
    policies = Counter(str(policy) for _, policy in graph.nodes(data="policy"))
    return {
        "nodes": len(table.nodes),
        "roads": table.count,
        "length_m": sum(road.length_m for road in table.roads),
        "junctions": int(table.merges_or_crosses.sum()),
        "zones": int(table.zone.sum()),
        "roads_with_count": sum(road.flow_vph is not None for road in table.roads),
        "roads_with_density": sum(bool(road.density_vpkm) for road in table.roads),
        "on_globe": graph.graph.get("crs") == LONLAT,
        "mutually_reachable_nodes": max(map(len, nx.strongly_connected_components(graph))),
        "policies": dict(policies.most_common()),
    }


def pieces(graph: nx.MultiDiGraph) -> list[dict[str, Any]]:
    """The parts that no road joins, largest first."""
    parts = sorted(map(sorted, nx.weakly_connected_components(graph)), key=lambda p: (-len(p), p))
    records = []
    for nodes in parts:
        lengths = [road.length_m for _, _, road in graph.out_edges(nodes, data="road")]
        size = {"nodes": len(nodes), "roads": len(lengths), "length_m": float(sum(lengths))}
        records.append(size | {"some_nodes": nodes[:3]})
    return records


def oddities(table: RoadTable) -> list[str]:
    """What is allowed, but is more often a slip."""
    found = {
        fault: [table.label(i) for i, road in enumerate(table.roads) if is_odd(road)]
        for fault, is_odd in _ODD.items()
    }
    found["a green_s, but no signal at the end"] = [
        table.label(i)
        for i, road in enumerate(table.roads)
        if road.green_s and str(table.graph.nodes[table.edges[i][1]]["policy"]) == "fifo"
    ]
    return [
        f"{len(labels):,} of {table.count:,} roads: {fault} (such as {labels[0]})"
        for fault, labels in found.items()
        if labels
    ]
