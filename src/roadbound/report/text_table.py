"""A table that fits the terminal's width without cutting a figure."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import zip_longest

from rich.cells import cell_len, chop_cells
from rich.console import Console, ConsoleOptions
from rich.segment import Segment
from rich.style import Style

_GAP, _INDENT = 2, 4
# Words fold no narrower than this beside a row's name, and a longer word may be broken.
_NARROWEST_WORDS, _LONGEST_WORD = 20, 40
_HEADER_WORD = re.compile(r"\([^()]{1,9}\)\s*|[^\s_]+[\s_]*|_+")
_BOLD = Style(bold=True)


@dataclass(frozen=True)
class Column:
    """``size`` is the width that its cells get. Words fold to it, and figures never need to."""

    header: str
    cells: Sequence[str]
    figures: bool
    size: int

    @staticmethod
    def of(header: str, cells: Sequence[str], figures: bool) -> Column:
        return Column(header, cells, figures, max(map(cell_len, cells), default=0))

    @property
    def width(self) -> int:
        return max(self.size, *map(cell_len, self.header.split("\n")))

    def narrowed(self) -> Column:
        """With the header on as many lines as it takes."""
        words = _HEADER_WORD.findall(self.header.replace("-\n", "").replace("\n", " "))
        width = max([self.size, *(min(cell_len(word.rstrip()), _LONGEST_WORD) for word in words)])
        narrow = replace(self, header="\n".join(_lines(words, width)))
        return narrow if narrow.width < self.width else self

    def least_size(self, floor: int) -> int:
        if self.figures:
            return self.size
        longest = max((cell_len(word) for cell in self.cells for word in cell.split()), default=0)
        return min(self.size, max(min(longest, _LONGEST_WORD), floor))

    def padded(self, text: str, width: int) -> str:
        space = " " * (width - cell_len(text))
        return space + text if self.figures else text + space


@dataclass(frozen=True)
class TextTable:
    """The first column names each row, with the second if that is headed ``To``.

    Where room is short, headers and then words fold. Next the names take lines of their own. Last,
    the columns that are left over go in a second table.
    """

    title: str
    columns: Sequence[Column]

    def __rich_console__(self, console: Console, options: ConsoleOptions) -> Iterator[Segment]:
        for line in _folded(self.title, options.max_width) if self.title else ():
            yield Segment(line + "\n", _BOLD)
        for line, bold in self._lines(options.max_width) if self.columns else ():
            yield Segment(line.rstrip() + "\n", _BOLD if bold else None)

    def _lines(self, width: int) -> Iterator[tuple[str, bool]]:
        lead = 1 + ([column.header for column in self.columns[1:2]] == ["To"])
        names, rest = self.columns[:lead], self.columns[lead:]
        if fitted := _fitted(self.columns, width, _NARROWEST_WORDS, whole=lead):
            yield from _drawn(fitted, min(cell_len(self.title), width))
            return
        beside = names[0].figures or _width([c.narrowed() for c in names]) <= _NARROWEST_WORDS
        left = [c.narrowed() for c in names] if beside else []
        room = width - (0 if beside else _INDENT)
        above = None if beside else [*map(" to ".join, zip(*(c.cells for c in names), strict=True))]
        for number, band in enumerate(_bands(left, rest, room)):
            if number:
                yield "", False
            yield from _drawn(band, 0) if above is None else _stacked(band, above, width)


def _bands(left: list[Column], rest: Sequence[Column], width: int) -> Iterator[list[Column]]:
    """As many columns at a time as fit beside those on the left, and at least one."""
    while True:
        for count in range(len(rest), 0, -1):
            if fitted := _fitted([*left, *rest[:count]], width, 0, whole=len(left)):
                break
        else:
            count, fitted = 1, [*left, *rest[:1]]
        yield fitted
        if not (rest := rest[count:]):
            return


def _fitted(given: Sequence[Column], width: int, floor: int, whole: int) -> list[Column] | None:
    """The columns, folded no more than they must be. The cells of the first ``whole`` stay so."""
    columns = list(given)
    for i in sorted(range(len(given)), key=lambda i: given[i].narrowed().width - given[i].width):
        if _width(columns) <= width:
            return columns
        columns[i] = columns[i].narrowed()
    least = [c.size if i < whole else c.least_size(floor) for i, c in enumerate(columns)]
    while _width(columns) > width:
        loose = [i for i, column in enumerate(columns) if column.size > least[i]]
        if not loose:
            return None
        i = max(loose, key=lambda i: columns[i].size)
        columns[i] = replace(columns[i], size=min(columns[i].size - 1, width)).narrowed()
    return columns


def _width(columns: Sequence[Column]) -> int:
    return sum(column.width + _GAP for column in columns) - _GAP


def _drawn(columns: Sequence[Column], rule: int) -> Iterator[tuple[str, bool]]:
    yield from ((line, True) for line in _head(columns))
    yield "─" * max(_width(columns), rule), False
    yield from ((line, False) for row in _rows(columns) for line in row)


def _stacked(columns: list[Column], names: list[str], width: int) -> Iterator[tuple[str, bool]]:
    """The figures stand to the right, clear of the names' first letters."""
    longest = max(map(cell_len, names), default=0)
    whole = min(max(longest, _width(columns) + _INDENT), width)
    indent = " " * (whole - _width(columns))
    yield from ((indent + line, True) for line in _head(columns))
    yield "─" * whole, False
    for name, row in zip_longest(names, _rows(columns), fillvalue=""):
        yield from ((line, False) for line in _folded(str(name), width))
        yield from ((indent + line, False) for line in row)


def _head(columns: Sequence[Column]) -> list[str]:
    upside_down = [column.header.split("\n")[::-1] for column in columns]
    return _joined(columns, [column.width for column in columns], upside_down)[::-1]


def _rows(columns: Sequence[Column]) -> Iterator[list[str]]:
    widths = [column.width for column in columns]
    for cells in zip(*(column.cells for column in columns), strict=True):
        yield _joined(columns, widths, list(map(_folded, cells, widths)))


def _joined(columns: Sequence[Column], widths: list[int], cells: list[list[str]]) -> list[str]:
    return [
        (" " * _GAP).join(map(Column.padded, columns, texts, widths))
        for texts in zip_longest(*cells, fillvalue="")
    ]


def _folded(text: str, width: int) -> list[str]:
    return [text] if cell_len(text) <= width else _lines(re.findall(r"\S+\s*", text), width)


def _lines(words: Sequence[str], width: int) -> list[str]:
    """Each word comes with the space after it."""
    lines = [""]
    for word in words:
        if lines[-1] and cell_len(lines[-1] + word.rstrip()) > width:
            lines.append("")
        if cell_len(word.rstrip()) > width:
            lines[-1:] = chop_cells(word.rstrip(), width)
            word = word[len(word.rstrip()) :]
        lines[-1] += word
    return [line.rstrip() for line in lines]
