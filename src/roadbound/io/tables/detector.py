"""A detector's data: the times at which cars passed, or their counts in bins."""

from __future__ import annotations

from collections.abc import Mapping
from typing import NamedTuple

from roadbound.errors import InputError
from roadbound.io.columns import Aliases, folded
from roadbound.io.tables.clock_times import read_times
from roadbound.io.tables.spreadsheets import find_header, read_sheet
from roadbound.io.tables.workbooks import read_table
from roadbound.io.text_files import Text
from roadbound.io.units import SECONDS
from roadbound.io.unpacking import FileName

_UNITS = SECONDS | {"ms": 0.001}
_TIMES = ("time", "timestamp", "datetime", "date_time", "start_s", "start", "start_time")
_COLUMNS: Aliases = {
    "time_s": (*_TIMES, *(f"time_{unit}" for unit in _UNITS), "hour"),
    "count": ("counts", "cars", "vehicles", "volume"),
    "date": (),
}
_MOST_CARS = 1e10


class Detections(NamedTuple):
    times_s: list[float] | None
    counts: list[float] | None
    assumptions: list[str]
    warnings: list[str]


def load_detector(path: FileName, columns: Mapping[str, str] | None = None) -> Detections:
    """A column of times, of counts, or of both."""

    def leading(text: Text) -> str | None:
        return next(
            (name for name in _COLUMNS if find_header(text, _COLUMNS, (name,), columns)), None
        )

    text = read_table(path, leading)
    sheet = read_sheet(text, _COLUMNS, (leading(text) or "time_s",), columns, ("date",))
    if "date" in sheet.columns and "time_s" not in sheet.columns:
        sheet.columns["time_s"] = sheet.columns.pop("date")
        for row in sheet.rows:
            row.cells["time_s"] = row.text("date")
    times, assumptions = None, list[str]()
    if "time_s" in sheet.columns:
        unit_s = _UNITS.get(folded(sheet.columns["time_s"]).rpartition("_")[2])
        times = read_times(sheet, "time_s", unit_s, assumptions)
    counts = [row.value("count") for row in sheet.rows] if "count" in sheet.columns else None
    for row, count in zip(sheet.rows, counts or (), strict=False):
        if not 0 <= count <= _MOST_CARS:
            raise InputError(f"{row.place}: count is {count:g}; give 0 to {_MOST_CARS:g}")
    if counts and times and times not in (sorted(times), sorted(times, reverse=True)):
        sheet.warnings.append(
            f"{text.source}: the times are out of order; if they start again on another day or "
            "after noon, add a column date, or use the 24-hour clock"
        )
    return Detections(times, counts, assumptions, sheet.warnings + sheet.warn_of_unread())
