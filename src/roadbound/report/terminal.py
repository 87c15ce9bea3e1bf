"""Tables and sentences for a terminal. Everything is ``Text``, so nothing is read as markup."""

from __future__ import annotations

import io
import math
import shutil
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from rich.console import Console
from rich.table import Table
from rich.text import Text

from roadbound.formatting import is_upper_bound, rounded_up
from roadbound.report.plain_text import plain
from roadbound.report.text_table import Column, TextTable

Block = Text | Table | TextTable
_FILE_WIDTH, _PROSE_WIDTH, _UNLIMITED = 80, 100, 10_000


def rendered(blocks: Iterable[Block], for_terminal: bool) -> str:
    """Blocks with a blank line between them.

    In a file or a pipe a table fits 80 columns, and a sentence stays on one line, to be searched.
    """
    width = shutil.get_terminal_size().columns if for_terminal else _FILE_WIDTH
    text = io.StringIO()
    console = Console(
        file=text, width=_UNLIMITED, force_terminal=for_terminal, legacy_windows=False
    )
    for number, block in enumerate(blocks):
        console.line(number > 0)
        if isinstance(block, TextTable):
            console.print(block, width=width)
        elif isinstance(block, Text) and block.no_wrap:
            console.print(block)
        elif for_terminal or (isinstance(block, Table) and not block.title):
            console.print(block, width=min(width, _PROSE_WIDTH))
        else:
            console.print(block)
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


def commands(title: str, steps: Mapping[str, str]) -> list[Block]:
    """Each command stays on one line, whatever the width, so that it can be copied."""
    lines = (f"\n{plain(purpose)}:\n  {plain(command)}" for purpose, command in steps.items())
    return [Text.assemble((plain(title), "bold"), *lines, no_wrap=True)]


def named_figures(figures: Mapping[str, Any]) -> Table:
    grid = _grid("")
    for name, value in figures.items():
        grid.add_row(Text(plain(name)), Text(plain(_cell(name, value))))
    return grid


def table(title: str, headers: Sequence[str], rows: Iterable[Sequence[str]]) -> TextTable:
    """A header that starts with ``>`` heads figures, which stand to the right."""
    cells = [[*map(plain, row), *[""] * (len(headers) - len(row))] for row in rows]
    columns = [
        Column.of(
            "\n".join(map(plain, header.removeprefix(">").split("\n"))),
            [row[i] for row in cells],
            figures=header.startswith(">"),
        )
        for i, header in enumerate(headers)
    ]
    return TextTable(plain(title), columns)


def record_table(title: str, records: Sequence[Mapping[str, Any]]) -> TextTable:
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
