"""Which cars can be ahead of a car in its queue.

Cars that pass the same queues in a row keep their order. So one can be ahead of another only if it
could get there first where their paths joined: if its earliest time at that queue is not after the
other's latest. On roads of several lanes, it can make up what their speeds may differ by.
"""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from roadbound.arrays import Floats, Ints, Mask, Timeline, members, offsets, running
from roadbound.solver.timed.car_visits import CarVisits
from roadbound.solver.timed.queue_paths import QueuePaths

# Cars that have shared this many queues count as having joined at the first of them.
_DEEPEST = 40
_TIE_S = 1e-6


class WorkAhead:
    """For the wanted cars: the ``work`` that can be ahead, and the ``spaced`` work of their input.

    Each is a sum with a pair of terms for each place where others joined. A cohort is the cars
    that come to one queue by the same last few queues. Those that joined at the first of these are
    the cohort, less the smaller one that also shares the queue before it.
    """

    def __init__(self, cars: CarVisits, wanted: Mask) -> None:
        paths = cars.paths
        visit, depth, cohort, sign = map(np.concatenate, zip(*_cohort_terms(paths), strict=True))
        by_visit = np.flatnonzero(wanted)[np.argsort(cars.visit[wanted], kind="stable")]
        cars_at = offsets(np.bincount(cars.visit[wanted], minlength=len(paths.queue)))
        # By position on the path, so that each level's terms lie together.
        position = visit - paths.starts[paths.trip[visit]]
        order = np.argsort(position * (cohort.max(initial=0) + 1) + cohort)
        term, place = members(cars_at, visit[order])
        term, element = order[term], by_visit[place]
        self._level_starts = offsets(np.bincount(position[term], minlength=len(cars.levels)))
        self._cars, self._element, self._joined = cars, element, element - depth[term]
        self._cohort, self._sign = cohort[term], sign[term]
        gained = running(paths.trip, paths.gain)
        self._gain = (gained[visit] - gained[visit - depth])[term] + _TIE_S

        # Each member of a cohort is also one of the cars that ask about it.
        self._timeline = Timeline(self._cohort, cars.earliest[self._joined])
        other_input = (depth == 0) & paths.merges[paths.queue[visit]]
        self._work = self._timeline.totals(cars.work[element])
        self._spaced = self._timeline.totals(cars.spaced[element] * ~other_input[term])
        self._reached = self._timeline.first(self._cohort)
        self._begun = np.zeros(len(cars.levels), dtype=bool)
        self.work, self.spaced = -cars.work, -cars.spaced

    def update(self, position: int, latest: Floats, risen: Mask) -> Mask:
        """Add the cars that have come within reach, and tell for whom in the level there were."""
        first, end = self._level_starts[position : position + 2]
        term = first + np.flatnonzero(risen[self._joined[first:end]] | ~self._begun[position])
        self._begun[position] = True
        by = latest[self._joined[term]] + self._gain[term]
        now, was = self._timeline.upto(self._cohort[term], by), self._reached[term]
        more = np.flatnonzero(now > was)
        term, now, was = term[more], now[more], was[more]
        self._reached[term] = now
        element, sign = self._element[term], self._sign[term]
        np.add.at(self.work, element, sign * (self._work[now] - self._work[was]))
        np.add.at(self.spaced, element, sign * (self._spaced[now] - self._spaced[was]))
        level = self._cars.levels[position]
        changed = np.zeros(len(level), dtype=bool)
        changed[level.searchsorted(element)] = True
        return changed


def _cohort_terms(paths: QueuePaths) -> Iterator[tuple[Ints, Ints, Ints, Floats]]:
    """Batches of (visit, how many queues back, cohort, sign), only where a cohort divides."""
    visit = np.arange(len(paths.queue))
    position = visit - paths.starts[paths.trip]
    cohort, named = paths.queue, 0
    for depth in range(_DEEPEST + 1):
        goes_back = (position[visit] > depth) & (depth < _DEEPEST)
        at = visit[goes_back] - depth
        came_by = paths.stream[at] * paths.queue_count + paths.queue[at - 1]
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
