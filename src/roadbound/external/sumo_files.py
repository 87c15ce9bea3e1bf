"""SUMO's plain XML. Nodes and roads are named by number, since its ids forbid many characters."""

from __future__ import annotations

import math
import statistics
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping
from itertools import pairwise
from pathlib import Path
from xml.etree import ElementTree as Xml

from roadbound.errors import InputError
from roadbound.external.experiment import Experiment
from roadbound.junctions.merges import Fifo
from roadbound.junctions.unsignalized import AllWayStop
from roadbound.network.graph import LONLAT

AMBER_S = 3
_METRES_A_DEGREE = 111_320.0

Point = tuple[float, float]


def write_network(experiment: Experiment, folder: Path) -> None:
    """The input of netconvert."""
    metres = _in_metres(experiment)
    turns = sorted({turn for path in experiment.paths.values() for turn in pairwise(path)})
    dead_ends = sorted(set(experiment.roads) - {approach for approach, _ in turns})
    connections = [
        *(_tag("connection", {"from": f"r{a}", "to": f"r{b}"}) for a, b in turns),
        *(_tag("connection", {"from": f"r{road}"}) for road in dead_ends),
    ]
    _write(
        folder / "plain.nod.xml", "nodes", (_node(experiment, n, metres) for n in experiment.nodes)
    )
    _write(
        folder / "plain.edg.xml", "edges", (_edge(experiment, r, metres) for r in experiment.roads)
    )
    _write(folder / "plain.con.xml", "connections", connections)


def write_signals(experiment: Experiment, network: Path, target: Path, keep_left: bool) -> None:
    """Programs for the lane-to-lane links that netconvert laid out in ``network``."""
    links: defaultdict[int, dict[int, tuple[int, bool]]] = defaultdict(dict)
    across = "rRtT" if keep_left else "lLtT"
    for link in Xml.parse(network).iterfind("connection[@tl]"):
        of = link.attrib
        links[int(of["tl"][1:])][int(of["linkIndex"])] = int(of["from"][1:]), of["dir"] in across
    programs = []
    for node, by_index in links.items():
        program = _tag("tlLogic", {"id": f"n{node}", "type": "static", "programID": 0})
        ordered = [by_index[index] for index in range(len(by_index))]
        for seconds, green, amber in experiment.plans[node].lights(AMBER_S):
            opposed = len({road for road, _ in ordered} & (green | amber)) > 1
            state = "".join(
                ("g" if turns and opposed else "G") if road in green else "ry"[road in amber]
                for road, turns in ordered
            )
            program.append(_tag("phase", {"duration": seconds, "state": state}))
        programs.append(program)
    _write(target, "tlLogics", programs)


def write_cars(experiment: Experiment, target: Path) -> None:
    _write(target, "routes", _cars(experiment))


def _cars(experiment: Experiment) -> Iterator[Xml.Element]:
    # SUMO's default car, except that every driver aims at the speed limit.
    yield _tag("vType", {"id": "car", "speedDev": 0})
    for trip, path in experiment.paths.items():
        yield _tag("route", {"id": f"t{trip}", "edges": " ".join(f"r{road}" for road in path)})
    start = {"type": "car", "departPos": 0, "departLane": "best", "departSpeed": "max"}
    for car, (trip, time) in enumerate(zip(experiment.trip, experiment.departure_s, strict=True)):
        yield _tag("vehicle", {"id": car, "route": f"t{trip}", "depart": time, **start})


def _node(experiment: Experiment, node: int, metres: Callable[[Point], Point]) -> Xml.Element:
    table = experiment.traffic.table
    place = table.graph.nodes[table.nodes[node]]
    x, y = metres((place["x"], place["y"]))
    kind = _kind(experiment, node)
    ranked = type(experiment.traffic.policies[node]) is not Fifo and node not in experiment.plans
    order = "edgePriority" if ranked else "default"
    return _tag("node", {"id": f"n{node}", "x": x, "y": y, "type": kind, "rightOfWay": order})


def _kind(experiment: Experiment, node: int) -> str:
    table, policy = experiment.traffic.table, type(experiment.traffic.policies[node])
    if node in experiment.plans:
        return "traffic_light"
    if policy is Fifo and table.merges_or_crosses[node]:
        # Where streams cross, zippers lock solid and unregulated cars collide.
        return "zipper" if len(table.exits(node)) == 1 else "priority"
    if policy is AllWayStop:
        return "allway_stop"
    signs = {table.roads[approach].sign for approach in table.approaches(node)}
    return "priority_stop" if "stop" in signs else "priority"


def _edge(experiment: Experiment, number: int, metres: Callable[[Point], Point]) -> Xml.Element:
    table = experiment.traffic.table
    road = table.roads[number]
    return _tag(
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


def _tag(name: str, attributes: Mapping[str, object]) -> Xml.Element:
    return Xml.Element(name, {key: str(value) for key, value in attributes.items()})


def _write(path: Path, name: str, children: Iterable[Xml.Element]) -> None:
    root = Xml.Element(name)
    root.extend(list(children))
    Xml.indent(root)
    Xml.ElementTree(root).write(path, encoding="utf-8")
