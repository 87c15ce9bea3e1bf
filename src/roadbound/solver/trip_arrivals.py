"""The queues that each trip meets, and what its waits do to its arrival curve."""

from __future__ import annotations

import numpy as np

from roadbound.arrays import Floats, Ints, Mask, offsets, sums
from roadbound.network.routing import Routes
from roadbound.solver.concave_curves import Concave
from roadbound.solver.queue_index import QueueIndex

# Faster than any road, so that a stream of unbounded burst is left with its shaper alone.
_FLOOD = 1e15


class Visits:
    """One element for each queue on each path, trip after trip."""

    def __init__(self, index: QueueIndex, routes: Routes) -> None:
        self.index, self.routes = index, routes
        roads, turning = index.table.count, routes.turning
        approach = routes.road[turning - 1]
        entering = routes.road.copy()
        entering[turning] = index.turn_stream(approach, routes.road[turning])
        stops = index.exists[approach]
        self.stream: Ints = np.insert(entering, turning[stops], roads + approach[stops])
        self.queue: Ints = index.stream_queue[self.stream]
        sizes = routes.hop_count + np.bincount(routes.trip[turning[stops]], minlength=len(routes))
        self.starts = offsets(sizes)
        self.trip: Ints = np.repeat(np.arange(len(routes)), sizes)
        self._first, self._sizes = self.starts[:-1][sizes > 0], sizes[sizes > 0]
        self.rate: Floats = routes.rate[self.trip]
        self.duration: Floats = routes.duration[self.trip]
        self.slack = index.entry_value(index.slack)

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
        delays = waits + self.slack
        endless = np.isinf(delays)
        jitter = self.before(np.where(endless, 0.0, delays).take(self.queue))
        if endless.any():
            jitter[(self.before(endless[self.queue] * 1.0) > 0) & (self.rate > 0)] = np.inf
        np.minimum(jitter, self.duration, out=jitter)
        jitter *= self.rate
        return jitter


class StreamArrivals:
    """The listed traffic of each stream that has any, in one batch per duration."""

    def __init__(self, visits: Visits) -> None:
        self.visits = visits
        index, routes = visits.index, visits.routes
        self.present: Mask = (
            sums(visits.stream, routes.has_traffic[visits.trip], index.stream_count) > 0
        )
        self.visited: Ints = np.flatnonzero(np.bincount(visits.stream))
        # A stream's place among the curves. All the empty ones share the last.
        self.curve: Ints = np.full(index.stream_count, len(self.visited))
        self.curve[self.visited] = np.arange(len(self.visited))
        durations, kind = np.unique(routes.duration, return_inverse=True)
        self._batch = self.curve[visits.stream]
        self._batch_curve = np.arange(len(self.visited))
        duration = np.repeat(durations[:1], len(self.visited))
        if len(durations) > 1:
            keys, self._batch = np.unique(
                self._batch * len(durations) + kind[visits.trip], return_inverse=True
            )
            self._batch_curve, kinds = np.divmod(keys, len(durations))
            duration = durations[kinds]
        self._burst = self._by_batch(routes.burst[visits.trip])
        self._rate = self._by_batch(visits.rate)
        self._volume = self._rate * np.where(self._rate > 0, duration, 0.0)
        self.rate: Floats = sums(visits.stream, visits.rate, index.stream_count)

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
        return sums(self._batch, values, len(self._batch_curve))

    def _by_stream(self, batches: Concave) -> Concave:
        if batches.count == len(self.visited):  # One duration: only the empty curve is lacking.
            columns = batches.start, batches.intercept, batches.slope
            owner = np.append(batches.owner, batches.count)
            return Concave(batches.count + 1, owner, *(np.append(c, 0.0) for c in columns))
        return batches.summed(len(self.visited) + 1, self._batch_curve, np.arange(batches.count))
