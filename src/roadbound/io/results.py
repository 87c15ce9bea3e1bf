"""Results as JSON, CSV and GeoJSON. A bound is rounded up, never to nearest."""

from __future__ import annotations

import json
from collections.abc import Iterable, Mapping, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from roadbound import second_core
from roadbound.arrays import Floats
from roadbound.formatting import NOISE, is_upper_bound, rounded_up
from roadbound.io.writing import Table, as_columns, csv_text
from roadbound.network.graph import LONLAT

if TYPE_CHECKING:
    from roadbound.network.road_table import RoadTable
    from roadbound.results.result import Result

FORMAT = 1
# Rows of CSV.
_WORTH_A_CORE = 10_000
Record = Mapping[str, Any]
_encode = json.JSONEncoder(ensure_ascii=False, allow_nan=False).encode


def json_document(document: Record) -> str:
    """With the format's number first, and one record to a line."""
    return _json(_rounded({"format": FORMAT, **document}), "") + "\n"


def csv_rows(table: Table) -> str:
    columns = as_columns(table)
    half = max(map(len, columns.values()), default=0) // 2
    if half < _WORTH_A_CORE:
        return csv_text(flat_columns(columns))

    def text(rows: slice, header: bool) -> str:
        return csv_text(flat_columns({n: cells[rows] for n, cells in columns.items()}), header)

    rest = second_core.start(lambda: text(slice(half, None), False), worthwhile=True)
    return text(slice(half), True) + rest()


def flat_columns(table: Table) -> dict[str, list[Any]]:
    """Rounded, and with lists as text, for a table."""
    return {name: _column(name, cells) for name, cells in as_columns(table).items()}


def _column(name: str, cells: list[Any] | Floats) -> list[Any]:
    """A city has 100,000 rows, and many columns repeat a few figures."""
    if isinstance(cells, np.ndarray):
        return _figures(name, cells)
    kinds = set(map(type, cells))
    if name == "path" and kinds == {tuple}:
        return list(map(">".join, cells))
    if any(issubclass(kind, tuple | list) for kind in kinds):
        return [_joined(name, cell) for cell in cells]
    if any(issubclass(kind, float) for kind in kinds):
        figures = {x: _figure(name, float(x)) for x in set(cells) if isinstance(x, float)}
        return [figures[cell] if isinstance(cell, float) else cell for cell in cells]
    return cells


def features(result: Result, rows: str, records: Sequence[Record]) -> list[dict[str, Any]]:
    """GeoJSON features for the result's ``trips``, ``legs``, ``roads`` or ``queues``."""
    table, routes = result._solution.traffic.table, result._paths.visits.routes
    if not _on_globe(table):
        return [_feature(record, None) for record in records]
    geometries: Iterable[dict[str, Any] | None]
    if rows == "queues":
        nodes = (table.network.nodes[queue.node] for queue in result.queues)
        geometries = (_point(node.get("x"), node.get("y")) for node in nodes)
    else:
        lines = [table.points(road) for road in range(table.count)]
        if rows == "trips":
            paths = [routes.path(trip).tolist() for trip in range(len(routes))]
        else:
            paths = [[road] for road in (routes.road if rows == "legs" else range(table.count))]
        geometries = (_line([lines[road] for road in path]) for path in paths)
    return [_feature(*pair) for pair in zip(records, geometries, strict=True)]


def road_features(table: RoadTable, records: Sequence[Record]) -> list[dict[str, Any]]:
    """A feature for each road of the table."""
    if not _on_globe(table):
        return [_feature(record, None) for record in records]
    return [_feature(record, _line([table.points(road)])) for road, record in enumerate(records)]


def _on_globe(table: RoadTable) -> bool:
    """A GIS would take the coordinates of a drawing for longitudes and latitudes."""
    return bool(table.facts.get("crs") == LONLAT)


def _feature(record: Record, geometry: dict[str, Any] | None) -> dict[str, Any]:
    return {"type": "Feature", "properties": _flat(_rounded(record)), "geometry": geometry}


def _point(x: float | None, y: float | None) -> dict[str, Any] | None:
    return None if x is None or y is None else {"type": "Point", "coordinates": (x, y)}


def _line(parts: list[list[tuple[float, float]]]) -> dict[str, Any] | None:
    if not parts or not all(parts):
        return None
    points = parts[0][:1]
    for part in parts:
        points += part[part[0] == points[-1] :]
    return {"type": "LineString", "coordinates": points}


def _rounded(record: Record) -> dict[str, Any]:
    result = dict(record)
    for name, value in record.items():
        if isinstance(value, float):
            result[name] = _figure(name, float(value))
        elif isinstance(value, dict) and name != "geometry":
            result[name] = _rounded(value)
        elif isinstance(value, list) and value and isinstance(value[0], Mapping):
            result[name] = [_rounded(item) for item in value]
    return result


def _figure(name: str, value: float) -> float | None:
    if value == float("inf"):
        return None
    if is_upper_bound(name):
        return rounded_up(value, 3)
    return round(value, 3 if name.endswith("_s") else 6)


def _figures(name: str, values: Floats) -> list[float | None]:
    """``_figure`` for an array."""
    finite = values < np.inf
    values = np.where(finite, values, 0.0)
    if is_upper_bound(name):
        rounded, doubt = np.maximum(np.ceil((values - NOISE) * 1000), 0) / 1000 + 0.0, ~finite
    else:
        scale = 1e3 if name.endswith("_s") else 1e6
        scaled = values * scale
        rounded = np.rint(scaled) / scale
        # Scaling can push a value across a half, which Python's exact rounding does not.
        doubt = ~finite | (np.abs(scaled % 1 - 0.5) < 1e-3) | (np.abs(scaled) > 1e12)
    figures: list[float | None] = rounded.tolist()
    for row in np.flatnonzero(doubt).tolist():
        figures[row] = _figure(name, values.item(row)) if finite[row] else None
    return figures


def _flat(record: dict[str, Any]) -> dict[str, Any]:
    return {name: _joined(name, value) for name, value in record.items()}


def _joined(name: str, value: Any) -> Any:
    """Spreadsheets and GIS tables have no lists. A path is written as the demand writes it."""
    if isinstance(value, (tuple, list)):
        return ">".join(value) if name == "path" else "; ".join(map(str, value))
    return value


def _json(value: Any, indent: str) -> str:
    inner = indent + " "
    if isinstance(value, Mapping) and (not indent or "trips" in value):
        items = (f"{inner}{_encode(name)}: {_json(item, inner)}" for name, item in value.items())
        return "{\n" + ",\n".join(items) + f"\n{indent}}}"
    if isinstance(value, list) and value and not isinstance(value[0], int | float):
        return "[\n" + ",\n".join(inner + _json(item, inner) for item in value) + f"\n{indent}]"
    return _encode(value)
