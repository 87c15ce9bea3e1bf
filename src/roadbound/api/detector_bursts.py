"""Arrival curves from what a detector saw."""

from __future__ import annotations

import math
from collections.abc import Iterable

import numpy as np

from roadbound.arrays import Floats
from roadbound.errors import InputError
from roadbound.io.frames.detections import plain_detections


def fit_burst(
    rate_vph: float,
    *,
    times_s: Iterable[float] | None = None,
    counts: Iterable[float] | None = None,
    bin_s: float | None = None,
) -> float:
    """Fit the smallest burst σ such that no window t of the data has over σ + rate_vph × t cars.

    A bin does not say when its cars came, so the burst covers the worst: a window that opens as
    one bin ends, and closes as another begins, holds all of both. This is the minimal arrival
    curve of Le Boudec and Thiran (2001), theorem 1.2.2, at one rate.

    Parameters
    ----------
    rate_vph : float
        The rate, in vehicles an hour.
    times_s : list, Series or DataFrame, optional
        When each car passed, in seconds or as timestamps. With ``counts``, when each bin starts.
    counts : list, Series or DataFrame, optional
        The cars in each bin. An index of timestamps gives the bins' starts. A DataFrame has a
        column ``count``, and may have a column ``time``.
    bin_s : float, optional
        A bin's length in seconds. ``counts`` need it, unless their index has a frequency.

    Returns
    -------
    float
        The burst, in vehicles.

    Examples
    --------
    >>> fit_burst(1800, times_s=[0, 1, 2, 30])
    2.0
    >>> fit_burst(1800, counts=[10, 40, 20], bin_s=60)
    60.0
    """
    if not 0 <= rate_vph < math.inf:
        raise InputError(f"rate_vph is {rate_vph!r}; give a finite rate of 0 or more")
    times_s, counts, bin_s = plain_detections(times_s, counts, bin_s)
    if (counts is None) != (bin_s is None) or (counts is None and times_s is None):
        raise InputError("give times_s for single cars, or counts with bin_s for bins")
    width = bin_s or 0.0
    if bin_s is not None and not 0 < bin_s < math.inf:
        raise InputError(f"bin_s is {bin_s!r}; give a number of seconds above 0")
    times = _numbers("times_s", () if times_s is None else times_s)
    cars = np.ones(len(times)) if counts is None else _numbers("counts", counts)
    if times_s is None:
        times = width * np.arange(len(cars))
    if len(times) != len(cars) or (cars < 0).any():
        raise InputError("counts must be 0 or more, one for each of times_s; correct them")
    if not len(cars):
        return 0.0
    order = np.argsort(times, kind="stable")
    drained, cars = rate_vph / 3600 * (times[order] - times.min()), cars[order]
    total = np.cumsum(cars)
    opening = total - cars - drained - rate_vph / 3600 * width
    spanning = total[1:] - drained[1:] - np.minimum.accumulate(opening)[:-1]
    return float(max(cars.max(), spanning.max(initial=0.0)))


def _numbers(name: str, values: Iterable[float]) -> Floats:
    try:
        numbers = np.fromiter(values, dtype=float)
    except (TypeError, ValueError):
        raise InputError(f"{name} holds something other than numbers; give only numbers") from None
    if not np.isfinite(numbers).all():
        raise InputError(f"{name} holds NaN or infinity; remove those values")
    return numbers
