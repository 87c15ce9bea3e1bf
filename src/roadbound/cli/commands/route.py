"""``roadbound route``."""

from __future__ import annotations

from argparse import ArgumentParser, Namespace
from collections.abc import Iterator
from dataclasses import asdict
from typing import TYPE_CHECKING, Any

import roadbound
from roadbound import report
from roadbound.cli import arguments
from roadbound.cli.output import save_plot
from roadbound.cli.output_files import chosen_format
from roadbound.cli.result_output import add_result_arguments, emit_result

if TYPE_CHECKING:
    from matplotlib.axes import Axes

    from roadbound.report.terminal import Block

_SAFEST_AMONG = 5


def add_arguments(parser: ArgumentParser) -> None:
    arguments.add_network_arguments(parser)
    parser.add_argument("origin", metavar="ORIGIN", help="a node's id or name, or lat,lon")
    parser.add_argument("destination", metavar="DESTINATION", help="likewise")
    add = parser.add_argument_group("the trip").add_argument
    add("--rate", type=float, metavar="VPH", help="its own flow, on top of the demand")
    add("--burst", type=float, metavar="CARS", help="how many of its cars may set off at once")
    add("--path", metavar="A>C>F", help="its nodes, in quotes (default: the fastest path)")
    add(
        "--safest",
        type=int,
        nargs="?",
        const=_SAFEST_AMONG,
        metavar="K",
        help=f"take the lowest bound among the K fastest paths (default {_SAFEST_AMONG})",
    )
    add(
        "--provoke",
        action="store_true",
        help="search for its longest run, to show how close the bound is and what causes it",
    )
    arguments.add_traffic_arguments(parser)
    add_result_arguments(
        parser,
        plot="the distribution of the trip's time, with its guarantee",
        rows=("trips", "legs", "queues"),
    )
    parser.add_argument(
        "--draw",
        choices=("times", "map", "service"),
        help="what --plot shows: the times (default), the path on the map, or the service that "
        "the guarantee rests on",
    )


def run(args: Namespace) -> int:
    from roadbound.results.blockages import UNLESS_BLOCKED
    from roadbound.results.records import as_records

    if args.provoke and chosen_format(args) not in ("table", "json"):
        raise roadbound.InputError("--provoke is shown in a table or in JSON; use --format json")
    if args.draw and not args.plot:
        raise roadbound.InputError("--draw chooses what a plot shows; add --plot FILE")
    if args.draw == "service" and args.confidence is not None:
        raise roadbound.InputError("an estimate has no service to draw; leave out --confidence")
    network = arguments.network_from(args)
    result = roadbound.route(
        network,
        args.origin,
        args.destination,
        demand=arguments.demand_from(args, network),
        rate_vph=args.rate,
        burst=args.burst,
        path=args.path,
        safest=args.safest,
        **arguments.options_from(args),
    )
    provoked = result.provoke() if args.provoke else None

    def blocks() -> Iterator[Block]:
        yield from report.tables.route_blocks(result)
        if provoked:
            yield from report.provoked_tables.provoked_blocks(result, provoked)

    def more() -> dict[str, Any]:
        fastest = {} if result.fastest is None else {"fastest": result.fastest.records()[0]}
        run = {"provoked": asdict(provoked) | {"exceeded": provoked.exceeded}} if provoked else {}
        return {"legs": as_records(result.legs()), **fastest, **run}

    def draw(ax: Axes) -> Axes:
        if args.draw == "map" or result.trip.status == "unreachable":
            return roadbound.plot_map(result, ax)
        if args.draw != "service" or result.couple is None:
            return roadbound.plot_distribution(result, ax)
        bound = result.trip.max_travel_time_s
        roadbound.plot_couple(result.couple, result.arrival, ax, bound_s=bound)
        if result.trip.status == "spillback":
            ax.set_xlabel(f"{ax.get_xlabel()}\nThis service holds {UNLESS_BLOCKED}")
        return ax

    if args.plot:
        save_plot(args.plot, draw)
    emit_result(args, result, blocks, more)
    return int(provoked is not None and provoked.exceeded)
