"""A network's roads and queues as plain Python values, which an event loop reads fastest."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator
from functools import cached_property
from itertools import pairwise

import numpy as np

from roadbound.network.controls.movements import starting_times
from roadbound.network.controls.queue_specs import STARTS, EntrySpec
from roadbound.network.controls.road_room import road_room
from roadbound.network.traffic import Traffic
from roadbound.simulation.events import GONE


class SimNetwork:
    """Lists by road, in seconds and vehicles. ``paths`` is by trip.

    Queues are vertical, unless they are ``physical``.
    """

    def __init__(self, traffic: Traffic, physical: bool = False) -> None:
        self.traffic, self.physical = traffic, physical
        table, routes = traffic.table, traffic.routes
        self.rate: list[float] = table.rate.tolist()
        self.free_flow: list[float] = table.free_flow.tolist()
        self.capacity: list[float] = table.capacity.tolist()
        room = road_room(traffic)
        self.room: list[float] = room.with_junctions.tolist()
        self.wave: list[float] = room.wave.tolist()
        self.entering: list[float] = room.entering.tolist()
        self.counted: list[bool] = traffic.other.present.tolist()
        self.has_counts = any(self.counted)
        self.lines = traffic.lines
        self._line_at: dict[tuple[int, ...], int] = {
            (line.road, way_out): n
            for n, line in enumerate(self.lines)
            for way_out in (*line.movements, GONE)
        }
        # For each turn: the line, the exit and the seconds of each movement that gives way to it.
        self.yielding: dict[tuple[int, int], list[tuple[int, int, float]]] = defaultdict(list)
        for number, line in enumerate(self.lines):
            for way_out, movement in line.movements.items():
                for rival, seconds in movement.gives_way.items():
                    self.yielding[rival].append((number, way_out, seconds))
        slow = np.flatnonzero(traffic.passage)
        turns = zip(table.turn_approach[slow].tolist(), table.turn_exit[slow].tolist(), strict=True)
        self.passage = dict(zip(turns, traffic.passage[slow].tolist(), strict=True))
        self.passage |= {(STARTS, r): s for r, s in enumerate(starting_times(table).tolist()) if s}
        hops, starts = routes.road.tolist(), routes.starts.tolist()
        self.paths = [tuple(hops[starts[i] : starts[i + 1]]) for i in range(len(routes))]

    def groups(self, road: int) -> tuple[EntrySpec, ...]:
        """The queues at a road's entry; none if it is a plain order of arrival."""
        control = self.traffic.controls.get(int(self.traffic.table.tail[road]))
        return control.groups if control and len(control.groups) > 1 else ()

    def line_after(self, path: tuple[int, ...], hop: int) -> int | None:
        """The stop line that a path crosses at the end of one of its roads."""
        return self._line_at.get(path[hop : hop + 2])

    def lines_on(self, path: tuple[int, ...]) -> Iterator[tuple[int, int]]:
        """Each stop line that a path crosses, as (hop, line)."""
        lines = map(self._line_at.get, pairwise(path))
        return ((hop, line) for hop, line in enumerate(lines) if line is not None)

    def drive_varies(self, road: int) -> bool:
        table = self.traffic.table
        return table.fleet is not None or bool(table.roads[road].density_vpkm)

    def slowest_rate(self, path: tuple[int, ...]) -> float:
        """The lowest rate at which a queue on the path discharges."""
        movements = [self.lines[line].movements[path[hop + 1]] for hop, line in self.lines_on(path)]
        return min([*(m.least or m.rate for m in movements), *(self.rate[road] for road in path)])

    def queue_count(self, path: tuple[int, ...]) -> int:
        return len(path) + len(list(self.lines_on(path)))

    @cached_property
    def users(self) -> dict[int, list[int]]:
        """The trips with traffic on each road."""
        users = defaultdict(list)
        for trip, sends in enumerate(self.traffic.routes.has_traffic.tolist()):
            for road in self.paths[trip] if sends else ():
                users[road].append(trip)
        return users
