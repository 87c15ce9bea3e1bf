"""The trips of a result, with a column for each field. A city's file is written from these."""

from __future__ import annotations

import math
from dataclasses import fields
from itertools import pairwise
from typing import Any

import numpy as np

from roadbound.advice import reword
from roadbound.arrays import Floats, Ints, Mask, ratio
from roadbound.results.blockages import Blocked
from roadbound.results.everyday import USUAL_SHARE, Everyday
from roadbound.results.records import TripBound
from roadbound.solver.solve import Solution
from roadbound.solver.trip_bounds import Paths

# By the fields of ``TripBound``. Figures are arrays, with inf for none, and the rest are lists.
TripTable = dict[str, Any]


def trip_table(
    solution: Solution, paths: Paths, blocked: Blocked, guaranteed: Blocked, everyday: Everyday
) -> TripTable:
    table, routes, confidence = solution.traffic.table, paths.visits.routes, solution.confidence
    names = np.array(table.nodes, dtype=object)
    origins, destinations = names[routes.origin].tolist(), names[routes.destination].tolist()
    status, reasons = _standing(solution, paths, blocked)
    for trip in np.flatnonzero(~routes.reachable).tolist():
        status[trip] = "unreachable"
        reasons[trip] = (
            f"no path leads from {origins[trip]} to {destinations[trip]}; check one-way streets, "
            "banned turns, barriers, and the disconnected pieces that `roadbound info` lists"
        )
    worded = {reason: reason and reword(reason) for reason in set(reasons)}

    passed = np.insert(
        table.head[routes.road],
        routes.starts[:-1][routes.reachable],
        routes.origin[routes.reachable],
    )
    nodes = tuple(names[passed].tolist())
    starts = routes.starts + np.append(0, np.cumsum(routes.reachable))
    free_flow = np.where(routes.reachable, paths.free_flow(), np.inf)
    mean, high = everyday.typical, everyday.within(confidence or USUAL_SHARE)
    return {
        "origin": origins,
        "destination": destinations,
        "path": [nodes[first:end] for first, end in pairwise(starts.tolist())],
        "rate_vph": per_hour(routes.rate),
        "burst": routes.burst,
        "duration_s": routes.duration,
        "free_flow_s": free_flow,
        "max_travel_time_s": blocked.vertical,
        "status": status,
        "reason": list(map(worded.get, reasons)),
        "basis": ["guaranteed" if confidence is None else "estimate"] * len(routes),
        "confidence": [confidence] * len(routes),
        "planning_time_index": ratio(high, np.where(np.isfinite(high), free_flow, 0.0)),
        "method": _methods(solution, paths, blocked.vertical),
        "max_with_blocking_s": blocked.blocking,
        "typical_s": mean,
        "reliable_s": high,
        "buffer_index": np.maximum(ratio(high, np.where(np.isfinite(high), mean, 0.0)) - 1, 0.0),
        "guaranteed_s": guaranteed.vertical,
        "guaranteed_with_blocking_s": guaranteed.blocking,
    }


def trip_rows(table: TripTable) -> list[TripBound]:
    names = [field.name for field in fields(TripBound)]
    columns = (table[name] for name in names)
    cells = [column if isinstance(column, list) else finite_or_none(column) for column in columns]
    return [TripBound(**dict(zip(names, row, strict=True))) for row in zip(*cells, strict=True)]


def _standing(
    solution: Solution, paths: Paths, blocked: Blocked
) -> tuple[list[str], list[str | None]]:
    """Each trip's status, and the reason for it."""
    visits, count = paths.visits, len(paths.visits.routes)
    status, reasons = ["bounded"] * count, list[str | None]([None] * count)
    for trip, cause in blocked.causes.items():
        status[trip], reasons[trip] = "spillback", cause.text
    for trip, queue in _first(visits.trip, visits.queue, np.isinf(paths.waits)).items():
        if math.isinf(blocked.vertical[trip]):
            status[trip], reasons[trip] = "unbounded", solution.causes.reason(queue)
    return status, reasons


def _methods(solution: Solution, paths: Paths, times: Floats) -> list[str | None]:
    usual = "timed" if solution.traffic.is_timed else "plain"
    found = np.full(len(times), usual if solution.confidence is None else "estimate", dtype=object)
    if solution.confidence is None and paths.linear is not None:
        found[times < paths.plain_bounds()] = "linear"
    found[~(times < np.inf)] = None
    return list(found.tolist())


def _first(owner: Ints, item: Ints, flagged: Mask) -> dict[int, int]:
    """Each owner's first flagged item."""
    hits = np.flatnonzero(flagged[item])
    hits = hits[np.diff(owner[hits], prepend=-1) > 0]
    return dict(zip(owner[hits].tolist(), item[hits].tolist(), strict=True))


def finite_or_none(values: Floats) -> list[float | None]:
    return [value if value < math.inf else None for value in values.tolist()]


def per_hour(rates: Floats) -> Floats:
    """Without the noise of going there and back from seconds."""
    return np.round(rates * 3600, 9)
