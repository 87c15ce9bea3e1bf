"""Times within a signal's cycle, as sorted (start, length) pairs that do not touch."""

from __future__ import annotations

from collections.abc import Iterable

Windows = tuple[tuple[float, float], ...]
_TOUCHING_S = 1e-9


def unite(windows: Iterable[tuple[float, float]], cycle: float) -> Windows:
    """All the time in any of these. The last window may run on into the next cycle.

    >>> unite([(0, 10), (50, 10), (20, 5), (25, 5)], 60)
    ((20, 10), (50, 20))
    """
    spans: list[list[float]] = []
    for start, length in sorted((start % cycle, length) for start, length in windows if length > 0):
        if spans and start <= spans[-1][1] + _TOUCHING_S:
            spans[-1][1] = max(spans[-1][1], start + length)
        else:
            spans.append([start, start + length])
    while len(spans) > 1 and spans[0][0] + cycle <= spans[-1][1] + _TOUCHING_S:
        spans[-1][1] = max(spans[-1][1], spans.pop(0)[1] + cycle)
    if any(end - start >= cycle - _TOUCHING_S for start, end in spans):
        return ((0.0, cycle),)
    return tuple((start, end - start) for start, end in spans)


def intersect(first: Windows, second: Windows, cycle: float) -> Windows:
    """The time in both.

    >>> intersect(((50, 20),), ((5, 50),), 60)
    ((5, 5), (50, 5))
    """
    pieces = (
        (max(a, b + lap), min(a + a_length, b + lap + b_length) - max(a, b + lap))
        for a, a_length in first
        for b, b_length in second
        for lap in (-cycle, 0, cycle)
    )
    return unite((piece for piece in pieces if piece[1] > _TOUCHING_S), cycle)


def total(windows: Windows) -> float:
    return sum(length for _, length in windows)
