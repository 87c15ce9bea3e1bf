"""The queues that each trip meets, and what its waits do to its arrival curve."""

from __future__ import annotations

import numpy as np

from roadbound.arrays import Floats, Ints, Mask, offsets, sums
from roadbound.network.routes import Routes
from roadbound.solver.concave_curves import Concave
from roadbound.solver.queue_index import QueueIndex

# Faster than any road, so that a stream of unbounded burst is left with its shaper alone.
_FLOOD = 1e15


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
        self.spread = (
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
        delays = waits[self.index.stream_queue] + self.spread
        endless = np.isinf(delays)
        jitter = self.before(np.where(endless, 0.0, delays).take(self.stream))
        if endless.any():
            jitter[(self.before(endless[self.stream] * 1.0) > 0) & (self.rate > 0)] = np.inf
        np.minimum(jitter, self.duration, out=jitter)
        jitter *= self.rate
        return jitter


class Batches:
    """Visits summed into ``count`` curves, by ``group``, in one batch for each duration."""

    def __init__(self, visits: Visits, among: Ints | slice, group: Ints, count: int) -> None:
        routes, trip = visits.routes, visits.trip[among]
        self._among, self._count = among, count
        durations, kind = np.unique(routes.duration, return_inverse=True)
        self.batch, self._group = group, np.arange(count)
        duration = np.full(count, durations[0] if len(durations) else 0.0)
        self._is_split = len(durations) > 1
        if self._is_split:
            keys, self.batch = np.unique(group * len(durations) + kind[trip], return_inverse=True)
            self._group, kinds = np.divmod(keys, len(durations))
            duration = durations[kinds]
        self.size = len(self._group)
        self._burst, self._rate = self._sum(routes.burst[trip]), self._sum(routes.rate[trip])
        self._volume = self._rate * np.where(self._rate > 0, duration, 0.0)
        self.rate = sums(self._group, self._rate, count)

    def grown(self, added_burst: Floats) -> tuple[Concave, Floats]:
        """Each group's curve, and the burst of the line at its ``rate`` that lies above it."""
        return self.raised(self._sum(added_burst[self._among]))

    def raised(self, by_batch: Floats) -> tuple[Concave, Floats]:
        burst = self._burst + by_batch
        flooded = np.isinf(burst)
        batches = Concave.buckets(
            np.where(flooded, 0.0, burst),
            np.where(flooded, _FLOOD, self._rate),
            self._burst + self._volume,
        )
        return self._by_group(batches), sums(self._group, burst, self._count)

    def means(self) -> Concave:
        return self._by_group(Concave.buckets(np.zeros(len(self._rate)), self._rate, self._volume))

    def _sum(self, values: Floats) -> Floats:
        return sums(self.batch, values, self.size)

    def _by_group(self, batches: Concave) -> Concave:
        if not self._is_split:
            return batches
        return batches.summed(self._count, self._group, np.arange(batches.count))


class StreamArrivals:
    """The listed traffic of each stream that has any."""

    def __init__(self, visits: Visits) -> None:
        self.visits = visits
        index, routes = visits.index, visits.routes
        self.present: Mask = visits.per_stream(routes.has_traffic[visits.trip]) > 0
        stream = visits.stream
        among: Ints | slice = slice(None)
        if len(visits.slower):  # These visits count once more, for their surplus streams.
            stream = np.concatenate([stream, visits.surplus])
            among = np.concatenate([np.arange(len(visits.stream)), visits.slower])
        self.visited: Ints = np.flatnonzero(np.bincount(stream))
        # A stream's place among the curves. All the empty ones share the last.
        self.curve: Ints = np.full(index.stream_count, len(self.visited))
        self.curve[self.visited] = np.arange(len(self.visited))
        self.count = len(self.visited) + 1
        self.batches = Batches(visits, among, self.curve[stream], self.count)
        self.rate: Floats = self.batches.rate[self.curve]

    def arrivals(self, added_burst: Floats) -> Concave:
        """Each stream's arrival curve, shaped by the road and the signal that it comes from."""
        return self.with_bursts(added_burst)[0]

    def with_bursts(self, added_burst: Floats) -> tuple[Concave, Floats]:
        """The arrival curves, and for every stream of the index the sum of its trips' bursts."""
        return self.shaped(*self.batches.grown(added_burst))

    def shaped(self, curves: Concave, burst: Floats) -> tuple[Concave, Floats]:
        index = self.visits.index
        peak, green_burst, green_rate = (
            np.append(limit[self.visited], np.inf)
            for limit in (index.peak, index.green_burst, index.green_rate)
        )
        curves = curves.capped(np.zeros(len(peak)), peak)
        curves = curves.capped(np.where(green_burst > 0, green_burst, np.inf), green_rate)
        return curves, burst[self.curve]

    def means(self) -> Concave:
        """The mean count of every stream of the index in a window t."""
        count = self.visits.index.stream_count
        return self.batches.means().summed(count, self.visited, np.arange(len(self.visited)))
