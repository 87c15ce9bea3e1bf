"""Give-way signs, roundabouts, all-way stops and ramp meters. docs/policies.md derives each."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

from roadbound.junctions.gap_acceptance import (
    GapTimes,
    allow_for_queueing,
    give_way,
    line_load,
    stated_rivals,
    unimpeded_shares,
)
from roadbound.junctions.geometry import on_one_arm, passes_entry, turns_across
from roadbound.junctions.policy import (
    Approach,
    Discharge,
    EntryQueue,
    Junction,
    Movement,
    Policy,
    StopLine,
)
from roadbound.junctions.signal_plans import phases

_SIDE_ROAD, _OFF_MAIN_ROAD, _ROUNDABOUT = GapTimes(6.5, 3.5), GapTimes(4.1, 2.2), GapTimes(5.0, 2.6)
_FULL_STOP_S = 3.0
_ALL_WAY_HEADWAY_S = 4.0
_METER_VPH = 900.0
# A line draws a warning if cars that may wait this long for a gap load it this much.
_LONG_WAIT_S, _BUSY = 10.0, 0.5
# The order of precedence at a give-way junction.
_ALONG_MAIN, _OFF_MAIN, _ACROSS_MAIN, _FROM_SIDE, _ACROSS_FROM_SIDE = range(5)


def _lines(
    junction: Junction,
    approach: Approach,
    rivals_of: Mapping[Movement, list[Movement]],
    unimpeded: Mapping[Movement, float],
    times: GapTimes,
    who: str,
    minor: bool,
) -> Iterator[StopLine]:
    """A line for each lane group. On a major road, only a movement with rivals has to slow."""
    for group in junction.lane_groups(approach):
        rivals = {m: rivals_of.get(m, []) for m in group}
        if minor or any(rivals.values()):
            discharges = {
                m: give_way(junction, m, rivals[m], times, unimpeded.get(m, 1.0))
                if rivals[m] or (minor and m.gives_way_to != frozenset())
                else Discharge(m.saturation_vph)
                for m in group
            }
            yield StopLine(
                approach,
                latency_s=_FULL_STOP_S if approach.road.sign == "stop" else 0.0,
                assumption=f"{who}; {times.describe(junction)}",
                movements=allow_for_queueing(discharges),
                warning=_warn_if_busy(junction, discharges),
            )


def _warn_if_busy(junction: Junction, discharges: Mapping[Movement, Discharge]) -> str | None:
    waiting = {m: d for m, d in discharges.items() if d.latency_s > _LONG_WAIT_S}
    if line_load(waiting) < _BUSY:
        return None
    return (
        "Cars that give way need over half of the gaps that random traffic leaves. Evenly spaced "
        "traffic leaves fewer, and they can then take longer than their bound; --gaps worst "
        f"assumes nothing [at {junction.node}]"
    )


def _main_roads(junction: Junction) -> list[list[Approach]]:
    """The approaches with no sign; failing that, of highest priority; else the largest streets."""
    approaches, movements = junction.approaches, junction.movements
    if all(m.gives_way_to is not None for m in movements):
        onward = {m.approach for m in movements if m.gives_way_to == frozenset()}
        return [[a for a in approaches if a in onward and not a.road.sign]]
    if any(a.road.sign for a in approaches):
        return [[a for a in approaches if not a.road.sign]]
    top = max(a.road.priority for a in approaches)
    if any(a.road.priority < top for a in approaches):
        return [[a for a in approaches if a.road.priority == top]]
    streets = phases(approaches)
    sizes = [sum(a.road.capacity_vph for a in street) for street in streets]
    return [street for street, size in zip(streets, sizes, strict=True) if size == max(sizes)]


def _busiest(streets: Sequence[list[Approach]]) -> list[Approach]:
    return max(streets, key=lambda s: (sum(a.flow_vph for a in s), sum(a.road.length_m for a in s)))


@dataclass(frozen=True, repr=False)
class GiveWay(Policy):
    """A movement waits for gaps in those that it conflicts with and that have precedence.

    At an ``unsigned`` crossing of equal streets, each may have to wait for the other.
    """

    name = "give_way"
    unsigned: bool = False

    def queues(self, junction: Junction) -> Iterator[StopLine | EntryQueue]:
        if not junction.movements:
            return
        candidates = _main_roads(junction)
        main = [] if self.unsigned and len(candidates) > 1 else _busiest(candidates)
        rank = {m: _precedence(junction, m, main) for m in junction.movements if m.has_traffic}

        def waits_for(own: Movement, other: Movement) -> bool:
            merge_of_equals = own.approach in main and own.exit is other.exit
            ahead = rank[other] < rank[own] or (rank[other] == rank[own] and not merge_of_equals)
            return (ahead or not main) and junction.conflict(own, other)

        def rivals_of(movement: Movement) -> list[Movement]:
            stated = stated_rivals(junction, movement)
            return [m for m in rank if waits_for(movement, m)] if stated is None else stated

        side = [a for a in junction.approaches if a not in main]
        who = "Side roads give way to the cars whose paths they cross or join"
        if main and len(candidates) > 1:
            who = (
                "The map does not tell the main road, so the street with most traffic is taken; "
                f"a sign or a priority settles it [at {junction.node}, from "
                f"{' and '.join(a.origin for a in main)}]\n{who}"
            )
        from_side, off_main = _SIDE_ROAD.at(junction), _OFF_MAIN_ROAD.at(junction)
        rivals = {m: rivals_of(m) for m in rank}
        times = {m: off_main if m.approach in main else from_side for m in rank}
        unimpeded = unimpeded_shares(junction, rivals, times)
        for approach in side:
            yield from _lines(junction, approach, rivals, unimpeded, from_side, who, True)
        who = "A turn off the main road gives way to oncoming cars"
        for approach in main:
            yield from _lines(junction, approach, rivals, unimpeded, off_main, who, False)
        yield EntryQueue(main, priority=1)
        yield EntryQueue(side)


def _precedence(junction: Junction, movement: Movement, main: Sequence[Approach]) -> int:
    """The Highway Capacity Manual's ranks, for a main road that may also bend."""
    across = turns_across(movement.direction, junction.settings.driving_side)
    if movement.approach not in main:
        return _ACROSS_FROM_SIDE if across else _FROM_SIDE
    way_out = movement.exit
    if any(
        way_out.destination == other.origin or on_one_arm(other.bearing, way_out.bearing)
        for other in main
        if other is not movement.approach
    ):
        return _ALONG_MAIN
    return _ACROSS_MAIN if across else _OFF_MAIN


@dataclass(frozen=True, repr=False)
class Roundabout(Policy):
    """Entering cars wait for gaps in the circulating traffic.

    The node is one entry of a ring of roads marked ``roundabout``, or else the whole roundabout.
    """

    name = "roundabout"

    def queues(self, junction: Junction) -> Iterator[StopLine | EntryQueue]:
        ring = [a for a in junction.approaches if a.road.roundabout]
        entering = [a for a in junction.approaches if a not in ring]
        onward = [e for e in junction.exits if e.road.roundabout] or junction.exits

        def passes(entry: Approach, other: Movement) -> bool:
            if ring:
                return other.approach in ring and other.exit in onward
            if other.approach is entry or other.exit.destination == entry.origin:
                return False
            return other.direction == "reverse" or passes_entry(
                other.approach.bearing,
                other.exit.bearing,
                entry.bearing,
                junction.settings.driving_side,
            )

        used = [m for m in junction.movements if m.has_traffic]
        rivals = {
            own: [m for m in used if passes(own.approach, m)]
            for own in used
            if own.approach not in ring
        }
        who = "Cars entering a roundabout give way to those going round"
        for approach in entering:
            yield from _lines(junction, approach, rivals, {}, _ROUNDABOUT.at(junction), who, True)
        yield EntryQueue(ring, priority=1)
        yield EntryQueue(entering)


@dataclass(frozen=True, repr=False)
class AllWayStop(Policy):
    """Every car stops, and the approaches that have a car take turns, one car each.

    So a car waits one headway for each car of another approach, and for at most one of each.
    """

    name = "all_way_stop"

    def queues(self, junction: Junction) -> Iterator[StopLine]:
        headway = junction.settings.follow_up_s or _ALL_WAY_HEADWAY_S
        for approach in junction.approaches:
            rivals = [m for m in junction.movements if m.has_traffic and m.approach is not approach]
            turns = 1 + len({rival.approach for rival in rivals})
            in_turn = Discharge(
                gives_way_to=dict.fromkeys(rivals, headway), least_vph=3600 / (turns * headway)
            )
            yield StopLine(
                approach,
                rate_vph=3600 / headway,
                latency_s=headway,
                assumption=f"An all-way stop passes one car every {headway:g} s, in turns",
                movements={m: in_turn for m in junction.movements if m.approach is approach},
            )


@dataclass(frozen=True, repr=False)
class RampMeter(Policy):
    """Ramps release one car at a time at ``meter_vph``, then merge in order of arrival."""

    name = "ramp_meter"

    def queues(self, junction: Junction) -> list[StopLine]:
        ramps = [a for a in junction.approaches if a.road.meter_vph]
        assumption = None
        if not ramps and junction.movements:
            main = _busiest(_main_roads(junction))
            ramps = [a for a in junction.approaches if a not in main]
            assumption = f"No meter_vph is given, so side roads are metered at {_METER_VPH:g} veh/h"
        rates = [a.road.meter_vph or _METER_VPH for a in ramps]
        return [
            StopLine(ramp, rate_vph=rate, latency_s=3600 / rate, assumption=assumption)
            for ramp, rate in zip(ramps, rates, strict=True)
        ]
