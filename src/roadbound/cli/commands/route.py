"""``roadbound route``."""

from __future__ import annotations

from argparse import ArgumentParser, Namespace
from typing import TYPE_CHECKING, Any

import roadbound
from roadbound import report
from roadbound.cli import arguments
from roadbound.cli.output import save_plot
from roadbound.cli.result_output import add_result_arguments, emit_result

if TYPE_CHECKING:
    from matplotlib.axes import Axes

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
    arguments.add_traffic_arguments(parser)
    add_result_arguments(
        parser,
        plot="the trip's service against its arrivals (for an estimate, the map)",
        rows=("trips", "legs", "queues"),
    )


def run(args: Namespace) -> None:
    from roadbound.results.blockages import UNLESS_BLOCKED
    from roadbound.results.records import as_records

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

    def more() -> dict[str, Any]:
        fastest = {} if result.fastest is None else {"fastest": result.fastest.records()[0]}
        return {"legs": as_records(result.legs()), **fastest}

    def draw(ax: Axes) -> Axes:
        if result.couple is None:
            return roadbound.plot_map(result, ax)
        bound = result.trip.max_travel_time_s
        roadbound.plot_couple(result.couple, result.arrival, ax, bound_s=bound)
        if result.trip.status == "spillback":
            ax.set_xlabel(f"{ax.get_xlabel()}\nThis service holds {UNLESS_BLOCKED}")
        return ax

    if args.plot:
        save_plot(args.plot, draw)
    emit_result(args, result, lambda: report.tables.route_blocks(result), more)
