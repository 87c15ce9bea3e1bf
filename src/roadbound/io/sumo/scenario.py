"""A SUMO scenario, a network or route files, read whole."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

from roadbound.errors import InputError
from roadbound.io.sumo import programs
from roadbound.io.sumo.configuration import Configuration, read_configuration
from roadbound.io.sumo.demand import trips
from roadbound.io.sumo.demand.connections import Connections, Edges, Permissions
from roadbound.io.sumo.elements import CONFIGURATIONS, DEMANDS, Element, read_elements, root_of
from roadbound.io.sumo.graph import build_network
from roadbound.io.sumo.movements import find_movements
from roadbound.io.sumo.net_file import NetFile, read_net_file
from roadbound.io.sumo.notes import Tally
from roadbound.io.sumo.vehicle_classes import MOTOR, Classes
from roadbound.io.text_files import FileName
from roadbound.network.columns.network_columns import NetworkColumns
from roadbound.network.columns.road_columns import RoadColumns
from roadbound.network.demand import Demand, Trip
from roadbound.roads.road import RoadModel
from roadbound.roads.vehicle import Vehicle

_OTHER_FILES = ("net", *CONFIGURATIONS)
# Detectors, outputs and drawings, which move no car.
PASSIVE = frozenset(
    {"inductionLoop", "instantInductionLoop", "laneAreaDetector", "entryExitDetector"}
    | {"e1Detector", "e2Detector", "e3Detector", "edgeData", "laneData", "routeProbe"}
    | {"vTypeProbe", "timedEvent", "poly", "poi", "location", "param"}
)


class Context(NamedTuple):
    """What route files need to know beyond the roads. The graph keeps it as ``sumo``."""

    configuration: Configuration
    permissions: Permissions


def read_scenario(path: FileName, crs: str | None, model: RoadModel) -> NetworkColumns:
    """From a ``.sumocfg``, with its ``demand``, or from a ``.net.xml``."""
    root = root_of(path)
    if root in DEMANDS:
        raise InputError(
            f"{path}: this is a SUMO route file; give the .net.xml first, and this with --demand"
        )
    configuration = read_configuration(path) if root in CONFIGURATIONS else Configuration(path)
    net, warnings = read_net_file(configuration.net), Tally()
    signals = net.all("tlLogic")
    for element in _elements(configuration.additions):
        if element.tag in programs.TAGS:
            signals.append(element)
        elif element.tag not in trips.TAGS:
            _warn_of(element, warnings)
    running = programs.Programs(signals, configuration, warnings)
    network = build_network(net, find_movements(net), running, crs, warnings)
    network.facts.update(
        source=str(path),
        road_model=model,
        warnings=configuration.warnings + warnings.sentences(),
        sumo=Context(configuration, _permissions(net)),
    )
    if configuration.routes or configuration.additions:
        demand = _read_demand(configuration.routes, network)
        if demand or configuration.routes:
            network.facts["demand"] = demand
    jam = 1000 / _mean_spacing_m(network.facts.get("demand", ()))
    roads = [road.replace(jam_density_vpkm=jam) for road in network.roads]
    return replace(network, roads=RoadColumns.of(roads))


def read_route_files(paths: Sequence[FileName], network: NetworkColumns) -> Demand:
    """They replace a scenario's own, and keep its additional files, begin and end."""
    if network.facts.get("keys") != "text":
        raise InputError(
            f"{paths[0]}: SUMO's routes name SUMO's edges, and the network has none; give the "
            ".net.xml that they were made for"
        )
    demand = _read_demand(paths, network)
    if not demand:
        found = "".join(f" ({note})" for note in (demand.warnings + demand.assumptions)[:1])
        raise InputError(
            f"{', '.join(map(str, paths))}: no car sets off{found}; give a file of vehicles, "
            "trips or flows"
        )
    return demand


def _read_demand(paths: Sequence[FileName], network: NetworkColumns) -> Demand:
    configuration, permissions = network.facts.get("sumo") or Context(Configuration(), {})
    reader = trips.TripReader(Connections(network, permissions), configuration)
    for element in _elements(configuration.additions):
        if element.tag in trips.TAGS:
            reader.add(element)
    for element in _elements(paths):
        if element.tag in trips.TAGS:
            reader.add(element)
        elif element.tag in programs.TAGS:
            raise element.error(
                "signal programs are no demand; list this file as additional-files in a .sumocfg"
            )
        else:
            _warn_of(element, reader.warnings)
    return reader.demand()


def _elements(paths: Iterable[FileName]) -> Iterator[Element]:
    for path in paths:
        yield from read_elements(path, refused=_OTHER_FILES)


def _warn_of(element: Element, warnings: Tally) -> None:
    if element.tag not in PASSIVE:
        remark = "not modelled, so times may be too short"
        warnings.add(f"<{element.tag}> element", element.values.get("id"), remark)


def _permissions(net: NetFile) -> Permissions:
    found: dict[Edges, Classes] = defaultdict(frozenset)
    for edge in net.edges.values():
        if edge.function == "normal":
            found[edge.id,] = frozenset().union(*(lane.classes for lane in edge.lanes))
    for link in net.links:
        if link.start.edge.id in net.roads:
            found[link.start.edge.id, link.end.edge.id] |= link.classes
    return {step: classes for step, classes in found.items() if classes != MOTOR}


def _mean_spacing_m(demand: Iterable[Trip]) -> float:
    """Over all cars, or that of SUMO's default car if there are none."""
    total = cars = 0.0
    for trip in demand:
        each = 1.0 if trip.departures_s else trip.rate_vph * (trip.duration_s or 0.0) / 3600
        total += each * sum(vehicle.spacing_m for vehicle in trip.vehicles or ())
        cars += each * len(trip.vehicles or ())
    return round(total / cars, 6) if cars else Vehicle().spacing_m
