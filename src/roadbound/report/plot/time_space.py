"""The time-space diagram: greens and reds along a corridor, and the earliest and latest car."""

from __future__ import annotations

import math
from numbers import Integral
from typing import TYPE_CHECKING

from roadbound.errors import InputError
from roadbound.network.controls.queue_specs import StopLineSpec
from roadbound.planning.retiming import Timing
from roadbound.report.plot.axes import (
    FAINT_INK,
    INK,
    legend_below,
    lettering,
    new_axes,
    set_headline,
    short,
)
from roadbound.results.blockages import UNLESS_BLOCKED
from roadbound.results.headlines import describe_trip
from roadbound.results.result import Result
from roadbound.results.time_space import main_corridor, time_space

if TYPE_CHECKING:
    from matplotlib.axes import Axes

# Light against dark, so that green and red differ to every eye and in a grey print.
_GREEN, _AMBER, _RED, _UNKNOWN = "#6FD69B", "#F2C744", "#A31621", "#B9C0C8"
_EARLIEST = "#0072B2"
_BAR_PT, _MOST_CYCLES = 6, 2000


def plot_time_space(
    result: Timing | Result, ax: Axes | None = None, *, trip: int | None = None
) -> Axes:
    """Draw the signals along one trip, against time and distance.

    Two cars leave at the moment that can take longest. One passes each point as early as it can,
    and the other as late as the bound allows.

    Parameters
    ----------
    result : Result or Timing
        What ``analyze``, ``route`` or ``time_signals`` returned.
    ax : matplotlib.axes.Axes, optional
        Where to draw; by default a new figure.
    trip : int, optional
        A position in the demand. By default it is the trip that meets the most signals.

    Returns
    -------
    matplotlib.axes.Axes
        The axes that were drawn on.

    Examples
    --------
    >>> import networkx as nx
    >>> from roadbound import analyze
    >>> graph = nx.DiGraph()
    >>> graph.add_edges_from(["AC", "BC", "CD"], length_m=500, speed_kph=50)
    >>> graph.nodes["C"]["policy"] = "signal"
    >>> ax = plot_time_space(analyze(graph, {("A", "D"): 300, ("B", "D"): 200}))
    >>> ax.has_data()
    True
    """
    from matplotlib.lines import Line2D

    shown = result.comparison["retimed"] if isinstance(result, Timing) else result
    if not isinstance(shown, Result) or not shown.trips:
        raise InputError("plot_time_space needs trips; give what time_signals or analyze returns")
    trip = main_corridor(shown) if trip is None else trip
    if not isinstance(trip, Integral) or not 0 <= trip < len(shown.trips):
        raise InputError(f"trip is {trip!r}; give a position from 0 to {len(shown.trips) - 1}")
    row = shown.trips[trip]
    if len(row.path) < 2:
        raise InputError(f"{row.origin} to {row.destination} drives no road; give another trip")
    ax, found = ax or new_axes(), time_space(shown, trip)
    start, end = found.earliest[0], (found.earliest if found.latest is None else found.latest)[-1]
    margin = max(0.08 * (end - start), 10.0)
    span = start - margin, end + margin

    keys = ax.plot(found.earliest, found.metres, color=_EARLIEST, label="earliest car", zorder=4)
    if found.latest is not None:
        label = "latest car" if shown.confidence is None else "late car (estimate)"
        label += f", {UNLESS_BLOCKED}" * (row.status == "spillback")
        keys += ax.plot(found.latest, found.metres, color=INK, label=label, zorder=4)
        ax.fill_betweenx(found.metres, found.earliest, found.latest, color=_EARLIEST, alpha=0.1)
    lights: dict[str, str] = {}
    for _, metres, line in found.signals:
        lights |= _draw_signal(ax, metres, line, span)
    keys += [Line2D([], [], color=c, lw=_BAR_PT, label=label) for label, c in lights.items()]

    places = {0.0: row.origin, found.metres[-1]: row.destination}
    places |= {metres: node for node, metres, _ in found.signals}
    names = [f"{short(node, 20)}  {metres:,.0f} m" for metres, node in places.items()]
    ax.set_yticks(list(places), names, size=9, **lettering(*names))
    ax.set_xlim(*span)
    ax.ticklabel_format(axis="x", useOffset=False, style="plain")
    ax.set_xlabel("Time on the signals' clock (s)", color=FAINT_INK)
    ax.spines[["top", "right"]].set_visible(False)
    legend_below(ax, keys, 4)
    set_headline(ax, describe_trip(shown, row))
    return ax


def _draw_signal(
    ax: Axes, metres: float, line: StopLineSpec, span: tuple[float, float]
) -> dict[str, str]:
    """Returns the colours used, by what they mean."""
    if line.offset is None or span[1] - span[0] > _MOST_CYCLES * line.cycle:
        label = "signal with no offset" if line.offset is None else "too many cycles to draw"
        ax.hlines(metres, *span, color=_UNKNOWN, lw=_BAR_PT, label=label)
        return {label: _UNKNOWN}
    first, last = ((time - line.offset) / line.cycle for time in span)
    laps = [line.offset + k * line.cycle for k in range(math.floor(first) - 1, math.ceil(last))]
    ax.hlines(metres, *span, color=_RED, lw=_BAR_PT, label="red")
    layers = [("green", _GREEN, line.windows)]
    if line.peak_windows != line.windows:
        layers.insert(0, ("amber, or starting up", _AMBER, line.peak_windows))
    for label, colour, windows in layers:
        spells = [(lap + start, lap + start + length) for lap in laps for start, length in windows]
        starts, ends = zip(*spells, strict=True)
        ax.hlines([metres] * len(spells), starts, ends, color=colour, lw=_BAR_PT, label=label)
    return {label: colour for label, colour, _ in reversed(layers)} | {"red": _RED}
