"""From what the user holds to what the solver and the simulator are given."""

from __future__ import annotations

import os
from collections.abc import Iterable, Mapping
from typing import Any, TypeAlias

import networkx as nx
import numpy as np
from pydantic import ValidationError

from roadbound import progress
from roadbound.errors import InputError, explain
from roadbound.formatting import percent
from roadbound.io.frames.tables import Frame, is_by_pairs, is_frame
from roadbound.io.loading import NetworkLike as NetworkLike
from roadbound.io.loading import as_network
from roadbound.io.tables.counts import CountsLike as CountsLike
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

DemandLike: TypeAlias = Iterable[Trip | Mapping[str, Any]] | str | os.PathLike[str] | Frame


def build_problem(
    network: NetworkLike, demand: DemandLike, options: Options, counts: CountsLike | None = None
) -> Problem:
    graph = as_graph(network, counts)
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
    notes = Notes(labels=trips.rows and trips.rows[0]).plus(
        [*chosen, *router.places.notes, *trips.assumptions, *graph.graph.get("assumptions", ())],
        [*trips.warnings, *graph.graph.get("warnings", ())],
    )
    return Problem(Traffic.on(table, policies, routes, other), router, notes)


def as_graph(network: NetworkLike, counts: CountsLike | None = None) -> nx.MultiDiGraph:
    if isinstance(network, str | os.PathLike):
        progress.report("Reading the network")
    return as_network(network, counts)


def as_demand(
    demand: DemandLike | None, duration_s: float | None, graph: nx.MultiDiGraph
) -> Demand:
    """The default, ``()``, stands for the network's own demand, and an empty list for none."""
    if demand is None or (isinstance(demand, tuple) and not demand):
        demand = graph.graph.get("demand", ())
    if isinstance(demand, str | os.PathLike) or is_frame(demand) or is_by_pairs(demand):
        demand = load_demand(demand, duration_s=duration_s, network=graph)
    if isinstance(demand, Trip | Mapping):
        demand = [demand]
    if not isinstance(demand, Iterable) or (isinstance(demand, np.ndarray) and demand.ndim > 1):
        raise InputError(
            f"the demand is a {type(demand).__name__}; give trips, a file name or a DataFrame. For "
            "a matrix, that is pandas.DataFrame(matrix, index=origins, columns=destinations)"
        )
    trips = [_trip(trip, number) for number, trip in enumerate(demand, 1)]
    rows = getattr(demand, "rows", None)
    # The user may have sorted the list since it was read.
    rows = rows if isinstance(demand, Demand) and rows and rows[1] == trips else None
    if getattr(demand, "between_zones", False):
        trips = at_zone_nodes(graph, trips)
    found = Demand(trips, getattr(demand, "assumptions", ()), getattr(demand, "warnings", ()))
    found.rows = rows and (rows[0], trips)
    return found


def _trip(trip: object, number: int) -> Trip:
    if isinstance(trip, Trip):
        return trip
    if not isinstance(trip, Mapping):
        raise InputError(
            f"trip {number} is {trip!r:.60}; give Trip objects or dicts, or a whole DataFrame"
        )
    # pandas writes NaN for a gap, which is harmless only where a value may be left out.
    stated = {n: v for n, v in trip.items() if n not in ("duration_s", "path") or not _is_nan(v)}
    try:
        return Trip.model_validate({"source": f"trip {number}", **stated})
    except ValidationError as error:
        raise InputError(f"trip {number}: {explain(error)}") from None


def _is_nan(value: object) -> bool:
    return isinstance(value, float) and value != value
