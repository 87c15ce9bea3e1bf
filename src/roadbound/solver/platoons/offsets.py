"""Stated offsets: when a car leaves a line at the latest, by when in the cycle it comes.

A car that comes at t is in a busy period that began at some s. It has left once the greens since s
have served the work that can come from s to t, and a signal upstream sends none during its red.
That time never falls as t grows, so a trip's latest times follow one from another.
"""

from __future__ import annotations

import math
from collections import defaultdict
from dataclasses import dataclass

import numpy as np

from roadbound.arrays import Floats, Ints, offsets, sums
from roadbound.junctions.windows import Windows
from roadbound.network.controls.queue_specs import StopLineSpec
from roadbound.solver.concave_curves import Concave
from roadbound.solver.platoons.following import Platoons
from roadbound.solver.trip_arrivals import Visits

# A cycle is cut into steps of about a second, and every time is rounded the unfavourable way.
_MOST_STEPS = 240
# A line that can stay busy for longer is left with its longest wait.
_MOST_CYCLES = 30
_TRIPS_AT_ONCE = 4000
# "Before t" forgives this much arithmetic. A car of no size still needs a moment of green.
_ROUNDING_S, _MOMENT_S = 1e-8, 1e-5


@dataclass(frozen=True, eq=False)
class LatestDepartures:
    """By queue: the ``cycle`` (0 if its offset is of no use), its ``origin`` and its ``steps``.

    A car that comes before the end of a step has left by ``latest``. Both count from the origin.
    """

    cycle: Floats
    origin: Floats
    steps: Ints
    latest: Floats

    def leaves(self, line: Ints, comes: Floats) -> Floats:
        """When a car has left each line that has a cycle here, if it comes before its time."""
        cycle, origin, steps = self.cycle[line], self.origin[line], self.steps[line]
        place = np.ceil((comes - origin - _ROUNDING_S) / (cycle / steps)).astype(np.intp) - 1
        cycles, place = np.divmod(place, steps)
        left: Floats = origin + cycles * cycle + self.latest[offsets(self.steps)[line] + place]
        return left

    def savings(self, visits: Visits, waits: Floats) -> Floats:
        """What each trip is sure to save on the sum of its longest waits."""
        index, trips = visits.index, len(visits.routes)
        drive = index.entry_value(index.table.free_flow)[index.stream_queue] + visits.slack
        delays = (waits[index.stream_queue] + drive)[visits.stream]
        endless = np.isinf(delays)
        elapsed = visits.before(np.where(endless, 0.0, delays))
        bounded = visits.per_trip(endless) == 0
        timed = np.flatnonzero((self.cycle[visits.queue] > 0) & bounded[visits.trip])
        queue, trip, elapsed = visits.queue[timed], visits.trip[timed], elapsed[timed]
        # Signals of different cycles drift past each other, so each run of one cycle is apart.
        begins = (np.diff(trip, prepend=-1) != 0) | (np.diff(self.cycle[queue], prepend=0.0) != 0)
        first = np.flatnonzero(begins)
        sizes = np.diff(first, append=len(timed))
        saved = np.zeros(len(first))
        for start in range(0, len(first), _TRIPS_AT_ONCE):
            runs = slice(start, start + _TRIPS_AT_ONCE)
            saved[runs] = self._along(first[runs], sizes[runs], queue, elapsed, waits)
        return sums(trip[first], saved, trips)

    def _along(
        self, first: Ints, sizes: Ints, queue: Ints, elapsed: Floats, waits: Floats
    ) -> Floats:
        """The least saving of each run of lines, over the steps in which it can reach the first."""
        begin = queue[first]
        step = self.cycle[begin] / self.steps[begin]
        ends = step[:, None] * np.arange(1, self.steps[begin].max() + 1)
        starts = (self.origin[begin] - elapsed[first])[:, None] + ends
        saved = np.zeros(starts.shape)
        for rank in range(sizes.max()):
            run = np.flatnonzero(sizes > rank)
            visit = first[run] + rank
            line = queue[visit][:, None]
            comes = starts[run] + elapsed[visit][:, None] - saved[run]
            saved[run] += np.maximum(comes + waits[line] - self.leaves(line, comes), 0.0)
        least: Floats = np.maximum(saved.min(axis=1) - step, 0.0)
        return least


def latest_departures(platoons: Platoons, own: Concave, waits: Floats) -> LatestDepartures | None:
    """For the lines that have an offset, given the work that comes in each view."""
    index = platoons.index
    if all(line.offset is None for line in index.lines):
        return None
    feeds, view = _Feeds(platoons, waits), platoons.views.without_rivals()
    felt = own.capped(platoons.cycles.busy_work, np.zeros(own.count))
    busy = felt.time_under(platoons.views.service.rate)
    cycle, origin = np.zeros((2, index.queue_count))
    steps = np.zeros(index.queue_count, dtype=np.intp)
    tables: list[Floats] = [np.zeros(0)]
    for number, line in enumerate(index.lines):
        if line.offset is None or view[number] < 0:
            continue
        if busy[view[number]] >= _MOST_CYCLES * line.cycle:
            continue
        cycle[number], origin[number] = line.cycle, (line.offset - line.latency) % line.cycle
        grid = _Grid(line.cycle, int(busy[view[number]] / line.cycle + _ROUNDING_S) + 1)
        steps[number] = grid.steps
        green = _open_by(line.windows, line.cycle, grid.times)
        work = _at(own, view[number], grid.window)
        # The busy period may begin anywhere in its step: at its end for the green, and at its
        # start for the work.
        served = green[grid.begin + 1] + work / line.rate + _MOMENT_S
        if not platoons.links.is_counted[line.road]:
            anyhow, timed = feeds.cars(number, grid, origin[number])
            served -= (anyhow - timed) / line.rate
            # Cars that come at the road's capacity outrun the green, so the step's start is worst.
            at_capacity = index.table.capacity[line.road] * grid.window + work - anyhow
            served = np.minimum(served, green[grid.begin] + at_capacity / line.rate)
        tables.append(_time_of(line, served.max(axis=1)) + line.latency)
    return LatestDepartures(cycle, origin, steps, np.concatenate(tables))


class _Grid:
    """Windows that ``end`` at each step of one cycle (rows), and last up to some cycles (columns).

    ``end`` and ``begin`` are places in ``times``.
    """

    def __init__(self, cycle: float, cycles: int) -> None:
        self.steps = steps = min(math.ceil(cycle), _MOST_STEPS)
        self.lag = np.arange(1, cycles * steps + 1)
        self.window = self.lag * (cycle / steps)
        self.times = np.arange(-len(self.lag), steps + 1) * (cycle / steps)
        self.end = len(self.lag) + np.arange(1, steps + 1)[:, None]
        self.begin = self.end - self.lag


class _Feeds:
    """The streams that feed each stop line, and when their cars can reach it."""

    def __init__(self, platoons: Platoons, waits: Floats) -> None:
        self._platoons, self._index, links = platoons, platoons.index, platoons.links
        self._jitter = waits[self._index.stream_queue] + platoons.streams.visits.spread
        self._links: dict[int, dict[int, list[int]]] = defaultdict(lambda: defaultdict(list))
        for link in np.flatnonzero(links.stops[links.turn]).tolist():
            self._links[int(links.line[links.turn[link]])][int(links.source[link])].append(link)

    def cars(self, number: int, grid: _Grid, origin: float) -> tuple[Floats, Floats]:
        """The most that reach a line in each window: if it may lie anywhere, and where it lies."""
        platoons, cycle = self._platoons, self._index.lines[number].cycle
        stream = self._index.line_stream(np.array([number]))[0]
        anyhow = _at(platoons.arrivals, platoons.streams.curve[stream], grid.window)
        whole, part = np.divmod(grid.lag - 1, grid.steps)
        timed = np.zeros(grid.begin.shape)
        for source, links in self._links[number].items():
            cars, in_cycles = np.zeros(len(whole)), np.zeros(whole[-1] + 2)
            for link in links:
                cars += _at(platoons.by_link, link, grid.window)
                in_cycles += _at(platoons.cycles.by_link, link, cycle * np.arange(len(in_cycles)))
            in_cycles[0] = 0.0
            cars = np.minimum(cars, in_cycles[whole + 1])
            cars = np.minimum(cars, self._let_go(source, cycle, grid, origin))
            timed += np.minimum(cars, in_cycles[whole] + cars[:, part])
        return anyhow, np.minimum(timed, anyhow)

    def _let_go(self, source: int, cycle: float, grid: _Grid, origin: float) -> Floats:
        """What the signal upstream can let go in time for each window, if it keeps this clock."""
        index, jitter = self._index, float(self._jitter[source])
        number = index.line_before[source]
        line = index.lines[number]
        if number < 0 or line.offset is None or line.cycle != cycle or math.isinf(jitter):
            return np.full(grid.begin.shape, np.inf)
        drive = index.table.quickest[index.stream_exit[source]]
        left = grid.times + (origin - drive - line.offset % cycle)
        last, first = (_open_by(line.peak_windows, cycle, left - late) for late in (0.0, jitter))
        cars: Floats = index.peak[source] * (last[grid.end] - first[grid.begin])
        return cars


def _at(curves: Concave, curve: int, times: Floats) -> Floats:
    lines = slice(curves.starts[curve], curves.starts[curve + 1])
    values: Floats = (curves.intercept[lines, None] + curves.slope[lines, None] * times).min(axis=0)
    return values


def _open_by(windows: Windows, cycle: float, times: Floats) -> Floats:
    """The seconds of these windows from the start of the first to each time."""
    cycles, into = np.divmod(times - windows[0][0], cycle)
    seconds = np.zeros(len(times))
    for start, length in windows:
        seconds += cycles * length + np.clip(into - (start - windows[0][0]), 0.0, length)
    return seconds


def _time_of(line: StopLineSpec, seconds: Floats) -> Floats:
    """When the line has first had so many seconds of green."""
    starts, lengths = np.array(line.windows).T
    before = np.cumsum(lengths) - lengths
    cycles, into = np.divmod(seconds - _ROUNDING_S, line.green)
    window = np.searchsorted(before, into, side="right") - 1
    times: Floats = cycles * line.cycle + starts[window] + into - before[window] + _ROUNDING_S
    return times
