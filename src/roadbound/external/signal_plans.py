"""Signals as a simulator needs them: phases in an order, whole seconds and an offset."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass

import numpy as np

from roadbound.errors import InputError
from roadbound.junctions.signal_plans import approach_greens, phases
from roadbound.junctions.signals import Signal
from roadbound.network.controls.movements import junction_at
from roadbound.network.traffic import Traffic


@dataclass(frozen=True)
class SignalPlan:
    """``start_s`` and ``green_s`` are by road. The offset is part of each start."""

    cycle_s: int
    start_s: Mapping[int, int]
    green_s: Mapping[int, int]

    def lights(self, amber_s: int = 0) -> Iterator[tuple[int, set[int], set[int]]]:
        """Each spell of the cycle: its seconds, the roads on green, and those on amber."""
        changes = {
            (start + after) % self.cycle_s
            for road, start in self.start_s.items()
            for after in (0, self.green_s[road], self.green_s[road] + amber_s)
        }
        times = sorted({0, *changes})
        for begin, end in zip(times, [*times[1:], self.cycle_s], strict=True):
            since = {road: (begin - start) % self.cycle_s for road, start in self.start_s.items()}
            green = {road for road, age in since.items() if age < self.green_s[road]}
            amber = {road for road, age in since.items() if age < self.green_s[road] + amber_s}
            yield end - begin, green, amber - green


def signal_plans(
    traffic: Traffic, rng: np.random.Generator, clearance_s: int | None
) -> dict[int, SignalPlan]:
    """The plan of each signal, by node, at a random offset.

    With ``clearance_s``, greens are cut short where less than that would part two phases.
    """
    return {
        node: _plan(traffic, node, rng, clearance_s)
        for node, policy in enumerate(traffic.policies)
        if type(policy) is Signal and traffic.table.approaches(node)
    }


def _plan(
    traffic: Traffic, node: int, rng: np.random.Generator, clearance_s: int | None
) -> SignalPlan:
    junction = junction_at(traffic.table, node, traffic.crossing)
    number = dict(zip(junction.approaches, traffic.table.approaches(node), strict=True))
    cycle = math.ceil(junction.settings.cycle_s)
    greens = {
        number[approach]: math.floor(green) if green < junction.settings.cycle_s else cycle
        for approach, green in approach_greens(junction).items()
    }
    groups = [[number[approach] for approach in group] for group in phases(junction.approaches)]
    lengths = [max(greens[road] for road in group) for group in groups]
    spare = (cycle - sum(lengths)) // len(groups)
    cut = 0 if clearance_s is None else max(clearance_s - spare, 0)
    starts, at = {}, int(rng.integers(cycle))
    for group, length in zip(groups, lengths, strict=True):
        for road in group:
            starts[road], greens[road] = at % cycle, min(greens[road], length - cut)
        at += length + spare
    if min(greens.values()) < 1:
        raise InputError(
            f"node {junction.node}: a green is shorter than the simulator's step of 1 s, once "
            "the phases are kept apart; raise cycle_s or green_s"
        )
    return SignalPlan(cycle, starts, greens)
