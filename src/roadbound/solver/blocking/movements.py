"""The trips and the counts on their way through the lanes, apart from all waiting."""

from __future__ import annotations

import numpy as np

from roadbound.arrays import Floats, Ints, having, maxima, minima
from roadbound.network.routes import Routes
from roadbound.network.traffic import Traffic
from roadbound.solver.blocking.envelopes import LONG_RUN_S, Envelopes
from roadbound.solver.blocking.flows import Flows, TimedFlows
from roadbound.solver.blocking.lanes import Lanes
from roadbound.solver.blocking.steps import Branches, Steps
from roadbound.solver.queue_index import QueueIndex

_WINDOWS = np.array([0.01, *(8.0 * 2 ** np.arange(10)), 20_000, LONG_RUN_S])
# A city gets fewer lines, and prices cars by their move instead of their trip.
_CITY_WINDOWS, _CITY_STEPS = np.array([0.01, 100, 1500, LONG_RUN_S]), 100_000


class Movements:
    """Each step's ``move``, and the ``spread`` of the times that cars take to drive up to it.

    A road's ``round_trip`` is the longest drive along it, and the backward wave. The sweeps
    follow ``swept``, which is the steps themselves, or for a city's streams their branches.
    """

    def __init__(self, traffic: Traffic, index: QueueIndex, routes: Routes) -> None:
        table = traffic.table
        self.steps = steps = Steps(table, routes)
        self.lanes = lanes = Lanes(traffic, index, steps)
        self.move: Ints = lanes.move_of_way[steps.way]
        self.detailed = len(self.move) <= _CITY_STEPS
        self.whole_car = float(routes.cars.size.max()) if traffic.is_timed else 0.0
        room, drive = lanes.room, table.free_flow + index.slack
        self.round_trip: Floats = drive + room.wave
        self.harmless = lanes.harmless(self.round_trip)
        self.road_spread: Floats = room.entering + drive + room.pausing - table.quickest

        # By move, and then by the road that a trip ends on: the way up to its lane.
        road = np.append(lanes.approach, np.arange(table.count))
        starting = index.passage[lanes.exit]
        pause = np.where(lanes.turn < 0, starting, np.append(room.pause, 0.0)[lanes.turn])
        self.pause: Floats = np.append(pause, np.zeros(table.count))
        self.slowest: Floats = np.append(room.entering + drive, 0.0)[road] + self.pause
        # Cars that cross a junction sooner can get ahead of one that takes its place before them.
        at_line = lanes.line[lanes.lane] >= 0
        self.crossing: Floats = np.append(traffic.passage, 0.0)[lanes.turn] * at_line
        passed = self.crossing - minima(lanes.exit, self.crossing, table.count)[lanes.exit]
        self.slowest[: lanes.move_count] += passed
        quickest = np.append(table.quickest, 0.0)[road]
        self.swept: Steps | Branches = steps
        self.swept_move = self.move
        if self.detailed or traffic.is_timed:
            burst, rate, lasts = (
                x[steps.trip] for x in (routes.burst, routes.rate, routes.duration)
            )
        else:
            self.swept = tree = Branches(steps)
            self.swept_move = self.move[tree.leader]
            burst, rate, lasts = tree.burst, tree.rate, tree.duration
        self.spread = self.swept.running((self.slowest - quickest)[self.swept_move])

        windows = _WINDOWS if self.detailed else _CITY_WINDOWS
        self.flows: Flows | TimedFlows
        if traffic.is_timed:
            soonest = steps.running(quickest[self.move])
            self.flows = TimedFlows(steps, self.move, len(road), windows, soonest)
        else:
            self.flows = Flows(burst, rate, lasts, self.swept_move, len(road), windows)
        self._read_counts(windows)

    def _read_counts(self, windows: Floats) -> None:
        """A count caps what asks to enter its road, and what reaches its end."""
        lanes, index, other = self.lanes, self.lanes.index, self.lanes.traffic.other

        def counts(road: Ints, share: Floats | float = 1.0) -> Envelopes:
            burst, flow = other.burst[road], other.flow[road] * share
            total = burst + flow * np.where(flow > 0, other.duration[road], 0.0)
            return Envelopes.lines(windows, burst, flow).capped(total, np.zeros(len(road)))

        self.counts = counts(np.arange(lanes.table.count))
        source = np.where(lanes.turn < 0, lanes.exit, lanes.approach)
        self.move_counts = counts(source).least(counts(lanes.exit))
        road = maxima(lanes.lane, source * 1.0, lanes.count).astype(np.intp)
        share = np.where(lanes.line < 0, 1.0, index.count_share[index.line_stream(lanes.line)])
        self.lane_counts = counts(road, share).widened(lanes.room.pausing[road])

    def onward_lanes(self) -> tuple[Ints, Ints]:
        """Pairs of lanes, where cars that leave the first can come to the second."""
        lanes, roads = self.lanes, self.lanes.table.count
        # Cars share a road with all others on it, whichever lane they then take.
        on_roads = np.flatnonzero(~lanes.is_origin)
        sending = np.flatnonzero(lanes.present)
        move, place = having(lanes.road[on_roads], roads, lanes.exit[sending])
        return lanes.lane[sending[move]], on_roads[place]
