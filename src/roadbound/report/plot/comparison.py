"""Scenarios side by side: the worst trip, the mean, and every trip."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from roadbound.arrays import Floats
from roadbound.errors import InputError
from roadbound.formatting import clock, percent, pluralize
from roadbound.report.plot.axes import FAINT_INK, INK, lettering, new_axes, set_headline, short
from roadbound.results.blockages import UNLESS_BLOCKED
from roadbound.results.comparison import Comparison, ScenarioResult

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_WORST, _MEAN, _UNBOUNDED = "#A6D3F0", "#0072B2", "#D55E00"
_BAR = 0.3
# An unbounded scenario's bar runs this far past the longest finite time.
_BEYOND = 1.15
_TICKS_TOLD_APART = 1000


def plot_comparison(comparison: Comparison, ax: Axes | None = None) -> Axes:
    """Draw a comparison on ``ax``: bars for each worst trip and mean, and a tick for each trip.

    A scenario with an unbounded trip runs off the scale, whatever its other trips take.
    """
    from matplotlib.lines import Line2D
    from matplotlib.patches import Patch

    if not isinstance(comparison, Comparison):
        raise InputError(
            f"plot_comparison cannot draw a {type(comparison).__name__}; give what compare returns"
        )
    ax = ax or new_axes()
    scenarios, confidence = comparison.scenarios, comparison[0].confidence
    longest = max(_finite_times(s).max(initial=0.0) for s in scenarios) or 60.0
    unit, seconds = ("h", 3600) if longest > 18_000 else ("min", 60) if longest > 300 else ("s", 1)
    end = _BEYOND * longest / seconds
    for row, scenario in enumerate(scenarios):
        _draw_row(ax, row, scenario, seconds, end)
        ax.annotate(
            _figures(scenario, first=not row),
            (0, row - _BAR / 2),
            (3, 3),
            textcoords="offset points",
            size=8.5,
            color=INK,
            in_layout=False,
        )

    ax.set(xlim=(0, end), ylim=(len(scenarios) - 0.5, -0.7))
    names = [short(scenario.name) for scenario in scenarios]
    ax.set_yticks(range(len(scenarios)), names, **lettering(*names))
    what = "Longest travel time"
    if confidence is not None:
        what = f"Estimated travel time for {percent(confidence)} of trips"
    against = f"\nGains and losses are against {short(scenarios[0].name)}" * (len(scenarios) > 1)
    ax.set_xlabel(f"{what} ({unit}){against}", color=FAINT_INK, **lettering(against))
    ax.tick_params(axis="y", length=0)
    ax.spines[["top", "right"]].set_visible(False)
    keys = [
        Patch(color=_WORST, label="worst trip"),
        Patch(color=_MEAN, label="mean, by demand"),
        Line2D([], [], color=INK, marker="|", ls="", label="each trip"),
    ]
    ax.legend(
        handles=keys,
        loc="upper center",
        bbox_to_anchor=(0.5, 0),
        borderaxespad=5.5,
        ncols=len(keys),
        frameon=False,
        fontsize=9,
    )
    set_headline(ax, str(comparison))
    return ax


def _finite_times(scenario: ScenarioResult) -> Floats:
    """Of the same kind as the scenario's bars."""
    times = scenario._times if scenario._has_caveat else scenario._blocked.blocking
    finite: Floats = times[np.isfinite(times)]
    return finite


def _draw_row(ax: Axes, row: int, scenario: ScenarioResult, seconds: int, end: float) -> None:
    worst, mean = scenario._shown
    if scenario.unbounded:
        ax.barh(row, end, _BAR, color="white", edgecolor=_UNBOUNDED, hatch="////")
        ax.plot(end, row, ">", color=_UNBOUNDED, ms=13, clip_on=False)
    elif worst is not None and mean is not None:
        ax.barh(row, worst / seconds, _BAR, color=_WORST)
        ax.barh(row, mean / seconds, _BAR / 2, color=_MEAN)
    times = _finite_times(scenario) / seconds
    # A city's trips would fill a vector file with ticks that lie on one another.
    times = times[np.unique(np.ceil(times / end * _TICKS_TOLD_APART), return_index=True)[1]]
    ax.vlines(times, row + 0.6 * _BAR, row + 0.95 * _BAR, color=INK, lw=0.8, alpha=0.6)


def _figures(scenario: ScenarioResult, first: bool) -> str:
    figures = scenario.summary()
    if scenario.unbounded:
        parts = [f"{pluralize(scenario.unbounded, 'trip')} unbounded"]
    elif scenario.worst_s is None:
        return "no reachable trips"
    else:
        worst, mean = map(clock, scenario._shown)
        parts = [f"worst {worst}, mean {mean}" + f" {UNLESS_BLOCKED}" * scenario._has_caveat]
    if not first:
        parts.append(f"{figures['gain']:,} gain, {figures['lose']:,} lose")
    if figures["spillback"]:
        parts.append(f"{figures['spillback']:,} may spill back")
    return "  ·  ".join(parts)
