"""Stop lines. They work by a clock that only runs while they are green."""

from __future__ import annotations

import math
from collections import deque

from roadbound.network.junction_queues import StopLineSpec
from roadbound.simulation.events import Action, Calendar, Parcel

# The end of one green and the start of the next read the same on the clock; this picks the start.
_TICK_S = 1e-7


class Stop:
    """A line that gives way to nobody, so each parcel's turn is known when it comes.

    A red begins at ``red_at``. The line does the least that it promises until ``hurries_at``, and
    from then on the most that it can, which bunches the cars.
    """

    def __init__(
        self,
        line: StopLineSpec,
        calendar: Calendar,
        cross: Action,
        red_at: float,
        hurries_at: float,
    ) -> None:
        self._line, self._calendar, self._cross = line, calendar, cross
        self._red_at, self._hurries_at = red_at, hurries_at
        self._red = line.cycle - line.green
        self._free = self._held_until = -math.inf

    def join(self, time: float, parcel: Parcel) -> None:
        self._release(self._turn(self._after_hold(time)), parcel)

    def _after_hold(self, time: float) -> float:
        if time < self._hurries_at:
            self._held_until = time + self._line.latency
        return max(time, self._held_until)

    def _turn(self, time: float) -> float:
        """The first green moment from ``time`` on at which the line is free."""
        if not self._red:
            return max(time, self._free)
        greens, into = divmod(max(self._clock(time), self._free) + _TICK_S, self._line.green)
        return max(time, self._red_at + greens * self._line.cycle + self._red + into - _TICK_S)

    def _release(self, time: float, parcel: Parcel) -> None:
        rate = self._line.rate if time < self._hurries_at else self._line.peak
        self._free = self._clock(time) + parcel.size / rate
        self._calendar.add(time, self._cross, parcel)

    def _clock(self, time: float) -> float:
        if not self._red:
            return time
        cycles, into = divmod(time - self._red_at, self._line.cycle)
        return cycles * self._line.green + max(into - self._red, 0.0)


class GiveWay(Stop):
    """A line whose turn can be taken away by a car that comes later."""

    def __init__(
        self,
        line: StopLineSpec,
        calendar: Calendar,
        cross: Action,
        red_at: float,
        hurries_at: float,
    ) -> None:
        super().__init__(line, calendar, cross, red_at, hurries_at)
        self._waiting: deque[tuple[float, Parcel]] = deque()

    def join(self, time: float, parcel: Parcel) -> None:
        ready = self._after_hold(time)
        if not self._waiting:
            self._calendar.add(ready, self._try)
        self._waiting.append((ready, parcel))

    def lose(self, time: float, departures: float) -> None:
        """The worst case: every conflicting car costs its departures in full."""
        self._free = max(self._free, self._clock(time)) + departures / self._line.rate

    def block(self, time: float, departures: float) -> None:
        """Gap acceptance: the critical gaps of cars that follow closely overlap.

        A driver needs the gap before a car; blocking the one after it passes as many.
        """
        self._free = max(self._free, self._clock(time + departures / self._line.rate))

    def _try(self, time: float, _: None) -> None:
        while self._waiting:
            turn = self._turn(max(time, self._waiting[0][0]))
            if turn > time + _TICK_S:
                self._calendar.add(turn, self._try)
                return
            self._release(time, self._waiting.popleft()[1])
