"""``roadbound crosscheck``."""

from __future__ import annotations

from argparse import ArgumentParser, Namespace

import roadbound
from roadbound.cli import arguments
from roadbound.cli.output import add_output_arguments, emit_records

_RAN_OVER = 1


def add_arguments(parser: ArgumentParser) -> None:
    arguments.add_network_arguments(parser)
    arguments.add_traffic_arguments(parser, needs_demand=True, without=("load",))
    add = parser.add_argument_group("the run").add_argument
    add("--simulator", choices=("uxsim", "sumo"), default="uxsim", help="default uxsim")
    add("--seed", type=int, default=0, help="of departures, signal offsets and drivers (default 0)")
    add("--keep", metavar="FOLDER", help="keep the simulator's files in this new or empty folder")
    add_output_arguments(parser)


def run(args: Namespace) -> int:
    network = arguments.network_from(args)
    demand = arguments.demand_from(args, network)
    options = {name: v for name, v in arguments.options_from(args).items() if v is not None}
    options.pop("road_model", None)  # The network has it already.
    result = roadbound.crosscheck(
        network, demand, simulator=args.simulator, seed=args.seed, keep=args.keep, **options
    )
    emit_records(
        args,
        title="Trips",
        key="trips",
        records=result.records(),
        summary=str(result),
        assumptions=result.assumptions,
        warnings=result.warnings,
    )
    return _RAN_OVER if result.over and result.confidence is None else 0
