"""The typical and the reliable time of each trip, and what a reader must know about them."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from roadbound.arrays import Floats, Mask, maxima
from roadbound.junctions.service_levels import only_merges
from roadbound.network.traffic import Traffic
from roadbound.results.blockages import Blocked
from roadbound.results.comparing.performance import Performance
from roadbound.solver.estimates.solution import EstimatedPaths
from roadbound.solver.estimates.trip_times import TripTimes
from roadbound.solver.solve import Solution
from roadbound.solver.trip_bounds import Paths

USUAL_SHARE = 0.95
# The words that go beside a guarantee for traffic with no burst.
IF_EVEN = "with perfectly even arrivals"


class Everyday(NamedTuple):
    """The distribution of each trip's ``times``, which end at its ``limit``."""

    times: TripTimes
    limit: Floats
    reachable: Mask

    @property
    def typical(self) -> Floats:
        return np.where(self.reachable, np.minimum(self.times.mean, self.limit), np.inf)

    def quantiles(self, shares: Floats, trip: int | None = None) -> Floats:
        """A row for each trip, or for this one."""
        which = slice(None) if trip is None else [trip]
        found = np.minimum(self.times.only(which).quantiles(shares), self.limit[which, None])
        return np.where(self.reachable[which, None], found, np.inf)

    def within(self, share: float) -> Floats:
        return self.quantiles(np.array([share]))[:, 0]


def everyday_times(solution: Solution, paths: Paths, guaranteed: Blocked | None) -> Everyday:
    """``guaranteed`` is for timed cars: it covers those very cars, so no estimate may pass it."""
    routes = paths.visits.routes
    times = paths.times if isinstance(paths, EstimatedPaths) else solution.estimated_times(routes)
    limit = np.full(len(routes), np.inf)
    if guaranteed is not None:
        limit = np.where(times.blocked, guaranteed.blocking, guaranteed.vertical)
    return Everyday(times, limit, routes.reachable)


def arrives_evenly(traffic: Traffic) -> bool:
    """Whether there is traffic, and a guarantee takes all of it to come with no bunching at all."""
    routes, other = traffic.routes, traffic.other
    return bool(routes.rate.any() or other.flow.any()) and not (
        routes.burst.any() or other.burst.any()
    )


class JunctionDelay(NamedTuple):
    """One node's estimates. A figure is None if it has no end."""

    node: str
    policy: str
    flow_vph: float
    mean_delay_s: float | None
    reliable_queue_veh: float | None
    level_of_service: str | None


def junction_delays(solution: Solution, share: float) -> list[JunctionDelay]:
    """Those where traffic loses the most time in all come first."""
    table, policies = solution.traffic.table, solution.traffic.policies
    controlled = table.merges_or_crosses | [not only_merges(policy) for policy in policies]
    leader = np.where(controlled, np.arange(len(table.nodes)), -1)
    at = Performance(solution.estimate, solution.index, leader, share)
    return [
        JunctionDelay(
            table.nodes[at.nodes[i]],
            str(policies[at.nodes[i]]),
            3600 * float(at.flow[i]),
            float(at.delay[i]) if at.delay[i] < np.inf else None,
            float(at.queue[i]) if at.queue[i] < np.inf else None,
            at.levels[i],
        )
        for i in np.argsort(-at.lost, kind="stable").tolist()
    ]


def longest_waits(solution: Solution) -> dict[str, float]:
    """By node: the guarantee for a car's wait at its stop line, for a gap and for its exit."""
    traffic, index, table = solution.traffic, solution.index, solution.traffic.table
    turns, longest = np.arange(len(table.turn_exit)), np.append(solution.waits.longest, 0.0)
    waits = longest[index.line_of_turn] + longest[index.stream_queue[index.turn_stream(turns)]]
    for line in traffic.lines:
        for way_out, movement in line.movements.items():
            waits[table.turn_number(line.road, way_out)] += movement.latency
    used = traffic.crossing.used
    by_node = maxima(table.head[table.turn_approach[used]], waits[used], len(table.nodes))
    return dict(zip(table.nodes, by_node.tolist(), strict=True))
