"""A network's roads and queues as plain Python values, which an event loop reads fastest."""

from __future__ import annotations

from collections import defaultdict
from functools import cached_property

from roadbound.network.junction_queues import EntrySpec
from roadbound.network.traffic import Traffic


class SimNetwork:
    """Lists by road, in seconds and vehicles. ``paths`` is by trip."""

    def __init__(self, traffic: Traffic) -> None:
        self.traffic = traffic
        table, routes = traffic.table, traffic.routes
        self.rate: list[float] = table.rate.tolist()
        self.free_flow: list[float] = table.free_flow.tolist()
        self.counted: list[bool] = traffic.other.present.tolist()
        self.has_counts = any(self.counted)
        self.lines = {line.road: line for c in traffic.controls.values() for line in c.lines}
        self.yielding: dict[tuple[int, int], list[tuple[int, float]]] = defaultdict(list)
        for line in self.lines.values():
            for approach, way_out, factor in line.gives_way:
                self.yielding[approach, way_out].append((line.road, factor))
        hops, starts = routes.road.tolist(), routes.starts.tolist()
        self.paths = [tuple(hops[starts[i] : starts[i + 1]]) for i in range(len(routes))]

    def groups(self, road: int) -> tuple[EntrySpec, ...]:
        """The queues at a road's entry; none if it is a plain order of arrival."""
        control = self.traffic.controls.get(int(self.traffic.table.tail[road]))
        return control.groups if control and len(control.groups) > 1 else ()

    def is_dense(self, road: int) -> bool:
        return bool(self.traffic.table.roads[road].density_vpkm)

    def slowest_rate(self, path: tuple[int, ...]) -> float:
        """The lowest rate at which a queue on the path discharges."""
        lines = [self.lines[road].rate for road in path[:-1] if road in self.lines]
        return min([*lines, *(self.rate[road] for road in path)])

    def queue_count(self, path: tuple[int, ...]) -> int:
        return len(path) + sum(road in self.lines for road in path[:-1])

    @cached_property
    def users(self) -> dict[int, list[int]]:
        """The trips with traffic on each road."""
        users = defaultdict(list)
        for trip, sends in enumerate(self.traffic.routes.has_traffic.tolist()):
            for road in self.paths[trip] if sends else ():
                users[road].append(trip)
        return users
