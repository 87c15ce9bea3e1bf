"""The network, with each road coloured by its longest wait."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING, Any

import numpy as np

from roadbound.arrays import Floats, Ints
from roadbound.errors import InputError
from roadbound.formatting import clock
from roadbound.report.colors import (
    GRIDLOCK_COLOUR,
    OTHER_PATH_COLOUR,
    PATH_COLOUR,
    road_waits,
    shade_of,
    shades_for,
    signal_nodes,
    wait_title,
)
from roadbound.report.layout.map import Drawing, make_drawing
from roadbound.report.plot.axes import (
    FAINT_INK,
    INK,
    lettering,
    new_axes,
    set_headline,
    short,
    size_in_points,
)
from roadbound.report.plot.street_names import NAME_PT, along, place_street_names
from roadbound.results.blockages import UNLESS_BLOCKED, filling_roads, gridlock_roads
from roadbound.results.headlines import shown_time
from roadbound.results.result import Result, RouteResult

if TYPE_CHECKING:
    from matplotlib.artist import Artist
    from matplotlib.axes import Axes

_MOST_LABELS, _MOST_ARROWS, _MOST_SIGNALS = 40, 120, 250
_MARK_SPACING_PT = 14
_SPILLBACK: dict[str, Any] = {"marker": "^", "mfc": "white", "mec": "black", "ls": ""}
_SIGNAL: dict[str, Any] = {"marker": "s", "mfc": "#4FE08A", "mec": INK, "ls": ""}
_UNBOUNDED: dict[str, Any] = {"marker": "X", "mfc": "black", "mec": "white", "ls": ""}


def plot_map(result: Result, ax: Axes | None = None) -> Axes:
    """Draw the roads in the colour of their longest wait, with signals and blocking marked.

    Parameters
    ----------
    result : Result
        What ``analyze`` or ``route`` returns, or one scenario of a comparison. A route's path is
        lit, and beside a safest path so is the fastest.
    ax : matplotlib.axes.Axes, optional
        Where to draw; by default in a new figure.

    Returns
    -------
    matplotlib.axes.Axes
        The axes drawn on.

    Examples
    --------
    >>> import networkx as nx, roadbound
    >>> graph = nx.DiGraph([("A", "B", {"length_m": 1000, "speed_kph": 60})])
    >>> from matplotlib.figure import Figure
    >>> ax = plot_map(roadbound.route(graph, "A", "B"), Figure().add_subplot())
    >>> "no wait" in [text.get_text() for text in ax.get_legend().get_texts()]
    True
    """
    if not isinstance(result, Result):
        raise InputError(
            f"plot_map cannot draw a {type(result).__name__}; give what analyze or route "
            "returns, or one scenario of a comparison, such as comparison[0]"
        )
    ax = ax or new_axes()
    drawing = make_drawing(result._solution.traffic.table)
    sheet = _Sheet(ax, drawing)
    keys = [*_draw_roads(sheet, result), *_draw_paths(sheet, result), *_draw_signals(sheet, result)]
    _draw_nodes(sheet, result)
    _draw_street_names(sheet, result)
    if drawing.in_metres:
        _draw_scale(sheet)
    ax.legend(
        handles=keys,
        title=wait_title(result),
        loc="upper left",
        bbox_to_anchor=(1, 1),
        alignment="left",
        frameon=False,
        fontsize=9,
    )
    caption = short(" · ".join(filter(None, (drawing.credit, drawing.caption))), 160)
    ax.set_xlabel(caption, loc="right", size=8, color=FAINT_INK, **lettering(caption))
    set_headline(ax, str(result))
    return ax


class _Sheet:
    """Axes that frame a drawing. ``unit`` is a point in its units, ``width`` the widest line."""

    def __init__(self, ax: Axes, drawing: Drawing) -> None:
        self.ax, self.drawing = ax, drawing
        every = np.concatenate([drawing.nodes, drawing.points])
        low, high = (every.min(axis=0), every.max(axis=0)) if len(every) else np.zeros((2, 2))
        margin = 0.06 * float((high - low).max()) or 1.0
        self.span = high - low + 2 * margin
        self.unit = float((self.span / size_in_points(ax)).max())
        ax.update_datalim([low - margin, high + margin])
        ax.margins(0)
        ax.set_aspect("equal", adjustable="datalim")
        ax.set(xticks=[], yticks=[], frame_on=False)
        ends = drawing.points[drawing.starts[1:] - 1] - drawing.points[drawing.starts[:-1]]
        usual = float(np.median(np.hypot(*ends.T))) if len(ends) else 0.0
        self.width = float(np.clip(1.1 * (usual / self.unit) ** 0.35, 0.9, 5.0))
        moved = _to_the_right(drawing, 1.15 * self.width * self.unit)
        self.lines = np.split(moved, drawing.starts[1:-1])
        # Points that no street name may cover.
        self.taken = np.empty((0, 2))

    def stroke(self, roads: Ints, colour: str, width: float, label: str, **style: Any) -> Artist:
        """Returns its key for the legend."""
        from matplotlib.collections import LineCollection
        from matplotlib.lines import Line2D

        lines = [self.lines[road] for road in roads]
        style = {"capstyle": "round", "linestyle": "-"} | style
        self.ax.add_collection(
            LineCollection(lines, color=colour, lw=width * self.width, label=label, **style)
        )
        return Line2D([], [], color=colour, lw=min(4 * width, 7), label=label)

    def mark(self, roads: Ints, share: float, label: str, style: dict[str, Any]) -> Artist:
        """Of marks that would cover each other, one is drawn. A lit path goes over them all."""
        points = np.array([along(self.lines[road], share)[0] for road in roads])
        cells = np.floor(points / (_MARK_SPACING_PT * self.unit))
        points = points[np.sort(np.unique(cells, axis=0, return_index=True)[1])]
        size = 2.5 + 1.4 * self.width
        return self.ax.plot(*points.T, ms=size, mew=size / 10, zorder=2.2, label=label, **style)[0]


def _draw_roads(sheet: _Sheet, result: Result) -> list[Artist]:
    waits = road_waits(result)
    shades = shades_for([waits])
    chosen, keys = shade_of(waits, shades), []
    for index, shade in enumerate(shades[:-1]):
        roads = np.flatnonzero(chosen == index)
        keys.append(sheet.stroke(roads, shade.colour, shade.width, shade.label))
    if len(endless := np.flatnonzero(np.isinf(waits))):
        last = shades[-1]
        sheet.stroke(endless, last.colour, last.width, "", linestyle=(0, (2, 1)), capstyle="butt")
        keys.append(sheet.mark(endless, 0.35, last.label, _UNBOUNDED))
    locks = gridlock_roads(result._solution)
    if len(locking := np.flatnonzero(locks)):
        wide = 1 + 7 / sheet.width
        keys.append(sheet.stroke(locking, GRIDLOCK_COLOUR, wide, "possible gridlock", zorder=1.3))
    if len(spilling := np.flatnonzero(filling_roads(result._solution) & ~locks)):
        keys.append(sheet.mark(spilling, 0.7, "may spill back", _SPILLBACK))
    if len(waits) <= _MOST_ARROWS:
        for line in sheet.lines[: len(waits)]:
            point, angle = along(line, 0.5)
            arrow: dict[str, Any] = {
                "marker": (3, 0, angle - 90),
                "ms": 1.5 * sheet.width,
                "mew": 0.4,
            }
            sheet.ax.plot(*point, color=FAINT_INK, mec="white", zorder=3, **arrow)
    return keys


def _draw_paths(sheet: _Sheet, result: Result) -> list[Artist]:
    if not isinstance(result, RouteResult) or not len(path := result._paths.visits.routes.road):
        return []
    wide, fastest, waits = 1 + 6 / sheet.width, result.fastest, road_waits(result)
    shades = shades_for([waits])
    chosen = shade_of(waits[path], shades)
    for index, shade in enumerate(shades):
        sheet.stroke(path[chosen == index], shade.colour, shade.width, "", zorder=2.6)
    if fastest is None or np.array_equal(fastest._paths.visits.routes.road, path):
        label = "the path" if fastest is None else "safest and fastest path"
        return [sheet.stroke(path, PATH_COLOUR, wide, label, zorder=2.5)]
    other = fastest._paths.visits.routes.road
    return [
        sheet.stroke(path, PATH_COLOUR, wide, _path_label("safest", result), zorder=2.5),
        sheet.stroke(
            other,
            OTHER_PATH_COLOUR,
            1.25 * wide,
            _path_label("fastest", fastest),
            zorder=1.4,
            linestyle=(0, (0.4, 0.3)),
            capstyle="butt",
        ),
    ]


def _path_label(name: str, result: RouteResult) -> str:
    time = shown_time(result.trip)
    unless = f"\n{UNLESS_BLOCKED}" * (time != result.trip.max_with_blocking_s)
    kind = "" if time is None else "at most " if result.confidence is None else "estimated "
    return f"{name} path:\n{kind}{clock(time)}{unless}"


def _draw_signals(sheet: _Sheet, result: Result) -> list[Artist]:
    points = sheet.drawing.nodes[signal_nodes(result)]
    if not 0 < len(points) <= _MOST_SIGNALS:
        return []
    sheet.taken = np.concatenate([sheet.taken, points])
    size = 2 + 1.3 * sheet.width
    return [*sheet.ax.plot(*points.T, ms=size, mew=size / 5, zorder=5.5, label="signal", **_SIGNAL)]


def _draw_nodes(sheet: _Sheet, result: Result) -> None:
    """A route's ends; and of a few nodes, those whose names the streets do not give."""
    table, routes = result._solution.traffic.table, result._paths.visits.routes
    few = table.nodes if len(table.nodes) <= _MOST_LABELS else []
    nodes = [i for i, node in enumerate(few) if not table.names.is_by_street(node)]
    if isinstance(result, RouteResult):
        nodes = sorted({*nodes, int(routes.origin[0]), int(routes.destination[0])})
    points = sheet.drawing.nodes[nodes]
    sheet.ax.plot(*points.T, "o", ms=3 + 1.3 * sheet.width, mfc="white", mec=INK, zorder=5)
    for node, point in zip(nodes, points, strict=True):
        name = short(table.names.place(table.nodes[node]), 48)
        _write(sheet, name, point, xytext=(7, 7), textcoords="offset points", size=9, color=INK)
        letters = np.outer(np.arange(len(name) + 1), [5, 0]) + np.array([7, 10])
        sheet.taken = np.concatenate([sheet.taken, point + sheet.unit * letters])


def _draw_street_names(sheet: _Sheet, result: Result) -> None:
    names = [road.name for road in result.roads]
    aside = sheet.width / 2 + 7
    for name, point, degrees in place_street_names(
        names, sheet.lines, sheet.unit, aside, sheet.taken
    ):
        style = {"ha": "center", "va": "center", "rotation_mode": "anchor", "color": FAINT_INK}
        _write(sheet, short(name, 48), point, rotation=degrees, size=NAME_PT, **style)


def _write(sheet: _Sheet, text: str, point: Floats, **style: Any) -> None:
    from matplotlib.patheffects import withStroke

    halo = [withStroke(linewidth=2.5, foreground="white")]
    sheet.ax.annotate(
        text, tuple(point), zorder=6, in_layout=False, path_effects=halo, **style, **lettering(text)
    )


def _draw_scale(sheet: _Sheet) -> None:
    from mpl_toolkits.axes_grid1.anchored_artists import AnchoredSizeBar

    most = float(sheet.span.max()) / 5
    power = 10 ** math.floor(math.log10(most))
    metres = max(step * power for step in (1, 2, 5) if step * power <= most * (1 + 1e-9))
    label = f"{metres / 1000:g} km" if metres >= 1000 else f"{metres:g} m"
    sheet.ax.add_artist(
        AnchoredSizeBar(
            sheet.ax.transData, metres, label, "lower left", frameon=False, color=FAINT_INK, sep=3
        )
    )


def _to_the_right(drawing: Drawing, gap: float) -> Floats:
    """Each road's points, moved to its side of the street."""
    points, starts = drawing.points, drawing.starts
    road = np.repeat(np.arange(len(drawing.side)), np.diff(starts))
    here = np.arange(len(points))
    ahead = points[np.minimum(here + 1, starts[road + 1] - 1)]
    heading = ahead - points[np.maximum(here - 1, starts[road])]
    length = np.hypot(*heading.T)
    reach = gap * drawing.side[road] / np.where(length > 0, length, np.inf)
    moved: Floats = points + heading[:, ::-1] * [1, -1] * reach[:, None]
    return moved
