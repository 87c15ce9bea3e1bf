"""What holds up each trip most: a full road, a shared lane or a gridlock."""

from __future__ import annotations

import math
from collections import defaultdict
from typing import Literal, NamedTuple

import numpy as np

from roadbound.arrays import Floats, Ints, maxima
from roadbound.network.routes import Routes
from roadbound.solver.blocking.bound import Blocking

Kind = Literal["gridlock", "full_road", "shared_lane"]
_NAMED = 4
# Ranks a wait with no bound above all others, and a gridlock above that.
_ENDLESS, _LOCKED = 1e18, 2e18


class Cause(NamedTuple):
    kind: Kind
    roads: tuple[int, ...]
    text: str


class BlockingCauses:
    """Traces a lane's extra wait to where it starts. Equal causes are one object."""

    def __init__(self, blocking: Blocking) -> None:
        self._blocking, self._lanes = blocking, blocking.lanes
        lanes, full = blocking.lanes, blocking.full
        self._label = lanes.table.label
        wait = np.minimum(blocking.wait, _ENDLESS) + _LOCKED * full.locked
        self._worst_lane = _highest(lanes.road, wait, lanes.table.count + 1)
        road_wait = lanes.by_road(wait)[lanes.exit]
        at_entry = np.minimum(blocking.longest[lanes.entry], _ENDLESS)
        # A full exit comes first, and else the exit that is waited for longest.
        self._worst_move = _highest(
            lanes.lane,
            np.where(full.fills[lanes.exit], 1 + road_wait, -1 / (1 + at_entry)),
            lanes.count,
        )
        self._wait = wait
        self._extra = np.maximum(wait - np.minimum(blocking.vertical, _ENDLESS / 2), 0.0)
        self._known: dict[tuple[str, int], Cause] = {}

    def of_trips(self, routes: Routes, chosen: Ints) -> list[Cause]:
        """For trips that blocking can make longer."""
        lanes, blocking = self._lanes, self._blocking
        steps, move = blocking.steps_of(routes)
        lane = np.append(lanes.lane, self._worst_lane[:-1])
        # A trip's last step counts whole, since vertical queues leave it out.
        extra = np.append(self._extra[lanes.lane], lanes.by_road(self._wait))
        extra += 1e-9 * np.append(blocking.source >= 0, False)[lane]
        worst = move[_highest(steps.trip, np.append(extra, -1.0)[move], len(routes))[chosen]]
        causes = {
            m: self._at_end(m - lanes.move_count) if m >= lanes.move_count else self._of(lane[m])
            for m in np.unique(worst).tolist()
        }
        return [causes[m] for m in worst.tolist()]

    def _at_end(self, road: int) -> Cause:
        lane = int(self._worst_lane[road])
        if lane >= 0 and self._blocking.full.depth[lane] + self._blocking.full.locked[lane]:
            return self._of(lane)
        return self._behind_queue(road)

    def _behind_queue(self, road: int) -> Cause:
        text = f"cars that end on {self._label(road)} share a lane with the queue at its end"
        return Cause("shared_lane", (road,), text)

    def _of(self, lane: int) -> Cause:
        blocking, lanes = self._blocking, self._lanes
        if blocking.source[lane] >= 0:
            lane = int(blocking.source[lane])
        move = int(self._worst_move[lane])
        way_out, road = int(lanes.exit[move]), int(lanes.road[lane])
        if blocking.full.locked[lane]:
            return self._gridlock(int(blocking.full.loop[blocking.full.locked_by[way_out]]))
        if blocking.full.fills[way_out]:
            return self._full_road(way_out)
        if lanes.is_origin[lane]:
            text = f"cars that merge into {self._label(way_out)} hold up the lanes behind them"
            return Cause("shared_lane", (way_out,), text)
        if blocking.longest[lanes.entry[move]] <= 0 and lanes.cars_end[road]:
            return self._behind_queue(road)
        if blocking.longest[lanes.entry[move]] <= 0:
            text = f"the cars that {self._label(road)} gives way to can be held up and then bunch"
            return Cause("shared_lane", (road,), text)
        text = (
            f"cars that wait to enter {self._label(way_out)} stand on {self._label(road)}, and "
            "hold up their lane"
        )
        return Cause("shared_lane", (road,), text)

    def _gridlock(self, loop: int) -> Cause:
        if ("loop", loop) not in self._known:
            roads = self._in_driving_order(np.flatnonzero(self._blocking.full.loop == loop))
            more = f" and {len(roads) - _NAMED:,} more" * (len(roads) > _NAMED)
            text = (
                f"gridlock cannot be excluded, as {', '.join(map(self._label, roads[:_NAMED]))}"
                f"{more} can fill and wait for each other in a loop"
            )
            self._known["loop", loop] = Cause("gridlock", roads, text)
        return self._known["loop", loop]

    def _in_driving_order(self, roads: Ints) -> tuple[int, ...]:
        lanes, onward = self._lanes, defaultdict(list)
        inside = np.isin(lanes.approach, roads) & np.isin(lanes.exit, roads)
        for road, way_out in zip(lanes.approach[inside], lanes.exit[inside].tolist(), strict=True):
            onward[int(road)].append(way_out)
        seen, waiting = {}, [int(roads[0])]
        while waiting:
            if (road := waiting.pop()) not in seen:
                seen[road] = True
                waiting += onward[road]
        return tuple(seen)

    def _full_road(self, road: int) -> Cause:
        """Follows full roads downstream, to the queue that fills them."""
        lanes, fills = self._lanes, self._blocking.full.fills
        while (lane := int(self._worst_lane[road])) >= 0:
            way_out = int(lanes.exit[self._worst_move[lane]])
            if not fills[way_out]:
                break
            road = way_out
        queue = "the cars that start on it"
        if lane >= 0:
            queue = f"the queue into {self._label(way_out)}"
            if lanes.line[lane] >= 0:
                policy = lanes.traffic.policies[lanes.table.head[road]]
                queue = f"the queue at its stop line ({policy})"
        room = math.floor(lanes.room.cars[road] + 1e-6)
        text = f"{self._label(road)}, with room for {room:,}, can fill behind {queue}"
        return Cause("full_road", (road,), text)


def _highest(owner: Ints, values: Floats, count: int) -> Ints:
    """The place of each owner's highest value; −1 if it has none."""
    best = np.flatnonzero(values == maxima(owner, values, count, -np.inf)[owner])[::-1]
    place = np.full(count, -1)
    place[owner[best]] = best
    return place
