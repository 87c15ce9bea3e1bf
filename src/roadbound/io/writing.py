"""Writing files whole, and text that spreadsheets leave as text."""

from __future__ import annotations

import csv
import io
import os
import re
import shutil
from collections.abc import Mapping, Sequence
from operator import methodcaller
from pathlib import Path
from typing import Any

from roadbound.errors import InputError

_FORMULA_STARTS = frozenset("=+-@\t\r")
_NUMBER = re.compile(r"-\d+(\.\d+)?")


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


def _cell(value: object) -> object:
    if isinstance(value, str) and value[:1] in _FORMULA_STARTS and not _NUMBER.fullmatch(value):
        return "'" + value
    return value


def csv_text(records: Sequence[Mapping[str, object]]) -> str:
    """CSV with a header. Text that a spreadsheet would run gets a leading apostrophe.

    >>> csv_text([{"name": "=1+1", "id": "-7", "wait_s": None}])
    "name,id,wait_s\\n'=1+1,-7,\\n"
    """
    return csv_columns(as_columns(records))


def as_columns(records: Sequence[Mapping[str, Any]]) -> dict[str, list[Any]]:
    names = {name: None for names in dict.fromkeys(map(tuple, records)) for name in names}
    return {name: list(map(methodcaller("get", name), records)) for name in names}


def csv_columns(columns: Mapping[str, Sequence[object]]) -> str:
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow(map(_cell, columns))
    guarded = (
        [_cell(v) if isinstance(v, str) and v[:1] in _FORMULA_STARTS else v for v in column]
        if any(issubclass(kind, str) for kind in set(map(type, column)))
        else column
        for column in columns.values()
    )
    writer.writerows(zip(*guarded, strict=True))
    return text.getvalue()
