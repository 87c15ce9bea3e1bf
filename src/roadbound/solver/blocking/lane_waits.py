"""The longest wait in each lane, from how late its traffic and everyone else's can be."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from roadbound.arrays import Floats, Mask, maxima, minima, sums
from roadbound.solver.blocking.envelopes import LONG_RUN_S, Envelopes, longest_waits
from roadbound.solver.blocking.full_roads import FullRoads
from roadbound.solver.blocking.movements import Movements

_ROUNDING_VEH = 1e-6


class LaneWaits(NamedTuple):
    """``longest`` is each lane's wait. ``onward`` also covers the run of full roads ahead of it.

    One more second of latency on that run adds up to ``growth`` seconds, and one more car ``cost``.
    """

    longest: Floats
    onward: Floats
    growth: Floats
    cost: Floats


class Sweep:
    """All curves for one guess at how ``late`` each step is left, and at each lane's ``wait``."""

    def __init__(self, moves: Movements, late: Floats, wait: Floats) -> None:
        self._moves, self._late, self._wait = moves, late, wait
        self._lanes = lanes = moves.lanes
        self._every = np.arange(lanes.move_count)
        self._leaving = self._shaped(moves.flows.curves(late + moves.spread)[self._every])
        held = (wait + np.append(lanes.room.pausing, 0.0)[lanes.road])[lanes.lane]
        roads = lanes.table.count
        self._counted = moves.counts.widened(maxima(lanes.exit, held, roads))
        self._held = held
        entering = self._leaving.summed(lanes.exit, roads) + self._counted
        self._entering = entering.capped(np.full(roads, moves.whole_car), lanes.table.rate)

    def fills(self) -> tuple[Mask, Mask]:
        """The roads that can fill, and those that would if their cars could never leave.

        A car's space is free again within its road's round trip and its wait.
        """
        moves, room = self._moves, self._lanes.room.cars + _ROUNDING_VEH
        wait = self._lanes.by_road(self._wait)
        # Where nobody waits, cars that enter at capacity leave just in time.
        needed = self._entering.at(moves.round_trip + wait) - moves.whole_car
        in_all = self._entering.at(np.full(len(room), np.inf))
        return (needed > room) & ~moves.harmless, (in_all > room) & ~moves.harmless

    def waits(self, full: FullRoads, chosen: Mask) -> LaneWaits:
        """For the ``chosen`` lanes; the others' figures mean nothing."""
        lanes = self._lanes
        rows = np.flatnonzero(chosen & ~full.locked)
        held = rows[full.depth[rows] > 0] if self._moves.detailed else rows[:0]
        if len(held):
            none = np.zeros(lanes.table.count, dtype=bool)
            unblocked = self.waits(FullRoads(lanes, none, none), full.depth > 0).longest[held]
        self._price_cars(full)
        own = self._own_work()
        earlier, anytime = self._rival_work(full)
        ahead = self._work_ahead(full, earlier + anytime)
        lost = anytime + ahead
        onward, growth = np.full(lanes.count, np.inf), np.ones(lanes.count)
        work = (own + earlier)[rows]
        onward[rows], growth[rows] = longest_waits(lanes.latency[rows], work, lost[rows])
        longest = onward.copy()
        if len(held):
            blocked = longest_waits(
                lanes.latency[held] - self._credit()[held], (own + earlier)[held], lost[held]
            )
            longest[held] = np.minimum(onward[held], np.maximum(blocked[0], unblocked))
        longest[rows] = np.minimum(longest[rows], self._behind_room(full, earlier + lost)[rows])

        # What one green can clear meets one red only.
        rows = rows[(lanes.cycle[rows] > 0) & (full.depth[rows] == 0)]
        share, cycle, latency = lanes.share[rows], lanes.cycle[rows], lanes.latency[rows]
        work, lost = own[rows] * share, lost[rows] * share
        clears = latency + (work + lost).at(cycle) < cycle
        once = np.where(clears, longest_waits(latency, work, lost)[0], np.inf)
        longest[rows] = np.minimum(longest[rows], once)
        return LaneWaits(longest, onward, growth, self._dearest)

    def _shaped(self, curves: Envelopes) -> Envelopes:
        """A move passes no more than its peak rate, and than its greens allow."""
        index, stream, car = self._lanes.index, self._lanes.stream, self._moves.whole_car
        curves = curves.capped(np.full(len(stream), car), index.peak[stream])
        green = index.green_rate[stream]
        # Whole cars may each begin to leave as a green ends.
        extra = car / np.maximum(self._lanes.cycle[self._lanes.lane], 1.0)
        return curves.capped(index.green_burst[stream] + car, green + extra)

    def _price_cars(self, full: FullRoads) -> None:
        """A car that enters a full road costs what it will cost there, and at least ``floor``.

        A full road lets in one roomful for each round trip, red at its end and red before it: it
        is a window flow control (Le Boudec and Thiran 2001, section 4.3.2).
        """
        moves, lanes, roads = self._moves, self._lanes, self._lanes.table.count
        self._fills = fills = full.fills & (full.locked_by < 0)
        reds = lanes.by_road(lanes.latency) + maxima(lanes.exit, lanes.latency[lanes.lane], roads)
        floor = np.maximum((moves.round_trip + reds) / lanes.room.cars, 1 / lanes.table.rate)
        self._floor = floor * fills
        ending = lanes.by_road(1 / (lanes.capacity * lanes.share)) * lanes.cars_end
        into = np.maximum(self._floor, ending * fills)
        self._dearest = np.append(ending, 0.0)[lanes.road]
        cost = lanes.cost + lanes.turn_cost * ~fills[lanes.exit]
        for _ in range(int(full.depth.max(initial=0)) + 1):
            self._move_cost = np.maximum(cost, into[lanes.exit])
            sent = maxima(lanes.lane, self._move_cost * lanes.present, lanes.count)
            self._dearest = np.maximum(self._dearest, sent)
            into = np.maximum(into, lanes.by_road(self._dearest) * fills)
        self._into = into
        self._weight = self._beyond = None
        if not moves.detailed:
            return
        # Each trip's cars pay only for the way that they go.
        spare = np.zeros(roads)
        passes_on = np.append(fills[lanes.exit], spare)[moves.move]
        self._beyond = np.append(self._floor[lanes.exit], spare)[moves.move]
        self._weight = np.maximum(np.append(cost, ending)[moves.move], self._beyond)
        for before, level in reversed(moves.steps.pairs()):
            beyond = np.maximum(self._beyond[before], self._weight[level] * passes_on[before])
            self._beyond[before] = beyond
            self._weight[before] = np.maximum(self._weight[before], beyond)

    def _credit(self) -> Floats:
        """The seconds of work that a lane has passed into an exit before that is full.

        Those cars are charged to the lane, but it does not wait for them: only for the round trip.
        """
        moves, lanes = self._moves, self._lanes
        assert self._beyond is not None
        sends = moves.steps.routes.has_traffic[moves.steps.trip] & (moves.move < lanes.move_count)
        price = minima(lanes.exit[moves.move[sends]], self._beyond[sends], lanes.table.count)
        price = np.minimum(price, self._into)
        full = np.flatnonzero(self._fills[lanes.exit])
        road, lane = lanes.exit[full], lanes.lane[full]
        trip = (moves.round_trip + lanes.by_road(lanes.latency))[road] + lanes.latency[lane]
        return minima(lane, lanes.room.cars[road] * price[road] - trip, lanes.count)

    def _own_work(self) -> Envelopes:
        """The seconds that the cars which reach each lane in a window can take from it."""
        moves, lanes, roads = self._moves, self._lanes, self._lanes.table.count
        curves = moves.flows.curves(moves.swept.before(self._late) + moves.spread, self._weight)
        if self._weight is None:
            ending = lanes.by_road(1 / (lanes.capacity * lanes.share))
            curves = curves * np.append(self._move_cost, ending)
        road = np.minimum(lanes.road, roads - 1)
        work = curves[self._every].summed(lanes.lane, lanes.count)
        work += curves[lanes.move_count + road] * ~lanes.is_origin
        counted = maxima(lanes.lane, self._move_cost * lanes.counted, lanes.count)
        work += moves.lane_counts * counted

        # No more reach the end of a road than can enter it, or than it carries.
        arriving = self._entering[road].widened(moves.road_spread[road])
        pausing = lanes.room.pausing[road] * lanes.table.capacity[road]
        arriving = arriving.capped(pausing + moves.whole_car, lanes.capacity) * self._dearest
        unlimited = np.where(lanes.is_origin, np.inf, 0.0)[:, None]
        return work.least(Envelopes(work.windows, arriving.burst + unlimited, arriving.rate))

    def _rival_work(self, full: FullRoads) -> tuple[Envelopes, Envelopes]:
        """What each lane loses to others' cars: those that must have come earlier, and the rest."""
        moves, lanes = self._moves, self._lanes
        beyond = self._leaving * self._into[lanes.exit]
        if self._beyond is not None and self._fills.any():
            weighted = moves.flows.curves(self._late + moves.spread, self._beyond)
            beyond = beyond.least(weighted[self._every])
        felt = (lanes.meets & ~lanes.takes_turns) | self._fills[lanes.exit[lanes.move]]
        felt &= ~full.locked[lanes.lane[lanes.move]]
        move, rival = lanes.move[felt], lanes.rival[felt]
        at_entry = lanes.at_entry
        lacking = np.maximum(at_entry - self._floor[lanes.exit], 0.0)
        work = beyond[rival] + self._leaving[rival] * lacking[move]
        in_order = lanes.in_order[felt]
        earlier = work[in_order].summed(lanes.lane[move[in_order]], lanes.count)
        anytime = work[~in_order].summed(lanes.lane[move[~in_order]], lanes.count)

        crossing = self._leaving[lanes.yielded]
        if lanes.counted.any():
            each = np.maximum(at_entry, self._into[lanes.exit])
            counted = self._counted[lanes.exit] * each
            some, out_of_order = (
                sums(move, lanes.counted[rival] & kind, lanes.move_count) > 0
                for kind in (np.True_, ~in_order)
            )
            earlier += (counted * (some & ~out_of_order)).summed(lanes.lane, lanes.count)
            anytime += (counted * out_of_order).summed(lanes.lane, lanes.count)
            turning = self._shaped(moves.move_counts.widened(self._held)) * lanes.counted
            crossing += turning[lanes.yielded]
        return earlier, anytime + (crossing * lanes.yield_cost).summed(lanes.yielding, lanes.count)

    def _work_ahead(self, full: FullRoads, rivals: Envelopes) -> Envelopes:
        """What the lanes of the full roads ahead lose to others, each lane loses too."""
        lanes, ahead = self._lanes, rivals * np.zeros(self._lanes.count)
        for depth in range(1, int(full.depth.max(initial=0)) + 1):
            move = np.flatnonzero(full.backs_up & (full.depth[lanes.lane] == depth))
            exits, which = np.unique(lanes.exit[move], return_inverse=True)
            on_them = np.flatnonzero(np.isin(lanes.road, exits))
            place = np.searchsorted(exits, lanes.road[on_them])
            lost = (rivals[on_them] + ahead[on_them]).summed(place, len(exits))[which]
            np.add.at(ahead.burst, lanes.lane[move], lost.burst)
            np.add.at(ahead.rate, lanes.lane[move], lost.rate)
        return ahead

    def _behind_room(self, full: FullRoads, lost: Envelopes) -> Floats:
        """No car has more ahead of it than its road and the full roads beyond can hold."""
        moves, lanes, table = self._moves, self._lanes, self._lanes.table
        room = lanes.room.with_junctions + table.capacity * lanes.room.pausing + moves.whole_car
        cars = np.append(np.where(moves.harmless, np.inf, room), np.inf)[lanes.road]
        headway = np.maximum(self._dearest, 1 / np.append(table.rate, 1.0)[lanes.road])
        own = lanes.latency + cars * headway
        # Cars that gave way before the window began may still be owed their time.
        own[lanes.yielding[lanes.yield_cost > 0]] = np.inf
        stock, passing = own, moves.round_trip + lanes.room.entering + lanes.room.pausing
        for _ in range(int(full.depth.max(initial=0))):
            beyond = np.where(full.backs_up, (passing + lanes.by_road(stock))[lanes.exit], 0.0)
            stock = own + maxima(lanes.lane, beyond, lanes.count)
        free = 1 - lost.rate
        clearing = np.where(free > 0, stock[:, None] + lost.burst, np.inf) / np.maximum(free, 1e-99)
        since = np.append(table.quickest + lanes.room.wave, 0.0)[lanes.road]
        wait = np.maximum(clearing.min(axis=1) - since, 0.0)
        return np.where(wait > LONG_RUN_S, np.inf, wait)
