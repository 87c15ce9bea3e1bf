"""Whether a network and its demand are still what SUMO's files say, so that SUMO can run those."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import networkx as nx

from roadbound.errors import InputError
from roadbound.io.loading import load_network
from roadbound.io.sumo.configuration import Configuration
from roadbound.io.sumo.demand.connections import Permissions
from roadbound.network.demand import Trip
from roadbound.network.graph import node_settings


class Source(NamedTuple):
    """It ``has_the_demand`` if its route files list the very cars that are to be run."""

    configuration: Configuration
    permissions: Permissions
    has_the_demand: bool


def unchanged_source(graph: nx.MultiDiGraph, trips: Sequence[Trip]) -> Source | None:
    """The graph may have been edited since it was read, so its files are read again."""
    # SUMO's clock has no time before 0.
    if "sumo" not in graph.graph or any(min(t.departures_s or (0,)) < 0 for t in trips):
        return None
    try:
        read = load_network(graph.graph["source"])
    except InputError:
        return None
    if "sumo" not in read.graph or _streets(read) != _streets(graph):
        return None
    own = list(trips) == list(read.graph.get("demand", ()))
    configuration, permissions = read.graph["sumo"]
    return Source(configuration, permissions, own and all(trip.departures_s for trip in trips))


def _streets(graph: nx.MultiDiGraph) -> tuple[object, object]:
    return (
        {node: (data["policy"], node_settings(data)) for node, data in graph.nodes(data=True)},
        {edge[:3]: edge[3].model_dump() for edge in graph.edges(keys=True, data="road")},
    )
