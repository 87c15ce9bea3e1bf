"""The results of ``analyze``, ``route`` and ``simulate`` as a traffic engineer reads them."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import groupby
from typing import TYPE_CHECKING

from roadbound.formatting import clock, percent, pluralize, rounded_up, whole_cars
from roadbound.report.bottlenecks import bottlenecks, queue_names, waiting_queues
from roadbound.report.everyday_tables import (
    explanation,
    junction_blocks,
    needs_both,
    reliability,
    time_cells,
    time_headers,
)
from roadbound.report.terminal import Block, about, at_most, bullets, headline, remark, table
from roadbound.results.blockages import UNLESS_BLOCKED, gridlock_roads
from roadbound.results.headlines import seriousness
from roadbound.results.records import Leg, QueueBound, TripBound
from roadbound.results.result import Result, RouteResult

if TYPE_CHECKING:
    from roadbound.results.runs.simulated import SimulatedTrip, SimulationResult

# Up to this many trips are listed whole. Of more, the worst few leave room for the bottlenecks.
WHOLE, WORST = 20, 8
_BOTTLENECKS, _REASONS = 6, 5


def analysis_blocks(result: Result, everything: bool) -> Iterator[Block]:
    yield headline(str(result))
    trips, cut = result.trips, not everything and len(result.trips) > WHOLE
    if cut:
        reachable = [trip for trip in trips if trip.status != "unreachable"] or trips
        trips = sorted(reachable, key=seriousness, reverse=True)[:WORST]
    if trips:
        title = f"The {len(trips)} longest of {len(result.trips):,} trips" if cut else "Trips"
        yield trip_table(result, trips, title)
        yield explanation(result, trips)
        if linear := sum(trip.method == "linear" for trip in result.trips):
            yield remark(f"Linear programming lowered the bound of {pluralize(linear, 'trip')}.")
    else:
        yield from junction_blocks(result, everything)
    yield from _reasons(result.trips, everything)
    yield from _gridlock_cure(result, everything)
    queues = result.queues if everything else bottlenecks(result, _BOTTLENECKS)
    if queues:
        yield _queue_table(queues, result)
        if result.confidence is None and _needs_both(result.trips):
            yield remark(f"The longest waits and queues hold {UNLESS_BLOCKED}.")
    if cut or len(queues) < len([*waiting_queues(result)]):
        yield remark("For every trip and queue, add --all, or --format csv, json or geojson.")


def trip_table(result: Result, trips: Sequence[TripBound], title: str) -> Block:
    both = needs_both(trips)
    headers = ["From", "To", *time_headers(result, both), "Status"]
    rows = [[*_ends(result, t), *time_cells(t, both), t.status] for t in trips]
    if not both:
        headers.insert(-1, ">Planning\ntime index\n(est.)")
        for row, trip in zip(rows, trips, strict=True):
            row.insert(-1, about(trip.planning_time_index, 2))
    return table(f"{title}, in seconds", headers, rows)


def route_blocks(result: RouteResult) -> Iterator[Block]:
    yield headline(str(result))
    legs, trip = result.legs(), result.trip
    if result.fastest is not None:
        yield _beside_fastest(result, result.fastest)
    if not legs:
        return
    both = needs_both([trip])
    yield table("Travel time, in seconds", time_headers(result, both), [time_cells(trip, both)])
    yield explanation(result, [trip])
    yield from reliability(trip)
    yield _leg_table(result, legs)
    yield remark(_costliest(result, legs))
    waits, drive = sum(map(_wait, legs)), sum(leg.drive_s for leg in legs)
    if trip.max_travel_time_s is not None and trip.max_travel_time_s < waits + drive - 0.05:
        time, wait = ("bound", "worst") if result.confidence is None else ("estimate", "long")
        yield remark(f"The {time} is below the legs' total: no car meets every {wait} wait.")
    if trip.method == "linear":
        yield remark("The bound comes from linear programming; --method plain skips that.")
    if trip.status == "spillback":
        yield remark(f"The legs' waits hold {UNLESS_BLOCKED}. But {trip.reason}.")
        yield from _gridlock_cure(result, everything=False)


def _leg_table(result: RouteResult, legs: Sequence[Leg]) -> Block:
    """On a street map, a leg's street and the cross street that it starts at say where it is."""
    names = result._names
    by_street = any(names.is_by_street(leg.from_node) for leg in legs)
    wait = (
        ">Longest\nwait (s)"
        if result.confidence is None
        else f">{percent(result.confidence)} wait\n(s, est.)"
    )
    headers = ["At" if by_street else "From", "Policy", wait, "To"]
    headers += ["Then along" if by_street else "Street", ">Length\n(m)", ">Driving\n(s)", ""]
    rows = [
        [
            names.along(leg.from_node, leg.name),
            leg.policy,
            at_most(leg.max_wait_s, absent="unbounded"),
            "" if by_street else names.place(leg.to_node),
            leg.name or "",
            about(leg.length_m, 0),
            about(leg.drive_s),
            "spillback" * leg.spillback,
        ]
        for leg in legs
    ]
    waits, drive = sum(map(_wait, legs)), sum(leg.drive_s for leg in legs)
    length = about(sum(leg.length_m for leg in legs), 0)
    total = at_most(waits) if math.isfinite(waits) else "unbounded"
    rows.append(["Total", "", total, "", "", length, about(drive), ""])
    used = [i for i in range(len(headers)) if any(row[i] for row in rows)]
    return table("Leg by leg", [headers[i] for i in used], ([row[i] for i in used] for row in rows))


def simulation_blocks(result: SimulationResult, everything: bool) -> Iterator[Block]:
    def row(trip: SimulatedTrip) -> list[str]:
        if result.arrivals == "worst":
            found = [about(trip.tolerance_s)]
        else:
            over = "" if trip.share_over is None else f"{trip.share_over:.1%}"
            found = [about(trip.simulated_quantile_s), about(trip.cars, 0), over]
        times = [about(trip.free_flow_s), *_times(trip, both)]
        status = "BOUND EXCEEDED" if trip.exceeded else trip.status
        longest = "gridlock" if trip.simulated_max_s == math.inf else about(trip.simulated_max_s)
        return [*_ends(result, trip), *times, longest, *found, status]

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
    both = _needs_both(trips)
    times = [">Free flow\n(s)", *_time_headers(result, both), ">Longest\nrun (s)"]
    yield table(title, ["From", "To", *times, *found, "Status"], map(row, trips))
    if cut:
        yield remark("For every trip, add --all, or --format csv, json or geojson.")


def _ends(result: Result, trip: TripBound) -> list[str]:
    return [result._names.place(node) for node in (trip.origin, trip.destination)]


def _needs_both(trips: Sequence[TripBound]) -> bool:
    return any(trip.status == "spillback" for trip in trips)


def _time_headers(result: Result, both: bool) -> list[str]:
    holds = ">At most\n(s)"
    if result.confidence is not None:
        holds = f">{percent(result.confidence)} within\n(s, estimate)"
    return [holds, *[">If no queue\nblocks a\njunction (s)"] * both]


def _times(trip: TripBound, both: bool) -> list[str]:
    return [at_most(trip.max_with_blocking_s), *[at_most(trip.max_travel_time_s)] * both]


def _gridlock_cure(result: Result, everything: bool) -> list[Block]:
    if not gridlock_roads(result._solution).any():
        return []
    cut = result.gridlock_cut if everything else result._quick_gridlock_cut()
    if cut is None:
        return [remark("To find the fall in demand that excludes gridlock, use analyze --all.")]
    return [remark(f"Gridlock is excluded if all traffic falls by {percent(cut)}.")]


def _reasons(trips: Sequence[TripBound], everything: bool) -> list[Block]:
    counts = Counter((trip.status, trip.reason) for trip in trips if trip.reason)
    ranked = sorted(counts.items(), key=lambda item: (item[0][0] == "spillback", -item[1]))
    shown = ranked if everything else ranked[:_REASONS]
    notes = [f"{status} ({pluralize(n, 'trip')}): {reason}" for (status, reason), n in shown]
    if len(shown) < len(ranked):
        notes.append(f"and {len(ranked) - len(shown):,} more; --all lists them")
    return bullets("Why", notes)


def _queue_table(queues: list[QueueBound], result: Result) -> Block:
    longest = "Longest" if result.confidence is None else "Estimated"
    headers = ["Queue", "Policy", ">Flow\n(veh/h)", ">Satu-\nration", ">Mean\ndelay\n(est.)"]
    headers += [f">{longest}\nwait (s)", f">{longest}\nqueue", ">Room\n(cars)"]
    rows = (
        [
            name,
            queue.policy,
            about(queue.flow_vph, 0),
            about(queue.saturation, 2),
            at_most(queue.mean_delay_s, absent="endless"),
            at_most(queue.max_wait_s, absent="unbounded"),
            at_most(queue.max_queue_veh, 0, absent="unbounded"),
            about(whole_cars(queue.storage_veh), 0),
        ]
        for name, queue in zip(queue_names(result, queues), queues, strict=True)
    )
    return table("Bottlenecks, by the waiting that they can cause", headers, rows)


def _wait(leg: Leg) -> float:
    return math.inf if leg.max_wait_s is None else leg.max_wait_s


def _costliest(result: RouteResult, legs: Sequence[Leg]) -> str:
    leg = max(legs, key=_wait)
    if not rounded_up(min(_wait(leg), 1.0), 1):
        return "No junction on the way makes it wait."
    wait = "no bound" if leg.max_wait_s is None else f"up to {clock(leg.max_wait_s)}"
    saturation = max(queue.saturation for queue in result.queues if queue.node == leg.from_node)
    names, street = result._names, f" on {leg.name}" if leg.name else ""
    return (
        f"The bottleneck is {names.place(leg.from_node)} ({leg.policy}), on the way to "
        f"{names.along(leg.to_node, leg.name)}{street}: {wait}, at saturation {saturation:.2f}."
    )


def _beside_fastest(safest: RouteResult, fastest: RouteResult) -> Block:
    if safest.trip.path == fastest.trip.path:
        return remark("The fastest path is also the safest.")
    both = _needs_both([safest.trip, fastest.trip])
    rows = (
        [name, about(r.trip.free_flow_s), *_times(r.trip, both), r.trip.status, _way(r)]
        for name, r in (("safest", safest), ("fastest", fastest))
    )
    return table(
        "", ["Path", ">Free flow\n(s)", *_time_headers(safest, both), "Status", "By way of"], rows
    )


def _way(result: RouteResult) -> str:
    """The path by its streets on a street map, and else by its nodes."""
    names, path = result._names, result.trip.path
    if any(map(names.is_by_street, path)):
        return " > ".join(name for name, _ in groupby(x.name for x in result.legs() if x.name))
    return " > ".join(map(names.place, path))
