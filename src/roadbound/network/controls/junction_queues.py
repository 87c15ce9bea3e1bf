"""Asks each junction's policy for its queues, checks the answer and numbers it."""

from __future__ import annotations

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
    Policy,
    StopLine,
)
from roadbound.junctions.registry import registered_policy
from roadbound.junctions.unsignalized import GiveWay
from roadbound.network.controls.lane_choice import (
    EVEN_LANES,
    LaneUse,
    has_choice,
    set_apart,
    spread_evenly,
)
from roadbound.network.controls.movements import Crossing, junction_at
from roadbound.network.controls.policy_answers import Numbers, entry_specs, line_spec
from roadbound.network.controls.queue_specs import (
    Control,
    StopLineSpec,
)
from roadbound.network.road_table import RoadTable

UNSIGNED = GiveWay(unsigned=True)
# Marks a node whose policy a scenario chose, which real vehicles then keep to.
CHOSEN = "policy_chosen"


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


def _numbers(table: RoadTable, node: int, junction: Junction) -> Numbers:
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
        lines = [line_spec(table, junction, stop, number) for stop in stops]
        plain = list(_plain_lines(table, junction, lines, number))
        lines += [replace(line_spec(table, junction, stop, number), halts=False) for stop in plain]
        groups = entry_specs([q for q in queues if isinstance(q, EntryQueue)], junction, number)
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
    table: RoadTable, junction: Junction, lines: list[StopLineSpec], number: Numbers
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
