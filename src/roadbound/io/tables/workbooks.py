"""Excel workbooks, read as the text that their sheets would be saved as, and written."""

from __future__ import annotations

import csv
import io
import math
import re
import warnings
from collections.abc import Callable, Iterator, Mapping, Sequence
from datetime import datetime, time, timedelta
from typing import Any

from roadbound.errors import InputError, suggestion
from roadbound.io.optional import require
from roadbound.io.text_files import Text, decoded
from roadbound.io.unpacking import WORKBOOK, Blob, FileName, read_blob, split_part

_MOST_ROWS, _LONGEST_CELL = 2**20, 32_767
_THREE_DECIMALS = re.compile(r"-?\d{1,3}\.\d{3}")
_NOT_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")


def read_table(name: FileName, fits: Callable[[Text], object]) -> Text:
    """A text file, the sheet that ``book.xlsx#Sheet`` names, or the first sheet that ``fits``."""
    path, part = split_part(name)
    return table_text(read_blob(path), part, fits)


def table_text(blob: Blob, part: str | None, fits: Callable[[Text], object]) -> Text:
    if blob.kind != WORKBOOK:
        if part is not None:
            raise InputError(f"{blob.source}: it has no sheets; remove #{part} from its name")
        return decoded(blob)
    sheets = _sheets(blob, part)
    if not sheets:
        raise InputError(f"{blob.source}: it is empty; fill it in")
    first, *others = [name for name, text in sheets.items() if fits(text)] or list(sheets)[:1]
    if not others:
        return sheets[first]
    warning = (
        f"{blob.source}: only the sheet {first!r} is read; for another, write "
        f"{blob.source}#{others[0]}"
    )
    return sheets[first]._replace(warnings=(warning,))


def _sheets(blob: Blob, part: str | None) -> dict[str, Text]:
    openpyxl = require("openpyxl", blob.source, "an Excel workbook")
    try:
        with warnings.catch_warnings(action="ignore"):  # Of styles and extensions, never of values.
            values, formulas = (
                openpyxl.load_workbook(io.BytesIO(blob.data), read_only=True, data_only=cached)
                for cached in (True, False)
            )
            contents = {
                name: _content(values[name], formulas[name]) for name in _chosen(blob, values, part)
            }
    except InputError:
        raise
    except Exception:  # openpyxl passes on whatever its XML and zip readers raise.
        raise InputError(
            f"{blob.source}: this workbook cannot be read; save it again as .xlsx or as CSV"
        ) from None
    return {
        name: Text(f"{blob.source}, sheet {name}", content, ())
        for name, content in contents.items()
        if content.strip('",\r\n ')
    }


def _chosen(blob: Blob, book: Any, part: str | None) -> list[str]:
    if part is None:
        return [sheet.title for sheet in book.worksheets if sheet.sheet_state == "visible"]
    names = [sheet.title for sheet in book.worksheets]
    if chosen := [name for name in names if name.casefold() == part.casefold()]:
        return chosen
    raise InputError(
        f"{blob.source}: it has no sheet {part!r}.{suggestion(part, names)} Use one of "
        f"{', '.join(names)}"
    )


def _content(values: Any, formulas: Any) -> str:
    values.reset_dimensions()  # Some programs state too small a range.
    formulas.reset_dimensions()
    text = io.StringIO()
    writer = csv.writer(text)
    for row, written in zip(values.iter_rows(), formulas.iter_rows(), strict=True):
        writer.writerow(map(_cell_text, row, written))
    return text.getvalue()


def _cell_text(cell: Any, written: Any) -> str:
    value = cell.value
    if value is None:
        # Only a spreadsheet program works a formula out. One that gives "" has the type "str".
        return "#UNCALCULATED!" if written.data_type == "f" and cell.data_type != "str" else ""
    if isinstance(value, datetime) and value.year == 1900:  # A clock that has run past 24:00.
        value -= datetime(1899, 12, 31)
    if isinstance(value, timedelta):
        minutes, seconds = divmod(value.total_seconds(), 60)
        return f"{minutes // 60:.0f}:{minutes % 60:02.0f}:{seconds:06.3f}"
    if isinstance(value, datetime | time):
        return value.isoformat()
    if isinstance(value, float):
        # A fourth decimal shows that the point is no thousands mark.
        return f"{value}0" if _THREE_DECIMALS.fullmatch(str(value)) else str(value)
    return " ".join(str(value).splitlines())


def workbook_bytes(sheets: Mapping[str, Mapping[str, Sequence[Any]]], target: str) -> bytes:
    """A workbook from each sheet's columns. Text stays text, and never becomes a formula."""
    openpyxl = require("openpyxl", target, "an Excel workbook")
    for columns in sheets.values():
        texts = (cell for cells in columns.values() for cell in cells if isinstance(cell, str))
        rows = max(map(len, columns.values()), default=0)
        if rows >= _MOST_ROWS or max(map(len, texts), default=0) > _LONGEST_CELL:
            raise InputError(
                f"{target}: a sheet holds {_MOST_ROWS:,} rows, and a cell {_LONGEST_CELL:,} "
                "letters; write these results as CSV"
            )
    book = openpyxl.Workbook(write_only=True)
    for title, columns in sheets.items():
        sheet = book.create_sheet(title)
        sheet.freeze_panes = "A2"
        for number, (name, cells) in enumerate(columns.items(), 1):
            width = max(len(str(cell)) for cell in (name, *cells[:100]))
            letter = openpyxl.utils.get_column_letter(number)
            sheet.column_dimensions[letter].width = min(width + 2, 100)
        for row in (columns, *zip(*columns.values(), strict=True)):
            sheet.append(list(_cells(openpyxl, sheet, row)))
    content = io.BytesIO()
    book.save(content)
    return content.getvalue()


def _cells(openpyxl: Any, sheet: Any, row: Any) -> Iterator[Any]:
    for value in row:
        if isinstance(value, str):
            value = _NOT_IN_XML.sub(lambda found: ascii(found[0])[1:-1], value)
            value = openpyxl.cell.WriteOnlyCell(sheet, value)
            value.data_type = "s"
        yield None if isinstance(value, float) and not math.isfinite(value) else value
