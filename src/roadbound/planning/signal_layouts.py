"""When the lights of a node change, whether its phases say so or the greens of its roads."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from itertools import accumulate
from typing import NamedTuple

from roadbound.junctions.policy import Junction, Phase
from roadbound.junctions.signal_plans import approach_greens, is_fixed_time, phases
from roadbound.junctions.signals import Signal
from roadbound.junctions.windows import Windows
from roadbound.network.controls.movements import junction_at
from roadbound.network.traffic import Traffic

# The letters of SUMO's states for amber, and for red with amber.
_CHANGING = frozenset("yYu")


class Green(NamedTuple):
    """A road's green, in the junction's ``phase`` that has this number."""

    road: int
    phase: int
    start: float
    length: float

    def moved(self, move: Callable[[float], float]) -> tuple[float, float]:
        return move(self.start), round(move(self.start + self.length) - move(self.start), 6)


@dataclass(frozen=True, eq=False)
class Layout:
    """One node's plan. Unless it is ``placed``, the starts of its ``greens`` are proposals.

    ``loads`` has each stop line's flow ratio, and a test of whether it is open at a time.
    """

    node: int
    cycle: float
    offset: float | None
    placed: bool
    least_green: float
    phases: tuple[Phase, ...]
    greens: list[Green]
    loads: list[tuple[float, Callable[[float], bool]]]

    @property
    def changes(self) -> list[float]:
        if self.phases:
            return list(accumulate(phase.duration_s for phase in self.phases))
        ends = ((x.start, x.start + x.length) for x in self.greens if x.length < self.cycle)
        return [time % self.cycle for pair in ends for time in pair]

    def shows_green(self, time: float) -> bool:
        """To a road that also has red."""
        windows = tuple((x.start, x.length) for x in self.greens if x.length < self.cycle)
        return _within(windows, self.cycle, time)

    def is_clearing(self, time: float) -> bool:
        if self.phases:
            return _is_amber(self.phases[sum(end <= time for end in self.changes)])
        return any(x.length < self.cycle for x in self.greens) and not self.shows_green(time)


def layouts(traffic: Traffic) -> Iterator[tuple[list[int], list[Layout]]]:
    """The nodes of each signal in use, and their layouts unless one of them cannot be told."""
    table, signals = traffic.table, defaultdict(list)
    for node in sorted(traffic.controls):
        if isinstance(traffic.policies[node], Signal):
            signals[table.graph.nodes[table.nodes[node]].get("signal_id") or node].append(node)
    for nodes in signals.values():
        lines = (line for node in nodes for line in traffic.controls[node].lines)
        if any(line.cycle and traffic.crossing.present[line.road] for line in lines):
            found = [layout for node in nodes if (layout := _layout(traffic, node))]
            yield nodes, found if len(found) == len(nodes) else []


def _layout(traffic: Traffic, node: int) -> Layout | None:
    table, lines = traffic.table, traffic.controls[node].lines
    junction = junction_at(table, node, traffic.crossing)
    settings, roads = junction.settings, table.approaches(node)
    listed = settings.phases or ()
    placed = bool(listed) or any(line.placed for line in lines)
    cycle = sum(phase.duration_s for phase in listed) or settings.cycle_s
    greens = _phase_greens(junction, roads) if listed else _road_greens(junction, roads, placed)
    if greens is None or not is_fixed_time(listed):
        return None
    loads: list[tuple[float, Callable[[float], bool]]] = []
    for line in (line for line in lines if line.cycle):
        flow = traffic.crossing.turn_flow
        ratio = sum(flow[table.turn_number(line.road, e)] for e in line.movements) / line.rate
        own = tuple((x.start, x.length) for x in greens if x.road == line.road)
        loads.append((float(ratio), partial(_within, line.windows if listed else own, cycle)))
    offset = settings.offset_s if placed else None
    return Layout(node, cycle, offset, placed, settings.min_green_s, listed, greens, loads)


def _phase_greens(junction: Junction, roads: list[int]) -> list[Green]:
    listed = junction.settings.phases or ()
    going = [{*phase.green, *phase.permitted} for phase in listed]
    always = set.intersection(*going)
    starts = [*accumulate((phase.duration_s for phase in listed), initial=0.0)]
    return [
        Green(road, place + 1, starts[place], phase.duration_s)
        for place, phase in enumerate(listed)
        for approach, road in zip(junction.approaches, roads, strict=True)
        if not _is_amber(phase)
        and any(
            m.name in going[place] - always for m in junction.movements if m.approach is approach
        )
    ]


def _road_greens(junction: Junction, roads: list[int], placed: bool) -> list[Green] | None:
    """Greens that state no start follow each other, with the lost time shared between them."""
    cycle, length = junction.settings.cycle_s, approach_greens(junction)
    groups = phases(junction.approaches)
    stated = all(approach.road.green_s for approach in junction.approaches)
    if stated and not placed and sum(length.values()) <= cycle:
        groups = [[approach] for approach in junction.approaches]  # They may never go together.
    longest = [max(length[approach] for approach in group) for group in groups]
    if not placed and sum(longest) > cycle + 1e-6:
        return None
    gap = 0.0 if placed else max(cycle - sum(longest), 0.0) / len(groups)
    start = {
        approach: (approach.road.green_start_s or 0.0) % cycle
        if placed and approach.road.green_start_s is not None
        else proposed % cycle
        for group, proposed in zip(
            groups, accumulate((x + gap for x in longest), initial=0.0), strict=False
        )
        for approach in group
    }
    order = sorted(set(start.values()))
    greens = [
        Green(road, order.index(start[approach]) + 1, start[approach], length[approach])
        for approach, road in zip(junction.approaches, roads, strict=True)
    ]
    return sorted(greens, key=lambda green: green.phase)


def _is_amber(phase: Phase) -> bool:
    return bool(phase.amber or _CHANGING.intersection(phase.state or ""))


def _within(windows: Windows, cycle: float, time: float) -> bool:
    return any((time - start) % cycle < length for start, length in windows)
