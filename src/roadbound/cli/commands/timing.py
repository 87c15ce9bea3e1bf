"""``roadbound timing``."""

from __future__ import annotations

from argparse import ArgumentParser, Namespace

import roadbound
from roadbound import report
from roadbound.cli import arguments
from roadbound.cli.output import add_output_arguments, emit, save_plot


def add_arguments(parser: ArgumentParser) -> None:
    arguments.add_network_arguments(parser)
    add = parser.add_argument_group("the search").add_argument
    add(
        "--save",
        metavar="FILE",
        help="write the retimed network as .geojson or .graphml, or its SUMO programs as .add.xml",
    )
    add("--min-cycle", type=float, default=40.0, metavar="SECONDS", help="default 40")
    add("--max-cycle", type=float, default=150.0, metavar="SECONDS", help="default 150")
    add("--tries", type=int, metavar="N", help="plans to try (default: by the network's size)")
    arguments.add_traffic_arguments(parser, needs_demand=True, without=("load",))
    add_output_arguments(parser, plot="the time-space diagram of the main corridor")


def run(args: Namespace) -> None:
    from roadbound.io.sumo.saved_programs import fixed_programs, is_program_file

    network = arguments.network_from(args)
    if args.save and is_program_file(args.save):
        fixed_programs(network.graph, args.save)  # Any refusal comes before the search.
    timing = roadbound.time_signals(
        network,
        arguments.demand_from(args, network),
        min_cycle_s=args.min_cycle,
        max_cycle_s=args.max_cycle,
        tries=args.tries,
        **arguments.options_from(args),
    )
    if args.save:
        roadbound.save_network(timing.network, args.save)
    if args.plot:
        save_plot(args.plot, lambda ax: roadbound.plot_time_space(timing, ax))
    comparison = timing.comparison
    emit(
        args,
        table=lambda: report.comparison_tables.timing_blocks(timing, args.save),
        document=lambda: {
            "summary": str(timing),
            "basis": comparison[0].basis,
            "scenarios": [scenario.summary() for scenario in comparison.scenarios],
            "signals": timing.records(),
        },
        records=timing.records,
        assumptions=comparison["retimed"].assumptions,
        warnings=comparison["retimed"].warnings,
    )
