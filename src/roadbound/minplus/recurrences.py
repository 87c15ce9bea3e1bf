"""Signals that depend on each other's past, run forward in continuous time."""

from __future__ import annotations

from bisect import bisect_left, bisect_right
from collections.abc import Mapping, Sequence
from fractions import Fraction
from functools import reduce
from operator import itemgetter
from typing import NamedTuple

from roadbound.minplus.curve import Curve
from roadbound.minplus.exact.periodic_function import Shape
from roadbound.minplus.exact.pieces import Piece, Pieces, lower_envelope, push, since, until
from roadbound.minplus.exact.rationals import ZERO, Number
from roadbound.minplus.exact.truncation import Enclosure

_TIME = itemgetter(0)


class Term(NamedTuple):
    """The limit x[source](t − shift) + gain, for a shift above 0."""

    source: int
    gain: Fraction
    shift: Fraction


def _window(signal: Pieces, start: Number, end: Number, term: Term) -> list[Piece]:
    """What a term makes of a signal on [start, end)."""
    start, end = start - term.shift, end - term.shift
    part = signal[bisect_right(signal, start, key=_TIME) - 1 : bisect_left(signal, end, key=_TIME)]
    return [piece.moved(term.shift, term.gain) for piece in since(part, start)]


def _known_until(signal: Pieces, end: Number) -> Curve:
    known = since(signal, ZERO)
    stopped = until(known, end, since(known, end)[0].at)
    return Curve(Enclosure(Shape(tuple(stopped)), Shape(tuple(until(known, end)))))


def unfold(
    equations: Sequence[Sequence[Term]], inputs: Mapping[int, Curve], end: Fraction
) -> list[Curve]:
    """Each signal as the least of its terms and of its input, if any. All are 0 up to t = 0.

    Inputs must be exact, and neither fall nor be negative. The results are exact on [0, end].
    """
    shifts = [term.shift for terms in equations for term in terms]
    step = min(shifts)
    signals = [[Piece(-max(shifts), ZERO, ZERO, ZERO)] for _ in equations]
    given = {i: curve._sides.low.unrolled(end) for i, curve in inputs.items()}
    # No term looks back less than a step, so each window follows from the earlier ones.
    for k in range(end // step + 1):
        start, stop = k * step, (k + 1) * step
        for i, terms in enumerate(equations):
            limits = [_window(signals[term.source], start, stop, term) for term in terms]
            if i in given:
                limits.append(_window(given[i], start, stop, Term(i, ZERO, ZERO)))
            for x, at, offset, slope in reduce(lower_envelope, limits):
                if x < stop:
                    push(signals[i], x, at if x else ZERO, offset, slope)
    return [_known_until(signal, end) for signal in signals]
