"""Asks each junction's policy for its queues, checks the answer and numbers it."""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from roadbound.arrays import Floats, Mask
from roadbound.errors import InputError, located
from roadbound.junctions.merges import Fifo
from roadbound.junctions.policy import Approach, EntryQueue, Exit, Junction, Policy, StopLine
from roadbound.junctions.registry import registered_policy
from roadbound.network.graph import node_settings
from roadbound.network.road_table import RoadTable

STARTS = -1


class StopLineSpec(NamedTuple):
    """A checked stop line. Rates are per second; ``cycle`` is 0 if it never closes."""

    road: int
    rate: float
    peak: float
    green: float
    cycle: float
    latency: float
    gives_way: tuple[tuple[int, int, float], ...]  # approach, exit, factor

    @property
    def open_share(self) -> float:
        return self.green / self.cycle if self.cycle else 1.0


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


@dataclass(frozen=True, eq=False)
class Crossing:
    """The traffic that crosses the junction at the end of each road."""

    flow: Floats
    present: Mask


def node_policies(table: RoadTable, everywhere: Policy | str | None = None) -> list[Policy]:
    """Each node's policy. ``everywhere`` replaces it where roads merge or cross."""
    policies = []
    for node in table.nodes:
        try:
            policies.append(registered_policy(table.graph.nodes[node].get("policy") or "fifo"))
        except InputError as error:
            raise located(_where(table, node), str(error)) from None
    if everywhere is not None:
        replacement = registered_policy(everywhere)
        for i in np.flatnonzero(table.merges_or_crosses):
            policies[i] = replacement
    return policies


def describe(
    table: RoadTable, policies: list[Policy], crossing: Crossing, nodes: Iterable[int] | None = None
) -> Mapping[int, Control]:
    """The controls of these nodes, or of all. One that is left out is a plain order of arrival."""
    controls = {}
    for i in range(len(table.nodes)) if nodes is None else nodes:
        node, policy = table.nodes[i], policies[i]
        attributes = table.graph.nodes[node]
        if type(policy) is Fifo and not attributes.get("passage_s"):
            continue
        try:
            controls[i] = _control(table, i, policy, crossing)
        except InputError as error:
            raise located(f"{_where(table, node)}, policy {policy}", str(error)) from None
    return controls


def junction_at(table: RoadTable, node: int, crossing: Crossing) -> Junction:
    """What a policy sees. Its roads are in the order of ``table.approaches`` and ``exits``."""
    approaches = tuple(
        Approach(
            table.edges[road][0],
            table.roads[road],
            table.bearing(road, at_end=True),
            float(crossing.flow[road]) * 3600,
            bool(crossing.present[road]),
        )
        for road in table.approaches(node)
    )
    exits = tuple(
        Exit(table.edges[road][1], table.roads[road], table.bearing(road, at_end=False))
        for road in table.exits(node)
    )
    name = table.nodes[node]
    return Junction(name, approaches, exits, node_settings(table.graph.nodes[name]))


def _where(table: RoadTable, node: str) -> str:
    source = table.graph.graph.get("source")
    return f"{source}, node {node}" if source else f"node {node}"


def _control(table: RoadTable, node: int, policy: Policy, crossing: Crossing) -> Control:
    junction = junction_at(table, node, crossing)
    roads: list[Approach | Exit] = [*junction.approaches, *junction.exits]
    number = dict(zip(roads, table.approaches(node) + table.exits(node), strict=True))
    try:
        queues = list(policy.queues(junction))
    except InputError:
        raise
    except Exception as error:
        raise InputError(f"it failed with {error!r}; correct its queues method") from error
    if not all(isinstance(queue, StopLine | EntryQueue) for queue in queues):
        raise InputError("it gave something other than StopLine and EntryQueue; give only those")
    stops = [queue for queue in queues if isinstance(queue, StopLine)]
    stopped = {stop.approach for stop in stops}
    if len(stopped) < len(stops):
        raise InputError("an approach has two stop lines; give it one")
    passage = junction.settings.passage_s
    if passage:
        stops += [StopLine(approach) for approach in junction.approaches if approach not in stopped]
    try:
        lines = tuple(_line(stop, passage, number) for stop in stops)
        groups = _groups([q for q in queues if isinstance(q, EntryQueue)], junction, number)
    except KeyError:
        raise InputError(
            "it names a road that is not here; use those of junction.approaches and junction.exits"
        ) from None
    assumed = (stop.assumption for stop in stops if junction.exits)
    return Control(lines, groups, frozenset(text for text in assumed if text))


def _require(name: str, value: float | None, zero_allowed: bool = False) -> None:
    if value is None:
        return
    if not math.isfinite(value) or value < 0 or (value == 0 and not zero_allowed):
        least = "0 or more" if zero_allowed else "above 0"
        raise InputError(f"{name} is {value!r}; make it a finite number, {least}")


def _line(stop: StopLine, passage: float, number: Mapping[Approach | Exit, int]) -> StopLineSpec:
    for name in ("rate_vph", "peak_vph", "green_s", "cycle_s"):
        _require(name, getattr(stop, name))
    _require("latency_s", stop.latency_s, zero_allowed=True)
    if (stop.green_s is None) != (stop.cycle_s is None):
        raise InputError("a stop line has only one of green_s and cycle_s; give both or neither")
    green, cycle = stop.green_s or 0.0, stop.cycle_s or 0.0
    if green > cycle:
        raise InputError(
            f"the road from {stop.approach.origin} has a green of {green:g} s, longer than the "
            f"cycle of {cycle:g} s; shorten green_s or raise cycle_s"
        )
    if green == cycle:
        green = cycle = 0.0
    gives_way = []
    for movement, factor in stop.gives_way_to.items():
        _require("a factor in gives_way_to", factor, zero_allowed=True)
        if not isinstance(movement, tuple) or list(map(type, movement)) != [Approach, Exit]:
            raise InputError("gives_way_to needs (approach, exit) pairs as its keys")
        if movement[0] is stop.approach:
            raise InputError("a stop line gives way to its own approach; leave that one out")
        gives_way.append((number[movement[0]], number[movement[1]], float(factor)))
    capacity = stop.approach.road.capacity_vph
    rate = min(stop.rate_vph or capacity, capacity)
    peak = min(max(stop.peak_vph or rate, rate), capacity)
    latency = stop.latency_s + passage
    return StopLineSpec(
        number[stop.approach], rate / 3600, peak / 3600, green, cycle, latency, tuple(gives_way)
    )


def _groups(
    queues: list[EntryQueue], junction: Junction, number: Mapping[Approach | Exit, int]
) -> tuple[EntrySpec, ...]:
    groups = []
    for queue in queues:
        _require("weight", queue.weight)
        if not math.isfinite(queue.priority):
            raise InputError(f"priority is {queue.priority!r}; make it a finite number")
        inputs = tuple(number[a] for a in queue.approaches) + (STARTS,) * queue.starts
        if inputs:
            groups.append(EntrySpec(inputs, queue.priority, queue.weight or 0.0))
    listed = [road for group in groups for road in group.inputs]
    if len(set(listed)) < len(listed):
        raise InputError("an input waits in two entry queues; put it in one")
    every = [*(number[a] for a in junction.approaches), STARTS]
    rest = tuple(road for road in every if road not in listed)
    return (*groups, EntrySpec(rest, -math.inf, 0.0)) if rest else tuple(groups)
