"""The vehicles of a demand, on the roads that they use."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from roadbound.network.columns.trip_columns import TripColumns
from roadbound.network.demand import Trip
from roadbound.network.fleet import Fleet, size_in_cars
from roadbound.network.road_table import RoadTable
from roadbound.network.routes import Routes
from roadbound.roads.vehicle import Vehicle

_CAR = Vehicle()


def gather_fleet(trips: Sequence[Trip], routes: Routes, road_count: int) -> Fleet:
    """The commonest type is the usual one. A trip that states none has passenger cars."""
    if not any(trip.vehicles for trip in TripColumns.of(trips).given):
        return Fleet.of(_CAR, road_count, stated=False)
    counts: Counter[Vehicle] = Counter()
    roads: defaultdict[Vehicle, set[int]] = defaultdict(set)
    for number, trip in enumerate(trips):
        for vehicle, count in _types(trip).items():
            counts[vehicle] += count
            roads[vehicle].update(routes.path(number).tolist())
    fleet = Fleet.of(counts.most_common(1)[0][0], road_count, stated=True)
    for vehicle, used in roads.items():
        fleet.admit(vehicle, sorted(used))
    return fleet


def _types(trip: Trip) -> Counter[Vehicle]:
    """Hashing a vehicle is slow, and a trip's cars share a few objects."""
    vehicles = trip.vehicles or (_CAR,)
    by_id, types = {id(vehicle): vehicle for vehicle in vehicles}, Counter[Vehicle]()
    for identity, count in Counter(map(id, vehicles)).items():
        types[by_id[identity]] += count
    return types


def size_cars(trips: Sequence[Trip], routes: Routes, table: RoadTable) -> Routes:
    """With each vehicle counted in usual ones, and a head start for those that set off midway."""
    sizes: dict[int, float] = {}

    def size_of(vehicle: Vehicle) -> float:
        if id(vehicle) not in sizes:
            sizes[id(vehicle)] = size_in_cars(vehicle, table.fleet.usual) if table.fleet else 1.0
        return sizes[id(vehicle)]

    if not any(trip.vehicles or trip.starts_midway for trip in TripColumns.of(trips).given):
        return routes
    of_cars, head_start, of_streams = [], np.zeros(len(trips)), np.ones(len(trips))
    for number, trip in enumerate(trips):
        vehicles = trip.vehicles or (_CAR,) * len(trip.departures_s or (0,))
        if trip.departures_s:
            of_cars += [size_of(vehicles[i]) for i in np.argsort(trip.departures_s, kind="stable")]
        else:
            of_streams[number] = max(size_of(vehicles[0]), 1.0)
        if trip.starts_midway and routes.hop_count[number]:
            head_start[number] = table.latency[routes.path(number)[0]]
    cars = routes.cars
    cars = cars._replace(size=np.array(of_cars), earliest=cars.wish - head_start[cars.trip])
    sized = replace(routes, rate=routes.rate * of_streams, burst=routes.burst * of_streams)
    return sized.with_cars(cars)
