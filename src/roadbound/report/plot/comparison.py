"""Scenarios side by side, in the figure that they are judged by."""

from __future__ import annotations

from statistics import median_low
from typing import TYPE_CHECKING

import numpy as np

from roadbound.arrays import Floats
from roadbound.errors import InputError
from roadbound.formatting import clock, percent, pluralize, rounded_up
from roadbound.report.plot.axes import (
    FAINT_INK,
    INK,
    choose_time_unit,
    lettering,
    new_axes,
    set_headline,
    short,
)
from roadbound.results.blockages import UNLESS_BLOCKED
from roadbound.results.comparing.verdict import scenario_label
from roadbound.results.comparison import Comparison, ScenarioResult

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_WORST, _MEAN, _UNBOUNDED = "#A6D3F0", "#0072B2", "#D55E00"
_BEST, _BEST_CASE = "#009E73", "#C3C9D0"
_BAR = 0.3
# The scale runs this far past the longest bar that it holds.
_BEYOND = 1.15
# A bar is cut short if it is this many times the middle one, and longer than a usual delay.
_OUTLIER, _USUAL_S = 4.0, 35.0
_TICKS_TOLD_APART = 1000


def plot_comparison(comparison: Comparison, ax: Axes | None = None) -> Axes:
    """Draw a bar for each scenario, with its other figures written above it.

    The bars show what the comparison is judged by: the mean delay, or the worst trip with the mean
    and a tick for each trip. One that has no end, or would dwarf the others, runs off the scale.

    Parameters
    ----------
    comparison : Comparison
        What ``compare`` returns.
    ax : matplotlib.axes.Axes, optional
        Where to draw; by default in a new figure.

    Returns
    -------
    matplotlib.axes.Axes
        The axes drawn on.

    Examples
    --------
    >>> import networkx as nx
    >>> from matplotlib.figure import Figure
    >>> from roadbound import Trip, compare
    >>> graph = nx.DiGraph([(*ends, {"length_m": 500}) for ends in ("AC", "BC", "CD")])
    >>> demand = [Trip(origin=o, destination="D", rate_vph=400, burst=2) for o in "AB"]
    >>> ax = plot_comparison(compare(graph, demand, ["fifo", "signal"]), Figure().add_subplot())
    >>> [label.get_text() for label in ax.get_yticklabels()]
    ['fifo', 'signal']
    """
    if not isinstance(comparison, Comparison):
        raise InputError(
            f"plot_comparison cannot draw a {type(comparison).__name__}; give what compare returns"
        )
    ax = ax or new_axes()
    scenarios, best, by_delay = (
        comparison.scenarios,
        comparison.best,
        comparison.judged_by == "delay",
    )
    lengths = [s.mean_delay_s if by_delay else s._shown[0] for s in scenarios]
    longest = _scale(comparison, lengths)
    unit, seconds = choose_time_unit(longest)
    end = _BEYOND * longest / seconds
    for row, (scenario, length) in enumerate(zip(scenarios, lengths, strict=True)):
        colour = (
            _BEST_CASE if scenario.best_case else _BEST if scenario is best and by_delay else _WORST
        )
        if length is not None:
            ax.barh(row, min(length / seconds, end), _BAR, color=colour)
        elif scenario._study.trips.any():
            ax.barh(row, end, _BAR, color="white", edgecolor=_UNBOUNDED, hatch="////")
        if scenario._study.trips.any() and (length is None or length / seconds > end):
            ax.plot(end, row, ">", color=_UNBOUNDED, ms=13, clip_on=False)
        if not by_delay:
            _draw_trips(ax, row, scenario, seconds, end)
        ax.annotate(
            _figures(scenario),
            (0, row - _BAR / 2),
            (3, 3),
            textcoords="offset points",
            size=8.5,
            color=INK,
            in_layout=False,
        )

    ax.set(xlim=(0, end), ylim=(len(scenarios) - 0.5, -0.7))
    names = [short(scenario_label(s)) + "\n(best case)" * s.best_case for s in scenarios]
    ax.set_yticks(range(len(scenarios)), names, **lettering(*names))
    for label, scenario in zip(ax.get_yticklabels(), scenarios, strict=True):
        label.set(color=FAINT_INK if scenario.best_case else INK)
        label.set_fontweight("bold" if scenario is best else "normal")
    ax.set_xlabel(_caption(comparison, unit), color=FAINT_INK)
    ax.tick_params(axis="y", length=0)
    ax.spines[["top", "right"]].set_visible(False)
    if not by_delay:
        _add_legend(ax)
    set_headline(ax, str(comparison))
    return ax


def _scale(comparison: Comparison, lengths: list[float | None]) -> float:
    """The longest bar that leaves the others, and the best one, room to be read."""
    known = [(x, s) for x, s in zip(lengths, comparison.scenarios, strict=True) if x]
    real = [x for x, scenario in known if not scenario.best_case] or [x for x, _ in known]
    if not real:
        return max(_finite_times(s).max(initial=0.0) for s in comparison.scenarios) or 60.0
    best = comparison.best
    most = _OUTLIER * max([median_low(real), *(x for x, scenario in known if scenario is best)])
    return max(x for x, _ in known if x <= max(most, _USUAL_S))


def _caption(comparison: Comparison, unit: str) -> str:
    study, confidence = comparison._study, comparison[0].confidence
    what = "Longest travel time"
    if study.by == "delay":
        what = (
            f"Estimated mean delay of a {'car at a junction' if study.is_of_junctions else 'trip'}"
        )
    elif confidence is not None:
        what = f"Estimated travel time for {percent(confidence)} of trips"
    caption = (
        f"{what} ({unit})\nTimes are for the longest of {pluralize(int(study.trips.sum()), 'trip')}"
        '. "At most" is guaranteed; the rest are estimates'
    )
    starred = any(s._figures.has_caveat for s in comparison.scenarios)
    return caption + f"\n* Only {UNLESS_BLOCKED}" * starred


def _add_legend(ax: Axes) -> None:
    from matplotlib.lines import Line2D
    from matplotlib.patches import Patch

    keys = [
        Patch(color=_WORST, label="worst trip"),
        Patch(color=_MEAN, label="mean, by demand"),
        Line2D([], [], color=INK, marker="|", ls="", label="each trip"),
    ]
    ax.legend(handles=keys, loc="lower right", frameon=False, fontsize=9)


def _finite_times(scenario: ScenarioResult) -> Floats:
    """Of the same kind as the scenario's bars."""
    times = scenario._times if scenario._has_caveat else scenario._blocked.blocking
    finite: Floats = times[np.isfinite(times)]
    return finite


def _draw_trips(ax: Axes, row: int, scenario: ScenarioResult, seconds: int, end: float) -> None:
    if (mean := scenario._shown[1]) is not None:
        colour = FAINT_INK if scenario.best_case else _MEAN
        ax.barh(row, min(mean / seconds, end), _BAR / 2, color=colour)
    times = _finite_times(scenario) / seconds
    times = times[times <= end]
    # A city's trips would fill a vector file with ticks that lie on one another.
    times = times[np.unique(np.ceil(times / end * _TICKS_TOLD_APART), return_index=True)[1]]
    ax.vlines(times, row + 0.6 * _BAR, row + 0.95 * _BAR, color=INK, lw=0.8, alpha=0.6)


def _figures(scenario: ScenarioResult) -> str:
    figures, share = scenario._figures, percent(scenario.reliability)
    if not scenario._study.trips.any():
        return "no reachable trips"
    delay, queue = scenario.mean_delay_s, scenario.reliable_queue_veh
    parts = ["over capacity" if delay is None else f"delay {rounded_up(delay, 1):,.1f} s"]
    if scenario.level_of_service:
        parts.append(f"level {scenario.level_of_service}")
    if queue is not None:
        parts.append(f"queue {rounded_up(queue):,.0f}")
    if scenario.worst_reliable_s is not None:
        parts.append(f"{share} time {clock(scenario.worst_reliable_s)}")
    if figures.at_most_s is None:
        parts.append("no guarantee")
    else:
        parts.append(f"at most {clock(figures.at_most_s)}" + "*" * figures.has_caveat)
    return "  ·  ".join(parts)
