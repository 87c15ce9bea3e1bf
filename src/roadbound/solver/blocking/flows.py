"""How many of the listed cars can make each move in a window of time."""

from __future__ import annotations

import numpy as np

from roadbound.arrays import Floats, Ints, Timeline, maxima, members, offsets, sums
from roadbound.solver.blocking.envelopes import ENDLESS_S, Envelopes
from roadbound.solver.blocking.steps import Steps


class Flows:
    """Trips with a burst and a rate. Those of one move and one duration are summed as a batch.

    Traffic that is delayed by between 0 and J has the arrival curve α(t + J).
    """

    def __init__(
        self, burst: Floats, rate: Floats, duration: Floats, move: Ints, count: int, windows: Floats
    ) -> None:
        self._count, self._windows = count, windows
        self._batch, self._move = move, np.arange(count)
        self._is_split = bool((duration != duration[:1]).any())
        if self._is_split:
            durations, kind = np.unique(duration, return_inverse=True)
            keys, self._batch = np.unique(move * len(durations) + kind, False, True)
            self._move = keys // len(durations)
        self._burst, self._rate, self._duration = burst, rate, np.minimum(duration, ENDLESS_S)
        self._unweighted = self._totals(None)

    def curves(self, jitter: Floats, weight: Floats | None = None) -> Envelopes:
        """The cars of each move, or the sum of their ``weight``. Both arrays are by step."""
        burst, rate, volume = self._unweighted if weight is None else self._totals(weight)
        added = np.minimum(jitter, self._duration)
        added *= self._rate
        buckets = Envelopes.lines(self._windows, burst + self._by_batch(added, weight), rate)
        total = np.where(volume > rate * ENDLESS_S / 2, np.inf, burst + volume)
        curves = buckets.capped(total, np.zeros(len(rate)))
        return curves.summed(self._move, self._count) if self._is_split else curves

    def _totals(self, weight: Floats | None) -> list[Floats]:
        values = self._burst, self._rate, self._rate * self._duration
        return [self._by_batch(x, weight) for x in values]

    def _by_batch(self, values: Floats, weight: Floats | None) -> Floats:
        return sums(self._batch, values if weight is None else values * weight, len(self._move))


class TimedFlows:
    """Cars with departure times, counted by the ``soonest`` that they can make each move.

    Each line has the least burst that covers them (Le Boudec and Thiran 2001, theorem 1.2.2). The
    cars of one move all take its largest jitter and weight.
    """

    def __init__(
        self, steps: Steps, move: Ints, count: int, windows: Floats, soonest: Floats
    ) -> None:
        routes, cars = steps.routes, steps.routes.cars
        self._move, self._count, self._windows = move, count, windows
        self._sends = routes.has_traffic[steps.trip]
        self._early = maxima(cars.trip, cars.wish - cars.earliest, len(routes))[steps.trip]
        step, car = members(offsets(routes.car_count), steps.trip)
        passing = Timeline(move[step], cars.earliest[car] + soonest[step] - cars.earliest.min())
        group, time, load = passing.group, passing.time, passing.totals(cars.size[car])
        # With the moves this far apart, one search and one running minimum serve them all.
        span = 2 * time.max(initial=0.0) + 1
        place = np.unique(group, return_inverse=True)[1]
        key, reach = time + span * place, np.minimum(windows, span / 2)
        most = [
            maxima(group, load[np.searchsorted(key, key + seconds, "right")] - load[:-1], count)
            for seconds in reach
        ]
        rate = np.zeros((count, len(windows)))
        rate[:, :-1] = np.diff(most, axis=0).T / np.diff(windows)
        burst = np.zeros(rate.shape)
        for column in range(len(windows)):
            lead = load[:-1] - rate[group, column] * time
            lead -= place * (np.ptp(lead) + 1 if len(lead) else 0.0)
            ahead = lead + np.diff(load) - np.minimum.accumulate(lead)
            burst[:, column] = maxima(group, ahead, count)
        self._lines = Envelopes(windows, burst, rate)

    def curves(self, jitter: Floats, weight: Floats | None = None) -> Envelopes:
        latest = maxima(self._move, np.where(self._sends, jitter + self._early, 0.0), self._count)
        lines = curves = self._lines.widened(latest)
        for column in range(len(self._windows)):
            curves = curves.capped(lines.burst[:, column], lines.rate[:, column])
        if weight is None:
            return curves
        return curves * maxima(self._move, weight * self._sends, self._count)
