"""Every car at every queue on its path, with the work that it brings and its earliest time."""

from __future__ import annotations

import numpy as np

from roadbound.arrays import Floats, Ints, having, maxima, members, offsets, sums
from roadbound.network.routes import Cars, Routes
from roadbound.solver.timed.green_clocks import GreenClocks
from roadbound.solver.timed.queue_paths import Claims, QueuePaths

# A trip with no cars of its own is tried in this many spells of departure, each at least 1 s long.
_PROBE_SPELLS, _PROBES_IN_ALL = 4000, 200_000


class CarVisits:
    """One element for each queue on each car's path, car after car. ``visit`` is its route's.

    Its seconds are those of ``QueuePaths``, for a car of its size.
    """

    def __init__(self, paths: QueuePaths) -> None:
        self.paths = paths
        self.cars, self.last_wish = _with_probes(paths.routes)
        self.car, self.visit = members(paths.starts, self.cars.trip)
        self.starts = offsets(np.diff(paths.starts)[self.cars.trip])
        self.queue: Ints = paths.queue[self.visit]
        self.stream: Ints = paths.stream[self.visit]
        self.position: Ints = self.visit - paths.starts[paths.trip[self.visit]]
        order = np.argsort(self.position, kind="stable")
        self.levels: list[Ints] = np.split(order, offsets(np.bincount(self.position))[1:-1])

        self.size: Floats = self.cars.size[self.car]
        self.work: Floats = self.size * paths.work[self.visit]
        self.spaced: Floats = self.size * paths.spaced[self.visit]
        self.held: Floats = np.maximum(self.size, 1.0) * paths.held[self.visit]
        self.soon: Floats = paths.soon[self.visit]
        self.slow: Floats = paths.slow[self.visit]
        self.drive_after: Floats = paths.drive_after[self.visit]
        self._find_earliest()

    def _find_earliest(self) -> None:
        """As if it were alone and drove as fast as it may, and passed on amber."""
        clocks = GreenClocks(self.paths.lines, self.paths.queue_count, peak=True)
        self.earliest, leaves = np.empty((2, len(self.car)))
        for position, at in enumerate(self.levels):
            before = leaves[at - 1] if position else self.cars.earliest[self.car[at]]
            self.earliest[at] = time = before + self.soon[at]
            passes = clocks.moment(self.queue[at], clocks.read(self.queue[at], time), tick=0.0)
            leaves[at] = np.maximum(time, passes - 1e-6)

    def claimed(self, claims: Claims) -> tuple[Ints, Ints, Floats]:
        """Car by car, as (queue, element, seconds)."""
        claim, element = having(self.visit, len(self.paths.queue), claims.visit)
        return claims.queue[claim], element, claims.seconds[claim] * self.size[element]

    def total_by_queue(self, values: Floats) -> Floats:
        return sums(self.queue, values, self.paths.queue_count)

    def most_by_queue(self, values: Floats) -> Floats:
        return maxima(self.queue, values, self.paths.queue_count)


def _with_probes(routes: Routes) -> tuple[Cars, Floats]:
    """The cars, and the last moment at which each wishes to leave.

    A trip that adds no traffic gets cars of no size, which between them leave at every moment from
    the first departure to the last.
    """
    cars = routes.cars
    idle = np.flatnonzero((routes.car_count == 0) & (routes.hop_count > 0))
    first, last = float(cars.wish.min()), float(cars.wish.max())
    spells = int(max(1, min(last - first, _PROBE_SPELLS, _PROBES_IN_ALL / max(len(idle), 1))))
    edges = np.linspace(first, last, spells + 1)
    opens, closes = np.tile(edges[:-1], len(idle)), np.tile(edges[1:], len(idle))
    probes = Cars(np.repeat(idle, spells), opens, opens, np.zeros(len(opens)))
    every = Cars._make(map(np.concatenate, zip(cars, probes, strict=True)))
    return every, np.concatenate([cars.wish, closes])
