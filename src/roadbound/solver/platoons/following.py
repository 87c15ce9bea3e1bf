"""Arrival curves handed on from queue to queue, so that a platoon keeps the shape that it has."""

from __future__ import annotations

import numpy as np

from roadbound.arrays import Floats, ratio, sums
from roadbound.network.other_traffic import OtherTraffic
from roadbound.solver.concave_curves import Concave, Lines
from roadbound.solver.platoons.links import Links
from roadbound.solver.platoons.whole_cycles import WholeCycles
from roadbound.solver.trip_arrivals import StreamArrivals
from roadbound.solver.waits.service_bounds import ServiceBounds

# Curves are watched at these windows, to tell when they have stopped falling.
_WATCHED_S = (30.0, 300.0, 3000.0)
# A line that lowers a curve by fewer cars than this many margins is not worth carrying.
_NEGLIGIBLE = 20


class Platoons:
    """Curves that hold, each made from its predecessors' and so one road tighter at every call.

    ``arrivals`` are by stream, and ``by_link`` at the end of each road.
    """

    def __init__(
        self,
        streams: StreamArrivals,
        views: ServiceBounds,
        other: OtherTraffic,
        arrivals: Concave,
        margin: float,
    ) -> None:
        self.streams, self.views, self.index = streams, views, views.index
        self.links = Links(streams, views, other)
        self.arrivals = self.by_link = arrivals
        self._within = _NEGLIGIBLE * margin
        self.cycles = WholeCycles(streams, self.links, arrivals, self._within)
        self._watched = np.full(1, np.inf)

    def follow(self, plain: Concave, added: Floats, waits: Floats, lone_car: Floats) -> Concave:
        """The ``plain`` curves, which sum the trips' own, cut down to what can get that far."""
        streams, links, curve = self.streams, self.links, self.streams.curve
        by_trip, burst = links.batches.grown(added)
        # Delayed by between 0 and J, a stream stays within α(t + J), and so does any part of it.
        jitter = waits[self.index.stream_queue[links.source]] + streams.visits.spread[links.source]
        capacity = self.index.table.capacity[links.approach]
        self.by_link = self._lowest(
            links.count,
            by_trip.lines(),
            self.arrivals.lines(curve[links.source]).advanced(jitter),
            Lines(np.arange(links.count), np.zeros(links.count), capacity[links.turn]),
        )
        by_road = self._road_totals()
        by_turn = self.by_link.summed(links.turn_count, links.turn, np.arange(links.count))
        by_turn = self._lowest(links.turn_count, by_turn.lines(), by_road.lines(links.approach))

        held, lone_car = links.at_line(waits), lone_car[links.view]
        crossed = self._lowest(
            links.turn_count,
            plain.lines(curve[links.stream]),
            by_turn.lines().advanced(held),
            self._in_order(by_turn, sums(links.turn, burst, links.turn_count), lone_car),
        )
        self.cycles.drive(self.arrivals, self.by_link, jitter)
        in_cycles = self.cycles.cross(by_turn, crossed, held, lone_car)

        stops, slower = np.flatnonzero(links.stops), np.flatnonzero(links.surplus >= 0)
        lines, line = np.unique(links.line[stops], return_inverse=True)
        at_lines = curve[self.index.line_stream(lines)]
        self.arrivals = self._lowest(
            streams.count,
            plain.lines(),
            crossed.lines(np.arange(links.turn_count), curve[links.stream]),
            in_cycles._replace(owner=curve[links.stream][in_cycles.owner]),
            by_turn.summed(len(lines), line, stops).lines(np.arange(len(lines)), at_lines),
            by_road.lines(self.index.queue_road[lines], at_lines),
            by_turn.lines(slower, curve[links.surplus[slower]]),
        )
        return self.arrivals

    def _road_totals(self) -> Concave:
        """All that reaches the end of each road. In whatever order, its entry serves the sum."""
        streams, index, table = self.streams, self.index, self.index.table
        road, passage = (
            np.append(x[streams.visited], 0) for x in (index.stream_exit, index.passage)
        )
        entering = np.flatnonzero(road[:-1] >= 0)
        asking = self.arrivals.advanced(passage).summed(table.count, road[entering], entering)
        spread = index.slack + table.free_flow - table.quickest
        # Counted traffic is in no curve here, and yet takes its part of the entry.
        unknown = np.where(self.links.is_counted, np.inf, 0.0)
        return self._lowest(
            table.count,
            asking.served(table.rate, spread).raised(unknown),
            Lines(np.arange(table.count), np.zeros(table.count), table.capacity),
        )

    def _in_order(self, by_turn: Concave, burst: Floats, lone_car: Floats) -> Lines:
        """A turn's cars leave their line together, held only by its red and by the other turns.

        This is the FIFO residual (Le Boudec and Thiran, corollary 6.2.3) of the whole turn.
        """
        links, index = self.links, self.index
        whole = links.at_line(index.rate * index.open_share)
        left = whole - links.of_others(sums(links.turn, links.batches.rate, links.turn_count))
        latency = links.at_line(index.latency + index.cycle - index.green)
        latency += ratio(links.of_others(burst) + lone_car, whole)
        unknown = np.where(links.is_sure & (left > 0), 0.0, np.inf)
        return by_turn.served(np.maximum(left, 0.0) / links.work, latency).raised(unknown)

    def _lowest(self, count: int, *parts: Lines) -> Concave:
        return Concave.lowest(count, *parts, within=self._within)

    def have_settled(self) -> bool:
        """Whether no curve has fallen since this was last asked."""
        now = np.concatenate(
            [
                curves.at(np.arange(curves.count), np.full(curves.count, window))
                for curves in (self.arrivals, self.cycles.counts)
                for window in _WATCHED_S
            ]
        )
        before, self._watched = self._watched, now
        return bool((before <= now + self._within * (now + 1)).all())
