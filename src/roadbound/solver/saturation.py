"""How full each queue and each road can get."""

from __future__ import annotations

import numpy as np

from roadbound.arrays import Floats, Mask, maxima, sums
from roadbound.solver.waits.service_bounds import BUSY_PERIOD
from roadbound.solver.waits.worst_case import Waits

_ROUNDING_VEH = 1e-6


class Saturation:
    """Rates are per second. ``serves`` is what is left for a queue after those that go first."""

    def __init__(self, waits: Waits) -> None:
        views, service, index = waits.views, waits.views.service, waits.views.index
        queues, roads = index.queue_count, index.table.count
        single = views.kind != BUSY_PERIOD
        self.flow = maxima(views.queue, waits.own_rate, queues)
        left = service.share * (service.rate - waits.rival_rate)
        self.serves = maxima(views.queue, np.where(single, left, 0.0), queues)
        self.saturation = views.least(
            (waits.own_rate / service.share + waits.rival_rate) / service.rate
        )
        # No more are waiting than arrived within the longest wait.
        within = waits.own.at(np.arange(views.count), waits.longest[views.queue])
        backlogs = np.minimum(service.backlogs(waits.own, waits.rivals), within)
        self.backlog = views.least(np.where(single, backlogs, np.inf))

        self.standing: Mask = (
            waits.present & (index.stream_approach >= 0) & index.exists[index.stream_queue]
        )
        road, queue = index.stream_approach[self.standing], index.stream_queue[self.standing]
        cars = sums(road, np.minimum(self.backlog[queue], waits.reach[self.standing]), roads)
        onward = maxima(road, np.where(queue >= roads, waits.longest[queue], 0.0), roads)
        self.road_wait: Floats = waits.longest[:roads] + onward
        self.road_queue: Floats = np.minimum(cars, index.table.capacity * self.road_wait)
        self.spillback: Mask = self.road_queue > index.table.storage + _ROUNDING_VEH
        self.has_traffic: Mask = (
            sums(index.stream_queue, waits.present, queues) > 0
        ) & index.exists
