"""The time that a driver loses on a road behind slower ones."""

from __future__ import annotations

from functools import cache
from statistics import NormalDist

import numpy as np

from roadbound.arrays import Floats
from roadbound.solver.estimates.services import Services

_FULLEST = 0.9
_CARS = np.append(0.0, np.geomspace(0.01, 100, 40))


def following_loss(s: Services, entering: Floats) -> Floats:
    """By road, the mean. Nobody overtakes within a lane, so a car leaves after all those ahead.

    Drives are normal with deviation σ, and the free parts of headways are exponential at rate q. No
    car ahead then leaves later than z deviations with chance exp(−qσ·L(z)), where L is the normal
    loss function.
    """
    flow, deviation = s.by_exit(entering), s.driving.spread * s.driving.drive
    rate = flow / s.driving.lanes / (1 - np.minimum(flow / s.rate, _FULLEST))
    loss: Floats = deviation * np.interp(rate * deviation, _CARS, _mean_scores())
    return loss


@cache
def _mean_scores() -> Floats:
    """In deviations, for each qσ in ``_CARS``."""
    z, step = np.linspace(-5, 6, 221, retstep=True)
    normal = NormalDist()
    below, density = (np.array([f(x) for x in z.tolist()]) for f in (normal.cdf, normal.pdf))
    passed = -np.expm1(-np.outer(_CARS, density - z * (1 - below)))
    scores: Floats = (below * passed).sum(axis=1) * step
    return scores
