"""A signal sends nothing during its red, whatever its offset.

A concave curve bridges those pauses. Here each is kept: in k cycles and a part, a signal upstream
sends at most k greens and as much of another as fits. The wait is still the horizontal distance to
the line's staircase (Le Boudec and Thiran, theorem 1.4.2), but it has no closed form. Arrivals and
service both only rise, so no car that comes in a spell waits longer than from its start until the
work that has come by its end is done. Halving the spells that may hold the worst car narrows that.
"""

from __future__ import annotations

from collections.abc import Callable

import numpy as np

from roadbound.arrays import Floats, Ints, members, offsets, sums
from roadbound.solver.concave_curves import Concave
from roadbound.solver.platoons.following import Platoons

# The shortest spell, which is also the most that the search adds to a wait.
_STEP_S = 0.5
# A line that can stay busy for longer than a day keeps the wait that it has.
_LONGEST_BUSY_S = 86_400.0
# A car that is ready as a green ends has missed it, also where rounding says otherwise.
_ROUNDING = 1e-9


class Pulses:
    """The signalled lines that no rival holds up, and whose traffic comes in part from a signal.

    A feed is all that comes to one of these lines from one stream.
    """

    def __init__(self, platoons: Platoons) -> None:
        self._platoons, index, links = platoons, platoons.index, platoons.links
        in_pulses = index.green_rate < index.peak
        sure = (links.is_sure & (links.at_line(index.cycle) > 0))[links.turn]
        line = links.line[links.turn]
        self._lines = np.unique(line[sure & in_pulses[links.source]])
        self._view = platoons.views.without_rivals()[self._lines]
        self._link = np.flatnonzero(sure & np.isin(line, self._lines))
        place = np.searchsorted(self._lines, line[self._link])
        keys, self._feed = np.unique(
            place * index.stream_count + links.source[self._link], return_inverse=True
        )
        place, self._source = np.divmod(keys, index.stream_count)
        self._feed_starts = offsets(np.bincount(place))
        self._in_pulses = in_pulses[self._source]
        self._slower = np.flatnonzero(
            links.is_sure & (links.work > 1) & np.isin(links.line, self._lines)
        )

    def lower(self, waits: Floats, own: Concave, lone_car: Floats) -> Floats:
        """Lower ``waits`` that hold, given the work that comes in each view and a lone car's."""
        if not len(self._lines):
            return waits
        index, service = self._platoons.index, self._platoons.views.service
        cars_by, surplus = self._cars_by(waits), self._surplus().raised(lone_car[self._view])

        def done_by(line: Ints, time: Floats) -> Floats:
            work = cars_by(line, time) + surplus.at(line, time)
            work, queue = np.minimum(work, own.at(self._view[line], time)), self._lines[line]
            seconds, green = work / index.rate[queue], index.green[queue]
            reds = np.floor(seconds / green + _ROUNDING) + 1
            done: Floats = seconds + reds * (index.cycle[queue] - green) + index.latency[queue]
            return done

        # By then, the line under the staircase has served all that can have come.
        busy = own.raised(service.rate * service.red).time_under(service.rate)[self._view]
        known, lowered = waits[self._lines], waits.copy()
        # No rule spares a car one red.
        busy[known <= (service.red + service.latency)[self._view] + _STEP_S] = np.inf
        lowered[self._lines] = _longest_waits(done_by, busy, known)
        return lowered

    def _cars_by(self, waits: Floats) -> Callable[[Ints, Floats], Floats]:
        """The most cars that reach each line in a window. They left in one longer by the jitter."""
        platoons, index = self._platoons, self._platoons.index
        jitter = (waits[index.stream_queue] + platoons.streams.visits.spread)[self._source]
        pulsed = self._in_pulses & np.isfinite(jitter)
        peak, cycle = index.peak[self._source], index.cycle[index.line_before[self._source]]
        mean = index.green_rate[self._source]
        by_feed = platoons.by_link.summed(len(self._source), self._feed, self._link)

        def cars_by(line: Ints, time: Floats) -> Floats:
            which, feed = members(self._feed_starts, line)
            cars, at = by_feed.at(feed, time[which]), np.flatnonzero(pulsed[feed])
            feed = feed[at]
            cycles, part = np.divmod(time[which[at]] + jitter[feed], cycle[feed])
            a_green = mean[feed] * cycle[feed]
            sent = cycles * a_green + np.minimum(part * peak[feed], a_green)
            cars[at] = np.minimum(cars[at], sent)
            return sums(which, cars, len(line))

        return cars_by

    def _surplus(self) -> Concave:
        """What the cars of slower movements add to each line's work."""
        platoons, links = self._platoons, self._platoons.links
        return platoons.arrivals.summed(
            len(self._lines),
            np.searchsorted(self._lines, links.line[self._slower]),
            platoons.streams.curve[links.surplus[self._slower]],
            links.work[self._slower] - 1,
        )


def _longest_waits(
    done_by: Callable[[Ints, Floats], Floats], busy: Floats, known: Floats
) -> Floats:
    """The most, over the steps of each line's busy period, from a step's start to its end's work.

    A spell is dropped once it cannot beat the best step so far, and a line once that is ``known``.
    """
    line = np.flatnonzero(busy < _LONGEST_BUSY_S)
    longest = known.copy()
    longest[line] = 0.0
    start = np.zeros(len(line))
    length = _STEP_S * 2 ** np.ceil(np.log2(np.maximum(busy[line] / _STEP_S, 1)))
    done = done_by(line, length)
    while len(line):
        np.maximum.at(longest, line, done - (start + length - _STEP_S))
        unsure = (done - start > longest[line]) & (longest < known)[line]
        line, start, length = line[unsure], start[unsure], length[unsure] / 2
        done = np.concatenate([done_by(line, start + length), done[unsure]])
        start = np.concatenate([start, start + length])
        line, length = np.tile(line, 2), np.tile(length, 2)
    return np.minimum(longest, known)
