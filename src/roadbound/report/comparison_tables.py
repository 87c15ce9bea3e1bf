"""Scenarios and signal plans side by side, for a terminal."""

from __future__ import annotations

import math
from collections.abc import Iterator

from roadbound.formatting import growth, percent
from roadbound.planning.retiming import Timing
from roadbound.report.plain_text import plain
from roadbound.report.tables import WHOLE, WORST
from roadbound.report.terminal import Block, about, at_most, headline, remark, table
from roadbound.results.blockages import UNLESS_BLOCKED
from roadbound.results.comparison import Comparison, ScenarioResult
from roadbound.results.result import shown_time


def comparison_blocks(comparison: Comparison, everything: bool) -> Iterator[Block]:
    scenarios, first = comparison.scenarios, comparison.scenarios[0]
    partial = first.common_mean_s is not None and any(s.unbounded for s in scenarios)
    yield headline(str(comparison))
    headers = ["Scenario", ">Worst\ntrip (s)", ">Mean\n(s)", *[">Common\nmean (s)"] * partial]
    headers += [
        ">Un-\nbounded",
        ">Spill-\nback",
        ">Trips\ngain",
        ">Trips\nlose",
        ">Demand\ncan grow",
    ]
    yield table("Scenarios", headers, (_summary_row(scenario, partial) for scenario in scenarios))
    yield remark(
        f"Gains and losses are against {first.name}. The mean is weighted by demand"
        f"{'; the common mean covers only the trips that every scenario bounds' * partial}. "
        "Demand can grow until the first queue saturates."
    )
    shown = list(range(len(first.trips)))
    cut = not everything and len(shown) > WHOLE
    if cut:
        shown = sorted(shown, key=lambda trip: _spread(scenarios, trip), reverse=True)[:WORST]
    what = "Longest time (s)"
    if first.confidence is not None:
        what = f"Estimated time for {percent(first.confidence)} of trips (s)"
    which = (
        f"the {len(shown)} of {len(first.trips):,} trips that differ most" if cut else "each trip"
    )
    headers = ["From", "To", ">Free flow", *(f">{plain(scenario.name)}" for scenario in scenarios)]
    yield table(f"{what}: {which}", headers, (_trip_row(scenarios, trip) for trip in shown))
    if any(_star(s, trip) for s in scenarios for trip in range(len(s.trips))) or any(
        _common_star(s) for s in scenarios if partial
    ):
        yield remark(f"* Only {UNLESS_BLOCKED}.")
    if cut:
        yield remark("For every trip, add --all, or --format csv or json.")


def timing_blocks(timing: Timing, saved_to: str | None) -> Iterator[Block]:
    yield headline(str(timing))
    times = {"Cycle": "cycle_s", "Offset": "offset_s", "Green": "green_s"}
    headers = ["Signal", ">Phase", "From"]
    headers += [f">{name}\n{when}(s)" for name in times for when in ("was ", "")]
    approaches: dict[tuple[str, ...], list[str]] = {}
    for r in timing.records():
        figures = (about(r[when + name]) for name in times.values() for when in ("given_", ""))
        approaches.setdefault((r["node"], str(r["phase"]), *figures), []).append(r["from_node"])
    rows = ([*row[:2], ", ".join(sources), *row[2:]] for row, sources in approaches.items())
    yield table("Signals", headers, rows)
    yield remark(f"Saved to {saved_to}." if saved_to else "To keep it, add --save FILE.")


def _summary_row(scenario: ScenarioResult, partial: bool) -> list[str]:
    figures, headroom = scenario.summary(), scenario.headroom
    return [
        scenario.name,
        *("*" * scenario._has_caveat + at_most(time) for time in scenario._shown),
        *[_common_star(scenario) + at_most(scenario.common_mean_s)] * partial,
        *(f"{figures[name]:,}" for name in ("unbounded", "spillback", "gain", "lose")),
        "" if headroom is None else growth(headroom),
    ]


def _trip_row(scenarios: list[ScenarioResult], index: int) -> list[str]:
    trips = [scenario.trips[index] for scenario in scenarios]
    times = [
        _star(scenario, index) + at_most(shown_time(trip), absent=trip.status)
        for scenario, trip in zip(scenarios, trips, strict=True)
    ]
    return [trips[0].origin, trips[0].destination, about(trips[0].free_flow_s), *times]


def _star(scenario: ScenarioResult, index: int) -> str:
    trip = scenario.trips[index]
    return "*" * (trip.status == "spillback" and trip.max_with_blocking_s is None)


def _common_star(scenario: ScenarioResult) -> str:
    return "*" * bool(scenario._blocked.causes)


def _spread(scenarios: list[ScenarioResult], index: int) -> float:
    shown = (shown_time(scenario.trips[index]) for scenario in scenarios)
    times = [math.inf if time is None else time for time in shown]
    return max(times) - min(times) if math.isfinite(min(times)) else 0.0
