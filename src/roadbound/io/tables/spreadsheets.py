"""Tables as spreadsheets save them."""

from __future__ import annotations

import csv
import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property, partial
from itertools import chain, islice

from roadbound.arrays import Floats
from roadbound.errors import InputError
from roadbound.io.columns import Aliases, check_chosen, folded, matched
from roadbound.io.formats.tntp import rows as tntp_rows
from roadbound.io.tables.stated_units import is_row_of_units, without_unit
from roadbound.io.text_files import Text
from roadbound.io.values import decimal_mark, has_two_readings, number, numbers

# None stands for runs of blanks, as in TNTP's tables.
DELIMITERS = (",", ";", "\t", "|", None)
HEADER_WITHIN = 50
EMPTY = "is empty; fill it in, or remove the row"
TOTALS = ("total", "totals", "sum", "all", "grand_total")
_KEPT_AS_TEXT = re.compile(r"""="(.*)"|'([=+\-@].*)""")
_TNTP_ROW_END = re.compile(r"\w[ \t]+;[ \t]*$", re.MULTILINE)
# What a spreadsheet shows for a failed formula, in any language, or in too narrow a column.
_ERROR_CELL = re.compile(r"#{3,}|#[^\sa-z]+[!?]|#N[/.]?[A-Z.]{1,2}|#Н/Д|Err:\d{3}")
_LINE = re.compile(r"[^\r\n]*(?:\r\n?|\n)|[^\r\n]+")
_PADDING = " \t\xa0\u202f\u200b\ufeff"
Cells = tuple[int, list[str]]


@dataclass
class Sheet:
    """The rows under a header. ``columns`` maps each property that was found to its heading.

    ``cells`` has each property's column, with None for an empty cell, and ``numbers`` each row's
    number in the file.
    """

    source: str
    columns: dict[str, str]
    cells: dict[str, list[str | None]]
    numbers: list[int]
    warnings: list[str]
    unread: list[str]
    labels: Sequence[object] = ()
    decimal: str | None = None

    @cached_property
    def rows(self) -> list[Row]:
        return list(map(self.row, range(len(self.numbers))))

    def row(self, index: int) -> Row:
        cells = {name: cell for name, column in self.cells.items() if (cell := column[index])}
        return Row(self, self.numbers[index], cells)

    def label(self, number: int) -> object:
        """A row's number in a file, or its label in a DataFrame, whose header is row 1."""
        return self.labels[number - 2] if self.labels else number

    def places(self) -> list[str]:
        return [f"{self.source}, row {label}" for label in map(self.label, self.numbers)]

    def figures(self, name: str) -> tuple[Floats, dict[int, str]]:
        """A column as numbers, with NaN for an empty cell; and by index, those that are none."""
        cells = self.cells.get(name) or [None] * len(self.numbers)
        return numbers(cells, partial(number, name, decimal=self.decimal), self.decimal)

    def warn_of_unread(self, cure: str = "", expected: Sequence[str] = ()) -> list[str]:
        """A warning that names the columns which were not read, unless they were ``expected``."""
        names = ", ".join(repr(name) for name in self.unread if name.lower() not in expected)
        return [f"{self.source}: not read: {names}{cure}"] if names else []


@dataclass(slots=True)
class Row:
    """``cells`` holds the properties that are not empty."""

    sheet: Sheet
    number: int
    cells: dict[str, str]

    @property
    def label(self) -> object:
        return self.sheet.label(self.number)

    @property
    def place(self) -> str:
        return f"{self.sheet.source}, row {self.label}"

    def text(self, name: str) -> str:
        if name not in self.cells:
            raise InputError(f"{self.place}: {name} {EMPTY}")
        return self.cells[name]

    def value(self, name: str) -> float:
        text = self.text(name)
        try:
            return number(name, text, self.sheet.decimal)
        except InputError as error:
            raise InputError(f"{self.place}: {error}") from None


def split(text: Text, delimiter: str | None) -> Iterator[Cells]:
    """Each row that is not empty, with its number."""
    if delimiter is None:
        lines = ((n, line.replace(";", " ").split()) for n, line in tntp_rows(text))
        yield from ((n, cells) for n, cells in lines if cells)
        return
    found = (line[0] for line in _LINE.finditer(text.content))
    reader = csv.reader(found, delimiter=delimiter, skipinitialspace=True)
    row_number, even_quotes = 1, False
    try:
        for cells in reader:
            if reader.line_num > row_number and not even_quotes:
                even_quotes = text.content.count('"') % 2 == 0
                if not even_quotes:
                    raise csv.Error("a quotation mark is not closed")
            cleaned = [cell.strip(_PADDING) for cell in cells]
            if "=" in (joined := "".join(cleaned)) or "'" in joined:
                cleaned = list(map(_unguarded, cleaned))
            if joined and any(cleaned):
                yield row_number, cleaned
            row_number = reader.line_num + 1
    except csv.Error as error:
        raise InputError(f"{text.source}, row {row_number}: {error}; correct that row") from None


def _unguarded(cell: str) -> str:
    kept = _KEPT_AS_TEXT.fullmatch(cell)
    return kept[kept.lastindex or 0] if kept else cell


def decimal_for(
    text: Text, delimiter: str | None, cells: Iterable[str], warnings: list[str]
) -> str | None:
    """Semicolons come with either decimal mark, so there only the numbers can tell."""
    marked = [cell for cell in cells if "." in cell or "," in cell]
    shown = decimal_mark(marked)
    if not shown and delimiter == "," and (cell := next(filter(has_two_readings, marked), None)):
        taken, other = (
            (cell, cell.replace(".", ""))
            if "." in cell
            else (cell.replace(",", ""), cell.replace(",", "."))
        )
        warnings.append(
            f"{text.source}: {cell} has two readings, and is read as {float(taken):g}, not "
            f"{float(other):g}; write numbers with no thousands mark, or with a fourth decimal"
        )
    return shown or {",": ".", None: "."}.get(delimiter)


def is_comment(cells: Sequence[str]) -> bool:
    """Also the fence that a table keeps when it is copied from a chat or a wiki."""
    return (
        cells[0].startswith(("#", "```"))
        and not any(cells[1:])
        and not _ERROR_CELL.fullmatch(cells[0])
    )


def check_cell(place: str, name: str, cell: str) -> None:
    if _ERROR_CELL.fullmatch(cell):
        raise InputError(
            f"{place}: {name} is {cell}, a spreadsheet's error; correct or recalculate that cell, "
            "and save the file again"
        )


def find_header(
    text: Text, aliases: Aliases, required: Sequence[str], chosen: Mapping[str, str] | None = None
) -> tuple[str | None, Cells] | None:
    """The delimiter, and the first row that names every required property."""
    spaced = _TNTP_ROW_END.search(text.content[:1000]) or text.source.lower().endswith(".tntp")
    for delimiter in DELIMITERS[::-1] if spaced else DELIMITERS:
        for row in islice(split(text, delimiter), HEADER_WITHIN):
            # Cut at commas, `Date;Time` would pass for the one heading date_time.
            headings = [cell for cell in row[1] if len(row[1]) > 1 or not re.search("[;\t|]", cell)]
            if set(matched(headings, aliases, chosen).values()).issuperset(required):
                return delimiter, row
    return None


def _is_total(row: Row, words: Sequence[str]) -> bool:
    labels = {name for name, cell in row.cells.items() if folded(cell) in ("total", "grand_total")}
    return len(labels) == 1 and all(name in labels for name in words if name in row.cells)


def read_sheet(
    text: Text,
    aliases: Aliases,
    required: Sequence[str],
    chosen: Mapping[str, str] | None = None,
    words: Sequence[str] = (),
) -> Sheet:
    """``words`` are the properties that hold text, and so say nothing about decimal marks."""
    found = find_header(text, aliases, required, chosen)
    first = max((next(split(text, d), (0, []))[1] for d in DELIMITERS[:-1]), key=len)
    try:
        check_chosen(chosen or {}, aliases, found[1][1] if found else first)
    except InputError as error:
        raise InputError(f"{text.source}: {error}") from None
    if not found:
        lacking = [
            name for name in required if name not in matched(first, aliases, chosen).values()
        ]
        raise InputError(
            f"{text.source}, row 1: no header names {' and '.join(lacking or required)} (the first "
            f"row has {', '.join(first)!r:.80}); start with a row `{','.join(required)}`, or name "
            "your columns with --map"
        )
    delimiter, (header_number, header) = found
    names = matched(header, aliases, chosen)
    read = [(index, names[column]) for index, column in enumerate(header) if column in names]
    for _, name in read:
        if [other for _, other in read].count(name) > 1:
            raise InputError(f"{text.source}, row {header_number}: {name} is there twice; keep one")
    body = [r for r in split(text, delimiter) if r[0] > header_number and not is_comment(r[1])]
    width = max(index for index, column in enumerate(header) if column) + 1
    for row_number, cells in (row for row in body if len(row[1]) != width):
        if any(cells[width:]):
            raise InputError(
                f"{text.source}, row {row_number}: it has more cells than the header; put a value "
                "with a comma, such as lat,lon or 1,5, in quotes"
            )
        cells += [""] * (width - len(cells))
    if not body:
        raise InputError(f"{text.source}: there are no rows under its header; add some")
    sheet = Sheet(
        text.source,
        {name: column for column, name in names.items()},
        {name: [cells[index] or None for _, cells in body] for index, name in read},
        [row_number for row_number, _ in body],
        list(text.warnings),
        [column for column in header if column and column not in names],
        text.labels,
    )
    _check_cells(sheet)
    _drop_units(sheet, words)
    if len(body) > 1 and _is_total(last := sheet.row(-1), words):
        sheet.warnings.append(f"{last.place}: this row is taken for the totals, and is not read")
        sheet.numbers.pop()
        for column in sheet.cells.values():
            column.pop()
    figures = zip(
        *(column for name, column in sheet.cells.items() if name not in words), strict=True
    )
    different = filter(None, dict.fromkeys(chain.from_iterable(figures)))
    sheet.decimal = decimal_for(text, delimiter, different, sheet.warnings)
    return sheet


def _drop_units(sheet: Sheet, words: Sequence[str]) -> None:
    first = sheet.row(0)
    # A place may be called M or S.
    named = any(folded(cell) for name, cell in first.cells.items() if name in words)
    has_more = len(sheet.numbers) > 1
    if has_more and not named and is_row_of_units(first.place, first.cells, sheet.columns):
        del sheet.numbers[0]
        for column in sheet.cells.values():
            del column[0]
    for name in sheet.cells.keys() - set(words):
        sheet.cells[name] = without_unit(sheet.cells[name], name, sheet.columns[name])


def _check_cells(sheet: Sheet) -> None:
    different = set[str | None]().union(*sheet.cells.values())
    if any(cell and cell[0] in "#E" and _ERROR_CELL.fullmatch(cell) for cell in different):
        for row in sheet.rows:
            for name, cell in row.cells.items():
                check_cell(row.place, name, cell)
