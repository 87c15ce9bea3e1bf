"""A detector's data: the times at which cars passed, or their counts in bins."""

from __future__ import annotations

import re
from collections.abc import Mapping
from datetime import UTC, datetime
from typing import NamedTuple

from roadbound.errors import InputError
from roadbound.io.columns import Aliases
from roadbound.io.tables.spreadsheets import Row, find_header, read_sheet
from roadbound.io.text_files import FileName, read_text

_COLUMNS: Aliases = {
    "time_s": ("time", "timestamp", "datetime", "start_s", "start"),
    "count": ("counts", "cars", "vehicles", "volume"),
}
_CLOCK = re.compile(r"(\d{1,2}):([0-5]\d)(?::([0-5]\d(?:[.,]\d+)?))?")


class Detections(NamedTuple):
    times_s: list[float] | None
    counts: list[float] | None
    warnings: list[str]


def load_detector(path: FileName, columns: Mapping[str, str] | None = None) -> Detections:
    """A column of times, of counts, or of both."""
    text = read_text(path)
    timed = find_header(text, _COLUMNS, ("time_s",), columns)
    binned = not timed and find_header(text, _COLUMNS, ("count",), columns)
    sheet = read_sheet(text, _COLUMNS, ("count",) if binned else ("time_s",), columns)
    times = [_seconds(row) for row in sheet.rows] if timed else None
    counts = [row.value("count") for row in sheet.rows] if "count" in sheet.columns else None
    for row, count in zip(sheet.rows, counts or (), strict=False):
        if count < 0:
            raise InputError(f"{row.place}: count is {count:g}; give 0 or more")
    return Detections(times, counts, sheet.warnings + sheet.warn_of_unread())


def _seconds(row: Row) -> float:
    text = row.text("time_s")
    if ":" not in text:
        return row.value("time_s")
    if clock := _CLOCK.fullmatch(text):
        return (
            3600 * int(clock[1]) + 60 * int(clock[2]) + float((clock[3] or "0").replace(",", "."))
        )
    try:
        moment = datetime.fromisoformat(text)
    except ValueError:
        raise InputError(
            f"{row.place}: the time {text!r:.40} is unclear; write seconds, 07:30:00 or "
            "2026-05-04 07:30:00"
        ) from None
    return (moment if moment.tzinfo else moment.replace(tzinfo=UTC)).timestamp()
