"""Signal controllers, and the plans that they can be given.

A controller's cycle is cut into steps wherever a light changes. A plan gives new lengths to the
steps that are greens, and so keeps their order, the ambers and the clearances.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import accumulate, permutations
from typing import NamedTuple

import numpy as np

from roadbound.junctions.signal_plans import split
from roadbound.network.controls.junction_queues import describe
from roadbound.network.traffic import Traffic
from roadbound.planning.signal_layouts import Layout, layouts

# A shorter step is taken for a clearance, whatever it shows.
_SHORTEST_GREEN_S = 5.0
_DIGITS = 6


class Plan(NamedTuple):
    """A cycle, the length of each green step, and when the cycle starts, if that is set."""

    cycle: float
    greens: tuple[float, ...]
    offset: float | None

    def shifted(self, seconds: float) -> Plan:
        return self._replace(offset=round((self.offset or 0.0) + seconds, _DIGITS) % self.cycle)


@dataclass(frozen=True, eq=False)
class Controller:
    """The ``nodes`` that one signal runs. Its ``steps`` at the places ``green`` may change."""

    nodes: list[Layout]
    steps: list[float]
    green: list[int]
    flow_ratios: list[float]
    least_green: float
    given: Plan

    @property
    def roads(self) -> list[int]:
        return [green.road for node in self.nodes for green in node.greens]

    def resized(self, plan: Plan, cycle: float, shares: Sequence[float]) -> Plan:
        """With this cycle, and greens of whole seconds as far as it allows."""
        if not self.green:
            return plan
        room = cycle - (self.given.cycle - sum(self.given.greens))
        greens: list[float] = [
            math.floor(green + 1e-6) for green in split(room, shares, math.ceil(self.least_green))
        ]
        greens[greens.index(max(greens))] += round(room - sum(greens), _DIGITS)
        return Plan(cycle, tuple(greens), plan.offset and plan.offset % cycle)

    def allows(self, plan: Plan) -> bool:
        both = zip(plan.greens, self.given.greens, strict=True)
        return all(new >= min(old, self.least_green) - 1e-9 for new, old in both)

    def neighbours(self, plan: Plan, step: float) -> Iterator[Plan]:
        """Another offset, green moved from one step to another, or another cycle."""
        if plan.offset is not None:
            yield from (plan.shifted(seconds) for seconds in (-2 * step, 2 * step))
        for giver, taker in permutations(range(len(plan.greens)), 2):
            greens = list(plan.greens)
            moved = max(min(step, greens[giver] - self.least_green), 0.0)
            greens[giver], greens[taker] = greens[giver] - moved, greens[taker] + moved
            yield plan._replace(greens=tuple(round(green, _DIGITS) for green in greens))
        for change in (-2 * step, 2 * step):
            if plan.cycle + change > 0:
                yield self.resized(plan, plan.cycle + change, plan.greens)

    def moved(self, plan: Plan) -> Callable[[float], float]:
        """From a time in the given cycle, or after it, to the same point of the plan's."""
        lengths = dict(enumerate(self.steps)) | dict(zip(self.green, plan.greens, strict=True))
        old, new = ([*accumulate(x, initial=0.0)] for x in (self.steps, lengths.values()))

        def move(time: float) -> float:
            laps, into = divmod(time, self.given.cycle)
            return round(laps * plan.cycle + float(np.interp(into, old, new)), _DIGITS)

        return move


def controllers(traffic: Traffic) -> tuple[list[Controller], list[int]]:
    """The signals in use that can be retimed, and a node of each that cannot."""
    found, kept = [], []
    for nodes, plans in layouts(traffic):
        if plans and len({(round(x.cycle, _DIGITS), x.offset) for x in plans}) == 1:
            found.append(_controller(plans))
        else:
            kept.append(nodes[0])
    return found, kept


def _controller(nodes: list[Layout]) -> Controller:
    cycle = nodes[0].cycle
    changes = {round(time, _DIGITS) for node in nodes for time in (0.0, cycle, *node.changes)}
    marks = np.array(sorted(changes))
    steps, middles = np.diff(marks).round(_DIGITS).tolist(), (marks[1:] + marks[:-1]) / 2
    green = [
        place
        for place, time in enumerate(middles)
        if steps[place] >= _SHORTEST_GREEN_S
        and any(node.shows_green(time) for node in nodes)
        and not any(node.is_clearing(time) for node in nodes)
    ]
    # The red of a lone green is for somebody whom the network does not show.
    green = green if len(green) > 1 else []
    ratios = [0.0] * len(green)
    for node in nodes:
        for ratio, is_open in node.loads:
            during = [steps[place] * is_open(middles[place]) for place in green]
            if any(during):
                shares = (ratio * seconds / sum(during) for seconds in during)
                ratios = list(map(max, ratios, shares))
    given = Plan(cycle, tuple(steps[place] for place in green), nodes[0].offset)
    return Controller(nodes, steps, green, ratios, max(x.least_green for x in nodes), given)


def with_plans(traffic: Traffic, plans: Mapping[Controller, Plan]) -> Traffic:
    """The same traffic on a copy of the network with these timings."""
    table, graph = traffic.table, traffic.table.graph.copy()
    for controller, plan in plans.items():
        move = controller.moved(plan)
        for layout in controller.nodes:
            node = graph.nodes[table.nodes[layout.node]]
            node["cycle_s"] = plan.cycle
            if plan.offset is not None:
                node["offset_s"] = plan.offset
            if layout.phases:
                lengths = np.diff([0.0, *map(move, layout.changes)]).round(_DIGITS).tolist()
                node["phases"] = tuple(
                    phase.model_copy(update={"duration_s": length, "min_s": None, "max_s": None})
                    for phase, length in zip(layout.phases, lengths, strict=True)
                )
                continue
            for green in layout.greens:
                start, length = green.moved(move)
                road = table.roads[green.road].replace(green_s=min(length, plan.cycle))
                if layout.placed or plan.offset is not None:
                    road = road.replace(green_start_s=start % plan.cycle)
                graph.edges[table.edges[green.road]]["road"] = road
    table, nodes = table.rebuilt(graph), [x.node for signal in plans for x in signal.nodes]
    controls = {**traffic.controls, **describe(table, traffic.policies, traffic.crossing, nodes)}
    return replace(traffic, table=table, controls=controls)
