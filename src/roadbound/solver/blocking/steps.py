"""Each trip's start, turns and end, in an order that lets all trips advance together."""

from __future__ import annotations

from itertools import pairwise

import numpy as np

from roadbound.arrays import Floats, Ints, offsets, sums
from roadbound.network.road_table import RoadTable
from roadbound.network.routes import Routes


class Steps:
    """All first steps, then all second steps, and so on, with the longest trips first in each.

    So the steps before those of one of the ``levels`` are the first ones of the level before. A
    ``way`` numbers the start on a road, then each turn, then the end on a road.
    """

    def __init__(self, table: RoadTable, routes: Routes) -> None:
        self.routes = routes
        hops = routes.hop_count
        self.driving: Ints = np.argsort(-hops, kind="stable")[: np.count_nonzero(hops)]
        hops, first = hops[self.driving], routes.starts[self.driving]
        sizes = np.cumsum(np.bincount(hops)[::-1])[::-1]
        starts = offsets(sizes)
        self.levels = [slice(*ends) for ends in pairwise(starts.tolist())]
        self.last: Ints = starts[hops] + np.arange(len(hops))
        self.way: Ints = np.empty(starts[-1], dtype=np.intp)
        self.trip: Ints = np.empty(starts[-1], dtype=np.intp)
        road = routes.road[first]
        for position, level in enumerate(self.levels):
            self.trip[level] = self.driving[: sizes[position]]
            if not position:
                self.way[level] = road
                continue
            going_on = sizes[position + 1] if position + 1 < len(sizes) else 0
            onward = routes.road[first[:going_on] + position]
            turns, ends = table.turn(road[:going_on], onward), road[going_on:]
            self.way[level] = table.count + np.concatenate([turns, len(table.turn_exit) + ends])
            road = onward

    def pairs(self) -> list[tuple[slice, slice]]:
        """Each level but the first, after the steps that lead to it."""
        return [
            (slice(before.start, before.start + level.stop - level.start), level)
            for before, level in pairwise(self.levels)
        ]

    def before(self, values: Floats) -> Floats:
        """The value of each step's previous one; 0 for a start."""
        result = np.zeros(len(values))
        for before, level in self.pairs():
            result[level] = values[before]
        return result

    def running(self, values: Floats) -> Floats:
        """The sum along each trip, up to and including each step."""
        result = values.copy()
        for before, level in self.pairs():
            result[level] += result[before]
        return result

    def at_end(self, values: Floats) -> Floats:
        """The value of each trip's last step; 0 if it has none."""
        result = np.zeros(len(self.routes))
        result[self.driving] = values[self.last]
        return result


class Branches:
    """The steps, less repeats: trips that last as long and have come the same way are equally late.

    Each branch has the ``leader`` step's move, and the traffic of all its steps.
    """

    def __init__(self, steps: Steps) -> None:
        routes, ways = steps.routes, int(steps.way.max(initial=0)) + 1
        past = np.unique(routes.duration[steps.driving], return_inverse=True)[1]
        branch, leaders, parents, count = np.empty_like(steps.way), [], [], 0
        for level in steps.levels:
            past = past[: level.stop - level.start]
            keys = past * ways + steps.way[level]
            _, first, place = np.unique(keys, return_index=True, return_inverse=True)
            leaders.append(level.start + first)
            parents.append(past[first] if level.start else np.full(len(first), -1))
            branch[level] = past = count + place
            count += len(first)
        self.leader: Ints = np.concatenate(leaders)
        self.burst, self.rate = (
            sums(branch, values[steps.trip], count) for values in (routes.burst, routes.rate)
        )
        self.duration: Floats = routes.duration[steps.trip[self.leader]]
        self._parent = np.concatenate(parents)
        self._levels = [*pairwise(np.cumsum([*map(len, leaders)]).tolist())]

    def before(self, values: Floats) -> Floats:
        return np.append(values, 0.0).take(self._parent)

    def running(self, values: Floats) -> Floats:
        result = values.copy()
        for first, end in self._levels:
            result[first:end] += result.take(self._parent[first:end])
        return result
