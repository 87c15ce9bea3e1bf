"""Signals: a stop line for each lane group, open while all its movements have green."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import reduce

from roadbound.errors import InputError
from roadbound.junctions.gap_acceptance import (
    GapTimes,
    capacity_against,
    critical_gaps,
    long_wait_for_gap,
    stated_rivals,
)
from roadbound.junctions.geometry import turns_across
from roadbound.junctions.policy import Discharge, Junction, Movement, Policy, StopLine
from roadbound.junctions.signal_plans import (
    SignalPlan,
    is_fixed_time,
    phases,
    plan_by_phases,
    plan_by_roads,
    worst_durations,
)
from roadbound.junctions.windows import Windows, intersect, total, unite

# The Highway Capacity Manual's figures for a permitted turn.
_PERMITTED = GapTimes(4.5, 2.5)
# The cars in each lane that wait inside the junction, and leave as the green ends.
_SNEAKERS = 1


@dataclass(frozen=True, repr=False)
class Signal(Policy):
    """A fixed-time or actuated signal. With no ``offset_s``, its cycle may start at any time."""

    name = "signal"

    def queues(self, junction: Junction) -> Iterator[StopLine]:
        listed = junction.settings.phases
        if listed:
            plan = plan_by_phases(junction, [phase.longest_s for phase in listed])
        else:
            plan = plan_by_roads(junction)
        for approach in junction.approaches:
            for group in junction.lane_groups(approach):
                used = [movement for movement in group if movement.has_traffic]
                if listed and not is_fixed_time(listed):
                    plan = plan_by_phases(junction, worst_durations(junction, used or group))
                if used or any(plan.lights[movement].green for movement in group):
                    yield _stop_line(junction, plan, group, used)


def _stop_line(
    junction: Junction, plan: SignalPlan, group: list[Movement], used: list[Movement]
) -> StopLine:
    for movement in used:
        if not plan.lights[movement].green:
            raise InputError(
                f"the movement {movement.name} has traffic but is never green; add it to a phase, "
                "or ban it"
            )
    # A lane group that has no lane to itself is also held by the others' cars at their red.
    lanes = frozenset().union(*(movement.lanes for movement in used))
    in_its_lanes = sorted(used, key=lambda movement: -movement.flow_vph) + [
        m
        for m in junction.movements
        if m.approach is group[0].approach and m.has_traffic and m not in group and m.lanes > lanes
    ]
    green = _shared_green(
        plan, in_its_lanes if used else [m for m in group if plan.lights[m].green]
    )
    discharges = {m: _discharge(junction, plan, m, green, in_its_lanes) for m in group}
    not_red = unite((w for m in used or group for w in plan.lights[m].not_red), plan.cycle)
    actuated = not is_fixed_time(junction.settings.phases or ())
    return StopLine(
        group[0].approach,
        green_s=None if plan.placed else total(green),
        greens=green if plan.placed else None,
        peak_greens=((0.0, plan.cycle),) if actuated else not_red if plan.placed else None,
        cycle_s=plan.cycle,
        movements=discharges,
        assumption=_assumption(junction, group[0], any(d.peak_vph for d in discharges.values())),
        warning=plan.warning,
    )


def _shared_green(plan: SignalPlan, movements: Sequence[Movement]) -> Windows:
    """The greens of the first movement, less those that a car of another would block.

    A movement that has no green in common with them is left out here, and pays by the car.
    """
    greens = [plan.lights[m].green for m in movements]
    return reduce(lambda shared, own: intersect(shared, own, plan.cycle) or shared, greens)


def _discharge(
    junction: Junction, plan: SignalPlan, movement: Movement, green: Windows, used: list[Movement]
) -> Discharge:
    """Rates are for the seconds of ``green``, the line's own."""
    lights, saturation = plan.lights[movement], movement.saturation_vph
    if not movement.has_traffic:
        return Discharge(saturation)
    if not intersect(lights.green, green, plan.cycle):
        # Each of its cars can hold the lane until its own green comes, for one cycle at most.
        return Discharge(
            min(3600 / (total(green) + 3600 / saturation), saturation), saturation, plan.cycle
        )
    permitted = intersect(lights.permitted, green, plan.cycle)
    rivals = _rivals(junction, plan, movement, permitted) if permitted else []
    if not rivals:
        return Discharge(saturation)
    times, lanes = _PERMITTED.at(junction), movement.lane_count
    open_s, protected_s = total(green), total(green) - total(permitted)
    # What leaves in a cycle whatever comes the other way.
    sure = max(protected_s * saturation / 3600, lanes * _SNEAKERS)
    free = min(lanes * 3600 / times.follow_up_s, saturation)
    waits_for = critical_gaps(junction, movement, rivals, times)
    if junction.gaps == "worst":
        return Discharge(free, saturation, 0.0, waits_for, min(3600 * sure / open_s, free))
    blocked_s = min(max(_clearing_time(junction, plan, r) for r in rivals), total(permitted))
    a_lane = capacity_against(movement, waits_for, times)
    in_gaps = (total(permitted) - blocked_s) * min(lanes * a_lane, free) / 3600
    in_gaps += _cars_on_arrow(plan, movement, green, used)
    first_wait = min(blocked_s + long_wait_for_gap(a_lane, times), total(permitted))
    return Discharge(min(3600 * (sure + in_gaps) / open_s, saturation), saturation, first_wait)


def _cars_on_arrow(
    plan: SignalPlan, movement: Movement, green: Windows, used: list[Movement]
) -> float:
    """The mean of its cars that leave a shared lane on a green of its own, in each cycle.

    They go until a car for another exit comes to the front: Σ pᵏ, if a share p may go.
    """
    own, flow = plan.lights[movement], sum(m.flow_vph for m in used)
    protected_s = total(own.green) - total(unite([*green, *own.permitted], plan.cycle))
    going = sum(m.flow_vph for m in used if plan.lights[m].green == own.green)
    if not going:
        return 0.0
    room = int(protected_s * movement.saturation_vph / movement.lane_count / 3600)
    cars: float = sum((going / flow) ** k for k in range(1, min(room, 100) + 1))
    return cars * movement.flow_vph / going


def _rivals(
    junction: Junction, plan: SignalPlan, movement: Movement, permitted: Windows
) -> list[Movement]:
    """The movements with traffic that go first while this one is permitted."""

    def goes_with(other: Movement) -> bool:
        if junction.settings.phases or plan.placed:
            return bool(intersect(plan.lights[other].green, permitted, plan.cycle))
        return any(
            {movement.approach, other.approach} == set(p) for p in phases(junction.approaches)
        )

    def goes_first(other: Movement) -> bool:
        across = turns_across(other.direction, junction.settings.driving_side)
        both_turn = across and other.exit is not movement.exit and plan.lights[other].permitted
        return junction.conflict(movement, other) and not both_turn

    rivals = stated_rivals(junction, movement)
    if rivals is None:
        rivals = [m for m in junction.movements if m.has_traffic and goes_first(m)]
    return [rival for rival in rivals if goes_with(rival)]


def _clearing_time(junction: Junction, plan: SignalPlan, rival: Movement) -> float:
    """The green that the rival's lane group needs for the queue of one red: y·r / (1 − y)."""
    group = next(group for group in junction.lane_groups(rival.approach) if rival in group)
    flow_ratio = sum(movement.flow_vph / movement.saturation_vph for movement in group)
    red = plan.cycle - total(plan.lights[rival].green)
    return flow_ratio * red / (1 - flow_ratio) if flow_ratio < 1 else plan.cycle


def _assumption(junction: Junction, movement: Movement, gives_way: bool) -> str | None:
    settings, parts = junction.settings, []
    if not is_fixed_time(settings.phases or ()):
        parts.append("An actuated signal gives its shortest greens and its longest reds")
    if not settings.phases and not movement.approach.road.green_s:
        parts.append(
            f"Signal greens are not given, so a {settings.cycle_s:g} s cycle is split by demand "
            f"(Webster; equally with none), with {settings.lost_time_s:g} s lost a phase and "
            f"{settings.min_green_s:g} s minimum green; opposing approaches share a phase"
        )
    if gives_way:
        parts.append(
            "A permitted turn at a signal gives way, and holds up the cars in its lane; "
            + _PERMITTED.at(junction).describe(junction)
        )
    return "\n".join(parts) or None
