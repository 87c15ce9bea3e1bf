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

    NumPy orders complex numbers by their real part and then by their imaginary part, which makes
    one exact search serve every group.
    """

    def __init__(self, group: Ints, time: Floats) -> None:
        self.order: Ints = np.lexsort((time, group))
        self.group, self.time = group[self.order], time[self.order]
        self._keys = self.group + 1j * self.time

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
        return np.searchsorted(self._keys, group + 1j * time, side="right")

    def before(self, group: Ints, time: Floats) -> Ints:
        """The place after each group's events before its time."""
        return np.searchsorted(self._keys, group + 1j * time, side="left")

    def first(self, group: Ints) -> Ints:
        """The place where each group begins."""
        return np.searchsorted(self.group, group)
