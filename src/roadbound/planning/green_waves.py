"""Offsets that open each green as the platoon from the last one arrives."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping
from itertools import pairwise
from typing import NamedTuple

from roadbound.network.traffic import Traffic
from roadbound.planning.controllers import Controller, Plan


class Stop(NamedTuple):
    """A ``signal`` on a route. A wave needs its offset ``after`` that of a signal at the origin."""

    signal: Controller
    after: float


def stops(traffic: Traffic, signals: Iterable[Controller], trip: int) -> Iterator[Stop]:
    """``traffic`` must have the greens placed in their cycles. Cars drive at their slowest."""
    table, elapsed = traffic.table, 0.0
    run_by = {layout.node: signal for signal in signals for layout in signal.nodes}
    for road, way_out in pairwise(traffic.routes.path(trip).tolist()):
        turn = table.turn_number(road, way_out)
        number, signal = traffic.line_of_turn[turn], run_by.get(int(table.head[road]))
        elapsed += float(table.latency[road])
        if signal and number >= 0 and (windows := traffic.lines[number].windows):
            yield Stop(signal, elapsed - max(windows, key=lambda window: window[1])[0])
        elapsed += float(traffic.passage[turn])


def green_waves(
    traffic: Traffic, plans: Mapping[Controller, Plan], trips: Iterable[int]
) -> dict[Controller, Plan]:
    """The plans with offsets for these trips, each as far as the earlier ones leave it free.

    Each pair of signals in a row ties their offsets, unless they are tied already, so the ties
    form a spanning forest.
    """
    offset = dict.fromkeys(plans, 0.0)
    tied = {signal: [signal] for signal in plans}
    for trip in trips:
        for one, other in pairwise(stops(traffic, plans, trip)):
            group, joining = tied[one.signal], tied[other.signal]
            if group is not joining:
                shift = offset[one.signal] + other.after - one.after - offset[other.signal]
                for signal in joining:
                    offset[signal] += shift
                    tied[signal] = group
                group += joining
    return {s: plan._replace(offset=round(offset[s]) % plan.cycle) for s, plan in plans.items()}
