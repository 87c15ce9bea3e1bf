"""How full each queue and each road can get."""

from __future__ import annotations

import numpy as np

from roadbound.arrays import Floats, Mask, maxima, ratio, sums
from roadbound.solver.queue_index import SURPLUS, QueueIndex
from roadbound.solver.waits.service_bounds import BUSY_PERIOD
from roadbound.solver.waits.worst_case import Waits

_ROUNDING_VEH = 1e-6


class Saturation:
    """Rates are per second. ``serves`` is what is left for a queue after those that go first."""

    def __init__(self, waits: Waits) -> None:
        views, service, index = waits.views, waits.views.service, waits.views.index
        queues, single = index.queue_count, views.kind != BUSY_PERIOD
        self.flow = maxima(views.queue, waits.own_rate, queues)
        self.flow[~index.is_entry] = waits.line_flow
        cars_per_work = ratio(self.flow[views.queue], waits.own_rate, 1.0)
        left = service.share * (service.rate - waits.rival_rate) * cars_per_work
        self.serves = maxima(views.queue, np.where(single, left, 0.0), queues)
        self.saturation = views.least(
            (waits.own_rate / service.share + waits.rival_rate) / service.rate
        )
        self.backlog = waits.backlog
        self.has_traffic: Mask = sums(index.stream_queue, waits.present, queues) > 0
        self._fill_roads(index, waits)

    def _fill_roads(self, index: QueueIndex, waits: Waits) -> None:
        """The cars that wait at a road's stop lines, or to enter its exits, stand on that road."""
        roads = index.table.count
        self.standing: Mask = (
            waits.present & (index.stream_approach >= 0) & (index.stream_kind != SURPLUS)
        )
        road, queue = index.stream_approach[self.standing], index.stream_queue[self.standing]
        cars = sums(road, np.minimum(self.backlog[queue], waits.reach[self.standing]), roads)
        onward = maxima(road, np.where(index.is_entry, waits.longest, 0.0)[queue], roads)
        at_line = maxima(index.queue_road, np.where(index.is_entry, 0.0, waits.longest), roads)
        self.road_wait: Floats = at_line + onward
        self.road_queue: Floats = np.minimum(cars, index.table.capacity * self.road_wait)
        self.spillback: Mask = self.road_queue > index.table.storage + _ROUNDING_VEH
