"""One junction: its lanes and turns, and a small diagram for each phase of its signal."""

from __future__ import annotations

import cmath
import math
from collections.abc import Iterable, Sequence
from statistics import fmean
from typing import TYPE_CHECKING, Any

import numpy as np

from roadbound.api.inputs import DemandLike, NetworkLike
from roadbound.api.junctions import read_junction
from roadbound.junctions.policy import Approach, Movement, Phase
from roadbound.network.controls.junction_sheet import JunctionSheet
from roadbound.network.places.own_ids import PlaceLike
from roadbound.report.layout.junction import Arm, JunctionLayout, lanes_drawn
from roadbound.report.plot.axes import FAINT_INK, INK, lettering, new_axes, set_headline, short

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_ASPHALT, _PALE = "#5B6572", "#E6E9ED"
# Dashes tell them apart in grey, and for the colour-blind.
_FREE: dict[str, Any] = {"color": "#00845C", "linestyle": "-"}
_YIELDS: dict[str, Any] = {"color": "#0072B2", "linestyle": (0, (3, 1.5))}
_AMBER: dict[str, Any] = {"color": "#E69F00", "linestyle": (0, (1, 1))}
_BANNED: dict[str, Any] = {"color": "#C1272D", "linestyle": (0, (1, 2))}
_PLAN_SHARE = 0.62
_MOST_PHASES = 40


def plot_junction(
    network: NetworkLike, node: PlaceLike, demand: DemandLike = (), ax: Axes | None = None
) -> Axes:
    """Draw a junction as it was read: lanes, arrows, banned turns, right of way and phases.

    Parameters
    ----------
    network : graph, GeoDataFrame or file name
        The roads, as ``load_network`` takes them.
    node : node, str or (lat, lon)
        The junction: its id or name, two streets, or a position.
    demand : DataFrame, list of Trip or file name, optional
        It matters where it decides the main road, or splits a signal's green.
    ax : matplotlib.axes.Axes, optional
        Where to draw; by default a new figure.

    Returns
    -------
    matplotlib.axes.Axes
        The axes that were drawn on.

    Examples
    --------
    >>> import networkx as nx
    >>> graph = nx.DiGraph()
    >>> graph.add_edges_from(["AC", "BC", "CD"], length_m=500, speed_kph=50)
    >>> graph.nodes["C"]["policy"] = "signal"
    >>> ax = plot_junction(graph, "C")
    >>> ax.get_legend().get_texts()[0].get_text()
    'Protected'
    """
    return draw_junction(read_junction(network, node, demand), ax or new_axes())


def draw_junction(sheet: JunctionSheet, ax: Axes) -> Axes:
    from matplotlib.lines import Line2D

    layout = JunctionLayout(sheet.junction)
    ax.set_axis_off()
    set_headline(ax, str(sheet))
    _draw_plan(ax.inset_axes((0, 0.06, _PLAN_SHARE if sheet.phases else 1, 0.92)), sheet, layout)
    keys = {"Gives way to none": _FREE, "Gives way": _YIELDS}
    if sheet.phases:
        _draw_phases(ax, sheet, layout)
        keys = {"Protected": _FREE, "Permitted: gives way": _YIELDS}
        keys |= {"Amber": _AMBER} if any(phase.amber for phase in sheet.phases) else {}
    keys |= {"Banned": {**_BANNED, "marker": "x"}} if sheet.banned else {}
    handles = [Line2D([], [], label=label, **style) for label, style in keys.items()]
    ax.legend(handles=handles, loc="lower left", ncols=4, frameon=False, fontsize=9, borderpad=0)
    return ax


def _draw_plan(ax: Axes, sheet: JunctionSheet, layout: JunctionLayout) -> None:
    length = max(3.2, 0.6 * layout.radius)
    _draw_roads(ax, layout, length, _ASPHALT, 1.3 * (layout.radius + length))
    for approach in sheet.junction.approaches:
        lanes = lanes_drawn(approach)
        _line(ax, [layout.point(approach, x) for x in (0, lanes)], color=INK, linewidth=2.5)
        for lane in range(1, lanes + 1):
            at = layout.point(approach, lane - 0.5, length - 0.45)
            ax.text(at.real, at.imag, str(lane), color="white", size=7, ha="center", va="center")
    for road in layout.arm_of:
        for x in range(1, lanes_drawn(road)):
            ends = [layout.point(road, x, back) for back in (0, length)]
            _line(ax, ends, color="white", linewidth=0.8, linestyle=(0, (5, 4)))
    for row in sheet.rows:
        movement = row.movement
        style = _YIELDS if row.gives_way_to or row.permitted else _FREE
        for lane in sorted({min(n, lanes_drawn(movement.approach)) for n in movement.lanes}):
            _arrow(ax, list(layout.path(movement.approach, lane, movement.exit)), style, 1.2)
            _paint_arrow(ax, layout, movement, lane)
    for approach, way_out in sheet.banned:
        path = layout.path(approach, (lanes_drawn(approach) + 1) / 2, way_out)
        _line(ax, path, linewidth=1, **_BANNED)
        middle = path[len(path) // 2]
        ax.plot(middle.real, middle.imag, "x", color=_BANNED["color"], mew=2, ms=6, zorder=5)
    for arm in layout.arms:
        _label(ax, arm, sheet.arms, layout.radius + length + 0.4)


def _paint_arrow(ax: Axes, layout: JunctionLayout, movement: Movement, lane: int) -> None:
    """The marking on a lane: a stem, and a head that points as the exit does."""
    ahead = -layout.arm_of[movement.approach].outward
    onward = layout.arm_of[movement.exit].outward
    foot = layout.point(movement.approach, lane - 0.5, 2.2)
    if layout.arm_of[movement.approach] is layout.arm_of[movement.exit]:
        inward = layout.point(movement.approach, lane + 0.5, 2.2) - foot
        steps = [0, 0.7 * ahead, 0.7 * ahead + 0.3 * inward, 0.1 * ahead + 0.3 * inward]
    elif abs(cmath.phase(onward / ahead)) < math.radians(25):
        steps = [0, 1.9 * ahead]
    else:
        steps = [0, 1.1 * ahead, 1.1 * ahead + 0.48 * onward]
    _arrow(ax, [foot + step for step in steps], {"color": "white"}, 1.3, head=0.26)


def _label(ax: Axes, arm: Arm, names: dict[str, str], distance: float) -> None:
    roads = [road for road in (arm.approach, arm.exit) if road]
    ends = [names[r.origin if isinstance(r, Approach) else r.destination] for r in roads]
    if len(set(ends)) > 1 or len(ends) == 1:
        ends = [
            ("from " if r is arm.approach else "to ") + x for r, x in zip(roads, ends, strict=True)
        ]
    lines = [*ends, *(road.road.name or "" for road in roads)]
    lines += [f"{r.road.lanes:,} lanes" for r in roads if r.road.lanes > lanes_drawn(r)]
    if arm.approach and arm.approach.road.sign:
        lines.append(f"{arm.approach.road.sign.replace('_', '-')} sign")
    text = "\n".join(short(line, 22) for line in dict.fromkeys(lines) if line)
    at, above = distance * arm.outward, arm.outward.imag > -0.1
    ax.text(
        at.real,
        at.imag,
        text,
        size=8.5,
        color=INK,
        rotation=180 * (not above) - arm.bearing,
        rotation_mode="anchor",
        ha="center",
        va="bottom" if above else "top",
        multialignment="center",
        **lettering(text),
    )


def _draw_phases(ax: Axes, sheet: JunctionSheet, layout: JunctionLayout) -> None:
    shown = sheet.phases[:_MOST_PHASES]
    columns = math.ceil(math.sqrt(len(shown) / 2.2))
    rows = max(math.ceil(len(shown) / columns), 3)
    width, height = (1 - _PLAN_SHARE) / columns, 0.92 / rows
    for i, phase in enumerate(shown):
        row, column = divmod(i, columns)
        box = _PLAN_SHARE + column * width, 0.98 - (row + 1) * height, 0.94 * width, 0.84 * height
        small = ax.inset_axes(box)
        _draw_roads(small, layout, 0.3 * layout.radius, _PALE, 1.35 * layout.radius)
        small.set_title(_title(i + 1, phase), size=9 if columns < 3 else 7, color=INK, pad=2)
        for style, names in (
            (_AMBER, phase.amber),
            (_YIELDS, phase.permitted),
            (_FREE, phase.green),
        ):
            for m in (row.movement for row in sheet.rows if row.movement.name in names):
                path = layout.path(m.approach, fmean(m.lanes), m.exit)
                _arrow(small, list(path), style, 1.4 if columns < 3 else 0.9, 0.2 * layout.radius)
        if not (phase.green or phase.permitted or phase.amber):
            small.text(0, 0, "all red", size=8, color=FAINT_INK, ha="center", va="center")
    if more := len(sheet.phases) - len(shown):
        ax.text(1, 0, f"and {more:,} more phases", transform=ax.transAxes, ha="right", size=8)


def _title(number: int, phase: Phase) -> str:
    times = dict.fromkeys(f"{round(s, 1):g}" for s in (phase.shortest_s, phase.longest_s))
    return f"{number}:  {' to '.join(times)} s"


def _draw_roads(ax: Axes, layout: JunctionLayout, length: float, colour: str, reach: float) -> None:
    ax.set(xlim=(-reach, reach), ylim=(-reach, reach), aspect="equal")
    ax.set_axis_off()
    _fill(ax, layout.centre(), _PALE)
    for road in layout.arm_of:
        _fill(ax, layout.outline(road, length), colour)


def _fill(ax: Axes, corners: Iterable[complex], colour: str, zorder: int = 1) -> None:
    points = np.array(list(corners))
    ax.fill(points.real, points.imag, color=colour, linewidth=0, zorder=zorder)


def _line(ax: Axes, corners: Iterable[complex], **style: Any) -> None:
    points = np.array(list(corners))
    ax.plot(points.real, points.imag, solid_capstyle="butt", **style)


def _arrow(
    ax: Axes, points: Sequence[complex], style: dict[str, Any], width: float, head: float = 0.36
) -> None:
    tip = points[-1]
    back = head * (points[-2] - tip) / abs(points[-2] - tip)
    shaft = [point for point in points if abs(point - tip) > head]
    _line(ax, [*shaft, tip + 0.9 * back], linewidth=width, **style)
    _fill(ax, [tip, tip + back * (1 + 0.5j), tip + back * (1 - 0.5j)], style["color"], zorder=3)
