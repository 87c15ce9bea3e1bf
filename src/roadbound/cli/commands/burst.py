"""``roadbound burst``."""

from __future__ import annotations

from argparse import ArgumentParser, Namespace
from itertools import pairwise

import roadbound
from roadbound.cli.arguments import column_pairs
from roadbound.cli.output import add_output_arguments, emit_records
from roadbound.errors import InputError

_TIMES_THE_MEAN = (1.0, 1.1, 1.25, 1.5, 2.0)


def add_arguments(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("detector", metavar="FILE", help="a table with time_s for each car, or count for each bin")
    add(
        "--rate",
        type=float,
        action="append",
        metavar="VPH",
        help="the rate to fit; repeatable (default: from the mean to twice that)",
    )
    add("--bin", type=float, metavar="SECONDS", help="a bin's length (default: from the times)")
    add("--map", action="append", default=[], metavar="NAME=COLUMN", help="such as count=Lane1")
    add_output_arguments(parser)


def run(args: Namespace) -> None:
    from roadbound.io.tables.detector import load_detector

    bin_s = args.bin
    if bin_s is not None and not 1e-3 <= bin_s <= 1e10:
        raise InputError(f"--bin is {bin_s:g}; give a number of seconds from 0.001 to 1e10")
    for rate in args.rate or ():
        if not 0 <= rate <= 1e10:
            raise InputError(f"--rate is {rate:g}; give a rate from 0 to 1e10 veh/h")
    times, counts, assumptions, warnings = load_detector(args.detector, column_pairs(args))
    assumptions.insert(0, "The burst fits these data; another day may bring a larger one")
    if counts is None and bin_s is not None:
        raise InputError(f"{args.detector}: --bin needs a column count; add one, or drop --bin")
    if counts is not None:
        assumptions.append("A bin does not say when its cars came, so the burst covers the worst")
        step = min((b - a for a, b in pairwise(sorted(set(times or ())))), default=None)
        if bin_s and step and step < 0.9 * bin_s:
            warnings.append(
                f"Times are {step:g} s apart, less than --bin; if they are minutes or HHMM, write "
                "them as 07:15"
            )
        if bin_s is None:
            bin_s = step
            if bin_s is None or bin_s < 1:  # A spreadsheet may save its times as days.
                raise InputError(
                    f"{args.detector}: the bins' length is unclear; give times in seconds, or --bin"
                )
            assumptions.append(f"Bins last {bin_s:g} s, the shortest step between their times")
    cars = len(times or ()) if counts is None else sum(counts)
    span = max(times) - min(times) + (bin_s or 0) if times else len(counts or ()) * bin_s
    mean = 3600 * cars / span if span > 1e-9 else 0.0
    rates = args.rate or list(dict.fromkeys(float(round(mean * k)) for k in _TIMES_THE_MEAN))
    records = [
        {"rate_vph": r, "burst": roadbound.fit_burst(r, times_s=times, counts=counts, bin_s=bin_s)}
        for r in rates
    ]
    if args.rate and min(rates) < mean:
        warnings.append(
            f"Below the mean of {mean:,.0f} veh/h, the burst grows with the data's length"
        )
    emit_records(
        args,
        title="The smallest burst at each rate",
        key="fits",
        records=records,
        summary={"cars": round(cars), "span_s": float(span), "flow_vph": mean},
        assumptions=assumptions,
        warnings=warnings,
    )
