"""A search for signal cycles, greens and offsets that lower the worst bound."""

from __future__ import annotations

from collections.abc import Mapping
from statistics import mode
from typing import NamedTuple

import numpy as np

from roadbound import progress
from roadbound.planning.controllers import Controller, Plan, with_plans
from roadbound.planning.green_waves import green_waves, stops
from roadbound.results.blockages import blocking_standing
from roadbound.results.comparison import demand_weights, weighted_mean
from roadbound.solver.solve import Solution

_COMMON_CYCLES = 7
_FIRST_STEP_S, _LAST_STEP_S = 8, 1
_WAVE_ROUTES = 200
_Plans = Mapping[Controller, Plan]


class Score(NamedTuple):
    """Lower is better, field by field. The times are those of the trips that have a bound."""

    unbounded: int
    overload: float
    worst: float
    mean: float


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
    """Common cycles with green waves, then one signal at a time, the costliest first.

    A change is kept only if the whole network's score falls, and blocking gets no worse.
    """

    def __init__(
        self, given: Solution, signals: list[Controller], cycles: tuple[float, float], tries: int
    ) -> None:
        self._traffic, self._signals, self._cycles = given.traffic, signals, cycles
        self._tries, self._tried = tries, 0
        self._best, self._score = given, score(given)
        self._blocking = blocking_standing(given)
        self._heaviest = np.argsort(-demand_weights(given), kind="stable")[:_WAVE_ROUTES].tolist()
        self.plans = {signal: signal.given for signal in signals}
        self._seen = {tuple(self.plans.values())}

    def run(self) -> _Plans:
        given = dict(self.plans)
        self._try(self._waves(given))
        cycles = np.geomspace(*self._cycles, _COMMON_CYCLES).round().tolist()
        for cycle in dict.fromkeys([self._usual_cycle(), *cycles]):
            self._try(self._waves({s: s.resized(s.given, cycle, s.flow_ratios) for s in given}))
        self._try(self._waves(self.plans, self._worst_trip()))
        step = _FIRST_STEP_S
        while step >= _LAST_STEP_S and self._tried < self._tries:
            before = self._score
            self._change_together(step)
            for signal in self._costliest_first():
                while any(
                    self._try({signal: p}) for p in signal.neighbours(self.plans[signal], step)
                ):
                    pass
            # A small gain does not pay for another round of steps this long.
            if self._score[:2] == before[:2] and self._score.worst > before.worst - step:
                step //= 2
        return self.plans

    def _change_together(self, step: float) -> None:
        """Changes that would break a wave if one signal made them alone."""
        for change in (-step, step):
            for mended in (False, True):
                cycle = max(self._usual_cycle() + change, 1.0)
                plans = {s: s.resized(plan, cycle, plan.greens) for s, plan in self.plans.items()}
                self._try(self._waves(plans) if mended else plans)
        met = stops(self._best.traffic, self._signals, self._worst_trip())
        route = [
            s for s in dict.fromkeys(x.signal for x in met) if self.plans[s].offset is not None
        ]
        for change in (-step, step):
            self._try({s: self.plans[s].shifted(change * place) for place, s in enumerate(route)})
        for first in range(1, len(route) - 1):
            for change in (-2 * step, 2 * step):
                self._try({s: self.plans[s].shifted(change) for s in route[first:]})

    def _waves(self, plans: _Plans, *first: int) -> _Plans:
        """The plans that may run, with offsets for the heaviest trips after any put ``first``."""
        plans = {s: plan if self._may_run(s, plan) else self.plans[s] for s, plan in plans.items()}
        # A lone signal's offset matters only to cars that have departure times.
        if (len(plans) == 1 and not self._traffic.is_timed) or self._tried >= self._tries:
            return plans
        placed = with_plans(self._traffic, {s: p._replace(offset=0.0) for s, p in plans.items()})
        return green_waves(placed, plans, [*first, *self._heaviest])

    def _usual_cycle(self) -> float:
        return mode(plan.cycle for plan in self.plans.values())

    def _worst_trip(self) -> int:
        return int(self._best.paths.bounds().argmax())

    def _costliest_first(self) -> list[Controller]:
        routes, waits = self._traffic.routes, self._best.loads.road_wait
        worst = set(routes.path(self._worst_trip()).tolist())

        def cost(signal: Controller) -> tuple[bool, float]:
            return not worst.isdisjoint(signal.roads), float(waits[signal.roads].max(initial=0.0))

        return sorted(self._signals, key=cost, reverse=True)

    def _may_run(self, signal: Controller, plan: Plan) -> bool:
        shortest, longest = self._cycles
        in_range = shortest <= plan.cycle <= longest or plan.cycle == signal.given.cycle
        return in_range and signal.allows(plan)

    def _try(self, changes: _Plans) -> bool:
        changes = {s: p for s, p in changes.items() if p != self.plans[s] and self._may_run(s, p)}
        whole = tuple((self.plans | changes).values())
        if whole in self._seen or self._tried >= self._tries:
            return False
        self._seen.add(whole)
        self._tried += 1
        progress.report("Trying signal plans", self._tried, self._tries)
        with progress.listening(None):
            traffic = with_plans(self._best.traffic, changes)
            solution = Solution(traffic, self._best.confidence, self._best.waits.longest, "plain")
            found = score(solution)
            if found >= self._score:
                return False
            blocking = blocking_standing(solution)
        if found[:2] == self._score[:2] and blocking > self._blocking:
            return False
        self._best, self._score, self._blocking = solution, found, blocking
        self.plans.update(changes)
        return True
