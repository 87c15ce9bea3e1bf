"""What each queue leaves for one trip, as a rate and a latency."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from roadbound.arrays import Floats, Ints, ratio, sums
from roadbound.network.other_traffic import OtherTraffic
from roadbound.solver.trip_arrivals import Visits
from roadbound.solver.waits.service_bounds import LEFTOVER, SHARE, ServiceBounds


class TokenBuckets(NamedTuple):
    """Arrival curves ``burst + rate × t``."""

    burst: Floats
    rate: Floats


class RateLatency(NamedTuple):
    """Service curves ``rate × [t − latency]⁺``. No service is rate 0 and an infinite latency."""

    rate: Floats
    latency: Floats


class Residuals:
    """Residual service against one line over all the other traffic."""

    def __init__(
        self,
        views: ServiceBounds,
        own: TokenBuckets,
        rivals: TokenBuckets,
        streams: TokenBuckets,
        other: OtherTraffic,
    ) -> None:
        self._index = index = views.index
        service, self._own = views.service, own
        # Le Boudec and Thiran (2001), corollary 6.2.1, on the line under a signal's staircase.
        left = service.rate - rivals.rate
        self._queue = RateLatency(
            service.share * left,
            service.latency + ratio(service.rate * service.red + rivals.burst, left),
        )
        # A choice names one view for each queue.
        self.choices: list[Ints] = []
        choice = np.zeros(index.queue_count, dtype=np.intp)
        for kind in (LEFTOVER, SHARE):
            chosen = np.flatnonzero(views.kind == kind)
            if len(chosen):
                choice[views.queue[chosen]] = chosen
                self.choices.append(choice.copy())
        entering = np.flatnonzero(index.stream_exit >= 0)
        road, count = index.stream_exit[entering], index.table.count
        self._entering = TokenBuckets(
            other.burst + sums(road, streams.burst[entering], count),
            other.flow + sums(road, streams.rate[entering], count),
        )

    def at_queues(self, visits: Visits, burst: Floats, choice: Ints, among: Ints) -> RateLatency:
        """The FIFO residual (Le Boudec and Thiran, corollary 6.2.3) at these visits."""
        view = choice[visits.queue[among]]
        work = visits.work(among)
        others = _without(self._own, view, work * burst[among], work * visits.rate[among])
        whole = self._queue.rate[view]
        latency = self._queue.latency[view] + ratio(others.burst, whole)
        return _usable((whole - others.rate) / work, latency)

    def start_up(self, visits: Visits, burst: Floats, among: Ints) -> RateLatency:
        """The trip's part of λ on the roads that these visits enter.

        While λ = R₀[t − T₀]⁺ is what holds the road back, at most σ + r(t − T) of the cars that
        have left are not the trip's, where T is the road's latency. The rest are.
        """
        index, table = self._index, self._index.table
        road = index.queue_road[visits.queue[among]]
        others = _without(self._entering, road, burst[among], visits.rate[among])
        rate = table.initial_rate[road] - others.rate
        owed = table.initial_rate[road] * index.hold[road] + others.burst
        return _usable(rate, table.latency[road] + ratio(owed, rate))


def _without(lines: TokenBuckets, index: Ints, burst: Floats, rate: Floats) -> TokenBuckets:
    return TokenBuckets(
        np.maximum(lines.burst[index] - np.where(np.isinf(burst), 0.0, burst), 0.0),
        np.maximum(lines.rate[index] - rate, 0.0),
    )


def _usable(rate: Floats, latency: Floats) -> RateLatency:
    usable = (rate > 0) & np.isfinite(latency)
    return RateLatency(np.where(usable, rate, 0.0), np.where(usable, latency, np.inf))
