"""What a policy sees of a junction, and the queues that it describes in return."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Literal

from pydantic import BaseModel, ConfigDict, Field, model_validator

from roadbound.junctions.geometry import Direction, DrivingSide, paths_cross
from roadbound.roads.road import Road

Gaps = Literal["worst", "random"]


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
    driving_side: DrivingSide = "right"
    # When the cycle starts, on a clock that all signals share. None stands for any time.
    offset_s: float | None = Field(default=None, ge=-1e10, le=1e10)
    phases: tuple[Phase, ...] | None = Field(default=None, min_length=1)
    # The nodes that one controller runs have the same id.
    signal_id: str | None = None
    # The critical gap in cars that take the same exit, if it is another.
    merging_gap_s: float | None = Field(default=None, gt=0)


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


@dataclass(frozen=True, eq=False)
class Movement:
    """A way through the junction, from an approach to an exit.

    ``direction`` is None if the map does not tell. ``lanes`` are the approach's lanes that it may
    use, from 1 at the kerb. It has the use of ``lane_count`` lanes, which pass ``saturation_vph``
    with nothing in the way. ``flow_vph`` is its peak flow. ``name`` is as files write it, such as
    ``W>N``, and ``gives_way_to`` names the movements that it waits for, if the file says.
    """

    approach: Approach
    exit: Exit
    name: str
    direction: Direction | None
    lanes: frozenset[int]
    lane_count: float
    saturation_vph: float
    flow_vph: float = 0.0
    has_traffic: bool = False
    gives_way_to: frozenset[str] | None = None
    # Set where drivers' choice of lanes is known to keep movements apart that may share one.
    _group: int | None = field(default=None, repr=False)


@dataclass(frozen=True)
class Junction:
    """A node with its roads, and the ``movements`` between them that are not banned.

    ``gaps`` says whether cars that give way must reckon with the ``worst`` gaps or ``random`` ones.
    """

    node: str
    approaches: tuple[Approach, ...]
    exits: tuple[Exit, ...]
    settings: JunctionSettings = field(default_factory=JunctionSettings)
    movements: tuple[Movement, ...] = ()
    gaps: Gaps = "worst"

    def conflict(self, one: Movement, other: Movement) -> bool:
        """Whether their paths cross or merge, as they may where the map does not tell."""
        if one.approach is other.approach:
            return False
        ends = (one.approach.bearing, one.exit.bearing, other.approach.bearing, other.exit.bearing)
        return one.exit is other.exit or paths_cross(*ends, self.settings.driving_side)

    def lane_groups(self, approach: Approach) -> list[list[Movement]]:
        """The approach's movements, with those that share a lane together."""
        groups: list[list[Movement]] = []
        for movement in (m for m in self.movements if m.approach is approach):
            sharing = [group for group in groups if any(_share(m, movement) for m in group)]
            groups = [group for group in groups if group not in sharing]
            groups.append([*(m for group in sharing for m in group), movement])
        return groups


def _share(one: Movement, other: Movement) -> bool:
    return one._group == other._group and bool(one.lanes & other.lanes)


@dataclass(frozen=True)
class Discharge:
    """How one movement leaves a stop line. What is not given is as for the whole line.

    ``gives_way_to`` maps movements to the seconds for which one of their cars holds it up.
    However many of them come, it leaves at ``least_vph`` while it has green. Its cars are then held
    inside the junction for up to ``latency_s``.
    """

    rate_vph: float | None = None
    peak_vph: float | None = None
    latency_s: float = 0.0
    gives_way_to: Mapping[Movement, float] = field(default_factory=dict)
    least_vph: float | None = None


@dataclass(frozen=True)
class StopLine:
    """A first-in, first-out queue at the end of one approach.

    Cars are held for up to ``latency_s``, then leave at ``rate_vph`` (at most, and by default,
    the approach's capacity), for ``green_s`` in each ``cycle_s`` if those are given.
    ``gives_way_to`` maps movements, as (approach, exit), to the number of this queue's own
    departures that one of their cars costs. Give ``peak_vph`` if the line can discharge faster
    than the rate that it guarantees. ``assumption`` and ``warning`` are shown with the results.

    With ``movements`` the line is for one lane group only, and each car takes the time of its own
    movement. In place of ``green_s``, ``greens`` lists windows as (start, length) within the
    junction's cycle. Give ``peak_greens`` if cars may also pass at other times, as on amber.
    """

    approach: Approach
    rate_vph: float | None = None
    green_s: float | None = None
    cycle_s: float | None = None
    latency_s: float = 0.0
    gives_way_to: Mapping[tuple[Approach, Exit], float] = field(default_factory=dict)
    peak_vph: float | None = None
    assumption: str | None = None
    movements: Mapping[Movement, Discharge] | None = None
    greens: Sequence[tuple[float, float]] | None = None
    peak_greens: Sequence[tuple[float, float]] | None = None
    warning: str | None = None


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
