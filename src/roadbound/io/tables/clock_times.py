"""A column of times as detectors and spreadsheets spell them, in seconds."""

from __future__ import annotations

import re
from collections.abc import Iterable, Sequence
from contextlib import suppress
from datetime import UTC, datetime
from itertools import accumulate, pairwise

from roadbound.errors import InputError
from roadbound.io.tables.spreadsheets import Row, Sheet

DAY_S = 86_400.0
_YEAR_1982 = 30_000  # In a spreadsheet's days, which start in 1900.
_CLOCK = re.compile(
    r"(?<![\d.:])(\d{1,2})[:h]([0-5]\d)(?::([0-5]\d(?:[.,]\d+)?))?\s*(?:([ap])\.?m\.?|h|uhr)?"
    r"\s*(?:z|utc|gmt)?(?:([-+])(\d\d):?(\d\d))?$"
)
_RANGE = re.compile(r"(.*\d:\d\d(?:\s*[ap]m)?)\s*(?:-|–|to)\s*\d?\d:\d\d(?::\d\d)?(?:\s*[ap]m)?")
_PACKED_CLOCK = re.compile(r"([01]?\d|2[0-4])([0-5]\d)")
_PACKED_SECONDS = re.compile(r"([01]\d|2[0-3])([0-5]\d)([0-5]\d)")
_PACKED_DATE = re.compile(r"((?:19|20)\d\d[01]\d[0-3]\d)[t _]?([0-2]\d)([0-5]\d)([0-5]\d)?z?")
_WEEKDAY = re.compile(r"^(?:mo|tu|we|th|fr|sa|su)[a-z]*\.?,?\s*")
_DATE_FORMS = (
    *("%Y %m %d", "%Y%m%d", "%d %m %Y", "%m %d %Y", "%d %m %y", "%m %d %y"),
    *(f"{form} {year}" for form in ("%d %b", "%d %B", "%b %d", "%B %d") for year in ("%Y", "%y")),
)
# Seconds since 1970 stay below this for 3,000 years, and milliseconds passed it in 1973.
_MILLISECONDS_FROM = 1e11


def read_times(sheet: Sheet, name: str, unit_s: float | None, notes: list[str]) -> list[float]:
    """The column ``name``, on the days of the column ``date`` if there is one.

    ``unit_s`` is the unit that the heading gives to plain numbers. Assumptions go to ``notes``.
    """
    rows = sheet.rows
    texts = [row.text(name).lower() for row in rows]
    if all(map(_PACKED_DATE.fullmatch, texts)):
        texts = [
            _PACKED_DATE.sub(lambda m: f"{m[1]} {m[2]}:{m[3]}:{m[4] or '00'}", t) for t in texts
        ]
    elif unit_s in (None, 1) and (clocks := _packed_clocks(sheet, texts, unit_s)):
        notes.append(f"Times are read as HHMM or HHMMSS, so {texts[0]} is {clocks[0]}")
        texts = clocks
    if not any(re.search(r":|\dh\d|\d[-/.]\w+[-/.]\d", text) for text in texts):
        return _numbers(sheet, name, unit_s, notes)
    dates, seconds = zip(*map(_date_and_clock, rows, texts), strict=True)
    if "date" in sheet.columns and not any(dates):
        # A spreadsheet may fill in a date only where it changes.
        cells: list[str] = [row.cells.get("date", "") for row in rows]
        stated: Iterable[str] = accumulate(cells, lambda a, b: b or a)
        dates = tuple(_date_and_clock(r, d.lower())[0] for r, d in zip(rows, stated, strict=True))
    if not any(dates):
        return _past_midnight(sheet, seconds, notes)
    return [day + clock for day, clock in zip(_days(rows, dates), seconds, strict=True)]


def _packed_clocks(sheet: Sheet, texts: list[str], unit_s: float | None) -> list[str] | None:
    """Clock times for 0715 and the like, where a leading zero or the bins' steps show them."""
    zero_led = any(len(text) > 3 and text[0] == "0" for text in texts)
    for pattern, width in ((_PACKED_CLOCK, 4), (_PACKED_SECONDS, 6)):
        found = [m for text in texts if (m := pattern.fullmatch(text.zfill(width)))]
        if len(found) < len(texts):
            continue
        clocks = [":".join(match.groups()) for match in found]
        minutes = [60 * int(match[1]) + int(match[2]) for match in found]
        binned = "count" in sheet.columns
        as_clock = len({(b - a) % 1440 for a, b in pairwise(minutes)}) == 1
        as_seconds = len({int(b) - int(a) for a, b in pairwise(texts)}) <= 1
        if not unit_s and (zero_led or (binned and as_clock and not as_seconds)):
            return clocks
        if (zero_led or (binned and not unit_s)) and max(map(int, texts)) >= 100:
            sheet.warnings.append(
                f"{sheet.source}: {texts[-1]} is read as seconds; if the times are HHMM, write "
                f"them as {clocks[-1]}"
            )
        break
    return None


def _numbers(sheet: Sheet, name: str, unit_s: float | None, notes: list[str]) -> list[float]:
    numbers = [row.value(name) for row in sheet.rows]
    low, high = min(numbers), max(numbers)
    if not unit_s and low > _MILLISECONDS_FROM:
        unit_s = 0.001
        while low * unit_s > _MILLISECONDS_FROM and unit_s > 2e-9:
            unit_s /= 1000
        notes.append(f"Times count from 1970, in units of {unit_s:g} s")
    elif not unit_s and "count" in sheet.columns and _are_days(numbers):
        notes.append("Times are read as a spreadsheet's days, since no bin is under a second")
        numbers, unit_s = [float(round(number * DAY_S)) for number in numbers], 1.0
    elif (
        not unit_s and high > low and (0 <= low < high < 1 or 3e4 < low < high < min(6e4, low + 32))
    ):
        sheet.warnings.append(
            f"{sheet.source}: the times are read as seconds; if they are a spreadsheet's days, "
            "format them as times and save it again"
        )
    times = [number * (unit_s or 1.0) for number in numbers]
    for row, moment in zip(sheet.rows, times, strict=True):
        if abs(moment) > _MILLISECONDS_FROM:
            raise InputError(f"{row.place}: the time is over {_MILLISECONDS_FROM:g} s; correct it")
    if "date" not in sheet.columns:
        return times
    dates = [_date_and_clock(row, row.text("date").lower())[0] for row in sheet.rows]
    if high * (unit_s or 1.0) > DAY_S:  # They already run on from one day to the next.
        return times
    return [day + moment for day, moment in zip(_days(sheet.rows, dates), times, strict=True)]


def _are_days(numbers: list[float]) -> bool:
    """Whether bins start at these fractions of a day, or at these days since 1900."""
    step = min((b - a for a, b in pairwise(sorted(set(numbers)))), default=1)
    return step < 0.05 and (0 <= min(numbers) <= max(numbers) <= 1 or min(numbers) > _YEAR_1982)


def _unclear(row: Row, text: str) -> InputError:
    return InputError(
        f"{row.place}: the time {text!r:.40} is unclear; write seconds, 07:30:00 or "
        "2026-05-04 07:30:00, in the same way in every row"
    )


def _date_and_clock(row: Row, text: str) -> tuple[str, float]:
    """The date as it is written, and the seconds since its midnight."""
    span = _RANGE.fullmatch(text)
    # After a date, 07:00-05:00 has an offset from UTC and is no range.
    if span and not re.match(r"\d{4}-.*\d-\d\d:\d\d$", text):
        if text.endswith("m") and not span[1].endswith("m"):
            raise _unclear(row, text)
        text = span[1]
    text = re.sub(r"(:\d\d(?:\.\d+)?[-+]\d\d)$", r"\1:00", text)
    clock = _CLOCK.search(text)
    if not clock:
        if ":" in text:
            raise _unclear(row, text)
        return text, 0.0
    hours = int(clock[1])
    if clock[4] and hours > 12:
        raise _unclear(row, text)
    if clock[4]:
        hours = hours % 12 + 12 * (clock[4] == "p")
    seconds = 3600 * hours + 60 * int(clock[2]) + float((clock[3] or "0").replace(",", "."))
    if clock[5]:
        seconds -= int(f"{clock[5]}1") * (3600 * int(clock[6]) + 60 * int(clock[7]))
    return re.sub(r"(?<=\d)t$", "", text[: clock.start()]).strip(" ,_-"), seconds


def _days(rows: Sequence[Row], dates: Sequence[str]) -> list[float]:
    """Each date's midnight, by the one spelling that fits them all."""
    if all(re.fullmatch(r"[3-5]\d{4}(\.0*)?", date) for date in dates):  # A spreadsheet's days.
        return [(float(date) - 25_569) * DAY_S for date in dates]
    readings: dict[str, dict[str, float]] = {form: {} for form in _DATE_FORMS}
    first_rows: dict[str, Row] = {}
    for date, row in zip(dates, rows, strict=True):
        first_rows.setdefault(date, row)
    for date, row in first_rows.items():
        words = " ".join(re.findall(r"\d+|[a-z]+", _WEEKDAY.sub("", date)))
        for form, days in readings.items():
            # Nobody writes the month first with points.
            if not (form.startswith("%m") and "." in date):
                with suppress(ValueError):
                    days[date] = datetime.strptime(words, form).replace(tzinfo=UTC).timestamp()
        readings = {form: days for form, days in readings.items() if date in days}
        if not readings:
            raise _unclear(row, date or " ".join(row.cells.values()))
    first, *others = readings.values()
    for other in others:
        for row, date in zip(rows, dates, strict=True):
            if first[date] - first[dates[0]] != other[date] - other[dates[0]]:
                raise InputError(
                    f"{row.place}: {date} may have the day or the month first; write the dates "
                    "as 2026-05-04"
                )
    return [first[date] for date in dates]


def _past_midnight(sheet: Sheet, clocks: Sequence[float], notes: list[str]) -> list[float]:
    """Put clock times with no date on their days. In doubt they share one, the denser reading."""
    steps = [b - a for a, b in pairwise(clocks)]
    longest = 0.75 * DAY_S if min(steps, default=0) >= 0 else DAY_S / 2
    shifts = (DAY_S * ((step < -longest) - (step > longest)) for step in steps)
    times = [c + shift for c, shift in zip(clocks, accumulate(shifts, initial=0.0), strict=True)]
    if times == list(clocks):
        return times
    if max(times) - min(times) < DAY_S:
        notes.append("The clock passes midnight, and the times after it are on the next day")
        return times
    in_order = times == sorted(times)
    reading = "following days" if in_order else "one day"
    sheet.warnings.append(
        f"{sheet.source}: the clock goes round more than once, and is read as {reading}; add a "
        "column date to settle it"
    )
    return times if in_order else list(clocks)
