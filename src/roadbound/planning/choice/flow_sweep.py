"""One junction under each control, over a grid of main and side flows."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence

import numpy as np

from roadbound import progress
from roadbound.arrays import Floats, Ints, maxima
from roadbound.junctions.merges import Fifo
from roadbound.junctions.policy import Policy
from roadbound.junctions.signals import Signal
from roadbound.network.fleet import Fleet
from roadbound.network.other_traffic import other_traffic
from roadbound.network.road_table import RoadTable
from roadbound.network.routes import Routes
from roadbound.network.traffic import Traffic
from roadbound.planning.choice.alternatives import webster_cycle
from roadbound.planning.choice.lone_junction import LoneJunction
from roadbound.results.comparing.performance import Performance, turn_saturation
from roadbound.results.comparing.sweep import Outcome
from roadbound.roads.vehicle import Vehicle
from roadbound.solver.estimates.mean_rates import at_mean_rates
from roadbound.solver.estimates.services import HOUR_S, Services
from roadbound.solver.estimates.trip_times import Estimate
from roadbound.solver.queue_index import QueueIndex

_STEPS = 12
# A street's scale ends at about this flow for each of its lanes, where no control is left.
_MAIN_LANE_VPH, _SIDE_LANE_VPH = 1200, 600
_QUEUE_SHARE = 0.95


def usual_flows(junction: LoneJunction, main: bool) -> list[float]:
    """Round steps that reach past the street's capacity, and past its present flow."""
    present = junction.flow_vph[junction.on_main == main].sum()
    top = max(
        junction.lane_count(main) * (_MAIN_LANE_VPH if main else _SIDE_LANE_VPH), 1.2 * present
    )
    step = 50 * math.ceil(top / _STEPS / 50)
    return [float(step * k) for k in range(1, _STEPS + 1)]


def sweep_flows(
    junction: LoneJunction,
    flows: Sequence[tuple[float, float]],
    policies: Sequence[Policy],
    turning: float,
    vehicle: Vehicle | None,
) -> Iterator[list[Outcome]]:
    """For each policy, its outcome at each (main, side) flow. ``vehicle`` is None for ideal ones.

    Each pair of flows has its own copy of the junction, so that one estimate covers them all.
    """
    table = RoadTable(junction.copies(len(flows)))
    table = table.driven_by(Fleet.of(vehicle, table.count, False) if vehicle else None, "random")
    main, side = np.array(flows).T[:, :, None] / HOUR_S
    rates = junction.shares(turning) * np.where(junction.on_main, main, side)
    roads = np.array(junction.paths(table, len(flows))).reshape(len(flows), -1, 2)
    for done, policy in enumerate(policies):
        progress.report("Trying controls", done, len(policies))
        with progress.listening(None):
            outcomes = _outcomes(table, policy, roads, rates)
        yield outcomes


def _outcomes(table: RoadTable, policy: Policy, roads: Ints, rates: Floats) -> list[Outcome]:
    centres = table.head[roads[:, 0, 0]]
    cycles: list[float | None] = [None] * len(centres)
    if isinstance(policy, Signal):
        crossing = _traffic(table, Fifo(), roads, rates).crossing
        cycles = [webster_cycle(table, node, crossing) for node in centres.tolist()]
    for node, cycle in zip(centres.tolist(), cycles, strict=True):
        table.node_data[node]["cycle_s"] = cycle
    load = turn_saturation(Services(at_mean_rates(_traffic(table, policy, roads, rates))))
    saturation = maxima(table.head[table.turn_approach], load, len(table.nodes))[centres]
    # An overload's delay only tells how long it was left to grow, so those copies stay empty.
    traffic = _traffic(table, policy, roads, rates * (saturation <= 1)[:, None])
    leader = np.full(len(table.nodes), -1)
    leader[centres] = centres
    at = Performance(Estimate(traffic), QueueIndex(traffic), leader, _QUEUE_SHARE)
    figures = zip(at.delay.tolist(), at.levels, at.queue.tolist(), strict=True)
    found: dict[int, tuple[float | None, str | None, float | None]]
    found = dict(zip(at.nodes.tolist(), figures, strict=True))
    return [
        Outcome(str(policy), *found.get(node, (None, "F", None)), busiest, cycle)
        for node, busiest, cycle in zip(centres.tolist(), saturation.tolist(), cycles, strict=True)
    ]


def _traffic(table: RoadTable, policy: Policy, roads: Ints, rates: Floats) -> Traffic:
    paths, count = roads[rates > 0], int((rates > 0).sum())
    routes = Routes(
        table.tail[paths[:, 0]],
        table.head[paths[:, 1]],
        rates[rates > 0],
        np.zeros(count),
        np.full(count, HOUR_S),
        np.full(count, 2),
        paths.ravel(),
    )
    policies: list[Policy] = [Fifo()] * len(table.nodes)
    for node in table.head[paths[:, 0]].tolist():
        policies[node] = policy
    return Traffic.on(table, policies, routes, other_traffic(table, policies, None, None))
