"""Seeded street grids in which queues outgrow their roads."""

import random
from itertools import pairwise

import networkx as nx

from roadbound import Road, Trip

_POLICIES = ["signal"] * 6 + ["fifo"] * 5 + ["priority", "give_way", "give_way", "all_way_stop"]
_ARROWS = [None, "left|through;right", "left;through|right"]
# Roughly the share of its capacity that an approach keeps.
_KEPT = {"signal": 0.42, "give_way": 0.5, "all_way_stop": 0.3}


def short_road_case(seed, ends=True, timed=False):
    """Two-way streets of 40 to 300 m, a quarter of them narrow, and trips that wander over them.

    There are signals with and without offsets, signs, turn lanes and opposed turns, and a third
    of the grids have real vehicles. The busiest road is loaded to between 40% and 130%, or to 90%
    at most if demand never ``ends``. With ``timed``, the cars have departure times.
    """
    rng = random.Random(seed)
    grid = nx.grid_2d_graph(rng.randint(2, 3), rng.randint(3, 4))
    graph = nx.MultiDiGraph(crs=None, assumptions=[], warnings=[])
    if rng.random() < 1 / 3:
        graph.graph["vehicles"] = "real"
    common_cycle = rng.choice([None, 60.0, 90.0])
    for x, y in grid:
        policy, cycle = rng.choice(_POLICIES), common_cycle or rng.choice([50.0, 60.0, 90.0])
        graph.add_node(f"{x}{y}", x=200.0 * x, y=200.0 * y, policy=policy, cycle_s=cycle)
        if common_cycle and policy == "signal":
            graph.nodes[f"{x}{y}"]["offset_s"] = rng.uniform(0, cycle)
    for (x, y), (to_x, to_y) in grid.to_directed().edges:
        road = _road(rng, graph.nodes[f"{to_x}{to_y}"], main=x == to_x)
        graph.add_edge(f"{x}{y}", f"{to_x}{to_y}", road=road)
    paths = [_wander(rng, graph) for _ in range(rng.randint(3, 9))]
    rates, used = [rng.uniform(1, 4) for _ in paths], {}
    for path, rate in zip(paths, rates, strict=True):
        for start, end in pairwise(path):
            kept = _KEPT.get(graph.nodes[end]["policy"], 1.0)
            share = rate / (kept * graph[start][end][0]["road"].capacity_vph)
            used[start, end] = used.get((start, end), 0.0) + share
    factor = rng.uniform(0.4, 1.3 if ends else 0.9) / max(used.values())
    duration = rng.choice([120, 300, 600]) if ends else None
    trips = [
        Trip(
            origin=path[0],
            destination=path[-1],
            path=path,
            rate_vph=rate * factor,
            burst=rng.choice([1, 1, 2, 4, 8]),
            duration_s=duration,
        )
        for path, rate in zip(paths, rates, strict=True)
    ]
    return graph, [_with_times(rng, trip) for trip in trips] if timed else trips


def _road(rng, end, main):
    given = {"length_m": rng.uniform(40, 300), "priority": main}
    if rng.random() < 0.25:
        given["capacity_vph"] = rng.choice([600, 900, 1200])
    elif rng.random() < 0.3:
        given |= {"lanes": 2, "turn_lanes": rng.choice(_ARROWS)}
    if "offset_s" in end:
        given |= {"green_s": end["cycle_s"] / 2 - 4, "green_start_s": main * end["cycle_s"] / 2}
    if end["policy"] == "give_way" and not main:
        given["sign"] = rng.choice([None, "give_way", "stop"])
    return Road(**given)


def _with_times(rng, trip):
    cars = round(trip.rate_vph * trip.duration_s / 3600)
    times = [rng.uniform(0, trip.duration_s) for _ in range(cars)]
    times += [rng.uniform(0, trip.duration_s)] * int(trip.burst)
    ends = {"origin": trip.origin, "destination": trip.destination, "path": trip.path}
    return Trip(**ends, departures_s=sorted(times))


def _wander(rng, graph):
    path = [rng.choice(list(graph))]
    for _ in range(rng.randint(2, 5)):
        if onward := [node for node in graph[path[-1]] if node not in path]:
            path.append(rng.choice(onward))
    return path
