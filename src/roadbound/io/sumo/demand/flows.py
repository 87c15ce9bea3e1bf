"""When the cars of a ``<flow>`` leave: at even intervals, or at random."""

from __future__ import annotations

import math
import re
from collections.abc import Sequence
from itertools import accumulate
from typing import NamedTuple

from roadbound.io.sumo.configuration import Configuration
from roadbound.io.sumo.elements import Element

MOST_CARS = 5_000_000
_DAY_S = 86_400.0
_RATES = ("period", "vehsPerHour", "perHour", "probability")
_EXPONENTIAL = re.compile(r"\s*exp\((.*)\)\s*")
# The most that Brownian motion rises within a unit of time is distributed as its greatest
# distance from 0 (Lévy's theorem), which passes this in 1% of runs.
_DEVIATIONS = 2.81
# One car is a burst already, and a Poisson count leans to the right by about one more.
_WHOLE_CARS = 2


class RandomFlow(NamedTuple):
    """``rate`` is in cars a second."""

    begin_s: float
    end_s: float
    rate: float


def read_flow(
    flow: Element, configuration: Configuration, scale: float
) -> list[float] | RandomFlow:
    """The departures of an even flow, those outside the simulated time too, or a random flow."""
    stated = [name for name in _RATES if name in flow.values]
    number = flow.count("number") if "number" in flow.values else None
    if len(stated) > 1 or (not stated and number is None):
        raise flow.error("give one of period, vehsPerHour and probability, or else a number")
    if stated and number is not None and "end" in flow.values:
        raise flow.error(f"it has {stated[0]}, number and end; give only two of them")
    begin = configuration.begin_s
    begin = begin if flow.values.get("begin") in ("begin", "now") else flow.time("begin", begin)
    last = configuration.end_s if configuration.end_s < math.inf else begin + _DAY_S
    end = flow.time("end", max(last, begin))
    if end < begin:
        raise flow.error(f"it ends at {end:g} s, before it begins at {begin:g} s; end it later")
    if number == 0 or not scale:
        return []
    rate, at_random = _rate(flow, stated[0]) if stated else (0.0, False)
    if at_random:
        end = end if number is None else begin + number / rate
        begin, end = max(begin, configuration.begin_s), min(end, configuration.end_s)
        return RandomFlow(begin, end, rate * scale) if rate * scale * (end - begin) > 1e-12 else []
    # SUMO keeps time in milliseconds.
    span = round(min(end - begin, 1e12) * 1000)
    step = round(min(1000 / rate, 1e15)) if rate else span // (number or 1)
    count = number * scale if number is not None else span * scale / max(step, 1e-9)
    if count > MOST_CARS:
        raise flow.error(f"it sends over {MOST_CARS:,} cars; give it an earlier end, or fewer")
    return [begin + round(car * step / scale) / 1000 for car in range(math.ceil(count - 1e-9))]


def inherit_period(flow: Element, interval: Element) -> None:
    """A flow with a number and a rate ends by itself, and takes only the interval's begin."""
    ends_itself = "number" in flow.values and any(name in flow.values for name in _RATES)
    names = ("begin",) if ends_itself else ("begin", "end")
    flow.values = {n: interval.values[n] for n in names if n in interval.values} | flow.values


def _rate(flow: Element, name: str) -> tuple[float, bool]:
    """Cars a second, and whether they come at random."""
    exponential = _EXPONENTIAL.fullmatch(flow.values[name]) if name == "period" else None
    if exponential:
        value = flow.parse(name, exponential[1])
    else:
        value = flow.time(name) if name == "period" else flow.number(name)
    if value < 1e-12 or (name == "probability" and value > 1):
        limit = " and at most 1" * (name == "probability")
        raise flow.error(f"{name} is {flow.values[name]:.40}; give more than 0{limit}")
    if exponential or name == "probability":
        return value, True
    return (1 / value if name == "period" else value / 3600), False


def as_stream(flows: Sequence[RandomFlow]) -> dict[str, float]:
    """One stream that the random flows of a route together keep to, in 99 runs of 100.

    >>> as_stream([RandomFlow(0, 600, 0.1), RandomFlow(600, 1000, 0.05)])
    {'rate_vph': 360.0, 'burst': 28, 'duration_s': 1000}
    """
    changes = sorted([(f.begin_s, f.rate) for f in flows] + [(f.end_s, -f.rate) for f in flows])
    cars = sum(flow.rate * (flow.end_s - flow.begin_s) for flow in flows)
    return {
        "rate_vph": round(3600 * max(accumulate(change for _, change in changes)), 9),
        "burst": math.ceil(_DEVIATIONS * math.sqrt(min(cars, 1e30)) + _WHOLE_CARS),
        "duration_s": changes[-1][0] - changes[0][0],
    }
