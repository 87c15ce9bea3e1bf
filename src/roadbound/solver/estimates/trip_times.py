"""From the waits of each move to the distribution of each trip's time, with the quantile last."""

from __future__ import annotations

from functools import cached_property
from statistics import NormalDist
from typing import NamedTuple

import numpy as np

from roadbound.arrays import Floats, Ints, Mask, maxima, offsets, ratio, sums
from roadbound.network.fleet import START_UP_S
from roadbound.network.routes import Routes
from roadbound.network.traffic import Traffic
from roadbound.network.typical.driving import DEVIATIONS
from roadbound.solver.estimates.cumulants import (
    deviations,
    from_moments,
    in_quadrature,
    sometimes_uniform,
)
from roadbound.solver.estimates.following import following_loss
from roadbound.solver.estimates.mean_rates import at_mean_rates
from roadbound.solver.estimates.overload import Overload, find_overload
from roadbound.solver.estimates.random_waits import RandomWaits
from roadbound.solver.estimates.reds import Reds
from roadbound.solver.estimates.services import HOUR_S, Services, moves_of

_FEWEST_CARS, _MOST_CARS, _WORK = 24, 400, 2_000_000
# Multiples of these fill the unit square evenly (Roberts' R2 sequence).
_STRIDES = 0.7548776662466927, 0.5698402909980532


class TripTimes(NamedTuple):
    """Each trip's time is a part by ``chance``, as cumulants, and a part by the ``clock``.

    The second holds the times of sample cars, a row for each trip that has a ``row``. A trip is
    ``blocked`` if a full road is expected to hold it up.
    """

    free_flow: Floats
    chance: Floats
    clock: Floats
    row: Ints
    blocked: Mask

    def only(self, trips: slice | list[int]) -> TripTimes:
        free_flow, chance, clock, row, blocked = self
        return TripTimes(free_flow[trips], chance[:, trips], clock, row[trips], blocked[trips])

    @property
    def mean(self) -> Floats:
        mean: Floats = self.chance[0] + self.clock.mean(axis=1)[self.row]
        return np.maximum(mean, self.free_flow)

    def quantiles(self, shares: Floats) -> Floats:
        """A row for each trip. It is endless behind a queue that never stops growing."""
        usual = self.clock.mean(axis=1, keepdims=True)
        by_clock = (np.quantile(self.clock, shares, axis=1).T - usual)[self.row]
        spread = in_quadrature(deviations(self.chance, shares), by_clock)
        times: Floats = self.chance[0][:, None] + usual[self.row] + spread
        return np.maximum(times, self.free_flow[:, None])


class Estimate:
    """The waits of every move, against which any trips can be timed."""

    def __init__(self, traffic: Traffic, overload: Overload | None = None) -> None:
        self.traffic = at_mean_rates(traffic)
        self.services = s = Services(self.traffic)
        self.overload = overload = overload or find_overload(s)
        self.random = RandomWaits(s, overload.flow, overload.entering, overload.mean)
        self.reds = Reds(s, self.random.saturation)
        self.in_lane = self.random.in_lane + self.reds.behind_permitted(s, overload.flow)
        self._following = following_loss(s, overload.entering)
        halts = np.minimum(self.random.saturation[s.group] + ratio(s.gap_wait, s.work), 1.0)
        halts = np.where(s.signalled, self.reds.chance[s.line], halts * s.at_line)
        latency = np.array([line.latency for line in s.lines] + [0.0])[s.line]
        self._halts = np.where((latency > 0) & ~s.signalled, 1.0, halts)

        eventful = (self.reds.clocked[s.line] | (overload.row >= 0))[s.hop_move].sum()
        cars = np.arange(int(np.clip(_WORK / max(eventful, 1), _FEWEST_CARS, _MOST_CARS)))
        self._place = (cars + 0.5) / len(cars)
        luck, self._jitter = ((0.5 + stride * cars) % 1 for stride in _STRIDES)
        normal = np.array([NormalDist().inv_cdf(x) for x in luck.tolist()])
        self._pace = 1 / (1 + s.driving.spread * np.clip(normal, -DEVIATIONS, DEVIATIONS))

    def halting(self, turns: Ints) -> Floats:
        """The mean time that the control adds to these turns, besides their waits."""
        return self._passages(turns)[1]

    def _passages(self, moves: Ints) -> tuple[Floats, Floats]:
        """What these moves add to the drive of a car that rolls through, and what halts add."""
        s, turns = self.services, len(self.services.table.turn_exit)
        rolling = np.append(np.zeros(turns), s.driving.start(self.traffic.is_timed))
        used, halting = np.flatnonzero(np.bincount(moves, minlength=turns)[:turns]), s.held.copy()
        rolling[used] = s.driving.passage(used, halting=False)
        # The green's lost time has paid for the start already.
        halted = s.driving.passage(used, halting=True) - START_UP_S * s.signalled[used]
        halting[used] += self._halts[used] * np.maximum(halted - rolling[used], 0.0)
        halting[used] += (1 - self._halts[used]) * s.driving.deflection(used, s.traffic.policies)
        return rolling[moves], halting[moves]

    @cached_property
    def mean_reds(self) -> Floats:
        """By stop line: the mean wait for green, which offsets change for the listed trips."""
        s = self.services
        at_random: Floats = self.reds.cumulants[0]
        if not self.reds.clocked.any():
            return at_random
        lines, rate = len(at_random), s.trip_rate[self.traffic.routes.trip]
        line = s.line[s.hop_move] % lines
        saved = sums(line, rate * (at_random[line] - self._own[1]) * self.reds.clocked[line], lines)
        flow = sums(s.line % lines, s.flow, lines)
        return np.maximum(at_random - ratio(saved, flow, 0.0), 0.0)

    @cached_property
    def _own(self) -> tuple[TripTimes, Floats]:
        return self._follow(self.traffic.routes, self.services.hop_move)

    def times(self, routes: Routes) -> TripTimes:
        if routes is self.traffic.routes:
            return self._own[0]
        return self._follow(routes, moves_of(self.services.table, routes))[0]

    def _follow(self, routes: Routes, move: Ints) -> tuple[TripTimes, Floats]:
        """The trips' times, and each hop's mean wait at a signal with an offset."""
        s, count = self.services, len(routes)
        clocked = self.reds.clocked[s.line]
        waits = self.in_lane + self.random.at_entry
        waits += np.where(clocked, 0.0, self.reds.cumulants[:, s.line])
        drive, between = s.driving.drive[routes.road], sum(self._passages(move), waits[0, move])
        between += self._following[routes.road]
        # A car that may set off anywhere along its first road drives half of it.
        midway = routes.cars.trip[routes.cars.earliest < routes.cars.wish]
        drive[routes.starts[midway]] /= 2
        driven = sums(routes.trip, drive, count)
        chance = np.array([sums(routes.trip, x, count) for x in (between, *waits[1:, move])])
        chance += self._own_burst(routes, move)

        hops = np.flatnonzero((clocked | (self.overload.row >= 0))[move])
        hops = hops[np.isfinite(chance[0])[routes.trip[hops]]]
        by_clock: Mask = np.bincount(routes.trip[hops], minlength=count) > 0
        # A drive takes its length over a normal speed; these are that quotient's leading terms.
        square, alone = s.driving.spread**2, driven * ~by_clock
        chance += np.array([alone * (1 + square), alone**2 * square, 6 * alone**3 * square**2])
        row = np.where(by_clock, np.cumsum(by_clock) - 1, -1)
        clock, reds = self._walk(routes, hops, move, between, drive)
        clock[:-1] += driven[by_clock, None] * self._pace
        free_flow = sums(routes.trip, s.table.free_flow[routes.road], count)
        blocked = sums(routes.trip[hops], self.overload.held[move[hops]], count) > 0
        return TripTimes(free_flow, chance, clock, row, blocked), reds

    def _own_burst(self, routes: Routes, move: Ints) -> Floats:
        """A car of a burst waits once, at the slowest place, for those of it that are ahead."""
        s = self.services
        slowest = np.maximum(s.work, 1 / s.rate[s.way_out])
        work = maxima(routes.trip, slowest[move], len(routes))
        burst = np.where(routes.car_count > 0, 0.0, routes.burst)
        cars = burst + routes.rate * np.where(np.isinf(routes.duration), HOUR_S, routes.duration)
        longest = np.maximum(burst - 1, 0.0) * work
        return from_moments(*sometimes_uniform(ratio(burst, cars, 0.0), longest))

    def _walk(
        self, routes: Routes, hops: Ints, move: Ints, between: Floats, drive: Floats
    ) -> tuple[Floats, Floats]:
        """Sample cars meet, at these hops, the reds and the overload of their own moment.

        That is what ties the waits at one junction to those at the next. Gives their waits, a row
        for each trip and then one of zeros, and each hop's mean wait for green.
        """
        s, overload, reds = self.services, self.overload, np.zeros(len(move))
        trips, first, count = np.unique(routes.trip[hops], return_index=True, return_counts=True)
        waited = np.zeros((len(trips) + 1, len(self._place)))
        if not len(hops):
            return waited, reds

        def before(values: Floats) -> Floats:
            total = np.append(0.0, np.cumsum(np.where(np.isfinite(values), values, 0.0)))
            found: Floats = total[hops] - total[routes.starts[routes.trip[hops]]]
            return found

        lag, driven, crossed = map(before, (overload.lag[routes.road], drive, between))
        since = np.minimum(routes.duration[trips], overload.period)[:, None] * self._place
        left = overload.begin + since + self._jitter * HOUR_S
        timed = routes.car_count[trips] > 0
        own = (routes.car_count[trips[timed], None] * self._place).astype(np.intp)
        left[timed] = routes.cars.wish[offsets(routes.car_count)[trips[timed], None] + own]
        since[timed] = left[timed] - overload.begin
        for depth in range(count.max()):
            at = np.flatnonzero(count > depth)
            k = first[at] + depth
            queued = overload.at(move[hops[k]], since[at] + lag[k, None])
            since[at] += queued
            waited[at] += queued
            on = self.reds.clocked[s.line[move[hops[k]]]]
            at, k = at[on], k[on]
            now = left[at] + waited[at] + crossed[k, None] + driven[k, None] * self._pace
            red = self.reds.at(s.line[move[hops[k]]], now)
            waited[at] += red
            reds[hops[k]] = red.mean(axis=1)
        return waited, reds
