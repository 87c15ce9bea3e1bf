"""``roadbound simulate``."""

from __future__ import annotations

from argparse import ArgumentParser, Namespace
from typing import Any

import roadbound
from roadbound import report
from roadbound.cli import arguments
from roadbound.cli.output import add_output_arguments
from roadbound.cli.result_output import FORMATS, emit_result

_BOUND_EXCEEDED = 1


def add_arguments(parser: ArgumentParser) -> None:
    arguments.add_network_arguments(parser)
    arguments.add_traffic_arguments(parser, needs_demand=True)
    add = parser.add_argument_group("simulation").add_argument
    add(
        "--arrivals",
        choices=("worst", "poisson"),
        help="search for the worst case (default), or run whole cars at random (default with "
        "--confidence)",
    )
    add(
        "--queues",
        choices=("physical", "vertical"),
        help="in the search, queues take room and block others (default), or take none",
    )
    add("--runs", type=int, metavar="N", help="in all; by default as many as suit the network")
    add("--seed", type=int, default=0, metavar="N", help="of the random choices (default 0)")
    add(
        "--grain",
        type=float,
        metavar="SECONDS",
        help="the search's error at each queue; by default from 0.1, as suits the network",
    )
    add_output_arguments(parser, FORMATS, long=True)
    parser.set_defaults(rows="trips", report=None)


def run(args: Namespace) -> int:
    network = arguments.network_from(args)
    result = roadbound.simulate(
        network,
        arguments.demand_from(args, network),
        arrivals=args.arrivals,
        runs=args.runs,
        seed=args.seed,
        grain_s=args.grain,
        queues=args.queues,
        **arguments.options_from(args),
    )

    def more() -> dict[str, Any]:
        figures = {name: getattr(result, name) for name in ("arrivals", "runs", "grain_s")}
        return figures | {"share_over": result.share_over, "exceeded": len(result.exceeded)}

    emit_result(args, result, lambda: report.tables.simulation_blocks(result, args.all), more)
    return _BOUND_EXCEEDED if result.exceeded else 0
