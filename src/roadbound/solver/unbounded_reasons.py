"""Why a queue has no bound, and where the trouble starts."""

from __future__ import annotations

import numpy as np

from roadbound.digraphs import Digraph
from roadbound.solver.saturation import Saturation
from roadbound.solver.trip_arrivals import Visits
from roadbound.solver.waits.worst_case import Waits, dependencies

_SATURATED = 1 - 1e-9
_CURE = "give --duration for a finite bound"


class Causes:
    """Traces each endless wait back to an overloaded queue, if there is one."""

    def __init__(self, visits: Visits, waits: Waits, loads: Saturation) -> None:
        self._index, self._loads = visits.index, loads
        endless = np.isinf(waits.longest)
        self._root = np.full(len(endless), -1)
        if (overloaded := endless & (loads.saturation >= _SATURATED)).any():
            links = dependencies(visits, waits.views)
            streams = np.ones(links.size - len(endless), dtype=bool)
            passes = np.append(endless, streams)[links.head]
            links = Digraph(links.tail[passes], links.head[passes], links.size)
            self._root = links.nearest(np.append(overloaded, ~streams))[: len(endless)]
        self._reasons: dict[int, str] = {}

    def reason(self, queue: int) -> str:
        if queue not in self._reasons:
            self._reasons[queue] = f"{self._cause(queue)}; {_CURE}"
        return self._reasons[queue]

    def _cause(self, queue: int) -> str:
        root = int(self._root[queue])
        if root == queue:
            return self._overload(queue)
        if root >= 0:
            return f"{self._place(queue)} gets the overflow from upstream: {self._overload(root)}"
        return (
            f"no bound was found for {self._place(queue)}, at saturation "
            f"{self._loads.saturation[queue]:.3f}: waits that feed each other do not settle"
        )

    def _overload(self, queue: int) -> str:
        index, loads = self._index, self._loads
        whole = index.rate[queue] * index.open_share[queue]
        yields = loads.serves[queue] < whole * _SATURATED
        place, after = self._place(queue), " after the traffic that goes first" * bool(yields)
        if yields and not index.is_entry[queue]:
            after = " after giving way and turning"
            if index.lines[queue].gives_way and index.table.gaps == "worst":
                after += " (in the worst gaps; see --gaps random)"
        if not loads.flow[queue]:
            return f"{place} has no room left{after}"
        return (
            f"{place} is asked for {loads.flow[queue] * 3600:,.0f} veh/h and serves "
            f"{loads.serves[queue] * 3600:,.0f}{after}"
        )

    def _place(self, queue: int) -> str:
        table = self._index.table
        road = table.label(int(self._index.queue_road[queue]))
        return road if self._index.is_entry[queue] else f"the stop line of {road}"
