"""A junction as its policy sees it: roads, movements and their traffic."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from itertools import product

import numpy as np

from roadbound.arrays import Floats, Ints, Mask, ratio
from roadbound.errors import InputError, suggestion
from roadbound.junctions.geometry import Direction, turn_direction
from roadbound.junctions.lanes import assign_lanes
from roadbound.junctions.policy import Approach, Exit, Junction, JunctionSettings, Movement
from roadbound.network.controls.stated_turns import roads_by_name
from roadbound.network.fleet import (
    TURN_MPS,
    acceleration_loss,
    braking_loss,
    headway,
    lanes_in_effect,
)
from roadbound.network.graph import node_settings
from roadbound.network.road_table import RoadTable

_Resolver = Callable[[Iterable[str], str], tuple[str, ...]]


@dataclass(frozen=True, eq=False)
class Crossing:
    """The traffic over junctions: its mean at the end of each road, and its peak on each turn.

    A turn is ``used`` if any trip takes it, even one that adds no traffic. If all the traffic is
    ``timed``, its mix of turns is known.
    """

    flow: Floats
    present: Mask
    turn_flow: Floats
    used: Mask
    timed: bool = False


def junction_at(table: RoadTable, node: int, crossing: Crossing) -> Junction:
    """Its roads are in the order of ``table.approaches`` and ``table.exits``."""
    approaches = {
        road: Approach(
            table.edges[road][0],
            table.roads[road],
            table.bearing(road, at_end=True),
            float(crossing.flow[road]) * 3600,
            bool(crossing.present[road]),
        )
        for road in table.approaches(node)
    }
    exits = {
        road: Exit(table.edges[road][1], table.roads[road], table.bearing(road, at_end=False))
        for road in table.exits(node)
    }
    settings = node_settings(table.node_data[node])
    names = _Names(table, list(approaches), list(exits))
    movements = [
        movement
        for number, approach in approaches.items()
        for movement in _movements(table, number, approach, exits, settings, crossing, names)
    ]
    return Junction(
        table.nodes[node],
        tuple(approaches.values()),
        tuple(exits.values()),
        _with_full_names(settings, names),
        tuple(movements),
        table.gaps,
    )


class _Names:
    """From what a file calls movements to the one name that each has."""

    def __init__(self, table: RoadTable, approaches: list[int], exits: list[int]) -> None:
        self._from, self._to = roads_by_name(table, approaches, 0), roads_by_name(table, exits, 1)
        self._exits = exits
        self._origin = {roads[0]: name for name, roads in self._from.items() if len(roads) == 1}
        self._destination = {roads[0]: name for name, roads in self._to.items() if len(roads) == 1}

    def of(self, approach: int, way_out: int) -> str:
        return f"{self._origin[approach]}>{self._destination[way_out]}"

    def expand(self, written: Iterable[str], field: str) -> tuple[str, ...]:
        return tuple(self.of(*pair) for name in written for pair in self._pairs(name, field))

    def _pairs(self, name: str, field: str) -> Iterable[tuple[int, int]]:
        if name in self._from:
            return product(self._from[name], self._exits)
        origin, _, destination = (part.strip() for part in name.replace("→", ">").partition(">"))
        if origin not in self._from or destination not in self._to:
            known = [*self._from, *(f"{a}>{b}" for a in self._from for b in self._to)]
            raise InputError(
                f"{field} names {name!r:.60}, which is no movement here.{suggestion(name, known)} "
                f"Write FROM>TO, with FROM one of {', '.join(self._from)} and TO one of "
                f"{', '.join(self._to)}"
            )
        return product(self._from[origin], self._to[destination])


def _with_full_names(settings: JunctionSettings, names: _Names) -> JunctionSettings:
    if not settings.phases:
        return settings
    lists = ("green", "permitted", "amber")
    phases = tuple(
        phase.model_copy(update={x: names.expand(getattr(phase, x), f"phase {n}") for x in lists})
        for n, phase in enumerate(settings.phases, 1)
    )
    return settings.model_copy(update={"phases": phases})


def _movements(
    table: RoadTable,
    number: int,
    approach: Approach,
    exits: dict[int, Exit],
    settings: JunctionSettings,
    crossing: Crossing,
    names: _Names,
) -> Iterator[Movement]:
    turns = {way_out: table.turn_number(number, way_out) for way_out in exits}
    turns = {way_out: turn for way_out, turn in turns.items() if table.stated.allowed[turn]}
    directions = [_direction(table, number, way_out) for way_out in turns]
    marked = assign_lanes(approach.road, directions, settings.driving_side)
    usable = _usable_lanes(table, number)
    for (way_out, turn), direction, lanes in zip(turns.items(), directions, marked, strict=True):
        stated = table.stated.of.get(turn)
        lanes = frozenset(stated.lanes) if stated and stated.lanes else lanes
        lanes = frozenset(min(lane, usable) for lane in lanes)
        rivals = stated.gives_way_to if stated else None
        yield Movement(
            approach,
            exits[way_out],
            names.of(number, way_out),
            direction,
            lanes,
            len(lanes),
            3600 * saturation_flow(table, number, way_out, len(lanes)),
            3600 * float(crossing.turn_flow[turn]),
            bool(crossing.used[turn]),
            None if rivals is None else frozenset(names.expand(rivals, "gives_way_to")),
        )


def _usable_lanes(table: RoadTable, road: int) -> int:
    """A lane that begins on a road too short for one real car holds no queue of its own."""
    lanes = table.roads[road].lanes
    if table.fleet is None or table.roads[road].length_m >= table.fleet.usual.spacing_m:
        return lanes
    before = [
        table.roads[approach].lanes
        for approach in table.approaches(int(table.tail[road]))
        if table.stated.allowed[table.turn_number(approach, road)]
    ]
    return min(sum(before), lanes) or lanes


def _direction(table: RoadTable, approach: int, way_out: int) -> Direction | None:
    direction = turn_direction(table.bearing(approach, True), table.bearing(way_out, False))
    goes_back = table.tail[approach] == table.head[way_out]
    return "reverse" if goes_back and direction is None else direction


def saturation_flow(table: RoadTable, approach: int, way_out: int, lanes: int) -> float:
    stated = table.stated.of.get(table.turn_number(approach, way_out))
    if stated and stated.capacity_vph:
        return min(stated.capacity_vph / 3600, float(table.capacity[approach]))
    every = table.roads[approach].lanes
    share = float(table.capacity[approach]) * lanes / every
    if table.fleet is None:
        return share
    share *= lanes_in_effect(lanes) / lanes * every / lanes_in_effect(every)
    seconds = headway(table.fleet.usual, _speed_limit(table, approach, way_out))
    return min(share, lanes_in_effect(lanes) / seconds)


def _speed_limit(table: RoadTable, approach: int, way_out: int) -> float:
    """In metres a second, inside the junction."""
    stated = table.stated.of.get(table.turn_number(approach, way_out))
    limit = float(min(table.speed[approach], table.speed[way_out]))
    if stated and stated.speed_kph:
        return min(limit, stated.speed_kph / 3.6)
    straight = _direction(table, approach, way_out) in ("through", None)
    return limit if straight else min(limit, TURN_MPS)


def passage_times(table: RoadTable, turns: Ints, stops: Mask) -> Floats:
    """The most that each of these turns adds to the drive, once a car has left its queue.

    That is the path inside the junction, and for real vehicles the time lost in slowing for it, or
    where the turn ``stops``, in halting and starting again.
    """
    if table.fleet is None and not table.stated.of:
        return np.zeros(len(turns))
    approach, way_out = table.turn_approach[turns], table.turn_exit[turns]
    stated = map(table.stated.of.get, turns.tolist())
    length = np.array([turn.length_m if turn else 0.0 for turn in stated])
    pairs = zip(approach.tolist(), way_out.tolist(), strict=True)
    inside = np.array([_speed_limit(table, *pair) for pair in pairs])
    if table.fleet is None:
        return ratio(length, inside)
    cruise = np.minimum(table.fleet.slow_speed(table.speed), table.fleet.top_speed)
    before, after = cruise[approach], cruise[way_out]
    inside = np.minimum(inside * table.fleet.slowest[approach], np.minimum(before, after))
    lowest = np.where(stops, 0.0, inside)
    regaining = acceleration_loss(after, lowest, table.fleet.acceleration[way_out])
    times: Floats = length / inside + braking_loss(before, lowest) + regaining
    return times


def starting_times(table: RoadTable) -> Floats:
    """What a car loses by setting off from a standstill on each road."""
    if table.fleet is None:
        return np.zeros(table.count)
    cruise = np.minimum(table.fleet.slow_speed(table.speed), table.fleet.top_speed)
    loss = acceleration_loss(cruise, np.zeros(table.count), table.fleet.acceleration)
    return loss + table.fleet.usual.reaction_s


def numbered_movements(
    table: RoadTable, node: int, junction: Junction
) -> dict[Movement, tuple[int, int]]:
    """The approach and the exit of each movement, by the table's numbers."""
    approach = dict(zip(junction.approaches, table.approaches(node), strict=True))
    way_out = dict(zip(junction.exits, table.exits(node), strict=True))
    return {m: (approach[m.approach], way_out[m.exit]) for m in junction.movements}
