"""The largest vertical and horizontal gaps between two shapes."""

from __future__ import annotations

from itertools import groupby

from roadbound.minplus.exact.convolution import deciding_lag
from roadbound.minplus.exact.periodic_function import Shape, repeating
from roadbound.minplus.exact.pieces import Point, corners, negated, through, total, until
from roadbound.minplus.exact.pointwise import windows
from roadbound.minplus.exact.rationals import INF, ZERO, Number
from roadbound.minplus.exact.truncation import EXACT_WORK, TooLong


def vertical(f: Shape, g: Shape, work: float = 4 * EXACT_WORK) -> Number:
    """sup f − g where g is finite, or more than that if it is too long to find."""
    end = deciding_lag(f, g)
    if end is None:
        return INF
    try:
        upper, lower = windows(f, g, end, work)
    except TooLong as limit:
        return vertical(f.simplified(limit.first, True), g.simplified(limit.second, False), INF)
    return -min(y for _, y in corners(until(total(negated(upper), lower), end)))


def _inverse(f: Shape) -> Shape:
    """y ↦ inf{t : f(t) ≥ y}, for a non-decreasing f ≥ 0: the same graph, with the axes swapped."""
    swapped = [(y, x) for x, y in corners(f.unrolled(f.start + 3 * f.period)) if y != INF]
    points: list[Point] = []
    for _, stack in groupby([(ZERO, ZERO), *swapped], lambda point: point[0]):
        level = list(stack)
        points += [level[0], level[-1]]
    if not f.rate:
        points[-1] = (points[-1][0], INF)
    slope = 1 / f.rate if f.rate and not f.ends else ZERO
    pieces = through(points, slope)
    return repeating(pieces, f(f.start), f.increment, slope) if f.cycle else Shape(tuple(pieces))


def horizontal(f: Shape, g: Shape) -> Number:
    """The delay of g behind f, both non-decreasing: the vertical gap between their inverses."""
    floor = min(f.head[0].at, g.head[0].at, ZERO)
    return max(ZERO, vertical(_inverse(g.raised(-floor)), _inverse(f.raised(-floor))))


def first_rise(f: Shape) -> Number:
    """inf{t : f(t) > 0}, for a non-decreasing f ≥ 0."""
    return _inverse(f).head[0].line(ZERO)
