"""``roadbound info``."""

from __future__ import annotations

from argparse import ArgumentParser, Namespace
from collections.abc import Iterator, Mapping
from typing import TYPE_CHECKING, Any

import roadbound
from roadbound.cli import arguments
from roadbound.cli.output import add_output_arguments, emit, save_plot
from roadbound.cli.output_files import wants_map
from roadbound.cli.result_output import FORMATS, map_warnings
from roadbound.errors import InputError

if TYPE_CHECKING:
    from roadbound.io.build.properties import Columns
    from roadbound.network.road_table import RoadTable
    from roadbound.report.terminal import Block

_PIECES_SHOWN = 8
# Released columns keep their places.
_LAST = ("green_start_s", "turn_lanes", "banned_turns")


def add_arguments(parser: ArgumentParser) -> None:
    arguments.add_network_arguments(parser)
    parser.add_argument("--demand", metavar="FILE", help="also check these trips")
    parser.add_argument("--save", metavar="FILE", help="write it as read, as .geojson or .graphml")
    parser.add_argument(
        "--junction", metavar="NODE", help="show this junction's lanes, turns and signal phases"
    )
    add_output_arguments(parser, FORMATS, plot="the --junction", long=True)
    parser.set_defaults(rows="roads", duration=None)


def run(args: Namespace) -> None:
    from roadbound.api.inputs import build_problem
    from roadbound.network import diagnostics
    from roadbound.network.columns.trip_columns import TripColumns
    from roadbound.planning.problem import Options
    from roadbound.results.assumptions import control_warnings, gather_places

    if args.junction is not None:
        _show_junction(args)
        return
    if args.plot:
        raise InputError("--plot draws one junction; name it with --junction NODE")
    network, columns = arguments.network_and_columns(args)
    demand = TripColumns.of(arguments.demand_from(args, network))
    traffic, _, notes = build_problem(network, demand, Options())
    table, routes, graph = traffic.table, traffic.routes, network.graph
    figures, pieces = diagnostics.figures(table), diagnostics.pieces(graph)
    if demand:
        figures["trips"], figures["demand_vph"] = len(routes), float(routes.rate.sum() * 3600)
        figures["unreachable_trips"] = int((~routes.reachable).sum())
        if timed := sum(len(trip.departures_s or ()) for trip in demand.given):
            figures["timed_cars"] = timed
    if args.save:
        roadbound.save_network(graph, args.save)
        if "demand" in graph.graph:
            unsaved = f"The demand is not saved in {args.save}; give its route files with --demand"
            notes = notes.plus([], [unsaved])

    def document() -> dict[str, Any]:
        if wants_map(args):
            from roadbound.io.results import road_features

            return {"type": "FeatureCollection", "features": road_features(table, _roads(table))}
        read = {"road_columns": columns.roads, "node_columns": columns.nodes}
        return {**figures, "pieces": pieces, **read, "unread_columns": columns.unread}

    planned = gather_places(
        text for control in traffic.controls.values() for text in control.assumptions
    )
    planned += [table.fleet.describe()] if table.fleet else []
    emit(
        args,
        table=lambda: _blocks(figures, pieces, columns, args.all),
        document=document,
        records=lambda: _roads(table),
        assumptions=[*notes.assumptions, *planned],
        warnings=[
            *notes.warnings,
            *control_warnings(traffic),
            *diagnostics.oddities(table),
            *map_warnings(args, table),
        ],
    )


def _show_junction(args: Namespace) -> None:
    from roadbound.api.junctions import read_junction
    from roadbound.report.junction_table import junction_blocks, movement_records

    if args.save or wants_map(args):
        raise InputError("--save and map formats are for the whole network; leave out --junction")
    args.rows = "movements"
    network = arguments.network_from(args)
    sheet = read_junction(network, args.junction, arguments.demand_from(args, network))
    if args.plot:
        from roadbound.report.plot.junction import draw_junction

        save_plot(args.plot, lambda ax: draw_junction(sheet, ax))
    emit(
        args,
        table=lambda: junction_blocks(sheet),
        document=lambda: {
            "summary": str(sheet),
            "node": sheet.junction.node,
            "policy": str(sheet.policy),
            "movements": movement_records(sheet),
            "phases": [phase.model_dump() for phase in sheet.phases],
        },
        records=lambda: movement_records(sheet),
        assumptions=sheet.notes,
        warnings=sheet.warnings,
    )


def _roads(table: RoadTable) -> list[dict[str, Any]]:
    return [
        {"from_node": start, "to_node": end, **road.model_dump(exclude={*_LAST, "turns"})}
        | {"free_flow_s": road.free_flow_s, "policy": str(table.graph.nodes[end]["policy"])}
        | {name: getattr(road, name) for name in _LAST}
        for (start, end, _), road in zip(table.edges, table.roads, strict=True)
    ]


def _blocks(
    figures: Mapping[str, Any], pieces: list[dict[str, Any]], columns: Columns, everything: bool
) -> Iterator[Block]:
    from roadbound.formatting import pluralize
    from roadbound.report.terminal import about, headline, named_figures, remark, table

    roads = pluralize(figures["roads"], "directed road")
    yield headline(
        f"{pluralize(figures['nodes'], 'node')} and {roads}, "
        f"{figures['length_m']:,.0f} m in all, in {pluralize(len(pieces), 'piece')}."
    )
    facts = {
        "Junctions": f"{figures['junctions']:,} where roads merge or cross",
        "Policies": ", ".join(f"{n:,} {name}" for name, n in figures["policies"].items()),
        "Zones": figures["zones"] and f"{figures['zones']:,}, which no path crosses",
        "Counts": figures["roads_with_count"] and pluralize(figures["roads_with_count"], "road"),
        "Densities": figures["roads_with_density"]
        and pluralize(figures["roads_with_density"], "road"),
        "Reach": f"{figures['mutually_reachable_nodes']:,} nodes can all reach each other"
        + (", unless a zone is in the way" if figures["zones"] else ""),
        "Positions": "longitude and latitude" if figures["on_globe"] else "none on the globe",
        "Road columns": _listed(columns.roads),
        "Node columns": _listed(columns.nodes),
        "Not read": ", ".join(columns.unread),
    }
    if "trips" in figures:
        timed = figures.get("timed_cars")
        traffic = [pluralize(timed, "timed car")] if timed else []
        traffic += [f"{figures['demand_vph']:,.0f} veh/h"] * bool(
            figures["demand_vph"] or not timed
        )
        facts["Demand"] = (
            f"{pluralize(figures['trips'], 'trip')}, {' and '.join(traffic)}, "
            f"{figures['unreachable_trips']:,} with no path"
        )
    yield named_figures({name: text for name, text in facts.items() if text})
    if len(pieces) > 1:
        shown = pieces if everything else pieces[:_PIECES_SHOWN]
        rows = (
            [
                *(about(p[name], 0) for name in ("nodes", "roads", "length_m")),
                ", ".join(p["some_nodes"]),
            ]
            for p in shown
        )
        yield table("Disconnected pieces", [">Nodes", ">Roads", ">Length (m)", "Some nodes"], rows)
        if len(shown) < len(pieces):
            yield remark(f"And {len(pieces) - len(shown):,} more; --all lists them.")


def _listed(columns: Mapping[str, str]) -> str:
    return ", ".join(c if c == name else f"{c} (as {name})" for c, name in columns.items())
