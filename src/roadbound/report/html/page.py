"""A result as one HTML file that needs nothing else."""

from __future__ import annotations

import base64
import hashlib
import os
from functools import cache
from importlib.resources import files

import jinja2
import numpy as np
from markupsafe import Markup

from roadbound.errors import InputError
from roadbound.formatting import clock, growth, percent, pluralize, whole_cars
from roadbound.io.writing import write_whole
from roadbound.report.colors import (
    GRIDLOCK_COLOUR,
    road_waits,
    shades_for,
    signal_nodes,
    wait_title,
)
from roadbound.report.comparison_tables import scenario_figures, scenario_remarks
from roadbound.report.html.data import list_layers, packed
from roadbound.report.layout.map import make_drawing
from roadbound.report.plain_text import plain
from roadbound.report.terminal import about, at_most
from roadbound.results.blockages import filling_roads, gridlock_roads
from roadbound.results.comparison import Comparison
from roadbound.results.result import Result, RouteResult

# In this order they make one module.
_SCRIPTS = ("text", "data", "lettering", "paint", "map", "search", "trips", "detail", "main")


def save_report(result: Result | Comparison, path: str | os.PathLike[str]) -> None:
    """Write a result as one page with a map, which works offline.

    Parameters
    ----------
    result : Result or Comparison
        What ``analyze``, ``route`` or ``compare`` returns.
    path : file name
        Where to write the HTML. The file is replaced whole or not at all.

    Returns
    -------
    None

    Examples
    --------
    >>> import networkx as nx, roadbound
    >>> graph = nx.DiGraph([("A", "B", {"length_m": 1000, "speed_kph": 60})])
    >>> from pathlib import Path
    >>> from tempfile import TemporaryDirectory
    >>> with TemporaryDirectory() as folder:
    ...     save_report(roadbound.route(graph, "A", "B"), page := Path(folder, "trip.html"))
    ...     print("A to B takes at most 1 min" in page.read_text(encoding="utf-8"))
    True
    """
    if not isinstance(result, Result | Comparison):
        raise InputError(
            f"save_report cannot show a {type(result).__name__}; give what analyze, route or "
            "compare returns, and then the file's name"
        )
    write_whole(path, page_text(result))


def page_text(result: Result | Comparison) -> str:
    layers = list_layers(result)
    first = layers[0].result
    table = first._solution.traffic.table
    drawing = make_drawing(table)
    every_wait = [road_waits(layer.result) for layer in layers]
    shades = shades_for(every_wait)
    locks = any(gridlock_roads(layer.result._solution).any() for layer in layers)
    return _template().render(
        result=result,
        lists_trips=not isinstance(result, Comparison | RouteResult),
        scenarios=result.scenarios if isinstance(result, Comparison) else [],
        figures=scenario_figures(result) if isinstance(result, Comparison) else None,
        remarks=scenario_remarks(result) if isinstance(result, Comparison) else [],
        layers=layers,
        confidence=first.confidence,
        node_index=table.index,
        shades=shades,
        wait_title=max((wait_title(layer.result) for layer in layers), key=len).replace("\n", " "),
        gridlock_colour=GRIDLOCK_COLOUR if locks else None,
        any_endless=any(np.isinf(waits).any() for waits in every_wait),
        any_filling=any(filling_roads(layer.result._solution).any() for layer in layers),
        has_signals=any(signal_nodes(layer.result) for layer in layers),
        credit=drawing.credit,
        caption=drawing.caption,
        script=Markup("\n".join(_asset(f"{name}.js") for name in _SCRIPTS)),
        styles=Markup(_asset("page.css")),
        data=Markup(packed(layers, drawing, shades)),
    )


@cache
def _template() -> jinja2.Template:
    """Whatever it prints is escaped, with control characters spelled out, unless it is Markup."""
    environment = jinja2.Environment(
        loader=jinja2.FunctionLoader(_asset),
        autoescape=True,
        finalize=lambda value: value if isinstance(value, Markup) else plain(str(value)),
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    formats = about, at_most, clock, growth, percent, pluralize, whole_cars
    environment.filters |= {f.__name__: f for f in formats} | {"digest": _digest}
    return environment.get_template("page.html")


def _asset(name: str) -> str:
    return (files("roadbound.report.html") / "assets" / name).read_text(encoding="utf-8")


def _digest(text: str) -> str:
    """Lets a Content-Security-Policy allow this text and no other."""
    return f"'sha256-{base64.b64encode(hashlib.sha256(text.encode()).digest()).decode()}'"
