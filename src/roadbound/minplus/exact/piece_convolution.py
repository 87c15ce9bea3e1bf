"""The convolution of two finite lists of pieces.

For a fixed t, s ↦ f(s) + g(t − s) is piecewise linear, so its infimum is a value or a one-sided
limit at a break of f or of g. The convolution is therefore the lower envelope of copies of each
function, moved to the breaks of the other.
"""

from __future__ import annotations

import math
from collections.abc import Iterator
from fractions import Fraction
from itertools import combinations, pairwise

from roadbound.minplus.exact.pieces import Piece, Pieces, lower_envelope, tidy
from roadbound.minplus.exact.rationals import INF, Number, plus

# Beyond this many slopes, making every crossing whole costs more than it saves.
_FEW_SLOPES = 6

_Break = tuple[Piece, Number, Number]


def _breaks(f: Pieces) -> list[_Break]:
    """Each piece with the limits on the left and right of its start."""
    lefts = [INF, *(a.line(b.x) for a, b in pairwise(f))]
    return [(piece, left, piece.line(piece.x)) for piece, left in zip(f, lefts, strict=True)]


def _copies(f: list[_Break], g: list[_Break], end: Number) -> Iterator[Pieces]:
    slope_before: Number = 0
    for (x, at, _, slope), left, right in g:
        # No minimum lies only where g bends down without a jump.
        bends_down = left == at == right and slope < slope_before
        slope_before = slope
        lowest = min(left, at, right)
        if bends_down or lowest == INF:
            continue
        copy = [Piece(0, INF, INF, 0)] if x else []
        for (y, value, offset, rise), before, after in f:
            if x + y > end:
                break
            point = min(plus(at, value), plus(left, after), plus(right, before))
            moved = plus(offset, lowest)
            if isinstance(moved, float):
                copy.append(Piece(x + y, point, moved, 0))
            else:
                copy.append(Piece(x + y, point, moved - rise * x, rise))
        yield copy


def _units(pieces: Pieces) -> tuple[int, int]:
    """Scales of time and value that make all figures whole: integers are far quicker."""
    time = math.lcm(*(_denominator(piece.x) for piece in pieces))
    slopes = {Fraction(piece.slope) / time for piece in pieces}
    value = math.lcm(
        *(_denominator(y) for piece in pieces for y in (piece.at, piece.offset)),
        *(slope.denominator for slope in slopes),
    )
    if len(slopes) > _FEW_SLOPES:
        return time, value
    finer = math.lcm(*(int((a - b) * value) for a, b in combinations(slopes, 2)))
    return time * finer, value * finer


def _denominator(number: Number) -> int:
    return 1 if isinstance(number, float) else number.denominator


def _whole(number: Number, scale: int, per: int = 1) -> Number:
    if isinstance(number, float):
        return number
    return number.numerator * scale // (number.denominator * per)


def _fraction(number: Number, scale: int) -> Number:
    return number if isinstance(number, float) else Fraction(number, scale)


def convolved(f: Pieces, g: Pieces, end: Number = INF) -> list[Piece]:
    """The pieces of f∗g that start by ``end``."""
    time, value = _units([*f, *g])
    first, second = (
        _breaks(
            [
                Piece(_whole(x, time), _whole(at, value), _whole(b, value), _whole(a, value, time))
                for x, at, b, a in pieces
            ]
        )
        for pieces in (f, g)
    )
    last = _whole(end, time)
    copies = [*_copies(first, second, last), *_copies(second, first, last)]
    copies = copies or [[Piece(0, INF, INF, 0)]]
    while len(copies) > 1:
        merged = [lower_envelope(a, b) for a, b in zip(copies[::2], copies[1::2], strict=False)]
        copies = [*merged, *copies[2 * len(merged) :]]
    pieces = (
        Piece(
            _fraction(x, time),
            _fraction(at, value),
            _fraction(b, value),
            _fraction(a * time, value),
        )
        for x, at, b, a in tidy(copies[0])
    )
    return [piece for piece in pieces if piece.x <= end]
