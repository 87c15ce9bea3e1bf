"""Every queue of a network, and the streams that feed them, by number."""

from __future__ import annotations

from collections.abc import Mapping

import numpy as np

from roadbound.arrays import Floats, Ints, members, offsets
from roadbound.network.junction_queues import STARTS, Control
from roadbound.network.road_table import RoadTable


class QueueIndex:
    """With R roads, queue r < R is the stop line of road r, if it has one; the rest are entries.

    Stream r is the traffic that starts on road r, stream R + r that which reaches its stop line,
    and stream 2R + k that which takes turn k. Each waits in one queue.
    """

    def __init__(self, table: RoadTable, controls: Mapping[int, Control]) -> None:
        self.table = table
        self.lines = {line.road: line for control in controls.values() for line in control.lines}
        self._number_entries(controls)
        self._read_stop_lines()
        self._shape_streams()
        # What a density adds to the drive, and what the start-up term λ may add to that.
        self.hold: Floats = np.maximum(table.initial_latency - table.latency, 0.0)
        self.slack: Floats = table.latency - table.free_flow + self.hold

    def turn_stream(self, approach: Ints, way_out: Ints) -> Ints:
        return 2 * self.table.count + self.table.turn(approach, way_out)

    def entry_value(self, by_road: Floats) -> Floats:
        """For each queue, the value of the road that it lets cars into; 0 for a stop line."""
        roads = self.table.count
        return np.concatenate([np.zeros(roads), by_road[self.queue_road[roads:]]])

    def _number_entries(self, controls: Mapping[int, Control]) -> None:
        table, roads = self.table, self.table.count
        group_count = np.ones(len(table.nodes), dtype=np.intp)
        for node, control in controls.items():
            group_count[node] = len(control.groups)
        group_starts = offsets(group_count)
        priority, weight, all_weighted = np.zeros((3, group_starts[-1]))
        approach_group = np.zeros(roads, dtype=np.intp)
        start_group = np.zeros(len(table.nodes), dtype=np.intp)
        for node, control in controls.items():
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
        self.entry_starts: Ints = roads + offsets(group_count[table.tail])
        self.queue_count = roads + len(entry_road)
        self.queue_road: Ints = np.concatenate([np.arange(roads), entry_road])
        self.priority: Floats = np.concatenate([np.zeros(roads), priority[entry_group]])
        self.weight: Floats = np.concatenate([np.zeros(roads), weight[entry_group]])
        self.shares_by_weight = np.concatenate([np.zeros(roads), all_weighted[entry_group]]) > 0
        self.is_entry = np.arange(self.queue_count) >= roads

        every, none = np.arange(roads), np.full(roads, -1)
        self.stream_approach: Ints = np.concatenate([none, every, table.turn_approach])
        self.stream_exit: Ints = np.concatenate([every, none, table.turn_exit])
        self.stream_count = len(self.stream_exit)
        self.stream_queue: Ints = np.concatenate(
            [
                self.entry_starts[:-1] + start_group[table.tail],
                every,
                self.entry_starts[table.turn_exit] + approach_group[table.turn_approach],
            ]
        )

    def _read_stop_lines(self) -> None:
        table = self.table
        self.rate: Floats = table.rate[self.queue_road]
        self.green, self.cycle, self.latency = np.zeros((3, self.queue_count))
        self.exists = self.is_entry.copy()
        self.road_peak = table.capacity.copy()
        for road, line in self.lines.items():
            self.exists[road] = True
            self.rate[road], self.road_peak[road] = line.rate, line.peak
            self.green[road], self.cycle[road] = line.green, line.cycle
            self.latency[road] = line.latency
        self.open_share: Floats = np.divide(
            self.green, self.cycle, out=np.ones(self.queue_count), where=self.cycle > 0
        )
        yields = [(road, *rival) for road, line in self.lines.items() for rival in line.gives_way]
        columns = np.array(yields, dtype=float).reshape(-1, 4).T
        self.yielding, approach, way_out = columns[:3].astype(np.intp)
        self.yielded_stream: Ints = self.turn_stream(approach, way_out)
        self.yield_factor: Floats = columns[3]

    def _shape_streams(self) -> None:
        """A stream stays under ``peak`` × t, and under the line over what its greens can pass."""
        table, approach = self.table, self.table.turn_approach
        peak, share = self.road_peak[approach], self.open_share[approach]
        self.peak: Floats = np.concatenate([np.full(table.count, np.inf), table.capacity, peak])
        self.green_rate: Floats = np.concatenate([self.peak[: 2 * table.count], peak * share])
        self.green_burst: Floats = np.concatenate(
            [np.zeros(2 * table.count), peak * self.green[approach] * (1 - share)]
        )
