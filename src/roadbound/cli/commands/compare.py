"""``roadbound compare``."""

from __future__ import annotations

import signal
from argparse import ArgumentParser, Namespace
from collections.abc import Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING, Any

import roadbound
from roadbound import report
from roadbound.cli import arguments
from roadbound.cli.output import add_output_arguments, emit, save_plot
from roadbound.cli.output_files import wants_map
from roadbound.cli.result_output import FORMATS, map_warnings, result_document
from roadbound.errors import InputError

if TYPE_CHECKING:
    from concurrent.futures import Executor

_AS_GIVEN = "current"


def add_arguments(parser: ArgumentParser) -> None:
    arguments.add_network_arguments(parser)
    add = parser.add_argument_group("scenarios").add_argument
    add(
        "--policy",
        action="append",
        default=[],
        metavar="NAME",
        help=f"a scenario with this policy, or '{_AS_GIVEN}' for the file's own; repeatable "
        "(default: current and the usual controls)",
    )
    add(
        "--at",
        action="append",
        default=[],
        metavar="JUNCTION",
        help="study this junction, by id or as 'A Street & B Street', and change only it; "
        "repeatable",
    )
    add(
        "--by",
        choices=("delay", "worst"),
        help="judge by the mean delay or by the worst trip (default: delay for one junction or "
        "with no trips, else worst)",
    )
    add("--scenarios", metavar="FILE.toml", help="scenarios with timings, priorities and demand")
    add("--jobs", type=int, default=1, metavar="N", help="solve N scenarios at a time")
    arguments.add_traffic_arguments(parser, without=("policy",))
    add_output_arguments(parser, FORMATS, plot="the comparison", report=True, long=True)
    parser.add_argument(
        "--rows",
        choices=("trips", "scenarios"),
        default="trips",
        help="what CSV and Excel files list (default trips)",
    )


def run(args: Namespace) -> None:
    from roadbound.junctions.registry import import_policy

    named = [name if name == _AS_GIVEN else import_policy(name) for name in args.policy]
    listed = roadbound.load_scenarios(args.scenarios) if args.scenarios else []
    if args.at and not named and any(s.policy is not None and not s.at for s in listed):
        raise InputError("--at moves no policy of a scenarios file; there, write at = [...]")
    if args.rows == "scenarios" and wants_map(args):
        raise InputError("a map lists trips, not scenarios; use --format csv or xlsx")
    args.policy = None
    network = arguments.network_from(args)
    demand = arguments.demand_from(args, network)
    counted = (network.roads.column("flow_vph") > 0).any()
    if not (args.demand or demand or args.load or counted):
        raise InputError(
            f"{args.network}: it holds no traffic; give --demand FILE, --counts FILE or --load 0.6"
        )
    with _processes(args.jobs, len(listed) + len(named) or args.jobs) as executor:
        options = arguments.options_from(args)
        comparison = roadbound.compare(
            network, demand, [*listed, *named], at=args.at, by=args.by, executor=executor, **options
        )
    if args.plot:
        save_plot(args.plot, lambda ax: roadbound.plot_comparison(comparison, ax))
    if args.report:
        roadbound.save_report(comparison, args.report)
    emit(
        args,
        table=lambda: report.comparison_tables.comparison_blocks(comparison, args.all),
        document=lambda: _document(comparison, wants_map(args)),
        records=comparison.records if args.rows == "trips" else comparison._summaries,
        assumptions=comparison.assumptions,
        warnings=[*comparison.warnings, *map_warnings(args, comparison[0])],
    )


def _document(comparison: roadbound.Comparison, as_map: bool) -> dict[str, Any]:
    from roadbound.io.results import features

    if as_map:
        lines = []
        for scenario in comparison.scenarios:
            records = [{"scenario": scenario.name, **record} for record in scenario.records()]
            lines += features(scenario, "trips", records)
        return {"type": "FeatureCollection", "features": lines}
    return {
        "summary": str(comparison),
        "best": comparison.best and comparison.best.name,
        "judged_by": comparison.judged_by,
        "scenarios": [s.summary() | result_document(s) for s in comparison.scenarios],
    }


@contextmanager
def _processes(jobs: int, scenarios: int) -> Iterator[Executor | None]:
    if jobs < 1:
        raise InputError(f"--jobs is {jobs}; give 1 or more")
    if min(jobs, scenarios) <= 1:
        yield None
        return
    import multiprocessing
    from concurrent.futures import ProcessPoolExecutor

    # Workers leave Ctrl-C to this process, which stops them.
    with ProcessPoolExecutor(
        min(jobs, scenarios),
        mp_context=multiprocessing.get_context("spawn"),
        initializer=signal.signal,
        initargs=(signal.SIGINT, signal.SIG_IGN),
    ) as pool:
        try:
            yield pool
        except KeyboardInterrupt:
            for worker in multiprocessing.active_children():
                worker.terminate()
            raise
