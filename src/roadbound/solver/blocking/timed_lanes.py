"""Timed cars bounded one by one through shared lanes, which holds until they feel a full road."""

from __future__ import annotations

from functools import cached_property
from typing import NamedTuple

import numpy as np

from roadbound.arrays import Floats, Ints, Mask, Timeline, maxima, offsets, sums
from roadbound.network.routes import Routes
from roadbound.solver.blocking.full_roads import Influence
from roadbound.solver.blocking.lane_paths import lane_paths
from roadbound.solver.blocking.movements import Movements
from roadbound.solver.timed.car_visits import CarVisits
from roadbound.solver.timed.latest_times import LatestTimes
from roadbound.solver.timed.queue_peaks import queue_peaks

_ROUNDING_VEH = 1e-6


class CarBounds(NamedTuple):
    """Each lane's longest ``wait``, and the longest time from a start until each step is ``done``.

    A road is ``crowded`` if the cars that can be on it at one time would fill it.
    """

    wait: Floats
    done: Floats
    crowded: Mask


def unlimited_room(moves: Movements) -> CarBounds:
    """The bounds if no road were ever full."""
    lanes, roads = moves.lanes, moves.lanes.table.count
    paths, visit, queue, shuffled = lane_paths(moves)
    cars = CarVisits(paths)
    times = LatestTimes(cars)
    leaves, own = times.leaves, cars.most_by_queue(times.leaves - cars.earliest)
    wait = np.minimum(queue_peaks(times)[1][queue] + 2 * shuffled, own[queue])

    road = np.zeros(len(paths.queue), dtype=np.intp)
    road[visit] = np.append(lanes.approach, np.arange(roads))[moves.move]
    road = road[cars.visit]
    # A car that ends on a road loses no more there than the car ahead of it in the lane.
    last = cars.starts[1:][np.diff(cars.starts) > 0] - 1
    pause = maxima(lanes.lane, moves.pause[: lanes.move_count], lanes.count)
    leaves[last] += lanes.by_road(wait + pause)[road[last]]
    done = maxima(cars.visit, leaves - cars.cars.wish[cars.car], len(paths.queue))[visit]

    on = np.flatnonzero((cars.position > 0) & (cars.position % 2 == 0))
    road, size = road[on], cars.size[on]
    come = Timeline(road, cars.earliest[on - 1])
    gone = Timeline(road, leaves[on] + lanes.room.wave[road])
    totals = gone.totals(size)
    freed = totals[gone.before(come.group, come.time)] - totals[gone.first(come.group)]
    most = maxima(come.group, come.amount_by(size, come.group, come.time) - freed, roads)
    return CarBounds(wait, done, most >= lanes.room.cars - _ROUNDING_VEH)


class TimedLanes:
    """Those bounds, for the lanes and steps that cannot feel any road that ``fills``."""

    def __init__(self, moves: Movements, influence: Influence) -> None:
        self._moves, self._influence = moves, influence
        self.know(np.zeros(moves.lanes.table.count, dtype=bool))

    def know(self, fills: Mask) -> None:
        self._lane_feels, self._road_feels, self._step_feels = self._feeling(fills)

    def _feeling(self, fills: Mask) -> tuple[Mask, Mask, Mask]:
        moves, lanes = self._moves, self._moves.lanes
        lane = self._influence.near(fills)
        entered = sums(lanes.exit, lanes.present & lane[lanes.lane], len(fills))
        road = entered + lanes.by_road(lane * 1.0) > 0
        here = np.append(lane[lanes.lane], road)[moves.move]
        return lane, road, moves.steps.running(here * 1.0) > 0

    def can_help(self, fills: Mask) -> bool:
        """Whether a tenth of the cars would still feel none of these roads."""
        steps = self._moves.steps
        cars = steps.routes.car_count
        return bool(cars[steps.at_end(self._feeling(fills)[2] * 1.0) > 0].sum() <= 0.9 * cars.sum())

    @cached_property
    def _free(self) -> CarBounds:
        return unlimited_room(self._moves)

    def may_fill(self) -> Mask:
        return self._free.crowded | self._road_feels

    def waits(self) -> Floats:
        return np.where(self._lane_feels, np.inf, self._free.wait)

    def late(self) -> Floats:
        """The waiting up to each step. It is below 0 where the slowest way cannot happen."""
        moves = self._moves
        late = self._free.done - moves.steps.running(moves.slowest[moves.move])
        return np.where(self._step_feels, np.inf, late)

    def numbers(self, routes: Routes) -> Ints:
        """The place of each of these trips in the traffic; −1 if it is not there."""
        own = self._moves.steps.routes
        if routes is own:
            return np.arange(len(routes))
        known = {key: number for number, key in enumerate(_keys(own))}
        return np.array([known.get(key, -1) for key in _keys(routes)], dtype=np.intp)


def _keys(routes: Routes) -> list[tuple[bytes, bytes]]:
    cars = np.split(np.column_stack(routes.cars[1:]), offsets(routes.car_count)[1:-1])
    return [(routes.path(trip).tobytes(), own.tobytes()) for trip, own in enumerate(cars)]
