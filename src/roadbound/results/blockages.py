"""Each trip's time with physical queues, what can block it, and the cure for a gridlock."""

from __future__ import annotations

import math
from collections import defaultdict
from typing import NamedTuple

import numpy as np

from roadbound import progress
from roadbound.arrays import Floats, Mask, sums
from roadbound.formatting import pluralize
from roadbound.network.routes import Routes
from roadbound.network.traffic import Traffic
from roadbound.results.records import Blockage
from roadbound.solver.blocking.causes import BlockingCauses, Cause
from roadbound.solver.solve import Solution
from roadbound.solver.trip_bounds import Paths

# The words that go beside every time which leaves blocking out.
UNLESS_BLOCKED = "if no queue blocks a junction"
_SAME_S = 1e-6


class Blocked(NamedTuple):
    """Each trip's ``vertical`` time, that with ``blocking``, and a cause where the two differ."""

    vertical: Floats
    blocking: Floats
    causes: dict[int, Cause]


def blocked_trips(solution: Solution, paths: Paths) -> Blocked:
    routes = paths.visits.routes
    vertical = np.where(routes.reachable, paths.bounds(), np.inf)
    if solution.confidence is not None:
        return _estimated(solution, paths, vertical)
    blocking = solution.blocking_for(routes)
    times = blocking.times(routes, vertical)
    longer = times > vertical + _SAME_S
    chosen = np.flatnonzero(longer)
    causes = BlockingCauses(blocking).of_trips(routes, chosen) if len(chosen) else []
    return Blocked(
        vertical, np.where(longer, times, vertical), dict(zip(chosen.tolist(), causes, strict=True))
    )


def blocking_standing(solution: Solution) -> tuple[int, float]:
    """For ranking plans: the trips that have no time with blocking, and the worst of the rest."""
    if solution.confidence is not None:
        return 0, 0.0
    routes = solution.traffic.routes
    times = solution.blocking.times(routes, solution.paths.bounds())[routes.reachable]
    return int(np.isinf(times).sum()), round(float(times[np.isfinite(times)].max(initial=0.0)), 2)


def _estimated(solution: Solution, paths: Paths, times: Floats) -> Blocked:
    """An estimate stands where no estimated queue on the path outgrows its road."""
    routes, table, loads = paths.visits.routes, solution.traffic.table, solution.loads
    hops = np.flatnonzero(loads.spillback[routes.road] & np.isfinite(times)[routes.trip])[::-1]
    first = dict(zip(routes.trip[hops].tolist(), routes.road[hops].tolist(), strict=True))

    def cause(road: int) -> Cause:
        cars = loads.road_queue[road]
        size = f"may reach {math.ceil(cars):,} cars" if math.isfinite(cars) else "has no bound"
        room = f"the road holds {math.floor(table.storage[road]):,}"
        return Cause("full_road", (road,), f"the queue on {table.label(road)} {size}, and {room}")

    causes, blocking = {road: cause(road) for road in set(first.values())}, times.copy()
    blocking[list(first)] = np.inf
    return Blocked(times, blocking, {trip: causes[first[trip]] for trip in sorted(first)})


def filling_roads(solution: Solution) -> Mask:
    """The roads whose queue may reach back to their start."""
    if solution.confidence is not None:
        return solution.loads.spillback
    blocking = solution.blocking
    fills: Mask = blocking.full.fills | (blocking.moves.harmless & solution.loads.spillback)
    return fills


def gridlock_roads(solution: Solution) -> Mask:
    if solution.confidence is not None:
        return np.zeros(solution.traffic.table.count, dtype=bool)
    locks: Mask = solution.blocking.full.loop >= 0
    return locks


def blockage_rows(solution: Solution, blocked: Blocked) -> list[Blockage]:
    """Gridlocks first, then those that hold up the most trips."""
    trips: defaultdict[str, list[int]] = defaultdict(list)
    for trip, cause in blocked.causes.items():
        trips[cause.text].append(trip)
    label, rows = solution.traffic.table.id_label, []
    for held in trips.values():
        kind, roads, text = blocked.causes[held[0]]
        rows.append(Blockage(kind, tuple(map(label, roads)), text, tuple(held)))
    return sorted(rows, key=lambda row: (row.kind != "gridlock", -len(row.trips)))


def light_density_warnings(solution: Solution, routes: Routes) -> list[str]:
    """The ring model serves only the flow that a road's density has, however empty it is."""
    table = solution.traffic.table
    if table.road_model != "ring" or not np.isfinite(table.initial_rate).any():
        return []
    asked = solution.traffic.other.flow + sums(routes.road, routes.rate[routes.trip], table.count)
    light = []
    for number in np.unique(routes.road).tolist():
        road = table.roads[number]
        flow = (road.density_vpkm or 0.0) * road.lanes * road.speed_kph
        limits = flow < max(road.capacity_vph / 2, 3600 * asked[number])
        if 0 < flow < road.capacity_vph and limits:
            light.append((flow / road.capacity_vph, flow, number))
    if not light:
        return []
    _, flow, number = min(light)
    more = f" (and so for {pluralize(len(light) - 1, 'more road')})" * (len(light) > 1)
    return [
        f"{table.label(number)} has a light density, so the ring model lets it carry only "
        f"{flow:,.0f} of its {table.roads[number].capacity_vph:,.0f} veh/h{more}; "
        "--road-model open gives it its full capacity"
    ]


def gridlock_cut(solution: Solution) -> float:
    """A share of all traffic without which gridlock is excluded, by bisection in whole percent."""
    given, locks, clear = solution.traffic, 0, 100
    while clear - locks > 1:
        cut = (locks + clear) // 2
        progress.report("Lowering demand", 100 - (clear - locks), 100)
        left = 1 - cut / 100
        with progress.listening(None):
            routes, other = given.routes.scaled(left), given.other.scaled(left)
            lowered = Solution(
                Traffic.on(given.table, given.policies, routes, other), method="plain"
            )
            locks, clear = (cut, clear) if gridlock_roads(lowered).any() else (locks, cut)
    return clear / 100
