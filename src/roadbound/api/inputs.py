"""From what the user holds to what the solver and the simulator are given."""

from __future__ import annotations

import os
from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING, Any, TypeAlias

import numpy as np
from pydantic import ValidationError

from roadbound import progress
from roadbound.errors import InputError, explain
from roadbound.formatting import percent
from roadbound.io.frames.tables import Frame, is_by_pairs, is_frame
from roadbound.io.loading import NetworkLike as NetworkLike
from roadbound.io.loading import as_network, network_columns
from roadbound.io.tables.counts import CountsLike as CountsLike
from roadbound.io.tables.demand import at_zone_nodes, read_demand
from roadbound.network.columns.network_columns import NetworkColumns
from roadbound.network.columns.trip_columns import TripColumns
from roadbound.network.controls.junction_queues import node_policies
from roadbound.network.demand import Trip
from roadbound.network.other_traffic import other_traffic
from roadbound.network.road_table import RoadTable
from roadbound.network.routing import Router
from roadbound.network.traffic import Traffic
from roadbound.network.vehicle_types import gather_fleet, size_cars
from roadbound.planning.problem import Options, Problem
from roadbound.results.assumptions import Notes

if TYPE_CHECKING:
    import networkx as nx

DemandLike: TypeAlias = Iterable[Trip | Mapping[str, Any]] | str | os.PathLike[str] | Frame


def build_problem(
    network: NetworkLike, demand: DemandLike, options: Options, counts: CountsLike | None = None
) -> Problem:
    _report_reading(network)
    columns = network_columns(network, counts)
    trips = as_demand(demand, options.duration_s, columns)
    table = RoadTable(columns, options.road_model or columns.facts.get("road_model") or "ring")
    router = Router(table)
    routes = router.route(trips, options.duration_s)
    real = (options.vehicles or columns.facts.get("vehicles")) == "real"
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
    notes = Notes(labels=trips.labels).plus(
        [*chosen, *router.places.notes, *trips.assumptions, *columns.facts.get("assumptions", ())],
        [*trips.warnings, *columns.facts.get("warnings", ())],
    )
    return Problem(Traffic.on(table, policies, routes, other), router, notes)


def as_graph(network: NetworkLike, counts: CountsLike | None = None) -> nx.MultiDiGraph:
    _report_reading(network)
    return as_network(network, counts)


def _report_reading(network: NetworkLike) -> None:
    if isinstance(network, str | os.PathLike):
        progress.report("Reading the network")


def as_demand(
    demand: DemandLike | None, duration_s: float | None, network: NetworkColumns
) -> TripColumns:
    """The default, ``()``, stands for the network's own demand, and an empty list for none."""
    if demand is None or (isinstance(demand, tuple) and not demand):
        demand = network.facts.get("demand", ())
    if isinstance(demand, str | os.PathLike) or is_frame(demand) or is_by_pairs(demand):
        demand = read_demand(demand, None, duration_s, network)
    if isinstance(demand, Trip | Mapping):
        demand = [demand]
    if not isinstance(demand, Iterable) or (isinstance(demand, np.ndarray) and demand.ndim > 1):
        raise InputError(
            f"the demand is a {type(demand).__name__}; give trips, a file name or a DataFrame. For "
            "a matrix, that is pandas.DataFrame(matrix, index=origins, columns=destinations)"
        )
    if not isinstance(demand, TripColumns):
        demand = TripColumns.of((_trip(trip, n) for n, trip in enumerate(demand, 1)), like=demand)
    return at_zone_nodes(network, demand) if demand.between_zones else demand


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
