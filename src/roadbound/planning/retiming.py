"""The best signal timings found, as a network beside the one given."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import networkx as nx

from roadbound.errors import located
from roadbound.formatting import clock, pluralize
from roadbound.network.controls.junction_queues import UNSIGNED
from roadbound.network.traffic import Traffic
from roadbound.planning.controllers import Controller, Plan, controllers, with_plans
from roadbound.planning.problem import Problem
from roadbound.planning.timing_search import TimingSearch, score
from roadbound.results.blockages import UNLESS_BLOCKED, blocking_standing
from roadbound.results.comparison import Comparison, ScenarioResult
from roadbound.solver.linear.bounds import Method
from roadbound.solver.solve import Solution

# The default effort: as many plans as keep the search to a minute or so, within these limits.
_HOPS_IN_ALL, _FEWEST_TRIES, _MOST_TRIES = 20_000_000, 20, 500
# What a road, and one road of a timed car, cost beside one road of a trip.
_ROAD_WORK, _CAR_WORK = 20, 8


@dataclass(frozen=True, repr=False)
class Timing:
    """The retimed ``network``, and a ``comparison`` of the scenarios ``given`` and ``retimed``."""

    network: nx.MultiDiGraph
    comparison: Comparison
    _records: list[dict[str, Any]]

    def records(self) -> list[dict[str, Any]]:
        """One dict for each green of each approach of a signal that the search could retime."""
        return [dict(record) for record in self._records]

    def __str__(self) -> str:
        before, after = self.comparison.scenarios
        worst = "worst trip" if after.confidence is None else "worst trip's estimate"
        old, new, unless = before._shown, after._shown, ""
        if before._has_caveat or after._has_caveat:
            old, new = ((plan.worst_s, plan.mean_s) for plan in (before, after))
            unless = f", {UNLESS_BLOCKED}"
        if before._solution is after._solution:
            return f"No better plan was found. The {worst} stays at {clock(old[0])}{unless}."
        if after.unbounded:
            return f"Retiming leaves {after.unbounded:,} of {before.unbounded:,} unbounded trips."
        return (
            f"Retiming takes the {worst} from {clock(old[0])} to {clock(new[0])}, "
            f"and the mean from {clock(old[1])} to {clock(new[1])}{unless}."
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
    signals, unclear = controllers(traffic)
    if not signals or not len(traffic.routes):
        raise located(
            traffic.table.graph.graph.get("source"),
            "no trip crosses a fixed-time signal whose phases can be told, so there is nothing to "
            "time; give demand, and signals in the file or with --policy signal",
        )
    given = Solution(traffic, confidence, method=method)
    plain = given if given.paths.linear is None else Solution(traffic, method="plain")
    found = TimingSearch(plain, signals, cycles, tries or _affordable_tries(traffic)).run()
    plans = {signal: plan for signal, plan in found.items() if plan != signal.given}

    # What the saved network gives is what counts, so it is solved afresh.
    retimed = Solution(with_plans(traffic, plans), confidence, method=method) if plans else given
    if plans and _is_worse(retimed, given):
        plans, retimed = {}, given
    kept = ["Signals keep the order of their phases, their ambers and their clearance times"]
    if any(plan.offset is not None for plan in plans.values()):
        kept.append("The new times hold while the signals keep to their offsets, on one clock")
    if traffic.is_timed:
        kept.append("The plan suits these very departure times; check it on another day's cars")
    left = (
        f"{pluralize(len(unclear), 'signal')} kept the timing given, being actuated or having "
        f"greens that fit no one cycle, such as {traffic.table.nodes[node]}"
        for node in unclear[:1]
    )
    notes = notes.plus(kept, left)
    results = [ScenarioResult("given", given, notes), ScenarioResult("retimed", retimed, notes)]
    graph = retimed.traffic.table.graph.copy()
    chosen = {
        n: p
        for n, p in zip(traffic.table.nodes, traffic.policies, strict=True)
        if p is not UNSIGNED
    }
    nx.set_node_attributes(graph, chosen, "policy")
    records = [r for s in signals for r in _records(traffic, s, plans.get(s, s.given))]
    return Timing(graph, Comparison(results), records)


def _is_worse(retimed: Solution, given: Solution) -> bool:
    new, old = score(retimed), score(given)
    return new > old or (
        new[:2] == old[:2] and blocking_standing(retimed) > blocking_standing(given)
    )


def _affordable_tries(traffic: Traffic) -> int:
    routes = traffic.routes
    timed_hops = int(routes.hop_count[routes.cars.trip].sum()) * traffic.is_timed
    work = len(routes.road) + _ROAD_WORK * traffic.table.count + _CAR_WORK * timed_hops
    return min(max(_HOPS_IN_ALL // work, _FEWEST_TRIES), _MOST_TRIES)


def _records(traffic: Traffic, signal: Controller, plan: Plan) -> Iterator[dict[str, Any]]:
    table, move = traffic.table, signal.moved(plan)
    for layout in signal.nodes:
        for green in layout.greens:
            start, length = green.moved(move)
            placed = layout.placed or plan.offset is not None
            yield {
                "node": table.nodes[layout.node],
                "phase": green.phase,
                "from_node": table.edges[green.road][0],
                "given_cycle_s": signal.given.cycle,
                "cycle_s": plan.cycle,
                "given_green_s": round(green.length, 6),
                "green_s": length,
                "given_offset_s": signal.given.offset,
                "offset_s": plan.offset,
                "green_start_s": start if placed else None,
            }
