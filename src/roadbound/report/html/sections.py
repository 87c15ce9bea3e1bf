"""The parts of the page that need no script, and so show in any viewer."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Sequence

from roadbound.formatting import clock, percent, pluralize, rounded_up
from roadbound.report.colors import Shade
from roadbound.report.html.data import View
from roadbound.report.html.markup import Html, joined, table, tag
from roadbound.report.tables import _queue_name
from roadbound.results.comparison import Comparison, ScenarioResult
from roadbound.results.records import QueueBound
from roadbound.results.result import Result, RouteResult

_BOTTLENECKS = 10
_TALLEST_KEY_PX = 6


def basis(result: Result) -> Html:
    if result.confidence is None:
        return tag("span", "Worst-case bounds", class_="basis")
    text = f"Estimates for {percent(result.confidence)} of trips, not guarantees"
    return tag("span", text, class_="basis estimate")


def key_figures(result: Result | Comparison) -> Html:
    if isinstance(result, Comparison | RouteResult):
        return Html()
    counts = Counter(trip.status for trip in result.trips)
    figures = {"Trips": len(result.trips), "Roads": len(result.roads)}
    figures |= {"Trips that may spill back": counts["spillback"]}
    figures |= {"Unbounded trips": counts["unbounded"], "Unreachable trips": counts["unreachable"]}
    shown = {name: f"{count:,}" for name, count in figures.items() if count}
    if result.headroom is not None:
        shown["Demand can grow"] = _growth(result.headroom)
    items = (tag("div", tag("dt", name), tag("dd", text)) for name, text in shown.items())
    return tag("dl", *items, class_="figures")


def notes(title: str, texts: Sequence[str]) -> Html:
    if not texts:
        return Html()
    items = (tag("li", text) for text in texts)
    return tag("section", tag("h2", title), tag("ul", *items), id=title.lower())


def switch(views: Sequence[View]) -> Html:
    if len(views) == 1:
        return Html()
    buttons = (_view_button(index, view.name) for index, view in enumerate(views))
    return tag("div", *buttons, class_="switch", role="group", aria_label="What the map shows")


def legend(title: str, shades: Sequence[Shade]) -> Html:
    def line(shade: Shade) -> Html:
        size = round(_TALLEST_KEY_PX * shade.width, 1)
        bar = tag("rect", y=(12 - size) / 2, width=20, height=size, rx=1.5, fill=shade.colour)
        return tag("li", tag("svg", bar, width=20, height=12, aria_hidden="true"), shade.label)

    marks = (
        tag("li", tag("b", sign, aria_hidden="true"), label)
        for sign, label in (("✖", shades[-1].label), ("△", "may spill back"))
    )
    keys = [tag("li", tag("strong", title)), *map(line, shades[:-1]), *marks]
    return tag("ul", *keys, id="legend")


def scenarios(comparison: Result | Comparison) -> Html:
    if not isinstance(comparison, Comparison):
        return Html()
    every, first = comparison.scenarios, comparison[0]
    partial, longest = any(s.unbounded for s in every), max(s.worst_s or 0.0 for s in every)
    estimated = " (estimate)" * (first.confidence is not None)
    headers = ["Scenario", "", f">Worst trip{estimated}", f">Mean{estimated}"]
    headers += [f">Common mean{estimated}"] * partial
    headers += [">Unbounded", ">May spill back", ">Gain", ">Lose", ">Demand can grow"]

    def row(index: int, scenario: ScenarioResult) -> list[str]:
        figures = scenario.summary()
        times = [scenario.worst_s, scenario.mean_s, *[scenario.common_mean_s] * partial]
        absent = ["unbounded" if scenario.unbounded else "–"] * 2 + ["–"]
        return [
            _view_button(index, scenario.name),
            _bar(scenario, longest),
            *(x if time is None else clock(time) for time, x in zip(times, absent, strict=False)),
            *(f"{figures[name]:,}" for name in ("unbounded", "spillback")),
            *(_trips_button(index, name, figures[name]) for name in ("gain", "lose")),
            "–" if scenario.headroom is None else _growth(scenario.headroom),
        ]

    how = (
        f"Gain and Lose count trips against {first.name}; choose a count to list them. The mean, "
        "the dark bar, is weighted by demand"
        f"{'; the common mean covers only the trips that every scenario bounds' * partial}. "
        "Demand can grow until the first queue saturates."
    )
    rows = (row(index, scenario) for index, scenario in enumerate(every))
    parts = tag("h2", "Scenarios"), table(headers, rows), tag("p", how, class_="aside")
    return tag("section", *parts, id="scenarios")


def bottlenecks(views: Sequence[View]) -> Html:
    return joined(
        tag("section", *_bottlenecks_of(view), data_shown_in=index, hidden=index > 0)
        for index, view in enumerate(views)
    )


def _bottlenecks_of(view: View) -> list[Html]:
    result = view.result
    title = tag("h2", "Bottlenecks", tag("small", view.name))
    waiting = [q for q in result.queues if q.max_wait_s is None or rounded_up(q.max_wait_s, 1)]
    if not waiting:
        return [title, tag("p", "No queue makes anyone wait.", class_="aside")]
    longest = "Longest" if result.confidence is None else "Estimated"
    headers = ["Queue", "Policy", ">Flow (veh/h)", ">Saturation", f">{longest} wait"]
    headers += [f">{longest} queue", ">Room (cars)", ""]
    shown = waiting[:_BOTTLENECKS]
    how = "Ranked by the waiting that they can cause. Choose one to find it on the map."
    if len(shown) < len(waiting):
        how = f"The first {len(shown)} of {pluralize(len(waiting), 'queue')} with a wait. {how}"
    rows = (_queue_row(result, queue) for queue in shown)
    return [title, table(headers, rows), tag("p", how, class_="aside")]


def _queue_row(result: Result, queue: QueueBound) -> list[str]:
    index, cars = result._solution.traffic.table.index, queue.max_queue_veh
    ends = {"data_from": index[queue.from_node], "data_to": index[queue.to_node]}
    return [
        tag("button", _queue_name(queue), class_="link", **ends),
        queue.policy,
        f"{queue.flow_vph:,.0f}",
        f"{queue.saturation:.2f}",
        clock(queue.max_wait_s),
        "unbounded" if cars is None else f"{rounded_up(cars):,.0f}",
        "" if queue.storage_veh is None else f"{math.floor(queue.storage_veh + 1e-9):,}",
        "△ may spill back" * queue.spillback,
    ]


def _bar(scenario: ScenarioResult, longest: float) -> Html:
    """An unbounded scenario's bar is the longest of all."""
    if scenario.unbounded:
        return tag("div", class_="bar endless")
    bars = (
        tag("rect", y=y, width=f"{85 * time / longest:.1f}%", height=14 - 2 * y, class_=kind)
        for time, y, kind in ((scenario.worst_s, 0, "worst"), (scenario.mean_s, 4, "mean"))
        if time
    )
    return tag("svg", *bars, class_="bar", aria_hidden="true")


def _view_button(index: int, name: str) -> Html:
    return tag("button", name, data_view=index, aria_pressed="false" if index else "true")


def _trips_button(index: int, which: str, count: int) -> str:
    if not count:
        return "0" if index else "–"
    return tag("button", f"{count:,}", class_="link", data_view=index, data_only=which)


def _growth(headroom: float) -> str:
    return f"{math.floor((headroom - 1) * 100 + 1e-6):+,}%"
