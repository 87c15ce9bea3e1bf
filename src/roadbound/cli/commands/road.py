"""``roadbound road``."""

from __future__ import annotations

import math
import re
from argparse import ArgumentParser, Namespace
from collections.abc import Iterable
from typing import TYPE_CHECKING, Any

from roadbound.cli.output import add_output_arguments, emit, save_plot
from roadbound.errors import InputError, explain

if TYPE_CHECKING:
    from matplotlib.axes import Axes

    from roadbound.minplus import Curve, ServiceCouple
    from roadbound.report.terminal import Block
    from roadbound.roads import CellRoad, Road

_ROAD = {
    "length_m": "its length",
    "speed_kph": "its free speed (default 50)",
    "lanes": "its lanes, which share one diagram (default 1)",
    "density_vpkm": "the cars on it at the start, per lane (default: none)",
    "capacity_vph": "of all lanes (default 1800 a lane)",
    "wave_kph": "the backward wave's speed",
    "jam_density_vpkm": "per lane (default 150); any two of these three fix the third",
}
_SECTIONS, _MOST_SECTIONS = 10, 1000
_MOST_TRAFFIC = 1e10
_TITLES = {"theorem_1": "Theorem 1", "corollary_2": "Corollary 2", "open": "Open road"}


def add_arguments(parser: ArgumentParser) -> None:
    add = parser.add_argument_group("the road").add_argument
    for name, meaning in _ROAD.items():
        kind = int if name == "lanes" else float
        add(_option(name), type=kind, metavar="N", required=name == "length_m", help=meaning)
    add(
        "--sections",
        type=int,
        default=_SECTIONS,
        metavar="M",
        help=f"how many sections Theorem 1 cuts it into (default {_SECTIONS})",
    )
    add = parser.add_argument_group("the inflow, which never ends").add_argument
    add("--rate-vph", "--rate", type=float, default=0.0, metavar="N", help="its flow (default 0)")
    add("--burst", type=float, default=0.0, metavar="CARS", help="cars at once (default 0)")
    add_output_arguments(parser, plot="each model's service against the inflow")


def run(args: Namespace) -> None:
    from roadbound.minplus import token_bucket
    from roadbound.minplus.exact.rationals import exact
    from roadbound.roads import CellRoad, corollary_1, open_couple, theorem_1

    _check_ranges(args)
    road = _road(args)
    cells = CellRoad.from_road(road, args.sections)
    arrival = token_bucket(args.burst, exact(args.rate_vph) / 3600)
    couples = {"open": open_couple(cells)}
    if cells.total_cars:
        # Corollary 2 is the distance to the couple of Corollary 1.
        couples = {"theorem_1": theorem_1(cells), "corollary_2": corollary_1(cells), **couples}

    def draw(ax: Axes) -> Axes:
        from roadbound.report.plot.curves import plot_models

        return plot_models({_TITLES[name]: couple for name, couple in couples.items()}, arrival, ax)

    if args.plot:
        save_plot(args.plot, draw)
    records = [_record(name, couple, arrival) for name, couple in couples.items()]
    averages = _averages(cells)
    emit(
        args,
        table=lambda: _blocks(averages, records),
        document=lambda: {**averages, "models": records},
        records=lambda: [{**record, **averages} for record in records],
        assumptions=_assumptions(args, road),
        warnings=[
            f"{_TITLES[record['model']]} gives no bound: the inflow of {args.rate_vph:.10g} veh/h "
            f"is more than the {record['service_vph']:.10g} veh/h that it serves"
            for record in records
            if record["status"] == "unbounded"
        ],
    )


def _option(name: str) -> str:
    return "--" + name.replace("_", "-")


def _check_ranges(args: Namespace) -> None:
    for name, low, high in (
        ("sections", 1, _MOST_SECTIONS),
        ("rate_vph", 0, _MOST_TRAFFIC),
        ("burst", 0, _MOST_TRAFFIC),
    ):
        if not low <= (value := getattr(args, name)) <= high:
            raise InputError(f"{_option(name)} is {value}; give {low} to {high:,.0f}")
    if not args.length_m > 0:
        raise InputError(f"--length-m is {args.length_m:g}; give more than 0")


def _road(args: Namespace) -> Road:
    from pydantic import ValidationError

    from roadbound.roads import Road

    try:
        return Road(**{name: value for name in _ROAD if (value := vars(args)[name]) is not None})
    except ValidationError as error:
        names = rf"\b({'|'.join(_ROAD)})\b"
        raise InputError(re.sub(names, lambda found: _option(found[0]), explain(error))) from None


def _assumptions(args: Namespace, road: Road) -> list[str]:
    notes = [
        f"The road has a free speed of {road.speed_kph:g} km/h, a capacity of "
        f"{road.capacity_vph:g} veh/h, a backward wave of {road.wave_kph:.4g} km/h and a jam "
        f"density of {road.jam_density_vpkm:.4g} veh/km a lane",
        "Cars leave freely at the road's end",
    ]
    if road.density_vpkm:
        notes += [
            "The open road's bounds hold wherever the cars stand at the start",
            "Those of Corollary 2, which networks call ring, need the cars evenly spread",
            f"Those of Theorem 1 are as published (m = {args.sections}); traffic can exceed them",
        ]
    else:
        notes.append("The road starts empty; for Theorem 1 and Corollary 2, give --density-vpkm")
    if not args.rate_vph and not args.burst:
        notes.append("With no --rate-vph or --burst, the travel time is that of a lone car")
    return [*notes, "The backlog counts arrivals on the road as well as those waiting to enter"]


def _averages(cells: CellRoad) -> dict[str, float]:
    return {
        "flow_vph": float(cells.flow * 3600),
        "free_flow_s": float(cells.length / cells.speed),
        "average_time_s": float(cells.average_time),
    }


def _record(model: str, couple: ServiceCouple, arrival: Curve) -> dict[str, Any]:
    from roadbound.minplus.service_couple import travel_time

    delay = travel_time(couple, arrival)
    bounded = delay < math.inf
    backlog = couple.backlog(arrival) if bounded else None
    # Against σ + rt, the output bound α ⊘ (β ⊕ λ) is the backlog + rt, whatever the couple.
    return {
        "model": model,
        "service_vph": float(couple.beta.rate * 3600),
        "max_travel_time_s": delay if bounded else None,
        "max_backlog_veh": backlog,
        "output_burst_veh": backlog,
        "output_rate_vph": float(arrival.rate * 3600) if bounded else None,
        "status": "bounded" if bounded else "unbounded",
    }


def _blocks(averages: dict[str, float], records: list[dict[str, Any]]) -> Iterable[Block]:
    from roadbound.report.terminal import about, at_most, headline, table

    def row(record: dict[str, Any]) -> list[str]:
        output = f"{at_most(record['output_burst_veh'])} + {about(record['output_rate_vph'])}/h"
        return [
            _TITLES[record["model"]],
            about(record["service_vph"]),
            at_most(record["max_travel_time_s"], absent="unbounded"),
            at_most(record["max_backlog_veh"], absent="unbounded"),
            output if record["status"] == "bounded" else "unbounded",
        ]

    yield headline(
        f"At its density the road carries {about(averages['flow_vph'])} veh/h and takes "
        f"{about(averages['average_time_s'])} s on average; free flow takes "
        f"{about(averages['free_flow_s'])} s."
    )
    headers = ["Model", ">Serves\nveh/h", ">Travel time\ns", ">Backlog\nveh", ">Output\nveh"]
    yield table("Upper bounds", headers, map(row, records))
