"""The typical and the reliable time of each trip, and what a reader must know about them."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from roadbound.arrays import Floats, Mask
from roadbound.network.traffic import Traffic
from roadbound.results.blockages import Blocked
from roadbound.results.records import QueueBound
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

    def quantiles(self, shares: Floats) -> Floats:
        found = np.minimum(self.times.quantiles(shares), self.limit[:, None])
        return np.where(self.reachable[:, None], found, np.inf)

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
    """One node's queues together. A figure is None if it has no end, at any of them."""

    node: str
    policy: str
    flow_vph: float
    mean_delay_s: float | None
    reliable_queue_veh: float | None
    max_wait_s: float | None


def junction_delays(queues: Iterable[QueueBound]) -> list[JunctionDelay]:
    """Those where traffic loses the most time in all come first."""
    at: defaultdict[str, list[QueueBound]] = defaultdict(list)
    for queue in queues:
        at[queue.node].append(queue)
    found = [_together(own) for own in at.values() if any(queue.flow_vph for queue in own)]
    return sorted(found, key=lambda j: -_or_endless(j.mean_delay_s) * j.flow_vph)


def _together(queues: list[QueueBound]) -> JunctionDelay:
    kinds = [[q for q in queues if q.kind == kind] for kind in ("stop_line", "entry")]
    flow = max(sum(q.flow_vph for q in kind) for kind in kinds)
    delay = sum(q.flow_vph * _or_endless(q.mean_delay_s) for q in queues if q.flow_vph) / flow
    cars = max(_or_endless(q.reliable_queue_veh) for q in queues)
    # A car waits at one stop line, and then at one entry.
    wait = sum(max((_or_endless(q.max_wait_s) for q in kind), default=0.0) for kind in kinds)
    delay_s, cars_veh, wait_s = (x if x < np.inf else None for x in (delay, cars, wait))
    return JunctionDelay(queues[0].node, queues[0].policy, flow, delay_s, cars_veh, wait_s)


def _or_endless(value: float | None) -> float:
    return np.inf if value is None else value
