"""The latest that a car of one trip can pass each queue, for the worst moment to set off."""

from __future__ import annotations

import numpy as np

from roadbound.arrays import Floats
from roadbound.solver.timed.green_clocks import GreenClocks
from roadbound.solver.trip_bounds import Paths

_STARTS_TRIED = 240


def latest_car(paths: Paths, bound: float) -> Floats:
    """When it comes to each queue, leaves it, and ends its trip. ``paths`` has that one trip.

    Its ``bound`` may be below the sum of its waits, and then it must leave time to drive on.
    """
    visits, index, departures = paths.visits, paths.visits.index, paths.departures
    drives = index.entry_value(index.table.free_flow + index.slack)[visits.queue]
    quickest = index.entry_value(index.table.quickest)[visits.queue]
    clocks = GreenClocks(index.lines, index.queue_count, peak=True)
    start = np.linspace(0.0, index.cycle[visits.queue].max(initial=0.0), _STARTS_TRIED, False)
    queues = np.repeat(visits.queue[:, None], _STARTS_TRIED, axis=1)

    def before_red(visit: int, time: Floats) -> Floats:
        """A car that has left by a moment of red left before that red began."""
        shown = clocks.read(queues[visit], time)
        return np.minimum(time, clocks.moment(queues[visit], shown, tick=-1e-6))

    limits = np.empty(queues.shape)
    by: Floats = start + bound
    for visit in reversed(range(len(queues))):
        limits[visit] = by = before_red(visit, by - quickest[visit])
    times = [start]
    for visit, wait in enumerate(paths.visit_waits()):
        comes = times[-1] + index.passage[visits.stream[visit]]
        leaves = np.minimum(comes + wait, limits[visit])
        if departures and departures.cycle[visits.queue[visit]]:
            leaves = np.minimum(leaves, departures.leaves(queues[visit], comes))
        leaves = before_red(visit, leaves)
        after = limits[visit + 1] if visit + 1 < len(limits) else start + bound
        times += [leaves, np.minimum(leaves + drives[visit], after)]
    every = np.minimum.accumulate(np.array(times)[::-1])[::-1]
    slowest: Floats = every[:, np.argmax(np.round(every[-1] - start, 3))]
    return slowest
