"""When each movement has green: from a junction's phases, or from the greens of its roads."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from itertools import accumulate
from typing import NamedTuple

from roadbound.errors import InputError
from roadbound.junctions.geometry import turns_across
from roadbound.junctions.policy import Approach, Junction, Movement, Phase
from roadbound.junctions.windows import Windows, intersect, total, unite

_OPPOSING_WITHIN_DEGREES = 35.0
# A signal with one phase stops traffic for somebody whom the network does not show.
_UNSEEN_PHASE_S = 20.0
# A road this short that is always green lies inside a wide junction.
_INSIDE_M = 30.0


class Lights(NamedTuple):
    """One movement's greens, the part of them that is ``permitted``, and all that is not red."""

    green: Windows
    permitted: Windows
    not_red: Windows


class SignalPlan(NamedTuple):
    """Unless it is ``placed``, the windows give the lengths of the greens but not their starts."""

    cycle: float
    lights: dict[Movement, Lights]
    placed: bool
    warning: str | None = None


def phases(approaches: Sequence[Approach]) -> list[list[Approach]]:
    """Pair opposing approaches, straightest first. Any other has a phase of its own."""
    pairs = sorted(
        (abs((a.bearing - b.bearing) % 360 - 180), i, j)
        for i, a in enumerate(approaches)
        for j, b in enumerate(approaches[:i])
        if a.bearing is not None and b.bearing is not None
    )
    alone = dict(enumerate(approaches))
    paired = []
    for bend, i, j in pairs:
        if bend <= _OPPOSING_WITHIN_DEGREES and i in alone and j in alone:
            paired.append([alone.pop(j), alone.pop(i)])
    return paired + [[approach] for approach in alone.values()]


def split(total_s: float, demands: Sequence[float], least_s: float) -> list[float]:
    """Divide a time in proportion to demands, giving each at least ``least_s`` if all can have it.

    With flow ratios as demands this is Webster's (1958) split, which saturates phases equally.

    >>> split(82, [0.3, 0.1], 7), split(82, [0.3, 0.0], 7)
    ([61.5, 20.5], [75.0, 7])
    """
    if not any(demands) or least_s * len(demands) >= total_s:
        return [total_s / len(demands)] * len(demands)
    greens = [least_s] * len(demands)
    remaining = sum(demands)
    for i in sorted(range(len(demands)), key=demands.__getitem__):
        greens[i] = max(least_s, round(total_s * demands[i] / remaining, 9))
        total_s -= greens[i]
        remaining -= demands[i]
    return greens


def green_time(junction: Junction, phase_count: int) -> float:
    """The part of the cycle that the phases divide among them."""
    settings = junction.settings
    unseen = min(_UNSEEN_PHASE_S, settings.cycle_s / 2) if phase_count == 1 else 0.0
    return settings.cycle_s - phase_count * settings.lost_time_s - unseen


def approach_greens(junction: Junction) -> dict[Approach, float]:
    """Each approach's effective green: its own, else its phase's, else a split by demand."""
    groups = phases(junction.approaches)
    stated = [max(a.road.green_s or 0.0 for a in group) for group in groups]
    untimed = [group for group, green in zip(groups, stated, strict=True) if not green]
    shares: list[float] = []
    if untimed:
        left = green_time(junction, len(groups)) - sum(stated)
        if left <= 0:
            raise InputError(
                f"a cycle of {junction.settings.cycle_s:g} s leaves no green for the road from "
                f"{untimed[0][0].origin}; raise cycle_s, or give that road a green_s"
            )
        ratios = [max(a.flow_vph / a.road.capacity_vph for a in group) for group in untimed]
        shares = split(left, ratios, junction.settings.min_green_s)
    computed = iter(shares)
    phase_greens = [green or next(computed) for green in stated]
    return {
        approach: approach.road.green_s or green
        for group, green in zip(groups, phase_greens, strict=True)
        for approach in group
    }


def plan_by_roads(junction: Junction) -> SignalPlan:
    """All of an approach's movements share its green, and turns across traffic are permitted."""
    cycle, lengths = junction.settings.cycle_s, approach_greens(junction)
    for approach, length in lengths.items():
        if length > cycle:
            raise InputError(
                f"the road from {approach.origin} has a green of {length:g} s, longer than the "
                f"cycle of {cycle:g} s; shorten green_s or raise cycle_s"
            )
    used = [a for a in junction.approaches if a.has_traffic] or junction.approaches
    placed = all(a.road.green_start_s is not None for a in used)
    groups = phases(junction.approaches)
    starts = accumulate((max(lengths[a] for a in group) for group in groups), initial=0.0)
    window = {
        a: unite(
            [(start if a.road.green_start_s is None else a.road.green_start_s, lengths[a])], cycle
        )
        for group, start in zip(groups, starts, strict=False)
        for a in group
    }
    lights = {}
    for movement in junction.movements:
        green = window[movement.approach]
        across = turns_across(movement.direction, junction.settings.driving_side)
        lights[movement] = Lights(green, green if across or movement.gives_way_to else (), green)
    return SignalPlan(cycle, lights, placed, _misfit(junction, groups, window, placed))


def _misfit(
    junction: Junction, groups: list[list[Approach]], window: dict[Approach, Windows], placed: bool
) -> str | None:
    """A warning if streets whose paths cross cannot have their greens one after the other."""
    cycle = junction.settings.cycle_s
    street = {
        a: number
        for number, group in enumerate(groups)
        for a in group
        if a.bearing is not None and (total(window[a]) < cycle or a.road.length_m > _INSIDE_M)
    }
    moves = [m for m in junction.movements if m.approach in street and m.has_traffic]
    clashing = {
        (one.approach, other.approach)
        for one in moves
        for other in moves
        if street[one.approach] < street[other.approach]
        and one.exit is not other.exit
        and junction.conflict(one, other)
    }
    for one, other in sorted(clashing, key=lambda pair: (pair[0].origin, pair[1].origin)):
        lengths = total(window[one]), total(window[other])
        if sum(lengths) > cycle + 1e-6 or (placed and intersect(window[one], window[other], cycle)):
            return (
                "Crossing streets have green at the same time, which no signal can run, so times "
                f"there are too low; correct green_s or green_start_s [at {junction.node}, "
                f"{lengths[0]:g} s from {one.origin} and {lengths[1]:g} s from {other.origin} in a "
                f"cycle of {cycle:g} s]"
            )
    return None


def plan_by_phases(junction: Junction, durations: Sequence[float]) -> SignalPlan:
    """The junction's own phases, each lasting as given."""
    listed, cycle = junction.settings.phases or (), sum(durations)
    starts = accumulate(durations, initial=0.0)
    steps = list(zip(listed, starts, durations, strict=False))

    def when(movement: Movement, names: Callable[[Phase], tuple[str, ...]]) -> Windows:
        return unite(((s, d) for phase, s, d in steps if movement.name in names(phase)), cycle)

    lights = {
        movement: Lights(
            when(movement, lambda phase: phase.green + phase.permitted),
            when(movement, lambda phase: phase.permitted),
            when(movement, lambda phase: phase.green + phase.permitted + phase.amber),
        )
        for movement in junction.movements
    }
    return SignalPlan(cycle, lights, is_fixed_time(listed))


def is_fixed_time(listed: Sequence[Phase]) -> bool:
    return all(phase.shortest_s == phase.longest_s for phase in listed)


def worst_durations(junction: Junction, group: Sequence[Movement]) -> list[float]:
    """For these movements, the shortest greens and longest reds that an actuated signal allows."""
    names = {movement.name for movement in group}
    return [
        phase.shortest_s if names <= {*phase.green, *phase.permitted} else phase.longest_s
        for phase in junction.settings.phases or ()
    ]
