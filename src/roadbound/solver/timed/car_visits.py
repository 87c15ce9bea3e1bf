"""Every car at every queue on its path, with the work that it brings and its earliest time."""

from __future__ import annotations

import numpy as np

from roadbound.arrays import Floats, Ints, maxima, members, offsets, sums
from roadbound.network.routes import Cars
from roadbound.solver.queue_index import STARTING
from roadbound.solver.timed.green_clocks import GreenClocks
from roadbound.solver.trip_arrivals import Visits

# A trip with no cars of its own is tried in this many spells of departure, each at least 1 s long.
_PROBE_SPELLS, _PROBES_IN_ALL = 4000, 200_000


class CarVisits:
    """One element for each queue on each car's path, car after car. ``visit`` is its route's.

    ``work`` is the seconds of service that it takes, and ``spaced`` the part of that by which the
    road or line that it comes from has already parted it from the next car. ``held`` is how long
    it may have to wait for a gap at the front. It takes from ``soon`` to ``slow`` seconds to get
    from the queue before, or from its start, to being ready in this one.
    """

    def __init__(self, visits: Visits) -> None:
        self.visits, index = visits, visits.index
        self.cars, self.last_wish = _with_probes(visits)
        self.car, self.visit = members(visits.starts, self.cars.trip)
        self.starts = offsets(np.diff(visits.starts)[self.cars.trip])
        self.queue: Ints = visits.queue[self.visit]
        self.stream: Ints = visits.stream[self.visit]
        self.position: Ints = self.visit - visits.starts[visits.trip[self.visit]]
        order = np.argsort(self.position, kind="stable")
        self.levels: list[Ints] = np.split(order, offsets(np.bincount(self.position))[1:-1])

        size, every = self.cars.size[self.car], np.arange(len(visits.stream))
        self.work: Floats = size * (visits.work(every) / index.rate[visits.queue])[self.visit]
        self.spaced: Floats = np.minimum(size / index.peak[self.stream], self.work)
        held = np.zeros(len(every))
        held[visits.slower] = (index.work_at_least_rate - index.work)[visits.surplus]
        self.held: Floats = np.maximum(size, 1.0) * (held / index.rate[visits.queue])[self.visit]
        self._time_legs()
        self._find_earliest()

    def _time_legs(self) -> None:
        visits, index = self.visits, self.visits.index
        table, starting = index.table, index.stream_kind[visits.stream] == STARTING
        slowest = index.entry_value(table.free_flow + index.slack)[visits.queue]
        quickest = index.entry_value(table.quickest)[visits.queue]
        self.drive_after: Floats = slowest[self.visit]
        passing = index.passage[visits.stream] + index.latency[visits.queue]
        self.slow: Floats = (np.where(starting, 0.0, np.roll(slowest, 1)) + passing)[self.visit]
        self.soon: Floats = np.where(starting, 0.0, np.roll(quickest, 1))[self.visit]

    def _find_earliest(self) -> None:
        """As if it were alone and drove as fast as it may, and passed on amber."""
        index = self.visits.index
        clocks = GreenClocks(index.lines, index.queue_count, peak=True)
        self.earliest, leaves = np.empty((2, len(self.car)))
        for position, at in enumerate(self.levels):
            before = leaves[at - 1] if position else self.cars.earliest[self.car[at]]
            self.earliest[at] = time = before + self.soon[at]
            passes = clocks.moment(self.queue[at], clocks.read(self.queue[at], time), tick=0.0)
            leaves[at] = np.maximum(time, passes - 1e-6)

    def of_queues(self, chosen: Ints) -> tuple[Ints, Ints]:
        """Each chosen queue's elements, as (position in ``chosen``, element)."""
        return _elements(self.queue, self.visits.index.queue_count, chosen)

    def of_streams(self, chosen: Ints) -> tuple[Ints, Ints]:
        return _elements(self.stream, self.visits.index.stream_count, chosen)

    def total_by_queue(self, values: Floats) -> Floats:
        return sums(self.queue, values, self.visits.index.queue_count)

    def most_by_queue(self, values: Floats) -> Floats:
        return maxima(self.queue, values, self.visits.index.queue_count)


def _elements(owner: Ints, count: int, chosen: Ints) -> tuple[Ints, Ints]:
    which, place = members(offsets(np.bincount(owner, minlength=count)), chosen)
    return which, np.argsort(owner, kind="stable")[place]


def _with_probes(visits: Visits) -> tuple[Cars, Floats]:
    """The cars, and the last moment at which each wishes to leave.

    A trip that adds no traffic gets cars of no size, which between them leave at every moment from
    the first departure to the last.
    """
    routes = visits.routes
    cars = routes.cars
    idle = np.flatnonzero((routes.car_count == 0) & (routes.hop_count > 0))
    first, last = float(cars.wish.min()), float(cars.wish.max())
    spells = int(max(1, min(last - first, _PROBE_SPELLS, _PROBES_IN_ALL / max(len(idle), 1))))
    edges = np.linspace(first, last, spells + 1)
    opens, closes = np.tile(edges[:-1], len(idle)), np.tile(edges[1:], len(idle))
    probes = Cars(np.repeat(idle, spells), opens, opens, np.zeros(len(opens)))
    every = Cars._make(map(np.concatenate, zip(cars, probes, strict=True)))
    return every, np.concatenate([cars.wish, closes])
