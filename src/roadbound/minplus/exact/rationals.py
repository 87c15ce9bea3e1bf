"""Exact numbers. Inside the algebra, the only floats are the two infinities."""

from __future__ import annotations

import math
from fractions import Fraction
from numbers import Rational, Real

from roadbound.errors import InputError

Number = Fraction | float
INF = math.inf
ZERO = Fraction(0)
# A few units in a float's last place: enough to undo the rounding of a short calculation.
_PRECISION = 10**15


def exact(number: Number, name: str = "a number") -> Fraction:
    """The number as a fraction. A float becomes a simple one within a relative 1e-15.

    >>> exact(0.1 + 0.2), exact(1 / 3)
    (Fraction(3, 10), Fraction(1, 3))
    """
    if isinstance(number, Fraction):
        return number
    if isinstance(number, Rational):
        return Fraction(int(number.numerator), int(number.denominator))
    if not isinstance(number, Real):
        raise InputError(f"{name} is {number!r:.40}; give a number")
    if not math.isfinite(number):
        raise InputError(f"{name} is {number}; give a finite value")
    top, bottom = float(number).as_integer_ratio()
    # Walk the convergents p/q of the continued fraction.
    a, b, p, q, p_before, q_before = top, bottom, 1, 0, 0, 1
    while True:
        whole, rest = divmod(a, b)
        p, q, p_before, q_before = whole * p + p_before, whole * q + q_before, p, q
        if abs(p * bottom - q * top) * _PRECISION <= abs(q * top):
            return Fraction(p, q)
        a, b = b, rest


def non_negative(number: Number, name: str) -> Fraction:
    """:func:`exact`, for a figure that cannot be negative."""
    if (result := exact(number, name)) < 0:
        raise InputError(f"{name} is {float(number):g}; give 0 or more")
    return result


def positive(number: Number, name: str) -> Fraction:
    """:func:`exact`, for a figure that must be above zero."""
    if (result := exact(number, name)) <= 0:
        raise InputError(f"{name} is {float(number):g}; give more than 0")
    return result


def plus(a: Number, b: Number) -> Number:
    """a + b, where +∞ absorbs even −∞, as ε does in the dioid."""
    if isinstance(a, float):
        return INF if b == INF else a
    return b if isinstance(b, float) else a + b


def lcm(a: Number, b: Number) -> Fraction:
    """The least common period. A period of 0 stands for an affine tail, which has them all."""
    a, b = Fraction(a or b), Fraction(b or a)
    return Fraction(math.lcm(a.numerator, b.numerator), math.gcd(a.denominator, b.denominator))
