"""The whole calculation for one traffic situation, in arrays."""

from __future__ import annotations

from collections.abc import Callable
from functools import cached_property, partial

import numpy as np

from roadbound import second_core
from roadbound.arrays import Floats
from roadbound.network.routes import Routes
from roadbound.network.traffic import Traffic
from roadbound.solver.blocking.bound import Blocking
from roadbound.solver.estimates.overload import Overload
from roadbound.solver.estimates.solution import EstimatedPaths, estimated_waits
from roadbound.solver.estimates.trip_times import Estimate, TripTimes
from roadbound.solver.linear.bounds import LinearBounds, Method, linear_bounds
from roadbound.solver.queue_index import QueueIndex
from roadbound.solver.saturation import Saturation
from roadbound.solver.timed.solution import solve_timed
from roadbound.solver.trip_arrivals import Visits
from roadbound.solver.trip_bounds import Paths
from roadbound.solver.unbounded_reasons import Causes
from roadbound.solver.waits.worst_case import Waits, guaranteed_waits

# With fewer hops, a fork costs more than it saves. A timed car is as much work as many hops.
_WORTH_A_CORE, _HOPS_A_CAR = 50_000, 30


class Solution:
    """Settled queues, and the traffic's own trips against them."""

    def __init__(
        self,
        traffic: Traffic,
        confidence: float | None = None,
        guess: Floats | None = None,
        method: Method = "auto",
        shown: bool = False,
    ) -> None:
        """A solution that will be ``shown`` needs its estimates, which can be found meanwhile."""
        self.traffic, self.confidence, self.method = traffic, confidence, method
        self._linear: LinearBounds | None = None
        self._ahead: Callable[[], tuple[Overload, TripTimes]] | None = None
        size = len(traffic.routes.road) + _HOPS_A_CAR * len(traffic.routes.cars.trip)
        if shown and confidence is None and size > _WORTH_A_CORE and second_core.is_available():
            self._ahead = second_core.start(partial(_estimate_trips, traffic), worthwhile=True)
        self.index = QueueIndex(traffic if confidence is None else self.estimate.traffic)
        visits = Visits(self.index, traffic.routes)
        if confidence is None and traffic.is_timed:
            solved: tuple[Waits, Paths] = solve_timed(visits)
            self.waits, self.paths = solved
            return
        if confidence is None:
            self.waits = guaranteed_waits(visits, traffic.other, guess)
            self._linear = linear_bounds(visits, self.waits, traffic.other, method)
        else:
            self.waits = estimated_waits(self.estimate, visits, confidence)
        self.paths = self._paths(visits, self.waits.burst)

    def probe(self, routes: Routes) -> Paths | None:
        """Trips of no traffic against the settled queues; None if they need solving anew.

        Even one car can change a queue, by being the first to take a turn that gives way.
        """
        if self.traffic.is_timed or not self.traffic.covers(routes):
            return None
        return self._paths(Visits(self.index, routes), None)

    def plus(self, routes: Routes) -> Solution:
        """Solved again with more trips, listed last, starting from the present waits."""
        return Solution(self.traffic.plus(routes), self.confidence, self.waits.longest, self.method)

    @cached_property
    def estimate(self) -> Estimate:
        return Estimate(self.traffic, self._ahead()[0] if self._ahead else None)

    def estimated_times(self, routes: Routes) -> TripTimes:
        if self._ahead and routes is self.traffic.routes:
            return self._ahead()[1]
        return self.estimate.times(routes)

    @cached_property
    def guarantee(self) -> Solution:
        """The same traffic with no confidence."""
        if self.confidence is None:
            return self
        solution = Solution(self.traffic, method=self.method)
        solution.estimate = self.estimate
        return solution

    @cached_property
    def loads(self) -> Saturation:
        return Saturation(self.waits)

    @cached_property
    def blocking(self) -> Blocking:
        """The same traffic where queues take room. It is for guarantees, not for estimates."""
        return Blocking(self.traffic, self.index, self.waits.longest, self.traffic.routes)

    def blocking_for(self, routes: Routes) -> Blocking:
        """For the traffic's own trips, or a probe. Even one car can hold up its lane."""
        if routes is self.traffic.routes or self.blocking.covers(routes):
            return self.blocking
        return Blocking(self.traffic, self.index, self.waits.longest, self.traffic.routes + routes)

    @cached_property
    def causes(self) -> Causes:
        return Causes(self.paths.visits, self.waits, self.loads)

    def _paths(self, visits: Visits, burst: Floats | None) -> Paths:
        if self.confidence is not None:
            return EstimatedPaths.of(visits, self.waits.longest, self.estimate, self.confidence)
        if burst is None:
            burst = np.zeros(len(visits.queue))
        return Paths(
            visits,
            self.waits.longest,
            self.waits.residuals,
            burst,
            linear=self._linear,
            departures=self.waits.departures,
        )


def _estimate_trips(traffic: Traffic) -> tuple[Overload, TripTimes]:
    estimate = Estimate(traffic)
    return estimate.overload, estimate.times(traffic.routes)
