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

    Parameters
    ----------
    points : list of (t, value)
        The corners, in order of time.
    slope : number, default 0
        The slope after the last point.
    period : number, optional
        The length of the last stretch, which then repeats for ever.

    Returns
    -------
    Curve
        The curve through the points.

    Examples
    --------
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
    """ε, which is +∞ everywhere: the zero of the dioid.

    Returns
    -------
    Curve
        The curve that leaves any other unchanged in a minimum.

    Examples
    --------
    >>> epsilon()(0.0)
    inf
    """
    return from_shape(NOWHERE)


def unit() -> Curve:
    """e, which is 0 at t = 0 and +∞ after: the unity of the dioid.

    Returns
    -------
    Curve
        The curve that leaves any other unchanged in a convolution.

    Examples
    --------
    >>> unit()(0.0), unit()(1.0)
    (0.0, inf)
    """
    return from_shape(UNIT)


def gamma(p: Number) -> Curve:
    """The gain γᵖ, which is p at t = 0 and +∞ after. Convolving with it adds p.

    Parameters
    ----------
    p : number
        The cars to add.

    Returns
    -------
    Curve
        γᵖ.

    Examples
    --------
    >>> gamma(3)(0.0), gamma(3)(1.0)
    (3.0, inf)
    """
    return from_shape(UNIT.raised(exact(p, "p")))


def delta(latency: Number) -> Curve:
    """The shift δᵀ: 0 up to and at T = ``latency``, then +∞. Convolving with it delays by T.

    Parameters
    ----------
    latency : number
        The delay T, which is 0 or more.

    Returns
    -------
    Curve
        δᵀ.

    Examples
    --------
    >>> delta(5)(5.0), delta(5)(5.5)
    (0.0, inf)
    """
    return from_shape(UNIT.shifted(non_negative(latency, "latency")))


def token_bucket(burst: Number, rate: Number, duration: Number | None = None) -> Curve:
    """burst + rate × min(t, duration), and 0 at t = 0.

    Parameters
    ----------
    burst : number
        The cars that may come at once.
    rate : number
        The cars that may come in each unit of time, on top of those.
    duration : number, optional
        When the flow ends; by default never.

    Returns
    -------
    Curve
        The arrival curve: the most cars in any window t.

    Examples
    --------
    >>> token_bucket(10, 0.25)(60.0), token_bucket(10, 0.25, duration=20)(60.0)
    (25.0, 15.0)
    """
    sigma, r = non_negative(burst, "burst"), non_negative(rate, "rate")
    if duration is None or duration == INF:
        return piecewise([(0, 0), (0, sigma)], slope=r)
    end = non_negative(duration, "duration")
    return piecewise([(0, 0), (0, sigma), *([(end, sigma + r * end)] if end else [])])


def rate_latency(rate: Number, latency: Number) -> Curve:
    """rate × [t − latency]⁺. An infinite rate gives δᵀ.

    Parameters
    ----------
    rate : number
        The cars served in each unit of time.
    latency : number
        The time before service starts.

    Returns
    -------
    Curve
        The service curve.

    Examples
    --------
    >>> rate_latency(0.5, 10)(30.0)
    10.0
    """
    if rate == INF:
        return delta(latency)
    return from_shape(line(non_negative(rate, "rate")).shifted(non_negative(latency, "latency")))


def staircase(step: Number, period: Number) -> Curve:
    """(γᵖδᵀ)* for ``step`` p and ``period`` T, which is kp on ((k − 1)T, kT].

    Parameters
    ----------
    step : number
        The height of each step.
    period : number
        The time between steps.

    Returns
    -------
    Curve
        The staircase, whose first step comes just after t = 0.

    Examples
    --------
    >>> [staircase(2, 3)(t) for t in (0.0, 1.0, 3.0, 4.0)]
    [0.0, 2.0, 2.0, 4.0]
    """
    return from_shape(steps(non_negative(step, "step"), positive(period, "period")))


def signal(rate: Number, green: Number, cycle: Number) -> Curve:
    """What a stop line passes at ``rate`` for ``green`` in each ``cycle``, starting with the red.

    Parameters
    ----------
    rate : number
        The cars that pass in each unit of time, while it is green.
    green, cycle : number
        The lengths of the green and of the whole cycle.

    Returns
    -------
    Curve
        The service curve of the signal.

    Examples
    --------
    >>> [signal(0.5, 30, 90)(t) for t in (60.0, 70.0, 90.0, 150.0)]
    [0.0, 5.0, 15.0, 15.0]
    """
    flow, go = non_negative(rate, "rate"), non_negative(green, "green")
    period = positive(cycle, "cycle")
    if go > period:
        raise InputError(f"a green of {float(go):g} is longer than its cycle; shorten it")
    return piecewise([(ZERO, ZERO), (period - go, ZERO), (period, flow * go)], period=period)
