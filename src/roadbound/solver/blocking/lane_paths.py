"""The queues that timed cars pass where lanes are shared and no road is full."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from roadbound.arrays import Floats, Ints, having, maxima, minima, offsets
from roadbound.solver.blocking.movements import Movements
from roadbound.solver.timed.queue_paths import (
    Claims,
    QueuePaths,
    gap_claims,
    overtaking,
)


class LanePaths(NamedTuple):
    """Each step is a visit to its lane, and a ``merge`` onto its exit once it is across.

    ``visit`` is the first of the two for each step; a trip's last step has no merge. ``queue`` is
    each lane's. Where its turns pause for different times, cars can be ``shuffled`` by seconds.
    """

    paths: QueuePaths
    visit: Ints
    queue: Ints
    shuffled: Floats


def lane_paths(moves: Movements) -> LanePaths:
    """A car waits in its lane for all that it would wait for at the entry of its exit."""
    lanes, steps, index = moves.lanes, moves.steps, moves.lanes.index
    table, routes, count = lanes.table, moves.steps.routes, lanes.move_count
    roads, way_out = np.arange(table.count), lanes.exit

    # A kind of visit is a move's lane, a road's end, or a move's merge.
    sizes = 2 * routes.hop_count + (routes.hop_count > 0)
    starts, trip = offsets(sizes), np.repeat(np.arange(len(routes)), sizes)
    visit = starts[steps.trip] + 2 * steps.running(np.ones(len(steps.trip))).astype(np.intp) - 2
    going_on = moves.move < count
    kind = np.empty(len(trip), dtype=np.intp)
    kind[visit] = moves.move
    kind[visit[going_on] + 1] = moves.move[going_on] + count + table.count

    def by_visit(lane: Floats | float, end: Floats | float, merge: Floats | float) -> Floats:
        parts = zip((lane, end, merge), (count, table.count, count), strict=True)
        values: Floats = np.concatenate([np.broadcast_to(*part) for part in parts])[kind]
        return values

    def on_the_way(by_road: Floats) -> Floats:
        return by_visit(np.append(by_road, 0.0)[lanes.approach], by_road, 0.0)

    queue = np.where(lanes.line < 0, len(index.lines) + np.arange(lanes.count), lanes.line)
    end = len(index.lines) + lanes.count + roads
    merge = end + table.count
    queues = int(merge[-1]) + 1
    # Cars that all take as long to cross a junction stay as far apart as they set off.
    apart = maxima(way_out, moves.crossing, table.count) > minima(
        way_out, moves.crossing, table.count
    )
    merging = np.where(apart[way_out], queues + np.arange(count), merge[way_out])
    stream_queue = np.append(np.arange(queues), merge[way_out])
    stream = by_visit(queue[lanes.lane] * 1.0, end * 1.0, merging * 1.0).astype(np.intp)

    pause = moves.pause[:count]
    longest_pause = maxima(lanes.lane, pause, lanes.count)
    shuffled = longest_pause - minima(lanes.lane, pause, lanes.count)
    headway, entering = 1 / lanes.capacity[lanes.lane], 1 / table.rate[way_out]
    work = np.maximum(np.maximum(lanes.at_line, headway), entering)

    # Those who enter the same road may all go first, and so may those who end in the lane.
    own, other = lanes.move[lanes.meets], lanes.rival[lanes.meets]
    pairs = np.unique([queue[lanes.lane[own]], other], axis=1)
    on_road = np.flatnonzero(~lanes.is_origin)
    claimed = np.append(pairs[0], queue[on_road])
    by_kind = np.append(pairs[1] + count + table.count, lanes.road[on_road] + count)
    claim, rival = having(kind, 2 * count + table.count, by_kind)
    seconds = by_visit(0.0, 1 / table.capacity, entering)[rival]

    crosses = by_visit(0.0, 0.0, lanes.stream * 1.0).astype(np.intp)
    paths = QueuePaths(
        routes,
        index.lines,
        stream_queue,
        merges=np.arange(queues) >= merge[0],
        in_the_way=np.zeros(queues),
        gives_way=gap_claims(index, crosses),
        goes_first=Claims(claimed[claim], rival, seconds),
        starts=starts,
        trip=trip,
        stream=stream,
        queue=stream_queue[stream],
        work=by_visit(work, 0.0, entering),
        spaced=by_visit(headway, 0.0, entering),
        held=by_visit(lanes.gap_wait, 0.0, 0.0),
        soon=on_the_way(table.quickest),
        slow=on_the_way(table.free_flow + index.slack)
        + by_visit((longest_pause + shuffled)[lanes.lane], 0.0, moves.crossing),
        gain=on_the_way(overtaking(index)) + by_visit(shuffled[lanes.lane], 0.0, 0.0),
        drive_after=np.zeros(len(kind)),
    )
    return LanePaths(paths, visit, queue, shuffled)
