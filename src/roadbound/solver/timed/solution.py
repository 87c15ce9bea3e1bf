"""The waits and the trips of timed cars, in the form that results are made from."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from roadbound.arrays import Floats, maxima, sums
from roadbound.solver.queue_index import AT_LINE
from roadbound.solver.timed.car_visits import CarVisits
from roadbound.solver.timed.latest_times import LatestTimes
from roadbound.solver.timed.queue_paths import vertical_paths
from roadbound.solver.timed.queue_peaks import queue_peaks
from roadbound.solver.trip_arrivals import Visits
from roadbound.solver.trip_bounds import Paths
from roadbound.solver.waits.service_bounds import ServiceBounds
from roadbound.solver.waits.worst_case import Waits


@dataclass(frozen=True, eq=False)
class TimedPaths(Paths):
    """``times`` is each trip's slowest car, and ``longest`` its own longest wait at each visit."""

    times: Floats
    longest: Floats

    def only(self, trip: int) -> TimedPaths:
        one, at = super().only(trip), self.visits.of(trip)
        return TimedPaths(
            one.visits, one.waits, None, one.burst, self.times[[trip]], self.longest[at]
        )

    def visit_waits(self) -> Floats:
        return self.longest

    def plain_bounds(self) -> Floats:
        return np.maximum(self.times, self.free_flow())


def solve_timed(visits: Visits) -> tuple[Waits, TimedPaths]:
    index, cars = visits.index, CarVisits(vertical_paths(visits))
    times = LatestTimes(cars)
    backlog_s, longest = queue_peaks(times)
    longest += index.latency
    # No car waits longer than from its earliest arrival to its latest departure.
    own = maxima(cars.visit, times.leaves - cars.earliest, len(visits.queue))
    longest = np.minimum(longest, maxima(visits.queue, own, index.queue_count))

    present = visits.per_stream(visits.routes.has_traffic[visits.trip]) > 0
    rate = visits.per_stream(visits.rate)
    views = ServiceBounds(index, np.ones(index.queue_count, dtype=bool), present, counted=False)
    waits = Waits(
        views,
        present,
        views.own.total(rate),
        views.rivals.total(rate),
        rate[index.stream_kind == AT_LINE],
        longest,
        reach=sums(cars.stream, cars.size, index.stream_count),
        backlog=backlog_s * index.rate,
    )
    at_visits = np.minimum(own, longest[visits.queue])
    no_burst = np.zeros(len(visits.queue))
    return waits, TimedPaths(visits, longest, None, no_burst, times.travel_times(), at_visits)
