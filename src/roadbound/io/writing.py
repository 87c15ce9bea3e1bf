"""Writing files whole, and text that spreadsheets leave as text."""

from __future__ import annotations

import os
import re
import shutil
from collections.abc import Mapping, Sequence
from operator import methodcaller
from pathlib import Path
from typing import Any

from roadbound.errors import InputError

_FORMULA_STARTS = frozenset("=+-@\t\r")
_QUOTED = ',"\r\n'
_NUMBER = re.compile(r"-\d+(\.\d+)?")
# A list of records, or a column for each field.
Table = Sequence[Mapping[str, Any]] | Mapping[str, Any]


def write_whole(path: str | os.PathLike[str], data: str | bytes) -> None:
    """Replace the file with ``data``, or leave it as it was."""
    content = data.encode("utf-8", "replace") if isinstance(data, str) else data
    target = Path(path)
    try:
        if target.exists() and not target.is_file():
            target.write_bytes(content)  # A pipe or a device cannot be replaced.
            return
        target = target.resolve()
        draft = target.with_name(f".roadbound-{os.urandom(6).hex()}.part")
        try:
            draft.write_bytes(content)
            if target.exists():
                shutil.copymode(target, draft)
            draft.replace(target)
        finally:
            draft.unlink(missing_ok=True)
    except BrokenPipeError:
        raise
    except OSError as error:
        raise InputError(
            f"{path}: cannot write it ({error.strerror}); name a file in a folder that exists "
            "and that you may write to"
        ) from None


def csv_text(table: Table, header: bool = True) -> str:
    """In this CSV, text that a spreadsheet would run gets a leading apostrophe.

    >>> csv_text([{"name": "=1+1", "id": "-7", "wait_s": None, "street": 'The "A", east'}])
    'name,id,wait_s,street\\n\\'=1+1,-7,,"The ""A"", east"\\n'
    """
    columns = as_columns(table)
    rows = zip(*map(_texts, columns.values()), strict=True)
    first = [",".join(_texts(list(columns)))] * header
    # A row of one empty cell must not look like a blank line.
    return "\n".join([*first, *(",".join(row) or '""' for row in rows), ""])


def as_columns(table: Table) -> Mapping[str, Any]:
    if isinstance(table, Mapping):
        return table
    names = {name: None for names in dict.fromkeys(map(tuple, table)) for name in names}
    return {name: list(map(methodcaller("get", name), table)) for name in names}


def _texts(cells: list[Any]) -> list[str]:
    """A column at a time, since the ``csv`` module takes seconds to look through a city's paths."""
    kinds = set(map(type, cells)) - {type(None)}
    if kinds <= {float, int}:
        return ["" if cell is None else repr(cell) for cell in cells]
    if kinds != {str}:
        return list(map(_text, cells))
    distinct = set(cells) - {None}
    joined = "".join(distinct)
    if any(mark in joined for mark in _QUOTED) or {x[:1] for x in distinct} & _FORMULA_STARTS:
        return list(map({cell: _text(cell) for cell in [None, *distinct]}.__getitem__, cells))
    return [cell or "" for cell in cells]


def _text(cell: object) -> str:
    text = "" if cell is None else str(cell)
    if isinstance(cell, str) and cell[:1] in _FORMULA_STARTS and not _NUMBER.fullmatch(cell):
        text = "'" + text
    return '"' + text.replace('"', '""') + '"' if any(mark in text for mark in _QUOTED) else text
