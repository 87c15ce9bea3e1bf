"""Stop lines. They work by a clock that only runs while they are green."""

from __future__ import annotations

import math
from collections import deque

from roadbound.network.controls.queue_specs import MovementSpec, StopLineSpec
from roadbound.simulation.events import Action, Calendar, Parcel

# The end of one green and the start of the next read the same on the clock; this picks the start.
_TICK_S = 1e-7


class GreenClock:
    """The seconds of green so far, for a line whose cycle begins at ``cycle_start``."""

    def __init__(self, line: StopLineSpec, cycle_start: float) -> None:
        self._cycle, self._green = line.cycle, line.green
        first = line.windows[0][0] if line.windows else 0.0
        self._zero = cycle_start + first
        self._windows = [(start - first, length) for start, length in line.windows]

    def read(self, time: float) -> float:
        if not self._cycle:
            return time
        cycles, into = divmod(time - self._zero, self._cycle)
        reading = cycles * self._green
        for start, length in self._windows:
            if into > start:
                reading += min(into - start, length)
        return reading

    def moment(self, reading: float) -> float:
        """The green moment at which the clock shows this."""
        if not self._cycle:
            return reading
        cycles, left = divmod(reading + _TICK_S, self._green)
        for start, length in self._windows:
            into = start + left
            left -= length
            if left < 0:
                break
        return self._zero + cycles * self._cycle + into - _TICK_S


class Stop:
    """A line that gives way to nobody, so each parcel's turn is known when it comes.

    The line does the least that it promises until ``hurries_at``, and from then on the most that
    it can, which bunches the cars.
    """

    def __init__(
        self,
        line: StopLineSpec,
        calendar: Calendar,
        cross: Action,
        cycle_start: float,
        hurries_at: float,
    ) -> None:
        self._line, self._calendar, self._cross = line, calendar, cross
        self._clock, self._hurries_at = GreenClock(line, cycle_start), hurries_at
        self._leaving = MovementSpec(line.rate, line.rate, {}, 0.0)
        self._free = self._held_until = -math.inf

    def join(self, time: float, parcel: Parcel) -> None:
        ready = self.after_hold(time)
        self._release(self.turn(ready, ready, parcel), parcel)

    def turn(self, time: float, ready: float, parcel: Parcel) -> float:
        """The first moment from ``time`` on at which the car at the front may cross."""
        return max(ready, self._clock.moment(max(self._clock.read(time), self._free)))

    def occupy(self, time: float, parcel: Parcel, size: float) -> None:
        movement = self._movement(parcel)
        rate = movement.rate if time < self._hurries_at else movement.peak
        self._free = self._clock.read(time) + size / rate

    def _movement(self, parcel: Parcel) -> MovementSpec:
        return self._line.movements.get(parcel.next_road, self._leaving)

    def after_hold(self, time: float) -> float:
        if time < self._hurries_at:
            self._held_until = time + self._line.latency
        return max(time, self._held_until)

    def _release(self, time: float, parcel: Parcel) -> None:
        self.occupy(time, parcel, parcel.size)
        self._calendar.add(time, self._cross, parcel)


class GiveWay(Stop):
    """A line whose first car can be held up by one that comes later, and with it all behind."""

    def __init__(
        self,
        line: StopLineSpec,
        calendar: Calendar,
        cross: Action,
        cycle_start: float,
        hurries_at: float,
    ) -> None:
        super().__init__(line, calendar, cross, cycle_start, hurries_at)
        self._waiting: deque[tuple[float, Parcel]] = deque()
        self._blocked = dict.fromkeys(line.movements, -math.inf)

    def join(self, time: float, parcel: Parcel) -> None:
        ready = self.after_hold(time)
        if not self._waiting:
            self._calendar.add(ready, self._try)
        self._waiting.append((ready, parcel))

    def lose(self, time: float, way_out: int, seconds: float) -> None:
        """The worst case: every conflicting car costs its seconds in full."""
        since = max(self._blocked[way_out], self._free, self._clock.read(time))
        self._blocked[way_out] = since + seconds

    def block(self, time: float, way_out: int, seconds: float) -> None:
        """Gap acceptance: the critical gaps of cars that follow closely overlap.

        A driver needs the gap before a car; blocking the one after it passes as many.
        """
        self._blocked[way_out] = max(self._blocked[way_out], self._clock.read(time + seconds))

    def turn(self, time: float, ready: float, parcel: Parcel) -> float:
        first = max(self._clock.read(ready), self._free)
        gap, movement = self._blocked.get(parcel.next_road, first), self._movement(parcel)
        if movement.least:
            gap = min(gap, first + parcel.size * (1 / movement.least - 1 / movement.rate))
        return max(ready, self._clock.moment(max(first, gap, self._clock.read(time))))

    def _try(self, time: float, _: None) -> None:
        while self._waiting:
            turn = self.turn(time, *self._waiting[0])
            if turn > time + _TICK_S:
                self._calendar.add(turn, self._try)
                return
            self._release(time, self._waiting.popleft()[1])
