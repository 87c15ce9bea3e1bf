"""The latest that each car can leave each queue, widened until all of them hold together.

A first-in, first-out queue whose clock G counts its service lets a car go by the time that G shows

    max over s of  G(s) + the work that arrives from s on and goes first.

That is Lindley's (1952) recursion, with s as the start of the busy period. Work that goes first is
at most that of the cars which can be ahead, less those that are sure to have come before s. Times
that pass this check at every queue hold, by induction over time: the first car to be late would
have met only cars that were not.
"""

from __future__ import annotations

from itertools import count

import numpy as np

from roadbound import progress
from roadbound.arrays import Floats, Ints, Timeline, maxima, members, running, sums
from roadbound.solver.timed.car_visits import CarVisits
from roadbound.solver.timed.green_clocks import GreenClocks
from roadbound.solver.timed.order import WorkAhead

_ROUNDING_S = 1e-5
# From this sweep on, a time that must rise is put this much higher, so that the rising ends.
_PATIENT_SWEEPS, _LEAP_S = 12, 0.1


class Rivals:
    """Cars of other queues that go first whenever they come, each as ``work`` in a ``queue``.

    They are those that a stop line gives way to, and at an entry, those of no lower priority.
    A line that can hold a car only so long counts that instead, where it is the less.
    """

    def __init__(self, cars: CarVisits) -> None:
        index = cars.visits.index
        pair, to_line = cars.of_streams(index.yielded_stream)
        line = index.yielding[pair]
        cost = (index.yield_factor / index.rate[index.yielding])[pair] * cars.cars.size[
            cars.car[to_line]
        ]
        rather_held = index.always_moves & (
            cars.total_by_queue(cars.held) < sums(line, cost, index.queue_count)
        )
        self.held: Floats = cars.held * rather_held[cars.queue]
        kept = ~rather_held[line]

        used = np.flatnonzero(
            index.is_entry & (np.bincount(cars.queue, minlength=index.queue_count) > 0)
        )
        which, other = members(index.entry_starts, index.queue_road[used])
        queue, other = used[which][used[which] != other], other[used[which] != other]
        first = index.priority[other] >= index.priority[queue]
        pair, to_entry = cars.of_queues(other[first])
        # A car of lower priority that has begun to enter is not stopped.
        largest = cars.most_by_queue(cars.work)
        self.in_the_way = maxima(queue[~first], largest[other[~first]], index.queue_count)

        self.queue: Ints = np.concatenate([line[kept], queue[first][pair]])
        self.element: Ints = np.concatenate([to_line[kept], to_entry])
        self.work: Floats = np.concatenate([cost[kept], cars.work[to_entry]])
        self._timeline = Timeline(self.queue, cars.earliest[self.element])
        self._totals = self._timeline.totals(self.work)

    def come_by(self, queue: Ints, time: Floats) -> Floats:
        """The work that can have come to each queue by its time."""
        timeline = self._timeline
        last = timeline.upto(queue, time + _ROUNDING_S)
        work: Floats = self._totals[last] - self._totals[timeline.first(queue)]
        return work


class SpareTime:
    """For each group, the running peak of its clock less the work that is sure to have come."""

    def __init__(self, group: Ints, latest: Floats, reading: Floats, work: Floats) -> None:
        self._timeline = timeline = Timeline(group, latest)
        self._totals = timeline.totals(work)
        self._come = self._totals[:-1] - self._totals[timeline.first(timeline.group)]
        peak = running(timeline.group, reading[timeline.order] - self._come, np.maximum)
        self._peak = np.append(peak, -np.inf)
        self._peaks = timeline.group + 1j * peak

    def until(self, group: Ints, time: Floats, reading: Floats) -> Floats:
        """The peak up to each time, at which the clock shows ``reading``."""
        first, end = self._timeline.first(group), self._timeline.before(group, time)
        now = reading - (self._totals[end] - self._totals[first])
        peak: Floats = np.maximum(now, self._peak[np.where(end > first, end - 1, -1)])
        return peak

    def reaches(self, group: Ints, level: Floats) -> Floats:
        """When the peak first passes each level, on a clock that always runs."""
        end = np.searchsorted(self._peaks, group + 1j * level, side="right")
        time: Floats = level + self._totals[end] - self._totals[self._timeline.first(group)]
        return time


class LatestTimes:
    """For each car at each queue: the latest that it is ``ready`` there, and that it ``leaves``."""

    def __init__(self, cars: CarVisits) -> None:
        index = cars.visits.index
        self.cars, self.rivals = cars, Rivals(cars)
        self.clocks = GreenClocks(index.lines, index.queue_count)
        cars.work += self.rivals.held
        self._ahead = WorkAhead(cars)
        self.ready, self.leaves = cars.earliest.copy(), cars.earliest.copy()
        for sweep in count():
            progress.report("Bounding cars", sweep)
            if not self._sweep(_LEAP_S * max(sweep - _PATIENT_SWEEPS, 0)):
                break
        self.sweeps = sweep

    def _sweep(self, leap: float) -> bool:
        """Each car along its path, against the others as they stood. False if no time rose."""
        cars, rose = self.cars, False
        self._in_queue = self._spare_time()
        self._in_input = SpareTime(cars.stream, self.ready, self.ready, cars.spaced)
        for position, at in enumerate(cars.levels):
            before = self.leaves[at - 1] if position else cars.last_wish[cars.car[at]]
            ready = before + cars.slow[at]
            rose |= bool((ready > self.ready[at]).any())
            self.ready[at] = np.maximum(ready, self.ready[at])
            self.leaves[at] = known = np.maximum(self.leaves[at], self.ready[at])
            found = self._leaving(at)
            late = found > known + _ROUNDING_S
            self.leaves[at[late]] = found[late] + leap
            rose |= bool(late.any())
        return rose

    def _spare_time(self) -> SpareTime:
        cars, rivals = self.cars, self.rivals
        queue = np.concatenate([cars.queue, rivals.queue])
        ready = np.concatenate([self.ready, self.ready[rivals.element]])
        work = np.concatenate([cars.work, rivals.work])
        return SpareTime(queue, ready, self.clocks.read(queue, ready), work)

    def _leaving(self, at: Ints) -> Floats:
        cars, rivals, queue = self.cars, self.rivals, self.cars.queue[at]
        ahead, spaced = self._ahead.of(at, self.ready)
        spare = self.spare_before(cars.stream[at], self.ready[at], spaced)
        reading = spare + ahead + rivals.held[at] + rivals.in_the_way[queue]
        reading += rivals.come_by(queue, self.leaves[at])
        return self.clocks.moment(queue, reading)

    def spare_before(self, stream: Ints, time: Floats, spaced: Floats) -> Floats:
        """The peak of G(s) less the work sure to have come, over the s that matter.

        The ``spaced`` work of one input comes no faster than it is served. So no s need be tried
        that leaves it too little time to arrive.
        """
        queue = self.cars.visits.index.stream_queue[stream]
        since = np.minimum(self._in_input.reaches(stream, time - spaced), time)
        return self._in_queue.until(queue, since, self.clocks.read(queue, since))

    def travel_times(self) -> Floats:
        """The longest of each trip's cars."""
        cars = self.cars
        driving = np.flatnonzero(np.diff(cars.starts))
        last = cars.starts[driving + 1] - 1
        times = self.leaves[last] + cars.drive_after[last] - cars.cars.wish[driving]
        return maxima(cars.cars.trip[driving], times, len(cars.visits.routes))
