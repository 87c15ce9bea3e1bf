"""An experiment's cars as a route file, and their times read back. A car's id is its number."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import pairwise
from pathlib import Path
from xml.etree import ElementTree as Xml

import numpy as np

from roadbound.arrays import Floats
from roadbound.external.experiment import Experiment
from roadbound.external.sumo.xml_files import tag, write_xml
from roadbound.io.sumo.demand.connections import Permissions
from roadbound.io.sumo.vehicle_classes import CAR, MOTOR, UNRESTRICTED
from roadbound.roads.vehicle import Vehicle

_GAP_M = 2.5
# SUMO refuses a driver who follows with no time at all.
_LEAST_REACTION_S = 0.01
_SETTING_OFF = {"departPos": 0, "departLane": "best", "departSpeed": "max"}


def write_cars(
    experiment: Experiment, target: Path, names: Sequence[str], from_s: int, allowed: Permissions
) -> None:
    """``names`` are the roads' ids, and SUMO's clock starts at ``from_s``."""
    routes = {trip: [names[road] for road in path] for trip, path in experiment.paths.items()}
    classes = {trip: _vehicle_class(edges, allowed) for trip, edges in routes.items()}
    vehicles = list(_vehicles(experiment))
    types: dict[tuple[Vehicle, str], int] = {}
    cars = []
    for car, trip in enumerate(experiment.trip.tolist()):
        kind = types.setdefault((vehicles[experiment.order[car]], classes[trip]), len(types))
        own = {"type": f"v{kind}", "route": f"t{trip}"}
        depart = f"{experiment.departure_s[car] - from_s:.3f}"
        cars.append(tag("vehicle", {"id": car, **own, "depart": depart, **_SETTING_OFF}))
    paths = (tag("route", {"id": f"t{n}", "edges": " ".join(ids)}) for n, ids in routes.items())
    kinds = (_vehicle_type(f"v{number}", *kind) for kind, number in types.items())
    write_xml(target, "routes", [*kinds, *paths, *cars])


def read_times(experiment: Experiment, tripinfo: Path, from_s: int) -> Floats:
    times = np.full(len(experiment.trip), np.inf)
    for car in Xml.parse(tripinfo).iterfind("tripinfo"):
        if not car.get("vaporized"):
            number = int(car.attrib["id"])
            times[number] = from_s + float(car.attrib["arrival"]) - experiment.departure_s[number]
    return times


def _vehicles(experiment: Experiment) -> Iterator[Vehicle]:
    """One for each departure, trip after trip."""
    for trip, times in zip(experiment.trips, experiment.departures, strict=True):
        if trip.vehicles and trip.departures_s and len(times):
            yield from (trip.vehicles[i] for i in np.argsort(trip.departures_s, kind="stable"))
        else:
            yield from [trip.vehicles[0] if trip.vehicles else Vehicle()] * len(times)


def _vehicle_class(edges: Sequence[str], allowed: Permissions) -> str:
    steps = [*((edge,) for edge in edges), *pairwise(edges)]
    classes = MOTOR.intersection(*(allowed.get(step, MOTOR) for step in steps))
    return CAR if CAR in classes else min(classes, default=UNRESTRICTED)


def _vehicle_type(name: str, vehicle: Vehicle, vehicle_class: str) -> Xml.Element:
    """Drivers' speeds are spread as SUMO's are, and cut off at the vehicle's own extremes."""
    low, high = sorted((vehicle.slowest, vehicle.fastest))
    spread = f"normc({(low + high) / 2:.6g},{(high - low) / 4:.6g},{low},{high})"
    gap = min(_GAP_M, vehicle.spacing_m / 2)
    return tag(
        "vType",
        {
            "id": name,
            "vClass": vehicle_class,
            "length": vehicle.spacing_m - gap,
            "minGap": gap,
            "tau": max(vehicle.reaction_s, _LEAST_REACTION_S),
            "accel": vehicle.acceleration_mps2,
            "maxSpeed": vehicle.max_speed_kph / 3.6,
            **({"speedFactor": spread} if low < high else {"speedFactor": low, "speedDev": 0}),
        },
    )
