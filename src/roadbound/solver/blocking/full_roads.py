"""What follows from the set of roads that can fill: gridlock, and the lanes that are affected."""

from __future__ import annotations

import numpy as np

from roadbound.arrays import Floats, Ints, Mask, sums
from roadbound.digraphs import Digraph
from roadbound.solver.blocking.lanes import Lanes

_NO_WAIT_S = 1e-6


class FullRoads:
    """The roads that can fill, with the ``loop`` of such roads that each is in, or −1.

    ``locked_by`` is a road of the loop whose gridlock would reach each road, or −1. Any road with
    ``too_many`` cars in all would fill behind it. Each lane's ``depth`` is the longest run of
    full roads ahead of it.
    """

    def __init__(self, lanes: Lanes, fills: Mask, too_many: Mask) -> None:
        self.loop, self.locked_by = np.full((2, len(fills)), -1)
        turning = lanes.turn >= 0
        approach, way_out = lanes.approach[turning], lanes.exit[turning]
        inside = fills[approach] & fills[way_out]
        if inside.any():
            self.loop = Digraph(approach[inside], way_out[inside], len(fills)).loops()
            backs_up = (too_many | fills)[approach]
            upstream = Digraph(way_out[backs_up], approach[backs_up], len(fills))
            self.locked_by = upstream.nearest(self.loop >= 0)
        self.fills: Mask = fills | (self.locked_by >= 0)
        self.locked: Mask = sums(lanes.lane, self.locked_by[lanes.exit] >= 0, lanes.count) > 0
        self.backs_up: Mask = self.fills[lanes.exit] & ~self.locked[lanes.lane]
        self.depth = np.zeros(lanes.count, dtype=np.intp)
        moves = np.flatnonzero(self.backs_up)
        while len(moves):
            self.depth[lanes.lane[moves]] += 1
            deeper = np.zeros(len(fills) + 1, dtype=bool)
            deeper[lanes.approach[moves]] = True
            moves = moves[deeper[lanes.exit[moves]]]


class Influence:
    """Which lanes may not behave as vertical queues, and which of them each lane can feel.

    A lane that feels none runs exactly as its vertical queues do, so their bounds hold for it.
    """

    def __init__(self, lanes: Lanes, onward: tuple[Ints, Ints], longest: Floats) -> None:
        self._lanes, self._onward = lanes, onward
        roads = lanes.table.count
        waits = longest[lanes.entry] > _NO_WAIT_S
        # Behind a stop line, a car that waits for its exit does so before it crosses the junction.
        crossed = (sums(lanes.exit, waits, roads) > 0) & (lanes.room.entering > 0)
        self.waits_in_lane: Mask = (waits & ~lanes.simple[lanes.lane]) | crossed[lanes.exit]
        stops = lanes.of_line(longest, 0.0) > _NO_WAIT_S
        self._shared = sums(lanes.lane, self.waits_in_lane, lanes.count) > 0
        self._shared |= stops & np.append(lanes.cars_end, False)[lanes.road]
        # A car that waits for its exit crosses the path of those who give way to it later.
        self._shared[lanes.yielding[waits[lanes.yielded]]] = True
        lane, rival = lanes.lane[lanes.move[lanes.meets]], lanes.lane[lanes.rival[lanes.meets]]
        self._graph = Digraph(
            np.concatenate([onward[0], rival, lanes.lane[lanes.yielded]]),
            np.concatenate([onward[1], lane, lanes.yielding]),
            lanes.count,
        )

    def sources(self, full: FullRoads) -> Ints:
        """For each lane, the nearest one that blocking can hold up; −1 if it feels none."""
        return self._graph.nearest(self._shared | self._before(full.fills))

    def near(self, fills: Mask) -> Mask:
        """The lanes that can feel a full road. The others run as if room had no limit."""
        return self._graph.nearest(self._before(fills)) >= 0

    def _before(self, fills: Mask) -> Mask:
        lanes = self._lanes
        return sums(lanes.lane, fills[lanes.exit], lanes.count) > 0
