"""Printing what ``analyze`` and ``route`` found."""

from __future__ import annotations

from argparse import ArgumentParser, Namespace
from collections.abc import Callable, Iterable
from typing import TYPE_CHECKING, Any

import roadbound
from roadbound.cli.output import add_output_arguments, emit
from roadbound.cli.output_files import wants_map

if TYPE_CHECKING:
    from roadbound.network.road_table import RoadTable
    from roadbound.report.terminal import Block
    from roadbound.results.result import Result

FORMATS = ("table", "json", "csv", "geojson", "gpkg")


def add_result_arguments(parser: ArgumentParser, plot: str, rows: tuple[str, ...]) -> None:
    add_output_arguments(parser, FORMATS, plot=plot, report=True, long="legs" not in rows)
    parser.add_argument(
        "--rows",
        choices=rows,
        default="trips",
        help="what CSV, Excel and map files list (default trips)",
    )


def result_document(result: Result) -> dict[str, Any]:
    from roadbound.results.records import as_records

    return {
        "summary": str(result),
        "basis": result.basis,
        "confidence": result.confidence,
        "headroom": result.headroom,
        "trips": result.records(),
        "queues": as_records(result.queues),
        "blockages": as_records(result.blockages),
        "gridlock_cut": result._quick_gridlock_cut(),
    }


def map_warnings(args: Namespace, source: Result | RoadTable) -> list[str]:
    from roadbound.network.graph import LONLAT
    from roadbound.network.road_table import RoadTable

    table = source if isinstance(source, RoadTable) else source._solution.traffic.table
    if table.facts.get("crs") == LONLAT or not wants_map(args):
        return []
    return [
        "The network has no longitudes and latitudes, so the features have no geometry and a GIS "
        "cannot place them; give --crs or --nodes"
    ]


def emit_result(
    args: Namespace,
    result: Result,
    table: Callable[[], Iterable[Block]],
    more: Callable[[], dict[str, Any]] = dict,
) -> None:
    """``more`` adds to the JSON."""
    from roadbound.io.results import features
    from roadbound.results.records import as_records

    def records() -> list[dict[str, Any]]:
        if args.rows == "trips":
            return result.records()
        rows = result.legs() if args.rows == "legs" else getattr(result, args.rows)
        return [_with_basis(record, result.basis) for record in as_records(rows)]

    def document() -> dict[str, Any]:
        if wants_map(args):
            return {"type": "FeatureCollection", "features": features(result, args.rows, records())}
        return result_document(result) | more()

    if args.report:
        roadbound.save_report(result, args.report)
    emit(
        args,
        table=table,
        document=document,
        records=result._listed_trips if args.rows == "trips" else records,
        assumptions=result.assumptions,
        warnings=[*result.warnings, *map_warnings(args, result)],
    )


def _with_basis(record: dict[str, Any], basis: str) -> dict[str, Any]:
    """Released columns keep their places, so fields added since come after ``basis``."""
    items = list(record.items())
    place = list(record).index("waiting_veh_h" if "waiting_veh_h" in record else "spillback") + 1
    return dict([*items[:place], ("basis", basis), *items[place:]])
