"""The arguments that name a network and its traffic, the same in every command."""

from __future__ import annotations

from argparse import ArgumentParser, Namespace
from typing import TYPE_CHECKING, Any

from roadbound import progress
from roadbound.errors import InputError

if TYPE_CHECKING:
    from collections.abc import Sequence

    from roadbound.io.build.properties import Columns
    from roadbound.network.columns.network_columns import NetworkColumns
    from roadbound.network.demand import Trip

_DEMAND_NAMES = frozenset({"origin", "destination", "rate_vph", "depart_s", "duration_s", "path"})
_DEMAND_PREFIX = "demand."


def add_network_arguments(parser: ArgumentParser, optional: bool = False) -> None:
    parser.add_argument(
        "network",
        nargs="?" if optional else None,
        metavar="NETWORK",
        help="an .osm.pbf, .osm, GeoJSON, GraphML, GeoPackage, shapefile or TNTP file, a GMNS "
        "folder, or a .sumocfg or .net.xml",
    )
    add = parser.add_argument_group("reading the files").add_argument
    add(
        "--map",
        action="append",
        default=[],
        metavar="NAME=COLUMN",
        help="read a property from another column, such as length_m=SHAPE_LEN, or with "
        "NAME= from none; repeatable",
    )
    add("--length-unit", metavar="UNIT", help="of the file's lengths, such as m, km, ft or mi")
    add("--speed-unit", metavar="UNIT", help="of the file's speeds, such as km/h or mph")
    add("--time-unit", metavar="UNIT", help="of the file's free-flow times, such as min or 3.6s")
    add("--crs", help="of coordinates that state none, such as EPSG:3067")
    add(
        "--snap",
        type=float,
        default=2.0,
        metavar="METRES",
        help="how near a loose end must come to join a line (default 2)",
    )
    add("--layer", metavar="NAME", help="the layer of a GeoPackage or zip that holds the roads")
    add(
        "--bbox", metavar="W,S,E,N", help="read only this part of an OpenStreetMap file, in degrees"
    )
    add("--nodes", metavar="FILE", help="node positions or signals: a table, or a file of points")
    add("--counts", metavar="FILE", help="other traffic by road: a CSV, .xlsx or TNTP flow file")
    add(
        "--driving-side",
        choices=("right", "left"),
        help="the side that traffic keeps to (default: as roundabouts show, else right)",
    )
    add("--road-model", choices=("ring", "open"), help="for roads with a density (default ring)")
    add(
        "--plugin",
        action="append",
        default=[],
        metavar="MODULE:NAME",
        help="load your own policy, so that files may name it; repeatable",
    )


def add_traffic_arguments(
    parser: ArgumentParser, *, needs_demand: bool = False, without: tuple[str, ...] = ()
) -> None:
    add = parser.add_argument_group("traffic").add_argument
    add("--demand", metavar="FILE", help="trips: a CSV, .xlsx or TNTP file, or SUMO's route files")
    parser.set_defaults(needs_demand=needs_demand)
    add("--duration", type=float, metavar="SECONDS", help="how long traffic with no end lasts")
    if "load" not in without:
        add(
            "--load",
            type=float,
            metavar="SHARE",
            help="roads without a count carry this share of what they can serve, such as 0.6",
        )
    add(
        "--confidence",
        type=float,
        metavar="P",
        help="estimate the time that this share of trips keep when cars come at random, such as "
        "0.95, in place of a guarantee",
    )
    add(
        "--vehicles",
        choices=("real", "ideal"),
        help="real cars drive below the limit and lose time in starting and turning (default: real "
        "for OpenStreetMap and SUMO, else ideal)",
    )
    add(
        "--gaps",
        choices=("random", "worst"),
        help="the gaps that a car which gives way must reckon with (default: random for real "
        "vehicles, else worst)",
    )
    add(
        "--method",
        choices=("auto", "plain", "linear"),
        default="auto",
        help="linear programming gives tighter bounds, slowly; plain skips it (default auto: on "
        "small networks)",
    )
    if "policy" not in without:
        add(
            "--policy",
            metavar="NAME",
            help="wherever roads merge or cross: fifo, priority, share, blind, signal, give_way, "
            "roundabout, all_way_stop, ramp_meter, or your own as module:Name",
        )


def network_from(args: Namespace) -> NetworkColumns:
    return network_and_columns(args)[0]


def network_and_columns(args: Namespace) -> tuple[NetworkColumns, Columns]:
    from dataclasses import replace

    from roadbound.io.loading import make_reading, read_network
    from roadbound.junctions.registry import import_policy

    named = getattr(args, "policy", None) or []
    for name in [*args.plugin, *([named] if isinstance(named, str) else named)]:
        import_policy(name)
    progress.report("Reading the network")
    columns = {name: c for name, c in column_pairs(args).items() if not _of_demand(name)}
    units = args.length_unit, args.speed_unit, args.time_unit
    bbox = None if args.bbox is None else args.bbox.split(",")
    reading = make_reading(columns, *units, args.crs, args.snap, args.layer, bbox)
    reading = replace(reading, driving_side=args.driving_side)
    return read_network(args.network, reading, args.nodes, args.counts, args.road_model)


def demand_from(args: Namespace, network: NetworkColumns) -> Sequence[Trip]:
    from roadbound.io.tables.demand import read_demand

    if args.demand is None:
        if getattr(args, "needs_demand", False) and "demand" not in network.facts:
            raise InputError(f"{args.network}: it holds no trips; give them with --demand FILE")
        own: list[Trip] = network.facts.get("demand", [])
        return own
    progress.report("Reading the demand")
    pairs = column_pairs(args).items()
    columns = {name.removeprefix(_DEMAND_PREFIX): c for name, c in pairs if _of_demand(name)}
    return read_demand(args.demand, columns, args.duration, network)


def options_from(args: Namespace) -> dict[str, Any]:
    """The keywords of ``analyze`` that this command takes."""
    from roadbound.junctions.registry import import_policy

    options = {
        "road_model": args.road_model,
        "duration_s": args.duration,
        "confidence": args.confidence,
        "vehicles": args.vehicles,
        "gaps": args.gaps,
        "method": args.method,
    }
    if "load" in args:
        options["load"] = args.load
    if isinstance(getattr(args, "policy", None), str):
        options["policy"] = import_policy(args.policy)
    return options


def column_pairs(args: Namespace) -> dict[str, str]:
    pairs = {}
    for pair in args.map:
        name, equals, column = (part.strip() for part in pair.partition("="))
        if not name or not equals:
            raise InputError(f"--map {pair}: write it as NAME=COLUMN, such as length_m=SHAPE_LEN")
        pairs[name] = column
    return pairs


def _of_demand(name: str) -> bool:
    """Roads and trips both have a ``burst``, so the demand's is ``demand.burst``."""
    return name in _DEMAND_NAMES or name.startswith(_DEMAND_PREFIX)
