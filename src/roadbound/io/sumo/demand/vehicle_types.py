"""Vehicle types and their distributions."""

from __future__ import annotations

import re
from collections.abc import Sequence
from typing import NamedTuple

from roadbound.io.sumo.elements import Element
from roadbound.io.sumo.notes import Tally
from roadbound.io.sumo.vehicle_classes import CAR, DEFAULTS, NOT_MODELLED, OLD_NAMES
from roadbound.roads.vehicle import Vehicle

DEFAULT_TYPE = "DEFAULT_VEHTYPE"
_BUILT_IN = {
    DEFAULT_TYPE: CAR,
    "DEFAULT_TAXITYPE": "taxi",
    "DEFAULT_BIKETYPE": "bicycle",
    "DEFAULT_PEDTYPE": "pedestrian",
    "DEFAULT_RAILTYPE": "rail",
}
_NORMAL = re.compile(r"\s*normc?\((.*)\)\s*")
# About 95% of drivers lie within two deviations of the mean.
_DEVIATIONS = 2
_FACTOR_LIMITS = (0.2, 2.0)
_MIN_GAP_M, _TAU_S = 2.5, 1.0
_DEFINE = "define it before this line, or load the file that does first"


class VehicleType(NamedTuple):
    """``classes`` has the commonest first. ``vehicle`` is None if it is no motor vehicle."""

    classes: tuple[str, ...]
    vehicle: Vehicle | None
    probability: float = 1.0
    scale: float = 1.0


def envelope(vehicles: Sequence[Vehicle], weights: Sequence[float]) -> Vehicle:
    """The worst of each figure for one car, and the mean of those that add up along a queue."""
    if len(set(vehicles)) == 1:
        return vehicles[0]
    shares = [(v, weight / sum(weights)) for v, weight in zip(vehicles, weights, strict=True)]
    return Vehicle(
        spacing_m=round(sum(v.spacing_m * share for v, share in shares), 9),
        reaction_s=round(sum(v.reaction_s * share for v, share in shares), 9),
        acceleration_mps2=min(v.acceleration_mps2 for v in vehicles),
        max_speed_kph=min(v.max_speed_kph for v in vehicles),
        slowest=min(v.slowest for v in vehicles),
        fastest=max(v.fastest for v in vehicles),
    )


class VehicleTypes:
    """``deviation`` replaces each class's own spread of speeds."""

    def __init__(self, deviation: float | None, assumptions: Tally, warnings: Tally) -> None:
        self._deviation, self._assumptions, self._warnings = deviation, assumptions, warnings
        self._shared: dict[Vehicle, Vehicle] = {}
        self._values: dict[str, dict[str, str]] = {}
        self._types = {
            name: self._read(Element("vType", {"vClass": kind}, "", 0, []))
            for name, kind in _BUILT_IN.items()
        }
        self._defined: set[str] = set()

    def add(self, element: Element) -> VehicleType:
        name = element.text("id")
        if name in self._defined:
            raise element.error("another vehicle type has this id; rename or remove one")
        self._defined.add(name)
        if element.tag == "vTypeDistribution":
            self._types[name] = self._mix(element)
            return self._types[name]
        if base := element.values.get("refId"):
            known = {name: {"vClass": kind} for name, kind in _BUILT_IN.items()} | self._values
            element.values = element.look_up("vType", base, known, _DEFINE) | element.values
        for model in element.children:  # Older files have <carFollowing-Krauss accel=…>.
            if model.tag.startswith("carFollowing-"):
                element.values |= model.values | {"carFollowModel": model.tag.partition("-")[2]}
        self._values[name], self._types[name] = element.values, self._read(element)
        return self._types[name]

    def of(self, car: Element) -> VehicleType:
        found = car.look_up("vType", car.values.get("type", DEFAULT_TYPE), self._types, _DEFINE)
        if found.vehicle is None or "speedFactor" not in car.values:
            return found
        factor = car.number("speedFactor")
        with car.blamed():
            own = Vehicle(**found.vehicle.model_dump() | {"slowest": factor, "fastest": factor})
        return found._replace(vehicle=self._shared.setdefault(own, own))

    def _read(self, element: Element) -> VehicleType:
        kind = element.values.get("vClass", CAR)
        kind = OLD_NAMES.get(kind, kind)
        shares = element.number("probability", 1.0, least=0), element.number("scale", 1.0, least=0)
        if kind in NOT_MODELLED:
            return VehicleType((kind,), None, *shares)
        usual = element.look_up("vClass", kind, DEFAULTS, "use one of SUMO's classes")
        deviation = usual.speed_deviation if self._deviation is None else self._deviation
        slowest, fastest = _speed_factors(element, deviation)
        top = element.number("maxSpeed", usual.max_speed_kph / 3.6)
        top = min(top, element.number("desiredMaxSpeed", top / max(slowest, 1e-3)) * slowest)
        length = element.number("length", usual.length_m, least=0)
        with element.blamed():
            vehicle = Vehicle(
                spacing_m=round(length + element.number("minGap", _MIN_GAP_M, least=0), 9),
                reaction_s=element.number("tau", _TAU_S),
                acceleration_mps2=element.number("accel", usual.acceleration_mps2),
                max_speed_kph=min(round(top * 3.6, 6), 1e4),
                slowest=slowest,
                fastest=fastest,
            )
        if (
            element.values.get("carFollowModel", "Krauss") != "Krauss"
            or element.number("sigma", 0.0) > 0.5
            or element.time("startupDelay", 0.0)
            or any(name.startswith("jm") for name in element.values)
        ):
            self._warnings.add(
                "vehicle type",
                element.values.get("id"),
                "carFollowModel, a sigma over 0.5, startupDelay and the jm parameters are not "
                "modelled, and can make trips longer",
            )
        return VehicleType((kind,), self._shared.setdefault(vehicle, vehicle), *shares)

    def _mix(self, element: Element) -> VehicleType:
        names = element.values.get("vTypes", "").split()
        members = [element.look_up("vType", name, self._types, _DEFINE) for name in names]
        if stated := element.values.get("probabilities", "").split():
            if len(stated) != len(members):
                raise element.error("give one of probabilities for each of vTypes")
            members = [
                member._replace(probability=element.parse("probabilities", text, least=0))
                for member, text in zip(members, stated, strict=True)
            ]
        for child in element.all("vType"):
            if "id" in child.values:
                members.append(self.add(child))
            else:
                member = child.look_up("vType", child.text("refId"), self._types, _DEFINE)
                share = child.number("probability", member.probability, least=0)
                members.append(member._replace(probability=share))
        members = sorted((m for m in members if m.probability), key=lambda m: -m.probability)
        if not members:
            raise element.error("it has no type with a probability above 0; add one")
        motor = [member for member in members if member.vehicle]
        if not motor:
            return members[0]
        vehicles = [member.vehicle for member in motor if member.vehicle]
        if len(set(vehicles)) > 1 or len(motor) < len(members):
            self._assumptions.add(
                "vehicle type distribution",
                element.values["id"],
                "each vehicle has the mean spacing and reaction time of the motor vehicles in it, "
                "and their worst speed and acceleration",
            )
        mixed = envelope(vehicles, [member.probability for member in motor])
        classes = tuple(dict.fromkeys(kind for member in motor for kind in member.classes))
        scale = max(member.scale for member in motor)
        return VehicleType(classes, self._shared.setdefault(mixed, mixed), scale=scale)


def _speed_factors(element: Element, deviation: float) -> tuple[float, float]:
    """From a mean, ``norm(mean, deviation)`` or ``normc(mean, deviation, least, most)``."""
    text = element.values.get("speedFactor", "1")
    normal = _NORMAL.fullmatch(text)
    parts = normal[1].split(",") if normal else [text]
    mean, *rest = (element.parse("speedFactor", part, least=0) for part in parts)
    if normal and not 1 <= len(rest) <= 3:
        raise element.error("write speedFactor as 1.1, norm(1,0.1) or normc(1,0.1,0.2,2)")
    if not normal:
        rest = [deviation, min(_FACTOR_LIMITS[0], mean), max(_FACTOR_LIMITS[1], mean)]
    deviation, least, most = *rest, *(0.0, 100.0)[len(rest) - 1 :]
    spread = _DEVIATIONS * element.number("speedDev", deviation, least=0)
    slowest, fastest = (min(max(mean + sign * spread, least), most) for sign in (-1, 1))
    if slowest <= 0:
        raise element.error("some of its drivers never move; give limits, as normc(1,0.1,0.2,2)")
    return round(slowest, 9), round(fastest, 9)
