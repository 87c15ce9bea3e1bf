"""Everything that the solver and the simulator are both given."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np

from roadbound.arrays import sums
from roadbound.junctions.policy import Policy
from roadbound.network.junction_queues import Control, Crossing, describe
from roadbound.network.other_traffic import OtherTraffic
from roadbound.network.road_table import RoadTable
from roadbound.network.routing import Routes


@dataclass(frozen=True, eq=False)
class Traffic:
    """A network with trips on their paths, other traffic, and the queues of its junctions."""

    table: RoadTable
    policies: list[Policy]
    routes: Routes
    other: OtherTraffic
    crossing: Crossing
    controls: Mapping[int, Control]

    @staticmethod
    def on(
        table: RoadTable, policies: list[Policy], routes: Routes, other: OtherTraffic
    ) -> Traffic:
        crossing = _crossing(routes, Crossing(other.flow, other.present))
        return Traffic(
            table, policies, routes, other, crossing, describe(table, policies, crossing)
        )

    def plus(self, extra: Routes) -> Traffic:
        """With more trips, listed last. Only the junctions that they cross are described anew."""
        crossing = _crossing(extra, self.crossing)
        crossed = np.unique(self.table.tail[extra.road[extra.turning]]).tolist()
        controls = {**self.controls, **describe(self.table, self.policies, crossing, crossed)}
        return replace(self, routes=self.routes + extra, crossing=crossing, controls=controls)


def _crossing(routes: Routes, already: Crossing) -> Crossing:
    approach, trip = routes.road[routes.turning - 1], routes.trip[routes.turning]
    count = len(already.flow)
    return Crossing(
        already.flow + sums(approach, routes.rate[trip], count),
        already.present | (sums(approach, routes.has_traffic[trip], count) > 0),
    )
