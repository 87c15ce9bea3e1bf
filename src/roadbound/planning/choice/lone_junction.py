"""One junction taken out of its network, with long roads and no control, to be copied at will."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

import networkx as nx
import numpy as np

from roadbound.arrays import Floats, Mask, ratio, sums
from roadbound.errors import InputError
from roadbound.junctions.geometry import Direction, turn_direction
from roadbound.junctions.policy import Approach
from roadbound.junctions.signal_plans import phases
from roadbound.network.controls.sites import Sites, ways_across
from roadbound.network.road_table import RoadTable
from roadbound.network.traffic import Traffic
from roadbound.roads.road import AT_THE_END, Road
from roadbound.roads.turns import Turn

_ARM_M = 500.0
_OF_ITS_PLACE = (*AT_THE_END, "flow_vph", "burst", "flow_duration_s", "density_vpkm")
_KEPT_SETTINGS = ("driving_side", "lost_time_s", "min_green_s")


class Arm(NamedTuple):
    """A road to or from the junction. The two directions of a street have one ``far_end``."""

    far_end: int
    road: Road
    bearing: float


class Way(NamedTuple):
    """A movement, by the places of its approach and its exit among the arms."""

    approach: int
    exit: int
    direction: Direction | None
    turn: Turn


class LoneJunction:
    """``flow_vph`` is the traffic that each of the ``ways`` has in the network."""

    def __init__(self, traffic: Traffic, node: int) -> None:
        table = traffic.table
        site = set(Sites(table, traffic.policies).around(node))
        self.name, self.node_count = table.names.place(table.nodes[node]), len(site)
        stated = table.node_data[node]
        self._settings = {name: stated[name] for name in _KEPT_SETTINGS if name in stated}
        paths = [
            path
            for path in ways_across(table, site, table.stated.allowed & ~table.stated.reserved)
            if table.tail[path[0]] != table.head[path[-1]] and _direction(table, path) != "reverse"
        ]
        ins, outs = (sorted({path[end] for path in paths}) for end in (0, -1))
        self.approaches, self.exits = self._arms(table, ins, True), self._arms(table, outs, False)
        self.ways = [
            Way(ins.index(p[0]), outs.index(p[-1]), _direction(table, p), _turn(table, p))
            for p in paths
        ]
        self._approach = np.array([way.approach for way in self.ways], dtype=np.intp)
        self.flow_vph: Floats = 3600 * _flows(traffic, paths, site)
        self._main = self._main_street()
        self.on_main: Mask = np.isin(self._approach, self._main)

    def _arms(self, table: RoadTable, roads: list[int], arriving: bool) -> list[Arm]:
        arms, parallel = [], Counter[int]()
        for road in roads:
            far, bearing = (
                int((table.tail if arriving else table.head)[road]),
                table.bearing(road, arriving),
            )
            if bearing is None:
                raise InputError(
                    f"the roads at {self.name} have no positions, so its turns cannot be told; "
                    "give the nodes x and y"
                )
            arms.append(Arm(far + parallel[far] * len(table.nodes), table.roads[road], bearing))
            parallel[far] += 1
        return arms

    def _main_street(self) -> list[int]:
        """As at a give-way: no sign, then the most priority, capacity or traffic."""
        flow = sums(self._approach, self.flow_vph, len(self.approaches))
        place = {
            Approach("", arm.road, arm.bearing, flow[i]): i for i, arm in enumerate(self.approaches)
        }
        streets = phases(list(place))
        if len(streets) < 2:
            raise InputError(
                f"no side road joins at {self.name}; choose a junction where streets meet"
            )
        main = max(
            streets,
            key=lambda street: (
                not any(a.road.sign for a in street),
                max(a.road.priority for a in street),
                sum(a.road.capacity_vph for a in street),
                sum(a.flow_vph for a in street),
            ),
        )
        return [place[approach] for approach in main]

    def street_name(self, main: bool) -> str:
        arms = (arm for i, arm in enumerate(self.approaches) if (i in self._main) == main)
        return " and ".join(sorted({arm.road.name for arm in arms if arm.road.name}))

    def lane_count(self, main: bool) -> int:
        """Those that come to the junction, less turn lanes that no exit continues."""
        widest = max(arm.road.lanes for arm in self.exits)
        arms = (arm for i, arm in enumerate(self.approaches) if (i in self._main) == main)
        return sum(min(arm.road.lanes, widest) for arm in arms)

    def shares(self, turning: float) -> Floats:
        """Each way's share of its street's flow: as in the network, else by the usual turns."""
        count, street = len(self.approaches), self.on_main.astype(np.intp)
        ahead: Mask = np.array([way.direction == "through" for way in self.ways])
        turned = turning * sums(self._approach, ~ahead, count)
        onward = ratio(np.maximum(1 - turned, 0.0), sums(self._approach, ahead, count), 0.0)
        usual = np.where(ahead, onward[self._approach], max(turning, 1e-12))
        usual /= sums(self._approach, usual, count)[self._approach]
        usual[usual < 1e-9] = 0.0
        weight = np.where(sums(street, self.flow_vph, 2)[street] > 0, self.flow_vph, usual)
        shares: Floats = weight / sums(street, weight, 2)[street]
        return shares

    def copies(self, count: int) -> nx.MultiDiGraph:
        """Copy k has the node ``k``, and ``k:n`` at the far end n of its arms."""
        graph = nx.MultiDiGraph(crs=None)
        ins = [_bare(arm.road, i in self._main) for i, arm in enumerate(self.approaches)]
        outs = [_bare(arm.road, False) for arm in self.exits]
        for k in range(count):
            graph.add_node(str(k), **self._settings)
            for i, (arm, road) in enumerate(zip(self.approaches, ins, strict=True)):
                turns = tuple(
                    way.turn.model_copy(update={"to": f"{k}:{self.exits[way.exit].far_end}"})
                    for way in self.ways
                    if way.approach == i
                )
                line = (_towards(arm.bearing + 180), (0.0, 0.0))
                own = road.model_copy(update={"turns": turns})
                graph.add_edge(f"{k}:{arm.far_end}", str(k), road=own, geometry=line)
            for arm, road in zip(self.exits, outs, strict=True):
                line = ((0.0, 0.0), _towards(arm.bearing))
                graph.add_edge(str(k), f"{k}:{arm.far_end}", road=road, geometry=line)
        return graph

    def paths(self, table: RoadTable, count: int) -> list[tuple[int, int]]:
        """The two roads of each way of each copy, in a table of the copies."""
        number = {edge[:2]: road for road, edge in enumerate(table.edges)}
        return [
            (
                number[f"{k}:{self.approaches[way.approach].far_end}", str(k)],
                number[str(k), f"{k}:{self.exits[way.exit].far_end}"],
            )
            for k in range(count)
            for way in self.ways
        ]


def plain_crossroads(main_lanes: int, side_lanes: int) -> nx.DiGraph:
    """Two streets at right angles, which meet at X. Lanes are for each direction."""
    graph = nx.DiGraph()
    graph.add_node("X", x=0, y=0)
    for bearing, arm in zip((0, 90, 180, 270), "NESW", strict=True):
        x, y = _towards(bearing)
        main = arm in "EW"
        graph.add_node(arm, x=round(x), y=round(y))
        lanes = main_lanes if main else side_lanes
        graph.add_edges_from(
            [(arm, "X"), ("X", arm)], length_m=_ARM_M, lanes=lanes, priority=int(main)
        )
    return graph


def _towards(bearing: float) -> tuple[float, float]:
    return _ARM_M * math.sin(math.radians(bearing)), _ARM_M * math.cos(math.radians(bearing))


def _bare(road: Road, main: bool) -> Road:
    cleared = dict.fromkeys(_OF_ITS_PLACE) | {"turn_lanes": road.turn_lanes}
    return road.replace(**cleared, length_m=_ARM_M, priority=int(main), roundabout=False)


def _direction(table: RoadTable, path: Sequence[int]) -> Direction | None:
    arriving, leaving = table.bearing(path[0], at_end=True), table.bearing(path[-1], at_end=False)
    return turn_direction(arriving, leaving)


def _turn(table: RoadTable, path: Sequence[int]) -> Turn:
    """Its lanes and its curve, if the network states them for the whole way."""
    stated = table.stated.of.get(table.turn_number(*path)) if len(path) == 2 else None
    return stated.model_copy(update={"gives_way_to": None}) if stated else Turn(to="?")


def _flows(traffic: Traffic, paths: list[list[int]], site: set[int]) -> Floats:
    """The listed trips by where they enter and leave, and other traffic in its mean shares."""
    table, routes, other = traffic.table, traffic.routes, traffic.other
    number: dict[tuple[int, ...], int] = {(path[0], path[-1]): i for i, path in enumerate(paths)}
    flow, inside = np.zeros(len(paths)), np.isin(np.arange(len(table.nodes)), list(site))
    for hop in np.flatnonzero(inside[table.head[routes.road]] & ~inside[table.tail[routes.road]]):
        trip = routes.trip[hop]
        onward = routes.road[hop : routes.starts[trip + 1]]
        leaving = onward[~inside[table.head[onward]]][:1].tolist()
        if (way := number.get((int(onward[0]), *leaving))) is not None:
            flow[way] += routes.rate[trip]
    first, last = (np.array([path[end] for path in paths], dtype=np.intp) for end in (0, -1))
    pull = other.flow[last]
    counted: Floats = other.flow[first] * ratio(pull, sums(first, pull, table.count)[first], 0.0)
    return flow + counted
