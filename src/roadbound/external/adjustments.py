"""The network as a simulator can represent it, and as it must then be bounded."""

from __future__ import annotations

from collections import Counter
from dataclasses import replace

import networkx as nx
import numpy as np

from roadbound.arrays import Floats
from roadbound.external.experiment import Experiment, Simulator
from roadbound.formatting import pluralize
from roadbound.junctions.merges import Priority
from roadbound.network.controls.junction_queues import node_policies
from roadbound.network.other_traffic import other_traffic
from roadbound.network.road_table import RoadTable
from roadbound.network.routes import Routes
from roadbound.network.traffic import Traffic
from roadbound.roads.road import Road

_KERB = Road(length_m=0, lanes=1000)


def simulator_network(traffic: Traffic, simulator: Simulator) -> tuple[Traffic, list[str]]:
    """Without what the simulator has no means for, and a note on each such change."""
    table, graph = traffic.table, traffic.table.graph.copy()
    crossed = set(table.tail[traffic.routes.road].tolist())
    swaps: Counter[tuple[str, str]] = Counter()
    for node, policy in enumerate(traffic.policies):
        stand_in = graph.nodes[table.nodes[node]]["policy"] = simulator.stand_in(traffic, node)
        if type(stand_in) is type(policy):
            continue
        swaps[str(policy), str(stand_in)] += node in crossed
        if type(stand_in) is Priority:
            for group in traffic.controls[node].groups:
                for road in set(group.inputs) & set(table.approaches(node)):
                    change_road(graph, table.edges[road], priority=max(group.priority, 0))
    notes = [
        f"{simulator.NAME} cannot run {old} at {pluralize(count, 'junction')}, so {new} is both "
        "run and bounded there"
        for (old, new), count in sorted(swaps.items())
        if count
    ]
    unrouted = [
        edge
        for edge, road in zip(table.edges, table.roads, strict=True)
        if road.flow_vph or road.burst or road.density_vpkm
    ]
    for edge in unrouted:
        change_road(graph, edge, flow_vph=None, burst=None, density_vpkm=None)
    if unrouted:
        notes.append(
            f"The counts and densities of {pluralize(len(unrouted), 'road')} have no routes, so "
            "they are left out of both the run and the bounds"
        )
    return _traffic_on(RoadTable(graph), traffic.routes), notes


def as_simulated(
    experiment: Experiment, simulator: Simulator, burst: Floats
) -> tuple[Traffic, list[str]]:
    """The traffic to bound: with the greens that were run, and the simulator's kind of car."""
    table, routes = experiment.traffic.table, experiment.traffic.routes
    graph = table.graph.copy()
    for node, plan in experiment.plans.items():
        graph.nodes[table.nodes[node]]["cycle_s"] = plan.cycle_s
        for road, green in plan.green_s.items():
            change_road(graph, table.edges[road], green_s=green)
    notes = simulator.adjust(graph, experiment)
    if experiment.plans:
        notes.append("Signals run in whole seconds, at random offsets")

    paths = [[table.edges[road] for road in routes.path(trip)] for trip in range(len(routes))]
    stopped = {line.road for c in experiment.traffic.controls.values() for line in c.lines}
    queued = [trip for trip, path in experiment.paths.items() if path[-1] in stopped]
    for trip in queued:
        end = paths[trip][-1][1]
        kerb = f"{end} (arrived)"
        while kerb in table.index:
            kerb += "'"
        graph.add_edge(end, kerb, 0, road=_KERB)
        paths[trip].append((end, kerb, 0))
    if queued:
        notes.append(
            f"The last road of {pluralize(len(queued), 'trip')} has a stop line, whose queue "
            "simulated cars cannot pass, so the bounds include that wait"
        )

    new = RoadTable(graph)
    number = {edge: i for i, edge in enumerate(new.edges)}
    renamed = np.array([new.index[node] for node in table.nodes])
    moved = replace(
        routes,
        origin=renamed[routes.origin],
        destination=renamed[routes.destination],
        burst=burst,
        hop_count=np.array([len(path) for path in paths]),
        road=np.array([number[edge] for path in paths for edge in path], dtype=np.intp),
    )
    return _traffic_on(new, moved), notes


def change_road(graph: nx.MultiDiGraph, edge: tuple[str, str, object], **changes: object) -> None:
    graph.edges[edge]["road"] = graph.edges[edge]["road"].replace(**changes)


def _traffic_on(table: RoadTable, routes: Routes) -> Traffic:
    policies = node_policies(table)
    return Traffic.on(table, policies, routes, other_traffic(table, policies, None, None))
