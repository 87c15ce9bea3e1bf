"""Puts trips on their paths, over the turns that are allowed."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from copy import copy
from functools import cached_property
from itertools import pairwise

import numpy as np

from roadbound import progress, second_core
from roadbound.arrays import Floats, Ints, maxima
from roadbound.digraphs import Digraph
from roadbound.errors import InputError, located, suggestion
from roadbound.network.columns.trip_columns import TripColumns
from roadbound.network.demand import Trip
from roadbound.network.places.lookup import Places
from roadbound.network.road_table import RoadTable
from roadbound.network.routes import Cars, Routes

# Keeps a road of no length an edge of the sparse graph, and settles ties for fewer roads.
_HOP_S = 1e-7
_NO_ROAD = -1
_DISTANCES_AT_ONCE = 700_000
_LANDMARKS, _WORTH_LANDMARKS = 20, 3_000_000


class Router:
    """Finds fastest free-flow paths. Of parallel roads it takes the fastest, then the widest.

    It searches a graph whose first vertices are the nodes. A node that not every path may cross is
    only a place to arrive at: roads leave it from a twin that nothing enters, and each road into
    it ends at a vertex of its own, which leads on to its allowed exits.
    """

    def __init__(self, table: RoadTable) -> None:
        self._table = table
        self.places = Places(table.network)
        nodes, every = len(table.nodes), np.arange(table.count)
        open_turn = table.stated.allowed & ~table.stated.reserved
        restricted = np.bincount(table.tail[table.turn_exit[~open_turn]], minlength=nodes) > 0
        twinned = restricted | table.zone
        self._source = np.where(twinned, nodes + np.cumsum(twinned) - 1, np.arange(nodes))
        into = np.flatnonzero(restricted[table.head])
        end = table.head.copy()
        end[into] = nodes + twinned.sum() + np.arange(len(into))
        self._size = int(nodes + twinned.sum() + len(into))

        turns = np.flatnonzero(open_turn & restricted[table.head[table.turn_approach]])
        # No trip sets off along a road that only reserved turns lead into.
        barred = np.bincount(table.turn_exit[table.stated.reserved], minlength=table.count) > 0
        barred[table.turn_exit[open_turn]] = False
        first = every[~barred]
        road = np.concatenate([first, table.turn_exit[turns], np.full(len(into), _NO_ROAD)])
        tail = np.concatenate(
            [self._source[table.tail[first]], end[table.turn_approach[turns]], end[into]]
        )
        head = np.concatenate([end[first], end[table.turn_exit[turns]], table.head[into]])
        time, capacity = np.append(table.free_flow, 0.0)[road], np.append(table.capacity, 0.0)[road]
        pair = tail * self._size + head
        order = np.lexsort((-capacity, time, pair))
        self._pairs, place = np.unique(pair[order], return_index=True)
        best = order[place]
        self._pair_road = road[best]
        self._times = Digraph(tail[best], head[best], self._size, time[best] + _HOP_S)

    def afresh(self) -> Router:
        """The same router, with none of the notes on places that earlier queries left."""
        router = copy(self)
        router.places = Places(self._table.network)
        return router

    def route(self, trips: Sequence[Trip], duration_s: float | None = None) -> Routes:
        """Put trips on their paths. ``duration_s`` is for those that state none."""
        trips, index = TripColumns.of(trips), self._table.index
        places = (trips.origins, trips.destinations)
        ends = np.array(
            [[index.get(place, -1) for place in side] for side in places], np.intp
        ).T.copy()
        for i in np.flatnonzero((ends < 0).any(axis=1)).tolist():
            ends[i] = self._ends(trips[i])
        origin, destination = ends[:, 0], ends[:, 1]
        given = {i: self._given(trips[i], *ends[i]) for i, path in enumerate(trips.paths) if path}
        free = origin != destination
        free[list(given)] = False
        parts = [(np.full(len(roads), i), roads) for i, roads in given.items()]
        parts += self._fastest(np.flatnonzero(free), origin, destination)
        none = [np.zeros(0, dtype=np.intp)]
        owner = np.concatenate(none + [part[0] for part in parts])
        road = np.concatenate(none + [part[1] for part in parts])
        routes = Routes(
            origin=origin,
            destination=destination,
            rate=trips.rate_vph / 3600,
            burst=trips.burst.copy(),
            duration=np.where(np.isnan(trips.duration_s), duration_s or np.inf, trips.duration_s),
            hop_count=np.bincount(owner, minlength=len(trips)),
            road=road[np.argsort(owner, kind="stable")],
        )
        return routes.with_cars(_cars_of(trips.given))

    def fastest_paths(self, origin: int, destination: int, count: int) -> list[Ints]:
        """Up to ``count`` loop-free paths, fastest first (Yen's algorithm)."""
        from scipy.sparse import csgraph

        _, trees = csgraph.yen(
            self._times.matrix, self._source[origin], destination, count, return_predecessors=True
        )
        paths = []
        for before in trees:
            nodes = [destination]
            while before[nodes[-1]] >= 0:
                nodes.append(before[nodes[-1]])
            forwards = np.array(nodes[::-1])
            roads = self._roads(forwards[:-1], forwards[1:])
            paths.append(roads[roads != _NO_ROAD])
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
        table = self._table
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
            if (table.index[start], table.index[end]) not in self._parallel:
                exits = table.graph[start]
                onward = ", ".join(list(exits)[:8]) or "nowhere"
                raise located(
                    trip.source,
                    f"the path is not connected: no road runs from {start} to {end}."
                    f"{suggestion(end, exits)} Roads from {start} lead to {onward}; "
                    "correct the path, or leave it empty for the fastest",
                )
        zones = [node for node in nodes[1:-1] if table.zone[table.index[node]]]
        if zones:
            raise located(
                trip.source, f"the path passes through the zone {zones[0]}; route it around"
            )
        return self._roads_along(trip, numbers.tolist())

    def _roads_along(self, trip: Trip, nodes: list[int]) -> Ints:
        """The roads that the trip names, else of parallel ones the best that may be turned into."""
        table, roads = self._table, list[int]()
        for hop, (start, end) in enumerate(pairwise(nodes)):
            key = trip.roads and trip.roads[hop]
            parallel = [
                r for r in self._parallel[start, end] if key in (None, str(table.edges[r][2]))
            ]
            if not parallel:
                raise located(
                    trip.source,
                    f"no road from {table.nodes[start]} to {table.nodes[end]} has the key {key!r}; "
                    "correct it, or give the demand that belongs to this network",
                )
            if roads:
                parallel = [
                    r for r in parallel if table.stated.allowed[table.turn_number(roads[-1], r)]
                ]
            if not parallel:
                raise located(
                    trip.source,
                    f"the path turns from {table.label(roads[-1])} to {table.nodes[end]}, which is "
                    "banned; correct the path, or leave it empty for the fastest",
                )
            roads.append(parallel[0])
        return np.array(roads, dtype=np.intp)

    @cached_property
    def _parallel(self) -> dict[tuple[int, int], list[int]]:
        """The roads between two nodes, best first."""
        table, roads = self._table, defaultdict(list)
        ends = list(zip(table.tail.tolist(), table.head.tolist(), strict=True))
        for road in np.lexsort((-table.capacity, table.free_flow)).tolist():
            roads[ends[road]].append(road)
        return roads

    def _reach(self, origins: Ints, row: Ints, destination: Ints) -> Floats:
        """How far each origin's search need go: no further than a path by a landmark."""
        if len(origins) * self._size < _WORTH_LANDMARKS:
            return np.full(len(origins), np.inf)
        from scipy.sparse import csgraph

        times = self._times.matrix
        through = np.flatnonzero(~self._table.zone)
        landmarks = through[:: 1 + len(through) // _LANDMARKS]
        onward = csgraph.dijkstra(times, indices=landmarks)
        towards = csgraph.dijkstra(times.T, indices=landmarks)[:, self._source[origins]]
        by_way = np.full(len(row), np.inf)
        for first_leg, second_leg in zip(towards, onward, strict=True):
            np.minimum(by_way, first_leg[row] + second_leg[destination], out=by_way)
        return maxima(row, by_way, len(origins)) * (1 + 1e-9)

    def _fastest(self, trips: Ints, origin: Ints, destination: Ints) -> list[tuple[Ints, Ints]]:
        """Batches of hops as (trip, road), with each path whole and in order."""
        origins, row = np.unique(origin[trips], return_inverse=True)
        reach = self._reach(origins, row, destination[trips])
        order = np.argsort(reach, kind="stable")
        origins, reach, row = origins[order], reach[order], np.argsort(order)[row]
        batch = max(1, _DISTANCES_AT_ONCE // max(1, self._size))

        def search(firsts: range) -> list[tuple[Ints, Ints]]:
            parts = []
            for first in firsts:
                progress.report("Finding paths", first, len(origins))
                sources = self._source[origins[first : first + batch]]
                before = self._times.trees(sources, reach[first : first + batch].max())
                inside = (row >= first) & (row < first + batch)
                parts.append(
                    self._walk_back(before, row[inside] - first, trips[inside], destination)
                )
            return parts

        firsts = range(0, len(origins), batch)
        others = second_core.start(lambda: search(firsts[1::2]), len(firsts) > 3)
        return search(firsts[::2]) + others()

    def _walk_back(
        self, before: Ints, tree: Ints, walking: Ints, destination: Ints
    ) -> tuple[Ints, Ints]:
        at, steps = destination[walking], []
        while len(walking):
            previous = before[tree, at]
            more = previous >= 0
            walking, tree, previous = walking[more], tree[more], previous[more]
            steps.append((walking, previous, at[more]))
            at = previous
        owner, tails, heads = (np.concatenate(column[::-1]) for column in zip(*steps, strict=True))
        road = self._roads(tails.astype(np.intp), heads)
        order = np.argsort(owner, kind="stable")
        order = order[road[order] != _NO_ROAD]
        return owner[order], road[order]


def _cars_of(trips: Sequence[Trip]) -> Cars:
    timed = {i: sorted(trip.departures_s) for i, trip in enumerate(trips) if trip.departures_s}
    if not timed:
        return Cars()
    wish = np.concatenate(list(timed.values()))
    trip = np.repeat(list(timed), [len(times) for times in timed.values()])
    return Cars(trip, wish, wish, np.ones(len(wish)))
