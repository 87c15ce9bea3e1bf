"""The network as a simulator can represent it, and as it must then be bounded."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence

import networkx as nx

from roadbound.external.experiment import Experiment, Simulator
from roadbound.formatting import pluralize
from roadbound.junctions.merges import Priority
from roadbound.junctions.policy import Policy
from roadbound.network.demand import Trip
from roadbound.network.other_traffic import other_traffic
from roadbound.network.road_table import RoadTable
from roadbound.network.routes import Routes
from roadbound.network.traffic import Traffic
from roadbound.network.vehicle_types import gather_fleet, size_cars


def simulator_network(
    traffic: Traffic, simulator: Simulator, trips: Sequence[Trip], routes: Routes
) -> tuple[Traffic, list[str]]:
    """Without what the simulator has no means for, and a note on each such change.

    ``routes`` are those of the trips, with every vehicle counted as one.
    """
    table, graph = traffic.table, traffic.table.graph.copy()
    crossed = set(table.tail[routes.road[routes.turning]].tolist())
    policies = [simulator.stand_in(traffic, node) for node in range(len(table.nodes))]
    swaps: Counter[tuple[str, str]] = Counter()
    for node, (policy, stand_in) in enumerate(zip(traffic.policies, policies, strict=True)):
        if type(stand_in) is type(policy):
            continue
        swaps[str(policy), str(stand_in)] += node in crossed
        if type(stand_in) is Priority and node in traffic.controls:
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
    if timed := sum(bool(graph.nodes[node].pop("passage_s", None)) for node in graph):
        notes.append(
            f"{simulator.NAME} takes no passage_s, so that of {pluralize(timed, 'junction')} is "
            "left out of both the run and the bounds"
        )
    return _traffic_on(graph, policies, simulator, trips, routes), notes


def as_simulated(
    experiment: Experiment, simulator: Simulator, routes: Routes
) -> tuple[Traffic, list[str]]:
    """The traffic to bound: with the signals that were run, and the simulator's kind of car."""
    table, signals = experiment.traffic.table, experiment.signals
    graph = table.graph.copy()
    for node, signal in signals.items():
        graph.nodes[table.nodes[node]].update(signal.settings())
    notes = simulator.adjust(graph, experiment)
    in_use = [signals[node] for node in experiment.nodes if node in signals]
    if altered := sum(signal.altered for signal in in_use):
        notes.append(f"At {pluralize(altered, 'signal')}, times are fixed, in whole seconds")
    if drawn := sum(not signal.coordinated for signal in in_use):
        notes.append(f"At {pluralize(drawn, 'signal')}, the offset is not known, and is drawn")
    policies = experiment.traffic.policies
    return _traffic_on(graph, policies, simulator, experiment.trips, routes), notes


def change_road(graph: nx.MultiDiGraph, edge: tuple[str, str, object], **changes: object) -> None:
    graph.edges[edge]["road"] = graph.edges[edge]["road"].replace(**changes)


def _traffic_on(
    graph: nx.MultiDiGraph,
    policies: list[Policy],
    simulator: Simulator,
    trips: Sequence[Trip],
    routes: Routes,
) -> Traffic:
    table = RoadTable(graph)
    if simulator.VEHICLES == "real":
        table = table.driven_by(gather_fleet(trips, routes, table.count), "random")
    sized = size_cars(trips, routes, table)
    return Traffic.on(table, policies, sized, other_traffic(table, policies, None, None))
