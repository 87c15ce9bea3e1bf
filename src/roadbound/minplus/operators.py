"""The operators of the dioid, on curves."""

from __future__ import annotations

from functools import reduce

from roadbound.errors import InputError
from roadbound.minplus.curve import Curve
from roadbound.minplus.exact import convolution, distances, pointwise, subadditive_closure
from roadbound.minplus.exact.periodic_function import FLAT, NOWHERE
from roadbound.minplus.exact.rationals import INF, Number
from roadbound.minplus.exact.truncation import Enclosure, enclose, opposite

_FLAT = Enclosure(FLAT, FLAT)


def minimum(first: Curve, *others: Curve) -> Curve:
    """f ⊕ g ⊕ …, the pointwise minimum of the ``first`` curve and the ``others``.

    Parameters
    ----------
    first, *others : Curve
        One curve or more.

    Returns
    -------
    Curve
        The lowest of them at each time.

    Examples
    --------
    >>> from roadbound.minplus import token_bucket
    >>> both = minimum(token_bucket(10, 1), token_bucket(2, 3))
    >>> both(1.0), both(10.0)
    (5.0, 20.0)
    """
    sides = (curve._sides for curve in others)
    return Curve(reduce(lambda f, g: enclose(pointwise.minimum, f, g), sides, first._sides))


def convolve(first: Curve, *others: Curve) -> Curve:
    """``first`` ∗ the ``others``, where (f∗g)(t) = inf f(s) + g(t − s) over 0 ≤ s ≤ t.

    Parameters
    ----------
    first, *others : Curve
        One curve or more.

    Returns
    -------
    Curve
        Their convolution. For service curves, it is the service of them all in a row.

    Examples
    --------
    >>> from roadbound.minplus import rate_latency
    >>> convolve(rate_latency(2, 3), rate_latency(1, 4)) == rate_latency(1, 7)
    True
    """
    sides = (curve._sides for curve in others)
    return Curve(reduce(lambda f, g: enclose(convolution.convolve, f, g), sides, first._sides))


def deconvolve(f: Curve, g: Curve) -> Curve:
    """(f⊘g)(t) = sup f(t + s) − g(s) over the s ≥ 0 at which g is finite.

    Parameters
    ----------
    f, g : Curve
        Usually an arrival curve and a service curve.

    Returns
    -------
    Curve
        f⊘g, which is then an arrival curve of the cars that leave.

    Examples
    --------
    >>> from roadbound.minplus import rate_latency, token_bucket
    >>> deconvolve(token_bucket(10, 1), rate_latency(2, 5))(0.0)
    15.0
    """
    if g._sides.high == NOWHERE:
        raise InputError("deconvolving by ε gives −∞; use a curve that is finite at t = 0")
    return Curve(enclose(convolution.deconvolve, f._sides, g._sides, opposed=True))


def closure(f: Curve) -> Curve:
    """f* = e ⊕ f ⊕ f∗f ⊕ …, for a curve that never falls and is never negative.

    Parameters
    ----------
    f : Curve
        The curve.

    Returns
    -------
    Curve
        Its sub-additive closure.

    Examples
    --------
    >>> from roadbound.minplus import convolve, delta, gamma, staircase
    >>> closure(convolve(gamma(2), delta(3))) == staircase(2, 3)
    True
    """
    low, high = f._sides
    if low is high:
        return Curve(subadditive_closure.closure(low))
    # The sides of such a curve may dip where it does not.
    floor = non_decreasing(positive_part(f.lower))._sides.low
    ceiling = non_decreasing(f.upper)._sides.high
    return Curve(
        Enclosure(subadditive_closure.closure(floor).low, subadditive_closure.closure(ceiling).high)
    )


def positive_part(f: Curve) -> Curve:
    """[f]⁺ = max(f, 0).

    Parameters
    ----------
    f : Curve
        The curve.

    Returns
    -------
    Curve
        The curve, with 0 wherever it is negative.

    Examples
    --------
    >>> from roadbound.minplus import rate_latency
    >>> positive_part(rate_latency(2, 0) - 6) == rate_latency(2, 3)
    True
    """
    return Curve(opposite(enclose(pointwise.minimum, opposite(f._sides), _FLAT)))


def non_decreasing(f: Curve, *, below: bool = False) -> Curve:
    """The least non-decreasing curve above f, or with ``below`` the greatest one under it.

    The first, sup f(s) over s ≤ t, suits what a strict service leaves over. The second,
    inf f(s) over s ≥ t, keeps any service curve valid.

    Parameters
    ----------
    f : Curve
        A curve that may dip.
    below : bool, default False
        Whether to cut off its peaks, where the default fills its dips.

    Returns
    -------
    Curve
        A curve that never falls.

    Examples
    --------
    >>> from roadbound.minplus import piecewise
    >>> dip = piecewise([(0, 0), (2, 4), (4, 2)], slope=1)
    >>> non_decreasing(dip)(3.0), non_decreasing(dip, below=True)(3.0)
    (4.0, 2.0)
    """
    if all(side.is_non_decreasing for side in f._sides):
        return f
    if not below:
        return Curve(opposite(enclose(convolution.convolve, opposite(f._sides), _FLAT)))
    if f.rate < 0:
        raise InputError("no non-decreasing curve lies under one that falls for ever")
    return Curve(opposite(enclose(convolution.deconvolve, opposite(f._sides), _FLAT, True)))


def vertical_distance(alpha: Curve, beta: Curve) -> Number:
    """sup alpha(t) − beta(t), the paper's backlog bound (section 2): a fraction or ``math.inf``.

    Parameters
    ----------
    alpha : Curve
        The arrival curve.
    beta : Curve
        The service curve.

    Returns
    -------
    Fraction or float
        The most cars that can be held.

    Examples
    --------
    >>> from roadbound.minplus import rate_latency, token_bucket
    >>> print(vertical_distance(token_bucket(10, 1), rate_latency(2, 5)))
    15
    """
    return distances.vertical(alpha._sides.high, beta._sides.low)


def horizontal_distance(alpha: Curve, beta: Curve) -> Number:
    """The delay bound of the paper's section 2: a fraction, or ``math.inf``.

    That is sup over t of inf{h ≥ 0 : alpha(t) ≤ beta(t + h)}, so it is 0 if nothing ever arrives.
    A curve that dips is first made non-decreasing on its safe side.

    Parameters
    ----------
    alpha : Curve
        The arrival curve.
    beta : Curve
        The service curve.

    Returns
    -------
    Fraction or float
        The longest that a car can be held.

    Examples
    --------
    >>> from roadbound.minplus import rate_latency, token_bucket
    >>> print(horizontal_distance(token_bucket(10, 1), rate_latency(2, 5)))
    10
    """
    if beta.lower.rate < 0:
        return INF
    arrival = non_decreasing(alpha.upper)._sides.high
    service = non_decreasing(beta.lower, below=True)._sides.low
    return distances.horizontal(arrival, service)


def first_service(beta: Curve) -> Number:
    """When service begins: the limit of the delay as arrivals dwindle to nothing."""
    if beta.lower.rate < 0:
        return INF
    service = non_decreasing(positive_part(beta.lower).lower, below=True)
    return distances.first_rise(service._sides.low)
