"""The latest that each car can leave each queue, widened until all of them hold together.

A first-in, first-out queue whose clock G counts its service lets a car go by the time that G shows

    max over s of  G(s) + the work that arrives from s on and goes first.

That is Lindley's (1952) recursion, with s as the start of the busy period. Work that goes first is
at most that of the cars which can be ahead, less those that are sure to have come before s. Times
that pass this check at every queue hold, by induction over time: the first car to be late would
have met only cars that were not.
"""

from __future__ import annotations

from functools import cached_property
from itertools import count

import numpy as np

from roadbound import progress
from roadbound.arrays import Floats, Ints, Mask, Timeline, maxima, minima, sums
from roadbound.solver.timed.car_visits import CarVisits
from roadbound.solver.timed.green_clocks import GreenClocks
from roadbound.solver.timed.order import WorkAhead

_ROUNDING_S = 1e-5
# From this sweep on, a time that must rise is put this much higher, so that the rising ends.
_PATIENT_SWEEPS, _LEAP_S = 12, 0.1


class Rivals:
    """Cars of other queues that go first whenever they come, each as ``work`` in a ``queue``.

    A line that can hold a car only so long counts that instead, where it is the less.
    """

    def __init__(self, cars: CarVisits) -> None:
        paths = cars.paths
        line, to_line, cost = cars.claimed(paths.gives_way)
        rather_held = paths.by_queue([spec.always_moves for spec in paths.lines]) > 0
        rather_held &= cars.total_by_queue(cars.held) < sums(line, cost, paths.queue_count)
        self.held: Floats = cars.held * rather_held[cars.queue]
        self.in_the_way = paths.in_the_way
        kept = ~rather_held[line]
        queue, element, work = cars.claimed(paths.goes_first)
        self.queue: Ints = np.concatenate([line[kept], queue])
        self.element: Ints = np.concatenate([to_line[kept], element])
        self.work: Floats = np.concatenate([cost[kept], work])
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

    def __init__(
        self, group: Ints, latest: Floats, reading: Floats, work: Floats, was: SpareTime | None
    ) -> None:
        self._timeline: Timeline = Timeline(group, latest, was._timeline.order if was else None)
        timeline = self._timeline
        self._totals = timeline.totals(work)
        come = self._totals[:-1] - self._totals[timeline.first(timeline.group)]
        self._peak = np.append(timeline.running_peak(reading[timeline.order] - come), -np.inf)

    @cached_property
    def _peaks(self) -> Timeline:
        group = self._timeline.group
        return Timeline(group, self._peak[:-1], np.arange(len(group)))

    def until(self, group: Ints, time: Floats, reading: Floats) -> Floats:
        """The peak up to each time, at which the clock shows ``reading``."""
        first, end = self._timeline.first(group), self._timeline.before(group, time)
        now = reading - (self._totals[end] - self._totals[first])
        peak: Floats = np.maximum(now, self._peak[np.where(end > first, end - 1, -1)])
        return peak

    def reaches(self, group: Ints, level: Floats) -> Floats:
        """When the peak first passes each level, on a clock that always runs."""
        end = self._peaks.upto(group, level)
        time: Floats = level + self._totals[end] - self._totals[self._timeline.first(group)]
        return time


class LatestTimes:
    """For each car at each queue: the latest that it is ``ready`` there, and that it ``leaves``."""

    def __init__(self, cars: CarVisits) -> None:
        paths = cars.paths
        self.cars, self.rivals = cars, Rivals(cars)
        self.clocks = GreenClocks(paths.lines, paths.queue_count)
        cars.work += self.rivals.held
        self.ready, self.leaves = cars.earliest.copy(), cars.earliest.copy()
        self.may_wait = self._find_contested()[cars.queue]
        # All that brings work to a contested queue: its own cars, and then its rivals.
        self._own = np.flatnonzero(self.may_wait)
        self._source = np.concatenate([self._own, self.rivals.element])
        self._queue = np.concatenate([cars.queue[self._own], self.rivals.queue])
        self._work = np.concatenate([cars.work[self._own], self.rivals.work])
        self._ahead = WorkAhead(cars, self.may_wait)
        self._in_queue: SpareTime | None = None
        self._in_input: SpareTime | None = None
        # What has risen: each time in the sweep before, and each queue's first such time.
        self._left_later = np.ones(len(cars.queue), dtype=bool)
        self._stale_from = np.full(paths.queue_count, -np.inf)
        for sweep in count():
            progress.report("Bounding cars", sweep)
            if not self._sweep(_LEAP_S * max(sweep - _PATIENT_SWEEPS, 0)):
                break
        self.sweeps = sweep

    def _find_contested(self) -> Mask:
        """All queues but those with one input, whose cars come no faster than they are served."""
        cars, paths = self.cars, self.cars.paths
        inputs = np.bincount(paths.stream_queue[np.unique(paths.stream)], None, paths.queue_count)
        cycle = paths.by_queue([line.cycle for line in paths.lines])
        contested: Mask = (inputs > 1) | (cycle > 0) | (self.rivals.in_the_way > 0)
        contested[cars.queue[cars.work > cars.spaced * (1 + 1e-12)]] = True
        contested[self.rivals.queue] = True
        return contested

    def _sweep(self, leap: float) -> bool:
        """Each car along its path, against the others as they stood. False if no time rose.

        A car's time at a queue is found anew only if something that it rests on has risen.
        """
        cars, was_ready = self.cars, self.ready.copy()
        self._take_stock()
        came_later = np.zeros(len(was_ready), dtype=bool)
        left_later = came_later.copy()
        due = (self.ready >= self._stale_from[cars.queue]) | self._left_later
        for position, at in enumerate(cars.levels):
            before = self.leaves[at - 1] if position else cars.last_wish[cars.car[at]]
            ready = before + cars.slow[at]
            later = ready > self.ready[at]
            self.ready[at[later]], came_later[at] = ready[later], later
            self.leaves[at[later]] = np.maximum(self.leaves[at[later]], ready[later])
            more_ahead = self._ahead.update(position, self.ready, came_later)
            at = at[(later | more_ahead | due[at]) & self.may_wait[at]]
            if len(at):
                found = self._leaving(at)
                late = found > self.leaves[at] + _ROUNDING_S
                self.leaves[at[late]], left_later[at] = found[late] + leap, late
        self._left_later = left_later
        rose = came_later[self._source]
        self._stale_from = minima(
            self._queue[rose], was_ready[self._source[rose]], len(self._stale_from)
        )
        return bool(came_later.any() or left_later.any())

    def _take_stock(self) -> None:
        cars = self.cars
        ready, own = self.ready[self._source], self._own
        reading = self.clocks.read(self._queue, ready)
        self._in_queue = SpareTime(self._queue, ready, reading, self._work, self._in_queue)
        ready = ready[: len(own)]
        self._in_input = SpareTime(cars.stream[own], ready, ready, cars.spaced[own], self._in_input)

    def _leaving(self, at: Ints) -> Floats:
        cars, rivals, queue = self.cars, self.rivals, self.cars.queue[at]
        spare = self.spare_before(cars.stream[at], self.ready[at], self._ahead.spaced[at])
        reading = spare + self._ahead.work[at] + rivals.held[at] + rivals.in_the_way[queue]
        return self.clocks.moment(queue, reading + rivals.come_by(queue, self.leaves[at]))

    def spare_before(self, stream: Ints, time: Floats, spaced: Floats) -> Floats:
        """The peak of G(s) less the work sure to have come, over the s that matter.

        The ``spaced`` work of one input comes no faster than it is served. So no s need be tried
        that leaves it too little time to arrive.
        """
        assert self._in_queue
        assert self._in_input
        queue = self.cars.paths.stream_queue[stream]
        since = np.minimum(self._in_input.reaches(stream, time - spaced), time)
        return self._in_queue.until(queue, since, self.clocks.read(queue, since))

    def travel_times(self) -> Floats:
        """The longest of each trip's cars."""
        cars = self.cars
        driving = np.flatnonzero(np.diff(cars.starts))
        last = cars.starts[driving + 1] - 1
        times = self.leaves[last] + cars.drive_after[last] - cars.cars.wish[driving]
        return maxima(cars.cars.trip[driving], times, len(cars.paths.routes))
