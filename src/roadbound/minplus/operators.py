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
    """f ⊕ g ⊕ …, the pointwise minimum of the ``first`` curve and the ``others``."""
    sides = (curve._sides for curve in others)
    return Curve(reduce(lambda f, g: enclose(pointwise.minimum, f, g), sides, first._sides))


def convolve(first: Curve, *others: Curve) -> Curve:
    """``first`` ∗ the ``others``, where (f∗g)(t) = inf f(s) + g(t − s) over 0 ≤ s ≤ t.

    >>> from roadbound.minplus import rate_latency
    >>> convolve(rate_latency(2, 3), rate_latency(1, 4)) == rate_latency(1, 7)
    True
    """
    sides = (curve._sides for curve in others)
    return Curve(reduce(lambda f, g: enclose(convolution.convolve, f, g), sides, first._sides))


def deconvolve(f: Curve, g: Curve) -> Curve:
    """(f⊘g)(t) = sup f(t + s) − g(s) over the s ≥ 0 at which g is finite."""
    if g._sides.high == NOWHERE:
        raise InputError("deconvolving by ε gives −∞; use a curve that is finite at t = 0")
    return Curve(enclose(convolution.deconvolve, f._sides, g._sides, opposed=True))


def closure(f: Curve) -> Curve:
    """f* = e ⊕ f ⊕ f∗f ⊕ …, for a curve that never falls and is never negative."""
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
    """[f]⁺ = max(f, 0)."""
    return Curve(opposite(enclose(pointwise.minimum, opposite(f._sides), _FLAT)))


def non_decreasing(f: Curve, *, below: bool = False) -> Curve:
    """The least non-decreasing curve above f, or with ``below`` the greatest one under it.

    The first, sup f(s) over s ≤ t, suits what a strict service leaves over. The second,
    inf f(s) over s ≥ t, keeps any service curve valid.
    """
    if all(side.is_non_decreasing for side in f._sides):
        return f
    if not below:
        return Curve(opposite(enclose(convolution.convolve, opposite(f._sides), _FLAT)))
    if f.rate < 0:
        raise InputError("no non-decreasing curve lies under one that falls for ever")
    return Curve(opposite(enclose(convolution.deconvolve, opposite(f._sides), _FLAT, True)))


def vertical_distance(alpha: Curve, beta: Curve) -> Number:
    """sup alpha(t) − beta(t), the paper's backlog bound (section 2): a fraction or ``math.inf``."""
    return distances.vertical(alpha._sides.high, beta._sides.low)


def horizontal_distance(alpha: Curve, beta: Curve) -> Number:
    """The delay bound of the paper's section 2: a fraction, or ``math.inf``.

    That is sup over t of inf{h ≥ 0 : alpha(t) ≤ beta(t + h)}, so it is 0 if nothing ever arrives.
    A curve that dips is first made non-decreasing on its safe side.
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
