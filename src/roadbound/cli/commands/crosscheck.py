"""``roadbound crosscheck``."""

from __future__ import annotations

from argparse import ArgumentParser, Namespace
from collections.abc import Iterator
from typing import TYPE_CHECKING

import roadbound
from roadbound.cli import arguments
from roadbound.cli.output import add_output_arguments, emit

if TYPE_CHECKING:
    from roadbound.report.terminal import Block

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
    emit(
        args,
        table=lambda: _blocks(result),
        document=lambda: {"summary": str(result), "trips": result.records()},
        records=result.records,
        assumptions=result.assumptions,
        warnings=result.warnings,
    )
    return _RAN_OVER if result.over and result.confidence is None else 0


def _blocks(result: roadbound.CrosscheckResult) -> Iterator[Block]:
    from roadbound.report.terminal import about, at_most, headline, remark, table

    guaranteed = result.confidence is None
    both = guaranteed and any(trip.status == "spillback" for trip in result.trips)

    def row(trip: roadbound.CheckedTrip) -> list[str]:
        tested = trip.max_with_blocking_s if guaranteed else trip.max_travel_time_s
        times = [at_most(tested), *[at_most(trip.max_travel_time_s)] * both]
        counts = [f"{cars:,}" for cars in (trip.vehicles, trip.over, trip.lost)]
        return [trip.origin, trip.destination, *times, about(trip.simulated_max_s), *counts]

    headers = [">At most\n(s)" if guaranteed else ">Estimate\n(s)"]
    headers += [">If no queue\nblocks a\njunction (s)"] * both
    headers += [">Slowest\ncar (s)", ">Cars", ">Cars\nover", ">Never\narrived"]
    yield headline(str(result))
    yield table("Trips", ["From", "To", *headers], map(row, result.trips))
    yield remark(
        "The times are for the network and the cars as they were run. --format csv adds each "
        "trip's fitted burst, and the allowance for the simulator's time steps."
    )
