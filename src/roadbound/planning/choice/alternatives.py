"""What a comparison tries: the usual controls, each as it would be built there."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np

from roadbound.arrays import Ints
from roadbound.junctions.merges import Fifo
from roadbound.junctions.policy import Junction, Policy
from roadbound.junctions.registry import registered_policy
from roadbound.junctions.signal_plans import phases
from roadbound.junctions.signals import Signal
from roadbound.network.controls.movements import Crossing, junction_at
from roadbound.network.controls.sites import traffic_crosses
from roadbound.network.fleet import START_UP_S
from roadbound.network.road_table import RoadTable
from roadbound.network.scenario import AS_GIVEN, Scenario
from roadbound.network.traffic import Traffic

CONTROLS = ("signal", "give_way", "roundabout", "all_way_stop")
_MERGES = ("fifo", "priority", "share")
SHORTEST_CYCLE_S, LONGEST_CYCLE_S = 40.0, 120.0


def usual_policies(traffic: Traffic, nodes: Sequence[int]) -> list[str]:
    """Those worth trying at these nodes, less the one that they all have already."""
    table = traffic.table
    names: tuple[str, ...] = (*_MERGES, "signal", "give_way")
    if any(traffic_crosses(table, node, traffic.crossing.used) for node in nodes):
        names = (*CONTROLS, *_MERGES)
    present = [traffic.policies[node] for node in nodes]
    return [AS_GIVEN, *(n for n in names if any(p != registered_policy(n) for p in present))]


def with_policy(traffic: Traffic, leader: Ints | None, policy: Policy | str) -> Scenario:
    """The policy at each node with a ``leader``, or with None wherever roads merge or cross."""
    if isinstance(policy, str) and policy.strip().lower() == AS_GIVEN:
        return Scenario(name=AS_GIVEN)
    if leader is None:
        return Scenario(name=str(policy), policy=policy)
    table, is_signal = traffic.table, isinstance(registered_policy(policy), Signal)
    at, settings = [], dict[str, dict[str, Any]]()
    for node in np.flatnonzero(leader >= 0).tolist():
        name = table.nodes[node]
        if (
            table.merges_or_crosses[node]
            or not table.merges_or_crosses[leader == leader[node]].any()
        ):
            at.append(name)
            if is_signal and _is_untimed(traffic, node):
                settings[name] = {"cycle_s": webster_cycle(table, node, traffic.crossing)}
        elif not is_signal:
            # A signal that the map puts just before the junction goes with the rest of it.
            settings[name] = {"policy": Fifo()}
    return Scenario(name=str(policy), policy=policy, at=tuple(at), nodes=settings)


def _is_untimed(traffic: Traffic, node: int) -> bool:
    table = traffic.table
    stated = table.node_data[node]
    return not (
        isinstance(traffic.policies[node], Signal)
        or any(stated.get(name) for name in ("cycle_s", "phases"))
        or any(table.roads[road].green_s for road in table.approaches(node))
    )


def webster_cycle(table: RoadTable, node: int, crossing: Crossing) -> float:
    """Webster's (1958) cycle of least delay, (1.5·L + 5) / (1 − Y), in the usual range."""
    junction = junction_at(table, node, crossing)
    ratios = _flow_ratios(junction)
    settings, spare = junction.settings, 1 - sum(ratios)
    lost = len(ratios) * (settings.lost_time_s + START_UP_S * (table.fleet is not None))
    cycle = min((1.5 * lost + 5) / spare, LONGEST_CYCLE_S) if spare > 0 else LONGEST_CYCLE_S
    shortest = max(SHORTEST_CYCLE_S, len(ratios) * (settings.lost_time_s + settings.min_green_s))
    return float(round(max(cycle, shortest)))


def _flow_ratios(junction: Junction) -> list[float]:
    """For each phase, the share of the time that its busiest lane group needs."""
    return [
        max(
            (
                sum(movement.flow_vph / movement.saturation_vph for movement in group)
                for approach in phase
                for group in junction.lane_groups(approach)
            ),
            default=0.0,
        )
        for phase in phases(junction.approaches)
    ]
