"""Who can delay one trip, and where."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

from roadbound.network.controls.queue_specs import STARTS
from roadbound.simulation.departures import Flow
from roadbound.simulation.sim_network import SimNetwork

# With so few trips, those that only delay the target's rivals are worth running too.
_FEW_TRIPS = 16
_BRANCH_ROADS = 3
_SHORTEST_SPAN_S, _LONGEST_SPAN_S = 20.0, 400.0


class Meeting(NamedTuple):
    """A flow asks for road ``own_hop`` of its path where the target asks for road ``hop``."""

    hop: int
    own_hop: int


class Scene:
    """The ``flows`` of a search: the target first, then those that it ``meets``.

    A signal or a slow road on a rival's way moves in time with its owner, the flow and hop in
    ``line_owners`` or ``owners``. ``span`` is about how long the path's queues can stay busy.

    A target that can be ``blocked`` also meets those who fill the roads that leave its path.
    """

    def __init__(self, network: SimNetwork, trip: int, blocked: bool = False) -> None:
        self.network, self.path = network, network.paths[trip]
        self.flows, self.meets = [Flow.of_trip(network, trip)], [[Meeting(0, 0)]]
        # The hop at which the target is held up by a car that takes each turn.
        self._conflicts = {
            rival: hop + 1
            for hop, line in network.lines_on(self.path)
            for rival in network.lines[line].gives_way
        }
        self._hop_of = {road: hop for hop, road in enumerate(self.path)}
        self.branches = self._branches() if blocked else {}
        for flow in (*self._trips(trip), *self._counts()):
            meetings = self._meetings(flow.path)
            if meetings or len(network.paths) <= _FEW_TRIPS:
                self.flows.append(flow)
                self.meets.append(meetings or [Meeting(0, 0)])
        self.owners: dict[int, tuple[int, int]] = {}
        self.line_owners: dict[int, tuple[int, int]] = {}
        for index, flow in enumerate(self.flows):
            for hop, road in enumerate(flow.path):
                self.owners.setdefault(road, (index, hop))
            for hop, line in network.lines_on(flow.path):
                self.line_owners.setdefault(line, (index, hop))
        self.signals = [line for line in self.line_owners if network.lines[line].cycle]
        self.ordered = [road for road in self.owners if network.groups(road)]
        self.elastic = [road for road in self.owners if self._can_hurry(road)]
        self.span, self.overloaded = self._busy_time()
        if blocked:
            lasting = [flow.duration for flow in self.flows if flow.duration < float("inf")]
            self.span, self.overloaded = max(lasting or [_LONGEST_SPAN_S]), True

    def _branches(self) -> dict[int, tuple[int, int]]:
        """The roads that its neighbours go on to: the target's hop, and the road before each."""
        found: dict[int, tuple[int, int]] = {}
        for hop, road in enumerate(self.path):
            for trip in self.network.users.get(road, ()):
                ahead = self.network.paths[trip][self.network.paths[trip].index(road) :]
                for before, branch in pairwise(ahead[: 1 + _BRANCH_ROADS]):
                    if branch not in self._hop_of:
                        found.setdefault(branch, (min(hop + 1, len(self.path) - 1), before))
        return found

    def inputs(self, road: int) -> list[int]:
        table = self.network.traffic.table
        return [STARTS, *table.approaches(int(table.tail[road]))]

    def _trips(self, target: int) -> Iterator[Flow]:
        users = self.network.users
        roads = [*self.path, *self.branches, *(way_out for _, way_out in self._conflicts)]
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
            sides = [side for side in sides if self._is_allowed(side, road)]
            onward += [ahead, *((side, *ahead) for side in sides if side not in self._hop_of)]
        for path in (*paths, *onward):
            if counted[path[0]]:
                yield Flow.of_count(self.network, path)

    def _is_allowed(self, approach: int, way_out: int) -> bool:
        table = self.network.traffic.table
        return bool(table.stated.allowed[table.turn_number(approach, way_out)])

    def _meetings(self, path: tuple[int, ...]) -> list[Meeting]:
        meetings = []
        for own_hop, (came_from, road) in enumerate(pairwise((STARTS, *path))):
            hop = self._hop_of.get(road)
            if hop is not None and not (hop and self.path[hop - 1] == came_from):
                meetings.append(Meeting(hop, own_hop))
            elif (came_from, road) in self._conflicts:
                meetings.append(Meeting(self._conflicts[came_from, road], own_hop))
            elif road in self.branches and came_from != self.branches[road][1]:
                meetings.append(Meeting(self.branches[road][0], own_hop))
        return meetings

    def _can_hurry(self, road: int) -> bool:
        lines = (self.network.lines[number] for number in self.line_owners)
        return self.network.drive_varies(road) or any(
            line.latency or any(m.peak > m.rate for m in line.movements.values())
            for line in lines
            if line.road == road
        )

    def _busy_time(self) -> tuple[float, bool]:
        network, other = self.network, self.network.traffic.other
        routes = network.traffic.routes
        span, overloaded = _SHORTEST_SPAN_S, False
        for hop, road in enumerate(self.path):
            users = network.users.get(road, [])
            burst = float(routes.burst[users].sum() + other.burst[road])
            flow = float(routes.rate[users].sum() + other.flow[road])
            serves = network.rate[road]
            if (number := network.line_after(self.path, hop)) is not None:
                line, traffic = network.lines[number], network.traffic
                lost = sum(
                    seconds * float(traffic.crossing.turn_flow[traffic.table.turn_number(*rival)])
                    for rival, seconds in line.gives_way.items()
                )
                rate = min(movement.rate for movement in line.movements.values())
                serves = min(serves, rate * (line.open_share - lost))
                burst += serves * (line.cycle - line.green + line.latency)
            overloaded |= flow >= serves
            span = max(span, burst / (serves - flow) if flow < serves else _LONGEST_SPAN_S)
        span = min(span, _LONGEST_SPAN_S)
        if overloaded:
            span = max([span, *(f.duration for f in self.flows if f.duration < float("inf"))])
        return span, overloaded
