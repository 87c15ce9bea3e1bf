"""Service couples against an arrival curve, with the delay and backlog marked."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Mapping
from fractions import Fraction
from typing import TYPE_CHECKING, Any, NamedTuple

from roadbound.errors import InputError
from roadbound.formatting import clock, rounded_up
from roadbound.minplus import Curve, ServiceCouple, epsilon, minimum, token_bucket
from roadbound.minplus.curve import abridged
from roadbound.minplus.operators import first_service
from roadbound.minplus.service_couple import travel_time
from roadbound.report.plot.axes import new_axes, set_headline
from roadbound.results.blockages import UNLESS_BLOCKED
from roadbound.results.result import RouteResult

if TYPE_CHECKING:
    from matplotlib.axes import Axes

# Okabe and Ito's colours, which colour-blind readers can tell apart.
_BLUE, _ORANGE, _GREEN, _RED, _PURPLE = "#0072B2", "#E69F00", "#009E73", "#D55E00", "#CC79A7"
_HAIR = Fraction(1, 10**12)
_CLOSE = 1e-6
# Steps any finer than this could not be seen.
_MOST_PIECES = 1000
_SHORTEST_VIEW_S = 60.0

Segment = tuple[tuple[float, float], tuple[float, float]]


class _Gaps(NamedTuple):
    """The widest gaps between arrivals and β ⊕ λ, and where they are if they can be drawn."""

    service: Curve
    delay: float
    backlog: float
    across: Segment | None
    up: Segment | None

    def view(self) -> float:
        """A span of time that shows the marks, or else how service begins."""
        reach = max((mark[1][0] for mark in (self.across, self.up) if mark), default=0.0)
        start = float(first_service(self.service))
        return 1.6 * reach or (4 * start if 0 < start < math.inf else _SHORTEST_VIEW_S)


def plot_couple(
    couple: ServiceCouple | RouteResult,
    arrival: Curve | None = None,
    ax: Axes | None = None,
    *,
    bound_s: float | None = None,
) -> Axes:
    """Draw the service that cars are sure of against their arrivals, in seconds and vehicles.

    Parameters
    ----------
    couple : RouteResult or ServiceCouple
        What ``route`` returns, or any couple.
    arrival : Curve, optional
        The most cars that arrive in any span of time. A route's result has its own.
    ax : matplotlib.axes.Axes, optional
        Where to draw. By default, a new figure.
    bound_s : float, optional
        A bound on a couple's delay, found another way. If it is the lower, it is the figure shown.

    Returns
    -------
    matplotlib.axes.Axes
        With the delay and the backlog marked.

    Examples
    --------
    >>> import networkx as nx, roadbound
    >>> graph = nx.DiGraph([("A", "B", {"length_m": 500, "speed_kph": 50})])
    >>> roadbound.plot_couple(roadbound.route(graph, "A", "B", burst=5)).get_xlabel()
    'Time (s)'
    """
    if isinstance(couple, RouteResult) and arrival is None:
        return _plot_route(couple, ax)
    if not isinstance(couple, ServiceCouple) or not isinstance(arrival, Curve):
        raise InputError(
            "plot_couple needs what route returns, alone, or else a couple and an arrival curve; "
            "give axes as ax="
        )
    gaps = _gaps(couple, arrival)
    if bound_s is None or bound_s >= gaps.delay * (1 - _CLOSE):
        bound_s = gaps.delay
    return _draw(couple, arrival, ax, gaps, bound_s, f"Delay: {_amount(bound_s, 's')}")


def _plot_route(result: RouteResult, ax: Axes | None) -> Axes:
    """The one time in the legend is the trip's own, in the headline's words."""
    couple, trip = result.couple, result.trip
    if couple is None:
        why = "has no path" if trip.status == "unreachable" else "has an estimate, not a bound"
        raise InputError(f"this route {why}, and so no service curve; draw it with plot_map")
    time, unless = trip.max_travel_time_s, f"\n{UNLESS_BLOCKED}" * (trip.status == "spillback")
    label = "Travel time: " + ("no bound" if time is None else f"at most {clock(time)}{unless}")
    gaps = _gaps(couple, result.arrival)
    ax = _draw(couple, result.arrival, ax, gaps, math.inf if time is None else time, label, unless)
    set_headline(ax, str(result))
    return ax


def _draw(
    couple: ServiceCouple,
    arrival: Curve,
    ax: Axes | None,
    gaps: _Gaps,
    delay: float,
    label: str,
    unless: str = "",
) -> Axes:
    ax = ax or new_axes(size=None)
    end = max(gaps.view(), 1.6 * delay if delay < math.inf else 0.0)
    top = _frame(ax, arrival, [gaps], end)
    draw_curve(ax, couple.beta, end, top, color=_BLUE, label="Service β")
    if couple.lam not in (epsilon(), couple.beta):
        draw_curve(ax, couple.lam, end, top, color=_ORANGE, ls="--", label="Start-up term λ")
    (start, level), _ = gaps.across or ((0.0, 0.0), None)
    across = (start, level), (start + delay, level)
    _mark(ax, across if 0 < delay < math.inf else None, _RED, label)
    if gaps.across and delay < gaps.delay * (1 - _CLOSE):
        spare = "What the curves alone would add to that"
        ax.plot([start + delay, start + gaps.delay], [level] * 2, ":", color=_PURPLE, label=spare)
    _mark(ax, gaps.up, _GREEN, f"Backlog: {_amount(gaps.backlog, 'vehicles')}{unless}")
    ax.legend(loc="best")
    return ax


def plot_models(couples: Mapping[str, ServiceCouple], arrival: Curve, ax: Axes) -> Axes:
    """Draw β ⊕ λ for up to three named couples against one arrival curve, with each delay."""
    every = {name: _gaps(couple, arrival) for name, couple in couples.items()}
    end = max(gaps.view() for gaps in every.values())
    top = _frame(ax, arrival, every.values(), end)
    for (name, gaps), color in zip(every.items(), (_BLUE, _ORANGE, _GREEN), strict=False):
        label = f"{name}: {_amount(gaps.delay, 's')}"
        if gaps.backlog < math.inf:
            label += f", backlog {_amount(gaps.backlog, 'vehicles')}"
        draw_curve(ax, gaps.service, end, top, color=color, label=label)
        if gaps.across:
            (start, level), (stop, _) = gaps.across
            ax.plot([start, stop], [level, level], ":o", color=color, ms=5, clip_on=False)
    ax.legend(loc="best")
    return ax


def draw_curve(ax: Axes, curve: Curve, end: float, top: float, **style: Any) -> None:
    """Draw the curve's lower side on [0, end]. A jump to +∞ leaves the picture above ``top``."""
    points = abridged(curve, _MOST_PIECES)[0].points(end)
    values = [2 * top if y == math.inf else float(y) for _, y in points]
    ax.plot([float(t) for t, _ in points], values, **style)


def _frame(ax: Axes, arrival: Curve, every: Iterable[_Gaps], end: float) -> float:
    """Draw the arrivals and set the axes. Returns the highest count in view."""
    arrival, _ = abridged(arrival, _MOST_PIECES, above=True)
    arrived = max((float(y) for _, y in arrival.points(end) if y < math.inf), default=0.0)
    served = [float(y) for gaps in every for _, y in gaps.service.points(end) if y < math.inf]
    # Service that is far above the arrivals says nothing more, so it may leave the picture.
    top = 1.35 * arrived or max(served, default=0.0) or 1.0
    label = "Arrivals α" if arrived else "Arrivals α: none, so the delay is a lone car's"
    draw_curve(ax, arrival, end, top, color="black", label=label)
    ax.set(xlim=(-0.02 * end, end), ylim=(-0.03 * top, top))
    ax.set(xlabel="Time (s)", ylabel="Cumulative vehicles")
    ax.grid(alpha=0.25)
    return top


def _mark(ax: Axes, segment: Segment | None, color: str, label: str) -> None:
    if segment is None:
        ax.plot([], [], " ", label=label)
        return
    times, counts = zip(*segment, strict=True)
    ends = "_" if times[0] == times[1] else "|"
    ax.plot(times, counts, color=color, lw=2.2, marker=ends, ms=9, mew=2, label=label)


def _amount(value: float, unit: str) -> str:
    return f"{rounded_up(value, 1):,.1f} {unit}" if value < math.inf else "no bound"


def _gaps(couple: ServiceCouple, arrival: Curve) -> _Gaps:
    alpha, alpha_end = abridged(arrival, _MOST_PIECES, above=True)
    service, service_end = abridged(minimum(couple.beta.lower, couple.lam.lower), _MOST_PIECES)
    delay, backlog = travel_time(couple, arrival), couple.backlog(arrival)

    def first(lag: float, widest: Callable[[Fraction], bool]) -> Fraction | None:
        """A gap is widest at or beside a corner of α, or of the service ``lag`` later."""
        corners = {Fraction(t) for t, _ in alpha.points(alpha_end)}
        corners |= {Fraction(t) - Fraction(lag) for t, _ in service.points(service_end)}
        for corner in sorted(corners):
            hair = _HAIR * (abs(corner) + Fraction(lag) or 1)
            for t in (corner - hair, corner, corner + hair):
                if t >= 0 and widest(t):
                    return t
        return None

    across = up = None
    if 0 < delay < math.inf:
        almost = Fraction(delay * (1 - _CLOSE))
        lone = alpha == token_bucket(0, 0)
        t = Fraction(0) if lone else first(delay, lambda t: alpha(t) > service(t + almost))
        if t is not None:
            across = (float(t), float(alpha(t))), (float(t) + delay, float(alpha(t)))
    if 0 < backlog < math.inf:
        t = first(0.0, lambda t: alpha(t) - service(t) > backlog * (1 - _CLOSE))
        if t is not None:
            up = (float(t), float(service(t))), (float(t), float(service(t)) + backlog)
    return _Gaps(service, delay, backlog, across, up)
