"""One trip in time and space: the signals on its way, and its earliest and latest car."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from roadbound.arrays import Floats, Ints
from roadbound.network.controls.queue_specs import StopLineSpec
from roadbound.results.comparison import demand_weights
from roadbound.results.result import Result, RouteResult
from roadbound.solver.latest_car import latest_car
from roadbound.solver.timed.car_visits import CarVisits
from roadbound.solver.timed.green_clocks import GreenClocks
from roadbound.solver.timed.latest_times import LatestTimes
from roadbound.solver.timed.queue_paths import vertical_paths
from roadbound.solver.timed.solution import TimedPaths
from roadbound.solver.trip_bounds import Paths


class TimeSpace(NamedTuple):
    """``signals`` are (node, metres along the path, stop line).

    The ``earliest`` and the ``latest`` car leave together, and pass ``metres`` at these times on
    the signals' clock. A trip with no bound has no latest car.
    """

    signals: list[tuple[str, float, StopLineSpec]]
    metres: Floats
    earliest: Floats
    latest: Floats | None


def main_corridor(result: Result) -> int:
    """The trip that meets the most signals; of several, the heaviest."""
    visits = result._paths.visits
    met = visits.per_trip(visits.index.cycle[visits.queue] > 0)
    weights = demand_weights(result._solution) if len(met) > 1 else np.zeros(1)
    return int(np.lexsort((-weights, -met))[0])


def time_space(result: Result, trip: int) -> TimeSpace:
    """For the departure that can take longest."""
    paths = result._paths.only(trip)
    index, queue = paths.visits.index, paths.visits.queue
    table, bound = index.table, result.trips[trip].max_travel_time_s
    lengths = index.entry_value(np.array([road.length_m for road in table.roads]))[queue]
    place = np.concatenate([[0.0], np.cumsum(lengths)])
    signals = [
        (table.edges[index.lines[q].road][1], float(metres), index.lines[q])
        for q, metres in zip(queue.tolist(), place, strict=False)
        if index.cycle[q]
    ]
    quickest = index.entry_value(table.quickest)[queue]
    number = result._number if isinstance(result, RouteResult) else trip
    metres = np.repeat(place, 2)[:-1]
    if bound is None:
        return TimeSpace(signals, metres, _earliest(paths, 0.0, quickest), None)
    if isinstance(paths, TimedPaths) and number is not None:
        latest = _slowest_car(result._solution.paths, number)
    else:
        latest = latest_car(paths, bound)
    earliest = _earliest(paths, float(latest[0]), quickest)
    return TimeSpace(signals, metres, earliest, np.maximum(latest, earliest))


def _earliest(paths: Paths, start: float, quickest: Floats) -> Floats:
    """Alone, as fast as it may drive, and passing on amber."""
    index = paths.visits.index
    clocks, times = GreenClocks(index.lines, index.queue_count, peak=True), [start]
    for queue, drive in zip(paths.visits.queue[:, None], quickest, strict=True):
        passes = clocks.moment(queue, clocks.read(queue, np.array(times[-1:])))
        leaves = max(times[-1], float(passes[0]))
        times += [leaves, leaves + drive]
    return np.array(times)


def _slowest_car(paths: Paths, trip: int) -> Floats:
    """When the slowest timed car comes to each queue, leaves it and arrives, at the latest."""
    cars = CarVisits(vertical_paths(paths.visits))
    leaves, own = LatestTimes(cars).leaves, np.flatnonzero(cars.cars.trip == trip)
    car = own[np.argmax(leaves[cars.starts[own + 1] - 1] - cars.cars.wish[own])]
    at: Ints = np.arange(cars.starts[car], cars.starts[car + 1])
    pairs = np.column_stack([leaves[at], leaves[at] + cars.drive_after[at]])
    return np.concatenate([[cars.cars.wish[car]], pairs.ravel()])
