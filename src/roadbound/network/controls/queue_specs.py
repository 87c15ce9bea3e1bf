"""A junction's queues once they are checked and numbered. Rates are per second."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from roadbound.junctions.windows import Windows, total

STARTS = -1


class MovementSpec(NamedTuple):
    """How cars for one exit leave a stop line, as in ``Discharge``. ``least`` is 0 if none is sure.

    ``gives_way`` maps (approach, exit) to the seconds that one of its cars costs.
    """

    rate: float
    peak: float
    gives_way: Mapping[tuple[int, int], float]
    least: float
    latency: float = 0.0


@dataclass(frozen=True)
class StopLineSpec:
    """One lane group's queue, with its ``movements`` by exit. ``rate`` is that of the fastest.

    ``cycle`` is 0 if it never closes. Cars are sure to pass in its ``windows``, and may pass in its
    ``peak_windows``. If it is ``placed``, they count from the start of its junction's cycle, and
    that comes at ``offset`` if it is known. ``halts`` tells whether the control may stop a car.
    """

    road: int
    rate: float
    latency: float
    movements: Mapping[int, MovementSpec]
    halts: bool = True
    cycle: float = 0.0
    windows: Windows = ()
    peak_windows: Windows = ()
    placed: bool = False
    offset: float | None = None

    @cached_property
    def green(self) -> float:
        return total(self.windows)

    @property
    def open_share(self) -> float:
        return self.green / self.cycle if self.cycle else 1.0

    @cached_property
    def gives_way(self) -> dict[tuple[int, int], float]:
        """Every movement that one of its own waits for, at the most seconds that a car costs."""
        costs: dict[tuple[int, int], float] = {}
        for movement in self.movements.values():
            for rival, seconds in movement.gives_way.items():
                costs[rival] = max(seconds, costs.get(rival, 0.0))
        return costs

    @property
    def always_moves(self) -> bool:
        """Whether it gives way, and yet each movement that does has a least rate."""
        yielding = [movement for movement in self.movements.values() if movement.gives_way]
        return bool(yielding) and all(movement.least for movement in yielding)


class EntrySpec(NamedTuple):
    """Inputs (roads, or ``STARTS``) that wait together at each exit. Weight 0 means none."""

    inputs: tuple[int, ...]
    priority: float
    weight: float


class Control(NamedTuple):
    """One junction's queues."""

    lines: tuple[StopLineSpec, ...]
    groups: tuple[EntrySpec, ...]
    assumptions: frozenset[str]
    warnings: frozenset[str]
