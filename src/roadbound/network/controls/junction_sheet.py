"""One junction as it was read, for a person to check: movements, right of way and phases."""

from __future__ import annotations

from dataclasses import dataclass, replace
from itertools import pairwise
from typing import NamedTuple

from roadbound.errors import InputError, located
from roadbound.junctions.lanes import USUAL_MARKING, has_arrows
from roadbound.junctions.policy import Approach, Exit, Junction, Movement, Phase, Policy, StopLine
from roadbound.junctions.signal_plans import SignalPlan, plan_by_phases, plan_by_roads
from roadbound.junctions.signals import Signal
from roadbound.junctions.windows import Windows, intersect, unite
from roadbound.network.controls.junction_queues import UNSIGNED
from roadbound.network.controls.lane_choice import set_apart
from roadbound.network.controls.movements import junction_at
from roadbound.network.places.names import compass
from roadbound.network.road_table import RoadTable
from roadbound.network.traffic import Traffic


class MovementRow(NamedTuple):
    """Its greens are (start, length) within the cycle. ``gives_way_to`` names movements."""

    movement: Movement
    gives_way_to: tuple[str, ...]
    protected: Windows
    permitted: Windows


@dataclass(frozen=True)
class JunctionSheet:
    """``phases`` is empty with no signal. Unless they are ``placed``, their order is not known.

    ``arms`` has what people call the far end of each road, by its id.
    """

    junction: Junction
    policy: Policy
    rows: list[MovementRow]
    banned: list[tuple[Approach, Exit]]
    phases: tuple[Phase, ...]
    placed: bool
    notes: list[str]
    warnings: list[str]
    place: str
    arms: dict[str, str]

    def label(self, movement: str) -> str:
        """``N>SE`` on a street map, and else the name as files write it."""
        return ">".join(self.arms.get(end, end) for end in movement.split(">"))

    @property
    def cycle_s(self) -> float:
        return sum(phase.duration_s for phase in self.phases)

    def __str__(self) -> str:
        sentence = f"Junction {self.place}: {self.policy}"
        if self.phases:
            offset = self.junction.settings.offset_s if self.placed else None
            start = "any offset" if offset is None else f"an offset of {offset:g} s"
            sentence += f", with a cycle of {self.cycle_s:g} s and {start}"
        return f"{sentence}. Traffic keeps {self.junction.settings.driving_side}."


def junction_sheet(traffic: Traffic, node: int) -> JunctionSheet:
    table, policy = traffic.table, traffic.policies[node]
    junction = junction_at(table, node, traffic.crossing)
    if not junction.approaches or not junction.exits:
        raise located(
            table.where(node), "no path leads through it; name a node with roads in and out"
        )
    listed, plan = junction.settings.phases or (), None
    if isinstance(policy, Signal):
        durations = [phase.duration_s for phase in listed]
        plan = plan_by_phases(junction, durations) if listed else plan_by_roads(junction)
    rivals = _rivals(junction, policy, plan)
    rows = [
        MovementRow(m, rivals.get(m.name, ()), *_greens(plan, m, m.name in rivals))
        for m in junction.movements
    ]
    allowed = {(m.approach, m.exit) for m in junction.movements}
    control = traffic.controls.get(node)
    notes = sorted(control.assumptions if control else ())
    if any(_is_unmarked(approach) for approach in junction.approaches):
        notes.append(USUAL_MARKING)
    if policy is UNSIGNED:
        notes.append(
            "The map has no signal or sign here. Real vehicles give way to the larger street, and "
            "of equal streets each may have to wait for the other"
        )
    if plan and not listed and not plan.placed:
        notes.append("The starts of the greens are not given, so the order shown is one of many")
    if any(None in (m.approach.bearing, m.exit.bearing) for m in junction.movements):
        notes.append("Roads here have no position, so any two movements may cross")
    return JunctionSheet(
        junction,
        policy,
        rows,
        [(a, e) for a in junction.approaches for e in junction.exits if (a, e) not in allowed],
        (listed or _phases_of(rows, plan.cycle)) if plan else (),
        bool(plan and plan.placed),
        notes,
        sorted(control.warnings if control else ()),
        table.names.place(junction.node),
        _arms(table, junction),
    )


def _arms(table: RoadTable, junction: Junction) -> dict[str, str]:
    """Points of the compass for ends that have only a number, if those tell them apart."""
    outward = {e.destination: e.bearing for e in junction.exits}
    outward |= {a.origin: a.bearing + 180 for a in junction.approaches if a.bearing is not None}
    ends = {*outward, *(a.origin for a in junction.approaches)}
    if all(table.names.is_by_street(end) for end in ends):
        sides = {end: _initials(compass(way, 8)) for end, way in outward.items() if way is not None}
        if len(set(sides.values())) == len(ends):
            return sides
    return {end: table.names.place(end) for end in ends}


def _initials(side: str) -> str:
    return (side[0] + side[5:6]).upper()


def _rivals(
    junction: Junction, policy: Policy, plan: SignalPlan | None
) -> dict[str, tuple[str, ...]]:
    """A policy names rivals only under the worst gaps, and only those that have traffic."""
    busy = tuple(
        replace(m, has_traffic=plan is None or bool(plan.lights[m].green))
        for m in junction.movements
    )
    try:
        queues = list(policy.queues(set_apart(replace(junction, movements=busy, gaps="worst"))))
    except Exception as error:
        raise InputError(
            f"node {junction.node}: with traffic on every movement, policy {policy} failed with "
            f"{error!r}; correct its queues method"
        ) from error
    found: dict[str, list[str]] = {}
    for line in (queue for queue in queues if isinstance(queue, StopLine)):
        for_all = [m.name for m in busy if (m.approach, m.exit) in line.gives_way_to]
        found |= {m.name: for_all for m in busy if m.approach is line.approach and for_all}
        for movement, discharge in (line.movements or {}).items():
            found[movement.name] = for_all + [rival.name for rival in discharge.gives_way_to]
    return {name: tuple(dict.fromkeys(names)) for name, names in found.items() if names}


def _greens(
    plan: SignalPlan | None, movement: Movement, gives_way: bool
) -> tuple[Windows, Windows]:
    """Protected, then permitted. Without phases, a turn that nothing opposes is protected."""
    if plan is None:
        return (), ()
    lights = plan.lights[movement]
    if not lights.permitted or (not gives_way and lights.permitted == lights.not_red):
        return lights.green, ()
    ends = [*(start for start, _ in lights.permitted[1:]), lights.permitted[0][0] + plan.cycle]
    between = ((s + d, end - s - d) for (s, d), end in zip(lights.permitted, ends, strict=True))
    return intersect(lights.green, unite(between, plan.cycle), plan.cycle), lights.permitted


def _phases_of(rows: list[MovementRow], cycle: float) -> tuple[Phase, ...]:
    """The parts of the cycle in which no light changes."""
    windows = [window for row in rows for window in row.protected + row.permitted]
    changes = {round((start + after) % cycle, 6) for start, d in windows for after in (0, d)}

    def shows(windows: Windows, time: float) -> bool:
        return any((time - start) % cycle < length for start, length in windows)

    return tuple(
        Phase(
            duration_s=end - begin,
            green=tuple(r.movement.name for r in rows if shows(r.protected, (begin + end) / 2)),
            permitted=tuple(r.movement.name for r in rows if shows(r.permitted, (begin + end) / 2)),
        )
        for begin, end in pairwise(sorted({0.0, *changes, round(cycle, 6)}))
    )


def _is_unmarked(approach: Approach) -> bool:
    road = approach.road
    return road.lanes > 1 and not has_arrows(road) and not any(t.lanes for t in road.turns or ())
