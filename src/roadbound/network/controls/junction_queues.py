"""Asks each junction's policy for its queues, checks the answer and numbers it."""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace

import numpy as np

from roadbound.errors import InputError, located
from roadbound.junctions.lanes import USUAL_MARKING, has_arrows
from roadbound.junctions.merges import Fifo
from roadbound.junctions.policy import (
    Approach,
    Discharge,
    EntryQueue,
    Exit,
    Junction,
    Movement,
    Policy,
    StopLine,
)
from roadbound.junctions.registry import registered_policy
from roadbound.junctions.unsignalized import GiveWay
from roadbound.junctions.windows import Windows, total, unite
from roadbound.network.controls.lane_choice import (
    EVEN_LANES,
    LaneUse,
    has_choice,
    set_apart,
    spread_evenly,
)
from roadbound.network.controls.movements import Crossing, junction_at
from roadbound.network.controls.queue_specs import (
    STARTS,
    Control,
    EntrySpec,
    MovementSpec,
    StopLineSpec,
)
from roadbound.network.fleet import START_UP_S
from roadbound.network.road_table import RoadTable

UNSIGNED = GiveWay(unsigned=True)
# Marks a node whose policy a scenario chose, which real vehicles then keep to.
CHOSEN = "policy_chosen"
_Numbers = Mapping[Approach | Exit, int]


def node_policies(table: RoadTable, everywhere: Policy | str | None = None) -> list[Policy]:
    """Each node's policy. ``everywhere`` replaces it where roads merge or cross."""
    policies = []
    for i, data in enumerate(table.node_data):
        try:
            policies.append(registered_policy(data.get("policy") or "fifo"))
        except InputError as error:
            raise located(table.where(i), str(error)) from None
    if everywhere is not None:
        replacement = registered_policy(everywhere)
        for i in np.flatnonzero(table.merges_or_crosses).tolist():
            policies[i] = replacement
    elif table.fleet is not None:
        for i in np.flatnonzero(
            table.merges_or_crosses & (np.diff(table.exit_starts) > 1)
        ).tolist():
            if type(policies[i]) is Fifo and not _is_settled(table, i):
                policies[i] = UNSIGNED
    return policies


def _is_settled(table: RoadTable, node: int) -> bool:
    """Whether a scenario, or the right of way in the file, says that nobody gives way here."""
    stated = table.roads.column("turns")[table.approaches(node)]
    return CHOSEN in table.node_data[node] or all(
        turns is not None and all(turn.gives_way_to == () for turn in turns) for turns in stated
    )


def describe(
    table: RoadTable, policies: list[Policy], crossing: Crossing, nodes: Iterable[int] | None = None
) -> Mapping[int, Control]:
    """The controls of these nodes, or of all. One that is left out is a plain order of arrival."""
    controls = {}
    crossed = set(table.tail[table.turn_exit[crossing.used]].tolist()) if table.fleet else set()
    for i in range(len(table.nodes)) if nodes is None else nodes:
        policy = policies[i]
        plain = type(policy) is Fifo or policy is UNSIGNED
        if plain and i not in crossed and not table.node_data[i].get("passage_s"):
            continue
        try:
            controls[i] = _control(table, i, policy, crossing)
        except InputError as error:
            raise located(f"{table.where(i)}, policy {policy}", str(error)) from None
    return controls


def _control(table: RoadTable, node: int, policy: Policy, crossing: Crossing) -> Control:
    junction = junction_at(table, node, crossing)
    if not (crossing.timed and table.fleet and has_choice(junction)):
        return _ask(table, node, policy, junction)
    apart = _ask(table, node, policy, set_apart(junction))
    line_of = {(line.road, way_out): line for line in apart.lines for way_out in line.movements}
    number, uses = _numbers(table, node, junction), {}
    for movement in (m for m in junction.movements if m.has_traffic):
        line = line_of.get((number[movement.approach], number[movement.exit]))
        passes_vph = movement.saturation_vph
        if line:
            passes_vph = 3600 * line.movements[number[movement.exit]].rate * line.open_share
        load = len(movement.lanes) * movement.flow_vph / passes_vph
        uses[movement] = LaneUse(load, line.windows if line else ())
    control = _ask(table, node, policy, spread_evenly(junction, uses))
    return control._replace(assumptions=control.assumptions | {EVEN_LANES})


def _numbers(table: RoadTable, node: int, junction: Junction) -> _Numbers:
    roads: list[Approach | Exit] = [*junction.approaches, *junction.exits]
    return dict(zip(roads, table.approaches(node) + table.exits(node), strict=True))


def _ask(table: RoadTable, node: int, policy: Policy, junction: Junction) -> Control:
    number = _numbers(table, node, junction)
    try:
        queues = list(policy.queues(junction))
    except InputError:
        raise
    except Exception as error:
        raise InputError(f"it failed with {error!r}; correct its queues method") from error
    if not all(isinstance(queue, StopLine | EntryQueue) for queue in queues):
        raise InputError("it gave something other than StopLine and EntryQueue; give only those")
    stops = [queue for queue in queues if isinstance(queue, StopLine)]
    try:
        lines = [_line(table, junction, stop, number) for stop in stops]
        plain = list(_plain_lines(table, junction, lines, number))
        lines += [replace(_line(table, junction, stop, number), halts=False) for stop in plain]
        groups = _groups([q for q in queues if isinstance(q, EntryQueue)], junction, number)
    except KeyError:
        raise InputError(
            "it names a road that is not here; use those of junction.approaches and junction.exits"
        ) from None
    assumed = {x for stop in stops if junction.exits for x in (stop.assumption or "").split("\n")}
    if any(map(_rests_on_usual_marking, stops + plain)):
        assumed.add(USUAL_MARKING)
    warned = frozenset(stop.warning for stop in stops if stop.warning)
    return Control(tuple(lines), groups, frozenset(assumed - {""}), warned)


def _plain_lines(
    table: RoadTable, junction: Junction, lines: list[StopLineSpec], number: _Numbers
) -> Iterator[StopLine]:
    """Movements that the policy lets pass still take ``passage_s``, and real cars slow to turn."""
    turns = [(line.road, way_out) for line in lines for way_out in line.movements]
    if len(set(turns)) < len(turns):
        raise InputError("an approach has two stop lines; give it one, or one for each lane group")
    for approach in junction.approaches:
        road = number[approach]
        for group in junction.lane_groups(approach):
            free = [m for m in group if (road, number[m.exit]) not in turns]
            slowed = table.fleet is not None and any(
                m.has_traffic and m.saturation_vph < 3600 * table.capacity[road] * (1 - 1e-9)
                for m in free
            )
            if free and (slowed or junction.settings.passage_s):
                yield StopLine(approach, movements=dict.fromkeys(free, Discharge()))


def _rests_on_usual_marking(stop: StopLine) -> bool:
    road = stop.approach.road
    if has_arrows(road) or any(turn.lanes for turn in road.turns or ()):
        return False
    return any(m.has_traffic and len(m.lanes) < road.lanes for m in stop.movements or ())


def _require(name: str, value: float | None, zero_allowed: bool = False) -> None:
    if value is None:
        return
    if not math.isfinite(value) or value < 0 or (value == 0 and not zero_allowed):
        least = "0 or more" if zero_allowed else "above 0"
        raise InputError(f"{name} is {value!r}; make it a finite number, {least}")


def _line(table: RoadTable, junction: Junction, stop: StopLine, number: _Numbers) -> StopLineSpec:
    for name in ("rate_vph", "peak_vph", "green_s", "cycle_s"):
        _require(name, getattr(stop, name))
    _require("latency_s", stop.latency_s, zero_allowed=True)
    road = number[stop.approach]
    capacity = 3600 * float(table.capacity[road])
    listed = stop.movements
    if listed is None:
        listed = {m: Discharge() for m in junction.movements if m.approach is stop.approach}
    elif not isinstance(listed, Mapping) or not all(
        isinstance(m, Movement) and m.approach is stop.approach and isinstance(d, Discharge)
        for m, d in listed.items()
    ):
        raise InputError("movements must map the approach's own movements to a Discharge each")
    whole = min(stop.rate_vph or capacity, capacity)
    for_all = _costs_of_line(stop, whole, number)
    by_lane = stop.movements is not None or table.fleet is not None
    specs = {
        m: _movement(
            stop, d, min(m.saturation_vph, capacity) if by_lane else capacity, for_all, number
        )
        for m, d in listed.items()
    }
    # A movement that no trip takes holds up nobody.
    used = [m for m in specs if m.has_traffic]
    rate = max((specs[m].rate for m in used or specs), default=whole / 3600)
    idle = {
        m: MovementSpec(rate, max(rate, specs[m].peak), for_all, 0.0)
        for m in specs
        if m not in used
    }
    line = StopLineSpec(
        road,
        rate,
        stop.latency_s + junction.settings.passage_s,
        {number[m.exit]: spec for m, spec in (specs | idle).items()},
    )
    return _with_greens(line, stop, junction, START_UP_S if table.fleet else 0.0)


def _costs_of_line(
    stop: StopLine, rate_vph: float, number: _Numbers
) -> dict[tuple[int, int], float]:
    """The seconds that the whole line loses to each car that it gives way to."""
    costs = {}
    for movement, factor in stop.gives_way_to.items():
        _require("a factor in gives_way_to", factor, zero_allowed=True)
        if not isinstance(movement, tuple) or list(map(type, movement)) != [Approach, Exit]:
            raise InputError("gives_way_to needs (approach, exit) pairs as its keys")
        if movement[0] is stop.approach:
            raise InputError("a stop line gives way to its own approach; leave that one out")
        costs[number[movement[0]], number[movement[1]]] = factor * 3600 / rate_vph
    return costs


def _movement(
    stop: StopLine,
    discharge: Discharge,
    most_vph: float,
    for_all: Mapping[tuple[int, int], float],
    number: _Numbers,
) -> MovementSpec:
    for name in ("rate_vph", "peak_vph", "least_vph"):
        _require(name, getattr(discharge, name))
    _require("latency_s", discharge.latency_s, zero_allowed=True)
    costs = dict(for_all)
    for rival, seconds in discharge.gives_way_to.items():
        _require("a time in gives_way_to", seconds, zero_allowed=True)
        if not isinstance(rival, Movement) or rival.approach is stop.approach:
            raise InputError("a Discharge gives way only to movements of other approaches")
        costs[number[rival.approach], number[rival.exit]] = float(seconds)
    rate = min(discharge.rate_vph or stop.rate_vph or most_vph, most_vph)
    peak = min(max(discharge.peak_vph or stop.peak_vph or rate, rate), most_vph)
    return MovementSpec(
        rate / 3600,
        peak / 3600,
        costs,
        min(discharge.least_vph or 0.0, rate) / 3600,
        discharge.latency_s,
    )


def _with_greens(
    line: StopLineSpec, stop: StopLine, junction: Junction, start_up: float
) -> StopLineSpec:
    if (stop.green_s is None and stop.greens is None) != (stop.cycle_s is None):
        raise InputError("a stop line has only one of green_s and cycle_s; give both or neither")
    cycle = stop.cycle_s
    if cycle is None:
        return line
    if (stop.green_s or 0.0) > cycle:
        raise InputError(
            f"the road from {stop.approach.origin} has a green of {stop.green_s:g} s, longer than "
            f"the cycle of {cycle:g} s; shorten green_s or raise cycle_s"
        )
    shown = _windows([(0.0, stop.green_s)] if stop.green_s else stop.greens, cycle)
    if not shown:
        raise InputError(f"the road from {stop.approach.origin} is never green; give it a green")
    if total(shown) >= cycle:
        return line
    lost = [min(start_up, length / 2) for _, length in shown]
    placed = not stop.green_s
    return replace(
        line,
        cycle=cycle,
        windows=unite(((s + x, d - x) for (s, d), x in zip(shown, lost, strict=True)), cycle),
        peak_windows=unite([*shown, *_windows(stop.peak_greens, cycle)], cycle),
        placed=placed,
        offset=junction.settings.offset_s if placed else None,
    )


def _windows(given: Iterable[tuple[float, float]] | None, cycle: float) -> Windows:
    windows = [(float(start), float(length)) for start, length in given or ()]
    for start, length in windows:
        _require("the start of a green", start, zero_allowed=True)
        _require("the length of a green", length)
    return unite(windows, cycle)


def _groups(
    queues: list[EntryQueue], junction: Junction, number: _Numbers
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
