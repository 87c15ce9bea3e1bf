"""Guaranteed waits: every queue's arrival curves, settled round the network's loops."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from scipy.sparse import csr_matrix

from roadbound.arrays import Floats, Mask, sums
from roadbound.network.other_traffic import OtherTraffic
from roadbound.solver.concave_curves import Concave
from roadbound.solver.queue_index import AT_LINE
from roadbound.solver.residuals import Residuals, TokenBuckets
from roadbound.solver.trip_arrivals import StreamArrivals, Visits
from roadbound.solver.waits.counted_traffic import (
    CountedArrivals,
    count_arrivals,
    counted_reach,
    counted_streams,
)
from roadbound.solver.waits.fixed_point import settle
from roadbound.solver.waits.service_bounds import ServiceBounds, StreamSums

# Each digit of precision costs sweeps, which only a city notices.
_FINE_MARGIN, _CITY_MARGIN, _CITY_VISITS = 1e-9, 1e-3, 100_000


@dataclass(frozen=True, eq=False)
class Waits:
    """Each queue's longest wait and most cars, with the mean rates of each view behind them.

    ``line_flow`` is the cars, not the work, that come to each stop line. ``reach`` is the most of
    each stream that can arrive during its queue's wait. ``curves`` are each view's own arrivals and
    its rivals'.
    """

    views: ServiceBounds
    present: Mask
    own_rate: Floats
    rival_rate: Floats
    line_flow: Floats
    longest: Floats
    reach: Floats
    backlog: Floats
    curves: tuple[Concave, Concave] | None = None
    residuals: Residuals | None = None
    burst: Floats | None = None


class _Queues:
    """The chosen queues, as a function of their streams' arrival curves."""

    def __init__(self, streams: StreamArrivals, other: OtherTraffic, chosen: Mask) -> None:
        index = streams.visits.index
        self._streams, self._has_counts = streams, bool(other.present.any())
        self.present = streams.present | counted_streams(index, other)
        self.views = views = ServiceBounds(index, chosen, self.present, self._has_counts)
        visits = streams.visits
        self._lone_car = views.lone_car(visits.per_stream(visits.routes.burst[visits.trip]))
        self.own_counts = count_arrivals(views, views.own, other)
        self.rival_counts = count_arrivals(views, views.rivals, other)

    def curves(self, arrivals: Concave) -> tuple[Concave, Concave]:
        return (
            self._sum(self.views.own, self.own_counts, arrivals).raised(self._lone_car),
            self._sum(self.views.rivals, self.rival_counts, arrivals),
        )

    def waits(self, own: Concave, rivals: Concave) -> Floats:
        return self.views.least(self.views.service.waits(own, rivals))

    def _sum(self, terms: StreamSums, counts: CountedArrivals, arrivals: Concave) -> Concave:
        listed = terms.curves(arrivals, self._streams.curve)
        if not self._has_counts:
            return listed
        return terms.shaped(listed + counts.curves, self.views.index)


def guaranteed_waits(visits: Visits, other: OtherTraffic, guess: Floats | None = None) -> Waits:
    """Total flow analysis with shaping. A ``guess`` at the waits only shortens the search."""
    index, streams = visits.index, StreamArrivals(visits)
    # Only a wait that a flowing trip meets can make anything burstier.
    feeding = sums(visits.queue, visits.rate, index.queue_count) > 0
    active = _Queues(streams, other, feeding)

    def step(waits: Floats) -> Floats:
        return active.waits(*active.curves(streams.arrivals(visits.added_burst(waits))))

    start = np.zeros(index.queue_count)
    if guess is not None and len(guess) == len(start):
        start = np.where(feeding & np.isfinite(guess), guess, 0.0)
    margin = _CITY_MARGIN if len(visits.queue) > _CITY_VISITS else _FINE_MARGIN
    added = visits.added_burst(settle(step, start, dependencies(visits, active.views), margin))

    queues = _Queues(streams, other, np.ones(index.queue_count, dtype=bool))
    views, arrivals = queues.views, streams.arrivals(added)
    own, rivals = queues.curves(arrivals)
    longest = queues.waits(own, rivals)
    burst = visits.routes.burst[visits.trip] + added
    listed = TokenBuckets(visits.per_stream(burst), streams.rate)
    own_line = _line(views.own, listed, queues.own_counts)
    rival_line = _line(views.rivals, listed, queues.rival_counts)
    wait = longest[index.stream_queue]
    return Waits(
        views,
        queues.present,
        own_line.rate,
        rival_line.rate,
        (streams.rate + other.flow[index.stream_approach] * index.count_share)[
            index.stream_kind == AT_LINE
        ],
        longest,
        arrivals.at(streams.curve, wait) + counted_reach(index, other, wait),
        views.backlogs(own, rivals, longest),
        (own, rivals),
        Residuals(views, own_line, rival_line, listed, other),
        burst,
    )


def dependencies(visits: Visits, views: ServiceBounds) -> csr_matrix:
    """Links from each queue to those whose arrivals its wait makes burstier."""
    index = visits.index
    onward = np.flatnonzero((visits.trip[1:] == visits.trip[:-1]) & (visits.rate[1:] > 0))
    feeds = csr_matrix(
        (np.ones(len(onward), dtype=bool), (visits.queue[onward], visits.stream[onward + 1])),
        shape=(index.queue_count, index.stream_count),
    )
    if len(visits.slower):  # A surplus stream grows with the waits that its line's stream does.
        ahead = visits.queue[visits.slower - 1], visits.surplus
        feeds = feeds + csr_matrix((visits.rate[visits.slower] > 0, ahead), shape=feeds.shape)
        feeds.eliminate_zeros()
    stream = np.concatenate([views.own.stream, views.rivals.stream])
    queue = views.queue[np.concatenate([views.own.view, views.rivals.view])]
    felt = csr_matrix((np.ones(len(stream), dtype=bool), (stream, queue)), shape=feeds.shape[::-1])
    return feeds @ felt


def _line(terms: StreamSums, listed: TokenBuckets, counts: CountedArrivals) -> TokenBuckets:
    return TokenBuckets(
        terms.total(listed.burst) + counts.burst, terms.total(listed.rate) + counts.rate
    )
