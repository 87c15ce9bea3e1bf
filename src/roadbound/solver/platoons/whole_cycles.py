"""The most cars in k whole cycles, which a fixed-time signal does not raise.

Let a line be busy from s to t, for i cycles and a part of one. It has passed all that came by s,
and its sure rate since. By t + kC it can have passed only what came by s + (i + k)C, and its peak
rate in the greens of that same part. If it keeps up with its traffic, i = 0 is the worst. So one
turn's count gains at most the other turns' work in one cycle, and what the peak rate and the amber
add to the sure rate in one cycle.
"""

from __future__ import annotations

import numpy as np

from roadbound.arrays import Floats, maxima, minima
from roadbound.junctions.windows import total
from roadbound.solver.concave_curves import Concave, Lines
from roadbound.solver.platoons.links import Links
from roadbound.solver.trip_arrivals import StreamArrivals

# A signal's cycle is remembered for this many junctions without one.
_REMEMBERED = 12
_ROUNDING = 1e-9


class WholeCycles:
    """Curves that hold only for windows that are multiples of their turn's ``cycle``.

    ``counts`` are by turn, beyond its line. ``by_link`` are at the line, once its latency is over.
    ``busy_work`` is by view: the most that can come while its line stays busy.
    """

    def __init__(
        self, streams: StreamArrivals, links: Links, arrivals: Concave, within: float
    ) -> None:
        self._index = index = streams.visits.index
        self._links, self._curve, self._within = links, streams.curve, within
        self.counts = Concave.lowest(links.turn_count, arrivals.lines(streams.curve[links.stream]))
        self.by_link = self.counts
        self.busy_work: Floats = np.full(links.view_count, np.inf)
        turn_of_stream = np.full(index.stream_count, -1)
        turn_of_stream[links.stream] = np.arange(links.turn_count)
        self._before = turn_of_stream[links.source]
        self.cycle = own = links.at_line(index.cycle)
        for _ in range(_REMEMBERED):
            upstream = np.append(self.cycle, 0.0)[self._before]
            self.cycle = np.where(own > 0, own, maxima(links.turn, upstream, links.turn_count))
        upstream = np.append(self.cycle, 0.0)[self._before]
        self._keeps_cycle = (upstream > 0) & (upstream == self.cycle[links.turn])

        open_s = links.at_line(np.array([total(line.peak_windows) for line in index.lines]))
        # An actuated signal may be open at any time, and has no cycle to speak of.
        self._is_periodic = links.is_sure & (open_s < own)
        sure = links.at_line(index.rate * index.green) / links.work
        self._unsure = np.maximum(index.peak[links.stream] * open_s - sure, 0.0)

    def drive(self, arrivals: Concave, by_link: Concave, jitter: Floats) -> None:
        """On to the next line. Cars whose times differ by J add what can come in J."""
        links = self._links
        latency = links.at_line(self._index.latency)[links.turn]
        gain = arrivals.at(self._curve[links.source], jitter + latency)
        gain[~self._keeps_cycle] = np.inf
        self.by_link = Concave.lowest(
            links.count,
            by_link.lines().advanced(latency),
            self.counts.lines(np.maximum(self._before, 0)).raised(gain),
            within=self._within,
        )

    def cross(self, by_turn: Concave, crossed: Concave, held: Floats, lone_car: Floats) -> Lines:
        """Over the line. Returns what the counts say of windows of any length, by turn."""
        links = self._links
        coming = self.by_link.summed(links.turn_count, links.turn, np.arange(links.count))
        at_line = by_turn.lines().advanced(links.at_line(self._index.latency))
        coming = Concave.lowest(links.turn_count, coming.lines(), at_line, within=self._within)
        self.busy_work = self._busy_work(coming, lone_car)
        self.counts = Concave.lowest(
            links.turn_count,
            crossed.lines(),
            coming.lines().raised(by_turn.at(np.arange(links.turn_count), held)),
            self._shared(coming, lone_car),
            within=self._within,
        )
        # A window of k cycles and a part holds no more than k + 1 do, nor than k and the peak rate.
        owner, intercept, slope = self.counts.lines()
        cycle, peak = self.cycle[owner], self._index.peak[links.stream][owner]
        part = slope * cycle * np.maximum(1 - slope / peak, 0.0)
        return Lines(owner, np.where(cycle > 0, intercept + part, np.inf), slope)

    def _shared(self, coming: Concave, lone_car: Floats) -> Lines:
        """Each turn's lines, raised by the other turns' work under a line that leaves it room."""
        links, index = self._links, self._index
        turn, other = links.siblings
        others = coming.summed(links.turn_count, turn, other, links.work[other])
        owner, intercept, slope = coming.lines()
        room = links.at_line(index.rate * index.open_share)[owner] - links.work[owner] * slope
        which, burst, rate = others.lines(owner)
        in_a_cycle = burst + rate * self.cycle[owner][which]
        work = minima(which, np.where(rate <= room[which], in_a_cycle, np.inf), len(owner))
        allowance = np.where(self._is_periodic, lone_car / links.work + self._unsure, np.inf)
        return Lines(owner, intercept + work / links.work[owner], slope).raised(allowance)

    def _busy_work(self, coming: Concave, lone_car: Floats) -> Floats:
        """No line stays busy beyond the first k cycles whose greens have room to spare."""
        links, index = self._links, self._index
        sure = np.flatnonzero(links.is_sure & (links.at_line(index.cycle) > 0))
        lines, first, line = np.unique(links.line[sure], return_index=True, return_inverse=True)
        work = coming.summed(len(lines), line, sure, links.work[sure]).raised(lone_car[sure[first]])
        cycle = index.cycle[lines]
        cleared = work.time_under((index.rate * index.open_share)[lines])
        cycles = np.floor(cleared / cycle + _ROUNDING) + 1
        most = np.full(len(self.busy_work), np.inf)
        most[links.view[sure[first]]] = work.at(np.arange(len(lines)), cycles * cycle)
        return most
