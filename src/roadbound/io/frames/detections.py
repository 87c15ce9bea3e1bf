"""A detector's data as pandas and NumPy hold them, turned into seconds and counts."""

from __future__ import annotations

from contextlib import suppress
from datetime import datetime, timedelta
from typing import Any

import numpy as np

from roadbound.errors import InputError
from roadbound.io.columns import Aliases, matched
from roadbound.io.frames.tables import Frame, is_frame

# Only names that leave no doubt of the unit.
_COLUMNS: Aliases = {
    "time_s": ("time", "timestamp", "datetime", "date_time", "start_s", "start", "start_time"),
    "count": ("counts", "cars", "vehicles", "volume"),
}


def plain_detections(times: Any, counts: Any, bin_s: float | None) -> tuple[Any, Any, float | None]:
    """The times in seconds, the counts and the bins' length. Lists pass as they are."""
    if is_frame(times) and times.ndim == 2:
        times, own = _split(times, "times_s", "time_s")
        counts = own if counts is None else counts
    if is_frame(counts) and counts.ndim == 2:
        own, counts = _split(counts, "counts", "count")
        times = own if times is None else times
    if is_frame(counts) and times is None and counts.index.dtype.kind in "mM":
        times = counts.index
    if counts is not None and bin_s is None and getattr(times, "freq", None) is not None:
        with suppress(ValueError):  # A month has no one length.
            bin_s = times.freq.nanos / 1e9
    for name, values in (("times_s", times), ("counts", counts)):
        if is_frame(values) and values.isna().any():
            raise InputError(
                f"{name}, row {values.isna().idxmax()}: it is empty; fill it in, or drop the row"
            )
    return _in_seconds(times), counts, bin_s


def _split(frame: Frame, argument: str, needed: str) -> tuple[Any, Any]:
    """Its times and its counts, or None for either."""
    headings = {str(column): column for column in frame.columns}
    found = {name: frame[headings[c]] for c, name in matched(headings, _COLUMNS).items()}
    if "time_s" not in found and frame.index.dtype.kind in "mM":
        found["time_s"] = frame.index
    if needed not in found:
        raise InputError(
            f"{argument}: it has no column {needed}, only {', '.join(headings):.120}; give one "
            f"column, as {argument}=frame['yours']"
        )
    return found.get("time_s"), found.get("count")


def _in_seconds(times: Any) -> Any:
    """NumPy would take timestamps for their counts of nanoseconds."""
    if getattr(getattr(times, "dtype", None), "kind", None) in ("m", "M") and len(times):
        return (times - times.min()) / np.timedelta64(1, "s")
    if isinstance(times, list | tuple) and times and all(map(_is_moment, times)):
        first = min(times)
        return [np.timedelta64(time - first) / np.timedelta64(1, "s") for time in times]
    return times


def _is_moment(value: object) -> bool:
    return isinstance(value, datetime | timedelta | np.datetime64 | np.timedelta64)
