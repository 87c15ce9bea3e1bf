"""A DataFrame as the text that it would be saved as, so that it follows the rules of a file."""

from __future__ import annotations

import csv
import io
import sys
from collections.abc import Collection, Mapping, Sequence
from datetime import timedelta
from typing import Any, TypeAlias

import numpy as np

from roadbound.errors import InputError
from roadbound.io.columns import Aliases, matched
from roadbound.io.text_files import Text
from roadbound.io.values import has_two_readings
from roadbound.network.places.own_ids import place_text

# A DataFrame, a GeoDataFrame or a Series. Naming their types would need pandas.
Frame: TypeAlias = Any


def is_frame(value: object) -> bool:
    """Whoever holds a frame has imported pandas already."""
    pandas = sys.modules.get("pandas")
    return pandas is not None and isinstance(value, pandas.DataFrame | pandas.Series)


def is_by_pairs(value: object) -> bool:
    """Whether it is a dict such as ``{(u, v): 600}``."""
    return isinstance(value, Mapping) and bool(value) and all(type(k) is tuple for k in value)


def frame_columns(frame: Frame, source: str, levels: Sequence[str] = ()) -> dict[str, list[Any]]:
    """The index and the columns as plain values, with None for a gap.

    An index of several levels that have no names is given those of ``levels``.
    """
    frame = frame.to_frame(frame.name or "value") if frame.ndim == 1 else frame
    headings = [str(column) for column in frame.columns]
    if twice := [heading for heading in headings if headings.count(heading) > 1]:
        raise InputError(f"{source}: it has the column {twice[0]!r} twice; keep one")
    names = list(frame.index.names)
    if 1 < len(names) <= len(levels) and not any(names):
        names = list(levels[: len(names)])
    found = {str(n): frame.index.get_level_values(i) for i, n in enumerate(names) if n is not None}
    found |= {heading: frame.iloc[:, i] for i, heading in enumerate(headings)}
    return {
        name: plain_values(column, f"{source}, column {name}") for name, column in found.items()
    }


def plain_values(column: Any, place: str) -> list[Any]:
    gaps = np.asarray(column.isna()).tolist()
    values = [None if gap else _plain(v) for v, gap in zip(column.tolist(), gaps, strict=True)]
    if str(column.dtype).lower() == "float32":
        # Two ids could have become one number.
        known = [value for value in values if value is not None]
        if all(value.is_integer() for value in known) and max(known, default=0) > 2**24:
            raise InputError(
                f"{place}: float32 has lost the last digits of these numbers; read the column "
                "again as Int64"
            )
    return values


def _plain(value: Any) -> Any:
    return value.tolist() if isinstance(value, np.ndarray | np.generic) else value


def pair_columns(given: Any, source: str, levels: Sequence[str]) -> dict[str, list[Any]]:
    """A dict or a Series with one figure for each pair of nodes, as ``levels`` and ``value``."""
    keys, values = zip(*given.items(), strict=True) if len(given) else ((), ())
    for key in keys:
        if type(key) is not tuple or not 2 <= len(key) == len(keys[0]) <= len(levels):
            raise InputError(
                f"{source}, row {key!r:.60}: its label is not ({', '.join(levels)}); index the "
                "figures by those"
            )
    figures = plain_values(given, source) if is_frame(given) else list(map(_plain, values))
    ends = dict(zip(levels, map(list, zip(*keys, strict=True)), strict=False))
    return ends | {"value": [None if value != value else value for value in figures]}


def check_columns(
    source: str,
    present: Collection[str],
    aliases: Aliases,
    required: Sequence[str],
    chosen: Mapping[str, str] | None,
    more: str = "",
) -> None:
    found = matched(present, aliases, chosen).values()
    if lacking := [name for name in required if name not in found]:
        raise InputError(
            f"{source}: it has no column {' or '.join(lacking)}, only {', '.join(present):.120}; "
            f"rename yours, as frame.rename(columns={{'yours': '{lacking[0]}'}}){more}"
        )


def frame_text(source: str, columns: Mapping[str, Sequence[Any]], labels: Sequence[Any]) -> Text:
    """``labels`` name the rows in messages."""
    stream = io.StringIO()
    writer = csv.writer(stream)
    writer.writerow(map(cell_text, columns))
    writer.writerows(zip(*(map(cell_text, cells) for cells in columns.values()), strict=True))
    return Text(source, stream.getvalue(), (), labels)


def cell_text(value: Any) -> str:
    if value is None:
        return ""
    if isinstance(value, timedelta):
        minutes, seconds = divmod(value.total_seconds(), 60)
        return f"{minutes // 60:.0f}:{minutes % 60:02.0f}:{seconds:09.6f}"
    text = " ".join(str(place_text(value)).splitlines())
    # A fourth decimal shows that the point is no thousands mark.
    return f"{text}0" if isinstance(value, float) and has_two_readings(text) else text
