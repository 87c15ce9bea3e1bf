"""What a linear program is told about the queues: all of it holds by the plain solution."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from functools import cached_property
from graphlib import CycleError, TopologicalSorter

import numpy as np

from roadbound.arrays import Floats, sums
from roadbound.network.other_traffic import OtherTraffic
from roadbound.solver.trip_arrivals import Visits
from roadbound.solver.waits.counted_traffic import counted_streams
from roadbound.solver.waits.service_bounds import LEFTOVER, SHARE
from roadbound.solver.waits.worst_case import Waits

# HiGHS takes a much smaller factor for 0. So arrivals are no slower, and a slower service is none.
SLOWEST = 1e-6
ORIGIN = -1


class QueueNetwork:
    """The queues, and the ``visits`` to them of the trips that have traffic.

    ``arriving`` lists each queue's visits by the queue that they come from, or ``ORIGIN``.
    ``spread`` is the most by which two cars' drives differ after a queue.
    """

    def __init__(self, visits: Visits, waits: Waits, other: OtherTraffic) -> None:
        assert waits.burst is not None
        self.visits, self._waits = visits, waits
        index, routes, table = visits.index, visits.routes, visits.index.table
        self.wait: Floats = waits.longest.copy()
        self.spread = index.entry_value(index.slack + table.free_flow - table.quickest)
        self.burst: Floats = waits.burst
        self.rate: Floats = np.where(visits.rate > 0, np.maximum(visits.rate, SLOWEST), 0.0)
        lasting = np.where(visits.rate > 0, visits.duration, 0.0)
        self.total: Floats = routes.burst[visits.trip] + visits.rate * lasting
        self.work = visits.work(np.arange(len(visits.queue)))
        self._counted = sums(index.stream_queue, counted_streams(index, other), len(self.wait)) > 0

        before = np.roll(visits.queue, 1)
        before[np.diff(visits.trip, prepend=-1) > 0] = ORIGIN
        self.arriving: defaultdict[int, dict[int, list[int]]] = defaultdict(dict)
        for visit in np.flatnonzero(routes.has_traffic[visits.trip]).tolist():
            by_source = self.arriving[int(visits.queue[visit])]
            by_source.setdefault(int(before[visit]), []).append(visit)

    def service(self, queue: int) -> list[tuple[float, float]]:
        """Lines ``rate × t − owed`` whose maximum is a service curve of the queue.

        Counted traffic has no path to follow, so a queue that holds any has only its wait.
        """
        if self._counted[queue] or not self.wait[queue]:
            return []
        assert self._waits.curves is not None
        views, rivals = self._waits.views, self._waits.curves[1]
        usable = np.flatnonzero((views.queue == queue) & np.isin(views.kind, (LEFTOVER, SHARE)))
        view = usable[self._view_waits[usable].argmin()]
        rate, owed = (x[rivals.starts[view] : rivals.starts[view + 1]] for x in self._lines)
        owed = owed + rate * views.service.latency[view]
        return [(r, o) for r, o in zip(rate.tolist(), owed.tolist(), strict=True) if r >= SLOWEST]

    def can_gain(self, path: Sequence[int]) -> bool:
        """Whether two waits bear on this path. The plain bound of a lone wait is already exact."""
        seen, waiting = set(path), list(path)
        while waiting and np.count_nonzero(self.wait[list(seen)]) < 2:
            sources = set(self.arriving[waiting.pop()]) - seen - {ORIGIN}
            seen |= sources
            waiting += sources
        return bool(self.wait[list(path)].any() and np.count_nonzero(self.wait[list(seen)]) > 1)

    def shapers(self, visit: int) -> list[tuple[float, float]]:
        """The bursts and rates that the whole stream of this visit stays under."""
        index, stream = self.visits.index, self.visits.stream[visit]
        lines = [(0.0, index.peak[stream]), (index.green_burst[stream], index.green_rate[stream])]
        return [(burst, max(rate, SLOWEST)) for burst, rate in set(lines) if rate < np.inf]

    def residual(self, visit: int) -> tuple[float, float]:
        """The rate and latency that the queue of this visit leaves for its trip alone."""
        rate, latency = self._residuals
        return (rate[visit], latency[visit]) if self.wait[self.visits.queue[visit]] else (np.inf, 0)

    @cached_property
    def _residuals(self) -> tuple[Floats, Floats]:
        residuals, every = self._waits.residuals, np.arange(len(self.burst))
        assert residuals is not None
        return residuals.at_queues(self.visits, self.burst, residuals.choices[0], every)

    @cached_property
    def cuts(self) -> set[tuple[int, int]]:
        """Links, as (queue, the queue before), without which the network has no loop."""
        links = {queue: set(sources) - {ORIGIN} for queue, sources in self.arriving.items()}
        cuts = set()
        while True:
            try:
                TopologicalSorter(links).prepare()
            except CycleError as error:
                loop = error.args[1]
                queue, source = min(
                    zip(loop[1:], loop, strict=False),
                    key=lambda link: (len(self.arriving[link[0]][link[1]]), link),
                )
                links[queue].remove(source)
                cuts.add((queue, source))
            else:
                return cuts

    def upstream_first(self) -> list[int]:
        links = {
            queue: {x for x in sources if x != ORIGIN and (queue, x) not in self.cuts}
            for queue, sources in self.arriving.items()
        }
        return list(TopologicalSorter(links).static_order())

    @cached_property
    def _view_waits(self) -> Floats:
        assert self._waits.curves is not None
        return self._waits.views.service.waits(*self._waits.curves)

    @cached_property
    def _lines(self) -> tuple[Floats, Floats]:
        assert self._waits.curves is not None
        return self._waits.views.service.lines(self._waits.curves[1])
