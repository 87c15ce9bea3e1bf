"""How a road is drawn for its longest wait, on the page and in the plot alike."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from roadbound.arrays import Floats, Ints
from roadbound.formatting import clock, percent, rounded_up
from roadbound.junctions.signals import Signal
from roadbound.results.result import Result

# Ever darker and wider, so that the order survives any colour blindness and a grey print.
_RAMP = ("#F2C744", "#F58C3B", "#DB4A5A", "#96238C", "#3B1280")
_ROUND_TIMES_S = np.array([1, 2, 5, 10, 20, 30, 60, 120, 180, 300, 600, 1200, 1800, 3600, 7200])
PATH_COLOUR, OTHER_PATH_COLOUR = "#56B4E9", "#009E73"
GRIDLOCK_COLOUR = "#F6CCD3"


class Shade(NamedTuple):
    """``width`` is a share of the widest line. It is for waits up to ``up_to`` seconds."""

    label: str
    colour: str
    width: float
    up_to: float


def road_waits(result: Result) -> Floats:
    """Each road's longest wait, rounded up to a tenth of a second."""
    waits = (road.max_wait_s for road in result.roads)
    return np.array([math.inf if wait is None else rounded_up(wait, 1) for wait in waits])


def shades_for(waits: Sequence[Floats]) -> list[Shade]:
    """One scale for all these maps. The first shade is for no wait, the last for no bound."""
    every = np.concatenate(waits)
    some = every[(every > 0) & np.isfinite(every)]
    tops: list[float] = []
    if len(some):
        longest = rounded_up(float(some.max()))
        times = _ROUND_TIMES_S[longest > _ROUND_TIMES_S]
        times = times[times >= np.quantile(some, 0.2)]
        picks = np.linspace(0, len(times) - 1, min(len(times), len(_RAMP) - 1)).round()
        tops = [*times[picks.astype(int)].tolist(), longest]
    steps = np.linspace(0, len(_RAMP) - 1, len(tops)).round() if len(tops) > 1 else [1] * len(tops)
    return [
        Shade("no wait", "#B9C0C8", 0.45, 0.0),
        *(
            Shade(f"up to {clock(top)}", _RAMP[int(step)], 0.6 + 0.1 * float(step), top)
            for top, step in zip(tops, steps, strict=True)
        ),
        Shade("unbounded", "#000000", 1.0, math.inf),
    ]


def shade_of(waits: Floats, shades: Sequence[Shade]) -> Ints:
    return np.searchsorted([shade.up_to for shade in shades], waits)


def signal_nodes(result: Result) -> list[int]:
    policies = result._solution.traffic.policies
    return [node for node, policy in enumerate(policies) if isinstance(policy, Signal)]


def wait_title(result: Result) -> str:
    if result.confidence is None:
        blocks = bool(result._blocked.causes)
        return "Longest wait" + "\nif no queue blocks\na junction" * blocks
    return f"Estimated wait ({percent(result.confidence)})"
