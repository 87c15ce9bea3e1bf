"""Which cars can be ahead of a car in its queue.

Cars that pass the same queues in a row keep their order. So one can be ahead of another only if it
could get there first where their paths joined: if its earliest time at that queue is not after the
other's latest. On roads of several lanes, it can make up what their speeds may differ by.
"""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from roadbound.arrays import Floats, Ints, Timeline, members, offsets, running, sums
from roadbound.solver.queue_index import STARTING
from roadbound.solver.timed.car_visits import CarVisits
from roadbound.solver.trip_arrivals import Visits

# Cars that have shared this many queues count as having joined at the first of them.
_DEEPEST = 40
_TIE_S = 1e-6


class WorkAhead:
    """For each car at each queue, a sum with a pair of terms for each place where others joined.

    A cohort is the cars that come to one queue by the same last few queues. Those that joined at
    the first of these are the cohort, less the smaller one that also shares the queue before it.
    """

    def __init__(self, cars: CarVisits) -> None:
        self._cars = cars
        visit, depth, cohort, sign = map(
            np.concatenate, zip(*_cohort_terms(cars.visits), strict=True)
        )
        by_visit = np.argsort(cars.visit, kind="stable")
        term, place = members(
            offsets(np.bincount(cars.visit, minlength=len(cars.visits.queue))), visit
        )
        element = by_visit[place]
        # Each member of a cohort is also one of the cars that ask about it.
        self._timeline = Timeline(cohort[term], cars.earliest[element - depth[term]])
        joins_other_input = (depth == 0) & cars.visits.index.is_entry[cars.visits.queue[visit]]
        self._work = self._timeline.totals(cars.work[element])
        self._spaced = self._timeline.totals(cars.spaced[element] * ~joins_other_input[term])

        asks = np.argsort(element, kind="stable")
        self._starts = offsets(np.bincount(element, minlength=len(cars.car)))
        self._joined = (element - depth[term])[asks]
        gained = running(cars.visits.trip, _overtaking(cars.visits))
        self._gain = (gained[visit] - gained[visit - depth])[term[asks]] + _TIE_S
        self._cohort, self._sign = cohort[term[asks]], sign[term[asks]]
        self._first = self._timeline.first(self._cohort)

    def of(self, elements: Ints, latest: Floats) -> tuple[Floats, Floats]:
        """The work that can be ahead, and the spaced part of it that comes from the same input."""
        which, term = members(self._starts, elements)
        last = self._timeline.upto(
            self._cohort[term], latest[self._joined[term]] + self._gain[term]
        )
        first, sign, cars = self._first[term], self._sign[term], self._cars
        work, spaced = (
            sums(which, sign * (totals[last] - totals[first]), len(elements))
            for totals in (self._work, self._spaced)
        )
        return np.maximum(work - cars.work[elements], 0), np.maximum(
            spaced - cars.spaced[elements], 0
        )


def _overtaking(visits: Visits) -> Floats:
    """The seconds that one car can gain on another on the way to each visit."""
    index, table = visits.index, visits.index.table
    wide = np.array([road.lanes > 1 for road in table.roads]) & (table.fleet is not None)
    after = index.entry_value(wide * (table.latency - table.quickest))[visits.queue]
    gain: Floats = np.roll(after, 1) * (index.stream_kind[visits.stream] != STARTING)
    return gain


def _cohort_terms(visits: Visits) -> Iterator[tuple[Ints, Ints, Ints, Floats]]:
    """Batches of (visit, how many queues back, cohort, sign), only where a cohort divides."""
    visit = np.arange(len(visits.queue))
    position = visit - visits.starts[visits.trip]
    cohort, named, index = visits.queue, 0, visits.index
    for depth in range(_DEEPEST + 1):
        goes_back = (position[visit] > depth) & (depth < _DEEPEST)
        at = visit[goes_back] - depth
        came_by = visits.stream[at] * index.queue_count + visits.queue[at - 1]
        way = np.unique(came_by, return_inverse=True)[1]
        smaller = np.unique(cohort[goes_back] * len(at) + way, return_inverse=True)[1]
        divides = np.ones(len(visit), dtype=bool)
        divides[goes_back] = np.bincount(smaller)[smaller] < np.bincount(cohort)[cohort[goes_back]]
        for listed, groups, sign in (
            (visit[divides], cohort[divides], 1.0),
            (visit[goes_back & divides], smaller[divides[goes_back]], -1.0),
        ):
            count = len(listed)
            yield listed, np.full(count, depth), named + groups, np.full(count, sign)
            named += int(groups.max(initial=0)) + 1
        visit, cohort = visit[goes_back], smaller
        if not len(visit):
            return
