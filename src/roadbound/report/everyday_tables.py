"""The estimates' columns, the words that explain them, and the table of junctions."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence

from roadbound.formatting import percent, pluralize
from roadbound.report.terminal import Block, about, at_most, remark, table
from roadbound.results.everyday import arrives_evenly, longest_waits
from roadbound.results.records import TripBound
from roadbound.results.result import Result

_JUNCTIONS = 12


def needs_both(trips: Sequence[TripBound]) -> bool:
    """Whether blocking adds to the guarantee of any of these trips."""
    return any(trip.guaranteed_s != trip.guaranteed_with_blocking_s for trip in trips)


def time_headers(result: Result, both: bool) -> list[str]:
    """Free flow, the two estimates and the guarantee, in seconds."""
    even = arrives_evenly(result._solution.traffic)
    return [
        ">Free\nflow",
        ">Typical\n(est.)",
        f">{percent(result.reliability)}\n(est.)",
        ">At most,\nif cars\ncome\nevenly" if even else ">At most",
        *[">Same, if\nno queue\nblocks a\njunction"] * both,
    ]


def time_cells(trip: TripBound, both: bool) -> list[str]:
    estimates = [at_most(time, 0) for time in (trip.typical_s, trip.reliable_s)]
    guarantees = trip.guaranteed_with_blocking_s, *[trip.guaranteed_s] * both
    return [about(trip.free_flow_s), *estimates, *map(at_most, guarantees)]


def explanation(result: Result, trips: Sequence[TripBound]) -> Block:
    """What the three times mean, and why an estimate may pass the guarantee."""
    traffic, share = result._solution.traffic, percent(result.reliability)
    cars = "the listed cars" if traffic.is_timed else "cars that come at random"
    text = (
        f"Typical is the mean time, and {share} of trips take the {share} time or less. Both are "
        f"estimates (est.) for {cars}."
    )
    if arrives_evenly(traffic):
        text += (
            " The guarantee assumes perfectly even arrivals, because no burst was given. Random "
            "cars come in bunches that queue, so they can take longer."
        )
    elif any((t.reliable_s or 0) > (t.guaranteed_with_blocking_s or 1e300) + 0.5 for t in trips):
        text += (
            " The guarantee holds for traffic within its stated bursts. Random cars can bunch "
            "more than that, so they can take longer."
        )
    return remark(text)


def reliability(trip: TripBound) -> Iterator[Block]:
    if trip.planning_time_index is not None and trip.buffer_index is not None:
        yield remark(
            f"Planning time index (estimate): {trip.planning_time_index:.2f} times free flow. "
            f"Buffer index (estimate): allow {trip.buffer_index:.0%} more than the typical time."
        )


def junction_blocks(result: Result, everything: bool) -> Iterator[Block]:
    junctions, share = result._junctions, percent(result.reliability)
    shown = junctions if everything else junctions[:_JUNCTIONS]
    longest = longest_waits(result._solution.guarantee)
    unbounded = {j.node for j in junctions if math.isinf(longest[j.node])}
    even = "\nif cars\ncome evenly" * arrives_evenly(result._solution.traffic)
    headers = ["Junction", "Policy", ">Flow\n(veh/h)", ">Mean\ndelay\n(s, est.)"]
    headers += [
        ">Level of\nservice\n(est.)",
        f">{share}\nqueue\n(est.)",
        f">Longest\nwait (s){even}",
    ]
    rows = (
        [
            result._names.place(junction.node),
            junction.policy,
            about(junction.flow_vph, 0),
            at_most(junction.mean_delay_s, absent="endless"),
            junction.level_of_service or "–",
            at_most(junction.reliable_queue_veh, 0, absent="endless"),
            "unbounded" if junction.node in unbounded else at_most(longest[junction.node]),
        ]
        for junction in shown
    )
    count = f"{len(shown)} of " * (len(shown) < len(junctions)) + pluralize(
        len(junctions), "junction"
    )
    if shown:
        yield table(f"{count}, by the time that traffic loses there", headers, rows)
        yield remark(
            "Delays and queues are estimates (est.) for cars that come at random. The queue is "
            f"the junction's longest, in cars, and is passed in {percent(1 - result.reliability)} "
            "of cases. For travel times, give --demand, or ask `roadbound route`."
        )
    if result._solution.traffic.table.gaps == "worst" and unbounded:
        yield remark("The longest waits are for the worst gaps in traffic; see --gaps random.")
