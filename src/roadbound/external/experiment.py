"""What a simulator is given, and what it gives back."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from importlib import import_module
from pathlib import Path
from types import ModuleType
from typing import NamedTuple, Protocol

import networkx as nx
import numpy as np

from roadbound.arrays import Floats, Ints
from roadbound.errors import InputError
from roadbound.external.signal_plans import SimulatedSignal
from roadbound.external.sources import Source
from roadbound.junctions.policy import Policy
from roadbound.network.demand import Trip
from roadbound.network.fleet import Vehicles
from roadbound.network.traffic import Traffic

STEP_S = 1.0


@dataclass(frozen=True, eq=False)
class Experiment:
    """Cars in the order of their wish to leave, on a network that the simulator can represent.

    With a ``source``, SUMO runs the files that the network was read from, with their own signals.
    """

    traffic: Traffic
    trips: Sequence[Trip]
    departures: list[Floats]
    signals: Mapping[int, SimulatedSignal]
    seed: int
    source: Source | None = None

    @cached_property
    def order(self) -> Ints:
        """Each car's place among the departures, which are listed trip after trip."""
        return np.argsort(np.concatenate(self.departures), kind="stable")

    @cached_property
    def trip(self) -> Ints:
        counts = [len(times) for times in self.departures]
        return np.repeat(np.arange(len(counts)), counts)[self.order]

    @cached_property
    def departure_s(self) -> Floats:
        return np.concatenate(self.departures)[self.order]

    @cached_property
    def start_s(self) -> int:
        """The time on the signals' clock at which an export's own clock starts."""
        return math.floor(float(self.departure_s[0]))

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


class Run(NamedTuple):
    """Each car's travel time, infinite if it was lost, and what else the reader should know."""

    times_s: Floats
    notes: list[str]


class Simulator(Protocol):
    """A module that drives one simulator."""

    NAME: str
    VEHICLES: Vehicles
    ALLOWANCE_S: float

    def version(self) -> str:
        """The installed version; an InputError if there is none."""

    def stand_in(self, traffic: Traffic, node: int) -> Policy:
        """The node's policy if the simulator has it, and otherwise the nearest that it has."""

    def signals(self, traffic: Traffic, rng: np.random.Generator) -> dict[int, SimulatedSignal]:
        """The signals as it can run them, by node."""

    def adjust(self, graph: nx.MultiDiGraph, experiment: Experiment) -> list[str]:
        """Give the graph the roads that the simulator's cars meet, and say what differs."""

    def run(self, experiment: Experiment, end_s: float, folder: Path) -> Run:
        """Export to the folder, and run until ``end_s`` on the signals' clock."""


def installed(module: str, name: str) -> ModuleType:
    try:
        return import_module(module)
    except ImportError as error:
        raise InputError(
            f"{name} cannot be imported ({error}); install the extra roadbound[simulators], "
            "which is: pip install uxsim eclipse-sumo"
        ) from None
