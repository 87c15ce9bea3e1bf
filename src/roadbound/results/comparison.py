"""What ``compare`` returns."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property
from importlib import import_module
from typing import Any, Literal, get_args

import numpy as np

from roadbound.arrays import Floats, Mask
from roadbound.errors import InputError
from roadbound.network.controls.sites import every_site
from roadbound.results.assumptions import Notes
from roadbound.results.comparing.figures import Criterion, Figures, Study
from roadbound.results.comparing.figures import demand_weights as demand_weights
from roadbound.results.comparing.figures import weighted_mean as weighted_mean
from roadbound.results.comparing.verdict import choose_best, verdict
from roadbound.results.frames import Rows, as_frame
from roadbound.results.notebook import html_table
from roadbound.results.result import Result
from roadbound.solver.solve import Solution

# A change smaller than this is no gain or loss that anyone would notice.
_SAME_S = 0.05
_FIGURES = (
    "mean_delay_s",
    "level_of_service",
    "saturation",
    "reliable_queue_veh",
    "worst_reliable_s",
    "worst_guaranteed_s",
    "worst_guaranteed_with_blocking_s",
)


class ScenarioResult(Result):
    """One scenario's result, with its standing. Unreachable trips count in none of the figures.

    ``worst_s`` and ``mean_s`` (weighted by demand) are None if any trip is ``unbounded``. They
    hold if no queue blocks a junction. ``worst_with_blocking_s`` and ``mean_with_blocking_s`` hold
    even then, and are None if any trip has no such time; ``without_blocking_time`` counts those.
    ``common_mean_s`` is the mean over the trips that every scenario bounds. ``gaining`` and
    ``losing`` list the trips, by position, that do better or worse than in the first scenario.

    A ``best_case`` lets traffic cross with no wait, and is never best. The figures from
    ``mean_delay_s`` on are for the junctions compared and the trips that cross them.
    """

    _study: Study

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
        self.best_case = False

    @cached_property
    def _figures(self) -> Figures:
        return Figures(self, self._study)

    @property
    def mean_delay_s(self) -> float | None:
        """Estimated, for a car at the chosen junctions or else for a trip; None if endless."""
        return self._figures.mean_delay_s

    @property
    def level_of_service(self) -> str | None:
        """From A to F, at the worst of the junctions. Merges within their capacity have none."""
        return self._figures.level

    @property
    def saturation(self) -> float | None:
        """Flow over capacity in the busiest lane group, on an ordinary day."""
        return self._figures.saturation

    @property
    def reliable_queue_veh(self) -> float | None:
        """The longest of the estimated 95% queues, or of those at the asked confidence."""
        return self._figures.queue_veh

    @property
    def worst_reliable_s(self) -> float | None:
        """The longest of the trips' estimated 95% times, or of those at the asked confidence."""
        return self._figures.reliable_s

    @property
    def worst_guaranteed_s(self) -> float | None:
        """The longest of the trips' guarantees, if no queue blocks a junction."""
        return self._figures.guaranteed_s

    @property
    def worst_guaranteed_with_blocking_s(self) -> float | None:
        """The longest of the trips' guarantees through blocking."""
        return self._figures.with_blocking_s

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
            "best_case": self.best_case,
            "trips_compared": int(self._study.trips.sum()),
            **{name: getattr(self, name) for name in _FIGURES},
        }


class Comparison:
    """The same trips on the same routes under several scenarios. Index it by name or position."""

    def __init__(self, scenarios: Sequence[ScenarioResult], study: Study | None = None) -> None:
        self.scenarios, given = list(scenarios), scenarios[0]._solution.traffic
        self._study = study or Study(
            "worst", every_site(given.table, given.policies), given.routes.reachable
        )
        common = np.isfinite(np.max([scenario._times for scenario in scenarios], axis=0))
        for scenario in scenarios:
            scenario._study = self._study
            scenario._rank(scenarios[0], common)
        self._common = int(common.sum())

    def __getitem__(self, key: str | int) -> ScenarioResult:
        if isinstance(key, str):
            return {scenario.name: scenario for scenario in self.scenarios}[key]
        return self.scenarios[key]

    def __len__(self) -> int:
        return len(self.scenarios)

    @property
    def judged_by(self) -> Criterion:
        """What ``best`` is judged by: the mean ``delay`` or the ``worst`` trip."""
        return self._study.by

    @property
    def best(self) -> ScenarioResult | None:
        """The best of the scenarios that are no ``best_case``; None if none of them works.

        By the ``worst`` trip, it bounds every trip and has the fewest with no time through
        blocking, then the shortest worst trip, then the lowest mean. By ``delay``, it has the
        fewest junctions over capacity, then at level of service F, then the fewest unbounded
        trips, then the fewest queues that reach the junction before, then the lowest mean delay.
        """
        return choose_best(self)

    @property
    def assumptions(self) -> list[str]:
        return self._merged([scenario.assumptions for scenario in self.scenarios])

    @property
    def warnings(self) -> list[str]:
        return self._merged([scenario.warnings for scenario in self.scenarios])

    def records(self) -> list[dict[str, Any]]:
        """One dict for each trip in each scenario, as ``pandas.DataFrame`` takes them."""
        return [{"scenario": s.name, **record} for s in self.scenarios for record in s.records()]

    def to_frame(self, rows: Rows | Literal["scenarios"] = "trips") -> Any:
        """The comparison as a pandas table.

        Parameters
        ----------
        rows : {"trips", "scenarios", "queues", "roads", "legs"}, default "trips"
            What each row is. ``"scenarios"`` gives the figures of each, indexed by its name. The
            others give the rows of every scenario in turn, with a column ``scenario``.

        Returns
        -------
        pandas.DataFrame
            Nodes have the graph's own ids. A time or a queue with no bound is ``inf``.
        """
        if rows not in ("scenarios", *get_args(Rows)):
            raise InputError(f"rows is {rows!r}; use trips, scenarios, queues, roads or legs")
        if rows != "scenarios":
            return self._stacked([scenario.to_frame(rows) for scenario in self.scenarios])
        frame = as_frame(self._summaries(), self[0]._solution.traffic.table.graph).set_index("name")
        if self._study.trips.any():
            frame = frame.fillna({name: np.inf for name in _FIGURES if name.endswith("_s")})
        frame.attrs = {"assumptions": self.assumptions, "warnings": self.warnings}
        return frame

    def to_gdf(self, rows: Rows = "trips") -> Any:
        """The rows of every scenario as a GeoPandas table, with a column ``scenario``.

        Parameters
        ----------
        rows : {"trips", "queues", "roads", "legs"}, default "trips"
            What each row is.

        Returns
        -------
        geopandas.GeoDataFrame
            Queues are points, and all else are lines.
        """
        return self._stacked([scenario.to_gdf(rows) for scenario in self.scenarios])

    def _stacked(self, frames: list[Any]) -> Any:
        for scenario, frame in zip(self.scenarios, frames, strict=True):
            frame.insert(0, "scenario", scenario.name)
        whole = import_module("pandas").concat(frames)
        whole.attrs = {"assumptions": self.assumptions, "warnings": self.warnings}
        return whole

    def _summaries(self) -> list[dict[str, Any]]:
        best = self.best
        return [scenario.summary() | {"best": scenario is best} for scenario in self.scenarios]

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
        return verdict(self)

    def __repr__(self) -> str:
        return f"<Comparison: {self}>"

    def _repr_html_(self) -> str:
        shown = ("name", *_FIGURES, "best_case")
        rows = [{name: getattr(scenario, name) for name in shown} for scenario in self.scenarios]
        return html_table(str(self), rows, len(rows), [*self.warnings, *self.assumptions])
