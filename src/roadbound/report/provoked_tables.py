"""The longest trip that the search provoked, beside the bound."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator

from roadbound.formatting import clock
from roadbound.report.terminal import Block, about, headline, remark, table
from roadbound.results.blockages import UNLESS_BLOCKED
from roadbound.results.result import RouteResult
from roadbound.results.runs.provoked import ProvokedTrip

_ROWS = 20
_WORTH_TELLING_S = 0.05


def provoked_blocks(result: RouteResult, provoked: ProvokedTrip) -> Iterator[Block]:
    yield headline(str(provoked))
    yield remark(" ".join(_caveats(result, provoked)))
    place = result._names.place
    headers = ["From", "To", ">Cars at\nonce", ">At\n(s)", ">Flow\n(veh/h)", ">From\n(s)"]
    headers += [">Until\n(s)", ""]
    flows = [
        [
            place(flow.path[0]),
            place(flow.path[-1]),
            about(flow.burst or None),
            _moment(flow.burst_at_s),
            about(flow.rate_vph or None, 0),
            *map(_moment, (flow.from_s, flow.until_s)),
            "counted" * flow.counted,
        ]
        for flow in provoked.departures
    ]
    yield from _first_rows("The departures that cause it", headers, flows)
    lane_groups = Counter((signal.node, signal.from_node) for signal in provoked.signals)
    headers = ["Signal", "From", "To", ">Cycle\n(s)", ">Green\nat (s)", "Offset"]
    signals = [
        [
            place(signal.node),
            place(signal.from_node),
            ", ".join(map(place, signal.exits)) * (lane_groups[signal.node, signal.from_node] > 1),
            *map(about, (signal.cycle_s, signal.green_at_s)),
            "stated" if signal.stated else "chosen",
        ]
        for signal in provoked.signals
    ]
    yield from _first_rows("The signals in that run", headers, signals)


def _caveats(result: RouteResult, provoked: ProvokedTrip) -> Iterator[str]:
    if provoked.exceeded:
        yield "Do not rely on this bound: it is a fault in roadbound."
    elif provoked.bound_s is not None:
        yield "The true worst case lies between the two."
    if provoked.tolerance_s >= _WORTH_TELLING_S:
        yield f"The run moves cars in parcels, which may add {clock(provoked.tolerance_s)}."
    if result.trip.status == "spillback" and provoked.queues == "vertical":
        yield f"Both times hold only {UNLESS_BLOCKED}."
    if provoked.departures or provoked.signals:
        when = "The times below count from when the slow car leaves"
        if provoked.leaves_s is not None:
            when += f", which is at {provoked.leaves_s:,.1f} s on the network's clock"
        yield f"{when}."


def _moment(seconds: float | None) -> str:
    """Adding zero takes the sign off a time that rounds to it."""
    return about(seconds and round(seconds, 1) + 0.0)


def _first_rows(title: str, headers: list[str], rows: list[list[str]]) -> Iterator[Block]:
    used = [i for i in range(len(headers)) if any(row[i] for row in rows)]
    if rows:
        yield table(title, [headers[i] for i in used], ([x[i] for i in used] for x in rows[:_ROWS]))
    if len(rows) > _ROWS:
        yield remark(f"--format json lists {len(rows) - _ROWS:,} more.")
