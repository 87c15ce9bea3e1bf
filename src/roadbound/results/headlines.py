"""A result in one sentence, and which of its times and trips that leads with."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING

from roadbound.formatting import clock, percent, pluralize, rounded_up
from roadbound.results.blockages import (
    UNLESS_BLOCKED,
)
from roadbound.results.everyday import (
    IF_EVEN,
    arrives_evenly,
)
from roadbound.results.records import (
    TripBound,
)

if TYPE_CHECKING:
    from roadbound.results.result import Result


def time_or_endless(trip: TripBound) -> float:
    """The trip's bound, for sorting."""
    return math.inf if trip.max_travel_time_s is None else trip.max_travel_time_s


def shown_time(trip: TripBound) -> float | None:
    """The time that holds through blocking; failing that, the one that needs a caveat."""
    sure = trip.max_with_blocking_s
    return trip.max_travel_time_s if sure is None else sure


def seriousness(trip: TripBound) -> tuple[float, float]:
    """For sorting: a trip with no time through blocking is worse than any that has one."""
    sure = trip.max_with_blocking_s
    return math.inf if sure is None else sure, time_or_endless(trip)


def describe_result(result: Result) -> str:
    timed = [trip for trip in result.trips if trip.max_travel_time_s is not None]
    total = pluralize(len(result.trips), "trip")
    if not timed:
        return f"Of {total}, none has a finite time." if result.trips else _about_junctions(result)
    worst = max(timed, key=seriousness)
    if len(result.trips) == 1:
        return describe_trip(result, worst)
    kind = "a bound" if result.confidence is None else "an estimate"
    sure = sum(trip.max_with_blocking_s is not None for trip in timed)
    some = sure or len(timed)
    which = f"All {total}" if some == len(result.trips) else f"{some:,} of {total}"
    have, more = "has" if some == 1 else "have", ""
    if sure < len(timed):
        more = f", and {len(timed) - sure:,} more" * bool(sure) + f" only {UNLESS_BLOCKED}"
    return f"{which} {have} {kind}{more}. The longest: {describe_trip(result, worst)}"


def _about_junctions(result: Result) -> str:
    junctions = result._junctions
    if not junctions:
        return "There are no trips."
    worst, delay = junctions[0], junctions[0].mean_delay_s
    loses = (
        "its queue never stops growing"
        if delay is None
        else f"an estimated {rounded_up(delay, 1):,.1f} s a car"
    )
    return (
        f"Of {pluralize(len(junctions), 'junction')}, traffic loses the most time at "
        f"{result._names.place(worst.node)} ({worst.policy}): {loses}."
    )


def describe_trip(result: Result, trip: TripBound) -> str:
    pair, time = result._names.pair(trip.origin, trip.destination), shown_time(trip)
    if time is None:
        return f"{pair} is {trip.status}: {trip.reason}."
    against, unless = f"free flow {clock(trip.free_flow_s)}", ""
    if trip.max_with_blocking_s is None:
        unless = f" {UNLESS_BLOCKED}"
    elif trip.status == "spillback":
        unless = f", or {clock(trip.max_travel_time_s)} {UNLESS_BLOCKED}"
    if result.confidence is None:
        even = f" {IF_EVEN}" * arrives_evenly(result._solution.traffic)
        return f"{pair} takes at most {clock(time)}{even} ({against}){unless}."
    return (
        f"{pair} takes an estimated {clock(time)} or less for {percent(result.confidence)} of "
        f"trips ({against}){unless}."
    )
