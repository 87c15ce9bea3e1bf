"""How fast a movement leaves when it must wait for gaps in others."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

from roadbound.junctions.policy import Discharge, Junction, Movement

# Of 100 cars at the head of a queue, one waits longer for its gap than is allowed for.
_RARE = 0.01
_SLOWEST_VPH = 1e-3
# The allowance for a run of long waits stops growing at this load, where it is fivefold.
_FULLEST = 0.9
# Where waiting rivals leave a smaller share of the gaps, none is counted on.
_FEWEST_GAPS = 0.1


class GapTimes(NamedTuple):
    """The shortest gap that a driver takes, and the time between cars that take the same gap."""

    critical_s: float
    follow_up_s: float

    def at(self, junction: Junction) -> GapTimes:
        """With the junction's own settings in place of these defaults."""
        settings = junction.settings
        return GapTimes(
            settings.critical_gap_s or self.critical_s, settings.follow_up_s or self.follow_up_s
        )

    def describe(self, junction: Junction) -> str:
        kind = "come at random" if junction.gaps == "random" else "may all be just too short"
        return (
            f"gaps {kind}, with a critical gap of {self.critical_s:g} s and a follow-up of "
            f"{self.follow_up_s:g} s"
        )


def random_gap_capacity(opposing_vph: float, times: GapTimes) -> float:
    """Harders' (1968) formula, the potential capacity of the Highway Capacity Manual, in veh/h.

    >>> round(random_gap_capacity(600, GapTimes(6.5, 3.5)))
    459
    """
    flow = opposing_vph / 3600
    if flow < 1e-9:
        return 3600 / times.follow_up_s
    taken = math.exp(-flow * times.critical_s) / -math.expm1(-flow * times.follow_up_s)
    return max(opposing_vph * taken, _SLOWEST_VPH)


def critical_gaps(
    junction: Junction, movement: Movement, rivals: Sequence[Movement], times: GapTimes
) -> dict[Movement, float]:
    merging = junction.settings.merging_gap_s or times.critical_s
    return {rival: merging if rival.exit is movement.exit else times.critical_s for rival in rivals}


def capacity_against(movement: Movement, gaps: Mapping[Movement, float], times: GapTimes) -> float:
    """For one lane. Streams all leave a gap with the product of their chances, exp(−Σ q·t_c).

    As in the Highway Capacity Manual, a car that joins a stream needs a gap in one lane of it.
    """
    flows = {
        rival: rival.flow_vph / max(min(rival.lane_count, rival.exit.road.lanes), 1)
        if rival.exit is movement.exit
        else rival.flow_vph
        for rival in gaps
    }
    flow = sum(flows.values())
    mean = sum(flows[rival] * gap for rival, gap in gaps.items()) / flow if flow else 0.0
    return random_gap_capacity(flow, times._replace(critical_s=mean))


def long_wait_for_gap(capacity_vph: float, times: GapTimes) -> float:
    """What the first car's wait for a gap rarely passes, its tail being about exponential.

    Most cars do not wait at all, so the tail's scale is the spread of the waits, not their mean.
    That spread is near √(h² − t_f²), where h is the mean time between departures.
    """
    spread = math.sqrt(max((3600 / capacity_vph) ** 2 - times.follow_up_s**2, 0.0))
    return -math.log(_RARE) * spread


def line_load(discharges: Mapping[Movement, Discharge]) -> float:
    """The share of the time for which a lane group's cars need its line."""
    return sum(m.flow_vph / d.rate_vph for m, d in discharges.items() if d.rate_vph)


def allow_for_queueing(discharges: Mapping[Movement, Discharge]) -> dict[Movement, Discharge]:
    """On a busy line, a car also sits through the long waits of those ahead of it.

    In the D/M/1 queue (Kendall 1953) that stretches the tail of its wait by 1 / (1 − σ), where
    σ = exp(−(1 − σ) / load) is the chance that it finds the line taken.
    """
    load, taken = min(line_load(discharges), _FULLEST), _FULLEST
    if not load or not any(d.latency_s for d in discharges.values()):
        return dict(discharges)
    for _ in range(200):  # It falls towards the root, so stopping early errs upward.
        taken, was = math.exp((taken - 1) / load), taken
        if was - taken < 1e-9:
            break
    return {m: replace(d, latency_s=d.latency_s / (1 - taken)) for m, d in discharges.items()}


def give_way(
    junction: Junction,
    movement: Movement,
    rivals: Sequence[Movement],
    times: GapTimes,
    unimpeded: float = 1.0,
) -> Discharge:
    """With no signal. Each lane that has one to go to takes gaps of its own.

    Of random gaps, it gets the share that is ``unimpeded`` by rivals that wait for them too.
    """
    lanes = min(movement.lane_count, movement.exit.road.lanes)
    free = min(lanes * 3600 / times.follow_up_s, movement.saturation_vph)
    peak = min(movement.lane_count * 3600 / times.follow_up_s, movement.saturation_vph)
    if junction.gaps == "worst" or unimpeded < _FEWEST_GAPS:
        # A gap of h seconds lets at least (h − critical gap) / follow-up cars go.
        return Discharge(free, peak, gives_way_to=critical_gaps(junction, movement, rivals, times))
    a_lane = capacity_against(movement, critical_gaps(junction, movement, rivals, times), times)
    a_lane *= unimpeded
    return Discharge(min(lanes * a_lane, free), peak, long_wait_for_gap(a_lane, times))


def unimpeded_shares(
    junction: Junction,
    rivals: Mapping[Movement, Sequence[Movement]],
    times: Mapping[Movement, GapTimes],
) -> dict[Movement, float]:
    """For each movement with traffic, the chance that no rival of higher rank has a queue.

    This is the Highway Capacity Manual's impedance, Π (1 − flow ÷ capacity) over the rivals that
    give way themselves. Two movements that wait for each other are of equal rank.
    """
    shares = dict.fromkeys(rivals, 1.0)
    queueing = {m: [r for r in rivals[m] if rivals[r] and m not in rivals[r]] for m in rivals}
    impeding = {rival for found in queueing.values() for rival in found}
    if junction.gaps == "worst" or not impeding:
        return shares
    potential = {m: give_way(junction, m, rivals[m], times[m]).rate_vph or 0.0 for m in impeding}
    for _ in rivals:  # Each round settles one more rank.
        idle = {
            m: max(1 - m.flow_vph / max(potential[m] * shares[m], _SLOWEST_VPH), 0.0)
            for m in impeding
        }
        shares, before = {m: math.prod(idle[r] for r in queueing[m]) for m in rivals}, shares
        if shares == before:
            break
    return shares


def stated_rivals(junction: Junction, movement: Movement) -> list[Movement] | None:
    """The movements with traffic that the file has it give way to; None if it does not say."""
    if movement.gives_way_to is None:
        return None
    return [m for m in junction.movements if m.has_traffic and m.name in movement.gives_way_to]
