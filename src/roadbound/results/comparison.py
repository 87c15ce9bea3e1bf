"""What ``compare`` returns."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np

from roadbound.arrays import Floats, Mask
from roadbound.formatting import clock, percent, pluralize
from roadbound.results.assumptions import Notes
from roadbound.results.blockages import UNLESS_BLOCKED
from roadbound.results.notebook import html_table
from roadbound.results.result import Result
from roadbound.solver.solve import Solution

# A change smaller than this is no gain or loss that anyone would notice.
_SAME_S = 0.05


class ScenarioResult(Result):
    """One scenario's result, with its standing. Unreachable trips count in none of the figures.

    ``worst_s`` and ``mean_s`` (weighted by demand) are None if any trip is ``unbounded``. They
    hold if no queue blocks a junction. ``worst_with_blocking_s`` and ``mean_with_blocking_s`` hold
    even then, and are None if any trip has no such time; ``without_blocking_time`` counts those.
    ``common_mean_s`` is the mean over the trips that every scenario bounds. ``gaining`` and
    ``losing`` list the trips, by position, that do better or worse than in the first scenario.
    """

    def __init__(self, name: str, solution: Solution, notes: Notes) -> None:
        super().__init__(solution, notes)
        self.name = name
        self.unbounded = 0
        self.worst_s: float | None = None
        self.mean_s: float | None = None
        self.common_mean_s: float | None = None
        self.gaining: list[int] = []
        self.losing: list[int] = []
        self.without_blocking_time = 0
        self.worst_with_blocking_s: float | None = None
        self.mean_with_blocking_s: float | None = None

    @property
    def _times(self) -> Floats:
        return self._blocked.vertical

    @property
    def _has_caveat(self) -> bool:
        """Whether the figures to show are those that leave blocking out."""
        return self.worst_s is not None and self.worst_with_blocking_s is None

    @property
    def _shown(self) -> tuple[float | None, float | None]:
        """The worst trip and the mean, through blocking where that is known."""
        if self._has_caveat:
            return self.worst_s, self.mean_s
        return self.worst_with_blocking_s, self.mean_with_blocking_s

    def _rank(self, first: ScenarioResult, common: Mask) -> None:
        times, reachable = self._times, self._paths.visits.routes.reachable
        weights = demand_weights(self._solution)
        self.unbounded = int((reachable & np.isinf(times)).sum())
        if reachable.any() and not self.unbounded:
            self.worst_s = float(times[reachable].max())
            self.mean_s = weighted_mean(times, weights, reachable)
        if common.any():
            self.common_mean_s = weighted_mean(times, weights, common)
        own, firsts = self._blocked.blocking, first._blocked.blocking
        self.without_blocking_time = int((reachable & np.isinf(own)).sum())
        if reachable.any() and not self.without_blocking_time:
            self.worst_with_blocking_s = float(own[reachable].max())
            self.mean_with_blocking_s = weighted_mean(own, weights, reachable)
        neither = np.isinf(own) & np.isinf(firsts)
        own, firsts = np.where(neither, times, own), np.where(neither, first._times, firsts)
        self.gaining = np.flatnonzero(own + _SAME_S < firsts).tolist()
        self.losing = np.flatnonzero(own > firsts + _SAME_S).tolist()

    def summary(self) -> dict[str, Any]:
        """The scenario's figures as one record."""
        return {
            "name": self.name,
            "worst_s": self.worst_s,
            "mean_s": self.mean_s,
            "common_mean_s": self.common_mean_s,
            "unbounded": self.unbounded,
            "spillback": sum(trip.status == "spillback" for trip in self.trips),
            "gain": len(self.gaining),
            "lose": len(self.losing),
            "headroom": self.headroom,
            "worst_with_blocking_s": self.worst_with_blocking_s,
            "mean_with_blocking_s": self.mean_with_blocking_s,
            "without_blocking_time": self.without_blocking_time,
        }


class Comparison:
    """The same trips on the same routes under several scenarios. Index it by name or position."""

    def __init__(self, scenarios: Sequence[ScenarioResult]) -> None:
        self.scenarios = list(scenarios)
        common = np.isfinite(np.max([scenario._times for scenario in scenarios], axis=0))
        for scenario in scenarios:
            scenario._rank(scenarios[0], common)

    def __getitem__(self, key: str | int) -> ScenarioResult:
        if isinstance(key, str):
            return {scenario.name: scenario for scenario in self.scenarios}[key]
        return self.scenarios[key]

    def __len__(self) -> int:
        return len(self.scenarios)

    @property
    def best(self) -> ScenarioResult | None:
        """Of the scenarios that bound every trip, that of the lowest worst trip, then mean.

        Times are those with blocking, and a scenario in which fewer trips lack one comes first.
        """
        whole = [scenario for scenario in self.scenarios if scenario.worst_s is not None]
        return min(whole, key=standing, default=None)

    @property
    def assumptions(self) -> list[str]:
        return self._merged([scenario.assumptions for scenario in self.scenarios])

    @property
    def warnings(self) -> list[str]:
        return self._merged([scenario.warnings for scenario in self.scenarios])

    def records(self) -> list[dict[str, Any]]:
        """One dict for each trip in each scenario, as ``pandas.DataFrame`` takes them."""
        return [{"scenario": s.name, **record} for s in self.scenarios for record in s.records()]

    def _merged(self, notes: list[list[str]]) -> list[str]:
        """Each note once, with the scenarios that it is about unless it is about all."""
        about: dict[str, list[str]] = {}
        for scenario, texts in zip(self.scenarios, notes, strict=True):
            for text in dict.fromkeys(texts):
                about.setdefault(text, []).append(scenario.name)
        return [
            text if len(names) == len(self) else f"{', '.join(names)}: {text}"
            for text, names in about.items()
        ]

    def __str__(self) -> str:
        best, confidence = self.best, self.scenarios[0].confidence
        if best is None:
            fewest = min(self.scenarios, key=lambda scenario: scenario.unbounded)
            if not fewest.unbounded:
                return "There are no reachable trips to compare."
            return (
                f"No scenario bounds every trip; {fewest.name} comes closest, with "
                f"{pluralize(fewest.unbounded, 'unbounded trip')}."
            )
        tied = [s.name for s in self.scenarios if s.worst_s and standing(s) == standing(best)]
        who = f"{' and '.join(tied)} tie for" if len(tied) > 1 else f"{best.name} has"
        time = f"at most {clock(best._shown[0])}"
        if confidence is not None:
            time = f"an estimated {clock(best._shown[0])} for {percent(confidence)} of trips"
        lead = "the shortest worst trip"
        if any(s.worst_s and standing(s)[2] < standing(best)[2] for s in self.scenarios):
            lead = "the most trips with a time through blocking. Its worst trip"
        unless = f" {UNLESS_BLOCKED}" * best._has_caveat
        return f"Of {pluralize(len(self), 'scenario')}, {who} {lead}: {time}{unless}."

    def __repr__(self) -> str:
        return f"<Comparison: {self}>"

    def _repr_html_(self) -> str:
        rows = [scenario.summary() for scenario in self.scenarios]
        return html_table(str(self), rows, len(rows), [*self.warnings, *self.assumptions])


def demand_weights(solution: Solution) -> Floats:
    """The cars that each trip can send in an hour."""
    routes = solution.traffic.routes
    return routes.burst + routes.rate * np.minimum(routes.duration, 3600.0)


def weighted_mean(times: Floats, weights: Floats, among: Mask) -> float:
    """With no traffic at all, each trip counts once."""
    return float(np.average(times[among], weights=weights[among] if weights[among].any() else None))


def standing(scenario: ScenarioResult) -> tuple[int, int, float, float]:
    """Lower is better. Times that leave blocking out only decide among scenarios that all do."""
    worst, mean = (round(time or 0.0, 2) for time in scenario._shown)
    return scenario.unbounded, scenario.without_blocking_time, worst, mean
