"""Minimum and sum of shapes: find where the result turns periodic, and compute one period more."""

from __future__ import annotations

from roadbound.minplus.exact.periodic_function import NOWHERE, Shape, repeating
from roadbound.minplus.exact.pieces import Pieces, lower_envelope, total
from roadbound.minplus.exact.rationals import Number, lcm
from roadbound.minplus.exact.truncation import TooLong, affordable

# A piece handled in fractions costs about this many pairs of a convolution.
_PIECE_WORK = 4


def windows(f: Shape, g: Shape, end: Number, work: float) -> tuple[Pieces, Pieces]:
    """Both shapes up to ``end``, if the work allows."""
    horizon = affordable(end, lambda t: _PIECE_WORK * (f.count(t) + g.count(t)), work)
    if horizon < end:
        raise TooLong(horizon, horizon)
    return f.unrolled(end), g.unrolled(end)


def minimum(f: Shape, g: Shape, work: float) -> Shape:
    """f ⊕ g. The slower curve wins once the two bands have parted."""
    if f.rate > g.rate:
        f, g = g, f
    if g == NOWHERE:
        return f
    if not f.cycle and not g.cycle:
        return Shape(tuple(lower_envelope(f.head, g.head)))
    start, period = max(f.start, g.start), f.period
    if f.rate == g.rate:
        period = lcm(f.period, g.period)
    elif not f.ends and not g.ends:
        lead = f.band_after(start)[1] - g.band_after(start)[0]
        start = max(start, lead / (g.rate - f.rate))
    pieces = lower_envelope(*windows(f, g, start + period, work))
    return repeating(pieces, start, period, f.rate)


def add(f: Shape, g: Shape, work: float) -> Shape:
    """f + g."""
    if f.ends or g.ends:
        end = max(shape.start for shape in (f, g) if shape.ends)
        return repeating(total(*windows(f, g, end, work)), end, 0, 0)
    start, period = max(f.start, g.start), lcm(f.period, g.period)
    return repeating(total(*windows(f, g, start + period, work)), start, period, f.rate + g.rate)
