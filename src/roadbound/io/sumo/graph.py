"""From a SUMO network and its signal programs to a network in roadbound's conventions."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Mapping, Sequence
from typing import Any

from roadbound.formatting import pluralize
from roadbound.io.sumo.elements import Element
from roadbound.io.sumo.movements import Movement, Movements, make_phases, make_turn
from roadbound.io.sumo.net_file import Edge, NetFile
from roadbound.io.sumo.notes import Tally
from roadbound.io.sumo.positions import read_positions
from roadbound.io.sumo.programs import Program, Programs
from roadbound.junctions.registry import registered_policy
from roadbound.network.columns.network_columns import NetworkColumns
from roadbound.network.columns.road_columns import RoadColumns
from roadbound.network.graph import node_settings
from roadbound.roads.road import Road
from roadbound.roads.turns import Turn

_RAIL = ("rail_crossing", "rail_signal")
# SUMO's drivers want as long a gap to turn across traffic as to leave a side road, and to join a
# road they also want the time to reach its speed. benchmarks/sumo_cars.py measures these.
_CRITICAL_GAP_S, _FOLLOW_UP_S, _MERGING_S_PER_MPS = 6.5, 2.75, 0.2
_STOP_SIGN = "s"


def build_network(
    net: NetFile, movements: Movements, programs: Programs, crs: str | None, warnings: Tally
) -> NetworkColumns:
    """Its roads still lack a jam density, which follows from the demand."""
    points, crs = read_positions(net, crs)
    facts = {"crs": crs, "vehicles": "real", "keys": "text", "assumptions": _assumptions(net)}
    at_node: dict[str, list[Movement]] = defaultdict(list)
    of_road: dict[str, list[Movement]] = defaultdict(list)
    for movement in movements.values():
        at_node[movement.approach.element.values["to"]].append(movement)
        of_road[movement.approach.id].append(movement)
    running = _running_programs(net, programs, warnings)
    plans = {node: _plan(here, running, warnings) for node, here in at_node.items()}
    turns = {movement: make_turn(movement, movements) for movement in movements.values()}

    used = {edge.element.values[end] for edge in net.roads.values() for end in ("from", "to")}
    side = {"driving_side": "left"} if net.root.flag("lefthand") else {}
    nodes = {}
    for node, junction in net.junctions.items():
        if node in used:
            plan, (x, y) = plans.get(node, {}), points[junction][0]
            rule = (
                "signal" if plan else _rule(junction, [turns[m] for m in at_node[node]], warnings)
            )
            named = {"name": junction.values["name"]} if junction.values.get("name") else {}
            settings = named | side | plan | _gaps(rule, at_node[node])
            nodes[node] = {"policy": registered_policy(rule), "x": x, "y": y, **settings}

    rings = {name for ring in net.all("roundabout") for name in ring.text("edges").split()}
    leaving: dict[str, dict[str, list[Any]]] = {node: defaultdict(list) for node in nodes}
    for name, edge in net.roads.items():
        stated: dict[str, Any] = {"roundabout": True} if name in rings else {}
        if any(link.state == _STOP_SIGN for m in of_road[name] for link in m.links):
            stated["sign"] = "stop"
        road = _road(edge, tuple(turns[movement] for movement in of_road[name]), stated)
        start, end = edge.element.values["from"], edge.element.values["to"]
        leaving[start][end].append((start, end, name, points[edge.element], road))
    _warn_of_the_rest(net, warnings)
    # In a graph's order, which settles ties between routes.
    rows = [row for onward in leaving.values() for parallel in onward.values() for row in parallel]
    starts, ends, keys, lines, roads = ([row[part] for row in rows] for part in range(5))
    return NetworkColumns(facts, nodes, starts, ends, keys, lines, RoadColumns.of(roads))


def _gaps(rule: str, movements: list[Movement]) -> dict[str, float]:
    if rule != "give_way":
        return {"critical_gap_s": _CRITICAL_GAP_S} if rule == "signal" else {}
    speed = max(lane.speed_mps for movement in movements for lane in movement.approach.counted)
    return {
        "critical_gap_s": _CRITICAL_GAP_S,
        "follow_up_s": _FOLLOW_UP_S,
        "merging_gap_s": round(_CRITICAL_GAP_S + _MERGING_S_PER_MPS * speed, 1),
    }


def _road(edge: Edge, turns: tuple[Turn, ...], stated: dict[str, Any]) -> Road:
    lanes = edge.counted
    if name := edge.element.values.get("name"):
        stated["name"] = name
    with edge.element.blamed():
        return Road(
            length_m=max(lane.length_m for lane in lanes),
            speed_kph=round(min(lane.speed_mps for lane in lanes) * 3.6, 6),
            lanes=len(lanes),
            turns=turns,
            **stated,
        )


def _running_programs(net: NetFile, programs: Programs, warnings: Tally) -> dict[str, Program]:
    """By controller. Level crossings have signals too, and no program."""
    letters: dict[str, int] = {}
    for link in net.links:
        if (index := link.signal_index) is None:
            continue
        signal = link.element.values["tl"]
        if signal in net.junctions and net.junctions[signal].values.get("type") in _RAIL:
            continue
        link.element.look_up("tlLogic", signal, programs.running, "add a program with this id")
        letters[signal] = max(letters.get(signal, 0), index + 1)
        if link.classes and link.start.edge.function == "internal":
            warnings.add("turn", signal, "a second signal, inside the junction, is not modelled")
    named = {link.element.values.get("tl") for link in net.links}
    for signal, logic in programs.running.items():
        if signal not in named and logic.source != net.root.source:
            logic.look_up("signal", signal, letters, "use the id of one in the network")
    read = {signal: programs.read(signal, count) for signal, count in letters.items()}
    for signal in (signal for signal, program in read.items() if not program):
        warnings.add("signal", signal, "switched off, so the junction's right of way applies")
    return {signal: program for signal, program in read.items() if program}


def _plan(
    movements: Sequence[Movement], running: Mapping[str, Program], warnings: Tally
) -> dict[str, Any]:
    """A node's signal settings, if it has a signal."""
    links = [link for m in movements for link in m.links if link.signal_index is not None]
    signal = links[0].element.values["tl"] if links else ""
    for link in links:
        if link.element.values["tl"] != signal:
            raise link.element.error(f"signal {signal!r} runs this junction too; give it just one")
    if signal not in running:
        return {}
    program = running[signal]
    phases = make_phases(program, movements)
    served = {name for phase in phases for name in phase.green + phase.permitted}
    for movement in (movement for movement in movements if movement.name not in served):
        name = f"{movement.approach.id} to {movement.exit.id}"
        warnings.add("turn", name, "never green, so no car can take it")
    plan = {"phases": phases, "signal_id": signal, "cycle_s": sum(p.duration_s for p in phases)}
    plan |= {} if program.offset_s is None else {"offset_s": program.offset_s}
    try:
        node_settings(plan)
    except ValueError as error:
        raise links[0].element.error(f"at signal {signal!r}, {error}") from None
    return plan


def _rule(junction: Element, turns: Sequence[Turn], warnings: Tally) -> str:
    kind = junction.values.get("type")
    if kind in _RAIL and turns:
        warnings.add("level crossing", junction.values["id"], "times leave out the wait for trains")
    if kind == "allway_stop":
        return "all_way_stop"
    return "give_way" if any(turn.gives_way_to for turn in turns) else "fifo"


def _assumptions(net: NetFile) -> list[str]:
    notes = []
    if closed := sum(e.function == "normal" and not e.counted for e in net.edges.values()):
        notes.append(f"Left out, as no road for motor vehicles: {pluralize(closed, 'edge')}")
    if reserved := sum(
        sum(bool(lane.classes) for lane in edge.lanes) - len(edge.counted)
        for edge in net.roads.values()
    ):
        notes.append(
            f"Left out, as closed to cars: {pluralize(reserved, 'lane')}, such as bus lanes. Their "
            "vehicles queue with the cars"
        )
    if crossings := sum(edge.function == "crossing" for edge in net.edges.values()):
        notes.append(
            f"No car waits for people at the {pluralize(crossings, 'pedestrian crossing')}"
        )
    return notes


def _warn_of_the_rest(net: NetFile, warnings: Tally) -> None:
    used = {edge.element.values.get("type") for edge in net.roads.values()}
    for kind in net.all("type"):
        if kind.all("restriction") and kind.values.get("id") in used:
            remark = "speed limits for single vehicle classes are not read"
            warnings.add("edge type", kind.values.get("id"), remark)
