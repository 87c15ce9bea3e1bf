"""One demand solved under each of several scenarios."""

from __future__ import annotations

from collections.abc import Sequence
from concurrent.futures import Executor
from dataclasses import replace

import numpy as np

from roadbound import progress
from roadbound.junctions.policy import Policy
from roadbound.junctions.service_levels import only_merges
from roadbound.network.controls.junction_queues import CHOSEN, node_policies
from roadbound.network.controls.sites import Sites, traffic_crosses
from roadbound.network.other_traffic import OtherTraffic, other_traffic
from roadbound.network.road_table import RoadTable
from roadbound.network.routes import Routes
from roadbound.network.scenario import Scenario, changed_network
from roadbound.network.traffic import Traffic
from roadbound.planning.choice.alternatives import (
    LONGEST_CYCLE_S,
    SHORTEST_CYCLE_S,
    usual_policies,
    with_policy,
)
from roadbound.planning.choice.study import frame_study
from roadbound.planning.problem import Options, Problem
from roadbound.results.assumptions import Notes
from roadbound.results.comparing.figures import Criterion, Study
from roadbound.results.comparison import Comparison, ScenarioResult
from roadbound.solver.solve import Solution


def compare_scenarios(
    problem: Problem,
    given: Sequence[Scenario | Policy | str],
    at: Sequence[object],
    by: Criterion | None,
    options: Options,
    executor: Executor | None,
) -> Comparison:
    """With nothing ``given``, the usual policies are tried."""
    base, router, notes = problem
    table = base.table
    chosen = [table.index[router.places.resolve(place)] for place in at]
    junctions = np.flatnonzero(table.merges_or_crosses).tolist()
    if not given and not chosen and len(junctions) == 1:
        chosen = junctions
    leader = Sites(table, base.policies).leaders(chosen) if chosen else None
    nodes = junctions if leader is None else np.flatnonzero(leader >= 0).tolist()
    listed = [
        item if isinstance(item, Scenario) else with_policy(base, leader, item)
        for item in given or usual_policies(base, nodes)
    ]
    routes, study = frame_study(base, leader, by)
    graphs = [changed_network(table, scenario, router.places) for scenario in listed]
    notes = notes.plus(router.places.notes).plus(*_about(base, study, options))
    jobs = [
        (table.rebuilt(graph), routes, base.other, scenario.demand_factor, options)
        for graph, scenario in zip(graphs, listed, strict=True)
    ]
    futures = [executor.submit(_solve, *job) for job in jobs] if executor else []
    results: list[ScenarioResult] = []
    try:
        for i, scenario in enumerate(listed):
            progress.report("Solving scenarios", i, len(listed))
            solution = futures[i].result() if futures else _solve(*jobs[i])
            if given or not results or not _is_alike(solution, results[0]._solution):
                own = _noted(notes, scenario, study, designed=scenario not in given)
                results.append(ScenarioResult(scenario.name, solution, own))
    finally:
        for future in futures:
            future.cancel()
    _mark_best_cases(results, nodes if chosen else [])
    return Comparison(results, study)


def _is_alike(one: Solution, other: Solution) -> bool:
    """Whether their junctions have the same queues, whatever their policies are called."""
    own, others = ({n: c[:2] for n, c in s.traffic.controls.items()} for s in (one, other))
    return own == others


def _mark_best_cases(results: list[ScenarioResult], chosen: list[int]) -> None:
    """A crossing that is a merge in every scenario, and that none is about, favours none."""
    traffics = [result._solution.traffic for result in results]
    merges = np.array([[*map(only_merges, traffic.policies)] for traffic in traffics], dtype=bool)
    about = np.array(~merges.all(axis=0))
    about[chosen] = True
    for traffic in traffics:
        about |= [CHOSEN in stated for stated in traffic.table.node_data]
    for result, traffic, own in zip(results, traffics, merges, strict=True):
        nodes = np.flatnonzero(own & about).tolist()
        used = traffic.crossing.used
        result.best_case = any(traffic_crosses(traffic.table, node, used) for node in nodes)


def _solve(
    table: RoadTable, routes: Routes, loaded: OtherTraffic, factor: float, options: Options
) -> Solution:
    policies = node_policies(table)
    other = other_traffic(table, policies, None, options.duration_s)
    other = replace(other, flow=np.where(other.counted | loaded.counted, other.flow, loaded.flow))
    with progress.listening(None):
        traffic = Traffic.on(table, policies, routes.scaled(factor), other.scaled(factor))
        return Solution(traffic, options.confidence, method=options.method)


def _about(base: Traffic, study: Study, options: Options) -> tuple[list[str], list[str]]:
    found, warned = ["Routes are the same in all scenarios"], []
    if options.load:
        found.append("The load is a share of the network as given, the same in all scenarios")
    if study.lone_cars:
        found.append(
            "No trips were given, so each trip is one car that crosses a junction, from the start "
            "of the road before it to the end of the road after it"
        )
    leaders, sizes = np.unique(study.leader[study.leader >= 0], return_counts=True)
    for leader, size in zip(leaders.tolist(), sizes.tolist(), strict=True):
        if study.place and size > 1:
            warned.append(
                f"The map draws {base.table.names.place(base.table.nodes[leader])} as {size} "
                "nodes. A new control stands at each, so a car may wait more than once and its "
                "delay may be too high; `sweep` takes them as one junction"
            )
    return found, warned


def _noted(notes: Notes, scenario: Scenario, study: Study, designed: bool) -> Notes:
    found = []
    if scenario.demand_factor != 1:
        found.append(f"All traffic is {scenario.demand_factor:g} times that given")
    if scenario.at:
        where = study.place if designed else ", ".join(scenario.at)
        found.append(f"The policy is changed only at {where}")
    if designed and any("cycle_s" in settings for settings in scenario.nodes.values()):
        found.append(
            f"A new signal has Webster's cycle for its traffic, within {SHORTEST_CYCLE_S:g} to "
            f"{LONGEST_CYCLE_S:g} s"
        )
    return notes.plus(found)
