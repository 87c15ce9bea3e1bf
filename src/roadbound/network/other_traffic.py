"""Traffic known only by road: counts, or a share of what each road can serve."""

from __future__ import annotations

import math
from collections import defaultdict
from dataclasses import dataclass, replace

import numpy as np

from roadbound.arrays import Floats, Mask, ratio, sums
from roadbound.junctions.policy import Policy
from roadbound.network.controls.junction_queues import describe
from roadbound.network.controls.movements import Crossing
from roadbound.network.controls.queue_specs import MovementSpec, StopLineSpec
from roadbound.network.road_table import RoadTable

_HIGHEST_OCCUPANCY = 0.98
# On an ordinary day this share, at least, starts anew on each road, or a closed loop stays empty.
RENEWED = 0.1


@dataclass(frozen=True, eq=False)
class OtherTraffic:
    """Each road's cap on traffic that no trip lists: burst + flow × min(t, duration).

    ``standing`` is the part of each burst that is cars which start on the roads.
    """

    flow: Floats
    burst: Floats
    duration: Floats
    counted: Mask
    standing: Floats | float = 0.0

    @property
    def present(self) -> Mask:
        return (self.flow > 0) | (self.burst > 0)

    def scaled(self, factor: float) -> OtherTraffic:
        flow, burst, standing = self.flow * factor, self.burst * factor, self.standing * factor
        return replace(self, flow=flow, burst=burst, standing=standing)

    def crossing(self, table: RoadTable) -> Crossing:
        """It may take any turn but a U-turn, and is taken to do so in its mean shares."""
        used = self.present[table.turn_approach] & self.present[table.turn_exit] & _onward(table)
        turn_flow = mean_turns(table, self.flow)[0] if used.any() else np.zeros(len(used))
        return Crossing(self.flow, self.present, turn_flow, used)


def other_traffic(
    table: RoadTable, policies: list[Policy], load: float | None, duration_s: float | None
) -> OtherTraffic:
    """The roads' counts. With ``load``, a road without one carries that share of its capacity."""
    flow, burst, duration = map(table.roads.column, ("flow_vph", "burst", "flow_duration_s"))
    counts = OtherTraffic(
        flow=np.nan_to_num(flow) / 3600,
        burst=np.nan_to_num(burst),
        duration=np.where(np.isnan(duration), duration_s or np.inf, duration),
        counted=~np.isnan(flow),
    )
    if not load:
        return counts

    def loaded(serves: Floats) -> OtherTraffic:
        return replace(counts, flow=np.where(counts.counted, counts.flow, load * serves))

    # Greens alone set a first flow, which is too high. The lines serve at least what it leaves.
    serves = table.rate.copy()
    quiet = Crossing(
        serves, serves > 0, np.zeros(len(table.turn_exit)), np.zeros(len(table.turn_exit), bool)
    )
    for control in describe(table, policies, quiet).values():
        for line in control.lines:
            serves[line.road] = min(serves[line.road], table.rate[line.road] * line.open_share)
    crossing = replace(loaded(serves).crossing(table), flow=quiet.flow)
    for control in describe(table, policies, crossing).values():
        for line in control.lines:
            serves[line.road] = min(serves[line.road], _approach_capacity(table, line, crossing))
    return loaded(serves)


def _approach_capacity(table: RoadTable, line: StopLineSpec, crossing: Crossing) -> float:
    """The flow on the line's road that would saturate the line, at the mean turning shares."""
    flow = {
        way_out: crossing.turn_flow[table.turn_number(line.road, way_out)]
        for way_out in table.exits(int(table.head[line.road]))
    }
    work = sum(
        flow[way_out] / rate_in_random_gaps(table, movement, crossing.turn_flow)
        for way_out, movement in line.movements.items()
    )
    return float(line.open_share * (sum(flow.values()) / work if work else line.rate))


def _onward(table: RoadTable) -> Mask:
    forward = table.tail[table.turn_approach] != table.head[table.turn_exit]
    onward: Mask = forward & table.stated.allowed & ~table.stated.reserved
    return onward


def turning_shares(table: RoadTable, flow: Floats) -> Floats:
    """The share of its approach's flow that asks for each turn."""
    approach, pull = table.turn_approach, flow[table.turn_exit] * _onward(table)
    return ratio(pull, sums(approach, pull, table.count)[approach], 0.0)


def mean_turns(table: RoadTable, flow: Floats) -> tuple[Floats, Floats]:
    """The mean flow of each turn, and the flow that starts on each road, from road flows.

    An approach's flow takes its exits in proportion to theirs, U-turns aside. No exit gets more
    than its own flow, and what it still lacks starts there.
    """
    approach, way_out = table.turn_approach, table.turn_exit
    turns = flow[approach] * turning_shares(table, flow)
    offered = sums(way_out, turns, table.count)
    turns *= np.minimum(1.0, ratio(flow, offered))[way_out]
    lacking = flow - offered
    return turns, np.where(lacking > 1e-9 * flow, lacking, 0.0)


def rate_in_random_gaps(table: RoadTable, movement: MovementSpec, turn_flow: Floats) -> float:
    """An estimate of what a movement passes when the cars that it waits for come at random.

    Tanner's (1962) capacity, q(1 − qΔ)·exp(−q(t_c − Δ)) / (1 − exp(−q·t_f)), with one factor for
    bunching per approach, and Δ that approach's shortest headway.
    """
    by_approach: defaultdict[int, float] = defaultdict(float)
    blocked = 0.0
    for (approach, way_out), seconds in movement.gives_way.items():
        flow = float(turn_flow[table.turn_number(approach, way_out)])
        by_approach[approach] += flow
        blocked += seconds * flow
    total = sum(by_approach.values())
    if not total:
        return movement.rate
    rate = total * math.exp(-blocked) / -math.expm1(-total / movement.rate)
    for approach, flow in by_approach.items():
        occupancy = min(flow / table.capacity[approach], _HIGHEST_OCCUPANCY)
        rate *= (1 - occupancy) * math.exp(occupancy)
    return max(min(rate, movement.rate), movement.least, 1e-9)
