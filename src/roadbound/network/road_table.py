"""A network as arrays, in an order that does not depend on how it was built."""

from __future__ import annotations

import math
from copy import copy
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np

from roadbound.arrays import Floats, Ints, Mask, members, offsets
from roadbound.junctions.policy import Gaps
from roadbound.network.columns.network_columns import NetworkColumns
from roadbound.network.controls.stated_turns import StatedTurns
from roadbound.network.fleet import Fleet, headway, lanes_in_effect
from roadbound.network.graph import LONLAT
from roadbound.network.places.names import PlaceNames
from roadbound.roads.road import RoadModel
from roadbound.roads.service import check_road_model, road_service

if TYPE_CHECKING:
    import networkx as nx


class RoadTable:
    """Nodes, roads and turns by number, in metres, seconds and vehicles.

    Roads are sorted by their start node. A turn is a pair of an approach and an exit. The drive
    along a road takes from ``quickest`` to ``latency``. With no ``fleet``, vehicles are ideal.

    ``graph`` is made on first use, and so is each of ``roads``. Code that every analysis runs reads
    ``facts``, ``node_data`` and ``roads.column`` in their place.
    """

    def __init__(
        self, network: NetworkColumns | nx.MultiDiGraph, road_model: RoadModel = "ring"
    ) -> None:
        self.network = network = NetworkColumns.of(network)
        self.facts, self.names = network.facts, PlaceNames(network)
        self.road_model = check_road_model(road_model)
        self.nodes: list[str] = sorted(network.nodes)
        self.node_data = [network.nodes[node] for node in self.nodes]
        self.index = {node: i for i, node in enumerate(self.nodes)}
        tail, head = (
            np.array([self.index[node] for node in ends], dtype=np.intp)
            for ends in (network.starts, network.ends)
        )
        self._rows = np.lexsort((np.array(list(map(str, network.keys)), dtype=str), head, tail))
        edges = list(zip(network.starts, network.ends, network.keys, strict=True))
        self.edges: list[tuple[str, str, Any]] = [edges[row] for row in self._rows.tolist()]
        self.roads = network.roads.take(self._rows)
        self.count = len(edges)
        self.tail: Ints = tail[self._rows]
        self.head: Ints = head[self._rows]
        self.zone: Mask = np.array([bool(data.get("zone")) for data in self.node_data], dtype=bool)

        self.free_flow: Floats = self.roads.free_flow_s
        self.capacity: Floats = self.roads.column("capacity_vph") / 3600
        self.storage: Floats = self.roads.storage_veh
        self.storage[self.zone[self.tail]] = np.inf  # A connector's queue stands in its zone.

        self.rate, self.latency = self.capacity.copy(), self.free_flow.copy()
        self.quickest = self.free_flow
        self.fleet: Fleet | None = None
        self.gaps: Gaps = "worst"
        self.initial_rate = np.full(self.count, np.inf)
        self.initial_latency = np.zeros(self.count)
        for i in np.flatnonzero(self.roads.column("density_vpkm") > 0).tolist():
            service = road_service(self.roads[i], road_model)
            self.rate[i], self.latency[i] = service.rate, max(service.latency, self.free_flow[i])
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

    @property
    def graph(self) -> nx.MultiDiGraph:
        return self.network.graph

    def driven_by(self, fleet: Fleet | None, gaps: Gaps) -> RoadTable:
        """A copy of a table for ideal vehicles, with the times and capacities of these."""
        table = copy(self)
        table.fleet, table.gaps = fleet, gaps
        if fleet is not None:
            counts, which = np.unique(self.roads.column("lanes"), return_inverse=True)
            lanes = np.array([lanes_in_effect(int(count)) for count in counts])[which]
            own = self.roads.states("capacity_vph") | self.roads.states("wave_kph")
            own |= not fleet.stated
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
        return self.roads.column("speed_kph") / 3.6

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
        if geometry := self.network.lines[self._rows[road]]:
            return [(point[0], point[1]) for point in geometry]
        ends = [self.network.nodes[node] for node in self.edges[road][:2]]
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
        if self.facts.get("crs") == LONLAT:
            east *= math.cos(math.radians(other[1]))
        return (math.degrees(math.atan2(east, north)) + 180 * at_end) % 360

    def where(self, node: int) -> str:
        """A node's place, for a message."""
        source = self.facts.get("source")
        return f"{source}, node {self.nodes[node]}" if source else f"node {self.nodes[node]}"

    def street(self, road: int) -> str | None:
        name: str | None = self.roads.column("name")[road]
        return name

    def label(self, road: int) -> str:
        """The road as people name it."""
        return self.names.road(*self.edges[road][:2], self.street(road))

    def id_label(self, road: int) -> str:
        """``A→C`` by ids, with the street's name if it has one."""
        start, end, _ = self.edges[road]
        name = self.street(road)
        return f"{start}→{end} ({name})" if name else f"{start}→{end}"
