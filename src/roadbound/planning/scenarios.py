"""One demand solved under each of several scenarios."""

from __future__ import annotations

from collections.abc import Sequence
from concurrent.futures import Executor
from dataclasses import replace

import numpy as np

from roadbound import progress
from roadbound.network.controls.junction_queues import node_policies
from roadbound.network.other_traffic import OtherTraffic, other_traffic
from roadbound.network.road_table import RoadTable
from roadbound.network.routes import Routes
from roadbound.network.scenario import Scenario, changed_network
from roadbound.network.traffic import Traffic
from roadbound.planning.problem import Options, Problem
from roadbound.results.assumptions import Notes
from roadbound.results.comparison import Comparison, ScenarioResult
from roadbound.solver.solve import Solution


def compare_scenarios(
    problem: Problem, listed: Sequence[Scenario], options: Options, executor: Executor | None
) -> Comparison:
    base, router, notes = problem
    graphs = [changed_network(base.table, scenario, router.places) for scenario in listed]
    same = ["Routes are the same in all scenarios"]
    if options.load:
        same.append("The load is a share of the network as given, the same in all scenarios")
    notes = notes.plus([*router.places.notes, *same])
    jobs = [
        (base.table.rebuilt(graph), base.routes, base.other, scenario.demand_factor, options)
        for graph, scenario in zip(graphs, listed, strict=True)
    ]
    futures = [executor.submit(_solve, *job) for job in jobs] if executor else []
    results = []
    try:
        for i, scenario in enumerate(listed):
            progress.report("Solving scenarios", i, len(listed))
            solution = futures[i].result() if futures else _solve(*jobs[i])
            results.append(ScenarioResult(scenario.name, solution, _noted(notes, scenario)))
    finally:
        for future in futures:
            future.cancel()
    return Comparison(results)


def _solve(
    table: RoadTable, routes: Routes, loaded: OtherTraffic, factor: float, options: Options
) -> Solution:
    policies = node_policies(table)
    other = other_traffic(table, policies, None, options.duration_s)
    other = replace(other, flow=np.where(other.counted | loaded.counted, other.flow, loaded.flow))
    with progress.listening(None):
        traffic = Traffic.on(table, policies, routes.scaled(factor), other.scaled(factor))
        return Solution(traffic, options.confidence, method=options.method)


def _noted(notes: Notes, scenario: Scenario) -> Notes:
    found = []
    if scenario.demand_factor != 1:
        found.append(f"All traffic is {scenario.demand_factor:g} times that given")
    if scenario.at:
        found.append(f"The policy is changed only at {', '.join(scenario.at)}")
    return notes.plus(found)
