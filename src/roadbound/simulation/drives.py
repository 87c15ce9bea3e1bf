"""What happens along a road: the drive among standing cars, and the count's cap."""

from __future__ import annotations

import math

from roadbound.network.road_table import RoadTable


class SlowDrive:
    """A road with a density or real drivers, as slow as its couple (β, λ) allows.

    From ``hurries_at`` on it is as quick as it can be. β holds each car for the road's latency. λ
    holds the n-th until the start-up latency, counted from ``epoch``, and n over the start-up rate
    have passed.
    """

    def __init__(self, table: RoadTable, road: int, epoch: float, hurries_at: float) -> None:
        self._quickest, self._latency = float(table.quickest[road]), float(table.latency[road])
        self._capacity, self._hurries_at = float(table.capacity[road]), hurries_at
        self._start_rate = float(table.initial_rate[road])
        self._start = epoch + float(table.initial_latency[road])
        self._cars = 0.0
        # Cars that drive on leave no faster than capacity. Where λ is steeper they must begin
        # sooner, so as to be on time where λ meets β.
        self._free = self._start
        if self._start_rate > self._capacity:
            hold = max(self._start - epoch - self._latency, 0.0)
            behind = hold / (1 / float(table.rate[road]) - 1 / self._start_rate)
            self._free -= behind * (1 / self._capacity - 1 / self._start_rate)

    def end(self, entered: float, size: float, last_road: bool) -> float:
        drive = self._latency if entered < self._hurries_at else self._quickest
        time = max(entered + drive, self._free)
        self._free = time + size / self._capacity
        if last_road:
            time = max(time, self._start + self._cars / self._start_rate)
        self._cars += size
        return time


class Cap:
    """Keeps other traffic within burst + flow × min(t, duration), to one ``grain_s`` of flow."""

    def __init__(self, burst: float, flow: float, duration: float, grain_s: float) -> None:
        self._flow = flow
        self._tokens = self._depth = max(burst, flow * grain_s)
        self._left = burst + (flow * duration if flow else 0.0)
        self._time = -math.inf

    def take(self, time: float, size: float) -> float:
        """The part of a parcel that fits."""
        if self._flow:
            self._tokens = min(self._depth, self._tokens + self._flow * (time - self._time))
        size = min(size, self._tokens, self._left)
        self._time = time
        self._tokens -= size
        self._left -= size
        return size
