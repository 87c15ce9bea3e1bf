"""A square matrix of origins by destinations, wherever it lies on its sheet."""

from __future__ import annotations

import re
from functools import partial
from typing import NamedTuple

from roadbound.errors import InputError, located
from roadbound.io.columns import folded
from roadbound.io.tables.entries import Entries
from roadbound.io.tables.spreadsheets import (
    HEADER_WITHIN,
    TOTALS,
    Cells,
    check_cell,
    decimal_for,
    is_comment,
    split,
)
from roadbound.io.text_files import Text
from roadbound.io.values import number, numbers
from roadbound.network.places.lookup import node_id

_FIGURE = re.compile(r"[-+.,]?\d[\d.,eE+ -]*")
_MOST_OTHER_ROWS = 10


class Matrix(NamedTuple):
    """``origins`` is the column of their names, and ``destinations`` are by column."""

    body: list[Cells]
    origins: int
    destinations: dict[int, str]
    width: int


def find_matrix(text: Text, delimiter: str | None) -> Matrix | None:
    """A table with a column that lists the same names as its header."""
    rows = [row for row in split(text, delimiter) if not is_comment(row[1])]
    for index, (_, header) in enumerate(rows[:HEADER_WITHIN]):
        if len(rows) - index > len(header) + _MOST_OTHER_ROWS:  # A long list.
            continue
        for names in (header, ["", *header]):  # R writes no corner cell.
            across = {
                i: name for i, name in enumerate(names) if name and folded(name) not in TOTALS
            }
            known = set(map(_key, across.values()))
            for column in range(len(names) if names is header else 1):
                body = _rows_named(known, column, rows[index + 1 :])
                matrix = _square(body, column, across, len(names))
                # A header is taken to be one cell short only if all its names have rows.
                if matrix and (names is header or len(matrix.destinations) == len(across)):
                    return matrix
    return None


def _rows_named(known: set[str], column: int, rows: list[Cells]) -> list[Cells]:
    """The rows with one of these names in this column; none if another row has figures."""
    body = []
    for row in rows:
        name = _cell(row, column)
        if _key(name) in known:
            body.append(row)
        # A note under the table has no figures beside it.
        elif folded(name) not in TOTALS and any(map(_FIGURE.fullmatch, row[1])):
            return []
    return body


def _square(body: list[Cells], column: int, header: dict[int, str], width: int) -> Matrix | None:
    across = {i: name for i, name in header.items() if i != column} if body else {}
    down = sorted(_cell(row, column) for row in body)
    spelled = {_key(name): name for name in down}
    kept = {i: name for i, name in across.items() if _key(name) in spelled}
    if len(kept) < 2 or sorted(map(_key, kept.values())) != sorted(map(_key, down)):
        return None
    if len(set(map(node_id, down))) < len(down):
        return None
    # Figures under a name that has no row may be trips, which must not be lost.
    others = across.keys() - kept.keys()
    cells = (*(across[i] for i in others), *(_cell(row, i) for row in body for i in others))
    if any(map(_FIGURE.fullmatch, cells)):
        return None
    destinations = {i: name if name in down else spelled[_key(name)] for i, name in kept.items()}
    return Matrix(body, column, destinations, width)


def read_matrix(text: Text, delimiter: str | None, matrix: Matrix) -> tuple[Entries, Text]:
    """Its cells; and the text, with any warnings."""
    warnings, across = list(text.warnings), list(matrix.destinations.values())
    places, origins, cells = list[str](), list[str](), list[str]()
    for row in matrix.body:
        place = f"{text.source}, row {text.labels[row[0] - 2] if text.labels else row[0]}"
        if any(row[1][matrix.width :]):
            raise InputError(f"{place}: it has more cells than the header; remove the extra ones")
        filled = row[1] + [""] * (matrix.width - len(row[1]))
        cells += [filled[column] for column in matrix.destinations]
        places += [place] * len(across)
        origins += [_cell(row, matrix.origins)] * len(across)
    decimal = decimal_for(text, delimiter, dict.fromkeys(cells), warnings)
    cells = [cell if cell.strip("-–") else "0" for cell in cells]
    counts, faults = numbers(cells, partial(number, "", decimal=decimal), decimal)
    for first in sorted(faults)[:1]:
        name = f"column {across[first % len(across)]}"
        check_cell(places[first], name, cells[first])
        raise located(places[first], name + faults[first])
    entries = Entries(places, origins, across * len(matrix.body), counts)
    return entries, text._replace(warnings=tuple(warnings))


def _cell(row: Cells, column: int) -> str:
    return row[1][column] if column < len(row[1]) else ""


def _key(name: str) -> str:
    return node_id(name).casefold()
