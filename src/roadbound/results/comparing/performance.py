"""How junctions perform on an ordinary day: the estimates of their queues, gathered by junction."""

from __future__ import annotations

from collections import defaultdict
from functools import cached_property

import numpy as np

from roadbound.arrays import Floats, Ints, Mask, maxima, ratio, sums
from roadbound.junctions.policy import Policy
from roadbound.junctions.service_levels import level_of_service
from roadbound.solver.estimates.queue_figures import queue_figures
from roadbound.solver.estimates.services import Services
from roadbound.solver.estimates.trip_times import Estimate
from roadbound.solver.queue_index import QueueIndex


def turn_saturation(s: Services) -> Floats:
    """Flow over capacity in each turn's lane group, or on its exit if that is higher."""
    lanes, exits = s.by_group(s.flow * s.work), s.by_exit(s.entering) / s.rate
    load: Floats = np.maximum(lanes[s.group], exits[s.way_out]) * (s.flow > 0)
    return load[: len(s.table.turn_exit)]


class Performance:
    """Arrays by junction, for the ``nodes`` that lead one with traffic. Flows are per second.

    ``leader`` gives each node the one that stands for its junction, or −1 to leave it out. Queue
    lengths are those that a ``share`` of cases stay within.
    """

    def __init__(self, estimate: Estimate, index: QueueIndex, leader: Ints, share: float) -> None:
        s, figures = estimate.services, queue_figures(estimate, index, share)
        self._table, self._policies, self._leader = s.table, s.traffic.policies, leader
        table, every = s.table, leader[s.table.head[s.table.turn_approach]]
        turns = np.flatnonzero((every >= 0) & (s.flow[: len(every)] > 0))
        self.nodes, site = np.unique(every[turns], return_inverse=True)
        road, flow, count = table.turn_approach[turns], s.flow[turns], len(self.nodes)
        line, entry = index.line_of_turn[turns], index.stream_queue[index.turn_stream(turns)]
        delay = np.where(line >= 0, figures.delay[line], 0.0) + figures.delay[entry]
        # A car counts once, however many of the junction's nodes it passes.
        arrives = leader[table.tail[road]] != every[turns]
        self.flow: Floats = sums(site, flow * arrives, count)
        self.lost: Floats = sums(site, flow * delay, count)
        self.delay: Floats = ratio(self.lost, self.flow, 0.0)
        self._worst_lane = maxima(site, delay, count)
        self.saturation: Floats = maxima(site, turn_saturation(s)[turns], count)

        at_line = np.where(line >= 0, figures.cars[line], 0.0)
        to_enter = figures.cars[entry] * ratio(flow, sums(entry, flow, len(figures.cars))[entry])
        self.queue: Floats = maxima(site, at_line + to_enter, count)
        # Each stop line once, and each road's part of the entries that it feeds.
        first = np.bincount(np.unique(line, return_index=True)[1], minlength=len(line)) > 0
        self.approaches: Ints = np.unique(road[arrives])
        by_road = [
            sums(road, x, table.count)[self.approaches]
            for x in (flow, flow * delay, np.where(first, at_line, 0.0) + to_enter)
        ]
        self.approach_flow, self.approach_queue = by_road[0], by_road[2]
        self.approach_delay: Floats = by_road[1] / by_road[0]
        self._storage = s.driving.storage_and_wave()[0]

    @cached_property
    def levels(self) -> list[str | None]:
        policies: defaultdict[int, list[Policy]] = defaultdict(list)
        for node in np.flatnonzero(self._leader >= 0).tolist():
            policies[int(self._leader[node])].append(self._policies[node])
        figures = zip(self.nodes, self.delay, self._worst_lane, self.saturation, strict=True)
        return [level_of_service(policies[int(node)], *rest) for node, *rest in figures]

    @cached_property
    def overflows(self) -> Mask:
        """By approach: whether its queue reaches back to the junction before."""
        return self.approach_queue > np.array([self._room(r) for r in self.approaches.tolist()])

    def _room(self, road: int) -> float:
        """For a queue. It is endless where the network has no junction upstream to block."""
        table, room, seen = self._table, 0.0, set()
        while road not in seen:
            seen.add(road)
            room, start = room + float(self._storage[road]), int(table.tail[road])
            if table.merges_or_crosses[start]:
                return room
            before = (r for r in table.approaches(start) if table.tail[r] != table.head[road])
            road = next(before, road)
        return np.inf
