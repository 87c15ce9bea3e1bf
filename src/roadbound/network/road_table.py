"""A network as arrays, in an order that does not depend on how it was built."""

from __future__ import annotations

import math
from copy import copy
from functools import cached_property
from typing import Any

import networkx as nx
import numpy as np

from roadbound.arrays import Floats, Ints, Mask, members, offsets
from roadbound.junctions.policy import Gaps
from roadbound.network.controls.stated_turns import StatedTurns
from roadbound.network.fleet import Fleet, headway, lanes_in_effect
from roadbound.network.graph import LONLAT
from roadbound.network.place_names import PlaceNames
from roadbound.roads.road import DIAGRAM, Road, RoadModel
from roadbound.roads.service import check_road_model, road_service


class RoadTable:
    """Nodes, roads and turns by number, in metres, seconds and vehicles.

    Roads are sorted by their start node. A turn is a pair of an approach and an exit. The drive
    along a road takes from ``quickest`` to ``latency``. With no ``fleet``, vehicles are ideal.
    """

    def __init__(self, graph: nx.MultiDiGraph, road_model: RoadModel = "ring") -> None:
        self.graph = graph
        self.names = PlaceNames(graph)
        self.road_model = check_road_model(road_model)
        self.nodes: list[str] = sorted(graph)
        self.index = {node: i for i, node in enumerate(self.nodes)}
        edges = sorted(graph.edges(keys=True, data="road"), key=lambda e: (e[0], e[1], str(e[2])))
        self.edges: list[tuple[str, str, Any]] = [edge[:3] for edge in edges]
        self.roads: list[Road] = [edge[3] for edge in edges]
        self.count = len(edges)
        self.tail: Ints = np.array([self.index[edge[0]] for edge in edges], dtype=np.intp)
        self.head: Ints = np.array([self.index[edge[1]] for edge in edges], dtype=np.intp)
        zones = dict(graph.nodes(data="zone"))
        self.zone: Mask = np.array([bool(zones[node]) for node in self.nodes], dtype=bool)

        self.free_flow: Floats = np.array([road.free_flow_s for road in self.roads])
        self.capacity: Floats = np.array([road.capacity_vph / 3600 for road in self.roads])
        self.storage: Floats = np.array([road.storage_veh for road in self.roads])
        self.storage[self.zone[self.tail]] = np.inf  # A connector's queue stands in its zone.

        self.rate, self.latency = self.capacity.copy(), self.free_flow.copy()
        self.quickest = self.free_flow
        self.fleet: Fleet | None = None
        self.gaps: Gaps = "worst"
        self.initial_rate = np.full(self.count, np.inf)
        self.initial_latency = np.zeros(self.count)
        for i, road in enumerate(self.roads):
            if road.density_vpkm:
                service = road_service(road, road_model)
                self.rate[i], self.latency[i] = service.rate, max(service.latency, road.free_flow_s)
                self.initial_rate[i] = service.initial_rate
                self.initial_latency[i] = service.initial_latency

        self._bearings: dict[tuple[int, bool], float | None] = {}
        self.exit_starts = offsets(np.bincount(self.tail, minlength=len(self.nodes)))
        self._by_head = np.argsort(self.head, kind="stable")
        self._approach_starts = offsets(np.bincount(self.head, minlength=len(self.nodes)))
        crossing = np.flatnonzero(~self.zone[self.head])
        which, self.turn_exit = members(self.exit_starts, self.head[crossing])
        self.turn_approach: Ints = crossing[which]
        self._turn_base = (
            offsets(np.bincount(self.turn_approach, minlength=self.count))[:-1]
            - self.exit_starts[self.head]
        )

    def driven_by(self, fleet: Fleet | None, gaps: Gaps) -> RoadTable:
        """A copy of a table for ideal vehicles, with the times and capacities of these."""
        table = copy(self)
        table.fleet, table.gaps = fleet, gaps
        if fleet is not None:
            lanes = np.array([lanes_in_effect(road.lanes) for road in self.roads])
            own = [
                not fleet.stated or bool(r.model_fields_set & set(DIAGRAM[:2])) for r in self.roads
            ]
            most = np.where(own, self.capacity, np.inf)
            table.capacity = np.minimum(most, lanes / headway(fleet.usual, self.speed))
            table.rate = np.minimum(
                np.where(self.rate < self.capacity, self.rate, most), table.capacity
            )
            slow = self.free_flow * self.speed / fleet.slow_speed(self.speed)
            table.latency = np.maximum(self.latency, slow)
            table.quickest = self.free_flow / np.maximum(fleet.fastest, 1.0)
        return table

    def rebuilt(self, graph: nx.MultiDiGraph) -> RoadTable:
        """For the same roads and vehicles, with other properties."""
        return RoadTable(graph, self.road_model).driven_by(self.fleet, self.gaps)

    @cached_property
    def speed(self) -> Floats:
        return np.array([road.speed_kph / 3.6 for road in self.roads])

    @cached_property
    def stated(self) -> StatedTurns:
        return StatedTurns(self)

    def turn(self, approach: Ints, way_out: Ints) -> Ints:
        return self._turn_base[approach] + way_out

    def turn_number(self, approach: int, way_out: int) -> int:
        return int(self._turn_base[approach]) + way_out

    def exits(self, node: int) -> list[int]:
        return list(range(self.exit_starts[node], self.exit_starts[node + 1]))

    def approaches(self, node: int) -> list[int]:
        """The roads from which this node can be crossed."""
        if self.zone[node]:
            return []
        first, end = self._approach_starts[node : node + 2]
        return [int(road) for road in self._by_head[first:end]]

    @cached_property
    def merges_or_crosses(self) -> Mask:
        """The nodes where roads merge or cross, which a bend in a two-way street is not."""
        size = len(self.nodes)
        through = self.tail != self.head
        ends = np.sort([self.tail[through], self.head[through]], axis=0)
        streets = np.unique(ends[0] * size + ends[1])
        neighbours = np.bincount(np.concatenate(np.divmod(streets, size)), minlength=size)
        onward = self.tail[self.turn_approach] != self.head[self.turn_exit]
        shared_exit = np.bincount(self.turn_exit[onward], minlength=self.count) > 1
        result = (np.diff(self._approach_starts) > 1) & (neighbours > 2)
        result[self.tail[shared_exit]] = True
        merging: Mask = result & (np.diff(self.exit_starts) > 0) & ~self.zone
        return merging

    def junctions(self) -> list[str]:
        return [self.nodes[i] for i in np.flatnonzero(self.merges_or_crosses)]

    def points(self, road: int) -> list[tuple[float, float]]:
        """The road's line, or nothing if its nodes have no position."""
        edge = self.edges[road]
        geometry = self.graph.edges[edge].get("geometry")
        if geometry:
            return [(point[0], point[1]) for point in geometry]
        ends = [self.graph.nodes[node] for node in edge[:2]]
        if any(end.get("x") is None or end.get("y") is None for end in ends):
            return []
        return [(end["x"], end["y"]) for end in ends]

    def bearing(self, road: int, at_end: bool) -> float | None:
        """The direction of travel at one end, in degrees clockwise from north."""
        if (road, at_end) not in self._bearings:
            self._bearings[road, at_end] = self._measure_bearing(road, at_end)
        return self._bearings[road, at_end]

    def _measure_bearing(self, road: int, at_end: bool) -> float | None:
        points = self.points(road)[:: -1 if at_end else 1]
        other = next((point for point in points if point != points[0]), None)
        if other is None:
            return None
        east, north = other[0] - points[0][0], other[1] - points[0][1]
        if self.graph.graph.get("crs") == LONLAT:
            east *= math.cos(math.radians(other[1]))
        return (math.degrees(math.atan2(east, north)) + 180 * at_end) % 360

    def where(self, node: int) -> str:
        """A node's place, for a message."""
        source = self.graph.graph.get("source")
        return f"{source}, node {self.nodes[node]}" if source else f"node {self.nodes[node]}"

    def label(self, road: int) -> str:
        """The road as people name it."""
        return self.names.road(*self.edges[road][:2], self.roads[road].name)

    def id_label(self, road: int) -> str:
        """``A→C`` by ids, with the street's name if it has one."""
        start, end, _ = self.edges[road]
        name = self.roads[road].name
        return f"{start}→{end} ({name})" if name else f"{start}→{end}"
