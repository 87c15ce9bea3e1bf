"""From route files to one trip for each route."""

from __future__ import annotations

import math
from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

from roadbound.formatting import pluralize
from roadbound.io.sumo.configuration import Configuration
from roadbound.io.sumo.demand import routes
from roadbound.io.sumo.demand.connections import Connections, Edges, RouteError
from roadbound.io.sumo.demand.flows import (
    MOST_CARS,
    RandomFlow,
    as_stream,
    inherit_period,
    read_flow,
)
from roadbound.io.sumo.demand.routes import Choice, Routes
from roadbound.io.sumo.demand.vehicle_types import VehicleTypes, envelope
from roadbound.io.sumo.elements import Element
from roadbound.io.sumo.notes import Tally
from roadbound.io.sumo.vehicle_classes import NOT_MODELLED
from roadbound.network.demand import Demand, Trip
from roadbound.roads.vehicle import Vehicle

_CARS = ("vehicle", "trip", "flow")
_TYPES = ("vType", "vTypeDistribution")
_PEOPLE = {"person": "person", "personFlow": "person flow"}
TAGS = frozenset({*_CARS, *_TYPES, *_PEOPLE, *routes.TAGS, "interval"})
_TRIGGERS = ("triggered", "containerTriggered", "split")
_LEFT_OUT = "left out, and times allow for no wait behind or for them"


@dataclass
class _Traffic:
    """What takes one route. ``first`` is the element that first named it."""

    first: Element
    cars: list[tuple[float, Vehicle]] = field(default_factory=list)
    flows: list[tuple[RandomFlow, Vehicle]] = field(default_factory=list)
    starts_midway: bool = False


class TripReader:
    """Give it the elements of the files in SUMO's order, then take the demand."""

    def __init__(self, connections: Connections, configuration: Configuration) -> None:
        self._connections, self._configuration = connections, configuration
        self._assumptions, self.warnings = Tally(), Tally()
        self._types = VehicleTypes(configuration.speed_deviation, self._assumptions, self.warnings)
        self._routes = Routes(connections, self._assumptions, self.warnings)
        self._traffic: dict[Edges, _Traffic] = {}
        self._owed: dict[tuple[Choice, ...], list[float]] = {}
        self._scaled: dict[float, int] = defaultdict(int)
        self._cut: Counter[str] = Counter()
        self._cars = 0

    def add(self, element: Element) -> None:
        if element.tag in _CARS:
            self._add_cars(element)
        elif element.tag in _TYPES:
            self._types.add(element)
        elif element.tag in routes.TAGS:
            self._routes.add(element)
        elif element.tag == "interval":
            for child in element.children:
                inherit_period(child, element)
                self.add(child)
        else:
            noun = _PEOPLE.get(element.tag, f"<{element.tag}> element")
            self.warnings.add(noun, element.values.get("id"), _LEFT_OUT)

    def _add_cars(self, car: Element) -> None:
        kind, name = self._types.of(car), car.values.get("id")
        if kind.vehicle is None:
            noun = NOT_MODELLED[kind.classes[0]] + " flow" * (car.tag == "flow")
            self.warnings.add(noun, name, _LEFT_OUT)
            return
        if car.values.get("begin" if car.tag == "flow" else "depart") in _TRIGGERS:
            self.warnings.add(car.tag, name, "left out, as it waits for a load to set off")
            return
        leaving = self._departures(car, kind.scale * self._configuration.scale)
        if not leaving:
            return
        try:
            choices = self._routes.of(car, kind.classes, kind.vehicle.max_speed_kph)
        except RouteError:
            if not self._configuration.skips_bad_routes:
                raise
            self.warnings.add(car.tag, name, "left out for a bad route, by ignore-route-errors")
            return
        if car.all("stop") or any(choice.has_stops for choice in choices):
            remark = "stops are not modelled, nor the wait of the cars behind"
            self.warnings.add(car.tag, name, remark)
        midway = _starts_midway(car)
        for choice in choices:
            if choice.edges not in self._traffic:
                self._traffic[choice.edges] = _Traffic(car)
            self._traffic[choice.edges].starts_midway |= midway
        if isinstance(leaving, RandomFlow):
            self._add_stream(name, leaving, choices, kind.vehicle)
        elif len(choices) == 1:
            self._traffic[choices[0].edges].cars += [(time, kind.vehicle) for time in leaving]
        else:
            self._deal(car, leaving, choices, kind.vehicle)

    def _departures(self, car: Element, scale: float) -> list[float] | RandomFlow:
        begin, end = self._configuration.begin_s, self._configuration.end_s
        if scale != 1:
            remark = "scaled as the scenario asks, evenly; SUMO may copy or drop other cars"
            self._assumptions.add(car.tag, None, remark)
        if car.tag == "flow":
            times = read_flow(car, self._configuration, scale)
            if isinstance(times, RandomFlow):
                return times
            if not times:
                self._assumptions.add("flow", car.values.get("id"), "sends no car")
        else:
            time = begin if car.values.get("depart") in ("begin", "now") else car.time("depart")
            if time < 0:
                raise car.error(f"depart is {time:g}; give 0 or more")
            before = self._scaled[scale]
            self._scaled[scale] += 1
            copies = math.ceil((before + 1) * scale - 1e-9) - math.ceil(before * scale - 1e-9)
            times = [time] * min(copies, MOST_CARS + 1)
        self._cars += len(times)
        if self._cars > MOST_CARS:
            raise car.error(f"the files hold over {MOST_CARS:,} cars; cut out a shorter period")
        kept = [time for time in times if begin <= time < end]
        if len(kept) < len(times):
            self._cut[f"before its begin at {begin:,g} s"] += sum(t < begin for t in times)
            self._cut[f"at or after its end at {end:,g} s"] += sum(t >= end for t in times)
        return kept

    def _add_stream(
        self, name: str | None, flow: RandomFlow, choices: Sequence[Choice], vehicle: Vehicle
    ) -> None:
        self._assumptions.add(
            "random flow",
            name,
            "each route's is a stream at its peak mean rate, with a burst of 2 + 2.81 × √cars "
            "that about 1 run in 100 passes",
        )
        for choice in choices:
            share = flow._replace(rate=flow.rate * choice.weight)
            self._traffic[choice.edges].flows.append((share, vehicle))

    def _deal(
        self, car: Element, times: Sequence[float], choices: Sequence[Choice], vehicle: Vehicle
    ) -> None:
        """Each car takes the route that is furthest behind its share."""
        self.warnings.add(
            car.tag,
            car.values.get("id"),
            "SUMO draws the route at random; times hold for cars dealt out in proportion",
        )
        owed = self._owed.setdefault(tuple(choices), [0.0] * len(choices))
        for time in times:
            owed[:] = [debt + choice.weight for debt, choice in zip(owed, choices, strict=True)]
            taken = owed.index(max(owed))
            owed[taken] -= 1
            self._traffic[choices[taken].edges].cars.append((time, vehicle))

    def demand(self) -> Demand:
        demand = Demand((), self._assumptions.sentences(), self.warnings.sentences())
        demand.assumptions += [
            f"Left out, as in SUMO: {pluralize(count, 'vehicle')} due {when}"
            for when, count in self._cut.items()
            if count
        ]
        for edges, traffic in self._traffic.items():
            path = self._connections.path(edges)
            route = {"origin": path[0], "destination": path[-1], "path": path, "roads": edges}
            route |= {"source": traffic.first.place}
            with traffic.first.blamed():
                demand += (
                    Trip.model_validate(route | cars | {"starts_midway": traffic.starts_midway})
                    for cars in _kinds_of_traffic(traffic)
                )
        return demand


def _kinds_of_traffic(traffic: _Traffic) -> list[dict[str, Any]]:
    """Timed cars and random ones are a trip each. A route that was dealt no car still is one."""
    kinds: list[dict[str, Any]] = []
    if traffic.cars:
        times, vehicles = zip(*sorted(traffic.cars, key=lambda car: car[0]), strict=True)
        kinds.append({"departures_s": times, "vehicles": vehicles})
    if traffic.flows:
        flows, vehicles = zip(*traffic.flows, strict=True)
        mixed = envelope(vehicles, [flow.rate * (flow.end_s - flow.begin_s) for flow in flows])
        kinds.append({**as_stream(flows), "vehicles": (mixed,)})
    return kinds or [{}]


def _starts_midway(car: Element) -> bool:
    position = car.values.get("departPos", "base")
    try:
        return float(position) != 0
    except ValueError:
        return position != "base"
