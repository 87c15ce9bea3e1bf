"""The chart of the best control, over main and side flows."""

from __future__ import annotations

from itertools import product
from typing import TYPE_CHECKING, Any

import numpy as np

from roadbound.arrays import Floats
from roadbound.errors import InputError
from roadbound.formatting import rounded_up
from roadbound.report.plot.axes import (
    FAINT_INK,
    INK,
    legend_below,
    lettering,
    new_axes,
    set_headline,
    short,
)
from roadbound.results.comparing.sweep import Sweep, best_outcome

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_COLOURS = {
    "give_way": "#F7E58B",
    "all_way_stop": "#E3B5CF",
    "roundabout": "#7FCDB4",
    "signal": "#6FAEDB",
}
_OTHER_COLOURS = ("#F0B873", "#B9B3E0", "#C3C9D0")
_NONE: dict[str, Any] = {"facecolor": "white", "edgecolor": "#E0A890", "hatch": "///", "lw": 0}
_MOST_LABELLED = 16


def plot_sweep(sweep: Sweep, ax: Axes | None = None) -> Axes:
    """Colour each pair of flows by its best control, and hatch those that none can serve.

    Parameters
    ----------
    sweep : Sweep
        What ``sweep`` returns.
    ax : matplotlib.axes.Axes, optional
        Where to draw; by default in a new figure.

    Returns
    -------
    matplotlib.axes.Axes
        The axes drawn on.

    Examples
    --------
    >>> import roadbound
    >>> from matplotlib.figure import Figure
    >>> found = roadbound.sweep(main_vph=[300, 1200], side_vph=[100, 500])
    >>> plot_sweep(found, Figure().add_subplot()).get_ylabel()
    'Side street (veh/h, all approaches)'
    """
    from matplotlib.patches import Patch, Rectangle

    if not isinstance(sweep, Sweep):
        raise InputError(
            f"plot_sweep cannot draw a {type(sweep).__name__}; give what sweep returns"
        )
    ax = ax or new_axes()
    colours = {
        name: _COLOURS.get(name, _OTHER_COLOURS[i % len(_OTHER_COLOURS)])
        for i, name in enumerate(sweep._policies)
    }
    xs, ys = _edges(sweep.main_vph), _edges(sweep.side_vph)
    labelled = max(len(sweep.main_vph), len(sweep.side_vph)) <= _MOST_LABELLED
    for (i, main), (j, side) in product(enumerate(sweep.main_vph), enumerate(sweep.side_vph)):
        best = best_outcome(sweep._outcomes[main, side])
        style = {"facecolor": colours[best.policy], "edgecolor": "white"} if best else _NONE
        ax.add_patch(Rectangle((xs[i], ys[j]), xs[i + 1] - xs[i], ys[j + 1] - ys[j], **style))
        if best and labelled:
            text = f"{rounded_up(best.mean_delay_s or 0.0):.0f} {best.level_of_service or ''}"
            ax.text(main, side, text, ha="center", va="center", size=8, color=INK)

    won = set(sweep.best.values())
    keys: list[Any] = [
        Patch(color=colour, label=short(name) + " (never best)" * (name not in won))
        for name, colour in colours.items()
    ]
    keys += [Patch(**_NONE, label="none has the capacity")] * (None in won)
    ax.set(xlim=xs[[0, -1]], ylim=ys[[0, -1]])
    if sweep.present_vph:
        main, side = sweep.present_vph
        keys += ax.plot(main, side, "o", ms=11, mfc="none", mec=INK, mew=2, label="its own flows")
        ax.set(xlim=_reaching(xs, main), ylim=_reaching(ys, side))
    if labelled:
        ax.set(xticks=sweep.main_vph, yticks=sweep.side_vph)
    main_name, side_name = (f": {short(name, 40)}" * bool(name) for name in sweep._streets)
    note = "\nEach cell has the best control's estimated mean delay (s) and level of service"
    across = f"Main street{main_name} (veh/h, all approaches){note * labelled}"
    up = f"Side street{side_name} (veh/h, all approaches)"
    ax.set_xlabel(across, color=FAINT_INK, **lettering(across))
    ax.set_ylabel(up, color=FAINT_INK, **lettering(up))
    ax.spines[["top", "right"]].set_visible(False)
    legend = legend_below(ax, keys, 5.5)
    for label in legend.get_texts():
        label.set(**lettering(label.get_text()))
    set_headline(ax, str(sweep))
    return ax


def _edges(flows: list[float]) -> Floats:
    """Halfway between neighbours, and as far again beyond the ends."""
    at = np.array(flows)
    half = np.diff(at) / 2 if len(at) > 1 else at / 2
    return np.concatenate([[max(at[0] - half[0], 0)], (at[1:] + at[:-1]) / 2, [at[-1] + half[-1]]])


def _reaching(edges: Floats, flow: float) -> tuple[float, float]:
    margin = (edges[-1] - edges[0]) / 40
    return min(edges[0], flow - margin), max(edges[-1], flow + margin)
