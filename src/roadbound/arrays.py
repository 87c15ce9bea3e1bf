"""Array types, and indexing into ragged arrays."""

from __future__ import annotations

from typing import Any

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.floating[Any]]
Ints = NDArray[np.signedinteger[Any]]
Mask = NDArray[np.bool_]


def offsets(sizes: Ints) -> Ints:
    """Where each segment starts, and then where the last one ends."""
    return np.concatenate([[0], np.cumsum(sizes)]).astype(np.intp)


def members(starts: Ints, segments: Ints) -> tuple[Ints, Ints]:
    """Every element of the chosen segments, as (position in ``segments``, element index)."""
    first = starts[segments]
    sizes = starts[segments + 1] - first
    which = np.repeat(np.arange(len(segments)), sizes)
    return which, np.arange(len(which)) + (first - np.cumsum(sizes) + sizes)[which]


def having(owner: Ints, count: int, chosen: Ints) -> tuple[Ints, Ints]:
    """Each chosen owner's elements, as (position in ``chosen``, element)."""
    which, place = members(offsets(np.bincount(owner, minlength=count)), chosen)
    return which, np.argsort(owner, kind="stable")[place]


def sums(owner: Ints, values: Floats | Mask, count: int) -> Floats:
    """The sum of the values of each owner."""
    return np.bincount(owner, values, count).astype(float, copy=False)


def maxima(owner: Ints, values: Floats, count: int, least: float = 0.0) -> Floats:
    """The largest value of each owner, and no less than ``least``."""
    result = np.full(count, least)
    np.maximum.at(result, owner, values)
    return result


def minima(owner: Ints, values: Floats, count: int) -> Floats:
    """The smallest value of each owner; infinite if it has none."""
    return -maxima(owner, -values, count, -np.inf)


def distinct_pairs(first: Ints, second: Ints, count: int) -> tuple[Ints, Ints]:
    """Each pair once, sorted. It is quick if most of the ``count`` seconds have only one first."""
    usual = np.full(count, -1)
    usual[second] = first
    met, other = np.flatnonzero(usual >= 0), usual[second] != first
    keys = np.append(usual[met] * count + met, first[other] * count + second[other])
    return np.divmod(np.unique(keys), max(count, 1))


def running(owner: Ints, values: Floats, operation: np.ufunc = np.add) -> Floats:
    """Running sums within each run of one owner.

    The scan doubles its stride (Hillis and Steele), so one owner's rounding never reaches another.
    """
    result = values.copy()
    stride = 1
    reach = np.flatnonzero(owner[1:] == owner[:-1]) + 1
    while len(reach):
        result[reach] = operation(result[reach], result[reach - stride])
        stride *= 2
        reach = reach[reach >= stride]
        reach = reach[owner[reach - stride] == owner[reach]]
    return result


def ratio(top: Floats, bottom: Floats, otherwise: float = np.inf) -> Floats:
    """``top / bottom`` where ``bottom`` is positive."""
    quotient: Floats = np.divide(top, bottom, out=np.full(len(top), otherwise), where=bottom > 0)
    return quotient


class Timeline:
    """Events sorted by group and then by time, for counting those up to a moment.

    Each group's times are moved to a stretch of their own on one axis, so that one search serves
    them all. Rounding can only make two times equal. ``near`` is an order that is almost right.
    """

    def __init__(self, group: Ints, time: Floats, near: Ints | None = None) -> None:
        self._low = float(time.min(initial=np.inf)) - 1 if len(time) else 0.0
        self._high = float(time.max(initial=self._low)) + 1
        keys = self._key(group, time)
        self.order: Ints = (
            np.argsort(keys) if near is None else near[np.argsort(keys[near], kind="stable")]
        )
        self.group, self.time, self._keys = group[self.order], time[self.order], keys[self.order]
        self._starts = offsets(np.bincount(group))

    def _key(self, group: Ints, time: Floats) -> Floats:
        inside = np.minimum(np.maximum(time, self._low), self._high) - self._low
        keys: Floats = inside + group * (self._high - self._low + 1)
        return keys

    def totals(self, amounts: Floats) -> Floats:
        """The sum of the amounts before each place, and then of all."""
        return np.concatenate([[0.0], np.cumsum(amounts[self.order])])

    def amount_by(self, amounts: Floats, group: Ints, time: Floats) -> Floats:
        """The sum of each group's amounts at or before its time."""
        totals = self.totals(amounts)
        summed: Floats = totals[self.upto(group, time)] - totals[self.first(group)]
        return summed

    def upto(self, group: Ints, time: Floats) -> Ints:
        """The place after each group's events at or before its time."""
        return self._keys.searchsorted(self._key(group, time), side="right")

    def before(self, group: Ints, time: Floats) -> Ints:
        """The place after each group's events before its time."""
        return self._keys.searchsorted(self._key(group, time), side="left")

    def first(self, group: Ints) -> Ints:
        """The place where each group begins."""
        return self._starts.take(group, mode="clip")

    def running_peak(self, values: Floats) -> Floats:
        """The largest value so far in each group, for values in this order."""
        lift = self.group * (float(np.ptp(values)) + 1) if len(values) else 0.0
        lifted = values + lift
        peak_at = np.where(lifted == np.maximum.accumulate(lifted), np.arange(len(values)), 0)
        return values[np.maximum.accumulate(peak_at)]
