"""Exact min-plus algebra on piecewise-linear curves. It knows nothing of roads or units.

>>> service = convolve(rate_latency(0.5, 40), signal(0.5, green=30, cycle=90))
>>> horizontal_distance(token_bucket(burst=5, rate=0.1), service)
Fraction(110, 1)
"""

from roadbound.minplus.constructors import (
    delta,
    epsilon,
    gamma,
    piecewise,
    rate_latency,
    signal,
    staircase,
    token_bucket,
    unit,
)
from roadbound.minplus.curve import Curve
from roadbound.minplus.operators import (
    closure,
    convolve,
    deconvolve,
    horizontal_distance,
    minimum,
    non_decreasing,
    positive_part,
    vertical_distance,
)
from roadbound.minplus.service_couple import ServiceCouple, series

__all__ = [
    "Curve",
    "ServiceCouple",
    "closure",
    "convolve",
    "deconvolve",
    "delta",
    "epsilon",
    "gamma",
    "horizontal_distance",
    "minimum",
    "non_decreasing",
    "piecewise",
    "positive_part",
    "rate_latency",
    "series",
    "signal",
    "staircase",
    "token_bucket",
    "unit",
    "vertical_distance",
]
