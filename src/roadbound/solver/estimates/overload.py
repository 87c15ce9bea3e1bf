"""The queues that grow while more comes than can pass, and that fill the roads behind them.

This is the link transmission model (Yperman 2007), for a fluid that keeps its mean turning shares.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from roadbound.arrays import Floats, Ints, Mask, minima, ratio, sums
from roadbound.network.typical.junctions import entry_claims
from roadbound.solver.estimates.services import HOUR_S, Services

_STEPS, _MOST_STEPS, _SHORTEST_STEP_S = 300, 1200, 5.0
# Timed cars count as an even flow within this time. What is left of their bunching is chance.
_EVEN_WITHIN_S = 600.0
# An input weighs this much more than one of the next rank.
_PRECEDENCE = 100.0
_FEW_CARS = 1e-3


class Overload(NamedTuple):
    """``waits`` has a row for each group that queues, and a last one of zeros, by step of arrival.

    The rest is by move: its ``row``, the flows that cars meet, their mean wait, and whether a full
    road ``held`` up their group. A drive takes ``lag`` on this model's clock. If roads
    ``locked``, the waits are for queues that take no room.
    """

    begin: float
    period: float
    step: float
    waits: Floats
    cars: Floats
    row: Ints
    lag: Floats
    flow: Floats
    entering: Floats
    mean: Floats
    held: Mask
    locked: bool = False

    def quantile(self, share: float) -> Floats:
        """By move: the wait that this share of its group's cars stay within."""
        order = np.argsort(self.waits, axis=1)
        cars = np.cumsum(np.take_along_axis(self.cars, order, axis=1), axis=1)
        rows, place = np.arange(len(cars)), (cars < share * cars[:, -1:]).sum(axis=1)
        found: Floats = self.waits[rows, order[rows, place]][self.row]
        return found

    def at(self, move: Ints, time: Floats) -> Floats:
        place = np.clip(time / self.step, 0, self.waits.shape[1] - 1.001)
        whole, row = place.astype(np.intp), self.row[move, None]
        early, late = self.waits[row, whole], self.waits[row, whole + 1]
        found: Floats = early + (late - early) * (place - whole)
        return found


def find_overload(s: Services) -> Overload:
    routes, other = s.traffic.routes, s.traffic.other
    begin = float(routes.cars.wish.min()) if len(routes.cars.wish) else 0.0
    lasting = np.append(routes.duration[routes.rate > 0], other.duration[other.flow > 0])
    period = float(np.where(np.isinf(lasting), HOUR_S, lasting).max(initial=0.0)) or HOUR_S
    peak = s.flow.copy()
    turns = len(s.table.turn_exit)
    if len(routes.cars.wish):
        peak[:turns] = np.maximum(peak[:turns], s.traffic.crossing.turn_flow)
    load = max(
        s.by_group(peak * s.work).max(initial=0.0),
        (s.by_exit(peak - s.flow + s.entering) / s.rate).max(initial=0.0),
    )
    nothing, last = np.zeros((1, 2)), np.full(len(s.group), -1)
    lag, mean = np.zeros(s.table.count), np.zeros(len(s.group))
    calm = Overload(
        begin, period, 1.0, nothing, nothing, last, lag, s.flow, s.entering, mean, mean > 0
    )
    if load <= 1 + 1e-9 and not len(routes.cars.wish):
        return calm
    busy = max(1.0, (s.by_group(s.flow * s.work)).max(), (s.by_exit(s.entering) / s.rate).max())
    step = max(period * busy / _STEPS, _SHORTEST_STEP_S)
    found = _Fluid(s, calm, step, takes_room=True).run()
    while found is None:
        found = _Fluid(s, calm._replace(locked=True), step, takes_room=False).run()
        step *= 4
    return found


class _Fluid:
    """Only the moves, groups and roads that have traffic, numbered anew."""

    def __init__(self, s: Services, calm: Overload, step: float, takes_room: bool) -> None:
        self._s, self._calm, self._step = s, calm, step
        routes, period = s.traffic.routes, calm.period
        listed = s.by_move(s.trip_rate * np.minimum(routes.duration, period))
        other_s = np.minimum(s.other_duration, period)
        volume, onward = listed + s.other_flow * other_s, listed + s.other_entering * other_s
        self._moves = moves = np.flatnonzero(volume > 0)
        self._groups, self._group = np.unique(s.group[moves], return_inverse=True)
        self._roads, self._exit = np.unique(s.way_out[moves], return_inverse=True)
        groups, roads = len(self._groups), len(self._roads)
        cars = sums(self._group, volume[moves], groups)
        self._share = volume[moves] / cars[self._group]
        self._onward = onward[moves] / cars[self._group]
        self._serves = step * cars / sums(self._group, (volume * s.work)[moves], groups)
        approach = np.zeros(groups, dtype=np.intp)
        approach[self._group] = s.approach[moves]
        self._on_road: Mask = approach >= 0
        self._road = np.searchsorted(self._roads, approach)
        entered = sums(self._exit, onward[moves], roads)
        self._part = ratio(cars * self._on_road, entered[self._road], 0.0)
        self._ends = np.maximum(1 - sums(self._road, self._part, roads), 0.0)
        rank, weight = entry_claims(s.traffic)
        self._weight = (weight * _PRECEDENCE**-rank)[moves]

        storage, wave = s.driving.storage_and_wave()
        self._lags = np.maximum(np.round(s.driving.drive / step), 1).astype(np.intp)
        self._drive = self._lags[self._roads]
        self._wave = np.maximum(np.round(wave[self._roads] / step), 1).astype(np.intp)
        self._admits = s.rate[self._roads] * step
        # Whole steps must not throttle a short road.
        room = np.maximum(storage[self._roads], self._admits * (self._drive + self._wave))
        self._room = room if takes_room else room * np.inf
        self._wishes = self._departures()
        self._filled = np.zeros(roads, dtype=bool)

    def _departures(self) -> Floats:
        """The cars that have wished to leave each origin, by step."""
        s, calm, routes = self._s, self._calm, self._s.traffic.routes
        times = np.arange(int(calm.period / self._step) + 2) * self._step
        origin = np.searchsorted(self._groups, s.group)
        wishes = np.zeros((len(times), len(self._groups)))
        trips = np.flatnonzero((routes.hop_count > 0) & (routes.rate > 0))
        first = np.zeros(len(routes), dtype=np.intp)
        first[trips] = origin[s.hop_move[routes.starts[trips]]]
        trips = trips[routes.car_count[trips] == 0]
        starts = np.flatnonzero((s.approach < 0) & (s.other_flow > 0))
        cars = np.flatnonzero(routes.hop_count[routes.cars.trip] > 0)
        width = calm.period / max(round(calm.period / _EVEN_WITHIN_S), 1)
        since = np.minimum(routes.cars.wish[cars] - calm.begin, calm.period * (1 - 1e-9))
        group = np.concatenate([first[trips], origin[starts], first[routes.cars.trip[cars]]])
        rate = np.concatenate(
            [routes.rate[trips], s.other_flow[starts], routes.cars.size[cars] / width]
        )
        lasts = np.concatenate(
            [routes.duration[trips], s.other_duration[starts], since * 0 + width]
        )
        begins = np.append(np.zeros(len(trips) + len(starts)), since // width * width)
        spans, span = np.unique(begins + 1j * np.minimum(lasts, calm.period), return_inverse=True)
        for number, when in enumerate(spans):
            rates = sums(group[span == number], rate[span == number], len(self._groups))
            wishes += np.outer(np.clip(times - when.real, 0, when.imag), rates)
        return wishes

    def run(self) -> Overload | None:
        """None if the cars do not all get through."""
        groups, roads = len(self._groups), len(self._roads)
        every, pad = (
            np.arange(roads),
            int(max(self._drive.max(initial=0), self._wave.max(initial=0))),
        )
        entered, gone = np.zeros((2, pad + _MOST_STEPS + 1, roads))
        come, left = [np.zeros(groups)], [np.zeros(groups)]
        level, allowance = np.full(roads, 1e12), np.zeros(roads)
        few = _FEW_CARS * (1 + self._wishes[-1].sum() / 10)
        for k in range(1, _MOST_STEPS + 1):
            now = pad + k
            reached = entered[now - self._drive, every]
            come.append(
                self._wishes[min(k, len(self._wishes) - 1)] + self._part * reached[self._road]
            )
            queued = np.maximum(come[-1] - left[-1], 0.0)
            allowance = np.minimum(allowance, 0.0) + self._admits
            room = gone[now - self._wave, every] + self._room - entered[now - 1]
            takes = np.maximum(np.minimum(allowance, room), 0.0)
            passed, inflow, level = self._merge(np.minimum(queued, self._serves), takes, level)
            self._filled |= (inflow >= room * (1 - 1e-6)) & (room < allowance)
            allowance -= inflow
            left.append(left[-1] + passed)
            entered[now] = entered[now - 1] + inflow
            gone[now] = sums(self._road, left[-1] * self._on_road, roads) + self._ends * reached
            if k >= len(self._wishes):
                if (queued - passed).sum() + (entered[now] - reached).sum() < few:
                    return self._waits(np.array(come), np.array(left))
                if passed.sum() + (entered[now] - reached).sum() < few * 1e-3:
                    break
        return None

    def _merge(
        self, offered: Floats, takes: Floats, level: Floats
    ) -> tuple[Floats, Floats, Floats]:
        """Each exit fills its inputs to one level by weight, and each group keeps its order.

        Newton's method finds the levels, starting from those of the step before.
        """
        roads, onward = len(takes), self._onward
        for attempt in range(3):
            limit = np.where(onward > 0, level[self._exit] * self._weight, np.inf)
            passed = np.minimum(offered, minima(self._group, limit, len(offered)))
            inflow = sums(self._exit, passed[self._group] * onward, roads)
            if attempt == 2:
                break
            held = limit <= passed[self._group]
            slope = sums(self._exit, held * onward * self._weight, roads)
            fair = ratio(takes, sums(self._exit, onward * self._weight, roads), 0.0)
            idle = np.where(inflow > takes * (1 + 1e-9), 0.0, 1e12)
            level = np.maximum(
                np.where(slope > 0, level + ratio(takes - inflow, slope, 0.0), idle), fair
            )
        return passed, inflow, level

    def _waits(self, come: Floats, left: Floats) -> Overload:
        s, step, moves = self._s, self._step, self._moves
        times = np.arange(len(come)) * step
        queueing = np.flatnonzero((come - left).max(axis=0) > _FEW_CARS)
        waits, cars = np.zeros((2, len(queueing) + 1, len(come)))
        for row, group in enumerate(queueing.tolist()):
            ahead = np.minimum(come[:, group], left[-1, group]) - _FEW_CARS
            waits[row] = np.maximum(np.interp(ahead, left[:, group], times) - times, 0.0)
            cars[row, 1:] = np.diff(come[:, group])
        rows = np.full(s.group_count, -1)
        rows[self._groups[queueing]] = np.arange(len(queueing))
        passed = np.diff(left, axis=0)
        met = ratio((passed**2).sum(axis=0), passed.sum(axis=0), 0.0)[self._group] / step
        flow, entering = np.zeros((2, len(s.group)))
        flow[moves], entering[moves] = met * self._share, met * self._onward
        mean = ratio((waits * cars).sum(axis=1), cars.sum(axis=1), 0.0)[rows[s.group]]
        return self._calm._replace(
            step=step,
            waits=waits,
            cars=cars,
            row=rows[s.group],
            lag=self._lags * step,
            flow=flow,
            entering=entering,
            mean=mean,
            held=(sums(s.group[moves], self._filled[self._exit], s.group_count) > 0)[s.group],
        )
