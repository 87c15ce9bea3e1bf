"""Finite lists of pieces, whose last line runs on for ever. Nothing here knows of periods."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from fractions import Fraction
from itertools import groupby
from typing import NamedTuple

from roadbound.minplus.exact.rationals import INF, ZERO, Number, plus


class Piece(NamedTuple):
    """The value ``at`` the time ``x``, then the line offset + slope·t until the next piece.

    An infinite line has slope 0.
    """

    x: Number
    at: Number
    offset: Number
    slope: Number

    def line(self, t: Number) -> Number:
        return self.offset + self.slope * t if self.slope else self.offset

    def value(self, t: Number) -> Number:
        return self.at if t == self.x else self.line(t)

    def moved(self, right: Number, up: Number) -> Piece:
        x, at, offset, slope = self
        if up:
            at, offset = plus(at, up), plus(offset, up)
        return Piece(x + right, at, offset - slope * right if slope else offset, slope)


Pieces = Sequence[Piece]
Point = tuple[Number, Number]


def push(pieces: list[Piece], x: Number, at: Number, offset: Number, slope: Number) -> None:
    """Append a piece, unless it only continues the last."""
    if pieces:
        last = pieces[-1]
        if last.slope == slope and last.offset == offset and last.line(x) == at:
            return
    pieces.append(Piece(x, at, offset, slope))


def tidy(pieces: Iterable[Piece]) -> list[Piece]:
    """The same function, with a piece only where it bends or jumps."""
    result: list[Piece] = []
    for piece in pieces:
        push(result, *piece)
    return result


def aligned(f: Pieces, g: Pieces) -> Iterator[tuple[Number, Number | None, Piece, Piece]]:
    """Each stretch on which neither breaks: its start, its end if any, and the two pieces."""
    i = j = 0
    last_f, last_g = len(f) - 1, len(g) - 1
    x = f[0].x
    while i < last_f or j < last_g:
        a, b = f[i], g[j]
        if j == last_g or (i < last_f and f[i + 1].x < g[j + 1].x):
            i += 1
            end = f[i].x
        else:
            j += 1
            end = g[j].x
            if i < last_f and f[i + 1].x == end:
                i += 1
        yield x, end, a, b
        x = end
    yield x, None, f[i], g[j]


def _quotient(a: Number, b: Number) -> Number:
    whole, rest = divmod(a, b)
    return whole if isinstance(a, int) and not rest else Fraction(a) / b


def lower_envelope(f: Pieces, g: Pieces) -> list[Piece]:
    """min(f, g)."""
    result: list[Piece] = []
    for x, end, a, b in aligned(f, g):
        at = min(a.value(x), b.value(x))
        if a.slope == b.slope or isinstance(a.offset, float) or isinstance(b.offset, float):
            low = a if a.offset <= b.offset else b
            push(result, x, at, low.offset, low.slope)
            continue
        steep, flat = (a, b) if a.slope > b.slope else (b, a)
        gap, closing = flat.offset - steep.offset, steep.slope - flat.slope
        if gap <= closing * x:
            push(result, x, at, flat.offset, flat.slope)
            continue
        push(result, x, at, steep.offset, steep.slope)
        if end is None or gap < closing * end:
            crossing = _quotient(gap, closing)
            result.append(Piece(crossing, flat.line(crossing), flat.offset, flat.slope))
    return result


def total(f: Pieces, g: Pieces) -> list[Piece]:
    """f + g."""
    result: list[Piece] = []
    for x, _, a, b in aligned(f, g):
        offset = plus(a.offset, b.offset)
        slope = ZERO if isinstance(offset, float) else a.slope + b.slope
        push(result, x, plus(a.value(x), b.value(x)), offset, slope)
    return result


def negated(f: Pieces) -> list[Piece]:
    """−f."""
    return [Piece(x, -at, -offset, -slope) for x, at, offset, slope in f]


def until(f: Pieces, end: Number, offset: Number = INF, slope: Number = ZERO) -> list[Piece]:
    """f on [0, end], and after it the given line, by default +∞."""
    kept = [piece for piece in f if piece.x <= end]
    at = kept[-1].value(end)
    if kept[-1].x == end:
        kept.pop()
    push(kept, end, at, offset, slope)
    return kept


def since(f: Pieces, start: Number) -> list[Piece]:
    """f from ``start`` on, with a first piece there."""
    later = [piece for piece in f if piece.x > start]
    first = f[len(f) - len(later) - 1]
    return [Piece(start, first.value(start), first.offset, first.slope), *later]


def reflected(f: Pieces, end: Number) -> list[Piece]:
    """t ↦ f(end − t) on [0, end], and +∞ after."""
    kept = [piece for piece in f if piece.x < end]
    at = since(f, end)[0].at
    result, x = [], end
    for piece in reversed(kept):
        result.append(Piece(end - x, at, piece.line(end), -piece.slope))
        x, at = piece.x, piece.at
    return [*result, Piece(end, at, INF, ZERO)]


def corners(f: Pieces) -> Iterator[Point]:
    """The left limit, the value and the right limit at each break."""
    before = None
    for piece in f:
        if before is not None:
            yield piece.x, before.line(piece.x)
        yield piece.x, piece.at
        yield piece.x, piece.line(piece.x)
        before = piece


def through(points: Iterable[Point], slope: Number) -> list[Piece]:
    """Join points by lines, and go on at ``slope``.

    Points at one time make a jump. The value there is the first, or of three the second.
    """
    stacks = [(x, [y for _, y in stack]) for x, stack in groupby(points, lambda point: point[0])]
    result: list[Piece] = []
    for i, (x, values) in enumerate(stacks):
        at, right = values[1 if len(values) == 3 else 0], values[-1]
        if right == INF:
            push(result, x, at, INF, ZERO)
            break
        rise = slope
        if i + 1 < len(stacks):
            end, following = stacks[i + 1]
            rise = (following[0] - right) / (end - x)
        push(result, x, at, right - rise * x, rise)
    return result
