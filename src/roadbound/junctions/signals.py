"""Fixed-time signals: phases, and greens for the approaches that state none."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

from roadbound.errors import InputError
from roadbound.junctions.policy import Approach, Junction, Policy, StopLine

_OPPOSING_WITHIN_DEGREES = 35.0
# A signal with one phase stops traffic for somebody whom the network does not show.
_UNSEEN_PHASE_S = 20.0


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


def greens(junction: Junction) -> dict[Approach, float]:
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


@dataclass(frozen=True, repr=False)
class Signal(Policy):
    """Each stop line is open for its green in every cycle, at any offset."""

    name = "signal"

    def queues(self, junction: Junction) -> list[StopLine]:
        settings = junction.settings
        plan = (
            f"Signal greens are not given, so a {settings.cycle_s:g} s cycle is split by demand "
            f"(Webster; equally with none), with {settings.lost_time_s:g} s lost a phase and "
            f"{settings.min_green_s:g} s minimum green; opposing approaches share a phase"
        )
        return [
            StopLine(
                approach,
                green_s=green,
                cycle_s=settings.cycle_s,
                assumption=None if approach.road.green_s else plan,
            )
            for approach, green in greens(junction).items()
        ]
