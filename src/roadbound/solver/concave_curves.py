"""Many concave, piecewise-linear arrival curves at once."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from roadbound.arrays import (
    Floats,
    Ints,
    Mask,
    maxima,
    members,
    minima,
    offsets,
    ratio,
    running,
    sums,
)

_PARALLEL = 1e-12


class Lines(NamedTuple):
    """Lines ``intercept + slope × t`` in any order, each above the curve of its ``owner``."""

    owner: Ints
    intercept: Floats
    slope: Floats

    def raised(self, burst: Floats) -> Lines:
        """By each owner's ``burst``, which may be infinite."""
        return self._replace(intercept=self.intercept + burst[self.owner])

    def advanced(self, time: Floats) -> Lines:
        """By each owner's ``time``. If that is infinite, only level lines are left."""
        rise = self.slope * np.where(self.slope > 0, time[self.owner], 0.0)
        return self._replace(intercept=self.intercept + rise)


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

    @staticmethod
    def lowest(count: int, *parts: Lines, within: float = 0.0) -> Concave:
        """The minimum of each owner's lines, of which one must be finite.

        A line that takes no more than ``within`` off its neighbours is left out, which errs upward.
        """
        owner, intercept, slope = (np.concatenate(column) for column in zip(*parts, strict=True))
        kept = np.flatnonzero(np.isfinite(intercept))
        kept = kept[_in_order(owner[kept], -slope[kept])]
        while True:
            owner, intercept, slope = owner[kept], intercept[kept], slope[kept]
            idle = _idle(owner, intercept, slope, within)
            if not idle.any():
                break
            kept = np.flatnonzero(~idle)
        start = ratio(np.diff(intercept), np.diff(-slope) * (np.diff(owner) == 0), 0.0)
        return Concave(count, owner, np.append(0.0, start), intercept, slope)

    def lines(self, source: Ints | None = None, target: Ints | None = None) -> Lines:
        """Those of all curves, or of each ``source`` as owned by its place or its ``target``."""
        if source is None:
            return Lines(self.owner, self.intercept, self.slope)
        which, line = members(self.starts, source)
        owner = which if target is None else target[which]
        return Lines(owner, self.intercept[line], self.slope[line])

    def served(self, rate: Floats, latency: Floats) -> Lines:
        """What can leave a server that gives ``rate`` × [t − latency]⁺, for finite rates.

        It is α ⊘ β (Le Boudec and Thiran, theorem 1.4.3): the lines that the server keeps up with,
        and the tangent of its own slope, all advanced by the latency.
        """
        rates = rate[self.owner]
        tangent = maxima(self.owner, self.height - rates * self.start, self.count)
        tangent[self.final_slope > rate] = np.inf
        return Lines(
            np.concatenate([self.owner, np.arange(self.count)]),
            np.concatenate([np.where(self.slope <= rates, self.intercept, np.inf), tangent]),
            np.concatenate([self.slope, rate]),
        ).advanced(latency)

    def time_under(self, rate: Floats) -> Floats:
        """From when each curve stays at or below ``rate`` × t; infinite if it never does."""
        return minima(self.owner, ratio(self.intercept, rate[self.owner] - self.slope), self.count)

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


def _idle(owner: Ints, intercept: Floats, slope: Floats, within: float) -> Mask:
    """Of lines in order of falling slope, some that can go together without being missed."""
    idle = np.zeros(len(owner), dtype=bool)
    paired, rise, drop = np.diff(owner) == 0, np.diff(intercept), -np.diff(slope)
    # One that starts no lower than the next stays no lower, as does the higher of two parallels.
    idle[:-1] = paired & (rise <= 0)
    idle[1:] |= paired & (rise > 0) & (drop <= _PARALLEL * slope[:-1])
    if idle.any():
        return idle
    # How far below the crossing of its two neighbours each line passes.
    gain = ratio(rise[1:] * drop[:-1] - rise[:-1] * drop[1:], drop[:-1] + drop[1:])
    idle[1:-1] = paired[:-1] & paired[1:] & (gain <= within)
    # Two close lines each make the other look idle, so only every second of a run goes.
    place = np.arange(len(owner))
    idle &= (place - np.maximum.accumulate(np.where(idle, 0, place))) % 2 == 1
    return idle
