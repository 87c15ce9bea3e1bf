"""Parcels of traffic, and the calendar of what happens to them."""

from __future__ import annotations

import heapq
import math
from collections.abc import Callable
from itertools import count
from typing import Any

from roadbound.network.controls.queue_specs import STARTS

OTHER = -1
# As the last road of a path: the car crosses the stop line before it, and leaves the network.
GONE = -2
Action = Callable[[float, Any], None]


class Parcel:
    """``size`` cars of one trip, or of ``OTHER`` traffic, that move as one point.

    A queue lets a parcel go as soon as its turn comes, and is then busy for its size. ``asked``
    holds the times at which it asked to enter each road, and ``reached`` those at which it got
    to their ends. It takes up ``room`` on its road, and is ``stuck`` until it has arrived.
    """

    __slots__ = ("asked", "left", "path", "reached", "room", "size", "stuck", "trip")

    def __init__(self, trip: int, path: tuple[int, ...], size: float, left: float) -> None:
        self.trip, self.path, self.size, self.left = trip, path, size, left
        self.asked: list[float] = []
        self.reached: list[float] = []
        self.room, self.stuck = size, True

    @property
    def has_arrived(self) -> bool:
        """Whether it has no more roads to enter."""
        return len(self.asked) == len(self.path)

    @property
    def turn(self) -> tuple[int, int]:
        hop = len(self.asked)
        return self.path[hop - 1] if hop else STARTS, self.path[hop]

    @property
    def next_road(self) -> int:
        return self.path[len(self.asked)]

    @property
    def travel_time(self) -> float:
        return math.inf if self.stuck else self.reached[-1] - self.left


class Calendar:
    """Events in order of time; those at one time in the order in which they were added."""

    def __init__(self) -> None:
        self._events: list[tuple[float, int, Action, Any]] = []
        self._numbers = count()

    def add(self, time: float, action: Action, subject: Any = None) -> None:
        heapq.heappush(self._events, (time, next(self._numbers), action, subject))

    def run(self, until: float = math.inf) -> None:
        events, pop = self._events, heapq.heappop
        while events and events[0][0] < until:
            time, _, action, subject = pop(events)
            action(time, subject)
