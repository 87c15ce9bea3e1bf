"""Small seeded networks with loops, under every kind of policy."""

import math
import random
from itertools import pairwise

import networkx as nx

from roadbound.junctions.policy import EntryQueue, Policy, StopLine
from roadbound.junctions.registry import registered_policy
from roadbound.network.demand import Trip
from roadbound.roads.road import Road


class Gate(Policy):
    """A user's policy, which mixes all that a description can say."""

    name = "gate"

    def queues(self, junction):
        first, *rest = junction.approaches
        conflicts = {(rival, way_out): 0.7 for rival in rest[:1] for way_out in junction.exits}
        yield StopLine(first, 1500, green_s=30, cycle_s=40, latency_s=2, gives_way_to=conflicts)
        yield from (StopLine(a, rate_vph=1100, latency_s=1.5, peak_vph=1600) for a in rest[1:])
        yield EntryQueue(rest[:1], priority=1)
        yield EntryQueue([first], weight=2)
        yield EntryQueue(rest[1:], starts=True, weight=1)


POLICIES = (
    *("fifo", "priority", "share", "blind", "signal"),
    *("give_way", "roundabout", "all_way_stop", "ramp_meter", "gate"),
)
# Roughly the share of its capacity that an approach keeps under each policy.
_KEPT = {"signal": 0.3, "give_way": 0.3, "roundabout": 0.35, "all_way_stop": 0.2}
_KEPT |= {"ramp_meter": 0.45, "gate": 0.45}


def random_case(seed, *, policy=None, counts=False):
    """A graph and its trips. Junctions are mixed, unless ``policy`` names one of ``POLICIES``.

    ``counts`` puts other traffic on most roads. Lengths are random, so no two paths tie.
    """
    rng = random.Random(seed)
    size = rng.randint(4, 7)
    nodes = [f"n{i}" for i in range(size)]
    kinds = rng.sample(POLICIES, rng.choice([1, 2, 4, 10]))
    graph = nx.MultiDiGraph(crs=None, assumptions=[], warnings=[])
    for i, node in enumerate(nodes):
        angle, radius = 2 * math.pi * i / size, rng.uniform(300, 500)
        kind = rng.choice(kinds)
        kind = policy or kind
        graph.add_node(
            node,
            x=radius * math.cos(angle),
            y=radius * math.sin(angle),
            policy=Gate() if kind == "gate" else registered_policy(kind),
            cycle_s=rng.choice([50.0, 60.0, 90.0]),
            passage_s=rng.choice([0.0] * 7 + [2.0]),
        )
    ring = list(pairwise([*nodes, nodes[0]]))
    chords = [tuple(rng.sample(nodes, 2)) for _ in range(rng.randint(2, size))]
    dense = rng.choice([0.0, 0.0, 0.4])
    for start, end in dict.fromkeys(ring + chords):
        graph.add_edge(start, end, road=_road(rng, dense))
    trips = [_trip(rng, graph, nodes) for _ in range(rng.randint(3, 8))]
    load = rng.choice([0.3, 0.5, 0.7, 0.85, 0.85, 1.2])
    if counts:
        _add_counts(rng, graph, 0.4 * load)
    return graph, _scaled(graph, trips, load * (0.55 if counts else 1.0))


def _road(rng, dense):
    lanes = rng.choice([1, 1, 1, 2])
    return Road(
        length_m=rng.uniform(80, 700),
        speed_kph=rng.choice([30, 50, 70]),
        lanes=lanes,
        capacity_vph=lanes * rng.choice([1200, 1800, 1800, 2000]),
        density_vpkm=rng.uniform(18, 90) if rng.random() < dense else None,
        priority=rng.choice([0, 0, 1, 2]),
        weight=rng.choice([None, 1, 3]),
        sign=rng.choice([None] * 6 + ["give_way", "stop"]),
    )


def _trip(rng, graph, nodes):
    path = None
    if rng.random() < 0.6:  # Long ways round the ring make the queues depend on each other.
        first = rng.randrange(len(nodes))
        path = (nodes[first:] + nodes[:first])[: rng.randint(3, len(nodes))]
    ends = (path[0], path[-1]) if path else rng.sample(list(graph), 2)
    return Trip(
        origin=ends[0],
        destination=ends[1],
        path=path,
        rate_vph=0 if rng.random() < 0.1 else rng.uniform(50, 400),
        burst=rng.choice([0, 1, rng.uniform(1, 8), rng.uniform(1, 8)]),
        duration_s=rng.choice([None, None, 120, rng.uniform(30, 400)]),
    )


def _serves(graph, start, end):
    """Roughly what a road carries through the junction at its end, in cars an hour."""
    road = graph[start][end][0]["road"]
    density, kept = road.density_vpkm, _KEPT.get(str(graph.nodes[end]["policy"]), 1.0)
    flow = road.capacity_vph
    if density:
        jammed = road.wave_kph * (road.jam_density_vpkm - density)
        flow = road.lanes * min(road.speed_kph * density, jammed)
    return flow if kept == 1 else min(flow, kept * min(road.capacity_vph, 1800))


def _add_counts(rng, graph, load):
    for start, end, data in graph.edges(data=True):
        if rng.random() < 0.8:
            data["road"] = data["road"].replace(
                flow_vph=rng.uniform(0.2, 1) * load * _serves(graph, start, end),
                burst=rng.choice([0, 1, 3]),
                flow_duration_s=rng.choice([None, None, 200]),
            )


def _scaled(graph, trips, load):
    """The trips, with the busiest road at about this load."""
    used = {}
    for trip in trips:
        path = trip.path or nx.shortest_path(
            graph, trip.origin, trip.destination, lambda a, b, data: data[0]["road"].free_flow_s
        )
        for edge in pairwise(path):
            used[edge] = used.get(edge, 0.0) + trip.rate_vph / _serves(graph, *edge)
    factor = load / (max(used.values()) or 1.0)
    return [trip.model_copy(update={"rate_vph": trip.rate_vph * factor}) for trip in trips]
