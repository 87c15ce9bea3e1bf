"""The ways to bound each queue's wait. All hold, so the smallest counts."""

from __future__ import annotations

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from roadbound.arrays import Floats, Ints, Mask, maxima, members, minima, offsets, ratio, sums
from roadbound.solver.concave_curves import Concave
from roadbound.solver.queue_index import QueueIndex
from roadbound.solver.waits.queue_service import Service

# What is left when all higher and equal queues go first.
LEFTOVER = 0
# The queue's weighted share of what the higher ones leave.
SHARE = 1
# The longest that all of them together keep the entry busy. It only wins where one count caps the
# queue and its rivals together.
BUSY_PERIOD = 2
# For a line that gives way: each car takes as long as it can be held, and no rival counts.
LEAST_RATE = 3


@dataclass(frozen=True, eq=False)
class StreamSums:
    """A sum for each view: ``factor`` × ``stream``, over its terms."""

    count: int
    view: Ints
    stream: Ints
    factor: Floats

    def __add__(self, other: StreamSums) -> StreamSums:
        return StreamSums(
            self.count,
            np.concatenate([self.view, other.view]),
            np.concatenate([self.stream, other.stream]),
            np.concatenate([self.factor, other.factor]),
        )

    def only(self, kept: Mask) -> StreamSums:
        return StreamSums(self.count, self.view[kept], self.stream[kept], self.factor[kept])

    def total(self, by_stream: Floats) -> Floats:
        return sums(self.view, self.factor * by_stream[self.stream], self.count)

    def curves(self, curves: Concave, curve_of_stream: Ints | None = None) -> Concave:
        source = self.stream if curve_of_stream is None else curve_of_stream[self.stream]
        return curves.summed(self.count, self.view, source, self.factor)

    def shaped(self, curves: Concave, index: QueueIndex) -> Concave:
        """No sum of streams exceeds the sum of their shapers."""
        below_peak = curves.capped(np.zeros(self.count), self.total(index.peak))
        return below_peak.capped(self.total(index.green_burst), self.total(index.green_rate))


class _Contests(NamedTuple):
    """Pairs of queues at one entry, where ``rival`` has traffic that may go before ``queue``."""

    queue: Ints
    rival: Ints
    equal: Mask  # Whether the two have the same priority.


class ServiceBounds:
    """The service that the chosen queues are sure of, in one or more views of each.

    A view promises β(t) = share × [rate × t − rivals(t)]⁺ to the traffic ``own``. With ``counted``
    traffic, contested entries also get the view ``BUSY_PERIOD``.
    """

    def __init__(self, index: QueueIndex, chosen: Mask, present: Mask, counted: bool) -> None:
        self.index = index
        self._group_streams(present)
        contests = self._find_contests(chosen)
        shares = self._weighted_shares(contests)
        queues_by_kind = (
            np.flatnonzero(chosen),
            np.flatnonzero(shares < 1),
            np.unique(contests.queue) if counted else contests.queue[:0],
            np.flatnonzero(chosen & index.always_moves),
        )
        self.queue: Ints = np.concatenate(queues_by_kind)
        self.kind: Ints = np.repeat(np.arange(len(queues_by_kind)), [*map(len, queues_by_kind)])
        self.count = len(self.queue)
        self._view = np.full((len(queues_by_kind), index.queue_count), -1)
        self._view[self.kind, self.queue] = np.arange(self.count)

        served = np.flatnonzero(self.kind != BUSY_PERIOD)
        self.own = self._streams_of(served, self.queue[served])
        self.rivals = self._entry_rivals(contests) + self._given_way_to(chosen, present)
        self.service = self._service(np.where(self.kind == SHARE, shares[self.queue], 1.0))

    def _group_streams(self, present: Mask) -> None:
        """List the streams that have traffic, queue after queue."""
        queue = self.index.stream_queue
        active = np.flatnonzero(present)
        self._streams = active[np.argsort(queue[active], kind="stable")]
        self._stream_starts = offsets(np.bincount(queue[active], minlength=self.index.queue_count))

    def _find_contests(self, chosen: Mask) -> _Contests:
        index = self.index
        entries = np.flatnonzero(chosen & index.is_entry)
        which, rival = members(index.entry_starts, index.queue_road[entries])
        queue = entries[which]
        has_traffic = np.diff(self._stream_starts)[rival] > 0
        goes_first = (rival != queue) & (index.priority[rival] >= index.priority[queue])
        queue, rival = queue[goes_first & has_traffic], rival[goes_first & has_traffic]
        return _Contests(queue, rival, index.priority[rival] == index.priority[queue])

    def _weighted_shares(self, contests: _Contests) -> Floats:
        """w ÷ (w + the weights of its equals that have traffic); 1 where the queue has no share."""
        index = self.index
        equals = sums(
            contests.queue, contests.equal * index.weight[contests.rival], len(index.rate)
        )
        return np.where(index.shares_by_weight, ratio(index.weight, index.weight + equals), 1.0)

    def _entry_rivals(self, contests: _Contests) -> StreamSums:
        """Who goes first: in a share the higher queues, and in a busy period even itself."""
        queue, rival, equal = contests
        contested = self.queue[self.kind == BUSY_PERIOD]
        return (
            self._streams_of(self._view[LEFTOVER, queue], rival)
            + self._streams_of(self._view[SHARE, queue[~equal]], rival[~equal])
            + self._streams_of(self._view[BUSY_PERIOD, queue], rival)
            + self._streams_of(self._view[BUSY_PERIOD, contested], contested)
        )

    def _given_way_to(self, chosen: Mask, present: Mask) -> StreamSums:
        """The movements that stop lines wait for, each at what one of its cars costs."""
        line, stream, cost = self.index.yielding, self.index.yielded_stream, self.index.yield_factor
        felt = chosen[line] & present[stream] & (cost > 0)
        return StreamSums(self.count, self._view[LEFTOVER, line[felt]], stream[felt], cost[felt])

    def _streams_of(self, view: Ints, queue: Ints) -> StreamSums:
        """Each queue's streams as terms of the view beside it. A view of −1 does not exist."""
        term, place = members(self._stream_starts, queue[view >= 0])
        view, stream, index = view[view >= 0][term], self._streams[place], self.index
        held = self.kind[view] == LEAST_RATE
        work = np.where(held, index.work_at_least_rate[stream], index.work[stream])
        return StreamSums(self.count, view[work > 0], stream[work > 0], work[work > 0])

    def lone_car(self, burst: Floats) -> Floats:
        """The work of one whole car that is held to the limit, as far as ``burst`` lacks it.

        A fluid of no burst would otherwise bring no work, and never be held at all.
        """
        index = self.index
        held = index.work_at_least_rate - index.work
        bursts = sums(index.stream_queue, np.where(held > 0, burst, 0.0), index.queue_count)
        work = np.maximum(1 - bursts, 0) * maxima(index.stream_queue, held, index.queue_count)
        return np.where(self.kind == LEAST_RATE, work[self.queue], 0.0)

    def without_rivals(self) -> Ints:
        """For each queue, the view in which no rival takes any of its service; −1 if none."""
        alone = np.bincount(self.rivals.view, minlength=self.count) == 0
        plain = self._view[LEFTOVER]
        view: Ints = np.where((plain >= 0) & alone[plain], plain, self._view[LEAST_RATE])
        return view

    def backlogs(self, own: Concave, rivals: Concave, waits: Floats) -> Floats:
        """Each queue's most cars. No more are waiting than arrived within the longest wait."""
        within = own.at(np.arange(self.count), waits[self.queue])
        backlogs = np.minimum(self.service.backlogs(own, rivals), within)
        return self.least(np.where(self.kind != BUSY_PERIOD, backlogs, np.inf))

    def least(self, values: Floats) -> Floats:
        """The smallest of each queue's values; 0 for a queue that was not chosen."""
        result = minima(self.queue, values, self.index.queue_count)
        result[np.bincount(self.queue, minlength=len(result)) == 0] = 0.0
        return result

    def _service(self, share: Floats) -> Service:
        index, queue = self.index, self.queue
        # A signalled line that also gives way falls back on the line under its staircase.
        alone = np.bincount(self.rivals.view, minlength=self.count) == 0
        return Service(
            rate=(index.rate * index.open_share)[queue],
            share=share,
            red=(index.cycle - index.green)[queue],
            step=(index.rate * index.green)[queue] * alone,
            latency=index.latency[queue],
        )
