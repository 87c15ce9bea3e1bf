"""The queues that each trip meets, and what its waits do to its arrival curve."""

from __future__ import annotations

from typing import TypeVar

import numpy as np

from roadbound.arrays import Floats, Ints, Mask, offsets, sums
from roadbound.network.routes import Routes
from roadbound.solver.concave_curves import Concave
from roadbound.solver.queue_index import QueueIndex

# Faster than any road, so that a stream of unbounded burst is left with its shaper alone.
_FLOOD = 1e15
_Values = TypeVar("_Values", Floats, Ints)


class Visits:
    """One element for each queue on each path, trip after trip."""

    def __init__(self, index: QueueIndex, routes: Routes) -> None:
        self.index, self.routes = index, routes
        turning = routes.turning
        turn = index.table.turn(routes.road[turning - 1], routes.road[turning])
        entering = routes.road.copy()
        entering[turning] = index.turn_stream(turn)
        stops = index.line_of_turn[turn] >= 0
        line_stream = index.line_stream(index.line_of_turn[turn[stops]])
        self.stream: Ints = np.insert(entering, turning[stops], line_stream)
        self.queue: Ints = index.stream_queue[self.stream]
        sizes = routes.hop_count + np.bincount(routes.trip[turning[stops]], minlength=len(routes))
        self.starts = offsets(sizes)
        self.trip: Ints = np.repeat(np.arange(len(routes)), sizes)
        self._first, self._sizes = self.starts[:-1][sizes > 0], sizes[sizes > 0]
        self.rate: Floats = routes.rate[self.trip]
        self.duration: Floats = routes.duration[self.trip]
        # The visits to stop lines by slower movements, and the surplus stream of each.
        surplus = index.surplus_of_turn[turn[stops]]
        self.slower: Ints = (turning[stops] + np.arange(len(line_stream)))[surplus >= 0]
        self.surplus: Ints = surplus[surplus >= 0]
        # By stream: the most that passing the junction and driving on add to free flow, and the
        # most by which two cars can differ in that.
        table = index.table
        self.slack = index.entry_value(index.slack)[index.stream_queue] + index.passage
        self._spread = (
            self.slack + index.entry_value(table.free_flow - table.quickest)[index.stream_queue]
        )

    def work(self, among: Ints) -> Floats:
        """What one car of each of these visits counts for in its queue."""
        work = np.ones(len(self.stream))
        work[self.slower] += self.index.work[self.surplus]
        return work[among]

    def per_stream(self, values: Floats | Mask) -> Floats:
        """The sum over each stream's visits, for surplus streams too."""
        count = self.index.stream_count
        return sums(self.stream, values, count) + sums(self.surplus, values[self.slower], count)

    def of(self, trip: int) -> slice:
        return slice(self.starts[trip], self.starts[trip + 1])

    def per_trip(self, values: Floats | Mask) -> Floats:
        return sums(self.trip, values, len(self.routes))

    def before(self, values: Floats) -> Floats:
        """For each visit, the sum of these finite values over its trip's earlier visits."""
        if not len(values):
            return values
        # Each trip takes back its own total, which keeps the running sum small and precise.
        steps: Floats = np.concatenate([[0.0], values[:-1]])
        steps[self._first[1:]] -= np.add.reduceat(values, self._first)[:-1]
        np.cumsum(steps, out=steps)
        steps -= np.repeat(steps[self._first], self._sizes)
        np.maximum(steps, 0.0, out=steps)
        return steps

    def added_burst(self, waits: Floats) -> Floats:
        """What each trip's burst has grown by when it reaches each queue.

        Traffic that is delayed by between 0 and J beyond free flow has the arrival curve α(t + J).
        """
        delays = waits[self.index.stream_queue] + self._spread
        endless = np.isinf(delays)
        jitter = self.before(np.where(endless, 0.0, delays).take(self.stream))
        if endless.any():
            jitter[(self.before(endless[self.stream] * 1.0) > 0) & (self.rate > 0)] = np.inf
        np.minimum(jitter, self.duration, out=jitter)
        jitter *= self.rate
        return jitter


class StreamArrivals:
    """The listed traffic of each stream that has any, in one batch per duration."""

    def __init__(self, visits: Visits) -> None:
        self.visits = visits
        index, routes = visits.index, visits.routes
        self.present: Mask = visits.per_stream(routes.has_traffic[visits.trip]) > 0
        stream = self._with_surplus(visits.stream, visits.surplus)
        self.visited: Ints = np.flatnonzero(np.bincount(stream))
        # A stream's place among the curves. All the empty ones share the last.
        self.curve: Ints = np.full(index.stream_count, len(self.visited))
        self.curve[self.visited] = np.arange(len(self.visited))
        durations, kind = np.unique(routes.duration, return_inverse=True)
        self._batch = self.curve[stream]
        self._batch_curve = np.arange(len(self.visited))
        duration = np.repeat(durations[:1], len(self.visited))
        if len(durations) > 1:
            kind = self._with_surplus(kind[visits.trip])
            keys, self._batch = np.unique(self._batch * len(durations) + kind, return_inverse=True)
            self._batch_curve, kinds = np.divmod(keys, len(durations))
            duration = durations[kinds]
        self._burst = self._by_batch(routes.burst[visits.trip])
        self._rate = self._by_batch(visits.rate)
        self._volume = self._rate * np.where(self._rate > 0, duration, 0.0)
        self.rate: Floats = visits.per_stream(visits.rate)

    def arrivals(self, added_burst: Floats) -> Concave:
        """Each stream's arrival curve, shaped by the road and the signal that it comes from."""
        index = self.visits.index
        burst = self._burst + self._by_batch(added_burst)
        flooded = np.isinf(burst)
        batches = Concave.buckets(
            np.where(flooded, 0.0, burst),
            np.where(flooded, _FLOOD, self._rate),
            self._burst + self._volume,
        )
        peak, green_burst, green_rate = (
            np.append(limit[self.visited], np.inf)
            for limit in (index.peak, index.green_burst, index.green_rate)
        )
        shaped = self._by_stream(batches).capped(np.zeros(len(peak)), peak)
        return shaped.capped(np.where(green_burst > 0, green_burst, np.inf), green_rate)

    def means(self) -> Concave:
        """The mean count of every stream of the index in a window t."""
        batches = Concave.buckets(np.zeros(len(self._rate)), self._rate, self._volume)
        target = self.visited[self._batch_curve]
        return batches.summed(self.visits.index.stream_count, target, np.arange(batches.count))

    def _by_batch(self, values: Floats) -> Floats:
        return sums(self._batch, self._with_surplus(values), len(self._batch_curve))

    def _with_surplus(self, values: _Values, again: _Values | None = None) -> _Values:
        """Values by visit, and then once more for the visits that feed a surplus stream."""
        if not len(self.visits.slower):
            return values
        return np.concatenate([values, values[self.visits.slower] if again is None else again])

    def _by_stream(self, batches: Concave) -> Concave:
        if batches.count == len(self.visited):  # One duration: only the empty curve is lacking.
            columns = batches.start, batches.intercept, batches.slope
            owner = np.append(batches.owner, batches.count)
            return Concave(batches.count + 1, owner, *(np.append(c, 0.0) for c in columns))
        return batches.summed(len(self.visited) + 1, self._batch_curve, np.arange(batches.count))
