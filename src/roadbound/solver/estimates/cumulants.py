"""A distribution as its mean, variance and third cumulant, which all add over independent waits.

They are the three rows of an array.
"""

from __future__ import annotations

from functools import cache

import numpy as np

from roadbound.arrays import Floats, Ints, ratio, sums

# At the last of these shapes, a gamma distribution has the quantiles of a normal one.
_LOG_SHAPES = np.linspace(np.log(1e-3), np.log(1e4), 65)


def from_moments(first: Floats, second: Floats, third: Floats) -> Floats:
    variance = np.maximum(second - first**2, 0.0)
    return np.array([first, variance, third - 3 * first * second + 2 * first**3])


def sometimes_uniform(chance: Floats, longest: Floats) -> Floats:
    """The first three moments of a wait that is 0, or by this chance anything up to ``longest``."""
    return np.array([chance * longest**k / (k + 1) for k in (1, 2, 3)])


def mixed(cumulants: Floats, owner: Ints, weight: Floats, count: int) -> Floats:
    """For each owner, the mixture of its finite distributions."""
    mean, variance, third = cumulants
    moments = mean, variance + mean**2, third + 3 * mean * variance + mean**3
    whole = sums(owner, weight, count)
    return from_moments(*(ratio(sums(owner, weight * m, count), whole, 0.0) for m in moments))


def counted(cumulants: Floats, rate: Floats) -> Floats:
    """The cars that come at random during such a time, which is a mixed Poisson count."""
    a, b, c = (row * rate**k for k, row in enumerate(cumulants, 1))
    return np.array([a, a + b, a + 3 * b + c])


def deviations(cumulants: Floats, shares: Floats) -> Floats:
    """Each distribution's quantiles less its mean, by the shifted gamma (Pearson III) that fits.

    >>> exponential = np.array([[1.0], [1.0], [2.0]])
    >>> (1 + deviations(exponential, np.array([0.5, 0.95]))).round(2).tolist()
    [[0.69, 3.0]]
    """
    _, variance, third = cumulants
    shape = ratio(4 * variance**3, np.maximum(third, 0.0) ** 2)
    place, scores, shares_below = np.log(np.maximum(shape, 1e-300)), *_gamma_table()
    by_shape = np.array([np.interp(shares, *x) for x in zip(shares_below, scores, strict=True)])
    standard = np.array([np.interp(place, _LOG_SHAPES, column) for column in by_shape.T])
    found: Floats = (standard * np.sqrt(variance)).T
    return found


def quantile(cumulants: Floats, share: float) -> Floats:
    found: Floats = cumulants[0] + deviations(cumulants, np.array([share]))[:, 0]
    return np.maximum(found, 0.0)


@cache
def _gamma_table() -> tuple[Floats, Floats]:
    """Standard scores, and the share below each, by shape.

    Integrating over log x takes a millisecond, where importing SciPy's function takes a hundred.
    """
    shape = np.exp(_LOG_SHAPES)[:, None]
    low = np.log(np.maximum(shape - 7 * np.sqrt(shape), 1e-4 * shape))
    high = np.log(shape + 7 * np.sqrt(shape) + 15)
    log_x = low + (high - low) * np.linspace(0, 1, 600)
    log_density = shape * log_x - np.exp(log_x)
    density = np.exp(log_density - log_density.max(axis=1, keepdims=True))
    strips = (density[:, 1:] + density[:, :-1]) / 2 * np.diff(log_x)
    below = np.cumsum(np.hstack([density[:, :1] / shape, strips]), axis=1)
    return (np.exp(log_x) - shape) / np.sqrt(shape), below / below[:, -1:]


def in_quadrature(one: Floats, other: Floats) -> Floats:
    """The deviation of a sum of two independent times, as for normal ones, with its sign."""
    square = one * np.abs(one) + other * np.abs(other)
    found: Floats = np.sign(square) * np.sqrt(np.abs(square))
    return found
