"""UXsim: Newell's car following, with queues that take up room, and no acceleration."""

from __future__ import annotations

import json
import math
from pathlib import Path
from typing import Any

import networkx as nx
import numpy as np

from roadbound import progress
from roadbound.external.adjustments import change_road
from roadbound.external.experiment import STEP_S, Experiment, Run, installed
from roadbound.external.signal_plans import SimulatedSignal, simulated_signals
from roadbound.formatting import pluralize
from roadbound.junctions.merges import Blind, Fifo, Priority, Share
from roadbound.junctions.policy import Policy
from roadbound.junctions.signals import Signal
from roadbound.junctions.unsignalized import GiveWay, RampMeter, Roundabout
from roadbound.network.controls.stated_turns import roads_by_name
from roadbound.network.fleet import Vehicles
from roadbound.network.road_table import RoadTable
from roadbound.network.traffic import Traffic
from roadbound.roads.road import Road
from roadbound.roads.turns import Turn

NAME = "UXsim"
VEHICLES: Vehicles = "ideal"
# A car changes roads only between steps.
ALLOWANCE_S = STEP_S

_BATCH_S = 60
# One step to set off, and one to reach the end of a road.
_LATE_S = 2 * STEP_S
_NOWHERE = "nowhere"
# UXsim draws lots at a merge, so priority is a matter of long odds.
_ODDS_A_RANK = 1e6


def version() -> str:
    return str(installed("uxsim", NAME).__version__)


def stand_in(traffic: Traffic, node: int) -> Policy:
    policy = traffic.policies[node]
    if type(policy) is Share:
        return Blind()  # Lots give each input its share on average, and promise it none.
    if type(policy) in (Fifo, Priority, Blind, Signal, RampMeter):
        return policy
    return Priority() if type(policy) in (GiveWay, Roundabout) else Fifo()


def signals(traffic: Traffic, rng: np.random.Generator) -> dict[int, SimulatedSignal]:
    return {node: signal.by_road() for node, signal in simulated_signals(traffic, rng, 0).items()}


def adjust(graph: nx.MultiDiGraph, experiment: Experiment) -> list[str]:
    table = experiment.traffic.table
    notes = [
        "UXsim's cars are ideal, and so are those of the bounds: they keep to the limit, take any "
        "turn from any lane, and wait for no crossing traffic",
        "UXsim draws lots at a merge, by weight or priority, and lets starting cars go first",
    ]
    for i in experiment.roads:
        change_road(graph, table.edges[i], turn_lanes=None, turns=_free_turns(table, i))
    ends = {table.nodes[node] for node in experiment.nodes if node in experiment.signals}
    if phased := sum(bool(table.graph.nodes[node].get("phases")) for node in ends):
        notes.append(
            f"UXsim has one light for a road, so at {pluralize(phased, 'signal')} with phases a "
            "road is green while any of its turns is, in both the run and the bounds"
        )
    coordinated = [table.nodes[n] for n, s in experiment.signals.items() if s.coordinated]
    nx.set_node_attributes(graph, dict.fromkeys(coordinated, _LATE_S), "passage_s")
    if ends.intersection(coordinated):
        notes.append(
            f"UXsim's steps can bring a car to a signal {_LATE_S:g} s late, so that it misses a "
            "green; the bounds allow for that where the offset is known"
        )
    slower = [
        i for i in experiment.roads if _capacity_vph(table.roads[i]) < table.roads[i].capacity_vph
    ]
    for i in slower:
        change_road(graph, table.edges[i], capacity_vph=_capacity_vph(table.roads[i]))
    if slower:
        notes.append(
            f"UXsim's drivers react in {STEP_S:g} s, which lowers the capacity of "
            f"{len(slower):,} of the roads in use; the bounds use the lower figure"
        )
    return notes


def _free_turns(table: RoadTable, road: int) -> tuple[Turn, ...]:
    """Each from every lane, with no length and nobody to wait for."""
    lanes = tuple(range(1, table.roads[road].lanes + 1))
    exits = roads_by_name(table, table.exits(int(table.head[road])), end=1)
    return tuple(Turn(to=name, lanes=lanes, gives_way_to=()) for name in exits)


def run(experiment: Experiment, end_s: float, folder: Path) -> Run:
    end_s -= experiment.start_s
    scenario = _scenario(experiment, end_s)
    (folder / "uxsim.json").write_text(json.dumps(scenario), encoding="utf-8")
    world = installed("uxsim", NAME).World(**scenario["world"])
    for node in scenario["nodes"]:
        world.addNode(**node)
    for link in scenario["links"]:
        world.addLink(**link)
    end_of = {link["name"]: link["end_node"] for link in scenario["links"]}
    waiting, cars = scenario["cars"][::-1], list[Any]()
    # UXsim visits every car that it knows in every step, so it meets them only when they are due.
    for now in range(_BATCH_S, math.ceil(end_s) + _BATCH_S, _BATCH_S):
        progress.report(
            "Running UXsim", len(cars) - len(world.VEHICLES_LIVING), len(experiment.trip)
        )
        while waiting and waiting[-1]["departure_time"] <= now:
            car = waiting.pop()
            cars.append(world.addVehicle(car["orig"], car["dest"], car["departure_time"]))
            cars[-1].enforce_route(car["route"])
            if car["dest"] in map(end_of.get, car["route"][:-1]):
                _hide_destination(cars[-1], world.get_node(_NOWHERE))
        world.exec_simulation(until_t=now)
        if not waiting and not world.VEHICLES_LIVING:
            break
    times = np.array([car.travel_time if car.state == "end" else np.inf for car in cars], float)
    return Run(times, [])


def _hide_destination(car: Any, nowhere: Any) -> None:
    """UXsim would end a trip the first time that it passes its destination."""
    destination, car.dest = car.dest, nowhere

    def reveal(car: Any) -> None:
        # The log begins with "home".
        if len(car.log_t_link) > len(car.specified_route):
            car.dest = destination

    car.user_function = reveal


def _capacity_vph(road: Road) -> float:
    """In Newell's model a car follows one reaction time and one jam spacing behind."""
    headway_s = STEP_S + 3600 / (road.jam_density_vpkm * road.speed_kph)
    return min(road.capacity_vph, road.lanes * 3600 / headway_s)


def _scenario(experiment: Experiment, end_s: float) -> dict[str, Any]:
    """The keywords of UXsim's World, addNode, addLink and addVehicle."""
    return {
        "world": {
            "deltan": 1,
            "reaction_time": STEP_S,
            "tmax": math.ceil(end_s) + 2 * _BATCH_S,
            "random_seed": experiment.seed,
            "duo_update_time": 2 * end_s,
            "vehicle_logging_timestep_interval": -1,
            "reduce_memory_delete_vehicle_route_pref": True,
            "print_mode": 0,
            "save_mode": 0,
        },
        "nodes": [
            *(_node(experiment, n) for n in experiment.nodes),
            {"name": _NOWHERE, "x": 0, "y": 0},
        ],
        "links": [_link(experiment, road) for road in experiment.roads],
        "cars": _cars(experiment),
    }


def _node(experiment: Experiment, node: int) -> dict[str, Any]:
    table = experiment.traffic.table
    place = table.graph.nodes[table.nodes[node]]
    keywords = {"name": f"n{node}", "x": place.get("x") or 0, "y": place.get("y") or 0}
    if signal := experiment.signals.get(node):
        # A phase ends in the first step that finds it older than its length.
        keywords["signal"] = [s.seconds - STEP_S / 2 for s in signal.spells(experiment.start_s)]
    return keywords


def _link(experiment: Experiment, number: int) -> dict[str, Any]:
    table = experiment.traffic.table
    road, end = table.roads[number], int(table.head[number])
    control = experiment.traffic.controls.get(end)
    metered = type(experiment.traffic.policies[end]) is RampMeter
    lines = control.lines if control and metered else ()
    capacity = _capacity_vph(road) / 3600
    weight = road.weight or road.lanes
    keywords = {
        "name": f"r{number}",
        "start_node": f"n{table.tail[number]}",
        "end_node": f"n{end}",
        "length": road.length_m,
        "free_flow_speed": road.speed_kph / 3.6,
        "number_of_lanes": road.lanes,
        "jam_density_per_lane": road.jam_density_vpkm / 1000,
        "capacity_in": capacity,
        "capacity_out": min([capacity, *(line.rate for line in lines if line.road == number)]),
        "merge_priority": weight * _ODDS_A_RANK ** experiment.rank(number),
    }
    if signal := experiment.signals.get(end):
        spells = enumerate(signal.spells(experiment.start_s))
        keywords["signal_group"] = [i for i, s in spells if number in {a for a, _ in s.green}]
    return keywords


def _cars(experiment: Experiment) -> list[dict[str, Any]]:
    table, trips = experiment.traffic.table, {}
    for trip, path in experiment.paths.items():
        end = table.head[path[-1]]
        route = [f"r{road}" for road in path]
        trips[trip] = {"orig": f"n{table.tail[path[0]]}", "dest": f"n{end}", "route": route}
    leaving = np.floor(experiment.departure_s) - experiment.start_s
    cars = zip(experiment.trip.tolist(), leaving.tolist(), strict=True)
    return [{**trips[trip], "departure_time": time} for trip, time in cars]
