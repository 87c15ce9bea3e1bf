"""The first-in, first-out lanes that cars wait in, and the moves by which they leave them."""

from __future__ import annotations

import numpy as np

from roadbound.arrays import Floats, Ints, Mask, maxima, members, minima, offsets, sums
from roadbound.junctions.windows import intersect
from roadbound.network.controls.queue_specs import StopLineSpec
from roadbound.network.controls.road_room import road_room
from roadbound.network.traffic import Traffic
from roadbound.solver.blocking.steps import Steps
from roadbound.solver.queue_index import QueueIndex
from roadbound.solver.waits.counted_traffic import counted_streams

_ROUNDING = 1e-9


class Lanes:
    """A move is a start or a turn that is in use. It leaves a ``lane`` and enters an ``exit``.

    A lane is a stop line's lane group, the rest of a road's end, or the queue at an origin, which
    stands on no road. The ``road`` of an origin is the spare number after the last road. Lanes are
    served at least as fast as ``share`` of the time after a ``latency``.
    """

    def __init__(self, traffic: Traffic, index: QueueIndex, steps: Steps) -> None:
        self.traffic, self.index, self.table = traffic, index, traffic.table
        self.room = road_room(traffic)
        self._number_moves(steps)
        self._number_lanes()
        self._time_moves()
        self._find_rivals()

    def _number_moves(self, steps: Steps) -> None:
        table, index = self.table, self.index
        roads, turns = table.count, len(table.turn_exit)
        stream = np.concatenate([np.arange(roads), index.turn_stream(np.arange(turns))])
        counted = counted_streams(index, self.traffic.other)[stream]
        listed = np.bincount(steps.way, minlength=2 * roads + turns) > 0
        sends = sums(steps.way, steps.routes.has_traffic[steps.trip], len(listed)) > 0
        way = np.flatnonzero(listed[:-roads] | counted)
        self.move_count = len(way)
        self.stream: Ints = stream[way]
        self.turn: Ints = np.maximum(way - roads, -1)
        self.exit: Ints = index.stream_exit[self.stream]
        self.entry: Ints = index.stream_queue[self.stream]
        self.counted: Mask = counted[way]
        self.present: Mask = sends[way] | self.counted
        self.any_end: Mask = listed[-roads:]
        self.cars_end: Mask = sends[-roads:]
        # Ending on a road is numbered after the moves.
        self.move_of_way: Ints = np.full(len(listed), -1)
        self.move_of_way[way] = np.arange(len(way))
        self.move_of_way[-roads:] = len(way) + np.arange(roads)

    def _number_lanes(self) -> None:
        index, roads, lines = self.index, self.table.count, len(self.index.lines)
        self.approach: Ints = np.where(self.turn < 0, roads, index.stream_approach[self.stream])
        line = np.append(index.line_of_turn, -1)[self.turn]
        plain = lines + np.where(self.turn < 0, roads + self.exit, self.approach)
        _, first, lane = np.unique(np.where(line < 0, plain, line), True, True)
        self.lane: Ints = lane
        self.count = len(first)
        self.road: Ints = self.approach[first]
        self.line: Ints = line[first]
        self.is_origin: Mask = self.road == roads
        self.share: Floats = self.of_line(index.open_share, 1.0)
        self.cycle: Floats = self.of_line(index.cycle, 0.0)
        self.latency: Floats = self.cycle - self.of_line(index.green, 0.0)
        self.capacity: Floats = np.append(self.table.capacity, np.inf)[self.road]
        # Such a lane always has its next car ready for its one exit, as a vertical queue does.
        single = np.bincount(lane) == 1
        keeps_up = self.capacity >= self.table.rate[self.exit[first]] * (1 - _ROUNDING)
        mixed = np.append(self.cars_end, False)[self.road]
        self.simple: Mask = single & (self.line < 0) & keeps_up & ~mixed

    def of_line(self, by_queue: Floats, otherwise: float) -> Floats:
        return np.append(by_queue, otherwise)[self.line]

    def by_road(self, by_lane: Floats) -> Floats:
        """The largest value among the lanes on each road."""
        return maxima(self.road, by_lane, self.table.count + 1)[:-1]

    def _time_moves(self) -> None:
        """The seconds that one car takes from its lane, where its exit has room."""
        index, table, traffic = self.index, self.table, self.traffic
        line, headway = self.line[self.lane], 1 / self.capacity[self.lane]
        surplus = np.append(index.surplus_of_turn, -1)[self.turn]
        at_line = 1 / self.of_line(index.rate, np.inf)[self.lane]
        usual, held = (
            at_line * (1 + np.append(work, 0.0)[surplus])
            for work in (index.work, index.work_at_least_rate)
        )
        self.at_line: Floats = usual
        self.gap_wait: Floats = held - usual
        # A line that can hold a car only so long counts that, where rivals would cost it more.
        flow = np.append(traffic.crossing.turn_flow, 0.0)
        turn = index.yielded_stream - index.turn_stream(np.array(0))
        seconds = index.yield_factor / index.rate[index.yielding]
        to_rivals = self.of_line(sums(index.yielding, seconds * flow[turn], index.queue_count), 0)
        to_holds = sums(self.lane, (held - usual) * flow[self.turn], self.count)
        holds = (self.of_line(index.always_moves * 1.0, 0.0) > 0) & (to_holds < to_rivals)
        own = np.maximum(np.where(holds[self.lane], held, usual), headway)
        self.cost: Floats = np.maximum(own, 1 / table.rate[self.exit]) / self.share[self.lane]
        self.latency += holds * maxima(self.lane, held - usual, self.count) / self.share
        if traffic.is_timed:  # A whole car that has begun to leave is not stopped.
            whole = float(traffic.routes.cars.size.max())
            self.latency += whole * maxima(self.lane, self.cost, self.count)

        lane_of_line = np.full(index.queue_count, -1)
        lane_of_line[line[line >= 0]] = self.lane[line >= 0]
        lane, rival = lane_of_line[index.yielding], self.move_of_way[table.count + turn]
        felt = (lane >= 0) & np.append(self.present, False)[rival]
        self.yielding: Ints = lane[felt]
        self.yielded: Ints = rival[felt]
        self.yield_cost: Floats = seconds[felt] * (~holds / self.share)[lane[felt]]

    def _find_rivals(self) -> None:
        """Pairs of moves into one road. ``meets`` tells whether the rival can delay the other."""
        index, table = self.index, self.table
        sending = np.flatnonzero(self.present)
        sending = sending[np.argsort(self.exit[sending], kind="stable")]
        starts = offsets(np.bincount(self.exit[sending], minlength=table.count))
        move, place = members(starts, self.exit)
        rival = sending[place]
        self.move: Ints = move[move != rival]
        self.rival: Ints = rival[move != rival]
        meets = np.ones(len(self.move), dtype=bool)
        if not self.traffic.is_timed:
            priority = index.priority[self.entry]
            meets = priority[self.rival] >= priority[self.move]
        # A whole car that enters as its green ends is in the way for its headway.
        entering = self.traffic.is_timed * self.traffic.routes.cars.size.max(initial=0) / table.rate
        line = self.line[self.lane]
        placed = np.array([spec.placed for spec in index.lines] + [False])[line]
        for pair in np.flatnonzero(meets & placed[self.move] & placed[self.rival]).tolist():
            own, other = (index.lines[line[m[pair]]] for m in (self.move, self.rival))
            meets[pair] = _may_pass_together(own, other, entering[self.exit[self.move[pair]]])
        peak = index.peak[self.stream]
        together = peak + sums(self.move[meets], peak[self.rival[meets]], self.move_count)
        crowded = (together > table.rate[self.exit] * (1 + _ROUNDING)) | self.traffic.is_timed
        self.meets: Mask = meets & crowded[self.move]
        # In one queue with a simple lane, only the cars that came before its own go first.
        in_order = self.entry[self.move] == self.entry[self.rival]
        self.in_order: Mask = in_order & self.simple[self.lane[self.move]]
        self._take_turns(in_order & (line[self.move] >= 0) & (line[self.rival] >= 0))

    def _take_turns(self, equals: Mask) -> None:
        """Stop lines of one rank share an exit that has room car for car, or by their rates.

        So a busier rival costs less if it is charged to each own car (Daganzo 1995, the merge).
        """
        flow = np.append(self.traffic.crossing.turn_flow, 0.0)[self.turn]
        peak = self.index.peak[self.stream]
        move, rival = self.move[equals], self.rival[equals]
        cars = np.zeros(len(equals))
        cars[equals] = np.maximum(peak[rival] / peak[move], 1.0)
        self.takes_turns: Mask = equals & self.meets & (not self.traffic.is_timed)
        self.takes_turns &= flow[self.rival] > cars * flow[self.move]
        self.at_entry: Floats = 1 / (self.table.rate[self.exit] * self.share[self.lane])
        self.turn_cost = self.at_entry * sums(self.move, cars * self.takes_turns, self.move_count)

    def harmless(self, round_trip: Floats) -> Mask:
        """The roads whose queue can back up only into its own origin, and so delays nobody.

        A road passes at most its room in one ``round_trip``, so being full never starves its end
        (Newell 1993).
        """
        table, roads = self.table, self.table.count
        alone = np.bincount(self.exit, minlength=roads) == 1
        alone &= np.bincount(self.road, minlength=roads + 1)[:-1] <= 1
        alone &= table.capacity * round_trip <= self.room.cars * (1 + _ROUNDING)
        feeds = self.simple[self.lane] & alone[self.exit]
        feeds &= ~np.append(self.any_end, False)[self.approach]
        feeds[self.yielded] = False
        feeder = minima(self.exit[feeds], self.approach[feeds] * 1.0, roads)
        fed = np.flatnonzero(np.isfinite(feeder))
        sealed: Mask = np.arange(roads + 1) == roads
        while (more := sealed[feeder[fed].astype(np.intp)]).any():
            sealed[fed[more]], fed = True, fed[~more]
        return sealed[:-1]


def _may_pass_together(first: StopLineSpec, second: StopLineSpec, lingers: float) -> bool:
    if first.cycle != second.cycle:
        return True
    passing = tuple((start, length + lingers) for start, length in second.peak_windows)
    return bool(intersect(first.windows, passing, first.cycle))
