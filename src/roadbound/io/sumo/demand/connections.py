"""Which edge leads to which for each vehicle class, and the fastest way along them."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Mapping, Sequence
from functools import lru_cache
from itertools import pairwise
from typing import Any

import numpy as np

from roadbound.arrays import Floats, Ints
from roadbound.errors import InputError
from roadbound.io.sumo.elements import Element
from roadbound.io.sumo.vehicle_classes import CAR, MOTOR, UNRESTRICTED, Classes
from roadbound.network.columns.network_columns import NetworkColumns
from roadbound.roads.road import Road
from roadbound.roads.turns import Turn

Edges = tuple[str, ...]
# The classes on an edge, or on a pair of edges, where that is not all of them.
Permissions = Mapping[Edges, Classes]
# A sparse matrix takes a time of 0 for no turn.
_LEAST_S = 1e-6
# Trees of fastest routes are kept for later trips, up to so many edges in all (180 MB).
_TREE_EDGES = 15_000_000


class RouteError(InputError):
    """A route that its vehicle cannot drive, which SUMO can be told to pass over."""


class Connections:
    """A network that was saved has no ``permissions``, and keeps cars off its reserved turns."""

    def __init__(self, network: NetworkColumns, permissions: Permissions) -> None:
        self._network, self._permissions = network, permissions
        self.ends: dict[str, tuple[str, str]] = {}
        self._roads: dict[str, Road] = {}
        self._turns: dict[Edges, Turn] = {}
        keys = network.keys
        for start, end, key, road in zip(
            network.starts, network.ends, keys, network.roads, strict=True
        ):
            self.ends[str(key)], self._roads[str(key)] = (start, end), road
            for turn in road.turns or ():
                node, _, named = turn.to.partition("|")
                for onward in [named] if named else (keys[r] for r in network.between(end, node)):
                    self._turns[str(key), str(onward)] = turn
        self._names = list(self.ends)
        self._index = {name: index for index, name in enumerate(self._names)}
        self._passed: defaultdict[tuple[str, ...], set[Edges]] = defaultdict(set)
        self._times = lru_cache(maxsize=None)(self._make_times)
        self._tree = lru_cache(maxsize=1 + _TREE_EDGES // max(len(self.ends), 1))(self._make_tree)

    def path(self, edges: Edges) -> tuple[str, ...]:
        return (self.ends[edges[0]][0], *(self.ends[edge][1] for edge in edges))

    def at_junction(self, element: Element, name: str, *, leaving: bool) -> Edges:
        network = self._network
        element.look_up("junction", name, network.nodes, "use the id of one in the network")
        here = network.starts if leaving else network.ends
        return tuple(str(network.keys[r]) for r, _ in network.roads_at(name) if here[r] == name)

    def check_edges(self, element: Element, edges: Edges) -> None:
        for edge in edges:
            if edge not in self.ends and (edge,) not in self._permissions:
                element.look_up("edge", edge, self.ends, "use the id of one in the network")

    def allows(self, step: Edges, kind: str) -> bool:
        """Whether a class may use an edge, or go from one edge to another."""
        if step[0] not in self.ends or (len(step) > 1 and step not in self._turns):
            return False
        if kind == CAR and len(step) > 1 and self._turns[step].reserved:
            return False
        return kind == UNRESTRICTED or kind in self._permissions.get(step, MOTOR)

    def check(self, element: Element, edges: Edges, classes: Sequence[str]) -> None:
        """Refuse a route that none of these classes can drive."""
        self.check_edges(element, edges)
        who, passed = f"vClass {classes[0]}", self._passed[tuple(classes)]
        for step in [*zip(edges), *pairwise(edges)]:
            if step in passed or any(self.allows(step, kind) for kind in classes):
                passed.add(step)
                continue
            if len(step) == 1:
                fault = f"edge {step[0]!r} has no lane for {who}; route it around that edge"
            else:
                onward = [
                    b for a, b in self._turns if a == step[0] and self.allows((a, b), classes[0])
                ]
                fault = (
                    f"there is no turn from edge {step[0]!r} to {step[1]!r} for {who}. From there "
                    f"it can go to {', '.join(onward) or 'no edge'}; correct the route, or add the "
                    "connection to the network"
                )
            raise RouteError(str(element.error(fault)))

    def find_route(
        self, element: Element, stages: Sequence[Edges], kind: str, top_kph: float
    ) -> Edges:
        """The fastest route at free flow that takes one edge of each stage in turn."""
        for stage in stages:
            self.check_edges(element, stage)
        route: list[str] = []
        for start, end in pairwise(stages):
            sources = tuple(route[-1:]) or tuple(e for e in start if self.allows((e,), kind))
            sinks = [self._index[edge] for edge in end if self.allows((edge,), kind)]
            leg = self._leg(sources, sinks, kind, top_kph) if sources and sinks else []
            if not leg:
                first, last = (" or ".join(map(repr, s[:3])) or "no edge" for s in (start, end))
                fault = (
                    f"no route leads from {first} to {last} for vClass {kind}; correct or remove "
                    "it (randomTrips.py does that with --validate)"
                )
                raise RouteError(str(element.error(fault)))
            route[-1:] = leg
        return tuple(route)

    def _leg(self, sources: Edges, sinks: list[int], kind: str, top_kph: float) -> list[str]:
        reached, before = self._tree(sources, kind, top_kph)
        driving = self._times(kind, top_kph)[0]
        at = min(sinks, key=lambda sink: float(reached[sink] + driving[sink]))
        leg = []
        while at >= 0 and reached[at] < np.inf:
            leg.append(self._names[at])
            at = int(before[at])
        return leg[::-1]

    def _make_times(self, kind: str, top_kph: float) -> tuple[Floats, Any]:
        """The time along each edge, and from its start to the start of each next one."""
        from scipy.sparse import csr_matrix

        roads = self._roads.values()
        driving = np.array([road.length_m * 3.6 / min(road.speed_kph, top_kph) for road in roads])
        steps = [step for step in self._turns if self.allows(step, kind)]
        starts, ends = ([self._index[step[side]] for step in steps] for side in (0, 1))
        turns = (self._turns[step] for step in steps)
        turning = [t.length_m * 3.6 / min(t.speed_kph or top_kph, top_kph) for t in turns]
        times = driving[starts] + turning + _LEAST_S
        return driving, csr_matrix((times, (starts, ends)), shape=(len(driving),) * 2)

    def _make_tree(self, sources: Edges, kind: str, top_kph: float) -> tuple[Floats, Ints]:
        from scipy.sparse import csgraph

        reached, before, _ = csgraph.dijkstra(
            self._times(kind, top_kph)[1],
            indices=[self._index[edge] for edge in sources],
            return_predecessors=True,
            min_only=True,
        )
        return reached, before
