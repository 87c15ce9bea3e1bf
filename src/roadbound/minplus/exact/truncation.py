"""Staying safe when an exact result would be too long.

A function is carried as two shapes, one below it and one above: the same shape while it is exact.
Every operator is monotone in each operand, so applying it to simpler operands on the proper side
gives a result on the proper side.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple

from roadbound.minplus.exact.periodic_function import Shape
from roadbound.minplus.exact.rationals import INF, Number

# The work allowed to one operation, in pairs of pieces: to stay exact, and once it cannot.
EXACT_WORK = 12_000
ROUGH_WORK = 300


class Enclosure(NamedTuple):
    low: Shape
    high: Shape


class TooLong(Exception):
    """An operation would exceed its work, unless its operands stop at these horizons."""

    def __init__(self, first: Number, second: Number, result: Number | None = None) -> None:
        self.first, self.second, self.result = first, second, result


Operation = Callable[[Shape, Shape, float], Shape]


def affordable(end: Number, work: Callable[[Number], int], allowed: float) -> Number:
    """A horizon within ``end`` whose work is allowed, and at least half of the longest such."""
    while work(end) > allowed:
        end /= 2
    return end


def _one_side(
    operation: Operation, f: Shape, g: Shape, work: float, above: bool, opposed: bool
) -> Shape:
    try:
        return operation(f, g, work)
    except TooLong as limit:
        f, g = f.simplified(limit.first, above), g.simplified(limit.second, above != opposed)
        result = operation(f, g, INF)
        return result if limit.result is None else result.simplified(limit.result, above)


def enclose(operation: Operation, f: Enclosure, g: Enclosure, opposed: bool = False) -> Enclosure:
    """Apply an operation that rises with f, and with g unless ``opposed``."""
    work = ROUGH_WORK
    if f.low is f.high and g.low is g.high:
        try:
            result = operation(f.low, g.low, EXACT_WORK)
        except TooLong:
            work = EXACT_WORK // 4
        else:
            return Enclosure(result, result)
    low = _one_side(operation, f.low, g.high if opposed else g.low, work, False, opposed)
    high = _one_side(operation, f.high, g.low if opposed else g.high, work, True, opposed)
    return Enclosure(low, low if low == high else high)


def each(function: Callable[[Shape], Shape], f: Enclosure) -> Enclosure:
    """Apply an exact, monotone function."""
    low = function(f.low)
    return Enclosure(low, low if f.low is f.high else function(f.high))


def opposite(f: Enclosure) -> Enclosure:
    """−f."""
    high, low = each(Shape.__neg__, f)
    return Enclosure(low, high)
