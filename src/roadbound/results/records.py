"""The typed rows of a result. A value with no bound is ``None``."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, field, fields
from operator import attrgetter
from typing import Any, Literal

Status = Literal["bounded", "spillback", "unbounded", "unreachable"]
Basis = Literal["guaranteed", "estimate"]
FoundBy = Literal["plain", "linear", "timed", "estimate"]


@dataclass(frozen=True, slots=True)
class TripBound:
    """One trip's longest travel time.

    ``max_travel_time_s`` holds if no queue blocks a junction, and ``max_with_blocking_s`` also
    through full roads and shared lanes. ``status`` is ``bounded`` if the two are equal, and else
    ``spillback``. ``reason`` explains every status but ``bounded``. With a ``basis`` of
    ``estimate`` the time holds for a share ``confidence`` of trips. ``method`` says what gave
    ``max_travel_time_s``: the ``plain`` formulas, ``linear`` programming, following ``timed`` cars,
    or an ``estimate``.

    Whatever the basis, ``guaranteed_s`` and ``guaranteed_with_blocking_s`` are the two guarantees.
    ``typical_s`` estimates the mean time, and ``reliable_s`` the time that 95% of trips stay
    within, or the share ``confidence``. ``planning_time_index`` is the reliable time over free
    flow, and ``buffer_index`` is what it adds to the typical time, as a share of that.
    """

    origin: str
    destination: str
    path: tuple[str, ...]
    rate_vph: float
    burst: float
    duration_s: float | None
    free_flow_s: float | None
    max_travel_time_s: float | None
    status: Status
    reason: str | None
    basis: Basis
    confidence: float | None
    planning_time_index: float | None
    # Keyword-only, so that the fields of a subclass keep their places.
    method: FoundBy | None = field(default=None, kw_only=True)
    max_with_blocking_s: float | None = field(default=None, kw_only=True)
    typical_s: float | None = field(default=None, kw_only=True)
    reliable_s: float | None = field(default=None, kw_only=True)
    buffer_index: float | None = field(default=None, kw_only=True)
    guaranteed_s: float | None = field(default=None, kw_only=True)
    guaranteed_with_blocking_s: float | None = field(default=None, kw_only=True)


@dataclass(frozen=True, slots=True)
class QueueBound:
    """One queue at ``node``: the stop line at the end of a road, or a wait to enter one.

    ``inputs`` names the nodes that its cars come from, with ``node`` itself for those that start
    there. ``capacity_vph`` is what is left for it after the traffic that goes first, and
    ``saturation`` the share of the service that they use together. ``storage_veh`` is the room on
    the roads where it stands, or None if it stands on none. ``waiting_veh_h`` is its flow times
    its longest wait: the vehicle-hours that it can cost in an hour. A stop line is for one lane
    group, and ``exits`` names the nodes that its movements lead to.

    Two figures are estimates: ``mean_delay_s`` is the time that a car loses here, in waiting and
    halting, and ``reliable_queue_veh`` is the 95% queue, or that at the result's confidence.
    """

    node: str
    kind: Literal["stop_line", "entry"]
    from_node: str
    to_node: str
    name: str | None
    policy: str
    inputs: tuple[str, ...]
    flow_vph: float
    capacity_vph: float
    saturation: float
    max_wait_s: float | None
    max_queue_veh: float | None
    storage_veh: float | None
    spillback: bool
    waiting_veh_h: float | None
    exits: tuple[str, ...] = ()
    mean_delay_s: float | None = None
    reliable_queue_veh: float | None = None


@dataclass(frozen=True, slots=True)
class RoadBound:
    """One road, with the longest wait to start on it or to cross the junction at its end.

    ``max_queue_veh`` counts the cars that stand on it; ``storage_veh`` is None if they have no
    limit, as on a connector from a zone. ``spillback`` tells whether it can fill, and ``gridlock``
    whether it is in a loop of roads that can. Waits and queues leave blocking out.
    """

    from_node: str
    to_node: str
    name: str | None
    flow_vph: float
    max_wait_s: float | None
    max_queue_veh: float | None
    storage_veh: float | None
    spillback: bool
    gridlock: bool = False


@dataclass(frozen=True, slots=True)
class Blockage:
    """A gridlock, a road that can fill, or a shared lane, with its ``cause`` in words.

    ``trips`` lists, by position, the trips that nothing else can hold up more.
    """

    kind: Literal["gridlock", "full_road", "shared_lane"]
    roads: tuple[str, ...]
    cause: str
    trips: tuple[int, ...]


@dataclass(frozen=True, slots=True)
class Leg:
    """The wait at the junction ``from_node``, under its ``policy``, then the drive to ``to_node``.

    ``drive_s`` exceeds ``free_flow_s`` on a road with a density. Each leg is a worst case of its
    own, so together they may exceed the trip's bound.
    """

    from_node: str
    to_node: str
    name: str | None
    length_m: float
    policy: str
    max_wait_s: float | None
    drive_s: float
    free_flow_s: float
    spillback: bool


def as_records(rows: Iterable[Any]) -> list[dict[str, Any]]:
    """Dataclass rows of one type as plain dicts, with the keyword-only fields last."""
    rows = list(rows)
    names = [x.name for x in sorted(fields(rows[0]), key=attrgetter("kw_only"))] if rows else []
    return [dict(zip(names, v, strict=True)) for v in map(attrgetter(*names), rows)] if rows else []
