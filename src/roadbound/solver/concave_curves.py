"""Many concave, piecewise-linear arrival curves at once."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from roadbound.arrays import Floats, Ints, maxima, members, minima, offsets, ratio, running, sums


@dataclass(frozen=True, eq=False)
class Concave:
    """``count`` curves on t > 0, each the minimum of its lines ``intercept + slope × t``.

    The lines of a curve are adjacent and in the order in which they take over, each at its
    ``start``. Every curve has one that starts at 0.
    """

    count: int
    owner: Ints
    start: Floats
    intercept: Floats
    slope: Floats

    @staticmethod
    def buckets(burst: Floats, rate: Floats, total: Floats) -> Concave:
        """The curves min(burst + rate × t, total)."""
        count = len(burst)
        ends = (rate > 0) & np.isfinite(total)
        owner = np.repeat(np.arange(count), 1 + ends)
        start, intercept, slope = np.zeros(len(owner)), np.minimum(burst, total)[owner], rate[owner]
        flat = np.cumsum(1 + ends)[ends] - 1
        start[flat] = np.maximum(total[ends] - burst[ends], 0) / rate[ends]
        intercept[flat], slope[flat] = total[ends], 0.0
        return Concave(count, owner, start, intercept, slope)

    @cached_property
    def starts(self) -> Ints:
        return offsets(np.bincount(self.owner, minlength=self.count))

    @cached_property
    def end(self) -> Floats:
        """When each line hands over to the next."""
        end = np.roll(self.start, -1)
        end[self.starts[1:] - 1] = np.inf
        return end

    @property
    def height(self) -> Floats:
        """The curve's value at the start of each line."""
        return self.intercept + self.slope * self.start

    @property
    def final_slope(self) -> Floats:
        return self.slope[self.starts[1:] - 1]

    def at(self, curve: Ints, time: Floats) -> Floats:
        """Each of these curves' value just after its time, which may be infinite."""
        which, line = members(self.starts, curve)
        slope = self.slope[line]
        rise = slope * np.where(slope > 0, time[which], 0.0)
        return minima(which, self.intercept[line] + rise, len(curve))

    def time_above(self, curve: Ints, level: Floats) -> Floats:
        """When each of these curves first exceeds its level; infinite if it never does."""
        which, line = members(self.starts, curve)
        short, slope = level[which] - self.intercept[line], self.slope[line]
        return maxima(which, np.where(short < 0, 0.0, ratio(short, slope)), len(curve))

    def summed(
        self, count: int, target: Ints, source: Ints, factor: Floats | None = None
    ) -> Concave:
        """``count`` new curves. Each term adds ``factor`` × its ``source`` to its ``target``."""
        scale = np.ones(len(source)) if factor is None else factor
        first, last = self.starts[source], self.starts[source + 1] - 1
        burst = sums(target, scale * self.intercept[first], count)
        final = sums(target, scale * self.slope[last], count)
        # Each curve's lines after its first, numbered as if the first ones were not there.
        term, line = members(self.starts - np.arange(self.count + 1), source)
        line += source[term] + 1
        order = _in_order(target[term], self.start[line])
        term, line = term[order], line[order]
        curve = target[term]
        rise = scale[term] * (self.intercept[line] - self.intercept[line - 1])
        drop = scale[term] * (self.slope[line - 1] - self.slope[line])
        # Slopes are summed from the far end, so that nothing cancels and a flat tail stays flat.
        owner = np.repeat(np.arange(count), 1 + np.bincount(curve, minlength=count))
        place = np.arange(len(curve)) + curve + 1
        start, intercept, slope = np.zeros(len(owner)), burst[owner], final[owner]
        start[place] = self.start[line]
        intercept[place] += running(curve, rise)
        slope[place - 1] += running(curve[::-1], drop[::-1])[::-1]
        return Concave(count, owner, start, intercept, slope)

    def __add__(self, other: Concave) -> Concave:
        both = Concave(
            2 * self.count,
            np.concatenate([self.owner, other.owner + self.count]),
            np.concatenate([self.start, other.start]),
            np.concatenate([self.intercept, other.intercept]),
            np.concatenate([self.slope, other.slope]),
        )
        return both.summed(self.count, np.tile(np.arange(self.count), 2), np.arange(both.count))

    def capped(self, burst: Floats, rate: Floats) -> Concave:
        """The minimum of each curve and its line. An infinite burst or rate is no cap."""
        limited = np.isfinite(burst) & np.isfinite(rate)
        if not limited.any():
            return self
        owner = self.owner
        excess = self.intercept - np.where(limited, burst, 0.0)[owner]
        steeper = self.slope - np.where(limited, rate, 0.0)[owner]
        # The cap is the lowest line from `first` until `last`, if that is any time at all.
        first = maxima(owner, ratio(-excess, steeper, 0.0), self.count)
        last = minima(owner, ratio(excess, -steeper), self.count)
        last[owner[(steeper == 0) & (excess <= 0)]] = 0.0
        cut = limited & (first < last)
        before = ~cut[owner] | ((steeper > 0) & (self.start < first[owner]))
        after = cut[owner] & (steeper < 0) & (self.end > last[owner])
        owners = np.concatenate([owner[before], np.flatnonzero(cut), owner[after]])
        order = np.argsort(owners, kind="stable")
        resumed = np.maximum(self.start, last[owner])[after]
        return Concave(
            self.count,
            owners[order],
            np.concatenate([self.start[before], first[cut], resumed])[order],
            np.concatenate([self.intercept[before], burst[cut], self.intercept[after]])[order],
            np.concatenate([self.slope[before], rate[cut], self.slope[after]])[order],
        )

    def raised(self, burst: Floats) -> Concave:
        return replace(self, intercept=self.intercept + burst[self.owner])

    def advanced(self, time: Floats) -> Concave:
        """The curves t ↦ α(t + time)."""
        kept = self.end > time[self.owner]
        owner, slope = self.owner[kept], self.slope[kept]
        start = np.maximum(self.start[kept] - time[owner], 0.0)
        return Concave(self.count, owner, start, self.intercept[kept] + slope * time[owner], slope)


def _in_order(owner: Ints, time: Floats) -> Ints:
    """As ``np.lexsort((time, owner))`` but quicker, with ties in any order."""
    rank = np.empty(len(time), dtype=np.intp)
    rank[np.argsort(time)] = np.arange(len(time))
    return np.argsort(owner * len(time) + rank)
