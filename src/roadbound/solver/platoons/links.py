"""The traffic on each road, by the stream that it enters in and the turn that it leaves by."""

from __future__ import annotations

from functools import cached_property

import numpy as np

from roadbound.arrays import Floats, Ints, Mask, members, offsets, sums
from roadbound.network.other_traffic import OtherTraffic
from roadbound.solver.queue_index import TURNING
from roadbound.solver.trip_arrivals import Batches, StreamArrivals
from roadbound.solver.waits.service_bounds import LEAST_RATE, ServiceBounds


class Links:
    """A link is the trips that enter a road in one ``source`` stream and leave it by one ``turn``.

    The turns in use are numbered here from 0. Each has its ``stream``, its ``approach`` and, where
    it ``stops``, its ``line``. A line ``is_sure`` if its service depends on no other traffic than
    its own listed cars. Each of those then brings the ``work`` of its turn, in the line's ``view``.
    """

    def __init__(self, streams: StreamArrivals, views: ServiceBounds, other: OtherTraffic) -> None:
        visits, index = streams.visits, views.index
        turning = np.flatnonzero((index.stream_kind == TURNING)[visits.stream])
        at_road_end = turning - ~index.is_entry[visits.queue[turning - 1]]
        keys = visits.stream[turning] * index.stream_count + visits.stream[at_road_end - 1]
        keys, link = np.unique(keys, return_inverse=True)
        self.batches = Batches(visits, at_road_end, link, len(keys))
        self.count = len(keys)
        self.source: Ints = keys % index.stream_count
        self.stream, self.turn = np.unique(keys // index.stream_count, return_inverse=True)
        self.turn_count = len(self.stream)
        self.approach: Ints = index.stream_approach[self.stream]

        self.stops: Mask = index.line_before[self.stream] >= 0
        self.line: Ints = np.maximum(index.line_before[self.stream], 0)
        self.surplus: Ints = index.surplus_before[self.stream]
        self.view: Ints = views.without_rivals()[self.line]
        self.view_count = views.count
        self.is_counted: Mask = other.present
        self.is_sure: Mask = self.stops & (self.view >= 0) & ~other.present[self.approach]
        held = views.kind[self.view] == LEAST_RATE
        extra = np.where(held, index.work_at_least_rate[self.surplus], index.work[self.surplus])
        self.work: Floats = 1 + np.where(self.surplus >= 0, extra, 0.0)

    @cached_property
    def siblings(self) -> tuple[Ints, Ints]:
        """Every pair of different turns that share a line, both ways round."""
        stops = np.flatnonzero(self.stops)
        stops = stops[np.argsort(self.line[stops], kind="stable")]
        which, place = members(offsets(np.bincount(self.line[stops])), self.line[stops])
        return stops[which[which != place]], stops[place[which != place]]

    def at_line(self, by_queue: Floats) -> Floats:
        """For each turn, the value of its stop line; 0 if it has none."""
        return np.where(self.stops, by_queue[self.line], 0.0)

    def of_others(self, cars: Floats) -> Floats:
        """The work that the other turns of each turn's line bring, if each brings these cars."""
        turn, other = self.siblings
        return sums(turn, (cars * self.work)[other], self.turn_count)
