"""A result as one HTML file that needs nothing else."""

from __future__ import annotations

import base64
import hashlib
import os
from importlib.resources import files
from string import Template

from roadbound.errors import InputError
from roadbound.io.writing import write_whole
from roadbound.report.colors import road_waits, shades_for, wait_title
from roadbound.report.html import sections
from roadbound.report.html.data import list_views, packed
from roadbound.report.html.markup import Html, joined
from roadbound.report.map_geometry import make_drawing
from roadbound.results.comparison import Comparison
from roadbound.results.result import Result

# In this order they make one module.
_SCRIPTS = ("text.js", "data.js", "paint.js", "map.js", "trips.js", "detail.js", "main.js")


def save_report(result: Result | Comparison, path: str | os.PathLike[str]) -> None:
    """Write what ``analyze``, ``route`` or ``compare`` returned as a page that works offline."""
    if not isinstance(result, Result | Comparison):
        raise InputError(
            f"save_report cannot show a {type(result).__name__}; give what analyze, route or "
            "compare returns, and then the file's name"
        )
    write_whole(path, _page(result))


def _page(result: Result | Comparison) -> str:
    views = list_views(result)
    first = views[0].result
    table = first._solution.traffic.table
    drawing = make_drawing(table)
    shades = shades_for([road_waits(view.result) for view in views])
    script, styles = "\n".join(map(_asset, _SCRIPTS)), _asset("page.css")
    parts = {
        "policy": Html(
            f"default-src 'none'; script-src {_digest(script)}; style-src {_digest(styles)}; "
            "img-src data:; base-uri 'none'; form-action 'none'"
        ),
        "styles": Html(styles),
        "script": Html(script),
        "data": Html(packed(views, drawing, shades)),
        "answer": str(result),
        "basis": sections.basis(first),
        "figures": sections.key_figures(result),
        "warnings": sections.notes("Warnings", result.warnings),
        "scenarios": sections.scenarios(result),
        "switch": sections.switch(views),
        "legend": sections.legend(wait_title(first), shades),
        "caption": drawing.caption,
        "bottlenecks": sections.bottlenecks(views),
        "assumptions": sections.notes("Assumptions", result.assumptions),
    }
    return Template(_asset("page.html")).substitute({k: joined([v]) for k, v in parts.items()})


def _asset(name: str) -> str:
    return (files("roadbound.report.html") / "assets" / name).read_text(encoding="utf-8")


def _digest(text: str) -> str:
    """Lets a Content-Security-Policy allow this text and no other."""
    return f"'sha256-{base64.b64encode(hashlib.sha256(text.encode()).digest()).decode()}'"
