"""From what the user holds to what the solver and the simulator are given."""

from __future__ import annotations

import os
from collections.abc import Iterable, Mapping
from typing import Any, TypeAlias

import networkx as nx
from pydantic import ValidationError

from roadbound.errors import InputError, explain
from roadbound.formatting import percent
from roadbound.io.loading import as_network, load_network
from roadbound.io.tables.demand import at_zone_nodes, load_demand
from roadbound.network.controls.junction_queues import node_policies
from roadbound.network.demand import Demand, Trip
from roadbound.network.other_traffic import other_traffic
from roadbound.network.road_table import RoadTable
from roadbound.network.routing import Router
from roadbound.network.traffic import Traffic
from roadbound.network.vehicle_types import gather_fleet, size_cars
from roadbound.planning.problem import Options, Problem
from roadbound.results.assumptions import Notes

NetworkLike: TypeAlias = nx.Graph | str | os.PathLike[str]
DemandLike = Iterable[Trip | Mapping[str, Any]] | str | os.PathLike[str]


def build_problem(network: NetworkLike, demand: DemandLike, options: Options) -> Problem:
    graph = as_graph(network)
    trips = as_demand(demand, options.duration_s, graph)
    table = RoadTable(graph, options.road_model or graph.graph.get("road_model") or "ring")
    router = Router(table)
    routes = router.route(trips, options.duration_s)
    real = (options.vehicles or graph.graph.get("vehicles")) == "real"
    fleet = gather_fleet(trips, routes, table.count) if real else None
    table = table.driven_by(fleet, options.gaps or ("random" if real else "worst"))
    routes = size_cars(trips, routes, table)
    policies = node_policies(table, options.policy)
    other = other_traffic(table, policies, options.load, options.duration_s)
    chosen = []
    if options.load:
        chosen.append(f"Roads without a count carry {percent(options.load)} of what they can serve")
    if options.duration_s:
        chosen.append(f"Traffic that states no duration lasts {options.duration_s:,g} s")
    notes = Notes().plus(
        [*chosen, *router.places.notes, *trips.assumptions, *graph.graph.get("assumptions", ())],
        [*trips.warnings, *graph.graph.get("warnings", ())],
    )
    return Problem(Traffic.on(table, policies, routes, other), router, notes)


def as_graph(network: NetworkLike) -> nx.MultiDiGraph:
    if isinstance(network, str | os.PathLike):
        return load_network(network)
    if not isinstance(network, nx.Graph):
        raise InputError(f"the network is a {type(network).__name__}; give a graph or a file name")
    return as_network(network)


def as_demand(
    demand: DemandLike | None, duration_s: float | None, graph: nx.MultiDiGraph
) -> Demand:
    """The default, ``()``, stands for the network's own demand, and an empty list for none."""
    if demand is None or (isinstance(demand, tuple) and not demand):
        demand = graph.graph.get("demand", ())
    if isinstance(demand, str | os.PathLike):
        demand = load_demand(demand, duration_s=duration_s, network=graph)
    if isinstance(demand, Trip | Mapping):
        demand = [demand]
    trips = [_trip(trip, number) for number, trip in enumerate(demand, 1)]
    if getattr(demand, "between_zones", False):
        trips = at_zone_nodes(graph, trips)
    return Demand(trips, getattr(demand, "assumptions", ()), getattr(demand, "warnings", ()))


def _trip(trip: Trip | Mapping[str, Any], number: int) -> Trip:
    if isinstance(trip, Trip):
        return trip
    if not isinstance(trip, Mapping):
        raise InputError(
            f"trip {number} is {trip!r:.60}; give Trip objects or dicts, such as a data frame's "
            'to_dict("records")'
        )
    try:
        return Trip.model_validate({"source": f"trip {number}", **trip})
    except ValidationError as error:
        raise InputError(f"trip {number}: {explain(error)}") from None
