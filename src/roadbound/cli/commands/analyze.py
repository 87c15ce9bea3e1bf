"""``roadbound analyze``."""

from __future__ import annotations

from argparse import ArgumentParser, Namespace

import roadbound
from roadbound import report
from roadbound.cli import arguments
from roadbound.cli.output import save_plot
from roadbound.cli.result_output import add_result_arguments, emit_result
from roadbound.errors import InputError


def add_arguments(parser: ArgumentParser) -> None:
    arguments.add_network_arguments(parser)
    arguments.add_traffic_arguments(parser)
    add_result_arguments(parser, plot="the map", rows=("trips", "queues", "roads"))


def run(args: Namespace) -> None:
    network = arguments.network_from(args)
    demand = arguments.demand_from(args, network)
    result = roadbound.analyze(network, demand, **arguments.options_from(args))
    if not len(result._paths.visits.routes) and not result.queues:
        raise InputError(
            f"{args.network}: there is no traffic to analyze; give --demand FILE, --counts FILE "
            "or --load 0.6, or ask `roadbound route` about one pair"
        )
    if args.plot:
        save_plot(args.plot, lambda ax: roadbound.plot_map(result, ax))
    emit_result(args, result, lambda: report.tables.analysis_blocks(result, args.all))
