"""Numbers, flags and lists as files hold them."""

from __future__ import annotations

import ast
import json
import math
import re
from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from typing import Any

import numpy as np

from roadbound.arrays import Floats
from roadbound.errors import InputError
from roadbound.network.places.lookup import node_id

_GROUPED = re.compile(r"[-+]?[1-9]\d{0,2}(?:([ '’\xa0\u202f.,])\d{3})(?:\1\d{3})*(?:([.,])\d*)?")
_AMBIGUOUS = re.compile(r"[-+]?[1-9]\d{0,2}[.,]\d{3}")
_FRACTION = re.compile(r"[-+]?[\d '’\xa0\u202f.,]*?([.,])\d+(?:[eE][-+]?\d+)?")
_TRUE, _FALSE = {"true", "yes", "y", "1", "1.0"}, {"false", "no", "n", "0", "0.0"}
_LOOKALIKES = str.maketrans("−－．，", "--.,")
_LONGEST_LIST = 10_000
_CLOCK = re.compile(r"(-?)(?:(\d{1,6}):)?(\d{1,6}):(\d{1,6}):(\d{1,6}(?:[.,]\d+)?)")
_MISSING = frozenset({"nan", "NaN", "None", "null", "<NA>"})
_NUMPY_SCALAR = re.compile(r"np\.\w+\(('[^']*'|[^()]*)\)")
_ITEM = re.compile(
    r"""'(?:[^'\\]|\\.)*'|"(?:[^"\\]|\\.)*"|-?\d[\d.e+-]*|[Tt]rue|[Ff]alse|""" + "|".join(_MISSING)
)


def number(name: str, value: Any, decimal: str | None = ".") -> float:
    """A finite number. ``decimal`` is the file's decimal mark, or None if that is not known.

    >>> number("x", " 1 200,5"), number("x", "1.200"), number("x", "1.200", ",")
    (1200.5, 1.2, 1200.0)
    """
    try:
        if isinstance(value, bool):
            raise TypeError
        result = _parsed(name, value, decimal) if isinstance(value, str) else float(value)
    except InputError:
        raise
    except (TypeError, ValueError):
        raise InputError(f"{name} is {value!r:.60}, which is not a number; correct it") from None
    except OverflowError:
        result = math.inf
    if not math.isfinite(result):
        raise InputError(f"{name} is {value!r:.60}; give a finite number")
    return result


def numbers(
    cells: Sequence[Any], read: Callable[[Any], float], decimal: str | None = "."
) -> tuple[Floats, dict[int, str]]:
    """A column as numbers, with NaN for None; and by row, why ``read`` refused a cell.

    ``read`` is asked only if the column has something other than plain finite numbers.

    >>> numbers(["1.5", None, "x"], lambda cell: number("speed", cell))
    (array([1.5, nan, nan]), {2: "speed is 'x', which is not a number; correct it"})
    """
    values, faults, kinds = np.full(len(cells), np.nan), {}, set(map(type, cells))
    text = "".join([cell for cell in cells if type(cell) is str]) if str in kinds else ""
    plain = "_" not in text and (decimal == "." or "." not in text)
    if plain and kinds <= {str, float, int, type(None)}:
        with suppress(ValueError, OverflowError):
            values = np.array(cells, dtype=float)
    for row in np.flatnonzero(~np.isfinite(values)).tolist():
        try:
            values[row] = np.nan if cells[row] is None else read(cells[row])
        except InputError as error:
            values[row], faults[row] = np.nan, str(error)
    return values, faults


def _parsed(name: str, text: str, decimal: str | None) -> float:
    if "_" in text:
        raise ValueError
    if "," not in text and (decimal == "." or "." not in text):
        try:
            return float(text)
        except ValueError:
            pass
    text = text.strip().translate(_LOOKALIKES)
    if _AMBIGUOUS.fullmatch(text):
        if decimal is None:
            raise InputError(
                f"{name} is {text!r}, which may mean {text[:-4]}{text[-3:]} or a little over "
                f"{text[:-4]}; write it with no thousands mark, or with a fourth decimal"
            )
        if decimal in text:
            return float(text.replace(",", "."))
    grouped = _GROUPED.fullmatch(text)
    if grouped and grouped[1] != grouped[2]:
        text = text.replace(grouped[1], "")
    return float(text.replace(",", "."))


def decimal_mark(cells: Iterable[str]) -> str | None:
    """The decimal mark that these cells show beyond doubt, if they show just one.

    >>> decimal_mark(["1.200", "2,5"]), decimal_mark(["1.200"])
    (',', None)
    """
    different = set(cells)

    def shows(cell: str, mark: str) -> bool:
        found = cell.count(mark) == 1 and _FRACTION.fullmatch(cell)
        return bool(found and found[1] == mark and not _AMBIGUOUS.fullmatch(cell))

    marks = [mark for mark in ".," if any(shows(c, mark) for c in different if mark in c)]
    return marks.pop() if len(marks) == 1 else None


def has_two_readings(cell: str) -> bool:
    """Whether its mark may part thousands or decimals, as in ``1.200``."""
    return bool(_AMBIGUOUS.fullmatch(cell))


def quantity(name: str, value: Any) -> float:
    """A number in a network file, where nothing tells what the comma in ``1,200`` means."""
    if type(value) is float and -math.inf < value < math.inf:
        return value
    return number(name, value, None if isinstance(value, str) and "," in value else ".")


def clock_time(name: str, text: str) -> float:
    """Seconds, from hours, minutes and seconds, with or without days before them.

    >>> clock_time("x", "7:30:05"), clock_time("x", "1:00:00:00.5")
    (27005.0, 86400.5)
    """
    if not (found := _CLOCK.fullmatch(text.strip())):
        raise InputError(f"{name} is {text!r:.60}; give seconds, or a time such as 07:30:00")
    days, hours, minutes, seconds = (
        float((p or "0").replace(",", ".")) for p in found.groups()[1:]
    )
    return (-1 if found[1] else 1) * (((days * 24 + hours) * 60 + minutes) * 60 + seconds)


def flag(name: str, value: Any) -> bool:
    word = str(value).strip().lower()
    if word not in _TRUE and word not in _FALSE:
        raise InputError(f"{name} is {value!r:.60}; write true or false")
    return word in _TRUE


def listed(value: Any) -> list[str]:
    """The items of a list, real or printed by Python or GDAL; else the one value.

    >>> listed("['30', '40']"), listed("(2:30,40)"), listed(30)
    (['30', '40'], ['30', '40'], ['30'])
    >>> listed("[nan, '20', None]"), listed("[np.str_('a'), np.float64(2.5), <NA>]")
    (['20'], ['a', '2.5'])
    """
    if isinstance(value, str):
        if not value.startswith(("[", "(", "{")) or len(value) > _LONGEST_LIST:
            return [value]
        counted = re.fullmatch(r"\(\d+:(.*)\)", value)
        if counted:
            return counted[1].split(",")
        bare = _NUMPY_SCALAR.sub(r"\1", value)[1:-1]
        items = _ITEM.findall(bare)
        if value[-1] not in "])}" or _ITEM.sub("", bare).strip(", \n"):
            return [value]
        return [_unquoted(item) for item in items if item not in _MISSING]
    if isinstance(value, Iterable):
        return [text for item in value if (text := str(item)) not in _MISSING]
    return [str(value)]


def _unquoted(item: str) -> str:
    if item[0] not in "'\"":
        return item
    try:
        return str(ast.literal_eval(item)) if "\\" in item else item[1:-1]
    except (ValueError, SyntaxError):
        return item[1:-1]


def structure(name: str, value: Any) -> Any:
    """A list of objects, which GraphML and GIS tables hold as JSON text."""
    try:
        return json.loads(value) if isinstance(value, str) else value
    except ValueError as error:
        raise InputError(f"{name} is not valid JSON ({error}); correct it") from None


def node_names(name: str, value: Any) -> tuple[str, ...]:
    """Nodes in a list, or in a text with semicolons between them.

    >>> node_names("x", "A; 7"), node_names("x", '["A", 7.0]'), node_names("x", 7)
    (('A', '7'), ('A', '7'), ('7',))
    """
    if isinstance(value, str):
        value = structure(name, value) if value.startswith("[") else value.split(";")
    return tuple(node_id(item) for item in listed(value) if item.strip())


def path_places(path: str | None) -> tuple[str, ...] | None:
    """
    >>> path_places("A > B→C"), path_places("")
    (('A', 'B', 'C'), None)
    """
    return tuple(place.strip() for place in path.replace("→", ">").split(">")) if path else None
