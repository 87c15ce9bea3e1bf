"""One exactly known function on t ≥ 0: finitely many pieces, then a line or a repeating cycle."""

from __future__ import annotations

from bisect import bisect_right
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from operator import itemgetter

from roadbound.minplus.exact.pieces import (
    Piece,
    Pieces,
    aligned,
    corners,
    lower_envelope,
    negated,
    since,
    tidy,
    until,
)
from roadbound.minplus.exact.rationals import INF, ZERO, Number, plus

_TIME = itemgetter(0)


@dataclass(frozen=True)
class Shape:
    """``head``, then ``cycle`` over and over, each time ``period`` later and ``increment`` higher.

    With no cycle, the head's last line runs on. Only that line, and its start, can be infinite.
    Head and cycle are as short as they can be, so equal functions are equal objects.
    """

    head: tuple[Piece, ...]
    cycle: tuple[Piece, ...] = ()
    period: Number = ZERO
    increment: Number = ZERO

    @property
    def start(self) -> Number:
        """A time after which the function is periodic or affine."""
        return self.cycle[0].x if self.cycle else self.head[-1].x

    @property
    def ends(self) -> bool:
        """Whether the tail is infinite."""
        return isinstance(self.head[-1].offset, float)

    @cached_property
    def rate(self) -> Number:
        """The limit of f(t)/t."""
        if self.cycle:
            return self.increment / self.period
        return self.head[-1].offset if self.ends else self.head[-1].slope

    @cached_property
    def outline(self) -> Pieces:
        """The pieces up to the first of the second cycle: every kind of break is among them."""
        return self.unrolled(self.start + self.period)

    @cached_property
    def is_non_decreasing(self) -> bool:
        values = (y for _, y in corners(self.outline))
        return self.rate >= 0 and all(a <= b for a, b in pairwise(values))

    @cached_property
    def band(self) -> tuple[Number, Number]:
        """The infimum and supremum of f(t) − rate·t, for a finite f."""
        return self.band_after(ZERO)

    def band_after(self, t: Number) -> tuple[Number, Number]:
        """Like :attr:`band`, from t on."""
        pieces = since(self.outline, min(t, self.start) if self.cycle else t)
        excess = [y - self.rate * x for x, y in corners(pieces)]
        return min(excess), max(excess)

    def __call__(self, t: Number) -> Number:
        if not self.cycle or t < self.start:
            return self.head[bisect_right(self.head, t, key=_TIME) - 1].value(t)
        turns, phase = divmod(t - self.start, self.period)
        t = self.start + phase
        piece = self.cycle[bisect_right(self.cycle, t, key=_TIME) - 1]
        return piece.value(t) + turns * self.increment

    def count(self, end: Number) -> int:
        """How many pieces start by ``end``."""
        if not self.cycle or end < self.start:
            return bisect_right(self.head, end, key=_TIME)
        turns, phase = divmod(end - self.start, self.period)
        rest = bisect_right(self.cycle, self.start + phase, key=_TIME)
        return len(self.head) + int(turns) * len(self.cycle) + rest

    def unrolled(self, end: Number) -> list[Piece]:
        """The pieces that start by ``end``."""
        count = self.count(end)
        pieces = [*self.head, *self.cycle][:count]
        while len(pieces) < count:
            pieces.append(pieces[-len(self.cycle)].moved(self.period, self.increment))
        return pieces

    def scaled(self, factor: Number) -> Shape:
        """factor·f, for a factor other than 0."""
        head, cycle = (
            tuple(Piece(x, at * factor, b * factor, a * factor) for x, at, b, a in part)
            for part in (self.head, self.cycle)
        )
        return Shape(head, cycle, self.period, self.increment * factor)

    def __neg__(self) -> Shape:
        return self.scaled(-1)

    def raised(self, up: Number) -> Shape:
        """f + up."""
        if not up:
            return self
        head, cycle = (
            tuple(Piece(x, plus(at, up), plus(b, up), a) for x, at, b, a in part)
            for part in (self.head, self.cycle)
        )
        return Shape(head, cycle, self.period, self.increment)

    def shifted(self, right: Number) -> Shape:
        """t ↦ f(max(t − right, 0)). A negative shift drops the beginning."""
        if not right:
            return self
        start = max(self.start, -right)
        pieces = since(self.unrolled(start + self.period), max(-right, ZERO))
        moved = [piece.moved(right, ZERO) for piece in pieces]
        if right > 0:
            moved[:1] = tidy([Piece(ZERO, moved[0].at, moved[0].at, ZERO), moved[0]])
        result = repeating(moved, start + right, self.period, self.rate)
        if self.is_non_decreasing:
            # Every convolution asks, and a long path would work it out again at each step.
            result.__dict__["is_non_decreasing"] = True
        return result

    def simplified(self, horizon: Number, above: bool) -> Shape:
        """f up to the horizon, then the closest line of its rate above it, or below it."""
        if self.ends or (not self.cycle and self.start <= horizon):
            return self
        low, high = self.band_after(horizon)
        pieces = self.unrolled(horizon)
        result = until(pieces, horizon, high if above else low, self.rate)
        if not above and self.is_non_decreasing:
            level = until(pieces, horizon, self(horizon))
            result = negated(lower_envelope(negated(result), negated(level)))
        return Shape(tuple(result))


def repeating(pieces: Pieces, start: Number, period: Number, rate: Number) -> Shape:
    """The shape that follows tidy ``pieces`` and is periodic after ``start`` (affine, for 0)."""
    split = bisect_right(pieces, start, key=_TIME)
    size = bisect_right(pieces, start + period, key=_TIME) - split
    if not size:
        return Shape(tuple(pieces[:split]))
    for part in range(1, size // 2 + 1):
        if size % part:
            continue
        step = period * part / size
        if all(
            pieces[i].moved(step, rate * step) == pieces[i + part]
            for i in range(split, split + size - part)
        ):
            size, period = part, step
            break
    increment = rate * period
    while split > 1 and pieces[split - 1].moved(period, increment) == pieces[split - 1 + size]:
        split -= 1
    return Shape(tuple(pieces[:split]), tuple(pieces[split : split + size]), period, increment)


def agree_until(f: Shape, g: Shape) -> Number:
    """The time before which two shapes are the same."""
    if f == g:
        return INF
    end = min(f.start + f.period, g.start + g.period) + 1
    while True:
        for x, _, a, b in aligned(f.unrolled(end), g.unrolled(end)):
            if a[2:] != b[2:] or a.value(x) != b.value(x):
                return x
        end *= 2


def line(slope: Number) -> Shape:
    """slope·t."""
    return Shape((Piece(ZERO, ZERO, ZERO, slope),))


def steps(height: Number, period: Number, early: bool = False) -> Shape:
    """height·⌈t/period⌉; if ``early``, each later step is taken at its time, not just after."""
    at = 2 * height if early else height
    pieces = [Piece(ZERO, ZERO, height, ZERO), Piece(period, at, 2 * height, ZERO)]
    return repeating(tidy(pieces), ZERO, period, height / period)


NOWHERE = Shape((Piece(ZERO, INF, INF, ZERO),))
UNIT = Shape((Piece(ZERO, ZERO, INF, ZERO),))
FLAT = line(ZERO)
