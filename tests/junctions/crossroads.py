"""One crossroads, with arms of 500 m at 50 km/h."""

import networkx as nx

import roadbound
from roadbound import Trip

ARMS = {"W": (-1, 0), "E": (1, 0), "N": (0, 1), "S": (0, -1)}
DRIVE_S = 72


def crossroads(policy, roads=None, **settings):
    """West to east is the main road. ``roads`` adds properties to approaches."""
    graph = nx.DiGraph()
    graph.add_node("X", x=0, y=0, policy=policy, **settings)
    for arm, (x, y) in ARMS.items():
        graph.add_node(arm, x=500 * x, y=500 * y)
        graph.add_edge(arm, "X", length_m=500, priority=abs(x), **(roads or {}).get(arm, {}))
        graph.add_edge("X", arm, length_m=500)
    return graph


def trip(ends, rate=0, burst=0):
    return Trip(origin=ends[0], destination=ends[1], rate_vph=rate, burst=burst)


def waits(graph, *trips, **options):
    found = roadbound.analyze(graph, trips, **options).trips
    return [t.max_travel_time_s and t.max_travel_time_s - DRIVE_S for t in found]


def stop_lines(graph, *trips, **options):
    return [q for q in roadbound.analyze(graph, trips, **options).queues if q.kind == "stop_line"]
