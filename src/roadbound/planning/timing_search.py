"""A search for signal cycles and greens that lower the worst bound."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from roadbound import progress
from roadbound.junctions.signal_plans import approach_greens, phases, split
from roadbound.junctions.signals import Signal
from roadbound.network.controls.junction_queues import describe
from roadbound.network.controls.movements import junction_at
from roadbound.network.traffic import Traffic
from roadbound.results.comparison import demand_weights, weighted_mean
from roadbound.solver.solve import Solution

_COMMON_CYCLES = 7
_FIRST_STEP_S, _LAST_STEP_S = 8, 1


class SignalTimings(NamedTuple):
    """A cycle, and each phase's effective green."""

    cycle: float
    greens: tuple[float, ...]


class Score(NamedTuple):
    """Lower is better, field by field. The times are those of the trips that have a bound."""

    unbounded: int
    overload: float
    worst: float
    mean: float


@dataclass(frozen=True, eq=False)
class Retimable:
    """A signal, with what every plan for it keeps: its phases (as roads) and its lost time."""

    node: int
    phases: list[list[int]]
    flow_ratios: list[float]
    lost: float
    least_green: float
    given: SignalTimings

    def plan(self, cycle: float, shares: list[float] | tuple[float, ...]) -> SignalTimings:
        greens = split(cycle - self.lost, shares, self.least_green)
        return SignalTimings(cycle, tuple(math.floor(green * 10 + 1e-6) / 10 for green in greens))

    def allows(self, plan: SignalTimings) -> bool:
        return min(plan.greens) >= self.least_green - 1e-9

    def neighbours(self, plan: SignalTimings, step: float) -> Iterator[SignalTimings]:
        """Another cycle with the same split, or green moved from one phase to another."""
        for change in (-2 * step, 2 * step):
            yield self.plan(plan.cycle + change, plan.greens)
        for giver, taker in np.argwhere(~np.eye(len(plan.greens), dtype=bool)):
            greens = list(plan.greens)
            moved = min(step, greens[giver] - self.least_green)
            greens[giver], greens[taker] = greens[giver] - moved, greens[taker] + moved
            yield SignalTimings(plan.cycle, tuple(round(green, 6) for green in greens))


def retimable(traffic: Traffic) -> tuple[list[Retimable], list[int]]:
    """The signals in use that can be retimed, and those whose phases cannot be told."""
    found, unclear = [], []
    for node, control in traffic.controls.items():
        roads = traffic.table.approaches(node)
        if not isinstance(traffic.policies[node], Signal):
            continue
        if not traffic.crossing.present[roads].any():
            continue
        junction = junction_at(traffic.table, node, traffic.crossing)
        cycle, number = (
            junction.settings.cycle_s,
            dict(zip(junction.approaches, roads, strict=True)),
        )
        if junction.settings.phases or any(line.placed for line in control.lines):
            unclear.append(node)
            continue
        green = {number[approach]: length for approach, length in approach_greens(junction).items()}
        groups = [[number[approach] for approach in group] for group in phases(junction.approaches)]
        stated = all(approach.road.green_s for approach in junction.approaches)
        if stated and sum(green.values()) <= cycle:
            groups = [[road] for road in roads]  # They may never be green together.
        greens = tuple(max(green[road] for road in group) for group in groups)
        uneven = any(len({green[road] for road in group}) > 1 for group in groups)
        # A lone phase's red is for somebody whom the network does not show.
        if len(groups) < 2 or uneven or sum(greens) > cycle + 1e-6:
            unclear.append(node)
            continue
        ratio = traffic.crossing.flow / traffic.table.capacity
        ratios = [float(ratio[group].max()) for group in groups]
        least = min(junction.settings.min_green_s, *greens)
        lost = max(cycle - sum(greens), 0.0)
        found.append(Retimable(node, groups, ratios, lost, least, SignalTimings(cycle, greens)))
    return found, unclear


def score(solution: Solution) -> Score:
    times = solution.paths.bounds()
    reachable, finite = solution.traffic.routes.reachable, np.isfinite(times)
    unbounded, bounded = int((~finite).sum()), finite & reachable
    overload = float(np.maximum(solution.loads.saturation - 1, 0).sum()) if unbounded else 0.0
    if not bounded.any():
        return Score(unbounded, round(overload, 6), 0.0, 0.0)
    mean = weighted_mean(times, demand_weights(solution), bounded)
    return Score(unbounded, round(overload, 6), round(times[bounded].max(), 2), round(mean, 2))


class TimingSearch:
    """Common cycles with Webster's splits, then one signal at a time, the costliest first.

    A change is kept only if the whole network's score falls.
    """

    def __init__(
        self, given: Solution, signals: list[Retimable], cycles: tuple[float, float], tries: int
    ) -> None:
        self._traffic, self._signals, self._cycles = given.traffic, signals, cycles
        self._tries, self._tried = tries, 0
        self._best, self._score = given, score(given)
        self.plans = {signal: signal.given for signal in signals}

    def run(self) -> Mapping[Retimable, SignalTimings]:
        for cycle in np.unique(np.geomspace(*self._cycles, _COMMON_CYCLES).round()).tolist():
            self._try({signal: signal.plan(cycle, signal.flow_ratios) for signal in self._signals})
        step = _FIRST_STEP_S
        while step >= _LAST_STEP_S and self._tried < self._tries:
            before = self._score
            for signal in self._costliest_first():
                while any(
                    self._try({signal: p}) for p in signal.neighbours(self.plans[signal], step)
                ):
                    pass
            if self._score == before:
                step //= 2
        return self.plans

    def _costliest_first(self) -> list[Retimable]:
        routes, waits = self._traffic.routes, self._best.loads.road_wait
        worst = set(routes.path(int(self._best.paths.bounds().argmax())).tolist())

        def cost(signal: Retimable) -> tuple[bool, float]:
            roads = [road for phase in signal.phases for road in phase]
            return not worst.isdisjoint(roads), float(waits[roads].max())

        return sorted(self._signals, key=cost, reverse=True)

    def _try(self, changes: Mapping[Retimable, SignalTimings]) -> bool:
        shortest, longest = self._cycles
        changes = {
            signal: plan
            for signal, plan in changes.items()
            if plan != self.plans[signal] and signal.allows(plan)
            if shortest <= plan.cycle <= longest or plan.cycle == signal.given.cycle
        }
        if not changes or self._tried >= self._tries:
            return False
        self._tried += 1
        progress.report("Trying signal plans", self._tried, self._tries)
        with progress.listening(None):
            traffic = with_plans(self._best.traffic, changes)
            solution = Solution(traffic, self._best.confidence, self._best.waits.longest, "plain")
        found = score(solution)
        if found >= self._score:
            return False
        self._best, self._score = solution, found
        self.plans.update(changes)
        return True


def with_plans(traffic: Traffic, plans: Mapping[Retimable, SignalTimings]) -> Traffic:
    """The same traffic on a copy of the network with these timings."""
    table, graph = traffic.table, traffic.table.graph.copy()
    for signal, plan in plans.items():
        graph.nodes[table.nodes[signal.node]]["cycle_s"] = plan.cycle
        for phase, green in zip(signal.phases, plan.greens, strict=True):
            for road in phase:
                graph.edges[table.edges[road]]["road"] = table.roads[road].replace(green_s=green)
    table, nodes = table.rebuilt(graph), [signal.node for signal in plans]
    controls = {**traffic.controls, **describe(table, traffic.policies, traffic.crossing, nodes)}
    return replace(traffic, table=table, controls=controls)
