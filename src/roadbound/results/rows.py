"""Turns the solver's arrays into typed rows of queues, roads and legs."""

from __future__ import annotations

from collections import defaultdict
from typing import Any

import numpy as np

from roadbound.arrays import Floats, Mask, sums
from roadbound.results.blockages import filling_roads, gridlock_roads
from roadbound.results.everyday import USUAL_SHARE
from roadbound.results.records import Leg, QueueBound, RoadBound
from roadbound.results.trip_table import finite_or_none, per_hour
from roadbound.solver.estimates.queue_figures import queue_figures
from roadbound.solver.solve import Solution
from roadbound.solver.trip_bounds import Paths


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

    flow, serves = (per_hour(x[queues]).tolist() for x in (loads.flow, loads.serves))
    wait, cars, room, cost = (
        finite_or_none(x[queues]) for x in (longest, loads.backlog, storage, waiting)
    )
    figures = queue_figures(solution.estimate, index, solution.confidence or USUAL_SHARE)
    delay, reliable = finite_or_none(figures.delay[queues]), finite_or_none(figures.cars[queues])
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
    columns: list[Any] = [
        per_hour(flow).tolist(),
        *map(finite_or_none, (wait, loads.road_queue, table.storage)),
    ]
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
        for road, wait in zip(roads, finite_or_none(hop_waits(paths.only(trip))), strict=True)
    ]
