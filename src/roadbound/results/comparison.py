"""What ``compare`` returns."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property
from typing import Any

import numpy as np

from roadbound.arrays import Floats, Mask
from roadbound.formatting import clock, percent, pluralize
from roadbound.results.assumptions import Notes
from roadbound.results.notebook import html_table
from roadbound.results.result import Result, time_or_endless
from roadbound.solver.solve import Solution

# A change smaller than this is no gain or loss that anyone would notice.
_SAME_S = 0.05


class ScenarioResult(Result):
    """One scenario's result, with its standing. Unreachable trips count in none of the figures.

    ``worst_s`` and ``mean_s`` (weighted by demand) are None if any trip is ``unbounded``.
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

    @cached_property
    def _times(self) -> Floats:
        return np.array([time_or_endless(trip) for trip in self.trips])

    def _rank(self, first: ScenarioResult, common: Mask) -> None:
        times, reachable = self._times, self._paths.visits.routes.reachable
        weights = demand_weights(self._solution)
        self.unbounded = int((reachable & np.isinf(times)).sum())
        if reachable.any() and not self.unbounded:
            self.worst_s = float(times[reachable].max())
            self.mean_s = weighted_mean(times, weights, reachable)
        if common.any():
            self.common_mean_s = weighted_mean(times, weights, common)
        self.gaining = np.flatnonzero(times + _SAME_S < first._times).tolist()
        self.losing = np.flatnonzero(times > first._times + _SAME_S).tolist()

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
        """Of the scenarios that bound every trip, that of the lowest worst trip, then mean."""
        whole = [scenario for scenario in self.scenarios if scenario.worst_s is not None]
        return min(whole, key=_standing, default=None)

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
        tied = [s.name for s in self.scenarios if s.worst_s and _standing(s) == _standing(best)]
        who = f"{' and '.join(tied)} tie for" if len(tied) > 1 else f"{best.name} has"
        time = f"at most {clock(best.worst_s)}"
        if confidence is not None:
            time = f"an estimated {clock(best.worst_s)} for {percent(confidence)} of trips"
        spills = any(trip.status == "spillback" for trip in best.trips)
        return (
            f"Of {pluralize(len(self), 'scenario')}, {who} the shortest worst trip: {time}"
            f"{', if no queue spills back' * spills}."
        )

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


def _standing(scenario: ScenarioResult) -> tuple[float, float]:
    return round(scenario.worst_s or 0.0, 2), round(scenario.mean_s or 0.0, 2)
