"""Who can delay one trip, and where."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

from roadbound.network.junction_queues import STARTS
from roadbound.simulation.departures import Flow
from roadbound.simulation.sim_network import SimNetwork

# With so few trips, those that only delay the target's rivals are worth running too.
_FEW_TRIPS = 16
_SHORTEST_SPAN_S, _LONGEST_SPAN_S = 20.0, 400.0


class Meeting(NamedTuple):
    """A flow asks for road ``own_hop`` of its path where the target asks for road ``hop``."""

    hop: int
    own_hop: int


class Scene:
    """The ``flows`` of a search: the target first, then those that it ``meets``.

    A signal or a slow road on a rival's way moves in time with its owner, the flow and hop in
    ``owners``. ``span`` is about how long the path's queues can stay busy.
    """

    def __init__(self, network: SimNetwork, trip: int) -> None:
        self.network, self.path = network, network.paths[trip]
        self.flows, self.meets = [Flow.of_trip(network, trip)], [[Meeting(0, 0)]]
        # The hop at which the target is held up by a car that takes each turn.
        self._conflicts = {
            (approach, way_out): hop + 1
            for hop, road in enumerate(self.path[:-1])
            if road in network.lines
            for approach, way_out, _ in network.lines[road].gives_way
        }
        self._hop_of = {road: hop for hop, road in enumerate(self.path)}
        for flow in (*self._trips(trip), *self._counts()):
            meetings = self._meetings(flow.path)
            if meetings or len(network.paths) <= _FEW_TRIPS:
                self.flows.append(flow)
                self.meets.append(meetings or [Meeting(0, 0)])
        self.owners: dict[int, tuple[int, int]] = {}
        for index, flow in enumerate(self.flows):
            for hop, road in enumerate(flow.path):
                self.owners.setdefault(road, (index, hop))
        self.signals = [r for r in self.owners if r in network.lines and network.lines[r].cycle]
        self.ordered = [road for road in self.owners if network.groups(road)]
        self.elastic = [road for road in self.owners if self._can_hurry(road)]
        self.span, self.overloaded = self._busy_time()

    def inputs(self, road: int) -> list[int]:
        table = self.network.traffic.table
        return [STARTS, *table.approaches(int(table.tail[road]))]

    def _trips(self, target: int) -> Iterator[Flow]:
        users = self.network.users
        roads = [*self.path, *(way_out for _, way_out in self._conflicts)]
        if len(self.network.paths) <= _FEW_TRIPS:
            roads = list(users)
        trips = {trip for road in roads for trip in users.get(road, ())} - {target}
        return (Flow.of_trip(self.network, trip) for trip in sorted(trips))

    def _counts(self) -> Iterator[Flow]:
        """Other traffic joins from every side, and follows the target for a few roads."""
        counted, paths = self.network.counted, list(self._conflicts)
        onward: list[tuple[int, ...]] = []
        for hop, road in enumerate(self.path):
            ahead = self.path[hop : hop + 3]
            sides = [side for side in self.inputs(road) if side != STARTS]
            onward += [ahead, *((side, *ahead) for side in sides if side not in self._hop_of)]
        for path in (*paths, *onward):
            if counted[path[0]]:
                yield Flow.of_count(self.network, path)

    def _meetings(self, path: tuple[int, ...]) -> list[Meeting]:
        meetings = []
        for own_hop, (came_from, road) in enumerate(pairwise((STARTS, *path))):
            hop = self._hop_of.get(road)
            if hop is not None and not (hop and self.path[hop - 1] == came_from):
                meetings.append(Meeting(hop, own_hop))
            elif (came_from, road) in self._conflicts:
                meetings.append(Meeting(self._conflicts[came_from, road], own_hop))
        return meetings

    def _can_hurry(self, road: int) -> bool:
        line = self.network.lines.get(road)
        return self.network.is_dense(road) or bool(line and (line.latency or line.peak > line.rate))

    def _busy_time(self) -> tuple[float, bool]:
        network, other = self.network, self.network.traffic.other
        routes = network.traffic.routes
        span, overloaded = _SHORTEST_SPAN_S, False
        for hop, road in enumerate(self.path):
            users = network.users.get(road, [])
            burst = float(routes.burst[users].sum() + other.burst[road])
            flow = float(routes.rate[users].sum() + other.flow[road])
            serves = network.rate[road]
            if hop < len(self.path) - 1 and (line := network.lines.get(road)):
                lost = sum(
                    factor * float(network.traffic.crossing.flow[approach])
                    for approach, factor in {a: f for a, _, f in line.gives_way}.items()
                )
                serves = min(serves, line.rate * line.open_share - lost)
                burst += serves * (line.cycle - line.green + line.latency)
            overloaded |= flow >= serves
            span = max(span, burst / (serves - flow) if flow < serves else _LONGEST_SPAN_S)
        span = min(span, _LONGEST_SPAN_S)
        if overloaded:
            span = max([span, *(f.duration for f in self.flows if f.duration < float("inf"))])
        return span, overloaded
