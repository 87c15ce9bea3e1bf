"""A junction's queues as they usually run: signals keep their stated times, and amber is used.

A move is a turn, or after those the start on a road.
"""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import replace

import numpy as np

from roadbound.arrays import Floats, ratio, sums
from roadbound.junctions.policy import EntryQueue, Gaps, Junction, Policy, StopLine
from roadbound.junctions.signal_plans import is_fixed_time
from roadbound.junctions.windows import Windows, intersect, unite
from roadbound.network.controls.queue_specs import STARTS, StopLineSpec
from roadbound.network.graph import node_settings
from roadbound.network.traffic import Traffic

# Cars that are too near to stop go on for this long; see benchmarks/typical_cars.py.
_AMBER_USED_S = 1.0


class AsStated(Policy):
    """A policy whose actuated phases last their ``duration_s``, under these ``gaps``."""

    def __init__(self, policy: Policy, gaps: Gaps) -> None:
        self.policy, self.gaps, self.name = policy, gaps, str(policy)

    def queues(self, junction: Junction) -> Iterable[StopLine | EntryQueue]:
        settings = junction.settings
        if settings.phases and not is_fixed_time(settings.phases):
            fixed = [p.model_copy(update={"min_s": None, "max_s": None}) for p in settings.phases]
            settings = settings.model_copy(update={"phases": tuple(fixed)})
        return self.policy.queues(replace(junction, settings=settings, gaps=self.gaps))


def actuated_nodes(traffic: Traffic) -> set[int]:
    """Their cycles vary, so no offset holds for them."""
    table = traffic.table
    nodes = {node: table.node_data[node] for node in traffic.controls}
    return {
        node
        for node, values in nodes.items()
        if values.get("phases") and not is_fixed_time(node_settings(values).phases or ())
    }


def mean_turn_flow(traffic: Traffic) -> Floats:
    """The crossing's own ``turn_flow`` has timed cars at their peak."""
    table, routes, cars = traffic.table, traffic.routes, traffic.routes.cars
    if not len(cars.trip):
        return traffic.crossing.turn_flow
    size = ratio(sums(cars.trip, cars.size, len(routes)), routes.car_count * 1.0, 1.0)
    turn = table.turn(routes.road[routes.turning - 1], routes.road[routes.turning])
    listed = sums(turn, (routes.rate * size)[routes.trip[routes.turning]], len(table.turn_exit))
    return listed + traffic.other.crossing(table).turn_flow


def usual_windows(line: StopLineSpec) -> Windows:
    """Its sure greens, and the first moment of each amber."""
    longer = unite(((s, length + _AMBER_USED_S) for s, length in line.windows), line.cycle)
    return intersect(longer, line.peak_windows, line.cycle) or line.windows


def entry_claims(traffic: Traffic) -> tuple[Floats, Floats]:
    """Each move's rank at the entry of its exit, from 0 for the first, and its weight there.

    Where no weights are stated, full approaches share an exit by their capacities.
    """
    table, turns = traffic.table, len(traffic.table.turn_exit)
    rank = np.zeros(turns + table.count)
    weight = np.append(table.capacity[table.turn_approach], table.capacity)
    for node, control in traffic.controls.items():
        levels = sorted({group.priority for group in control.groups}, reverse=True)
        for group in control.groups if len(control.groups) > 1 else ():
            for road in group.inputs:
                for way_out in table.exits(node):
                    move = turns + way_out if road == STARTS else table.turn_number(road, way_out)
                    rank[move] = levels.index(group.priority)
                    weight[move] = group.weight / len(group.inputs) or weight[move]
    return rank, weight
