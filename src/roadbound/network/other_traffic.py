"""Traffic known only by road: counts, or a share of what each road can serve."""

from __future__ import annotations

import math
from collections import defaultdict
from dataclasses import dataclass, replace

import numpy as np

from roadbound.arrays import Floats, Mask, ratio, sums
from roadbound.junctions.policy import Policy
from roadbound.network.junction_queues import Crossing, StopLineSpec, describe
from roadbound.network.road_table import RoadTable

_HIGHEST_OCCUPANCY = 0.98


@dataclass(frozen=True, eq=False)
class OtherTraffic:
    """Each road's cap on traffic that no trip lists: burst + flow × min(t, duration)."""

    flow: Floats
    burst: Floats
    duration: Floats
    counted: Mask

    @property
    def present(self) -> Mask:
        return (self.flow > 0) | (self.burst > 0)

    def scaled(self, factor: float) -> OtherTraffic:
        return replace(self, flow=self.flow * factor, burst=self.burst * factor)


def other_traffic(
    table: RoadTable, policies: list[Policy], load: float | None, duration_s: float | None
) -> OtherTraffic:
    """The roads' counts. With ``load``, a road without one carries that share of its capacity."""
    roads = table.roads
    counts = OtherTraffic(
        flow=np.array([(road.flow_vph or 0.0) / 3600 for road in roads]),
        burst=np.array([road.burst or 0.0 for road in roads]),
        duration=np.array([road.flow_duration_s or duration_s or np.inf for road in roads]),
        counted=np.array([road.flow_vph is not None for road in roads], dtype=bool),
    )
    if not load:
        return counts
    everywhere = Crossing(table.capacity, np.ones(table.count, dtype=bool))
    lines = [line for c in describe(table, policies, everywhere).values() for line in c.lines]
    serves = table.rate.copy()
    for line in lines:
        serves[line.road] = min(serves[line.road], line.rate * line.open_share)
    turns, _ = mean_turns(table, np.where(counts.counted, counts.flow, load * serves))
    for line in lines:
        if line.gives_way:
            in_gaps = rate_in_random_gaps(table, line, turns) * line.open_share
            serves[line.road] = min(serves[line.road], in_gaps)
    return replace(counts, flow=np.where(counts.counted, counts.flow, load * serves))


def mean_turns(table: RoadTable, flow: Floats) -> tuple[Floats, Floats]:
    """The mean flow of each turn, and the flow that starts on each road, from road flows.

    An approach's flow takes its exits in proportion to theirs, U-turns aside. No exit gets more
    than its own flow, and what it still lacks starts there.
    """
    approach, way_out = table.turn_approach, table.turn_exit
    pull = np.where(table.tail[approach] == table.head[way_out], 0.0, flow[way_out])
    turns = flow[approach] * ratio(pull, sums(approach, pull, table.count)[approach], 0.0)
    offered = sums(way_out, turns, table.count)
    turns *= np.minimum(1.0, ratio(flow, offered))[way_out]
    lacking = flow - offered
    return turns, np.where(lacking > 1e-9 * flow, lacking, 0.0)


def rate_in_random_gaps(table: RoadTable, line: StopLineSpec, turn_flow: Floats) -> float:
    """An estimate of what a give-way line serves when the cars that it waits for come at random.

    Tanner's (1962) capacity, q(1 − qΔ)·exp(−q(t_c − Δ)) / (1 − exp(−q·t_f)), with one factor for
    bunching per approach, and Δ that approach's shortest headway.
    """
    by_approach: defaultdict[int, float] = defaultdict(float)
    blocked = 0.0
    for approach, way_out, factor in line.gives_way:
        flow = float(turn_flow[table.turn(np.asarray(approach), np.asarray(way_out))])
        by_approach[approach] += flow
        blocked += factor * flow / line.rate
    total = sum(by_approach.values())
    if not total:
        return line.rate
    rate = total * math.exp(-blocked) / -math.expm1(-total / line.rate)
    for approach, flow in by_approach.items():
        occupancy = min(flow / table.capacity[approach], _HIGHEST_OCCUPANCY)
        rate *= (1 - occupancy) * math.exp(occupancy)
    return max(min(rate, line.rate), 1e-9)
