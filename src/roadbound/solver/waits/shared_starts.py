"""A city's bursts, found once for all the trips that have come the same way."""

from __future__ import annotations

from itertools import pairwise

import numpy as np

from roadbound.arrays import Floats, Ints, offsets, sums
from roadbound.solver.concave_curves import Concave
from roadbound.solver.trip_arrivals import StreamArrivals


class SharedStarts:
    """The paths as a tree, a level at a time. A branch is the visits with one past and duration."""

    def __init__(self, streams: StreamArrivals) -> None:
        self._streams, visits = streams, streams.visits
        routes, sizes = visits.routes, np.diff(visits.starts)
        trips = np.flatnonzero(routes.rate > 0)
        past = np.unique(routes.duration[trips], return_inverse=True)[1]
        branch = np.full(len(visits.stream), -1)
        leaders, count = [np.zeros(0, dtype=np.intp)], 0
        for depth in range(sizes[trips].max(initial=0)):
            going = sizes[trips] > depth
            trips, past = trips[going], past[going]
            at = visits.starts[trips] + depth
            keys = past * visits.index.stream_count + visits.stream[at]
            # The trips stay sorted from level to level, which makes sorting them again quick.
            order = np.argsort(keys, kind="stable")
            trips, at, is_new = trips[order], at[order], np.diff(keys[order], prepend=-1) > 0
            branch[at] = past = count + np.cumsum(is_new) - 1
            leaders.append(at[is_new])
            count += len(leaders[-1])
        leader: Ints = np.concatenate(leaders)
        self._levels = offsets(np.array([len(level) for level in leaders[1:]], dtype=np.intp))
        self._parent, self._behind = branch[leader - 1], visits.stream[leader - 1]
        self._duration = visits.duration[leader]
        # Slower movements count once more, for their surplus streams.
        slower = np.flatnonzero(branch[visits.slower] >= 0)
        self._slower = branch[visits.slower[slower]]
        rate = sums(branch + 1, visits.rate, count + 1)[1:]
        self._rate = np.append(rate, visits.rate[visits.slower[slower]])
        self._batch = streams.batches.batch[np.append(leader, len(branch) + slower)]

    def with_bursts(self, waits: Floats) -> tuple[Concave, Floats]:
        """As ``StreamArrivals.with_bursts`` of ``Visits.added_burst``."""
        visits, batches = self._streams.visits, self._streams.batches
        jitter = (waits[visits.index.stream_queue] + visits.spread).take(self._behind)
        jitter[: self._levels[:2][-1]] = 0.0
        for first, end in pairwise(self._levels[1:].tolist()):
            jitter[first:end] += jitter.take(self._parent[first:end])
        np.minimum(jitter, self._duration, out=jitter)
        added = np.append(jitter, jitter[self._slower]) * self._rate
        return self._streams.shaped(*batches.raised(sums(self._batch, added, batches.size)))
