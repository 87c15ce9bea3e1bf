"""What a simulator is given, and what it gives back."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from importlib import import_module
from pathlib import Path
from types import ModuleType
from typing import Protocol

import networkx as nx
import numpy as np

from roadbound.arrays import Floats, Ints
from roadbound.errors import InputError
from roadbound.external.signal_plans import SignalPlan
from roadbound.junctions.policy import Policy
from roadbound.network.traffic import Traffic

STEP_S = 1.0


@dataclass(frozen=True, eq=False)
class Experiment:
    """Cars in the order of their wish to leave, on a network that the simulator can represent."""

    traffic: Traffic
    plans: Mapping[int, SignalPlan]
    trip: Ints
    departure_s: Floats
    seed: int

    @staticmethod
    def of(
        traffic: Traffic, plans: Mapping[int, SignalPlan], departures: list[Floats], seed: int
    ) -> Experiment:
        """From each trip's own departures."""
        trip = np.repeat(np.arange(len(departures)), [len(times) for times in departures])
        times = np.concatenate(departures)
        order = np.argsort(times, kind="stable")
        return Experiment(traffic, plans, trip[order], times[order], seed)

    @cached_property
    def paths(self) -> dict[int, list[int]]:
        """The roads of each trip that has cars."""
        routes = self.traffic.routes
        return {trip: routes.path(trip).tolist() for trip in np.unique(self.trip).tolist()}

    @cached_property
    def roads(self) -> list[int]:
        """Only the roads in use are exported."""
        return sorted({road for path in self.paths.values() for road in path})

    @cached_property
    def nodes(self) -> list[int]:
        table = self.traffic.table
        return sorted({*table.tail[self.roads].tolist(), *table.head[self.roads].tolist()})

    def rank(self, road: int) -> int:
        """How many levels of priority lie below this road's, at the junction where it ends."""
        control = self.traffic.controls.get(int(self.traffic.table.head[road]))
        groups = control.groups if control else ()
        own = next((group.priority for group in groups if road in group.inputs), 0.0)
        return len({group.priority for group in groups if -np.inf < group.priority < own})


class Simulator(Protocol):
    """A module that drives one simulator."""

    NAME: str
    CLEARANCE_S: int | None
    ALLOWANCE_S: float

    def version(self) -> str:
        """The installed version; an InputError if there is none."""

    def stand_in(self, traffic: Traffic, node: int) -> Policy:
        """The node's policy if the simulator has it, and otherwise the nearest that it has."""

    def adjust(self, graph: nx.MultiDiGraph, experiment: Experiment) -> list[str]:
        """Give the graph the figures of the simulator's cars, and say what they are."""

    def run(self, experiment: Experiment, end_s: float, folder: Path) -> Floats:
        """Export to the folder and run. Each car's travel time; infinite if it was lost."""


def installed(module: str, name: str) -> ModuleType:
    try:
        return import_module(module)
    except ImportError as error:
        raise InputError(
            f"{name} cannot be imported ({error}); install the extra roadbound[simulators], "
            "which is: pip install uxsim eclipse-sumo"
        ) from None
