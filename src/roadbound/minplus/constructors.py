"""Named curves."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable
from itertools import pairwise

from roadbound.errors import InputError
from roadbound.minplus.curve import Curve, from_shape
from roadbound.minplus.exact.periodic_function import NOWHERE, UNIT, Shape, line, repeating, steps
from roadbound.minplus.exact.pieces import since, through, tidy
from roadbound.minplus.exact.rationals import INF, ZERO, Number, exact, non_negative, positive


def piecewise(
    points: Iterable[tuple[Number, Number]], *, slope: Number = 0, period: Number | None = None
) -> Curve:
    """Join (t, value) points from t = 0, then go on at ``slope`` or repeat the last ``period``.

    Two points at one time make a jump just after it. Three give the left limit, the value and the
    right limit. The last jump may be to ``math.inf``.

    >>> piecewise([(0, 0), (0, 2), (3, 2)], period=3) == staircase(2, 3)
    True
    """
    graph = [(exact(t, "a time"), INF if y == INF else exact(y, "a value")) for t, y in points]
    times = [t for t, _ in graph]
    if times[:1] != [0] or times != sorted(times) or max(Counter(times).values()) > 3:
        raise InputError("give the points in order of time from t = 0, at most three at one time")
    if any(
        (y == INF and z != INF) or (y != z == INF and s < t) for (s, y), (t, z) in pairwise(graph)
    ):
        raise InputError("a curve reaches +∞ by a jump and stays there; end on (t, y), (t, inf)")
    shape = Shape(tuple(through(graph, exact(slope, "slope"))))
    if period is None:
        return from_shape(shape)
    length, end = positive(period, "period"), times[-1]
    if length > end or slope or shape.ends:
        raise InputError("a period needs finite points that span it, and no slope")
    start = end - length
    increment = shape(end) - shape(start)
    again = since(shape.head, start)[0].moved(length, increment)
    pieces = tidy([*(piece for piece in shape.head if piece.x < end), again])
    return from_shape(repeating(pieces, start, length, increment / length))


def epsilon() -> Curve:
    """ε, which is +∞ everywhere: the zero of the dioid."""
    return from_shape(NOWHERE)


def unit() -> Curve:
    """e, which is 0 at t = 0 and +∞ after: the unity of the dioid."""
    return from_shape(UNIT)


def gamma(p: Number) -> Curve:
    """The gain γᵖ, which is p at t = 0 and +∞ after. Convolving with it adds p."""
    return from_shape(UNIT.raised(exact(p, "p")))


def delta(latency: Number) -> Curve:
    """The shift δᵀ: 0 up to and at T = ``latency``, then +∞. Convolving with it delays by T."""
    return from_shape(UNIT.shifted(non_negative(latency, "latency")))


def token_bucket(burst: Number, rate: Number, duration: Number | None = None) -> Curve:
    """burst + rate × min(t, duration), and 0 at t = 0."""
    sigma, r = non_negative(burst, "burst"), non_negative(rate, "rate")
    if duration is None or duration == INF:
        return piecewise([(0, 0), (0, sigma)], slope=r)
    end = non_negative(duration, "duration")
    return piecewise([(0, 0), (0, sigma), *([(end, sigma + r * end)] if end else [])])


def rate_latency(rate: Number, latency: Number) -> Curve:
    """rate × [t − latency]⁺. An infinite rate gives δᵀ."""
    if rate == INF:
        return delta(latency)
    return from_shape(line(non_negative(rate, "rate")).shifted(non_negative(latency, "latency")))


def staircase(step: Number, period: Number) -> Curve:
    """(γᵖδᵀ)* for ``step`` p and ``period`` T, which is kp on ((k − 1)T, kT]."""
    return from_shape(steps(non_negative(step, "step"), positive(period, "period")))


def signal(rate: Number, green: Number, cycle: Number) -> Curve:
    """What a stop line passes at ``rate`` for ``green`` in each ``cycle``, starting with the red.

    >>> [signal(0.5, 30, 90)(t) for t in (60.0, 70.0, 90.0, 150.0)]
    [0.0, 5.0, 15.0, 15.0]
    """
    flow, go = non_negative(rate, "rate"), non_negative(green, "green")
    period = positive(cycle, "cycle")
    if go > period:
        raise InputError(f"a green of {float(go):g} is longer than its cycle; shorten it")
    return piecewise([(ZERO, ZERO), (period - go, ZERO), (period, flow * go)], period=period)
