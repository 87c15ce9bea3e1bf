"""When linear programming is used, and the bound that it gives each path."""

from __future__ import annotations

import math
import time
from collections import Counter
from functools import cached_property
from typing import Literal

import numpy as np

from roadbound import progress
from roadbound.arrays import Floats
from roadbound.network.other_traffic import OtherTraffic
from roadbound.solver.linear.constraints import Constraints
from roadbound.solver.linear.loops import settle_loops
from roadbound.solver.linear.program import Program, UnsolvedError
from roadbound.solver.linear.queue_network import QueueNetwork
from roadbound.solver.linear.upstream_tree import unfold
from roadbound.solver.trip_arrivals import Visits
from roadbound.solver.waits.worst_case import Waits

Method = Literal["auto", "plain", "linear"]

# "auto" uses linear programming up to this many trips, which meet this many queues in all.
MOST_TRIPS, MOST_VISITS = 16, 120
# The seconds for one call, and the size of one program in counts of cars.
_SECONDS = {"auto": 10.0, "linear": 300.0}
_SIZE = {"auto": 600, "linear": 3000}
_LAPS = 1
# A smaller gain is not worth naming another method for.
_LEAST_GAIN_S = 0.005


def linear_bounds(
    visits: Visits, waits: Waits, other: OtherTraffic, method: Method
) -> LinearBounds | None:
    """None if ``method`` does not call for linear programming on this traffic."""
    flowing = visits.routes.has_traffic
    small = len(visits.routes) <= MOST_TRIPS and len(visits.queue) <= MOST_VISITS
    # The plain bound of a lone trip pays its burst once, which leaves nothing to gain.
    if method == "linear" or (method == "auto" and small and flowing.sum() > 1):
        return LinearBounds(QueueNetwork(visits, waits, other), method)
    return None


class LinearBounds:
    """Bounds for any paths against settled queues, each solved when it is first asked for."""

    def __init__(self, network: QueueNetwork, method: Method) -> None:
        self._network, self._seconds, self._size = network, _SECONDS[method], _SIZE[method]
        self._delays: dict[tuple[int, ...], float] = {}
        self._unsolved: dict[tuple[int, ...], str] = {}
        self._loops_unsolved: str | None = None
        self._deadline = math.inf

    def tighten(self, visits: Visits, plain: Floats) -> Floats:
        """Each trip's ``plain`` bound or a lower one. The longest are first to get the time."""
        routes, table = visits.routes, visits.index.table
        free_flow = np.bincount(routes.trip, table.free_flow[routes.road], len(routes))
        driving = free_flow + visits.per_trip(visits.slack[visits.stream])
        self._deadline = time.monotonic() + self._seconds
        times = plain.copy()
        for done, trip in enumerate(np.argsort(-plain).tolist()):
            path = _path(visits, trip)
            if path not in self._delays:
                progress.report("Linear programming", done, len(plain))
                self._delays[path] = self._delay(path)
            if (bound := driving[trip] + self._delays[path]) < plain[trip] - _LEAST_GAIN_S:
                times[trip] = bound
        return times

    def warnings(self, visits: Visits) -> list[str]:
        """What went wrong for these trips, once they have been tightened."""
        trips = len(visits.routes)
        why = Counter(self._unsolved.get(_path(visits, trip)) for trip in range(trips))
        found = [
            f"Linear programming {what} for "
            + (f"{count:,} of {trips:,} trips, which keep" if trips > 1 else "this trip; it keeps")
            + " the plain bound"
            for what, count in why.items()
            if what
        ]
        if self._loops_unsolved:
            found.append(
                f"Linear programming {self._loops_unsolved} on the network's loops, so their "
                "traffic keeps its plain bursts"
            )
        return found

    def _delay(self, path: tuple[int, ...]) -> float:
        if not self._network.can_gain(path):
            return math.inf
        try:
            return self._waiting(path, self._loop_bursts, _LAPS)
        except UnsolvedError as error:
            self._unsolved[path] = str(error)
            return math.inf

    def _waiting(self, path: tuple[int, ...], bursts: dict[int, float], laps: int) -> float:
        """The most that waiting adds to the slowest drive along these queues."""
        if self._time_left() <= 0:
            raise UnsolvedError("ran out of time")
        network, program = self._network, Program()
        trunk = unfold(network, path, laps, self._size)
        rows = Constraints(network, program, {v: program.variable(b) for v, b in bursts.items()})
        rows.add_tree(trunk[-1], [program.variable(0.0)], {})
        (delay,) = program.maximise(rows.moments[trunk[0]][:1], self._time_left())
        return max(float(delay - network.spread[list(path)].sum()), 0.0)

    @cached_property
    def _loop_bursts(self) -> dict[int, float]:
        """Also lowers the waits, which the plain bursts overstate most on loops."""
        network, bursts = self._network, {}
        try:
            bursts = settle_loops(network, self._size, self._time_left() / 2)
            for queue in network.upstream_first() if bursts else ():
                if network.wait[queue]:
                    wait = self._waiting((queue,), bursts, 0)
                    network.wait[queue] = min(network.wait[queue], wait)
        except UnsolvedError as error:
            self._loops_unsolved = str(error)
        return bursts

    def _time_left(self) -> float:
        return self._deadline - time.monotonic()


def _path(visits: Visits, trip: int) -> tuple[int, ...]:
    return tuple(visits.queue[visits.of(trip)].tolist())
