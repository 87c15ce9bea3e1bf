"""The public curve type."""

from __future__ import annotations

from dataclasses import dataclass
from itertools import groupby
from numbers import Real

from roadbound.errors import InputError
from roadbound.minplus.exact.periodic_function import FLAT, Shape, agree_until
from roadbound.minplus.exact.pieces import corners
from roadbound.minplus.exact.pointwise import add
from roadbound.minplus.exact.rationals import Number, exact, non_negative
from roadbound.minplus.exact.truncation import Enclosure, each, enclose, opposite

_POINTS_SHOWN = 8


@dataclass(frozen=True, repr=False)
class Curve:
    """An immutable piecewise-linear function of t ≥ 0, in exact fractions.

    It may jump, and it ends in a line, a repeating pattern or +∞. Make one with
    :func:`piecewise` or a named constructor. Curves add, subtract and scale, and are equal when
    they are the same function.

    >>> from roadbound.minplus import rate_latency, staircase
    >>> (2 * staircase(1, 3) - rate_latency(0.1, 0))(4)
    Fraction(18, 5)

    A result too long to hold is exact before :attr:`exact_until`, and from then on is only known
    to lie between :attr:`lower` and :attr:`upper`. Operators carry both sides along, and distances
    take the pessimistic one.
    """

    _sides: Enclosure

    @property
    def exact_until(self) -> Number:
        """The time before which the curve is exact: ``math.inf`` unless it grew too long."""
        return agree_until(*self._sides)

    @property
    def lower(self) -> Curve:
        """An exact curve that is nowhere above this one: the safe side of a service curve."""
        return from_shape(self._sides.low)

    @property
    def upper(self) -> Curve:
        """An exact curve that is nowhere below this one: the safe side of an arrival curve."""
        return from_shape(self._sides.high)

    @property
    def rate(self) -> Number:
        """The long-run slope, or ``math.inf`` for a curve that ends in +∞."""
        return self._sides.low.rate

    def __call__(self, t: Number) -> Number:
        """The value at t: a float for a float, else a fraction, or ``math.inf``."""
        time = non_negative(t, "t")
        low, high = self._sides
        value = low(time)
        if high is not low and high(time) != value:
            raise self._unknown()
        return float(value) if isinstance(t, float) else value

    def points(self, until: Number) -> list[tuple[Number, Number]]:
        """The corners of the graph on [0, until], for drawing. A jump is two points at one time.

        Examples
        --------
        >>> from roadbound.minplus import token_bucket
        >>> [(int(t), int(y)) for t, y in token_bucket(5, 2).points(10)]
        [(0, 0), (0, 5), (10, 25)]
        """
        end = non_negative(until, "until")
        if end > self.exact_until:
            raise self._unknown()
        shape = self._sides.low
        pieces = [piece for piece in shape.unrolled(end) if piece.x < end]
        arrival = [(end, pieces[-1].line(end))] if pieces else []
        return [point for point, _ in groupby([*corners(pieces), *arrival, (end, shape(end))])]

    def _unknown(self) -> InputError:
        return InputError(
            f"this curve is exact only before t = {float(self.exact_until):g}; use its .lower "
            "if it is a service curve, or its .upper if it is an arrival curve"
        )

    def __add__(self, other: Curve | Number) -> Curve:
        if isinstance(other, Curve):
            return Curve(enclose(add, self._sides, other._sides))
        if not _is_number(other):
            return NotImplemented
        up = exact(other)
        return Curve(each(lambda shape: shape.raised(up), self._sides))

    __radd__ = __add__

    def __neg__(self) -> Curve:
        if self._sides.high.ends:
            raise InputError("a curve that reaches +∞ has no negative; cap it with minimum first")
        return Curve(opposite(self._sides))

    def __sub__(self, other: Curve | Number) -> Curve:
        return self + -other

    def __rsub__(self, other: Number) -> Curve:
        return -self + other

    def __mul__(self, factor: Number) -> Curve:
        if not _is_number(factor):
            return NotImplemented
        size = abs(exact(factor))
        curve = self if factor > 0 else -self
        return Curve(each(lambda shape: shape.scaled(size) if size else FLAT, curve._sides))

    __rmul__ = __mul__

    def __repr__(self) -> str:
        low, high = self._sides
        points = [point for point, _ in groupby(corners(low.outline[: _POINTS_SHOWN + 1]))]
        parts = [f"({float(t):g}, {float(y):g})" for t, y in points[:_POINTS_SHOWN]]
        if len(points) > _POINTS_SHOWN:
            parts.append("…")
        if low.cycle:
            parts.append(f"rising {float(low.increment):g} every {float(low.period):g}")
        elif not low.ends:
            parts.append(f"then slope {float(low.rate):g}")
        if low != high:
            parts.append(f"exact until {float(self.exact_until):g}")
        return f"<Curve {' '.join(parts)}>"


def _is_number(value: object) -> bool:
    return isinstance(value, Real)


def from_shape(shape: Shape) -> Curve:
    """The exact curve of this shape."""
    return Curve(Enclosure(shape, shape))


def abridged(curve: Curve, pieces: int, *, above: bool = False) -> tuple[Curve, Number]:
    """One side, exact for about so many pieces and then a safe line; and when that line starts."""
    shape = curve._sides.high if above else curve._sides.low
    if shape.cycle:
        turns = max(pieces // len(shape.cycle), 1)
        shape = shape.simplified(shape.start + turns * shape.period, above)
    return from_shape(shape), shape.start
