"""Scenarios and signal plans side by side, for a terminal."""

from __future__ import annotations

import math
import textwrap
from collections.abc import Iterator
from itertools import groupby

from roadbound.advice import reword_all
from roadbound.formatting import growth, percent, pluralize
from roadbound.planning.retiming import Timing
from roadbound.report.plain_text import plain
from roadbound.report.tables import WHOLE, WORST
from roadbound.report.terminal import Block, about, at_most, bullets, headline, remark, table
from roadbound.results.blockages import UNLESS_BLOCKED
from roadbound.results.comparing.sweep import Sweep
from roadbound.results.comparing.verdict import scenario_label
from roadbound.results.comparison import Comparison, ScenarioResult
from roadbound.results.headlines import shown_time

# What is left of 80 columns for the scenarios' figures, beside the names of trips or roads.
_FIGURES_WIDTH, _NARROWEST, _WIDEST = 52, 7, 12
_JUDGED_BY = {
    "delay": "The best has the least mean delay. A scenario ranks lower if it is over capacity or "
    "at level F, leaves a trip with no guarantee, or queues back to the junction before.",
    "worst": "The best has the shortest worst trip, of the scenarios that bound every trip.",
}


def comparison_blocks(comparison: Comparison, everything: bool) -> Iterator[Block]:
    study = comparison._study
    yield headline(str(comparison))
    yield table("Scenarios", *scenario_figures(comparison))
    yield from bullets("Notes", scenario_remarks(comparison))
    if study.place:
        yield from _approach_blocks(comparison)
    if everything or not study.is_of_junctions or study.by == "worst":
        yield from _trip_blocks(comparison, everything)
    else:
        yield remark("For the time of each trip, add --all, or --format csv or json.")


def scenario_figures(comparison: Comparison) -> tuple[list[str], list[list[str]]]:
    """The headers and the rows of the main table, for the terminal and the page alike."""
    share, best = percent(comparison[0].reliability), comparison.best
    headers = ["Scenario", ">Mean\ndelay\n(s)", ">Level of\nservice", ">Flow ÷\ncapacity"]
    headers += [f">{share}\nqueue\n(cars)", f">{share}\ntime\n(s)", ">At most\n(s)", ""]
    rows = []
    for scenario in comparison.scenarios:
        figures = scenario._figures
        endless = "endless" if figures.flow_vph or comparison._study.trips.any() else "–"
        rows.append(
            [
                scenario_label(scenario),
                at_most(scenario.mean_delay_s, absent=endless),
                scenario.level_of_service or "–",
                at_most(scenario.saturation, 2, absent="–"),
                at_most(
                    scenario.reliable_queue_veh, 0, absent=endless if figures.flow_vph else "–"
                ),
                at_most(scenario.worst_reliable_s, 0, absent=endless),
                "*" * figures.has_caveat + at_most(figures.at_most_s, 0),
                "best" if scenario is best else "best case" * scenario.best_case,
            ]
        )
    return headers, rows


def scenario_remarks(comparison: Comparison) -> list[str]:
    """How to read the main table."""
    study, scenarios, first = comparison._study, comparison.scenarios, comparison[0]
    trips, share = pluralize(int(study.trips.sum()), "trip"), percent(first.reliability)
    found = [_JUDGED_BY[study.by]]
    if study.is_of_junctions:
        where = study.place or f"the {pluralize(len(first._figures.junctions.nodes), 'junction')}"
        over = f"the {first._figures.flow_vph:,.0f} cars an hour that cross {where}"
    else:
        over = f"the whole length of all {trips}, weighted by their cars"
    found.append(f"The mean delay is taken over {over}.")
    if len(first._figures.junctions.nodes) > 1:
        found[-1] += " The level of service, flow and queue are those of the worst junction."
    if study.lone_cars:
        trips = f"{pluralize(int(study.trips.sum()), 'way')} across"
    elif not study.trips.all():
        trips += f" compared, of {len(study.trips):,} in all"
    found.append(
        f'The {share} time and "at most" are those of the longest of the {trips}. "At most" is '
        "guaranteed, and the other figures are estimates for cars that come at random."
    )
    if any(s._figures.has_caveat for s in scenarios):
        found.append(f"* Only {UNLESS_BLOCKED}.")
    roads = first._solution.traffic.table
    if roads.gaps == "worst" and any(
        s.worst_guaranteed_s is None and 0 < (s.saturation or 0) < 1 for s in scenarios
    ):
        found.append(
            "A control within its capacity can lack a guarantee, which here assumes the worst gaps "
            "for cars that give way. --gaps random takes those of ordinary traffic."
        )
    if roads.fleet is None:
        found.append(
            "These vehicles are ideal, and lose no time in slowing or starting. --vehicles real "
            "adds that to the delay."
        )
    if any(scenario.best_case for scenario in scenarios):
        found.append("A best case lets traffic cross with no wait, so it cannot be the best.")
    return reword_all(found)


def _approach_blocks(comparison: Comparison) -> Iterator[Block]:
    scenarios = [s for s in comparison.scenarios if not s.best_case]
    table_of, first = comparison[0]._solution.traffic.table, comparison[0]._figures.junctions
    cells = []
    for at in (scenario._figures.junctions for scenario in scenarios):
        delays = dict(zip(at.approaches.tolist(), at.approach_delay.tolist(), strict=True))
        own = (delays.get(road, 0.0) for road in first.approaches.tolist())
        cells.append([at_most(x) if x < math.inf else "endless" for x in own])
    leading = [
        [table_of.label(road), about(3600 * flow, 0)]
        for road, flow in zip(first.approaches.tolist(), first.approach_flow.tolist(), strict=True)
    ]
    if leading:
        title = "Estimated mean delay by approach (s)"
        yield from _side_by_side(title, ["Approach", ">Cars\nan hour"], leading, scenarios, cells)


def _trip_blocks(comparison: Comparison, everything: bool) -> Iterator[Block]:
    scenarios, first = comparison.scenarios, comparison[0]
    partial = first.common_mean_s is not None and any(s.unbounded for s in scenarios)
    reachable = int(first._solution.traffic.routes.reachable.sum())
    what = "Longest time"
    if first.confidence is not None:
        what = f"Estimated time for {percent(first.confidence)} of trips"
    headers = ["Scenario", ">Worst\ntrip", ">Mean", *[">Common\nmean"] * partial]
    headers += [">Un-\nbounded", ">Spill-\nback", ">Gain", ">Lose", ">Growth to\nsaturation"]
    yield table(f"{what} (s)", headers, (_summary_row(scenario, partial) for scenario in scenarios))
    common = f", and the common mean over the {comparison._common:,} that every scenario bounds"
    yield remark(
        f"The mean is over all {pluralize(reachable, 'reachable trip')}, weighted by demand"
        f"{common * partial}. Gain and lose count trips against {first.name}."
    )
    shown = list(range(len(first.trips)))
    cut = not everything and len(shown) > WHOLE
    if cut:
        shown = sorted(shown, key=lambda trip: _spread(scenarios, trip), reverse=True)[:WORST]
    which = (
        f"the {len(shown)} of {len(first.trips):,} trips that differ most" if cut else "each trip"
    )
    listed = [s for s in scenarios if everything or not s.best_case or s is first]
    leading = [
        [first._names.pair(trip.origin, trip.destination), about(trip.free_flow_s)]
        for trip in (first.trips[i] for i in shown)
    ]
    cells = [
        [_star(s, i) + at_most(shown_time(s.trips[i]), absent=s.trips[i].status) for i in shown]
        for s in listed
    ]
    yield from _side_by_side(
        f"{what} (s): {which}", ["Trip", ">Free\nflow"], leading, listed, cells
    )
    if any(_star(s, trip) for s in scenarios for trip in range(len(s.trips))) or any(
        _common_star(s) for s in scenarios if partial
    ):
        yield remark(f"* Only {UNLESS_BLOCKED}.")
    if cut:
        yield remark("For every trip, add --all, or --format csv or json.")


def _side_by_side(
    title: str,
    headers: list[str],
    leading: list[list[str]],
    scenarios: list[ScenarioResult],
    cells: list[list[str]],
) -> Iterator[Block]:
    """A column for each scenario, in as many tables as it takes to fit the page."""
    groups: list[list[list[str]]] = []
    left = 0
    for scenario, own in zip(scenarios, cells, strict=True):
        name = textwrap.wrap(plain(scenario.name), _WIDEST) or [""]
        width = 2 + max(_NARROWEST, *map(len, [*name, *own]))
        if width > left:
            groups.append([])
            left = _FIGURES_WIDTH
        left -= width
        groups[-1].append([">" + "\n".join(name), *own])
    for number, columns in enumerate(groups):
        names, *figures = zip(*columns, strict=True)
        rows = ([*first, *rest] for first, rest in zip(leading, figures, strict=True))
        yield table(title + ", continued" * bool(number), [*headers, *names], rows)


def sweep_blocks(sweep: Sweep) -> Iterator[Block]:
    yield headline(str(sweep))
    best = sweep.best
    rows = []
    for side in reversed(sweep.side_vph):
        spans: dict[str | None, list[str]] = {name: [] for name in (*sweep._policies, None)}
        for name, run in groupby(sweep.main_vph, key=lambda main: best[main, side]):
            flows = [f"{main:,g}" for main in run]
            spans[name].append("–".join(dict.fromkeys([flows[0], flows[-1]])))
        rows.append([f"{side:,g}", *(", ".join(span) for span in spans.values())])
    headers = [">Side street\n(veh/h)", *sweep._policies, "None has\nthe capacity"]
    yield table("The main street's flows (veh/h) at which each control is best", headers, rows)
    if sweep.present_vph:
        headers = ["Control", ">Mean\ndelay (s)", ">Level of\nservice", ">Flow ÷\ncapacity"]
        own = [
            [
                outcome.policy,
                at_most(outcome.mean_delay_s, absent="–"),
                outcome.level_of_service or "–",
                at_most(outcome.saturation, 2),
                at_most(outcome.reliable_queue_veh, 0, absent="–"),
            ]
            for outcome in sweep._outcomes[sweep.present_vph]
        ]
        yield table("Estimates for its own flows", [*headers, ">95% queue\n(cars)"], own)
    yield remark("For every delay, add --plot FILE, or --format csv or json.")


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


def _star(scenario: ScenarioResult, index: int) -> str:
    trip = scenario.trips[index]
    return "*" * (trip.status == "spillback" and trip.max_with_blocking_s is None)


def _common_star(scenario: ScenarioResult) -> str:
    return "*" * bool(scenario._blocked.causes)


def _spread(scenarios: list[ScenarioResult], index: int) -> float:
    shown = (shown_time(scenario.trips[index]) for scenario in scenarios)
    times = [math.inf if time is None else time for time in shown]
    return max(times) - min(times) if math.isfinite(min(times)) else 0.0
