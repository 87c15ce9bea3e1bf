"""The distribution of one trip's time, with its guarantee marked."""

from __future__ import annotations

from collections.abc import Iterator
from numbers import Integral
from typing import TYPE_CHECKING, Any

import numpy as np

from roadbound.errors import InputError
from roadbound.formatting import clock, percent
from roadbound.report.plot.axes import FAINT_INK, INK, choose_time_unit, new_axes, set_headline
from roadbound.results.blockages import UNLESS_BLOCKED
from roadbound.results.everyday import IF_EVEN, arrives_evenly
from roadbound.results.headlines import describe_trip
from roadbound.results.records import TripBound
from roadbound.results.result import Result

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_ESTIMATE, _TYPICAL, _GUARANTEE = "#0072B2", "#009E73", "#D55E00"
_SHARES = np.linspace(0.001, 0.999, 500)
# A guarantee this many times as far from free flow as the curve's end is left off the scale.
_FARTHEST = 4.0


def plot_distribution(result: Result, ax: Axes | None = None, *, trip: int = 0) -> Axes:
    """Draw the estimated share of trips that arrive within each time, and mark the guarantee.

    Parameters
    ----------
    result : Result
        What ``route`` or ``analyze`` returns.
    ax : matplotlib.axes.Axes, optional
        Where to draw; by default in a new figure.
    trip : int, default 0
        The trip's place in ``result.trips``.

    Returns
    -------
    matplotlib.axes.Axes
        The axes drawn on.

    Examples
    --------
    >>> import networkx as nx
    >>> from matplotlib.figure import Figure
    >>> from roadbound import route
    >>> graph = nx.DiGraph([("A", "B", {"length_m": 1000, "speed_kph": 60})])
    >>> result = route(graph, "A", "B", rate_vph=900, burst=10)
    >>> plot_distribution(result, Figure().add_subplot()).lines[-1].get_label()
    'At most 1 min 20 s, guaranteed'
    """
    chosen = _chosen(result, trip)
    ax = ax or new_axes()
    shares = np.union1d(_SHARES, [result.reliability])
    times = np.maximum.accumulate(result._everyday.quantiles(shares, trip)[0])
    marks = list(_marks(result, chosen))
    start, known = chosen.free_flow_s or 0.0, bool(np.isfinite(times[-1]))
    reach = start + _FARTHEST * max(times[-1] - start, start / 2)
    end = max([times[-1] if known else start, *(time for time, *_ in marks if time <= reach)])
    unit, seconds = choose_time_unit(end)
    margin = max(end - start, 0.1 * start, 10.0) / 12
    left, right = max(start - margin, 0.0) / seconds, (end + margin) / seconds
    if known:
        x, y = np.append(times[0], times) / seconds, 100 * np.append(0.0, shares)
        ax.plot(x, y, color=_ESTIMATE, lw=2.2)
        ax.fill_between(np.append(x, right), np.append(y, y[-1]), color=_ESTIMATE, alpha=0.08, lw=0)
    else:
        text = "No estimate: a queue on the path never stops growing"
        ax.text(0.5, 0.6, text, ha="center", color=INK, transform=ax.transAxes)
    for time, label, style in marks:
        if time / seconds <= right:
            ax.axvline(time / seconds, label=label, **style)
        else:
            where = {"color": style["color"], "ms": 13, "clip_on": False}
            ax.plot(right, 50, ">", label=f"{label} (off the scale)", **where)
    if chosen.guaranteed_s is None:
        ax.plot([], [], " ", label="No guarantee: no finite time holds")
    ax.set(xlim=(left, right), ylim=(0, 102))
    ax.set_xlabel(f"Travel time ({unit})", color=FAINT_INK)
    ax.set_ylabel("Trips that arrive within it (%, estimate)", color=FAINT_INK)
    ax.grid(axis="y", color="#E3E6EA")
    ax.spines[["top", "right"]].set_visible(False)
    ax.legend(loc="upper left", bbox_to_anchor=(0, 0), borderaxespad=4, frameon=False, fontsize=9.5)
    set_headline(ax, describe_trip(result, chosen))
    return ax


def _chosen(result: Result, trip: int) -> TripBound:
    if not isinstance(result, Result):
        raise InputError(
            f"plot_distribution cannot draw a {type(result).__name__}; give what route or analyze "
            "returns"
        )
    count = len(result.trips)
    if not isinstance(trip, Integral) or not -count <= int(trip) < count:
        raise InputError(f"trip is {trip!r:.60}; give the place of one of the {count:,} trips")
    if result.trips[trip].status == "unreachable":
        raise InputError(f"{describe_trip(result, result.trips[trip])} Draw a trip that has a path")
    return result.trips[trip]


def _marks(result: Result, trip: TripBound) -> Iterator[tuple[float, str, dict[str, Any]]]:
    """Each time that gets a line, with its words and its style."""
    even = f" {IF_EVEN}" * arrives_evenly(result._solution.traffic)
    share, sure = percent(result.reliability), trip.guaranteed_with_blocking_s
    unblocked = None if trip.guaranteed_s == sure else trip.guaranteed_s
    for time, words, colour, dashes in (
        (trip.free_flow_s, "Free flow: {}", FAINT_INK, ":"),
        (trip.typical_s, "Typical: {} (estimate)", _TYPICAL, "--"),
        (trip.reliable_s, f"{share} of trips: {{}} or less (estimate)", _ESTIMATE, "--"),
        (unblocked, f"At most {{}}{even}, {UNLESS_BLOCKED}", _GUARANTEE, "-."),
        (sure, f"At most {{}}, guaranteed{even}", _GUARANTEE, "-"),
    ):
        if time is not None:
            yield time, words.format(clock(time)), {"color": colour, "ls": dashes, "lw": 1.6}
