"""What the plots share."""

from __future__ import annotations

import textwrap
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

from roadbound.report.plain_text import plain
from roadbound.report.plot.fonts import drawable, families_for

if TYPE_CHECKING:
    from matplotlib.artist import Artist
    from matplotlib.axes import Axes
    from matplotlib.legend import Legend

# Without these, Matplotlib reads a name with two dollar signs as a formula.
_AS_TEXT: dict[str, Any] = {"parse_math": False, "usetex": False}
INK, FAINT_INK = "#1B2430", "#566170"
_TITLE_PT = 10.5


def lettering(*texts: str) -> dict[str, Any]:
    """The keywords that draw these texts as they are, in fonts that have their letters."""
    return _AS_TEXT | {"fontfamily": families_for("".join(texts))}


def new_axes(size: tuple[float, float] | None = (9, 6.5)) -> Axes:
    import matplotlib.pyplot as plt

    return plt.subplots(figsize=size, layout="constrained")[1]


def size_in_points(ax: Axes) -> tuple[float, float]:
    scale = 72 / ax.figure.dpi
    return ax.bbox.width * scale, ax.bbox.height * scale


def set_headline(ax: Axes, sentence: str, share: float = 1.0) -> None:
    """Wrapped to ``share`` of the axes' width."""
    letters = max(20, int(share * size_in_points(ax)[0] / (0.53 * _TITLE_PT)))
    lines = textwrap.fill(drawable(plain(sentence)), letters)
    ax.set_title(lines, loc="left", fontsize=_TITLE_PT, color=INK, **lettering(lines))


def legend_below(ax: Axes, keys: Sequence[Artist], pad: float) -> Legend:
    """Centred under the axes, ``pad`` font sizes down so that it clears their labels."""
    return ax.legend(
        handles=keys,
        loc="upper center",
        bbox_to_anchor=(0.5, 0),
        borderaxespad=pad,
        ncols=3,
        frameon=False,
        fontsize=9,
    )


def choose_time_unit(longest_s: float) -> tuple[str, int]:
    """The unit for an axis that reaches this far, and its seconds."""
    return ("h", 3600) if longest_s > 18_000 else ("min", 60) if longest_s > 300 else ("s", 1)


def short(name: str, letters: int = 28) -> str:
    """
    >>> short("Pohjoisesplanadi", 8)
    'Pohjois…'
    """
    name = drawable(plain(name))
    return name if len(name) <= letters else name[: letters - 1] + "…"
