"""Trips on their paths, as arrays."""

from __future__ import annotations

from collections.abc import Sequence
from copy import copy
from dataclasses import dataclass, fields, replace
from functools import cached_property
from itertools import pairwise

import numpy as np
from scipy.sparse import csgraph, csr_matrix

from roadbound import progress
from roadbound.arrays import Floats, Ints, Mask, maxima, members, offsets
from roadbound.errors import InputError, located, suggestion
from roadbound.network.demand import Trip
from roadbound.network.place_lookup import Places
from roadbound.network.road_table import RoadTable

# Keeps a road of no length an edge of the sparse graph, and settles ties for fewer roads.
_HOP_S = 1e-7
_DISTANCES_AT_ONCE = 700_000
_LANDMARKS, _WORTH_LANDMARKS = 20, 3_000_000


@dataclass(frozen=True, eq=False)
class Routes:
    """Trips by number. ``road`` lists their hops, trip after trip. Rates are per second."""

    origin: Ints
    destination: Ints
    rate: Floats
    burst: Floats
    duration: Floats
    hop_count: Ints
    road: Ints

    def __len__(self) -> int:
        return len(self.origin)

    def __add__(self, other: Routes) -> Routes:
        names = [field.name for field in fields(self)]
        return Routes(*(np.concatenate([getattr(self, n), getattr(other, n)]) for n in names))

    def only(self, trips: Ints) -> Routes:
        chosen = {field.name: getattr(self, field.name)[trips] for field in fields(self)[:-1]}
        return Routes(**chosen, road=self.road[members(self.starts, trips)[1]])

    def scaled(self, factor: float) -> Routes:
        return replace(self, rate=self.rate * factor, burst=self.burst * factor)

    def path(self, trip: int) -> Ints:
        return self.road[self.starts[trip] : self.starts[trip + 1]]

    @cached_property
    def starts(self) -> Ints:
        return offsets(self.hop_count)

    @cached_property
    def trip(self) -> Ints:
        """The trip of each hop."""
        return np.repeat(np.arange(len(self)), self.hop_count)

    @cached_property
    def turning(self) -> Ints:
        """The hops that come from another road."""
        return np.flatnonzero(self.trip[1:] == self.trip[:-1]) + 1

    @property
    def reachable(self) -> Mask:
        reached: Mask = (self.hop_count > 0) | (self.origin == self.destination)
        return reached

    @property
    def has_traffic(self) -> Mask:
        return (self.rate > 0) | (self.burst > 0)


class Router:
    """Finds fastest free-flow paths. Of parallel roads it takes the fastest, then the widest."""

    def __init__(self, table: RoadTable) -> None:
        self._table = table
        self._size = size = len(table.nodes)
        self.places = Places(table.graph)
        pair = table.tail * size + table.head
        order = np.lexsort((-table.capacity, table.free_flow, pair))
        self._pairs, first = np.unique(pair[order], return_index=True)
        self._pair_road = best = order[first]
        # Roads leave a zone from a twin of it that nothing enters, so no path passes through.
        self._source = np.where(table.zone, size + np.cumsum(table.zone) - 1, np.arange(size))
        self._node = np.concatenate([np.arange(size), np.flatnonzero(table.zone)])
        ends = (self._source[table.tail[best]], table.head[best])
        self._times = csr_matrix(
            (table.free_flow[best] + _HOP_S, ends), shape=(len(self._node),) * 2
        )

    def afresh(self) -> Router:
        """The same router, with none of the notes on places that earlier queries left."""
        router = copy(self)
        router.places = Places(self._table.graph)
        return router

    def route(self, trips: Sequence[Trip], duration_s: float | None = None) -> Routes:
        """Put trips on their paths. ``duration_s`` is for those that state none."""
        index = self._table.index
        pairs = [(index.get(trip.origin, -1), index.get(trip.destination, -1)) for trip in trips]
        ends = np.array(pairs, dtype=np.intp).reshape(-1, 2)
        for i in np.flatnonzero((ends < 0).any(axis=1)).tolist():
            ends[i] = self._ends(trips[i])
        origin, destination = ends[:, 0], ends[:, 1]
        given = {i: self._given(trip, *ends[i]) for i, trip in enumerate(trips) if trip.path}
        free = origin != destination
        free[list(given)] = False
        parts = [(np.full(len(roads), i), roads[::-1]) for i, roads in given.items()]
        parts += self._fastest_backwards(np.flatnonzero(free), origin, destination)
        none = [np.zeros(0, dtype=np.intp)]
        owner = np.concatenate(none + [part[0] for part in parts])[::-1]
        road = np.concatenate(none + [part[1] for part in parts])[::-1]
        return Routes(
            origin=origin,
            destination=destination,
            rate=np.array([trip.rate_vph for trip in trips]) / 3600,
            burst=np.array([trip.burst for trip in trips]),
            duration=np.array([trip.duration_s or duration_s or np.inf for trip in trips]),
            hop_count=np.bincount(owner, minlength=len(trips)),
            road=road[np.argsort(owner, kind="stable")],
        )

    def fastest_paths(self, origin: int, destination: int, count: int) -> list[Ints]:
        """Up to ``count`` loop-free paths, fastest first (Yen's algorithm)."""
        _, trees = csgraph.yen(
            self._times, self._source[origin], destination, count, return_predecessors=True
        )
        paths = []
        for before in trees:
            nodes = [destination]
            while before[nodes[-1]] >= 0:
                nodes.append(before[nodes[-1]])
            forwards = self._node[nodes[::-1]]
            paths.append(self._roads(forwards[:-1], forwards[1:]))
        return paths

    def _roads(self, tails: Ints, heads: Ints) -> Ints:
        return self._pair_road[np.searchsorted(self._pairs, tails * self._size + heads)]

    def _ends(self, trip: Trip) -> tuple[int, int]:
        index, resolve = self._table.index, self.places.resolve
        try:
            return index[resolve(trip.origin)], index[resolve(trip.destination)]
        except InputError as error:
            raise located(trip.source, str(error)) from None

    def _given(self, trip: Trip, origin: int, destination: int) -> Ints:
        table, graph = self._table, self._table.graph
        try:
            nodes = [self.places.resolve(place) for place in trip.path or ()]
        except InputError as error:
            raise located(trip.source, f"in the path, {error}") from None
        numbers = np.array([table.index[node] for node in nodes])
        if (numbers[0], numbers[-1]) != (origin, destination):
            raise located(
                trip.source,
                f"the path runs from {nodes[0]} to {nodes[-1]}, but the trip from {trip.origin} "
                f"to {trip.destination}; make them agree, or leave the path empty",
            )
        for start, end in pairwise(nodes):
            if not graph.has_edge(start, end):
                onward = ", ".join(list(graph[start])[:8]) or "nowhere"
                raise located(
                    trip.source,
                    f"the path is not connected: no road runs from {start} to {end}."
                    f"{suggestion(end, graph[start])} Roads from {start} lead to {onward}; "
                    "correct the path, or leave it empty for the fastest",
                )
        zones = [node for node in nodes[1:-1] if table.zone[table.index[node]]]
        if zones:
            raise located(
                trip.source, f"the path passes through the zone {zones[0]}; route it around"
            )
        return self._roads(numbers[:-1], numbers[1:])

    def _reach(self, origins: Ints, row: Ints, destination: Ints) -> Floats:
        """How far each origin's search need go: no further than a path by a landmark."""
        if len(origins) * len(self._node) < _WORTH_LANDMARKS:
            return np.full(len(origins), np.inf)
        through = np.flatnonzero(~self._table.zone)
        landmarks = through[:: 1 + len(through) // _LANDMARKS]
        onward = csgraph.dijkstra(self._times, indices=landmarks)
        towards = csgraph.dijkstra(self._times.T, indices=landmarks)[:, self._source[origins]]
        by_way = np.full(len(row), np.inf)
        for first_leg, second_leg in zip(towards, onward, strict=True):
            np.minimum(by_way, first_leg[row] + second_leg[destination], out=by_way)
        return maxima(row, by_way, len(origins)) * (1 + 1e-9)

    def _fastest_backwards(
        self, trips: Ints, origin: Ints, destination: Ints
    ) -> list[tuple[Ints, Ints]]:
        """Batches of (trips, one road of each), from the last road of a path to its first."""
        origins, row = np.unique(origin[trips], return_inverse=True)
        reach = self._reach(origins, row, destination[trips])
        order = np.argsort(reach, kind="stable")
        origins, reach, row = origins[order], reach[order], np.argsort(order)[row]
        batch = max(1, _DISTANCES_AT_ONCE // max(1, len(self._node)))
        parts = []
        for first in range(0, len(origins), batch):
            progress.report("Finding paths", first, len(origins))
            sources = self._source[origins[first : first + batch]]
            _, before = csgraph.dijkstra(
                self._times,
                indices=sources,
                return_predecessors=True,
                limit=reach[first : first + batch].max(),
            )
            inside = (row >= first) & (row < first + batch)
            walking, tree = trips[inside], row[inside] - first
            at = destination[walking]
            while len(walking):
                previous = before[tree, at]
                more = previous >= 0
                walking, tree, previous = walking[more], tree[more], previous[more]
                parts.append((walking, self._roads(self._node[previous], at[more])))
                at = previous
        return parts
