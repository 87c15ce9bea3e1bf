"""Give-way signs, roundabouts, all-way stops and ramp meters. docs/policies.md derives each."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass

from roadbound.junctions.policy import Approach, EntryQueue, Exit, Junction, Policy, StopLine
from roadbound.junctions.signals import phases

# Critical gap and follow-up time, in seconds.
_GIVE_WAY_GAPS = (6.5, 3.5)
_ROUNDABOUT_GAPS = (5.0, 2.6)
_FULL_STOP_S = 3.0
_ALL_WAY_HEADWAY_S = 4.0
_METER_VPH = 900.0


def _gap_acceptance(
    junction: Junction,
    approach: Approach,
    conflicts: Iterable[tuple[Approach, Exit]],
    defaults: tuple[float, float],
    who: str,
) -> StopLine:
    """A gap of h seconds lets at least (h − critical gap) / follow-up cars go."""
    gap = junction.settings.critical_gap_s or defaults[0]
    follow_up = junction.settings.follow_up_s or defaults[1]
    rate = min(3600 / follow_up, approach.road.capacity_vph)
    return StopLine(
        approach,
        rate_vph=rate,
        latency_s=_FULL_STOP_S if approach.road.sign == "stop" else 0.0,
        gives_way_to=dict.fromkeys(conflicts, gap * rate / 3600),
        peak_vph=rate * approach.road.lanes,
        assumption=f"{who}, with a critical gap of {gap:g} s and a follow-up of {follow_up:g} s",
    )


def _main_road(junction: Junction) -> list[Approach]:
    """The approaches with no sign; failing that, of highest priority; else the largest street."""
    approaches = junction.approaches
    if any(a.road.sign for a in approaches):
        return [a for a in approaches if not a.road.sign]
    top = max(a.road.priority for a in approaches)
    if any(a.road.priority < top for a in approaches):
        return [a for a in approaches if a.road.priority == top]
    return max(
        phases(approaches),
        key=lambda street: (
            sum(a.road.capacity_vph for a in street),
            sum(a.flow_vph for a in street),
            sum(a.road.length_m for a in street),
        ),
    )


@dataclass(frozen=True, repr=False)
class GiveWay(Policy):
    """Side roads wait for gaps in all traffic from the main road, crossing traffic included."""

    name = "give_way"

    def queues(self, junction: Junction) -> list[StopLine | EntryQueue]:
        if not junction.approaches:
            return []
        main = _main_road(junction)
        side = [a for a in junction.approaches if a not in main]
        who = "Side roads (by sign, else priority, else size) give way to the main road"
        lines = []
        for approach in side:
            # Where every road has a sign, each may have to wait for all the others.
            rivals = main or [a for a in side if a is not approach]
            conflicts = [(rival, way_out) for rival in rivals for way_out in junction.exits]
            lines.append(_gap_acceptance(junction, approach, conflicts, _GIVE_WAY_GAPS, who))
        return [*lines, EntryQueue(main, priority=1), EntryQueue(side)]


def _passes(junction: Junction, entry: Approach, rival: Approach, way_out: Exit) -> bool:
    """Whether a car going round from ``rival`` to ``way_out`` passes in front of ``entry``."""
    if way_out.destination == entry.origin:
        return False
    if entry.bearing is None or rival.bearing is None or way_out.bearing is None:
        return True
    if way_out.destination == rival.origin:
        return True
    turn = -1 if junction.settings.driving_side == "right" else 1
    to_entry = turn * (entry.bearing - rival.bearing) % 360
    to_exit = turn * (way_out.bearing - rival.bearing - 180) % 360
    return to_entry <= to_exit


@dataclass(frozen=True, repr=False)
class Roundabout(Policy):
    """Entering cars wait for gaps in the circulating traffic.

    The node is one entry of a ring of roads marked ``roundabout``, or else the whole roundabout.
    """

    name = "roundabout"

    def queues(self, junction: Junction) -> list[StopLine | EntryQueue]:
        ring = [a for a in junction.approaches if a.road.roundabout]
        entering = [a for a in junction.approaches if a not in ring]
        onward = [e for e in junction.exits if e.road.roundabout] or junction.exits
        who = "Cars entering a roundabout give way to those going round"
        lines = []
        for approach in entering:
            conflicts = [(rival, way_out) for rival in ring for way_out in onward] or [
                (rival, way_out)
                for rival in entering
                for way_out in junction.exits
                if rival is not approach and _passes(junction, approach, rival, way_out)
            ]
            lines.append(_gap_acceptance(junction, approach, conflicts, _ROUNDABOUT_GAPS, who))
        return [*lines, EntryQueue(ring, priority=1), EntryQueue(entering)]


@dataclass(frozen=True, repr=False)
class AllWayStop(Policy):
    """Every car stops, and the approaches with traffic take turns, one car each."""

    name = "all_way_stop"

    def queues(self, junction: Junction) -> list[StopLine]:
        headway = junction.settings.follow_up_s or _ALL_WAY_HEADWAY_S
        lines = []
        for approach in junction.approaches:
            others = sum(a.has_traffic for a in junction.approaches if a is not approach)
            round_s = (others + 1) * headway
            lines.append(
                StopLine(
                    approach,
                    rate_vph=3600 / round_s,
                    latency_s=round_s,
                    peak_vph=3600 / headway,
                    assumption=f"An all-way stop passes one car every {headway:g} s, in turns",
                )
            )
        return lines


@dataclass(frozen=True, repr=False)
class RampMeter(Policy):
    """Ramps release one car at a time at ``meter_vph``, then merge in order of arrival."""

    name = "ramp_meter"

    def queues(self, junction: Junction) -> list[StopLine]:
        ramps = [a for a in junction.approaches if a.road.meter_vph]
        assumption = None
        if not ramps and junction.approaches:
            main = _main_road(junction)
            ramps = [a for a in junction.approaches if a not in main]
            assumption = f"No meter_vph is given, so side roads are metered at {_METER_VPH:g} veh/h"
        rates = [a.road.meter_vph or _METER_VPH for a in ramps]
        return [
            StopLine(ramp, rate_vph=rate, latency_s=3600 / rate, assumption=assumption)
            for ramp, rate in zip(ramps, rates, strict=True)
        ]
