"""The cars that start on roads under the ``open`` model, as traffic that others must wait for."""

from __future__ import annotations

from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np

from roadbound.arrays import Mask, sums
from roadbound.junctions.merges import Fifo
from roadbound.junctions.policy import Policy
from roadbound.network.road_table import RoadTable
from roadbound.network.routes import Routes

if TYPE_CHECKING:
    from roadbound.network.other_traffic import OtherTraffic


def has_standing_cars(table: RoadTable) -> bool:
    return table.road_model == "open" and bool(np.isfinite(table.initial_rate).any())


def with_standing_cars(
    table: RoadTable, policies: list[Policy], routes: Routes, other: OtherTraffic
) -> OtherTraffic:
    """They join their road's count as one burst, so they take room and queue at its end.

    They have no route, so each exit on which they can meet others or be slowed may get them all.
    Where they can hold up only the trips behind them, the road's own couple covers them exactly.
    """
    if not has_standing_cars(table):
        return other
    given = replace(other, burst=np.maximum(other.burst - other.standing, 0.0))
    density, lanes, length = map(table.roads.column, ("density_vpkm", "lanes", "length_m"))
    cars = np.nan_to_num(density) * lanes * length / 1000
    approach, way_out = table.turn_approach, table.turn_exit
    onward = table.stated.allowed & (table.tail[approach] != table.head[way_out])
    turn = table.turn(routes.road[routes.turning - 1], routes.road[routes.turning])
    turning = np.bincount(turn, minlength=len(approach))
    users = np.bincount(routes.road, minlength=table.count)

    meets = table.merges_or_crosses[table.tail[way_out]] | given.present[way_out]
    meets |= (users[way_out] > turning) | (table.rate[way_out] < table.capacity[approach])
    stops: Mask = np.array([type(policy) is not Fifo for policy in policies])[table.head]
    stops |= table.roads.has("sign")
    queues = meets | stops[approach]
    shared = queues | (users[approach] > turning) | given.present[approach]
    mixes = sums(routes.trip[routes.turning], shared[turn], len(routes)) > 0
    felt = sums(approach, onward & queues, table.count) + given.present
    felt += sums(routes.road, mixes[routes.trip], table.count)

    standing = cars * (felt > 0)
    standing += sums(way_out, standing[approach] * (onward & meets), table.count)
    return replace(given, burst=given.burst + standing, standing=standing)
