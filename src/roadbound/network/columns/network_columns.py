"""A network with a list for each property of its edges, and the graph that it stands for."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import TYPE_CHECKING, Any

from roadbound.network.columns.road_columns import RoadColumns
from roadbound.roads.road import Road, RoadModel
from roadbound.roads.service import check_road_model, road_couple

if TYPE_CHECKING:
    import networkx as nx


@dataclass(frozen=True, eq=False, repr=False)
class NetworkColumns:
    """``facts`` and ``nodes`` are a graph's attributes and its nodes'; see ``network/graph.py``.

    The other fields have a row for each edge. Its line is empty if it has no geometry.
    """

    facts: dict[str, Any]
    nodes: dict[str, dict[str, Any]]
    starts: list[str]
    ends: list[str]
    keys: list[Any]
    lines: list[tuple[tuple[float, ...], ...]]
    roads: RoadColumns

    @classmethod
    def of(cls, graph: NetworkColumns | nx.MultiDiGraph) -> NetworkColumns:
        """The columns of a graph in roadbound's conventions, which stays their ``graph``."""
        if isinstance(graph, NetworkColumns):
            return graph
        edges = [*graph.edges(keys=True, data=True)]
        starts, ends, keys, data = ([edge[part] for edge in edges] for part in range(4))
        lines = [edge.get("geometry") or () for edge in data]
        roads = RoadColumns.of([edge["road"] for edge in data])
        network = cls(graph.graph, dict(graph.nodes(data=True)), starts, ends, keys, lines, roads)
        vars(network)["graph"] = graph
        return network

    @cached_property
    def graph(self) -> nx.MultiDiGraph:
        """For a city, this takes longer to make than the file takes to read."""
        import networkx as nx

        graph = nx.MultiDiGraph(**self.facts)
        graph.add_nodes_from(self.nodes.items())
        model, roads = self._road_model, list(self.roads)
        couples = {id(road): road for road in roads}
        couple_of = {identity: road_couple(road, model) for identity, road in couples.items()}
        for *edge, line, road in zip(
            self.starts, self.ends, self.keys, self.lines, roads, strict=True
        ):
            if line:
                graph.add_edge(*edge, road=road, couple=couple_of[id(road)], geometry=line)
            else:
                graph.add_edge(*edge, road=road, couple=couple_of[id(road)])
        return graph

    @property
    def _road_model(self) -> RoadModel:
        return check_road_model(self.facts.get("road_model") or "ring")

    def changed(self, roads: Mapping[int, Road], **facts: Any) -> NetworkColumns:
        """A copy with these rows' roads and these facts."""
        if "graph" not in vars(self):
            return replace(self, facts=self.facts | facts, roads=self.roads.replaced(roads))
        graph = self.graph.copy()  # It may be the user's, with attributes that no column holds.
        graph.graph |= facts
        for row, road in roads.items():
            couple = road_couple(road, self._road_model)
            graph[self.starts[row]][self.ends[row]][self.keys[row]].update(road=road, couple=couple)
        return NetworkColumns.of(graph)

    def between(self, start: str, end: str) -> list[int]:
        """The rows of the roads from one node to another."""
        return [row for row, other in self.roads_at(start) if other == end == self.ends[row]]

    def roads_at(self, node: str) -> list[tuple[int, str]]:
        """The row of each road into or out of a node, with its other end."""
        return self._roads_at.get(node, [])

    @cached_property
    def _roads_at(self) -> dict[str, list[tuple[int, str]]]:
        found = defaultdict(list)
        for row, (start, end) in enumerate(zip(self.starts, self.ends, strict=True)):
            found[start].append((row, end))
            if end != start:
                found[end].append((row, start))
        return dict(found)
