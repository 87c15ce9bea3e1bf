"""The turns that a network states or bans, by number."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable
from typing import TYPE_CHECKING

import numpy as np

from roadbound.arrays import Mask
from roadbound.errors import located, suggestion
from roadbound.roads.turns import Turn

if TYPE_CHECKING:
    from roadbound.network.road_table import RoadTable


class StatedTurns:
    """``allowed`` and ``reserved`` cover every turn of the table, and ``of`` the stated ones."""

    def __init__(self, table: RoadTable) -> None:
        self.allowed: Mask = np.ones(len(table.turn_exit), dtype=bool)
        self.reserved: Mask = ~self.allowed
        self.of: dict[int, Turn] = {}
        stating = table.roads.has("turns") | table.roads.column("banned_turns").astype(bool)
        for approach in np.flatnonzero(stating & ~table.zone[table.head]).tolist():
            self._read(table, approach)

    def _read(self, table: RoadTable, approach: int) -> None:
        road, exits = table.roads[approach], table.exits(int(table.head[approach]))
        by_name = roads_by_name(table, exits, end=1)

        def turns_to(name: str, field: str) -> list[int]:
            if name not in by_name:
                raise located(
                    table.where(int(table.head[approach])),
                    f"the road from {table.edges[approach][0]} names {name!r:.60} in its {field}, "
                    f"but no road leads there.{suggestion(name, by_name)} Name one of "
                    f"{', '.join(by_name) or 'its exits'}",
                )
            return [table.turn_number(approach, way_out) for way_out in by_name[name]]

        if road.turns is not None:
            self.allowed[[table.turn_number(approach, way_out) for way_out in exits]] = False
        for turn in road.turns or ():
            for number in turns_to(turn.to, "turns"):
                self.allowed[number], self.reserved[number], self.of[number] = (
                    True,
                    turn.reserved,
                    turn,
                )
        for name in road.banned_turns or ():
            self.allowed[turns_to(name, "banned_turns")] = False


def roads_by_name(table: RoadTable, roads: Iterable[int], end: int) -> dict[str, list[int]]:
    """Roads by the node at their start (0) or end (1), and parallel ones also as ``node|key``."""
    by_node = defaultdict(list)
    for road in roads:
        by_node[table.edges[road][end]].append(road)
    keyed = {
        f"{node}|{table.edges[road][2]}": [road]
        for node, parallel in by_node.items()
        for road in parallel
        if len(parallel) > 1
    }
    return {**by_node, **keyed}
