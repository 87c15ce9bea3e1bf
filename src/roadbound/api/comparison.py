"""One demand under several scenarios."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Sequence
from concurrent.futures import Executor

from roadbound.api.inputs import DemandLike, NetworkLike, build_problem
from roadbound.errors import InputError
from roadbound.junctions.policy import Gaps, Policy
from roadbound.network.fleet import Vehicles
from roadbound.network.scenario import Scenario
from roadbound.planning.problem import Options
from roadbound.planning.scenarios import compare_scenarios
from roadbound.results.comparison import Comparison
from roadbound.roads.road import RoadModel
from roadbound.solver.linear.bounds import Method


def compare(
    network: NetworkLike,
    demand: DemandLike = (),
    scenarios: Iterable[Scenario | Policy | str] = (),
    *,
    at: Sequence[str | int] = (),
    executor: Executor | None = None,
    road_model: RoadModel | None = None,
    duration_s: float | None = None,
    load: float | None = None,
    confidence: float | None = None,
    vehicles: Vehicles | None = None,
    gaps: Gaps | None = None,
    method: Method = "auto",
) -> Comparison:
    """Bound the same trips, on the same routes, under each scenario.

    A policy or its name stands for a scenario that puts it at the junctions ``at``, or with none
    listed, wherever roads merge or cross. An ``executor`` solves the scenarios side by side. The
    other options are those of :func:`analyze`.
    """
    listed = _scenarios(scenarios, (at,) if isinstance(at, str | int) else at)
    options = Options(None, road_model, duration_s, load, confidence, vehicles, gaps, method)
    return compare_scenarios(build_problem(network, demand, options), listed, options, executor)


def _scenarios(given: Iterable[Scenario | Policy | str], at: Sequence[str | int]) -> list[Scenario]:
    if isinstance(given, Scenario | Policy | str):
        given = [given]
    junctions = tuple(map(str, at))
    listed = []
    for item in given:
        if not isinstance(item, Scenario | Policy | str) or item == "":
            raise InputError(
                f"{item!r:.60} is not a scenario; give a Scenario, a policy or its name"
            )
        listed.append(
            item
            if isinstance(item, Scenario)
            else Scenario(name=str(item), policy=item, at=junctions)
        )
    if not listed:
        raise InputError("there is nothing to compare; give policies or scenarios")
    name, count = Counter(scenario.name for scenario in listed).most_common(1)[0]
    if count > 1:
        raise InputError(f"{count} scenarios are named {name!r}; give each a name of its own")
    return listed
