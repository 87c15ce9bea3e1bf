"""What every analysis starts from: its options, and the traffic that they give."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from numbers import Real
from typing import Any, NamedTuple, get_args

from roadbound.errors import InputError
from roadbound.junctions.policy import Gaps, Policy
from roadbound.network.fleet import Vehicles
from roadbound.network.routing import Router
from roadbound.network.traffic import Traffic
from roadbound.results.assumptions import Notes
from roadbound.roads.road import RoadModel
from roadbound.solver.linear.bounds import Method


@dataclass(frozen=True)
class Options:
    """The settings that every analysis shares."""

    policy: Policy | str | None = None
    road_model: RoadModel | None = None
    duration_s: float | None = None
    load: float | None = None
    confidence: float | None = None
    vehicles: Vehicles | None = None
    gaps: Gaps | None = None
    method: Method = "auto"

    def __post_init__(self) -> None:
        for name, known in (("vehicles", get_args(Vehicles)), ("gaps", get_args(Gaps))):
            if getattr(self, name) not in (None, *known):
                raise InputError(f"{name} is {getattr(self, name)!r}; use {' or '.join(known)}")
        if self.method not in get_args(Method):
            raise InputError(f"method is {self.method!r}; use auto, plain or linear")
        ranges: dict[str, tuple[Callable[[Any], bool], str]] = {
            "duration_s": (lambda x: 0 < x <= 1e10, "seconds above 0 and up to 1e10, such as 3600"),
            "load": (lambda x: 0 <= x <= 5, "a share of capacity from 0 to 5, such as 0.6"),
            "confidence": (lambda x: 0.5 <= x < 1, "a share from 0.5 to below 1, such as 0.95"),
        }
        for name, (allowed, cure) in ranges.items():
            value = getattr(self, name)
            if value is not None and not (isinstance(value, Real) and allowed(value)):
                raise InputError(f"{name} is {value!r}; give {cure}")


class Problem(NamedTuple):
    traffic: Traffic
    router: Router
    notes: Notes
