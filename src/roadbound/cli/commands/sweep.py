"""``roadbound sweep``."""

from __future__ import annotations

from argparse import ArgumentParser, ArgumentTypeError, Namespace

import roadbound
from roadbound import report
from roadbound.cli import arguments
from roadbound.cli.output import add_output_arguments, emit, save_plot
from roadbound.errors import InputError


def add_arguments(parser: ArgumentParser) -> None:
    arguments.add_network_arguments(parser, optional=True)
    add = parser.add_argument_group("the junction and its traffic").add_argument
    add("--at", metavar="JUNCTION", help="by id, or as 'A Street & B Street'")
    add("--demand", metavar="FILE", help="trips, which give the junction's own flows and turns")
    for street in ("main", "side"):
        add(
            f"--{street}",
            type=_numbers,
            metavar="VPH,VPH,...",
            help=f"the flows to try on the {street} street, both directions together",
        )
    add(
        "--turning",
        type=float,
        default=0.1,
        metavar="SHARE",
        help="the share of cars that takes each turn, where no traffic tells (default 0.1)",
    )
    add(
        "--lanes",
        type=int,
        nargs=2,
        metavar=("MAIN", "SIDE"),
        help="the plain crossroads' lanes in each direction (default 1 1)",
    )
    add(
        "--policy",
        action="append",
        default=[],
        metavar="NAME",
        help="a control to try; repeatable (default: give_way, all_way_stop, roundabout, signal)",
    )
    add("--vehicles", choices=("real", "ideal"), default="real", help="(default real)")
    add_output_arguments(parser, plot="the best control for each pair of flows")
    parser.set_defaults(duration=None)


def _numbers(text: str) -> list[float]:
    try:
        return [float(part) for part in text.split(",")]
    except ValueError:
        raise ArgumentTypeError(f"{text!r} is no list of flows; write it as 400,800,1200") from None


def run(args: Namespace) -> None:
    from roadbound.junctions.registry import import_policy

    if not args.network and (args.demand or args.counts):
        raise InputError("a demand or counts need their network; give that too")
    network = arguments.network_from(args) if args.network else None
    found = roadbound.sweep(
        network,
        args.at,
        demand=() if network is None else arguments.demand_from(args, network),
        policies=[import_policy(name) for name in args.policy],
        main_vph=args.main,
        side_vph=args.side,
        turning=args.turning,
        lanes=args.lanes,
        vehicles=args.vehicles,
    )
    if args.plot:
        save_plot(args.plot, lambda ax: roadbound.plot_sweep(found, ax))
    emit(
        args,
        table=lambda: report.comparison_tables.sweep_blocks(found),
        document=lambda: {"summary": str(found), "basis": "estimate", "controls": found.records()},
        records=found.records,
        assumptions=found.assumptions,
        warnings=found.warnings,
    )
