"""One scenario's figures, over the junctions and the trips that a comparison is about."""

from __future__ import annotations

import math
from collections.abc import Iterable
from typing import Literal, NamedTuple

import numpy as np

from roadbound.arrays import Floats, Ints, Mask
from roadbound.results.comparing.performance import Performance
from roadbound.results.result import Result
from roadbound.solver.solve import Solution

Criterion = Literal["delay", "worst"]


class Study(NamedTuple):
    """What a comparison is about, and what it is judged ``by``.

    ``leader`` marks the nodes of its junctions, as for ``Performance``. ``place`` names them if
    they were chosen. ``lone_cars`` tells that the trips only stand for the ways across them.
    """

    by: Criterion
    leader: Ints
    trips: Mask
    place: str | None = None
    lone_cars: bool = False

    @property
    def is_of_junctions(self) -> bool:
        """Whether the mean delay is that of crossing a junction, and not that of a whole trip."""
        return self.place is not None or self.lone_cars


class Objections(NamedTuple):
    """What rules a scenario out before its mean delay counts, the gravest first."""

    over_capacity: int
    failing: int
    unbounded: int
    overflowing: int


class Figures:
    """A time or a length is None if it has no end, or if there is nothing to take it over."""

    def __init__(self, result: Result, study: Study) -> None:
        solution, routes = result._solution, result._solution.traffic.routes
        self.junctions = at = Performance(
            solution.estimate, solution.index, study.leader, result.reliability
        )
        trips = [result.trips[i] for i in np.flatnonzero(study.trips).tolist()]
        self.reliable_s = _longest(trip.reliable_s for trip in trips)
        self.guaranteed_s = _longest(trip.guaranteed_s for trip in trips)
        self.with_blocking_s = _longest(trip.guaranteed_with_blocking_s for trip in trips)
        self.queue_veh = _longest(at.queue.tolist())
        self.saturation = _longest(at.saturation.tolist())
        self.level = max(filter(None, at.levels), default=None)
        self.flow_vph = 3600 * float(at.flow.sum())
        self.objections = Objections(
            int((at.saturation > 1).sum()),
            at.levels.count("F"),
            sum(trip.max_travel_time_s is None for trip in trips),
            int(at.overflows.sum()),
        )
        self.mean_delay_s: float | None = None
        if study.is_of_junctions:
            self.mean_delay_s = _longest([at.lost.sum() / at.flow.sum()] if at.flow.any() else [])
        elif trips and all(trip.typical_s is not None for trip in trips):
            delays = [(trip.typical_s or 0.0) - (trip.free_flow_s or 0.0) for trip in trips]
            cars = np.where(routes.car_count > 0, routes.car_count, demand_weights(solution))
            self.mean_delay_s = weighted_mean(
                np.array(delays), cars[study.trips], np.ones(len(trips), dtype=bool)
            )

    @property
    def at_most_s(self) -> float | None:
        """The time that holds through blocking; failing that, the one that needs a caveat."""
        return self.guaranteed_s if self.with_blocking_s is None else self.with_blocking_s

    @property
    def has_caveat(self) -> bool:
        return self.guaranteed_s is not None and self.with_blocking_s is None


def _longest(values: Iterable[float | None]) -> float | None:
    longest = max((math.inf if value is None else value for value in values), default=math.inf)
    return float(longest) if longest < math.inf else None


def demand_weights(solution: Solution) -> Floats:
    """The cars that each trip can send in an hour."""
    routes = solution.traffic.routes
    return routes.burst + routes.rate * np.minimum(routes.duration, 3600.0)


def weighted_mean(times: Floats, weights: Floats, among: Mask) -> float:
    """With no traffic at all, each trip counts once."""
    return float(np.average(times[among], weights=weights[among] if weights[among].any() else None))
