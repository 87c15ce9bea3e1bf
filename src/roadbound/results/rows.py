"""Turns the solver's arrays into typed rows."""

from __future__ import annotations

import math
from collections import defaultdict
from itertools import pairwise
from typing import Any

import numpy as np

from roadbound.advice import reword
from roadbound.arrays import Floats, Ints, Mask, ratio, sums
from roadbound.results.blockages import Blocked, filling_roads, gridlock_roads
from roadbound.results.everyday import USUAL_SHARE, Everyday
from roadbound.results.records import Basis, FoundBy, Leg, QueueBound, RoadBound, Status, TripBound
from roadbound.solver.estimates.queue_figures import queue_figures
from roadbound.solver.solve import Solution
from roadbound.solver.trip_bounds import Paths


def trip_rows(
    solution: Solution, paths: Paths, blocked: Blocked, guaranteed: Blocked, everyday: Everyday
) -> list[TripBound]:
    table, visits, routes = solution.traffic.table, paths.visits, paths.visits.routes
    free_flow = np.where(routes.reachable, paths.free_flow(), np.inf)
    times, with_blocking = blocked.vertical, _finite(blocked.blocking)
    status: list[Status] = ["bounded"] * len(routes)
    reasons: list[str | None] = [None] * len(routes)
    names = np.array(table.nodes, dtype=object)
    origins, destinations = names[routes.origin].tolist(), names[routes.destination].tolist()

    for trip, cause in blocked.causes.items():
        status[trip], reasons[trip] = "spillback", cause.text
    for trip, queue in _first(visits.trip, visits.queue, np.isinf(paths.waits)).items():
        if math.isinf(times[trip]):
            status[trip], reasons[trip] = "unbounded", solution.causes.reason(queue)
    for trip in np.flatnonzero(~routes.reachable).tolist():
        status[trip] = "unreachable"
        reasons[trip] = (
            f"no path leads from {origins[trip]} to {destinations[trip]}; check one-way streets, "
            "and the disconnected pieces that `roadbound info` lists"
        )

    heads = names[table.head[routes.road]].tolist()
    confidence = solution.confidence
    basis: Basis = "guaranteed" if confidence is None else "estimate"
    mean, high = everyday.typical, everyday.within(confidence or USUAL_SHARE)
    index = ratio(high, np.where(np.isfinite(high), free_flow, 0.0))
    extra = np.maximum(ratio(high, np.where(np.isfinite(high), mean, 0.0)) - 1, 0.0)
    typical, reliable, buffer, sure, sure_with_blocking = map(
        _finite, (mean, high, extra, guaranteed.vertical, guaranteed.blocking)
    )
    starts, rate, burst = routes.starts.tolist(), _per_hour(routes.rate), routes.burst.tolist()
    duration, free, time, index_of = map(_finite, (routes.duration, free_flow, times, index))
    methods = _methods(solution, paths, times)
    return [
        TripBound(
            origins[i],
            destinations[i],
            () if free[i] is None else (origins[i], *heads[first:end]),
            rate[i],
            burst[i],
            duration[i],
            free[i],
            time[i],
            status[i],
            reword(reason) if (reason := reasons[i]) else None,
            basis,
            confidence,
            index_of[i],
            method=None if time[i] is None else methods[i],
            max_with_blocking_s=with_blocking[i],
            typical_s=typical[i],
            reliable_s=reliable[i],
            buffer_index=buffer[i],
            guaranteed_s=sure[i],
            guaranteed_with_blocking_s=sure_with_blocking[i],
        )
        for i, (first, end) in enumerate(pairwise(starts))
    ]


def _methods(solution: Solution, paths: Paths, times: Floats) -> list[FoundBy]:
    if solution.confidence is not None:
        return ["estimate"] * len(times)
    if paths.linear is None:
        return ["timed" if solution.traffic.is_timed else "plain"] * len(times)
    return ["linear" if lower else "plain" for lower in times < paths.plain_bounds()]


def queue_rows(solution: Solution, shown: Mask) -> list[QueueBound]:
    """The chosen queues, those that cost the most waiting first."""
    index, table, loads = solution.index, solution.traffic.table, solution.loads
    longest = solution.waits.longest
    waiting = np.where(loads.flow > 0, longest, 0.0) * loads.flow
    waiting[np.isinf(longest)] = np.inf
    queues = np.flatnonzero(shown)
    ranks = (-loads.saturation, -longest, -waiting)
    queues = queues[np.lexsort([rank[queues] for rank in ranks])]

    standing_queue = index.stream_queue[loads.standing]
    standing_road = index.stream_approach[loads.standing]
    storage = sums(standing_queue, table.storage[standing_road], len(shown))
    storage[np.bincount(standing_queue, minlength=len(shown)) == 0] = np.inf
    spillback = sums(standing_queue, filling_roads(solution)[standing_road], len(shown)) > 0
    spillback &= longest > 0
    inputs: defaultdict[int, list[str]] = defaultdict(list)
    streams = np.flatnonzero(solution.waits.present & shown[index.stream_queue])
    source = np.where(index.stream_approach < 0, index.stream_exit, index.stream_approach)
    for queue, road in zip(index.stream_queue[streams].tolist(), source[streams], strict=True):
        inputs[queue].append(table.edges[road][0])

    flow, serves = _per_hour(loads.flow[queues]), _per_hour(loads.serves[queues])
    wait, cars, room, cost = (
        _finite(x[queues]) for x in (longest, loads.backlog, storage, waiting)
    )
    figures = queue_figures(solution.estimate, index, solution.confidence or USUAL_SHARE)
    delay, reliable = _finite(figures.delay[queues]), _finite(figures.cars[queues])
    rows = []
    for i, queue in enumerate(queues.tolist()):
        road, stops = index.queue_road[queue], not index.is_entry[queue]
        node = table.head[road] if stops else table.tail[road]
        rows.append(
            QueueBound(
                table.nodes[node],
                "stop_line" if stops else "entry",
                table.edges[road][0],
                table.edges[road][1],
                table.street(road),
                str(solution.traffic.policies[node]),
                tuple(inputs[queue]),
                flow[i],
                serves[i],
                float(loads.saturation[queue]),
                wait[i],
                cars[i],
                room[i],
                bool(spillback[queue]),
                cost[i],
                () if index.is_entry[queue] else _exits(solution, queue),
                delay[i],
                reliable[i],
            )
        )
    return rows


def _exits(solution: Solution, line: int) -> tuple[str, ...]:
    return tuple(
        solution.traffic.table.edges[road][1] for road in solution.index.lines[line].movements
    )


def road_rows(solution: Solution) -> list[RoadBound]:
    """Every road, in the order of the table."""
    traffic, loads, waits = solution.traffic, solution.loads, solution.waits
    table, routes = traffic.table, traffic.routes
    flow = traffic.other.flow + sums(routes.road, routes.rate[routes.trip], table.count)
    to_start = waits.longest[solution.index.stream_queue[: table.count]]
    wait = np.maximum(loads.road_wait, np.where(waits.present[: table.count], to_start, 0.0))
    columns: list[Any] = [_per_hour(flow), *map(_finite, (wait, loads.road_queue, table.storage))]
    columns += filling_roads(solution).tolist(), gridlock_roads(solution).tolist()
    return [
        RoadBound(edge[0], edge[1], *values)
        for edge, *values in zip(table.edges, table.roads.column("name"), *columns, strict=True)
    ]


def hop_waits(paths: Paths) -> Floats:
    """The wait before each hop of the routes: at a stop line, in passing, and at the entry."""
    queue = paths.visits.queue
    enters, passage = paths.visits.index.is_entry[queue], paths.visits.index.passage
    waits = paths.visit_waits() + passage[paths.visits.stream]
    return sums(np.cumsum(enters) - enters, waits, int(enters.sum()))


def leg_rows(solution: Solution, paths: Paths, trip: int) -> list[Leg]:
    table, index = solution.traffic.table, solution.index
    roads, fills = paths.visits.routes.path(trip).tolist(), filling_roads(solution)
    return [
        Leg(
            table.edges[road][0],
            table.edges[road][1],
            table.street(road),
            table.roads[road].length_m,
            str(solution.traffic.policies[table.tail[road]]),
            wait,
            float(table.free_flow[road] + index.slack[road]),
            float(table.free_flow[road]),
            bool(fills[road]),
        )
        for road, wait in zip(roads, _finite(hop_waits(paths.only(trip))), strict=True)
    ]


def _first(owner: Ints, item: Ints, flagged: Mask) -> dict[int, int]:
    """Each owner's first flagged item."""
    hits = np.flatnonzero(flagged[item])
    hits = hits[np.diff(owner[hits], prepend=-1) > 0]
    return dict(zip(owner[hits].tolist(), item[hits].tolist(), strict=True))


def _finite(values: Floats) -> list[float | None]:
    return [value if value < math.inf else None for value in values.tolist()]


def _per_hour(rates: Floats) -> list[float]:
    """Without the noise of going there and back from seconds."""
    return list(np.round(rates * 3600, 9).tolist())
