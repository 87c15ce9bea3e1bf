"""The longest backlog and the longest wait in each queue of timed cars."""

from __future__ import annotations

import numpy as np

from roadbound.arrays import Floats, Timeline, maxima, minima, ratio, sums
from roadbound.solver.timed.latest_times import LatestTimes

_ROUNDING_S = 1e-4


def queue_peaks(times: LatestTimes) -> tuple[Floats, Floats]:
    """The most seconds of work in each queue, and the longest wait. Both peak as a car can come.

    At a signal the spacing of the input is of no help, since its cars pile up on red.
    """
    cars, rivals, paths = times.cars, times.rivals, times.cars.paths
    cycle = paths.by_queue([line.cycle for line in paths.lines])
    green = paths.by_queue([line.green for line in paths.lines])
    queue = np.concatenate([cars.queue[times.may_wait], rivals.queue])
    time = np.concatenate([cars.earliest[times.may_wait], cars.earliest[rivals.element]])
    by_size = np.argsort(sums(cars.stream, cars.spaced, len(paths.stream_queue)), kind="stable")
    main_input = np.zeros(paths.queue_count, dtype=np.intp)
    main_input[paths.stream_queue[by_size]] = by_size
    stream = main_input[queue]

    come = Timeline(cars.queue, cars.earliest).amount_by(cars.work, queue, time)
    spaced = Timeline(cars.stream, cars.earliest).amount_by(cars.spaced, stream, time)
    spaced -= cars.most_by_queue(cars.spaced)[queue]
    spare = times.spare_before(stream, time, np.where(cycle[queue] > 0, 0.0, spaced))
    work = spare + come - times.clocks.read(queue, time)
    # With an unknown offset, the service of the last red's length may all be still to come.
    late = times.clocks.late
    sure = time - late[queue]
    served = times.clocks.read(queue, sure) - times.spare_before(stream, sure, np.zeros(len(sure)))
    unserved = np.where(late[queue] > 0, come - served, work)
    backlog = maxima(queue, unserved + rivals.come_by(queue, time), paths.queue_count)

    # The last car of a backlog waits for all but itself, and for the rivals that come meanwhile.
    itself = minima(cars.queue, cars.work - rivals.held, paths.queue_count)
    work += rivals.in_the_way[queue] - itself[queue]
    # It may come at any time until the next car can, and meet the rivals that follow that.
    events = Timeline(queue, time)
    following = np.minimum(events.upto(queue, time), len(time) - 1)
    until = np.where(events.group[following] == queue, events.time[following], time)
    wait, open_ = np.zeros(len(time)), np.arange(len(time))
    while len(open_):
        at = queue[open_]
        ahead = work[open_] + rivals.come_by(at, until[open_] + wait[open_])
        # A clock with no offset has served work during red, so its backlog has no whole greens.
        evenly = late[at] + np.maximum(ahead, 0.0) * ratio(cycle[at], green[at], 1.0)
        found = np.where(late[at] > 0, evenly, _red_first(cycle[at], green[at], ahead))
        longer = found > wait[open_] + _ROUNDING_S
        open_ = open_[longer]
        wait[open_] = found[longer]
    return backlog, maxima(queue, wait, paths.queue_count)


def _red_first(cycle: Floats, green: Floats, work: Floats) -> Floats:
    """The time until this work is done and the line is open again, from the start of a red."""
    work, red = np.maximum(work, 0.0), cycle - green
    time: Floats = work + red * (np.floor(ratio(work + _ROUNDING_S, green, 0.0)) + 1)
    return time
