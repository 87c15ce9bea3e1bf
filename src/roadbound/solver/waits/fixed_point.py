"""Waits that feed each other round loops: d = F(d).

Any d with F(d) ≤ d is a bound, by induction over time: if every wait so far has stayed within
d, the traffic now arriving stays within the curves that d gives, so it waits at most F(d). How
the search guesses does not matter, then, as long as it ends on that check.
"""

from __future__ import annotations

from collections.abc import Callable
from itertools import count

import numpy as np

from roadbound import progress
from roadbound.arrays import Floats, Ints, maxima, ratio, sums

# A wait on a loop that passes thirty years is taken to have no bound.
_GIVE_UP_S = 1e9
_WINDOW = 6
_ROUNDING = 1e-12
# A loop that is not settling grows this much at each guess.
_LEAP = 8.0
_GUESSING_ROUNDS = 40
_PATIENT_ROUNDS = 10
_NARROWING_SWEEPS = 30


def settle(step: Callable[[Floats], Floats], start: Floats, loops: Ints, margin: float) -> Floats:
    """Waits d, infinite where need be, for which ``step(d) ≤ d`` has been checked.

    Queues whose waits feed each other share a number in ``loops``, which is −1 for the rest.
    Iterates aim ``margin`` (a fraction) high, so that they pass the fixed point and do not merely
    approach it.
    """
    looped = loops >= 0
    loop = np.where(looped, loops, np.arange(len(loops)))
    margins = np.full(len(start), margin if looped.any() else 0.0)
    waits, marks = start, [start]
    for sweep in count(1):
        progress.report("Bounding queues", sweep)
        found = step(waits)
        failing = found > waits
        if not failing.any():
            return found if (found == waits).all() else _narrowed(step, found, margin)
        rounds = sweep // (2 * _WINDOW)
        aimed = _raised(found, margins)
        # With guessing over, waits only rise, ever faster, so the search has to end.
        waits = np.where(failing, aimed, waits) if rounds > _GUESSING_ROUNDS else aimed
        waits[looped & (waits > _GIVE_UP_S)] = np.inf
        if sweep % _WINDOW == 0:
            marks.append(waits)
        if len(marks) == 3:
            stuck = looped & (sums(loop, failing, len(loop)) > 0)[loop]
            if rounds <= _GUESSING_ROUNDS:
                waits = np.where(stuck, _extrapolated(marks, loop), waits)
            # Even with no loop, rounding can keep two waits trading their last digits.
            margins = np.maximum(margins, _ROUNDING)
            if rounds > _PATIENT_ROUNDS:
                slow = stuck | (failing & (rounds > _GUESSING_ROUNDS))
                margins[slow] = np.minimum(1.6 * margins[slow], 1.0)
            marks = [waits]
    raise AssertionError("unreachable")


def _raised(waits: Floats, margins: Floats) -> Floats:
    finite = np.where(np.isinf(waits), 0.0, waits)
    raised: Floats = waits + margins * (finite + (finite > 0))
    return raised


def _extrapolated(marks: list[Floats], loop: Ints) -> Floats:
    """Aitken's guess at where each loop is heading, from its last two moves."""
    finite = np.isfinite(marks).all(axis=0)
    first, second = np.diff(np.where(finite, marks, 0.0), axis=0)
    size = len(loop)
    gain = ratio(sums(loop, second * first, size), sums(loop, first * first, size), 0.0)
    gain = np.maximum(gain, 0.0)
    now = np.where(finite, marks[2], 0.0)
    leap = ratio(_LEAP * maxima(loop, now, size), maxima(loop, np.abs(second), size), 0.0)
    reach = np.minimum(ratio(gain, 1 - gain), leap)
    guess: Floats = np.where(finite, np.maximum(now + reach[loop] * second, now / _LEAP), marks[2])
    return guess


def _narrowed(step: Callable[[Floats], Floats], waits: Floats, margin: float) -> Floats:
    """F of a bound is a bound, so every sweep downwards may be the last."""
    for _ in range(_NARROWING_SWEEPS):
        lower = np.minimum(step(waits), waits)
        if (waits <= _raised(lower, np.asarray(4 * margin))).all():
            return lower
        waits = lower
    return waits
