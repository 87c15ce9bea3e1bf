"""What a policy sees of a junction, and the queues that it describes in return."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Literal

from pydantic import BaseModel, ConfigDict, Field, model_validator

from roadbound.roads.road import Road


class Phase(BaseModel):
    """One step of a signal plan. Its lists name movements, as ``W>N``, or whole approaches.

    Those on ``green`` are protected, and the ``permitted`` ones go while giving way. No car is sure
    to pass on ``amber``, though some do. An actuated phase lasts from ``min_s`` to ``max_s``.
    ``state`` is SUMO's text for the phase, kept so that a plan can be written back.
    """

    model_config = ConfigDict(
        frozen=True, extra="forbid", allow_inf_nan=False, coerce_numbers_to_str=True
    )

    duration_s: float = Field(gt=0, le=1e6)
    green: tuple[str, ...] = ()
    permitted: tuple[str, ...] = ()
    amber: tuple[str, ...] = ()
    min_s: float | None = Field(default=None, ge=0, le=1e6)
    max_s: float | None = Field(default=None, gt=0, le=1e6)
    state: str | None = None

    @model_validator(mode="after")
    def _check_range(self) -> Phase:
        if self.shortest_s > self.longest_s:
            raise ValueError(
                f"a phase lasts at least {self.shortest_s:g} s and at most {self.longest_s:g} s; "
                "make min_s the smaller"
            )
        return self

    @property
    def shortest_s(self) -> float:
        return self.duration_s if self.min_s is None else self.min_s

    @property
    def longest_s(self) -> float:
        return self.duration_s if self.max_s is None else self.max_s


class JunctionSettings(BaseModel):
    """A node's settings. Each policy reads those that it needs."""

    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False)

    cycle_s: float = Field(default=90.0, gt=0, le=1e6)
    lost_time_s: float = Field(default=4.0, ge=0)
    min_green_s: float = Field(default=7.0, gt=0)
    critical_gap_s: float | None = Field(default=None, gt=0)
    follow_up_s: float | None = Field(default=None, gt=0)
    passage_s: float = Field(default=0.0, ge=0, le=1e6)
    driving_side: Literal["right", "left"] = "right"
    # When the cycle starts, on a clock that all signals share. None stands for any time.
    offset_s: float | None = Field(default=None, ge=-1e10, le=1e10)
    phases: tuple[Phase, ...] | None = Field(default=None, min_length=1)
    # The nodes that one controller runs have the same id.
    signal_id: str | None = None


@dataclass(frozen=True, eq=False)
class Approach:
    """A road that ends at the junction.

    ``bearing`` is the direction of travel there, in degrees clockwise from north, if known.
    ``flow_vph`` is the mean traffic that crosses the junction from it.
    """

    origin: str
    road: Road
    bearing: float | None = None
    flow_vph: float = 0.0
    has_traffic: bool = False


@dataclass(frozen=True, eq=False)
class Exit:
    """A road that starts at the junction."""

    destination: str
    road: Road
    bearing: float | None = None


@dataclass(frozen=True)
class Junction:
    """A node with its roads."""

    node: str
    approaches: tuple[Approach, ...]
    exits: tuple[Exit, ...]
    settings: JunctionSettings = field(default_factory=JunctionSettings)


@dataclass(frozen=True)
class StopLine:
    """A first-in, first-out queue at the end of one approach.

    Cars are held for up to ``latency_s``, then leave at ``rate_vph`` (at most, and by default,
    the approach's capacity), for ``green_s`` in each ``cycle_s`` if those are given.
    ``gives_way_to`` maps movements, as (approach, exit), to the number of this queue's own
    departures that one of their cars costs. Give ``peak_vph`` if the line can discharge faster
    than the rate that it guarantees. ``assumption`` is shown with the results.
    """

    approach: Approach
    rate_vph: float | None = None
    green_s: float | None = None
    cycle_s: float | None = None
    latency_s: float = 0.0
    gives_way_to: Mapping[tuple[Approach, Exit], float] = field(default_factory=dict)
    peak_vph: float | None = None
    assumption: str | None = None


@dataclass(frozen=True)
class EntryQueue:
    """Inputs that wait together, in order of arrival, at the entry of each exit.

    ``starts`` adds the trips that begin at this node. A queue gives way to those of higher
    ``priority``. Queues of equal priority share by ``weight`` if they all have one, and
    otherwise go in any order.
    """

    approaches: Sequence[Approach] = ()
    starts: bool = False
    priority: float = 0.0
    weight: float | None = None


class Policy(ABC):
    """A junction's rule. Subclass it and describe the queues; the solver does the sums.

    Inputs that no :class:`EntryQueue` lists wait together, after all others.

    >>> class Toll(Policy):
    ...     name = "toll"
    ...     def queues(self, junction):
    ...         return [StopLine(approach, rate_vph=600) for approach in junction.approaches]
    """

    name: str = ""

    @abstractmethod
    def queues(self, junction: Junction) -> Iterable[StopLine | EntryQueue]:
        """The stop lines and entry queues of this junction."""

    def __str__(self) -> str:
        return self.name or type(self).__name__

    def __repr__(self) -> str:
        return f"<policy {self}>"
