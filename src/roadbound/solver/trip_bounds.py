"""From the waits at queues to a bound for each trip."""

from __future__ import annotations

from dataclasses import dataclass, field

import numpy as np

from roadbound.arrays import Floats, Ints, maxima, members, minima, ratio, running, sums
from roadbound.minplus.constructors import delta, epsilon, rate_latency, token_bucket
from roadbound.minplus.curve import Curve
from roadbound.minplus.service_couple import ServiceCouple, series
from roadbound.network.routes import Routes
from roadbound.solver.linear.bounds import LinearBounds
from roadbound.solver.platoons.offsets import LatestDepartures
from roadbound.solver.residuals import Residuals
from roadbound.solver.trip_arrivals import Visits

_ROUNDING = 1e-12


@dataclass(frozen=True, eq=False)
class Paths:
    """Trips against settled queues. ``burst`` is each trip's own on reaching each of its queues.

    An estimate has no ``residuals``, and only sums its waits.
    """

    visits: Visits
    waits: Floats
    residuals: Residuals | None
    burst: Floats
    linear: LinearBounds | None = field(default=None, kw_only=True)
    departures: LatestDepartures | None = field(default=None, kw_only=True)

    def only(self, trip: int) -> Paths:
        visits = Visits(self.visits.index, self.visits.routes.only(np.array([trip])))
        burst = self.burst[self.visits.of(trip)]
        return Paths(
            visits,
            self.waits,
            self.residuals,
            burst,
            linear=self.linear,
            departures=self.departures,
        )

    def free_flow(self) -> Floats:
        routes, table = self.visits.routes, self.visits.index.table
        return sums(routes.trip, table.free_flow[routes.road], len(routes))

    def visit_waits(self) -> Floats:
        """The longest wait at each queue on each path."""
        return self.waits[self.visits.queue]

    def summed(self) -> Floats:
        """Free flow, and the longest wait at every queue."""
        visits = self.visits
        return self.free_flow() + visits.per_trip(
            (self.waits[visits.index.stream_queue] + visits.slack)[visits.stream]
        )

    def bounds(self) -> Floats:
        """The smallest that any method gives."""
        plain = self.plain_bounds()
        return plain if self.linear is None else self.linear.tighten(self.visits, plain)

    def plain_bounds(self) -> Floats:
        """The smallest of the summed bound, the one by offsets, and the convolved ones."""
        best = summed = self.summed()
        if self.departures is not None:
            best = summed - self.departures.savings(self.visits, self.waits)
        for choice in self.residuals.choices if self.residuals else []:
            best = np.minimum(best, summed - self._saving(choice, summed))
            if self.visits.index.hold.any():
                best = np.minimum(best, self._with_start_up(choice))
        return np.maximum(best, self.free_flow())

    def couple(self, trip: int) -> ServiceCouple | None:
        """One trip's residual couples in series, by the curve algebra."""
        if self.residuals is None:
            return None
        routes = self.visits.routes
        couples = [self._series(trip, choice) for choice in self.residuals.choices]
        arrival = arrival_curve(routes, trip)
        return min(couples, key=lambda couple: couple.delay(arrival), default=series([]))

    def _saving(self, choice: Ints, summed: Floats) -> Floats:
        """What paying the trip's own burst once saves on the sum.

        A queue is both a pure delay and a residual rate-latency server, so either may enter the
        convolution. Its rate is that of the slowest server in it, which leaves one case to try
        for each server: take it and every faster one whose latency is below its wait.
        """
        assert self.residuals is not None
        visits, waits = self.visits, self.waits[self.visits.queue]
        among = np.flatnonzero((waits > 0) & np.isfinite(summed)[visits.trip])
        rate, latency = self.residuals.at_queues(visits, self.burst, choice, among)
        gain = waits[among] - latency
        useful = np.flatnonzero(gain > 0)
        useful = useful[np.lexsort((-rate[useful], visits.trip[among[useful]]))]
        trip = visits.trip[among[useful]]
        net = running(trip, gain[useful]) - _draining(visits.routes, trip, rate[useful])
        return maxima(trip, net, len(summed))

    def _with_start_up(self, choice: Ints) -> Floats:
        """The delay of the whole series (β, λ), for trips on roads whose λ matters.

        By the paper's section 4, each road's λ is convolved with the β of all that follows it.
        """
        assert self.residuals is not None
        visits, index, routes = self.visits, self.visits.index, self.visits.routes
        held = (index.entry_value(index.hold) > 0)[visits.queue]
        trips = np.unique(visits.trip[held])
        backwards = members(visits.starts, trips)[1][::-1]
        trip = visits.trip[backwards]
        rate, latency = self.residuals.at_queues(visits, self.burst, choice, backwards)
        latency = latency + index.entry_value(index.table.latency)[visits.queue[backwards]]
        latency += index.passage[visits.stream[backwards]]
        rate, latency = running(trip, rate, np.minimum), running(trip, latency)
        whole = maxima(trip, latency + _draining(routes, trip, rate), len(routes))

        at = np.flatnonzero(held[backwards])
        initial = self.residuals.start_up(visits, self.burst, backwards[at])
        followed = (at > 0) & (trip[at - 1] == trip[at])
        slowest = np.minimum(initial.rate, np.where(followed, rate[at - 1], np.inf))
        late = initial.latency + index.passage[visits.stream[backwards[at]]]
        late += np.where(followed, latency[at - 1], 0.0)
        np.maximum.at(whole, trip[at], late + _draining(routes, trip[at], slowest))
        return minima(trips, whole[trips], len(routes))

    def _series(self, trip: int, choice: Ints) -> ServiceCouple:
        assert self.residuals is not None
        visits, index, routes = self.visits, self.visits.index, self.visits.routes
        among = np.arange(visits.starts[trip], visits.starts[trip + 1])
        rates, latencies = self.residuals.at_queues(visits, self.burst, choice, among)
        lasting = routes.rate[trip] if np.isinf(routes.duration[trip]) else 0.0
        couples = []
        for visit, rate, latency in zip(among, rates.tolist(), latencies.tolist(), strict=True):
            queue = visits.queue[visit]
            wait, road = float(self.waits[queue]), index.queue_road[queue]
            # Where one line over the other traffic leaves too little, the wait itself serves.
            if rate <= 0 or (rate < lasting and wait < np.inf):
                couples.append(ServiceCouple(delta(wait) if wait < np.inf else rate_latency(0, 0)))
            else:
                couples.append(ServiceCouple(rate_latency(rate, latency)))
            if index.is_entry[queue]:
                if passage := float(index.passage[visits.stream[visit]]):
                    couples.append(ServiceCouple(delta(passage)))
                drive, initial = float(index.table.latency[road]), epsilon()
                if index.hold[road] > 0:
                    (left,), (late,) = self.residuals.start_up(visits, self.burst, visit[None])
                    if left > lasting:
                        initial = rate_latency(float(left), float(late))
                    else:
                        drive += float(index.hold[road])
                couples.append(ServiceCouple(delta(drive), initial))
        return series(couples)


def arrival_curve(routes: Routes, trip: int) -> Curve:
    return token_bucket(*(float(x[trip]) for x in (routes.burst, routes.rate, routes.duration)))


def _draining(routes: Routes, trip: Ints, rate: Floats) -> Floats:
    """The horizontal distance from each trip's arrival curve to ``rate`` × t."""
    excess = routes.rate[trip] - rate
    piling = excess > _ROUNDING * rate
    piled = np.where(piling, excess, 0.0) * np.where(piling, routes.duration[trip], 0.0)
    return ratio(routes.burst[trip] + piled, rate)
