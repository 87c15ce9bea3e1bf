"""Junctions as people see them. A map may draw one as several nodes, which together are a site."""

from __future__ import annotations

from collections.abc import Collection, Iterator, Sequence
from itertools import combinations

import networkx as nx
import numpy as np

from roadbound.arrays import Ints, Mask
from roadbound.junctions.geometry import DrivingSide, paths_cross
from roadbound.junctions.policy import Policy
from roadbound.junctions.signals import Signal
from roadbound.network.road_table import RoadTable

_LONGEST_INSIDE_M, _WIDEST_M = 30.0, 70.0


class Sites:
    """Nodes a short road apart are one site if they share a signal, a ring or two streets."""

    def __init__(self, table: RoadTable, policies: Sequence[Policy]) -> None:
        self._table, self._policies, self._links = table, policies, nx.Graph()
        for road, length in enumerate(table.roads.column("length_m").tolist()):
            if length <= _LONGEST_INSIDE_M and self._lies_inside(road):
                ends = int(table.tail[road]), int(table.head[road])
                self._links.add_edge(*ends, weight=length)

    def _lies_inside(self, road: int) -> bool:
        table = self._table
        if table.roads[road].roundabout:
            return True
        ends, ids = [table.tail[road], table.head[road]], table.edges[road][:2]
        if all(isinstance(self._policies[node], Signal) for node in ends):
            return len({table.network.nodes[node].get("signal_id") for node in ids}) == 1
        if not table.merges_or_crosses[ends].all():
            return False
        here, there = (set(table.names.streets_at(node)) for node in ids)
        return len(here & there) > 1

    def around(self, node: int) -> list[int]:
        """The nodes of this one's site, itself first."""
        if node not in self._links:
            return [node]
        return list(nx.single_source_dijkstra_path_length(self._links, node, _WIDEST_M))

    def leaders(self, chosen: Sequence[int]) -> Ints:
        """For each node, the first of ``chosen`` whose site holds it, or −1."""
        leader = np.full(len(self._table.nodes), -1)
        for node in chosen:
            if leader[node] < 0:
                leader[[other for other in self.around(node) if leader[other] < 0]] = node
        return leader


def every_site(table: RoadTable, policies: Sequence[Policy]) -> Ints:
    """The leaders of all junctions, and of signals between junctions."""
    signals = np.array([isinstance(policy, Signal) for policy in policies], dtype=bool)
    nodes = np.append(np.flatnonzero(table.merges_or_crosses), np.flatnonzero(signals))
    return Sites(table, policies).leaders(nodes.tolist())


def ways_across(table: RoadTable, site: Collection[int], open_turns: Mask) -> Iterator[list[int]]:
    """The roads of one path from each way into a site to each way out that it can reach."""
    for first in (road for node in sorted(site) for road in table.approaches(node)):
        if table.tail[first] in site:
            continue
        paths, seen = [[first]], {first}
        for path in paths:
            if table.head[path[-1]] not in site:
                yield path
                continue
            for way_out in table.exits(int(table.head[path[-1]])):
                if way_out not in seen and open_turns[table.turn_number(path[-1], way_out)]:
                    seen.add(way_out)
                    paths.append([*path, way_out])


def traffic_crosses(table: RoadTable, node: int, used: Mask) -> bool:
    """Whether ``used`` turns meet where allowed ones cross. With no map, any two may cross.

    A crossroads needs a control even if the listed trips happen only to merge there.
    """
    if not table.merges_or_crosses[node]:
        return False
    ways_in = (
        any(used[table.turn_number(road, way_out)] for way_out in table.exits(node))
        for road in table.approaches(node)
    )
    if sum(ways_in) < 2:
        return False
    side: DrivingSide = table.node_data[node].get("driving_side") or "right"
    turns = [
        (road, way_out, table.bearing(road, at_end=True), table.bearing(way_out, at_end=False))
        for road in table.approaches(node)
        for way_out in table.exits(node)
        if (used[turn := table.turn_number(road, way_out)] or table.stated.allowed[turn])
    ]
    return any(
        one[0] != other[0] and one[1] != other[1] and paths_cross(*one[2:], *other[2:], side)
        for one, other in combinations(turns, 2)
    )
