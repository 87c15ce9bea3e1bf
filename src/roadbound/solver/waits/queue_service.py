"""Delay and backlog of many queues at once.

They are the horizontal and vertical distances from arrival curve to service curve (Le Boudec and
Thiran 2001, theorems 1.4.2 and 1.4.1), found exactly among the few points where they can peak.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from roadbound.arrays import Floats, Ints, maxima, members, minima, ratio
from roadbound.solver.concave_curves import Concave

_ROUNDING = 1e-12
# Arithmetic alone leaves waits this small, and a loop would amplify them.
_NOISE_S = 1e-10


@dataclass(frozen=True, eq=False)
class Service:
    """Each queue's service, after a delay of ``latency``.

    With a ``step`` it is the signal's staircase: ``red`` closed, then ``step`` cars in a green,
    at ``rate`` on average. Otherwise it is ``share`` × [rate × (t − red) − rivals(t)]⁺, what is
    left by the traffic that goes first (Le Boudec and Thiran, theorem 6.2.1).
    """

    rate: Floats
    share: Floats
    red: Floats
    step: Floats
    latency: Floats

    def waits(self, arrivals: Concave, rivals: Concave) -> Floats:
        slope, offset = self.lines(rivals)
        # Both curves are piecewise linear, so the distance peaks where one of them bends.
        which, line = members(rivals.starts, arrivals.owner)
        height = arrivals.height
        served = minima(which, ratio(height[which] + offset[line], slope[line]), len(height))
        waits = maxima(arrivals.owner, served - arrivals.start, arrivals.count)
        level = slope * rivals.start - offset
        bends = np.flatnonzero(level > 0)
        asked = arrivals.time_above(rivals.owner[bends], level[bends])
        np.maximum.at(waits, rivals.owner[bends], rivals.start[bends] - asked)
        if self.step.any():
            waits = np.where(self.step > 0, self._staircase_waits(arrivals), waits)
        waits[waits < _NOISE_S] = 0.0
        waits[self._overloaded(arrivals, rivals)] = np.inf
        return waits + self.latency

    def backlogs(self, arrivals: Concave, rivals: Concave) -> Floats:
        arrivals = arrivals.advanced(self.latency)
        slope, offset = self.lines(rivals)
        begins = minima(rivals.owner, ratio(offset, slope), rivals.count)
        served = np.flatnonzero(np.isfinite(begins))
        signals = np.flatnonzero(self.step)
        cycle = self.step[signals] / self.rate[signals]
        red = self.red[signals]
        cycles = np.floor(np.maximum(self._turning_time(arrivals)[signals] - red, 0) / cycle)
        queue = np.concatenate([arrivals.owner, rivals.owner, served, signals, signals])
        red_ends = [cycles * cycle + red, (cycles + 1) * cycle + red]
        time = np.concatenate([arrivals.start, rivals.start, begins[served], *red_ends])
        which, line = members(rivals.starts, queue)
        passed = maxima(which, slope[line] * time[which] - offset[line], len(queue))
        stepped = self.step[queue] > 0
        passed[stepped] = self._staircase(queue[stepped], time[stepped])
        backlogs = maxima(queue, arrivals.at(queue, time) - passed, arrivals.count)
        backlogs[self._overloaded(arrivals, rivals)] = np.inf
        return backlogs

    def lines(self, rivals: Concave) -> tuple[Floats, Floats]:
        """The service as the maximum of 0 and the lines ``slope × t − offset``."""
        rate, share = self.rate[rivals.owner], self.share[rivals.owner]
        left = rate - rivals.slope
        left[np.abs(left) <= _ROUNDING * rate] = 0.0
        return share * left, share * (rivals.intercept + rate * self.red[rivals.owner])

    def _overloaded(self, arrivals: Concave, rivals: Concave) -> Ints:
        left = self.share * np.maximum(self.rate - rivals.final_slope, 0.0)
        return np.flatnonzero(arrivals.final_slope > left + _ROUNDING * self.rate)

    def _turning_time(self, arrivals: Concave) -> Floats:
        """When arrivals first slow to the mean service rate; 0 if they never do."""
        slow = arrivals.slope <= self.rate[arrivals.owner] * (1 + _ROUNDING)
        time = minima(arrivals.owner[slow], arrivals.start[slow], arrivals.count)
        return np.where(np.isfinite(time), time, 0.0)

    def _staircase(self, queue: Ints, time: Floats) -> Floats:
        step, red = self.step[queue], self.red[queue]
        cycle = step / self.rate[queue]
        cycles, into = np.divmod(time, cycle)
        passed: Floats = step * (cycles + np.maximum(into - red, 0) / (cycle - red))
        return passed

    def _staircase_waits(self, arrivals: Concave) -> Floats:
        """The worst car is at a bend of the arrivals, or just misses one of two greens.

        The line through the ends of the reds lies under the staircase and touches it there. The
        distance to it is concave, so the greens to try are those either side of its peak.
        """
        lines = np.flatnonzero(self.step[arrivals.owner])
        signals = np.flatnonzero(self.step)
        peak = arrivals.at(signals, self._turning_time(arrivals)[signals])
        full = np.floor(peak / self.step[signals])
        missed, missing = np.concatenate([full, full + 1]), np.tile(signals, 2)
        queue = np.concatenate([arrivals.owner[lines], missing])
        step, red = self.step[queue], self.red[queue]
        level = np.concatenate([arrivals.height[lines], missed * self.step[missing]])
        reds = np.maximum(np.ceil(level / step), 1)
        reds[len(lines) :] = missed + 1
        asked = np.concatenate(
            [arrivals.start[lines], arrivals.time_above(missing, level[len(lines) :])]
        )
        green = step / self.rate[queue] - red
        return maxima(queue, reds * red + level / step * green - asked, arrivals.count)
