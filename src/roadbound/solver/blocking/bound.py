"""The waits and the roads that can fill, grown together until all of them hold.

Delays that give no larger ones hold, by induction over time, as in ``waits/fixed_point.py``.
"""

from __future__ import annotations

from itertools import count

import numpy as np

from roadbound import progress
from roadbound.arrays import Floats, Ints, Mask, maxima, sums
from roadbound.network.routes import Routes
from roadbound.network.traffic import Traffic
from roadbound.solver.blocking.full_roads import FullRoads, Influence
from roadbound.solver.blocking.lane_waits import LaneWaits, Sweep
from roadbound.solver.blocking.movements import Movements
from roadbound.solver.blocking.steps import Branches, Steps
from roadbound.solver.blocking.timed_lanes import TimedLanes
from roadbound.solver.queue_index import QueueIndex

# A delay that must rise is put a little higher, and ever more so, so that the rising ends.
_MARGIN, _CITY_MARGIN, _PATIENT_SWEEPS, _MARGIN_GROWTH = 0.01, 0.1, 6, 1.5
_NARROWING_SWEEPS = 3
_GIVE_UP_S = 1e9


class Blocking:
    """Every lane's longest ``wait`` with physical queues, given the ``longest`` vertical ones.

    ``source`` is the nearest lane that blocking can hold up, among those that each lane can feel.
    """

    def __init__(
        self, traffic: Traffic, index: QueueIndex, longest: Floats, routes: Routes
    ) -> None:
        self.moves = moves = Movements(traffic, index, routes)
        self.lanes = lanes = moves.lanes
        self.longest = longest
        self.influence = Influence(lanes, moves.onward_lanes(), longest)
        # A line's vertical wait includes the pause before it.
        at_line = np.maximum(lanes.of_line(longest - index.latency, 0.0), 0.0)
        self.vertical: Floats = at_line + maxima(lanes.lane, longest[lanes.entry], lanes.count)
        self._cars = self._timed_lanes() if traffic.is_timed else None
        none = np.zeros(lanes.table.count, dtype=bool)
        self._know(FullRoads(lanes, none, none))
        self.wait = self.vertical
        self._late = moves.swept.running(self._by_move(self.wait)[moves.swept_move])
        self._settle()

    def _timed_lanes(self) -> TimedLanes | None:
        """None where roads are so short for their usual flow that following cars is wasted work."""
        lanes, cars = self.lanes, TimedLanes(self.moves, self.influence)
        staying = lanes.traffic.crossing.flow * lanes.by_road(self.vertical)
        return cars if cars.can_help((staying > lanes.room.cars) & ~self.moves.harmless) else None

    def _know(self, full: FullRoads) -> None:
        self.full, self.source = full, self.influence.sources(full)
        if self._cars:
            self._cars.know(full.fills)

    def _settle(self) -> None:
        margin = _MARGIN if self.moves.detailed else _CITY_MARGIN
        for sweep in count(1):
            progress.report("Bounding blocking", sweep)
            late, wait = self._sweep()
            if (late <= self._late).all() and (wait <= self.wait).all():
                break
            margin *= _MARGIN_GROWTH if sweep > _PATIENT_SWEEPS else 1.0
            self._late = _raised(self._late, late, margin)
            self.wait = _raised(self.wait, wait, margin)
        self._late, self.wait = late, wait
        for _ in range(_NARROWING_SWEEPS if self.moves.detailed and sweep > 1 else 0):
            late, wait = self._sweep()
            self._late, self.wait = np.minimum(late, self._late), np.minimum(wait, self.wait)

    def _sweep(self) -> tuple[Floats, Floats]:
        sweep = Sweep(self.moves, self._late, self.wait)
        fills, too_many = sweep.fills()
        if self._cars and fills.any():
            fills &= self._cars.may_fill()
        if (fills & ~self.full.fills).any():
            self._know(FullRoads(self.lanes, fills | self.full.fills, too_many))
        affected = self.source >= 0
        if not affected.any():
            return self._late, self.wait
        found = sweep.waits(self.full, affected)
        wait = np.where(affected, found.longest, self.vertical)
        if self._cars:
            wait = np.minimum(wait, self._cars.waits())
        self._found = found = found._replace(longest=wait)
        steps, move = self.moves.swept, self.moves.swept_move
        if isinstance(steps, Branches):
            return steps.running(self._by_move(wait)[move]), wait
        late = self._lateness(steps, move, found)
        if self._cars:
            late = np.minimum(late, np.maximum(self._cars.late(), 0.0))
            here = self._by_move(wait)[move]
            for before, level in steps.pairs():
                late[level] = np.minimum(late[level], late[before] + here[level])
        return late, wait

    def _by_move(self, by_lane: Floats) -> Floats:
        """A car that ends on a road may be in any of its lanes."""
        return np.append(by_lane[self.lanes.lane], self.lanes.by_road(by_lane))

    def _lateness(self, steps: Steps, move: Ints, found: LaneWaits) -> Floats:
        """The waiting up to each step. Along a run of full roads, the backlog is paid once."""
        lanes, moves = self.lanes, self.moves
        wait = self._by_move(found.longest)[move]
        if not moves.detailed or not self.full.fills.any():
            return steps.running(wait)
        road = np.append(lanes.approach, np.arange(lanes.table.count))[move]
        full = np.append(self.full.fills, False)[road]
        passing = lanes.table.capacity * (lanes.room.entering + lanes.room.pausing)
        overtaking, drive = np.append(passing, 0.0)[road], moves.slowest[move]
        latency = self._by_move(lanes.latency)[move]
        run, growth, cost = (self._by_move(x)[move] for x in found[1:])
        for before, level in steps.pairs():
            own = latency[level] + overtaking[level] * cost[before] + drive[level]
            longer = np.where(
                full[level], run[before] + growth[before] * own - drive[level], np.inf
            )
            run[level] += wait[before]
            goes_on = longer < run[level]
            for values, kept in (run, longer), (growth, growth[before]), (cost, cost[before]):
                values[level] = np.where(goes_on, kept, values[level])
            wait[level] = np.minimum(wait[level] + wait[before], run[level])
        return wait

    def steps_of(self, routes: Routes) -> tuple[Steps, Ints]:
        """These trips' steps, and the move of each: −1 if none of the traffic's own takes it."""
        if routes is self.moves.steps.routes:
            return self.moves.steps, self.moves.move
        steps = Steps(self.lanes.table, routes)
        return steps, self.lanes.move_of_way[steps.way]

    def covers(self, routes: Routes) -> bool:
        """Whether these trips, which add no traffic, can be read off without solving anew."""
        lanes, (steps, move) = self.lanes, self.steps_of(routes)
        new, ends = move < 0, move[steps.last] - lanes.move_count
        new[steps.last] = self.moves.harmless[ends] & ~lanes.any_end[ends]
        locked = np.append(self._by_move(self.full.locked * 1.0), 0.0)[move]
        unsure, stuck = (sums(steps.trip, x, len(routes)) > 0 for x in (new, locked))
        return not (unsure & ~stuck).any()

    def times(self, routes: Routes, vertical: Floats) -> Floats:
        """The bounds of trips that it ``covers``, from their ``vertical`` ones."""
        lanes, (steps, move) = self.lanes, self.steps_of(routes)
        # Up to its last road, a trip that feels no blocking keeps its vertical bound.
        times = vertical.copy()
        times[steps.driving] += self._by_move(self.wait)[move[steps.last]]
        affected = (self.source >= 0)[lanes.lane]
        if not affected.any():
            return times
        entered = sums(lanes.exit, lanes.present & affected, lanes.table.count)
        felt = np.append(affected * 1.0, entered * lanes.room.entering)[move]
        feels: Mask = sums(steps.trip, felt, len(routes)) > 0
        late = self._lateness(steps, move, self._found._replace(longest=self.wait))
        through = steps.at_end(late) + sums(steps.trip, self.moves.slowest[move], len(routes))
        if self._cars:
            own, late = self.moves.steps, np.minimum(self._late, self._cars.late())
            done = own.at_end(late + own.running(self.moves.slowest[self.moves.move]))
            through = np.minimum(through, np.append(done, np.inf)[self._cars.numbers(routes)])
        return np.where(feels, np.maximum(through, vertical), times)


def _raised(known: Floats, found: Floats, margin: float) -> Floats:
    risen, aimed = np.flatnonzero(found > known), known.copy()
    higher = found[risen] * (1 + margin)
    aimed[risen] = np.where(higher > _GIVE_UP_S, np.inf, higher)
    return aimed
