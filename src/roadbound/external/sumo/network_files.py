"""SUMO's plain XML. Nodes and roads are named by number, since its ids forbid many characters."""

from __future__ import annotations

import math
import statistics
from collections import defaultdict
from collections.abc import Callable, Iterator
from itertools import pairwise
from pathlib import Path
from xml.etree import ElementTree as Xml

from roadbound.errors import InputError
from roadbound.external.experiment import Experiment
from roadbound.external.signal_plans import Spell, Turn
from roadbound.external.sumo.xml_files import tag, write_xml
from roadbound.junctions.geometry import turns_across
from roadbound.junctions.lanes import has_arrows
from roadbound.junctions.merges import Fifo
from roadbound.junctions.policy import Junction, Movement
from roadbound.junctions.unsignalized import AllWayStop
from roadbound.network.controls.movements import junction_at, numbered_movements
from roadbound.network.graph import LONLAT

_METRES_A_DEGREE = 111_320.0

Point = tuple[float, float]


def write_network(experiment: Experiment, folder: Path) -> None:
    """The input of netconvert."""
    metres = _in_metres(experiment)
    turns = {turn for path in experiment.paths.values() for turn in pairwise(path)}
    dead_ends = sorted(set(experiment.roads) - {approach for approach, _ in turns})
    connections = [
        *(link for node in experiment.nodes for link in _connections(experiment, node, turns)),
        *(tag("connection", {"from": f"r{road}"}) for road in dead_ends),
    ]
    write_xml(
        folder / "plain.nod.xml", "nodes", (_node(experiment, n, metres) for n in experiment.nodes)
    )
    write_xml(
        folder / "plain.edg.xml", "edges", (_edge(experiment, r, metres) for r in experiment.roads)
    )
    write_xml(folder / "plain.con.xml", "connections", connections)


def write_signals(experiment: Experiment, network: Path, target: Path) -> None:
    """Programs for the lane-to-lane links that netconvert numbered in ``network``."""
    links: defaultdict[int, dict[int, Turn]] = defaultdict(dict)
    for link in Xml.parse(network).iterfind("connection[@tl]"):
        of = link.attrib
        links[int(of["tl"][1:])][int(of["linkIndex"])] = int(of["from"][1:]), int(of["to"][1:])
    programs = []
    for node, by_index in links.items():
        program = tag("tlLogic", {"id": f"n{node}", "type": "static", "programID": 0})
        for spell in experiment.signals[node].spells(experiment.start_s):
            state = "".join(_letter(by_index[index], spell) for index in range(len(by_index)))
            program.append(tag("phase", {"duration": spell.seconds, "state": state}))
        programs.append(program)
    write_xml(target, "tlLogics", programs)


def _letter(turn: Turn, spell: Spell) -> str:
    if turn in spell.green:
        return "g" if turn in spell.permitted else "G"
    return "y" if turn in spell.amber else "r"


def _connections(experiment: Experiment, node: int, used: set[Turn]) -> Iterator[Xml.Element]:
    """Only turns in use are joined, so no banned one. netconvert picks the lanes not stated."""
    table = experiment.traffic.table
    junction = junction_at(table, node, experiment.traffic.crossing)
    turns = {m: t for m, t in numbered_movements(table, node, junction).items() if t in used}
    for movement, (approach, way_out) in turns.items():
        path: dict[str, object] = {"from": f"r{approach}", "to": f"r{way_out}"}
        stated = table.stated.of.get(table.turn_number(approach, way_out))
        if stated and stated.speed_kph:
            path["speed"] = stated.speed_kph / 3.6
        if stated and stated.length_m:
            path["length"] = stated.length_m
        if not has_arrows(movement.approach.road) and not (stated and stated.lanes):
            yield tag("connection", {"from": path["from"], "to": path["to"]})
            continue
        for start, end in _lane_pairs(junction, movement):
            yield tag("connection", {**path, "fromLane": start, "toLane": end})
    for movement, turn in turns.items():
        for rival, first in turns.items():
            mutual = movement.name in (rival.gives_way_to or ())
            if rival.name in (movement.gives_way_to or ()) and not mutual:
                pair = {"prohibitor": first, "prohibited": turn}
                yield tag("prohibition", {k: f"r{a}->r{b}" for k, (a, b) in pair.items()})


def _lane_pairs(junction: Junction, movement: Movement) -> list[tuple[int, int]]:
    """From 0 at the kerb. Each lane leads to the one on its own side, and every lane is reached."""
    starts = sorted(lane - 1 for lane in movement.lanes)
    ends = list(range(movement.exit.road.lanes))
    if turns_across(movement.direction, junction.settings.driving_side):
        starts, ends = starts[::-1], ends[::-1]
    return [
        (starts[min(i, len(starts) - 1)], ends[min(i, len(ends) - 1)])
        for i in range(max(len(starts), len(ends)))
    ]


def _node(experiment: Experiment, node: int, metres: Callable[[Point], Point]) -> Xml.Element:
    table = experiment.traffic.table
    place = table.graph.nodes[table.nodes[node]]
    x, y = metres((place["x"], place["y"]))
    kind = _kind(experiment, node)
    ranked = type(experiment.traffic.policies[node]) is not Fifo and node not in experiment.signals
    order = "edgePriority" if ranked else "default"
    return tag("node", {"id": f"n{node}", "x": x, "y": y, "type": kind, "rightOfWay": order})


def _kind(experiment: Experiment, node: int) -> str:
    table, policy = experiment.traffic.table, type(experiment.traffic.policies[node])
    if node in experiment.signals:
        return "traffic_light"
    if policy is Fifo and table.merges_or_crosses[node] and len(table.exits(node)) == 1:
        return "zipper"
    if policy is AllWayStop:
        return "allway_stop"
    signs = {table.roads[approach].sign for approach in table.approaches(node)}
    return "priority_stop" if "stop" in signs else "priority"


def _edge(experiment: Experiment, number: int, metres: Callable[[Point], Point]) -> Xml.Element:
    table = experiment.traffic.table
    road = table.roads[number]
    return tag(
        "edge",
        {
            "id": f"r{number}",
            "from": f"n{table.tail[number]}",
            "to": f"n{table.head[number]}",
            "numLanes": road.lanes,
            "speed": road.speed_kph / 3.6,
            "length": max(road.length_m, 0.1),
            "priority": experiment.rank(number),
            "shape": " ".join("{:.2f},{:.2f}".format(*metres(p)) for p in table.points(number)),
        },
    )


def _in_metres(experiment: Experiment) -> Callable[[Point], Point]:
    """A flat drawing to scale. It shapes the junctions only: each road keeps its own length."""
    table = experiment.traffic.table
    places = {table.nodes[node]: table.graph.nodes[table.nodes[node]] for node in experiment.nodes}
    for name, place in places.items():
        if place.get("x") is None or place.get("y") is None:
            raise InputError(
                f"node {name} has no position, which SUMO needs to lay out junctions; give the "
                "nodes x and y, or check with UXsim"
            )
    x0, y0 = table.points(experiment.roads[0])[0]
    if table.graph.graph.get("crs") == LONLAT:
        east, north = _METRES_A_DEGREE * math.cos(math.radians(y0)), _METRES_A_DEGREE
    else:
        drawn = {
            i: sum(math.dist(*ends) for ends in pairwise(table.points(i))) for i in experiment.roads
        }
        scales = [table.roads[i].length_m / length for i, length in drawn.items() if length]
        east = north = statistics.median([scale for scale in scales if scale] or [1.0])
    return lambda point: ((point[0] - x0) * east, (point[1] - y0) * north)
