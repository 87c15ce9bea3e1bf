"""Convolution and deconvolution of shapes: closed forms, else the window that decides the rest."""

from __future__ import annotations

from functools import lru_cache
from itertools import pairwise

from roadbound.minplus.exact.periodic_function import NOWHERE, Shape, repeating
from roadbound.minplus.exact.piece_convolution import convolved
from roadbound.minplus.exact.pieces import Piece, negated, push, reflected, since, until
from roadbound.minplus.exact.rationals import INF, ZERO, Number, lcm
from roadbound.minplus.exact.truncation import TooLong, affordable


def _latency(f: Shape) -> Number:
    """The largest T with f = δᵀ∗g, for a non-decreasing f."""
    first, *rest = f.outline[:2]
    waits = rest and not first.slope and first.at == first.offset == rest[0].at
    return rest[0].x if waits else ZERO


def _is_continuous(f: Shape) -> bool:
    pieces = f.outline
    return all(piece.at == piece.line(piece.x) for piece in pieces) and all(
        a.line(b.x) == b.at for a, b in pairwise(pieces)
    )


def _is_convex(f: Shape) -> bool:
    rising = not f.cycle and all(a.slope < b.slope for a, b in pairwise(f.head))
    return rising and _is_continuous(f)


def _by_slope(f: Shape, g: Shape) -> Shape:
    """Convex curves convolve by laying their segments end to end, the flattest first."""
    rate = min(f.rate, g.rate)
    segments = [(a.slope, b.x - a.x) for h in (f, g) for a, b in pairwise(h.head) if a.slope < rate]
    pieces: list[Piece] = []
    x: Number = ZERO
    y = f.head[0].at + g.head[0].at
    for slope, length in [*sorted(segments), (rate, ZERO)]:
        push(pieces, x, y, y - slope * x, slope)
        x, y = x + length, y + slope * length
    return Shape(tuple(pieces))


def _closed_form(f: Shape, g: Shape) -> Shape | None:
    for a, b in ((f, g), (g, f)):
        if b.cycle or len(b.head) > 1:
            continue
        _, at, offset, slope = b.head[0]
        # A gain only lifts the other curve, and so does a line that it never outruns.
        if offset == INF or (
            at <= offset and all(p.slope <= slope for p in a.outline) and _is_continuous(a)
        ):
            return a.raised(at)
    return _by_slope(f, g) if _is_convex(f) and _is_convex(g) else None


def _reach(slow: Shape, fast: Shape) -> Number:
    """A time past which ``fast`` has risen by more than ``slow`` can over any such window."""
    if fast.ends:
        return fast.start
    low, high = slow.band
    return (high - low + fast.head[0].at - fast.band[0]) / (fast.rate - slow.rate)


def _check(f: Shape, f_end: Number, g: Shape, g_end: Number, work: float) -> None:
    if f.count(f_end) * g.count(g_end) > work:
        horizon = affordable(max(f_end, g_end), lambda t: f.count(t) * g.count(t), work)
        raise TooLong(horizon, horizon)


# Along a path, λ is often β a little later: with latencies set aside, the same work comes twice.
@lru_cache(maxsize=8)
def _windowed(f: Shape, g: Shape, work: float) -> Shape:
    if f.rate > g.rate:
        f, g = g, f
    if not f.cycle and not g.cycle:
        _check(f, f.start, g, g.start, work)
        return Shape(tuple(convolved(f.head, g.head)))
    if f.rate == g.rate:
        period: Number = lcm(f.period, g.period)
        start = f.start + g.start + period
        reach = start + period
    else:
        period, reach = f.period, _reach(f, g)
        start = f.start + reach
    end = start + period
    _check(f, end, g, reach, work)
    window = g.unrolled(reach) if f.rate == g.rate else until(g.unrolled(reach), reach)
    return repeating(convolved(f.unrolled(end), window, end), start, period, f.rate)


def convolve(f: Shape, g: Shape, work: float) -> Shape:
    """f∗g. The result takes the slower curve's period, or at equal rates the common one."""
    if NOWHERE in (f, g):
        return NOWHERE
    # Latencies just add up, and setting them aside keeps the window short.
    monotone = f.is_non_decreasing and g.is_non_decreasing
    first, second = (_latency(f), _latency(g)) if monotone else (ZERO, ZERO)
    f, g = f.shifted(-first), g.shifted(-second)
    try:
        result = _closed_form(f, g) or _windowed(f, g, work)
    except TooLong as limit:
        horizon = limit.first
        raise TooLong(first + horizon, second + horizon, first + second + horizon) from None
    return result.shifted(first + second)


def deciding_lag(f: Shape, g: Shape) -> Number | None:
    """A bound on the s that matter in sup f(t + s) − g(s), or None if that is infinite."""
    if g.ends:
        return g.start
    if f.rate > g.rate:
        return None
    if f.ends:
        return f.start
    # One unit more takes in the limits on the right of the last break.
    lag = max(f.start, g.start) + (lcm(f.period, g.period) or 1)
    return lag if f.rate == g.rate else min(lag, _reach(f, g))


def deconvolve(f: Shape, g: Shape, work: float) -> Shape:
    """f⊘g, as the negative of (−f) convolved with g run backwards. It keeps f's period."""
    lag = deciding_lag(f, g)
    if lag is None:
        return NOWHERE
    end = lag + f.start + f.period
    _check(f, end, g, lag, work)
    pieces = convolved(negated(f.unrolled(end)), reflected(g.unrolled(lag), lag), end)
    result = [piece.moved(-lag, ZERO) for piece in since(negated(pieces), lag)]
    return repeating(result, f.start, f.period, f.rate)
