"""The waits that chance causes at each move: in its lane, for a gap and to enter its exit."""

from __future__ import annotations

from math import comb, factorial

import numpy as np

from roadbound.arrays import Floats, Ints, Mask, maxima, minima, ratio, sums
from roadbound.network.typical.junctions import entry_claims
from roadbound.solver.estimates.cumulants import from_moments
from roadbound.solver.estimates.services import HOUR_S, Services

# This share of the cars in a queue finds the gap closed, and then waits an exponential time.
_GAP_CLOSED = 0.6
# Over a time T, a queue at its capacity averages (2/3)·σ·√(2T/π), as reflected Brownian motion.
_AT_CAPACITY = 9 * np.pi / 32
_SWEEPS, _FULL = 30, 1 - 1e-9


class RandomWaits:
    """Each queue is an M/G/1 queue, less the wait that queues upstream have taken out already.

    ``flow`` and ``entering`` are those that cars meet, and ``backlog`` their mean wait in overload.
    ``in_lane`` and ``at_entry`` are cumulants by move, and ``saturation`` is by group.
    """

    def __init__(self, services: Services, flow: Floats, entering: Floats, backlog: Floats) -> None:
        self._services, self._backlog = services, backlog
        s, routes = services, services.traffic.routes
        self.saturation = s.by_group(flow * s.work)
        # A burst comes once in its period.
        burst = routes.burst * (routes.car_count == 0)
        period = np.where(np.isinf(routes.duration), HOUR_S, routes.duration)
        counted = s.traffic.other.burst[s.way_out]
        shared = ratio(s.other_entering, s.by_exit(s.other_entering)[s.way_out], 0.0)
        self._batches = [
            s.by_move(np.maximum(burst**k - burst, 0.0) / period)
            + np.maximum(counted**k - counted, 0.0) * shared / HOUR_S
            for k in (2, 3, 4)
        ]
        self._meter, self._lane_meter = self._meters(flow, entering)
        self.in_lane = self._lanes(flow)
        self.at_entry = self._entries(entering)

    def _meters(self, flow: Floats, entering: Floats) -> tuple[Floats, Floats]:
        """By move: the lowest capacity that its cars have passed, before its lane and after it."""
        s = self._services
        capacity = np.where(s.at_line, ratio(s.by_group(flow), self.saturation)[s.group], np.inf)
        road = s.rate
        for _ in range(_SWEEPS):
            before = np.append(road, np.inf)[s.approach]
            after = np.minimum(before, capacity)
            lower = np.minimum(s.rate, s.by_exit(np.where(entering > 0, after, 0.0)))
            if np.array_equal(lower := np.where(lower > 0, lower, s.rate), road):
                break
            road = lower
        return before, after

    def _lanes(self, flow: Floats) -> Floats:
        s = self._services
        gap = [np.ones(len(flow))] + [
            factorial(k) * _GAP_CLOSED * (s.gap_wait / _GAP_CLOSED) ** k for k in (1, 2, 3, 4)
        ]
        moments = [
            s.by_group(
                flow * sum(comb(k, j) * s.headway ** (k - j) * gap[j] for j in range(k + 1))
                + batches * s.work**k
            )
            for k, batches in zip((2, 3, 4), self._batches, strict=True)
        ]
        cars, idle = s.by_group(flow), 1 - self.saturation
        period = self._period(s.group, s.group_count, s.endless_flow)
        slack = _slack(idle, moments[0], period, maxima(s.group, self._backlog, s.group_count))
        # A signal upstream evens out whole cycles only, and sends platoons to any other queue.
        road_meter = np.append(s.rate, np.inf)[s.approach]
        meter = minima(s.group, np.where(s.signalled, self._meter, road_meter), s.group_count)
        spacing = np.minimum(1 / meter, ratio(self.saturation, cars, 0.0))
        taken = ratio(cars * spacing**2, np.maximum(1 - cars * spacing, slack), 0.0)
        left = 1 - np.minimum(ratio(taken * slack, moments[0], 0.0), 1.0)
        # Far from capacity a signal's queue clears within the green, and its red is counted apart.
        share = np.append(s.open_share[:-1], np.ones(s.group_count - len(s.lines)))
        left *= share + (1 - share) * np.minimum(self.saturation, 1.0) ** 2
        # Cars with a part of a lane queue in the whole of it, which moves that much faster.
        pooled = s.lane_part() ** np.array([[1], [2], [3]])
        waits = (_takacs(moments, left / slack) * pooled)[:, s.group] + from_moments(*gap[1:4])
        waits[0, (s.by_group(s.endless_flow * s.work) >= _FULL)[s.group]] = np.inf
        return np.where(s.at_line, waits, 0.0)

    def _entries(self, flow: Floats) -> Floats:
        s, road = self._services, self._services.way_out
        headway = 1 / s.rate
        moments = [
            s.by_exit(flow + batches) * headway**k
            for k, batches in zip((2, 3, 4), self._batches, strict=True)
        ]
        period = self._period(road, len(headway), s.endless_entering)[road]
        backlog = maxima(road, self._backlog, len(headway))[road]

        def slack(load: Floats) -> Floats:
            return _slack(1 - load, moments[0][road], period, backlog)

        whole, cars = slack((s.by_exit(flow) * headway)[road]), s.by_exit(flow)[road]
        spacing = np.minimum(1 / self._lane_meter, headway[road])
        own = ratio(flow * spacing**2, np.maximum(1 - flow * spacing, whole), 0.0)
        taken = s.by_exit(own * ratio(flow, cars, 0.0))[road]
        left = 1 - np.minimum(ratio(taken * whole, moments[0][road], 0.0), 1.0)
        # Cobham's (1954) formula for priorities.
        rank = entry_claims(s.traffic)[0]
        ahead, level, lasting = np.zeros((3, len(flow)))
        for k in np.unique(rank):
            at: Mask = rank == k
            ahead[at] = (s.by_exit(flow * (rank < k)) * headway)[road[at]]
            level[at] = (s.by_exit(flow * (rank <= k)) * headway)[road[at]]
            lasting[at] = (s.by_exit(s.endless_entering * (rank <= k)) * headway)[road[at]]
        first = np.where(ahead > 0, slack(ahead), 1.0)
        waits = _takacs([m[road] / first**k for k, m in enumerate(moments, 1)], left / slack(level))
        # Cars that come evenly spaced can fill a road to its capacity and never wait.
        waits[0, (lasting >= _FULL) & ((left > 1e-9) | (lasting > 2 - _FULL))] = np.inf
        return waits

    def _period(self, queue: Ints, count: int, endless: Floats) -> Floats:
        """How long each queue's traffic lasts; endless if half of it or more is."""
        s = self._services
        ending = sums(queue, s.flow - s.endless_flow, count)
        period = ratio(sums(queue, s.ending_cars, count), ending)
        return np.where(sums(queue, endless, count) >= ending, np.inf, period)


def _slack(idle: Floats, variance: Floats, period: Floats, backlog: Floats) -> Floats:
    """The 1 − ρ of the steady queue that waits as long as this one does in its period."""
    square = (
        idle**2 + _AT_CAPACITY * variance / period + (2 * backlog / np.minimum(period, HOUR_S)) ** 2
    )
    return np.maximum(np.sqrt(square), 1e-9)


def _takacs(moments: list[Floats], scale: Floats) -> Floats:
    """The cumulants of an M/G/1 wait (Takács 1962), from λ·E[Sᵏ] for k = 2, 3, 4 and 1/(1 − ρ)."""
    a, b, c = (moment * scale / k for k, moment in enumerate(moments, 2))
    return np.array([a, a**2 + b, 2 * a**3 + 3 * a * b + c])
