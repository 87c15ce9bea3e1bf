"""Demand and counts in the shapes that pandas gives them."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from datetime import datetime, timedelta
from typing import Any

from roadbound.errors import InputError, located
from roadbound.formatting import pluralize
from roadbound.io.columns import Aliases, folded, matched
from roadbound.io.frames.tables import (
    Frame,
    cell_text,
    check_columns,
    frame_columns,
    frame_text,
    is_frame,
    pair_columns,
    plain_values,
)
from roadbound.io.tables.spreadsheets import TOTALS
from roadbound.io.text_files import Text
from roadbound.io.values import number

DEMAND, COUNTS = "the demand", "the counts"
_ENDS, _EDGE = ("origin", "destination"), ("u", "v", "key")


def demand_text(given: Any, aliases: Aliases, chosen: Mapping[str, str] | None) -> Text:
    """A list of trips, or a Series or a dict of rates by pair."""
    if is_frame(given) and given.ndim == 2:
        columns = frame_columns(given, DEMAND, _ENDS)
    else:
        turned = is_frame(given) and _stands_for(given.index.names[0], aliases) == "destination"
        columns = pair_columns(given, DEMAND, _ENDS[::-1] if turned else _ENDS)
        columns["rate"] = columns.pop("value")
    for heading, name in matched(columns, aliases, chosen).items():
        if name == "path":
            columns[heading] = list(map(_path_text, columns[heading]))
        elif name in ("depart_s", "duration_s"):
            columns[heading] = _in_seconds(columns[heading])
    return frame_text(DEMAND, columns, _labels(given))


def _labels(given: Any) -> list[Any]:
    return list(given.index.tolist() if is_frame(given) else given)


def _stands_for(heading: object, aliases: Aliases) -> str | None:
    return matched([str(heading)], aliases).get(str(heading))


def _path_text(path: Any) -> Any:
    return ">".join(map(cell_text, path)) if isinstance(path, list | tuple) else path


def _in_seconds(cells: list[Any]) -> list[Any]:
    """Moments count from the first day's midnight."""
    if moments := [cell for cell in cells if isinstance(cell, datetime)]:
        start = min(moments).replace(hour=0, minute=0, second=0, microsecond=0)
        cells = [cell - start if isinstance(cell, datetime) else cell for cell in cells]
    return [cell.total_seconds() if isinstance(cell, timedelta) else cell for cell in cells]


def is_matrix(frame: Frame, aliases: Aliases) -> bool:
    """Whether its index lists origins and its columns destinations. It need not be square."""
    if not is_frame(frame) or frame.ndim != 2 or frame.index.nlevels + frame.columns.nlevels > 2:
        return False
    down, across = frame.index.tolist(), frame.columns.tolist()
    if "destination" in matched(list(map(str, across)), aliases).values():
        return False
    if frame.columns.name is not None or set(map(cell_text, down)) == set(map(cell_text, across)):
        return True
    # Rows that are only numbered are those of a list.
    unnumbered = type(frame.index).__name__ != "RangeIndex"
    as_ids = all(cell_text(name).isdecimal() for name in across) and across[:2] != [0, 1]
    as_names = all(isinstance(name, str) for name in down) and frame.shape[1] > 1
    return unnumbered and (as_ids or as_names) and all(t.kind in "iuf" for t in frame.dtypes)


def matrix_entries(frame: Frame, aliases: Aliases) -> Iterator[tuple[str, str, str, float]]:
    """Each cell as its place, origin, destination and count. A gap is no trips."""
    if frame.shape[1] and _stands_for(frame.columns[0], aliases) == "origin":
        frame = frame.set_index(frame.columns[0])  # As reset_index leaves a matrix.
    if _stands_for(frame.index.name, aliases) == "destination" or (
        _stands_for(frame.columns.name, aliases) == "origin"
    ):
        frame = frame.T
    down, across = (list(map(cell_text, plain_values(axis, DEMAND))) for axis in frame.axes)
    columns = [plain_values(frame.iloc[:, i], DEMAND) for i in range(len(across))]
    kept = [(n, cells) for n, cells in zip(across, columns, strict=True) if folded(n) not in TOTALS]
    for row, origin in enumerate(down):
        for destination, cells in kept if folded(origin) not in TOTALS else ():
            if cells[row]:
                place = f"{DEMAND}, row {origin}, column {destination}"
                try:
                    yield place, origin, destination, number("the rate", cells[row])
                except InputError as error:
                    raise located(place, str(error)) from None


def counts_text(given: Any, aliases: Aliases, chosen: Mapping[str, str]) -> Text:
    """A table of counts, or a Series or a dict of flows by edge. A gap is a road with no count."""
    if is_frame(given) and given.ndim == 2:
        columns = frame_columns(given, COUNTS, _EDGE)
        columns.pop("geometry", None)
    else:
        columns = pair_columns(given, COUNTS, _EDGE)
        columns["flow_vph"] = columns.pop("value")
    check_columns(COUNTS, columns, aliases, ("from", "to", "flow_vph"), chosen)
    read = matched(columns, aliases, chosen)
    figures = [columns[c] for c, name in read.items() if name not in ("from", "to", "key")]
    labels = _labels(given)
    rows = [i for i in range(len(labels)) if any(cells[i] is not None for cells in figures)]
    if not rows:
        raise InputError(f"{COUNTS}: no row has a flow_vph; fill some in, or leave the counts out")
    kept = {heading: [cells[i] for i in rows] for heading, cells in columns.items()}
    text = frame_text(COUNTS, kept, [labels[i] for i in rows])
    if gaps := len(labels) - len(rows):
        note = f"{COUNTS}: flow_vph is empty in {pluralize(gaps, 'row')}; those roads get no count"
        text = text._replace(warnings=(note,))
    return text
