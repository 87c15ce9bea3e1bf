"""When whole cars wish to leave, as stated, or in whole seconds, both simulators' time step."""

from __future__ import annotations

import math

import numpy as np

from roadbound.arrays import Floats
from roadbound.errors import InputError
from roadbound.network.routes import Routes

_MOST_CARS = 1_000_000
_LONGEST_RUN_S = 7 * 86_400
_MEAN_SPELL_S = 300.0
# Shifts each spell against the signals, so that no trip meets the same green every time.
_LONGEST_EXTRA_PAUSE_S = 90.0


def draw_departures(routes: Routes, rng: np.random.Generator, at_random: bool) -> list[Floats]:
    """Each trip's departures. A trip with no road to drive has none.

    Timed cars keep their times, and streams begin with the first of them.
    """
    timed = routes.car_count > 0
    streams = routes.burst + routes.rate * routes.duration
    cars = float(np.where(timed, routes.car_count, streams).sum())
    begin = math.floor(routes.cars.wish.min()) if timed.any() else 0
    stated = np.split(routes.cars.wish, np.cumsum(routes.car_count)[:-1])
    longest = float(routes.duration.max(initial=0.0))
    if longest > _LONGEST_RUN_S or cars > _MOST_CARS:
        raise InputError(
            f"the demand has {cars:,.0f} cars over {longest:,.0f} s, and a run takes at most "
            f"{_MOST_CARS:,} over a week; shorten the duration"
        )
    departures: list[Floats] = []
    for trip in range(len(routes)):
        rate, duration = float(routes.rate[trip]), float(routes.duration[trip])
        if not routes.hop_count[trip]:
            departures.append(np.zeros(0))
        elif timed[trip]:
            departures.append(stated[trip])
        elif at_random:
            departures.append(begin + _poisson(rng, rate, duration))
        else:
            departures.append(begin + _greedy(rng, rate, float(routes.burst[trip]), duration))
    if not any(map(len, departures)):
        raise InputError(
            "the demand sends no car down any road; give trips that have a path and a rate_vph"
        )
    return departures


def _greedy(rng: np.random.Generator, rate: float, burst: float, duration_s: float) -> Floats:
    """Spells that send the whole burst, then the full rate, with pauses that earn it back."""
    at_once = max(math.floor(burst), 1)
    start = rng.uniform(0, min(_LONGEST_EXTRA_PAUSE_S, duration_s))
    if not rate:
        together: Floats = np.floor(np.full(at_once if burst else 0, start))
        return together
    spells = []
    while start < duration_s:
        length = min(rng.exponential(_MEAN_SPELL_S), duration_s - start)
        steady = np.arange(1, math.floor(length * rate) + 1) / rate
        spells.append(start + np.concatenate([np.zeros(at_once), steady]))
        start = spells[-1][-1] + at_once / rate + rng.uniform(0, _LONGEST_EXTRA_PAUSE_S)
    times: Floats = np.floor(np.concatenate(spells))
    return times


def _poisson(rng: np.random.Generator, rate: float, duration_s: float) -> Floats:
    return np.floor(np.sort(rng.uniform(0, duration_s, rng.poisson(rate * duration_s))))
