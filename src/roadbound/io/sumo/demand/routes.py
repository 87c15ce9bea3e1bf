"""The route, or the choice of routes, that a vehicle or a flow takes."""

from __future__ import annotations

from typing import NamedTuple

from roadbound.io.sumo.demand.connections import Connections, Edges
from roadbound.io.sumo.elements import Element
from roadbound.io.sumo.notes import Tally

STOPPING_PLACES = ("busStop", "trainStop", "containerStop", "parkingArea", "chargingStation")
TAGS = ("route", "routeDistribution", "taz", *STOPPING_PLACES)
_DEFINE = "define it before this line, or load the file that does first"
_MOST_EDGES = 100_000


class Choice(NamedTuple):
    edges: Edges
    weight: float = 1.0
    has_stops: bool = False


class Routes:
    """Named routes and places, as far as the files have been read."""

    def __init__(self, connections: Connections, assumptions: Tally, warnings: Tally) -> None:
        self._connections, self._assumptions, self._warnings = connections, assumptions, warnings
        self._named: dict[str, list[Choice]] = {}
        self._zones: dict[str, Element] = {}
        self._stops: dict[str, str] = {}
        self._checked: set[tuple[Edges, tuple[str, ...]]] = set()

    def add(self, element: Element) -> None:
        name = element.text("id")
        if element.tag == "taz":
            self._zones[name] = element
        elif element.tag in STOPPING_PLACES:
            self._stops[name] = element.text("lane").rpartition("_")[0]
        elif name in self._named:
            raise element.error("another route has this id; rename or remove one")
        else:
            self._named[name] = self._choices(element)

    def of(self, car: Element, classes: tuple[str, ...], top_kph: float) -> list[Choice]:
        own = [child for child in car.children if child.tag in ("route", "routeDistribution")]
        if own:
            choices = self._choices(own[0])
        elif "route" in car.values:
            choices = car.look_up("route", car.values["route"], self._named, _DEFINE)
        else:
            found = self._connections.find_route(car, self._stages(car), classes[0], top_kph)
            self._assumptions.add(
                car.tag,
                car.values.get("id"),
                "put on the fastest route at free flow; SUMO may choose another as queues form",
            )
            choices = [Choice(found)]
        if "departEdge" in car.values or "arrivalEdge" in car.values:
            choices = [choice._replace(edges=self._cut(car, choice.edges)) for choice in choices]
        for choice in choices:
            if (choice.edges, classes) not in self._checked:
                self._connections.check(car, choice.edges, classes)
                self._checked.add((choice.edges, classes))
        return choices

    def _choices(self, element: Element) -> list[Choice]:
        if element.tag == "route":
            return self._route(element)
        names = element.values.get("routes", "").split()
        weights = element.values.get("probabilities", "").split() or ["1"] * len(names)
        if len(weights) != len(names):
            raise element.error("give one of probabilities for each of routes")
        parts = [
            (
                element.look_up("route", name, self._named, _DEFINE),
                element.parse("probabilities", w),
            )
            for name, w in zip(names, weights, strict=True)
        ]
        for child in element.all("route"):
            parts.append((self._route(child), child.number("probability", 1.0, least=0)))
            if "id" in child.values:
                self._named.setdefault(child.values["id"], parts[-1][0])
        total = sum(weight for _, weight in parts if weight > 0)
        if not total:
            raise element.error("it has no route with a probability above 0; add one")
        return [
            choice._replace(weight=choice.weight * weight / total)
            for choices, weight in parts
            for choice in choices
            if weight > 0
        ]

    def _route(self, element: Element) -> list[Choice]:
        if "refId" in element.values:
            return element.look_up("route", element.values["refId"], self._named, _DEFINE)
        edges = tuple(element.text("edges").split())
        self._connections.check_edges(element, edges)
        rounds = element.count("repeat", 0) + 1
        if not 0 < len(edges) * rounds <= _MOST_EDGES:
            raise element.error(f"with its repeats, a route must have 1 to {_MOST_EDGES:,} edges")
        return [Choice(edges * rounds, 1.0, bool(element.all("stop")))]

    def _cut(self, car: Element, edges: Edges) -> Edges:
        ends = {"departEdge": 0, "arrivalEdge": len(edges) - 1}
        for name in ends:
            if car.values.get(name) == "random":
                remark = f"taken to drive the whole route, though {name} is random"
                self._warnings.add(car.tag, car.values.get("id"), remark)
            else:
                ends[name] = car.count(name, ends[name])
        first, last = ends.values()
        if not first <= last < len(edges):
            raise car.error(f"give departEdge and arrivalEdge in order, from 0 to {len(edges) - 1}")
        return edges[first : last + 1]

    def _stages(self, car: Element) -> list[Edges]:
        """Where a trip starts, what it must pass and where it ends."""
        via: list[Edges] = [(edge,) for edge in car.values.get("via", "").split()] or [
            self._connections.at_junction(car, name, leaving=False)
            for name in car.values.get("viaJunctions", "").split()
        ]
        stops: list[Edges] = [(self._edge_of(stop),) for stop in car.all("stop")]
        start, end = self._end(car, "from"), self._end(car, "to")
        if not stops and (start is None or end is None):
            raise car.error("it has no route; give it a route, or both from and to")
        stages = [stage for stage in (start, *(via or stops), end) if stage is not None]
        return stages if len(stages) > 1 else stages * 2

    def _end(self, car: Element, side: str) -> Edges | None:
        if side in car.values:
            return (car.values[side],)
        if junction := car.values.get(f"{side}Junction"):
            return self._connections.at_junction(car, junction, leaving=side == "from")
        if name := car.values.get(f"{side}Taz"):
            zone = car.look_up("taz", name, self._zones, _DEFINE)
            listed = zone.all("tazSource" if side == "from" else "tazSink")
            return (*zone.values.get("edges", "").split(), *(edge.text("id") for edge in listed))
        if f"{side}XY" in car.values or f"{side}LonLat" in car.values:
            raise car.error("its ends are positions; turn them into edges with duarouter")
        return None

    def _edge_of(self, stop: Element) -> str:
        for kind in STOPPING_PLACES:
            if kind in stop.values:
                return stop.look_up(kind, stop.values[kind], self._stops, _DEFINE)
        return stop.values.get("edge") or stop.text("lane").rpartition("_")[0]
