"""A junction's movements, as records and as a table."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

from roadbound.junctions.geometry import turn_direction
from roadbound.junctions.windows import Windows
from roadbound.network.controls.junction_sheet import JunctionSheet
from roadbound.report.terminal import Block, about, headline, remark, table


def movement_records(sheet: JunctionSheet) -> list[dict[str, Any]]:
    """Banned turns come last. Greens are as in the table; JSON also lists the phases."""
    allowed = [
        {
            "from_node": row.movement.approach.origin,
            "to_node": row.movement.exit.destination,
            "direction": row.movement.direction,
            "banned": False,
            "movement": row.movement.name,
            "lanes": sorted(row.movement.lanes),
            "flow_vph": row.movement.flow_vph,
            "gives_way_to": list(row.gives_way_to),
            "protected": _spans(row.protected, sheet.cycle_s),
            "permitted": _spans(row.permitted, sheet.cycle_s),
        }
        for row in sheet.rows
    ]
    return allowed + [
        dict.fromkeys(allowed[0] if allowed else ())
        | {"from_node": a.origin, "to_node": e.destination, "banned": True}
        | {"direction": turn_direction(a.bearing, e.bearing)}
        for a, e in sheet.banned
    ]


def junction_blocks(sheet: JunctionSheet) -> Iterator[Block]:
    yield headline(str(sheet))
    timed = ["Protected\ngreen (s)", "Permitted\ngreen (s)"] if sheet.phases else []
    rows = (
        [
            sheet.label(row.movement.name),
            row.movement.direction or "",
            _lanes(row.movement.lanes),
            about(row.movement.flow_vph, 0),
            *[
                _spans(windows, sheet.cycle_s)
                for windows in (row.protected, row.permitted)
                if timed
            ],
            ", ".join(map(sheet.label, row.gives_way_to)),
        ]
        for row in sheet.rows
    )
    headers = ["From>To", "Direction", "Lanes", ">Peak\n(veh/h)", *timed, "Gives way to"]
    yield table("Movements, with lanes counted from the kerb", headers, rows)
    if sheet.banned:
        banned = (sheet.label(f"{a.origin}>{e.destination}") for a, e in sheet.banned)
        yield remark(f"Banned: {', '.join(banned)}")
    streets = {e.destination: e.road.name for e in sheet.junction.exits}
    streets |= {a.origin: a.road.name for a in sheet.junction.approaches}
    arms = [
        f"{sheet.arms[end]} is {street or 'a road'} to node {end}"
        for end, street in streets.items()
        if sheet.arms[end] != end
    ]
    if arms:
        yield remark(f"In the table, {'; '.join(arms)}. Files name movements by those nodes.")


def _lanes(lanes: frozenset[int]) -> str:
    if len(lanes) > 2 and max(lanes) - min(lanes) < len(lanes):
        return f"{min(lanes)} to {max(lanes)}"
    return ", ".join(map(str, sorted(lanes)))


def _spans(windows: Windows, cycle: float) -> str:
    """A green that runs into the next cycle ends at a lower figure than it starts."""
    spans = ((start, start + d - cycle * (start + d > cycle + 1e-6)) for start, d in windows)
    return ", ".join(f"{round(start, 1):g} to {round(end, 1):g}" for start, end in spans)
