"""The waits and the trips of timed cars, in the form that results are made from."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from roadbound.arrays import Floats, Ints, Timeline, maxima, minima, ratio, sums
from roadbound.solver.queue_index import AT_LINE, QueueIndex
from roadbound.solver.timed.car_visits import CarVisits
from roadbound.solver.timed.latest_times import LatestTimes
from roadbound.solver.trip_arrivals import Visits
from roadbound.solver.trip_bounds import Paths
from roadbound.solver.waits.service_bounds import ServiceBounds
from roadbound.solver.waits.worst_case import Waits

_ROUNDING_S = 1e-4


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
    index, cars = visits.index, CarVisits(visits)
    times = LatestTimes(cars)
    backlog_s, longest = _queue_peaks(times)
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
        reach=sums(cars.stream, cars.cars.size[cars.car], index.stream_count),
        backlog=backlog_s * index.rate,
    )
    at_visits = np.minimum(own, longest[visits.queue])
    no_burst = np.zeros(len(visits.queue))
    return waits, TimedPaths(visits, longest, None, no_burst, times.travel_times(), at_visits)


def _queue_peaks(times: LatestTimes) -> tuple[Floats, Floats]:
    """The most seconds of work in each queue, and the longest wait. Both peak as a car can come.

    At a signal the spacing of the input is of no help, since its cars pile up on red.
    """
    cars, rivals, index = times.cars, times.rivals, times.cars.visits.index
    queue = np.concatenate([cars.queue[times.may_wait], rivals.queue])
    time = np.concatenate([cars.earliest[times.may_wait], cars.earliest[rivals.element]])
    by_size = np.argsort(sums(cars.stream, cars.spaced, index.stream_count), kind="stable")
    main_input = np.zeros(index.queue_count, dtype=np.intp)
    main_input[index.stream_queue[by_size]] = by_size
    stream = main_input[queue]

    come = Timeline(cars.queue, cars.earliest).amount_by(cars.work, queue, time)
    spaced = Timeline(cars.stream, cars.earliest).amount_by(cars.spaced, stream, time)
    spaced -= cars.most_by_queue(cars.spaced)[queue]
    spare = times.spare_before(stream, time, np.where(index.cycle[queue] > 0, 0.0, spaced))
    work = spare + come - times.clocks.read(queue, time)
    backlog = maxima(queue, work + rivals.come_by(queue, time), index.queue_count)

    # The last car of a backlog waits for all but itself, and for the rivals that come meanwhile.
    itself = minima(cars.queue, cars.work - rivals.held, index.queue_count)
    work += rivals.in_the_way[queue] - itself[queue]
    # It may come at any time until the next car can, and meet the rivals that follow that.
    events = Timeline(queue, time)
    following = np.minimum(events.upto(queue, time), len(time) - 1)
    until = np.where(events.group[following] == queue, events.time[following], time)
    wait, open_ = np.zeros(len(time)), np.arange(len(time))
    while len(open_):
        at = queue[open_]
        found = _red_first(index, at, work[open_] + rivals.come_by(at, until[open_] + wait[open_]))
        longer = found > wait[open_] + _ROUNDING_S
        open_ = open_[longer]
        wait[open_] = found[longer]
    return backlog, maxima(queue, wait, index.queue_count) + index.latency


def _red_first(index: QueueIndex, queue: Ints, work: Floats) -> Floats:
    """The time until this work is done and the line is open again, from the start of a red."""
    work, red = np.maximum(work, 0.0), (index.cycle - index.green)[queue]
    time: Floats = work + red * (np.floor(ratio(work + _ROUNDING_S, index.green[queue], 0.0)) + 1)
    return time
