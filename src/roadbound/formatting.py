"""Figures as people read them. A bound is only ever rounded up."""

from __future__ import annotations

import math
from functools import cache

# What floating point and the fixed point's margin add must not turn 60 s into 61.
NOISE = 1e-6


def rounded_up(value: float, digits: int = 0) -> float:
    """
    >>> rounded_up(192.41, 1), rounded_up(60.0000000001, 1)
    (192.5, 60.0)
    """
    scale: int = 10**digits
    return max(math.ceil((value - NOISE) * scale), 0) / scale


def clock(seconds: float | None) -> str:
    """A time, rounded up to the second.

    >>> clock(42.1), clock(192.4), clock(4000), clock(None)
    ('43 s', '3 min 13 s', '1 h 6 min 40 s', 'unbounded')
    """
    if seconds is None:
        return "unbounded"
    minutes, rest = divmod(int(rounded_up(seconds)), 60)
    parts = zip((*divmod(minutes, 60), rest), ("h", "min", "s"), strict=True)
    return " ".join(f"{amount:,} {unit}" for amount, unit in parts if amount) or "0 s"


def percent(share: float) -> str:
    return f"{share * 100:.10g}%"


def growth(headroom: float) -> str:
    """How far demand can grow, rounded down."""
    return f"{math.floor((headroom - 1) * 100 + NOISE):+,}%"


def whole_cars(room: float | None) -> int | None:
    return None if room is None else math.floor(room + 1e-9)


def pluralize(count: int, noun: str) -> str:
    """
    >>> pluralize(1, "trip"), pluralize(1406, "trip")
    ('1 trip', '1,406 trips')
    """
    return f"{count:,} {noun}{'s' * (count != 1)}"


@cache
def is_upper_bound(field: str) -> bool:
    """Whether a result's field of this name holds a figure that must not be rounded down."""
    words = {"max", "worst", "mean", "bound", "burst", "index", "guaranteed"}
    return not words.isdisjoint(field.split("_")) and not field.startswith("simulated")
