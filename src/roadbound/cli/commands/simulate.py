"""``roadbound simulate``."""

from __future__ import annotations

from argparse import ArgumentParser, Namespace
from collections.abc import Iterator
from typing import TYPE_CHECKING, Any

import roadbound
from roadbound.cli import arguments
from roadbound.cli.output import add_output_arguments
from roadbound.cli.result_output import FORMATS, emit_result

if TYPE_CHECKING:
    from roadbound.report.terminal import Block
    from roadbound.results.simulated import SimulatedTrip, SimulationResult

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
    result = roadbound.simulate(
        arguments.network_from(args),
        arguments.demand_from(args),
        arrivals=args.arrivals,
        runs=args.runs,
        seed=args.seed,
        grain_s=args.grain,
        **arguments.options_from(args),
    )

    def more() -> dict[str, Any]:
        figures = {name: getattr(result, name) for name in ("arrivals", "runs", "grain_s")}
        return figures | {"share_over": result.share_over, "exceeded": len(result.exceeded)}

    emit_result(args, result, lambda: _blocks(result, args.all), more)
    return _BOUND_EXCEEDED if result.exceeded else 0


def _blocks(result: SimulationResult, everything: bool) -> Iterator[Block]:
    from roadbound.formatting import percent
    from roadbound.report.tables import WHOLE, WORST, time_header
    from roadbound.report.terminal import about, at_most, headline, remark, table

    def row(trip: SimulatedTrip) -> list[str]:
        if result.arrivals == "worst":
            found = [about(trip.tolerance_s)]
        else:
            over = "" if trip.share_over is None else f"{trip.share_over:.1%}"
            found = [about(trip.simulated_quantile_s), about(trip.cars, 0), over]
        times = [about(trip.free_flow_s), at_most(trip.max_travel_time_s)]
        status = "BOUND EXCEEDED" if trip.exceeded else trip.status
        return [trip.origin, trip.destination, *times, about(trip.simulated_max_s), *found, status]

    yield headline(str(result))
    trips, title = result.trips, "Trips"
    cut = not everything and len(trips) > WHOLE
    if cut:
        trips = sorted(trips, key=lambda t: (t.exceeded, t.simulated_max_s or 0), reverse=True)
        trips, title = trips[:WORST], f"The {WORST} worst of {len(trips):,} trips"
    share = percent(result.confidence or 0.95)
    found = [">Tolerance\n(s)"]
    if result.arrivals == "poisson":
        found = [f">{share} within\n(s, run)", ">Cars", ">Cars\nover"]
    times = [">Free flow\n(s)", time_header(result), ">Longest\nrun (s)"]
    yield table(title, ["From", "To", *times, *found, "Status"], map(row, trips))
    if cut:
        yield remark("For every trip, add --all, or --format csv, json or geojson.")
