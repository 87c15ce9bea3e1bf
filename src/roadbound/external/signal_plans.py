"""Signals as a simulator needs them: lights for each turn, in whole seconds, at an offset."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from itertools import accumulate, pairwise
from typing import NamedTuple

import numpy as np

from roadbound.errors import InputError
from roadbound.junctions.policy import Junction, Movement, Phase
from roadbound.junctions.signal_plans import (
    Lights,
    approach_greens,
    is_fixed_time,
    phases,
    plan_by_phases,
    plan_by_roads,
)
from roadbound.junctions.signals import Signal
from roadbound.junctions.windows import Windows, total, unite
from roadbound.network.controls.movements import junction_at, numbered_movements
from roadbound.network.traffic import Traffic

# An approach and an exit.
Turn = tuple[int, int]


class Spell(NamedTuple):
    """A part of the cycle in which no light changes. ``green`` includes the ``permitted``."""

    seconds: int
    green: set[Turn]
    permitted: set[Turn]
    amber: set[Turn]


@dataclass(frozen=True)
class SimulatedSignal:
    """Its ``offset_s`` is drawn at random unless it is ``coordinated``.

    It is ``altered`` if the network has it actuated, or with times that are not whole seconds.
    """

    cycle_s: int
    lights: Mapping[Turn, Lights]
    names: Mapping[Turn, str]
    offset_s: int
    coordinated: bool
    altered: bool

    def spells(self, from_s: int) -> Iterator[Spell]:
        """One cycle, beginning at this time on the signals' clock."""
        cycle, first = self.cycle_s, from_s - self.offset_s
        windows = (w for lights in self.lights.values() for kind in lights for w in kind)
        changes = {round(s + after - first) % cycle for s, d in windows for after in (0, d)}
        for begin, end in pairwise([*sorted({0, *changes}), cycle]):
            green, permitted, not_red = (
                {
                    turn
                    for turn, lights in self.lights.items()
                    if any((first + begin - s) % cycle < d for s, d in lights[kind])
                }
                for kind in range(len(Lights._fields))
            )
            yield Spell(end - begin, green, permitted, not_red - green)

    def settings(self) -> dict[str, object]:
        """The properties of a node that runs this signal."""

        def named(turns: set[Turn]) -> tuple[str, ...]:
            return tuple(self.names[turn] for turn in sorted(turns))

        listed = tuple(
            Phase(
                duration_s=spell.seconds,
                green=named(spell.green - spell.permitted),
                permitted=named(spell.permitted),
                amber=named(spell.amber),
            )
            for spell in self.spells(self.offset_s)
        )
        offset = self.offset_s if self.coordinated else None
        return {"phases": listed, "cycle_s": self.cycle_s, "offset_s": offset}

    def by_road(self) -> SimulatedSignal:
        """With one light for each approach, which is green while any of its turns is."""
        greens: dict[int, Windows] = {}
        for (road, _), own in self.lights.items():
            greens[road] = unite([*greens.get(road, ()), *own.green], self.cycle_s)
        lights = {turn: Lights(greens[turn[0]], (), greens[turn[0]]) for turn in self.lights}
        return replace(self, lights=lights)


def simulated_signals(
    traffic: Traffic, rng: np.random.Generator, amber_s: int
) -> dict[int, SimulatedSignal]:
    """By node. Each green is followed by ``amber_s`` of amber, where the plan gives it none."""
    return {
        node: _signal(traffic, node, rng, amber_s)
        for node, policy in enumerate(traffic.policies)
        if type(policy) is Signal and traffic.table.approaches(node)
    }


def _signal(traffic: Traffic, node: int, rng: np.random.Generator, amber_s: int) -> SimulatedSignal:
    junction = junction_at(traffic.table, node, traffic.crossing)
    listed, offset = junction.settings.phases, junction.settings.offset_s
    if listed:
        plan = plan_by_phases(junction, [phase.duration_s for phase in listed])
        times = list(accumulate(phase.duration_s for phase in listed))
    else:
        plan = plan_by_roads(junction)
        times = [plan.cycle, *(x for own in plan.lights.values() for w in own.green for x in w)]
    cycle = max(round(plan.cycle), 1) if listed or plan.placed else math.ceil(plan.cycle)
    if listed or plan.placed:
        lights = {m: Lights(*(_whole(w, cycle) for w in own)) for m, own in plan.lights.items()}
    else:
        lights = _in_turn(junction, plan.lights, cycle, amber_s)
    if any(m.has_traffic and not own.green for m, own in lights.items()):
        raise InputError(
            f"node {junction.node}: a green is shorter than the simulator's step of 1 s, once "
            "the phases are kept apart; raise cycle_s or green_s"
        )
    coordinated = plan.placed and offset is not None
    turns = numbered_movements(traffic.table, node, junction)
    return SimulatedSignal(
        cycle,
        {turns[m]: _with_amber(own, cycle, amber_s) for m, own in lights.items()},
        {turn: movement.name for movement, turn in turns.items()},
        round(offset or 0) if coordinated else int(rng.integers(cycle)),
        coordinated,
        not is_fixed_time(listed or ()) or any(x != round(x) for x in [*times, offset or 0]),
    )


def _whole(windows: Windows, cycle: int) -> Windows:
    return unite(((round(s), round(s + d) - round(s)) for s, d in windows), cycle)


def _in_turn(
    junction: Junction, lights: Mapping[Movement, Lights], cycle: int, amber_s: int
) -> dict[Movement, Lights]:
    """Greens with no stated starts, spread over the cycle and cut to leave room for amber."""
    greens = {
        approach: math.floor(green) if green < junction.settings.cycle_s else cycle
        for approach, green in approach_greens(junction).items()
    }
    groups = phases(junction.approaches)
    lengths = [max(greens[approach] for approach in group) for group in groups]
    spare = (cycle - sum(lengths)) // len(groups)
    cut = max(amber_s - spare, 0) if amber_s else 0
    starts = accumulate((length + spare for length in lengths), initial=0)
    window = {
        approach: unite([(start, min(greens[approach], length - cut))], cycle)
        for group, length, start in zip(groups, lengths, starts, strict=False)
        for approach in group
    }
    return {
        m: Lights(*(window[m.approach] if windows else () for windows in own))
        for m, own in lights.items()
    }


def _with_amber(lights: Lights, cycle: int, amber_s: int) -> Lights:
    """A driver cannot stop for a red that comes with no warning."""
    if total(lights.not_red) > total(lights.green):
        return lights
    return lights._replace(not_red=unite(((s, d + amber_s) for s, d in lights.green), cycle))
