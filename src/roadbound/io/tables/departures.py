"""Timed departures: a table with one row for each car."""

from __future__ import annotations

import re
from collections.abc import Mapping

from pydantic import ValidationError

from roadbound.errors import InputError, explain, located
from roadbound.io.columns import Aliases
from roadbound.io.tables.spreadsheets import Row, read_sheet
from roadbound.io.text_files import Text
from roadbound.io.values import clock_time, path_places
from roadbound.network.demand import Demand, Trip

DEPARTURE: Aliases = {"depart_s": ("departure_s", "depart", "departure", "departure_time")}
_TIME_OF_DAY = re.compile(r"(\d\d?):([0-5]\d)(:[0-5]\d(?:[.,]\d+)?)?\s*(?:([ap])\.?m\.?)?", re.I)
_LATEST_S = 1e10


def read_departures(text: Text, names: Aliases, columns: Mapping[str, str] | None) -> Demand:
    """One trip for each origin, destination and path. ``names`` are the aliases of those three."""
    aliases = {name: names[name] for name in ("origin", "destination", "path")}
    # An empty --map rate_vph= is how a file that has both columns asks for this reading.
    chosen = {name: column for name, column in (columns or {}).items() if column or name in aliases}
    required = ("origin", "destination", "depart_s")
    sheet = read_sheet(text, {**aliases, **DEPARTURE}, required, chosen, tuple(aliases))
    cars: dict[tuple[str, str, tuple[str, ...] | None], list[Row]] = {}
    for row in sheet.rows:
        route = row.text("origin"), row.text("destination"), path_places(row.cells.get("path"))
        cars.setdefault(route, []).append(row)
    demand = Demand(warnings=sheet.warnings)
    for (origin, destination, path), rows in cars.items():
        times, source = tuple(sorted(map(_departure_s, rows))), rows[0].place
        try:
            trip = Trip(
                origin=origin, destination=destination, path=path, departures_s=times, source=source
            )
        except ValidationError as error:
            raise located(source, explain(error)) from None
        demand.append(trip)
    short = next((t for row in sheet.rows if (t := row.text("depart_s")).count(":") == 1), None)
    if short:
        demand.assumptions.append(f"Departures such as {short} are read as hours and minutes")
    demand.warnings += sheet.warn_of_unread(
        "; a list of cars has origin, destination, depart_s and path", ("id", "car", "vehicle")
    )
    return demand


def _departure_s(row: Row) -> float:
    """From seconds, or from a time of day as a spreadsheet writes it."""
    text = row.text("depart_s")
    if found := _TIME_OF_DAY.fullmatch(text):
        hours, half = int(found[1]), (found[4] or "").lower()
        if half and 1 <= hours <= 12:
            hours, half = hours % 12 + 12 * (half == "p"), ""
        text = text if half else f"{hours}:{found[2]}{found[3] or ':00'}"
    if ":" not in text:
        seconds = row.value("depart_s")
    else:
        try:
            seconds = clock_time("depart_s", text)
        except InputError as error:
            raise located(row.place, str(error)) from None
    if abs(seconds) > _LATEST_S:
        raise located(row.place, f"depart_s is {text:.40}; give seconds since the day's start")
    return seconds
