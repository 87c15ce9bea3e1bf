"""One demand under several scenarios."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Sequence
from concurrent.futures import Executor
from typing import get_args

from roadbound.api.inputs import CountsLike, DemandLike, NetworkLike, build_problem
from roadbound.errors import InputError
from roadbound.junctions.policy import Gaps, Policy
from roadbound.network.fleet import Vehicles
from roadbound.network.places.own_ids import PlaceLike, places_text
from roadbound.network.scenario import Scenario
from roadbound.planning.problem import Options
from roadbound.planning.scenarios import compare_scenarios
from roadbound.results.comparing.figures import Criterion
from roadbound.results.comparison import Comparison
from roadbound.roads.road import RoadModel
from roadbound.solver.linear.bounds import Method


def compare(
    network: NetworkLike,
    demand: DemandLike = (),
    scenarios: Iterable[Scenario | Policy | str] = (),
    *,
    at: Sequence[PlaceLike] | PlaceLike = (),
    executor: Executor | None = None,
    road_model: RoadModel | None = None,
    duration_s: float | None = None,
    load: float | None = None,
    confidence: float | None = None,
    vehicles: Vehicles | None = None,
    gaps: Gaps | None = None,
    method: Method = "auto",
    by: Criterion | None = None,
    counts: CountsLike | None = None,
) -> Comparison:
    """Run the same trips, on the same routes, under each scenario, and say which is best.

    Parameters
    ----------
    network : graph or path
        It is left unchanged.
    demand : trips, DataFrame or path, optional
        A SUMO scenario has its own. With only counts or a ``load``, the trips are the ways across
        the junctions.
    scenarios : iterable of Scenario, Policy or str, optional
        A policy or its name stands for a scenario with that control, and ``"current"`` for the
        network as given. By default they are ``"current"`` and the usual controls.
    at : place or list of places, optional
        The junctions to study, by id or as ``"A Street & B Street"``. A policy is put only there.
        With none, it is put wherever roads merge or cross.
    executor : concurrent.futures.Executor, optional
        Solves the scenarios side by side.
    road_model, duration_s, load, confidence, vehicles, gaps, method
        As for ``analyze``.
    by : {"delay", "worst"}, optional
        What ``best`` is judged by: the estimated mean delay, or the worst trip's time. The default
        is the delay for chosen junctions or where there are no trips, and else the worst trip.
    counts : DataFrame or file name, optional
        Other traffic by road, as for ``analyze``.

    Returns
    -------
    Comparison
        A result for each scenario, with its delay, queue, level of service and guarantee.

    Examples
    --------
    >>> import networkx as nx
    >>> from roadbound import Trip
    >>> graph = nx.DiGraph([(*ends, {"length_m": 500}) for ends in ("AC", "BC", "CD")])
    >>> demand = [Trip(origin=o, destination="D", rate_vph=400, burst=2) for o in "AB"]
    >>> comparison = compare(graph, demand, ["current", "signal"])
    >>> comparison.best.name, comparison["signal"].level_of_service
    ('current', 'B')
    """
    if by not in (None, *get_args(Criterion)):
        raise InputError(f"by is {by!r:.60}; use delay or worst")
    listed = _checked(scenarios)
    options = Options(None, road_model, duration_s, load, confidence, vehicles, gaps, method)
    problem = build_problem(network, demand, options, counts)
    return compare_scenarios(
        problem, listed, [] if at is None else places_text(at), by, options, executor
    )


def _checked(given: Iterable[Scenario | Policy | str]) -> list[Scenario | Policy | str]:
    listed: list[Scenario | Policy | str]
    listed = [given] if isinstance(given, Scenario | Policy | str) else list(given)
    for item in listed:
        if not isinstance(item, Scenario | Policy | str) or item == "":
            raise InputError(
                f"{item!r:.60} is not a scenario; give a Scenario, a policy or its name"
            )
    names = Counter(item.name if isinstance(item, Scenario) else str(item) for item in listed)
    for name, count in names.most_common(1):
        if count > 1:
            raise InputError(f"{count} scenarios are named {name!r}; give each a name of its own")
    return listed
