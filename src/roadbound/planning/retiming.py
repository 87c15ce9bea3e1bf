"""The best signal timings found, as a network beside the one given."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import networkx as nx

from roadbound.errors import located
from roadbound.formatting import clock, pluralize
from roadbound.network.controls.junction_queues import UNSIGNED
from roadbound.network.traffic import Traffic
from roadbound.planning.problem import Problem
from roadbound.planning.timing_search import (
    Retimable,
    SignalTimings,
    TimingSearch,
    retimable,
    score,
    with_plans,
)
from roadbound.results.comparison import Comparison, ScenarioResult
from roadbound.solver.linear.bounds import Method
from roadbound.solver.solve import Solution

# The default effort: as many plans as keep the search to a minute or so, within these limits.
_HOPS_IN_ALL, _FEWEST_TRIES, _MOST_TRIES = 20_000_000, 20, 500


@dataclass(frozen=True, repr=False)
class Timing:
    """The retimed ``network``, and a ``comparison`` of the scenarios ``given`` and ``retimed``."""

    network: nx.MultiDiGraph
    comparison: Comparison
    _records: list[dict[str, Any]]

    def records(self) -> list[dict[str, Any]]:
        """One dict for each approach of a signal that the search could retime."""
        return [dict(record) for record in self._records]

    def __str__(self) -> str:
        before, after = self.comparison.scenarios
        worst = "worst trip" if after.confidence is None else "worst trip's estimate"
        if all(_unchanged(record) for record in self._records):
            return f"No better plan was found. The {worst} stays at {clock(before.worst_s)}."
        if after.unbounded:
            return f"Retiming leaves {after.unbounded:,} of {before.unbounded:,} unbounded trips."
        return (
            f"Retiming takes the {worst} from {clock(before.worst_s)} to {clock(after.worst_s)}, "
            f"and the mean from {clock(before.mean_s)} to {clock(after.mean_s)}."
        )

    def __repr__(self) -> str:
        return f"<Timing: {self}>"


def retime(
    problem: Problem,
    cycles: tuple[float, float],
    tries: int | None,
    confidence: float | None,
    method: Method,
) -> Timing:
    traffic, _, notes = problem
    signals, unclear = retimable(traffic)
    if not signals or not len(traffic.routes):
        raise located(
            traffic.table.graph.graph.get("source"),
            "no trip crosses a signal of two or more phases, so there is nothing to time; give "
            "demand, and signals in the file or with --policy signal",
        )
    given = Solution(traffic, confidence, method=method)
    effort = _HOPS_IN_ALL // (len(traffic.routes.road) + 20 * traffic.table.count)
    tries = tries or min(max(effort, _FEWEST_TRIES), _MOST_TRIES)
    plans = TimingSearch(
        Solution(traffic, confidence, method="plain"), signals, cycles, tries
    ).run()

    # What the saved network gives is what counts, so it is solved afresh.
    retimed = Solution(with_plans(traffic, plans), confidence, method=method)
    if score(retimed) > score(given):
        plans, retimed = {signal: signal.given for signal in signals}, given
    kept = "Signals keep their phases and lost time; offsets are not set, as bounds hold for any"
    left = (
        f"{pluralize(len(unclear), 'signal')} with one phase or overlapping greens kept the timing "
        f"given, such as {traffic.table.nodes[node]}"
        for node in unclear[:1]
    )
    notes = notes.plus([kept], left)
    results = [ScenarioResult("given", given, notes), ScenarioResult("retimed", retimed, notes)]
    graph = with_plans(traffic, plans).table.graph
    chosen = {
        n: p
        for n, p in zip(traffic.table.nodes, traffic.policies, strict=True)
        if p is not UNSIGNED
    }
    nx.set_node_attributes(graph, chosen, "policy")
    return Timing(graph, Comparison(results), _records(traffic, plans))


def _records(traffic: Traffic, plans: Mapping[Retimable, SignalTimings]) -> list[dict[str, Any]]:
    table = traffic.table
    return [
        {
            "node": table.nodes[signal.node],
            "phase": number + 1,
            "from_node": table.edges[road][0],
            "given_cycle_s": signal.given.cycle,
            "cycle_s": plan.cycle,
            "given_green_s": signal.given.greens[number],
            "green_s": plan.greens[number],
        }
        for signal, plan in plans.items()
        for number, phase in enumerate(signal.phases)
        for road in phase
    ]


def _unchanged(record: Mapping[str, Any]) -> bool:
    return all(record[name] == record[f"given_{name}"] for name in ("cycle_s", "green_s"))
