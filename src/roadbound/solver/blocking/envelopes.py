"""Upper bounds on what a window of time can hold, as a few straight lines each."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from roadbound.arrays import Floats, Ints, Mask

# The window that stands for "in the long run", and a delay that stands for "no bound".
LONG_RUN_S, ENDLESS_S = 1e11, 1e15
_ROUNDING = 1e-10
_CUTS = 6


@dataclass(frozen=True, eq=False)
class Envelopes:
    """Rows of lines ``burst + rate × t``, one column for each of the ``windows``.

    Every line bounds its row for all t, so no choice of windows can make a bound wrong. The
    windows only say where each column is to be lowest. The arrays lie column by column in memory,
    since NumPy is slow along a short row.
    """

    windows: Floats
    burst: Floats
    rate: Floats

    @staticmethod
    def lines(windows: Floats, burst: Floats, rate: Floats) -> Envelopes:
        """One line for each row."""
        columns = np.ones((len(windows), 1))
        return Envelopes(windows, (burst * columns).T, (rate * columns).T)

    def __getitem__(self, rows: Ints | Mask) -> Envelopes:
        rows = np.flatnonzero(rows) if rows.dtype == bool else np.asarray(rows, np.intp)
        return Envelopes(self.windows, self.burst.T.take(rows, 1).T, self.rate.T.take(rows, 1).T)

    def __add__(self, other: Envelopes) -> Envelopes:
        return Envelopes(self.windows, self.burst + other.burst, self.rate + other.rate)

    def __mul__(self, factor: Floats | Mask) -> Envelopes:
        return Envelopes(self.windows, self.burst * factor[:, None], self.rate * factor[:, None])

    def widened(self, seconds: Floats) -> Envelopes:
        """For traffic that may be up to this much later than the rest: t ↦ α(t + seconds)."""
        later = np.minimum(seconds, ENDLESS_S)[:, None]
        return Envelopes(self.windows, self.burst + self.rate * later, self.rate)

    def capped(self, burst: Floats, rate: Floats) -> Envelopes:
        """Under one more line for each row. An infinite rate is no cap."""
        return self.least(Envelopes(self.windows, burst[:, None], rate[:, None]))

    def least(self, other: Envelopes) -> Envelopes:
        lower = other._heights() < self._heights()
        return Envelopes(
            self.windows,
            np.where(lower, other.burst, self.burst),
            np.where(lower, other.rate, self.rate),
        )

    def _heights(self) -> Floats:
        """Each line at its own window."""
        heights = self.rate.T * self.windows[:, None]
        heights += self.burst.T
        return heights.T

    def summed(self, owner: Ints, count: int) -> Envelopes:
        """The sum of each owner's rows."""
        width = len(self.windows)
        cell = (owner + count * np.arange(width)[:, None]).ravel()
        burst, rate = (
            np.bincount(cell, values.T.ravel(), count * width).astype(float, copy=False)
            for values in (self.burst, self.rate)
        )
        return Envelopes(self.windows, burst.reshape(width, -1).T, rate.reshape(width, -1).T)

    def at(self, seconds: Floats) -> Floats:
        values: Floats = self.widened(seconds).burst.min(axis=1)
        return values


def longest_waits(latency: Floats, own: Envelopes, lost: Envelopes) -> tuple[Floats, Floats]:
    """The largest d for which some u ≥ 0 has u + d ≤ latency + own(u) + lost(u + d).

    Also returns the most by which one more second of latency raises it. Each pair of lines bounds
    d by a line in u, and so does any mixture of two such lines. A level mixture is the answer, and
    cutting planes (Kelley 1960) find the lowest. Stopping early leaves it too high, never too low.
    """
    rows, free = np.arange(len(latency)), 1 - lost.rate
    open_ = free > _ROUNDING
    gain = 1 / np.where(open_, free, 1.0)
    start = np.where(open_, (latency[:, None] + lost.burst) * gain, np.inf)

    def lowest_at(u: Floats) -> Floats:
        piece = np.argmin(own.burst + own.rate * u[:, None], axis=1)
        height = start + own.burst[rows, piece][:, None] * gain
        slope = own.rate[rows, piece][:, None] * gain - 1
        best = np.argmin(height + slope * u[:, None], axis=1)
        return np.stack([height[rows, best], slope[rows, best], gain[rows, best]])

    rising, falling = lowest_at(np.zeros(len(rows))), lowest_at(np.full(len(rows), LONG_RUN_S))
    endless = ~open_.any(axis=1) | (np.minimum(rising[1], falling[1]) > _ROUNDING)
    peaks = (rising[1] > _ROUNDING) & ~endless
    rising[0, endless] = 0.0
    rising[1, ~peaks] = 1.0
    falling = np.where(peaks, falling, rising * np.array([[1.0], [0.0], [1.0]]))
    for _ in range(_CUTS if peaks.any() else 0):
        cut = lowest_at(np.maximum(falling[0] - rising[0], 0) / (rising[1] - falling[1]))
        rising = np.where(peaks & (cut[1] > _ROUNDING), cut, rising)
        falling = np.where(peaks & (cut[1] <= _ROUNDING), cut, falling)
    part = np.maximum(-falling[1], 0.0) / (rising[1] - falling[1])
    wait, _, growth = part * rising + (1 - part) * falling
    return np.where(endless | (wait > LONG_RUN_S), np.inf, wait), growth
