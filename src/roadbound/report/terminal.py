"""Tables and sentences for a terminal. Everything is ``Text``, so nothing is read as markup."""

from __future__ import annotations

import io
import math
import shutil
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from rich import box
from rich.console import Console
from rich.table import Table
from rich.text import Text

from roadbound.formatting import is_upper_bound, rounded_up
from roadbound.report.plain_text import plain

Block = Text | Table
_PROSE_WIDTH = 100
_UNLIMITED = 10_000


def rendered(blocks: Iterable[Block], for_terminal: bool) -> str:
    """Blocks with a blank line between them. In a file or a pipe no row is folded."""
    width = shutil.get_terminal_size().columns if for_terminal else _UNLIMITED
    text = io.StringIO()
    console = Console(file=text, width=width, force_terminal=for_terminal, legacy_windows=False)
    for number, block in enumerate(blocks):
        console.line(number > 0)
        prose = isinstance(block, Text) or not block.show_header
        console.print(block, width=min(width, _PROSE_WIDTH) if prose and for_terminal else width)
    return "".join(line.rstrip() + "\n" for line in text.getvalue().splitlines())


def headline(sentence: str) -> Text:
    return Text(plain(sentence), style="bold")


def remark(sentence: str) -> Text:
    return Text(plain(sentence))


def bullets(title: str, notes: Sequence[str]) -> list[Block]:
    grid = _grid(title)
    for note in notes:
        grid.add_row(Text("-"), Text(plain(note)))
    return [grid] if notes else []


def named_figures(figures: Mapping[str, Any]) -> Table:
    grid = _grid("")
    for name, value in figures.items():
        grid.add_row(Text(plain(name)), Text(plain(_cell(name, value))))
    return grid


def table(title: str, headers: Sequence[str], rows: Iterable[Sequence[str]]) -> Table:
    """A header that starts with ``>`` heads figures, which stand to the right."""
    result = Table(
        title=Text(plain(title), style="bold") if title else None,
        title_justify="left",
        box=box.SIMPLE_HEAD,
        show_edge=False,
        padding=(0, 1, 0, 0),
        pad_edge=False,
        min_width=len(title),
    )
    for header in headers:
        lines = "\n".join(map(plain, header.removeprefix(">").split("\n")))
        figures = header.startswith(">")
        result.add_column(
            Text(lines), justify="right" if figures else "left", overflow="fold", no_wrap=figures
        )
    for row in rows:
        result.add_row(*(Text(plain(cell)) for cell in row))
    return result


def record_table(title: str, records: Sequence[Mapping[str, Any]]) -> Table:
    names = list(dict.fromkeys(name for record in records for name in record))
    numeric = {n for r in records for n, value in r.items() if isinstance(value, int | float)}
    headers = [">" * (name in numeric) + name for name in names]
    return table(title, headers, ([_cell(n, record.get(n)) for n in names] for record in records))


def at_most(value: float | None, digits: int = 1, absent: str = "none") -> str:
    return absent if value is None else f"{rounded_up(value, digits):,.{digits}f}"


def about(value: float | None, digits: int = 1) -> str:
    return "" if value is None else f"{value:,.{digits}f}"


def _grid(title: str) -> Table:
    grid = Table.grid(padding=(0, 1))
    grid.title, grid.title_justify = Text(title, style="bold") if title else None, "left"
    grid.add_column(overflow="fold")
    grid.add_column(overflow="fold")
    return grid


def _cell(name: str, value: object) -> str:
    if isinstance(value, float):
        if math.isinf(value):
            return "unbounded"
        return at_most(value, 2) if is_upper_bound(name) else about(value, 2)
    if isinstance(value, tuple | list):
        return ", ".join(map(str, value))
    return "" if value is None else str(value)
