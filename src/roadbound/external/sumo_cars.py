"""What SUMO's default car needs, as properties of roads and nodes.

benchmarks/sumo_cars.py measures each figure on a crossroads of its own, at these three speeds.
"""

from __future__ import annotations

from collections import Counter
from itertools import pairwise

import networkx as nx
import numpy as np

from roadbound.external.experiment import Experiment

_SPEEDS_KPH = (30, 50, 100)
_STRAIGHT_VPH, _TURNING_VPH = (1560, 2020, 2300), 1060
_TURN_S, _STRAIGHT_S, _FROM_A_STOP_S = (2.2, 4.1, 9.3), 0.6, (3.8, 4.7, 10.2)
_DAWDLE_KPH, _GREEN_LOST_S = 2.7, (0.2, 2.0, 4.1)
_BEND_DEGREES = 30


def adjust(graph: nx.MultiDiGraph, experiment: Experiment) -> list[str]:
    table = experiment.traffic.table
    crossing, turning = _cars_by_approach(experiment)
    passage: dict[str, float] = {}
    for number in experiment.roads:
        edge = table.edges[number]
        road = graph.edges[edge]["road"]
        share = turning[number] / crossing[number] if turning[number] else 0.0
        straight, turn_s, from_a_stop_s, green_lost_s = (
            float(np.interp(road.speed_kph, _SPEEDS_KPH, figures))
            for figures in (_STRAIGHT_VPH, _TURN_S, _FROM_A_STOP_S, _GREEN_LOST_S)
        )
        lane_vph = 1 / (share / _TURNING_VPH + (1 - share) / straight)
        speed = max(road.speed_kph - _DAWDLE_KPH, road.speed_kph / 2)
        capacity = min(road.capacity_vph * min(1, speed / 15), road.lanes * lane_vph)
        changes = {"speed_kph": speed, "capacity_vph": capacity}
        lost = turn_s if share else _STRAIGHT_S
        if int(table.head[number]) in experiment.plans:
            changes["green_s"] = max(road.green_s - green_lost_s, road.green_s / 2)
            lost = from_a_stop_s
        graph.edges[edge]["road"] = road.replace(**changes)
        passage[edge[1]] = max(lost, passage.get(edge[1], 0.0))
    nx.set_node_attributes(graph, passage, "passage_s")
    return [
        f"The bounds are for SUMO's cars: {_DAWDLE_KPH:g} km/h under the limit, {_STRAIGHT_VPH[0]} "
        f"to {_STRAIGHT_VPH[-1]} veh/h a lane and {_TURNING_VPH} in a turn, up to "
        f"{_GREEN_LOST_S[-1]:g} s of each green lost, and {_STRAIGHT_S:g} to "
        f"{_FROM_A_STOP_S[-1]:g} s to pass a junction"
    ]


def _cars_by_approach(experiment: Experiment) -> tuple[Counter[int], Counter[int]]:
    """The cars that cross the junction at the end of each road, and those of them that turn."""
    table, cars = experiment.traffic.table, Counter(experiment.trip.tolist())
    crossing: Counter[int] = Counter()
    turning: Counter[int] = Counter()
    for trip, path in experiment.paths.items():
        for approach, way_out in pairwise(path):
            before, after = table.bearing(approach, True), table.bearing(way_out, False)
            bend = abs(((after or 0) - (before or 0) + 180) % 360 - 180)
            crossing[approach] += cars[trip]
            turning[approach] += cars[trip] * (bend > _BEND_DEGREES)
    return crossing, turning
