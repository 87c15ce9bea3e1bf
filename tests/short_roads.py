"""Seeded street grids in which queues outgrow their roads."""

import random
from itertools import pairwise

import networkx as nx

from roadbound import Road, Trip

_POLICIES = ["signal"] * 4 + ["fifo"] * 4 + ["priority", "give_way"]
# Roughly the share of its capacity that an approach keeps.
_KEPT = {"signal": 0.42, "give_way": 0.5}


def short_road_case(seed, ends=True):
    """Two-way streets of 40 to 300 m, a quarter of them narrow, and trips that wander over them.

    The busiest road is loaded to between 40% and 130%, or to 90% at most if demand never ``ends``.
    """
    rng = random.Random(seed)
    grid = nx.grid_2d_graph(rng.randint(2, 3), rng.randint(3, 4))
    graph = nx.MultiDiGraph(crs=None, assumptions=[], warnings=[])
    for x, y in grid:
        policy, cycle = rng.choice(_POLICIES), rng.choice([50.0, 60.0, 90.0])
        graph.add_node(f"{x}{y}", x=200.0 * x, y=200.0 * y, policy=policy, cycle_s=cycle)
    for (x, y), (to_x, to_y) in grid.to_directed().edges:
        narrow = rng.random() < 0.25
        road = Road(
            length_m=rng.uniform(40, 300),
            lanes=1 if narrow else rng.choice([1, 1, 1, 2]),
            priority=x == to_x,
            **{"capacity_vph": rng.choice([600, 900, 1200])} if narrow else {},
        )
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
    return graph, trips


def _wander(rng, graph):
    path = [rng.choice(list(graph))]
    for _ in range(rng.randint(2, 5)):
        if onward := [node for node in graph[path[-1]] if node not in path]:
            path.append(rng.choice(onward))
    return path
