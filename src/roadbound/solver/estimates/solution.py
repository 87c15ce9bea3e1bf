"""The waits and the trips at a confidence, in the form that results are made from."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from roadbound.arrays import Floats, ratio, sums
from roadbound.solver.estimates.queue_figures import queue_figures
from roadbound.solver.estimates.trip_times import Estimate, TripTimes
from roadbound.solver.queue_index import AT_LINE, SURPLUS
from roadbound.solver.trip_arrivals import Visits
from roadbound.solver.trip_bounds import Paths
from roadbound.solver.waits.service_bounds import ServiceBounds
from roadbound.solver.waits.worst_case import Waits


@dataclass(frozen=True, eq=False)
class EstimatedPaths(Paths):
    """A trip's time is the quantile of its own distribution, and not the sum of its ``waits``."""

    estimate: Estimate
    confidence: float

    @staticmethod
    def of(visits: Visits, waits: Floats, estimate: Estimate, confidence: float) -> EstimatedPaths:
        no_burst = np.zeros(len(visits.queue))
        return EstimatedPaths(visits, waits, None, no_burst, estimate, confidence)

    def only(self, trip: int) -> EstimatedPaths:
        return self.of(super().only(trip).visits, self.waits, self.estimate, self.confidence)

    @cached_property
    def times(self) -> TripTimes:
        return self.estimate.times(self.visits.routes)

    def plain_bounds(self) -> Floats:
        return self.times.quantiles(np.array([self.confidence]))[:, 0]


def estimated_waits(estimate: Estimate, visits: Visits, confidence: float) -> Waits:
    index, s, turns = visits.index, estimate.services, len(visits.index.table.turn_exit)
    rate = index.by_kind(
        s.entering[turns:], s.by_group(s.flow)[: len(s.lines)], s.entering[:turns], 0.0
    )
    slower = np.flatnonzero(index.surplus_of_turn >= 0)
    rate[index.surplus_of_turn[slower]] = s.flow[slower]
    present = (rate > 0) | (visits.per_stream(visits.routes.has_traffic[visits.trip]) > 0)
    views = ServiceBounds(index, np.ones(index.queue_count, dtype=bool), present, counted=False)
    figures = queue_figures(estimate, index, confidence)
    queue = index.stream_queue
    whole = sums(queue, rate * (index.stream_kind != SURPLUS), index.queue_count)
    part = ratio(rate, whole[queue], 0.0)
    return Waits(
        views,
        present,
        views.own.total(rate),
        views.rivals.total(rate),
        rate[index.stream_kind == AT_LINE],
        figures.wait,
        reach=np.where(part > 0, figures.cars[queue], 0.0) * part,
        backlog=figures.cars,
    )
