"""Every queue of a network, and the streams that feed them, by number."""

from __future__ import annotations

import numpy as np

from roadbound.arrays import Floats, Ints, Mask, members, offsets, ratio, sums
from roadbound.junctions.windows import total
from roadbound.network.controls.movements import starting_times
from roadbound.network.controls.queue_specs import STARTS
from roadbound.network.other_traffic import mean_turns
from roadbound.network.traffic import Traffic

# The kinds of stream, in the order of their numbers.
STARTING, AT_LINE, TURNING, SURPLUS = range(4)
_NONE = -1


class QueueIndex:
    """The first queues are the stop lines, numbered as in ``traffic.lines``; the rest are entries.

    Each stream waits in one queue: the traffic that starts on a road, that which reaches a stop
    line, or that which takes a turn. A line is measured in cars of its fastest movement. The cars
    of a slower one come again as a surplus stream, which counts for the ``work`` that each of them
    adds.
    """

    def __init__(self, traffic: Traffic) -> None:
        self.table = table = traffic.table
        self.lines, self.line_of_turn = traffic.lines, traffic.line_of_turn
        self._line_road = np.array([line.road for line in self.lines], dtype=np.intp)
        start_queue, turn_queue = self._number_entries(traffic)
        self._number_streams(start_queue, turn_queue)
        self._read_stop_lines()
        self._shape_streams()
        self._share_counts(traffic)
        # What a density or a slow driver adds to the drive, and what the start-up term λ may add.
        self.hold: Floats = np.maximum(table.initial_latency - table.latency, 0.0)
        self.slack: Floats = table.latency - table.free_flow + self.hold
        self.passage = self.by_kind(starting_times(table), 0.0, traffic.passage, 0.0)

    def line_stream(self, line: Ints) -> Ints:
        return self.table.count + line

    def turn_stream(self, turn: Ints) -> Ints:
        return self.table.count + len(self.lines) + turn

    def by_kind(self, *values: Floats | float) -> Floats:
        """One array over all streams, from the values for each kind."""
        return np.concatenate([np.broadcast_to(*x) for x in zip(values, self._sizes, strict=True)])

    def entry_value(self, by_road: Floats) -> Floats:
        """For each queue, the value of the road that it lets cars into; 0 for a stop line."""
        return np.where(self.is_entry, by_road[self.queue_road], 0.0)

    def _number_entries(self, traffic: Traffic) -> tuple[Ints, Ints]:
        """Returns the queue of the trips that start on each road, and that of each turn."""
        table, lines = self.table, len(self.lines)
        group_count = np.ones(len(table.nodes), dtype=np.intp)
        for node, control in traffic.controls.items():
            group_count[node] = len(control.groups)
        group_starts = offsets(group_count)
        priority, weight, all_weighted = np.zeros((3, group_starts[-1]))
        approach_group = np.zeros(table.count, dtype=np.intp)
        start_group = np.zeros(len(table.nodes), dtype=np.intp)
        for node, control in traffic.controls.items():
            for rank, group in enumerate(control.groups):
                place = group_starts[node] + rank
                priority[place], weight[place] = group.priority, group.weight
                equals = (g for g in control.groups if g.priority == group.priority)
                all_weighted[place] = all(equal.weight for equal in equals)
                for road in group.inputs:
                    if road == STARTS:
                        start_group[node] = rank
                    else:
                        approach_group[road] = rank
        entry_road, entry_group = members(group_starts, table.tail)
        self.entry_starts: Ints = lines + offsets(group_count[table.tail])
        self.queue_count = lines + len(entry_road)
        self.queue_road: Ints = np.concatenate([self._line_road, entry_road])
        self.is_entry: Mask = np.arange(self.queue_count) >= lines
        self.priority: Floats = np.concatenate([np.zeros(lines), priority[entry_group]])
        self.weight: Floats = np.concatenate([np.zeros(lines), weight[entry_group]])
        self.shares_by_weight = np.concatenate([np.zeros(lines), all_weighted[entry_group]]) > 0
        return (
            self.entry_starts[:-1] + start_group[table.tail],
            self.entry_starts[table.turn_exit] + approach_group[table.turn_approach],
        )

    def _number_streams(self, start_queue: Ints, turn_queue: Ints) -> None:
        table, lines = self.table, len(self.lines)
        slower = [
            (
                table.turn_number(line.road, way_out),
                line.rate / m.rate,
                line.rate / (m.least or m.rate),
            )
            for line in self.lines
            for way_out, m in line.movements.items()
            if (m.least or m.rate) < line.rate
        ]
        turn, cars_each, cars_at_least_rate = np.array(slower, dtype=float).reshape(-1, 3).T
        self._slower = slow = turn.astype(np.intp)
        self._sizes = table.count, lines, len(table.turn_exit), len(slow)
        self.stream_count = sum(self._sizes)
        self.stream_kind: Ints = np.repeat([STARTING, AT_LINE, TURNING, SURPLUS], self._sizes)
        self.stream_approach: Ints = np.concatenate(
            [
                np.full(table.count, _NONE),
                self._line_road,
                table.turn_approach,
                table.turn_approach[slow],
            ]
        )
        self.stream_exit: Ints = np.concatenate(
            [
                np.arange(table.count),
                np.full(lines, _NONE),
                table.turn_exit,
                np.full(len(slow), _NONE),
            ]
        )
        self.stream_queue: Ints = np.concatenate(
            [start_queue, np.arange(lines), turn_queue, self.line_of_turn[slow]]
        )
        self.work = self.by_kind(1.0, 1.0, 1.0, cars_each - 1)
        self.work_at_least_rate = self.by_kind(1.0, 1.0, 1.0, cars_at_least_rate - 1)
        self.surplus_of_turn: Ints = np.full(len(table.turn_exit), _NONE)
        self.surplus_of_turn[slow] = np.flatnonzero(self.stream_kind == SURPLUS)
        # By stream: the line that a turn's cars have just left, and their surplus stream there.
        self.line_before, self.surplus_before = np.full((2, self.stream_count), _NONE)
        self.line_before[self.stream_kind == TURNING] = self.line_of_turn
        self.surplus_before[self.stream_kind == TURNING] = self.surplus_of_turn

    def _read_stop_lines(self) -> None:
        table, lines = self.table, len(self.lines)
        self.rate: Floats = table.rate[self.queue_road]
        self.green, self.cycle, self.latency, always_moves = np.zeros((4, self.queue_count))
        for number, line in enumerate(self.lines):
            self.rate[number], self.latency[number] = line.rate, line.latency
            self.green[number], self.cycle[number] = line.green, line.cycle
            always_moves[number] = line.always_moves
        self.always_moves: Mask = always_moves > 0
        self.open_share: Floats = ratio(self.green, self.cycle, 1.0)
        yields = [
            (number, table.turn_number(*rival), seconds * line.rate)
            for number, line in zip(range(lines), self.lines, strict=True)
            for rival, seconds in line.gives_way.items()
        ]
        columns = np.array(yields, dtype=float).reshape(-1, 3).T
        self.yielding: Ints = columns[0].astype(np.intp)
        self.yielded_stream: Ints = self.turn_stream(columns[1].astype(np.intp))
        self.yield_factor: Floats = columns[2]

    def _shape_streams(self) -> None:
        """A stream stays under ``peak`` × t, and under the line over what its greens can pass."""
        table = self.table
        peak = table.capacity[table.turn_approach]
        open_s, share = np.zeros(len(peak)), np.ones(len(peak))
        for line in self.lines:
            for way_out, movement in line.movements.items():
                turn = table.turn_number(line.road, way_out)
                peak[turn] = movement.peak
                if line.cycle:
                    open_s[turn] = total(line.peak_windows)
                    share[turn] = open_s[turn] / line.cycle
        arriving, slower = (
            table.capacity[r] for r in (self._line_road, table.turn_approach[self._slower])
        )
        self.peak = self.by_kind(np.inf, arriving, peak, slower)
        self.green_rate = self.by_kind(np.inf, arriving, peak * share, slower)
        self.green_burst = self.by_kind(0.0, 0.0, peak * open_s * (1 - share), 0.0)

    def _share_counts(self, traffic: Traffic) -> None:
        """The part of a road's count that each lane group and slow turn takes: its mean share."""
        table, crossed = self.table, self.line_of_turn >= 0
        self.count_share: Floats = np.ones(self.stream_count)
        self.may_be_counted = self.by_kind(1.0, 1.0, table.stated.allowed * 1.0, 1.0) > 0
        if not traffic.other.present.any():
            return
        flow = mean_turns(table, traffic.other.flow)[0]
        whole = sums(table.turn_approach, flow, table.count)
        of_line = sums(self.line_of_turn[crossed], flow[crossed], len(self.lines))
        of_turn = ratio(flow, whole[table.turn_approach], 0.0)[self._slower]
        self.count_share = self.by_kind(
            1.0, ratio(of_line, whole[self._line_road], 1.0), 1.0, of_turn
        )
