"""Physical queues: cars stand in a lane until their exit has room for them."""

from __future__ import annotations

import math
from collections import deque
from collections.abc import Callable, Sequence

from roadbound.network.controls.queue_specs import EntrySpec
from roadbound.simulation.entries import Rank, ranks_by_input
from roadbound.simulation.events import Calendar, Parcel
from roadbound.simulation.stop_lines import Stop

_TICK_S = 1e-7
_NO_ROOM = 1e-9


class Lane:
    """First in, first out: the car at the front holds up all behind it.

    ``exit_for`` gives the gate that a parcel needs once it is first, or None if it needs none.
    Parcels that collide at a gate lose a little time that a fluid would not, so the lane makes up
    any wait of up to ``slack_s``.
    """

    def __init__(
        self,
        came_from: int,
        capacity: float,
        stop: Stop | None,
        calendar: Calendar,
        slack_s: float,
        exit_for: Callable[[float, Parcel, Lane], Gate | None],
        leave: Callable[[float, Parcel, Lane], None],
    ) -> None:
        self.came_from, self.stop = came_from, stop
        self._capacity, self._calendar, self.slack = capacity, calendar, slack_s
        self._exit_for, self._leave = exit_for, leave
        self.waiting: deque[tuple[float, Parcel]] = deque()
        self.asked_at = self._since = self._free = -math.inf
        self._gate: Gate | None = None
        self._size = 0.0

    def join(self, time: float, parcel: Parcel) -> None:
        self.waiting.append((time, parcel))
        if len(self.waiting) == 1:
            self._free = -math.inf
            self._advance(time)

    def _advance(self, time: float, _: None = None) -> None:
        while self.waiting:
            ready, parcel = self.waiting[0]
            turn = self._turn(time, ready, parcel)
            if turn > time + _TICK_S:
                self._calendar.add(turn - _TICK_S / 2, self._advance)
                return
            self._since = min(turn, time)
            if self._gate is None:
                self._size = parcel.size
                self.asked_at = time if self.stop else ready
                self._gate = self._exit_for(time, parcel, self)
            if self._gate is not None:
                self._gate.ask(time, self)
                return
            self._pass(time)

    def _turn(self, time: float, ready: float, parcel: Parcel) -> float:
        ready = max(ready, self._free)
        if self.stop is None or parcel.has_arrived:
            return max(ready, time - self.slack)
        return self.stop.turn(max(ready, time - self.slack), ready, parcel)

    def may_go(self, time: float) -> bool:
        """Whether the first car still has its green and its gap. If not, it asks again later."""
        if time - self._since <= self.slack + _TICK_S:
            return True
        turn = self._turn(time, *self.waiting[0])
        if turn > time + _TICK_S:
            self._calendar.add(turn, self._advance)
            return False
        self._since = min(turn, time)
        return True

    def go(self, time: float) -> None:
        self._pass(time)
        if self.waiting:
            self._calendar.add(time, self._advance)

    def _pass(self, time: float) -> None:
        parcel, self._gate = self.waiting.popleft()[1], None
        if self.stop is None or parcel.has_arrived:
            self._free = self._since + self._size / self._capacity
        else:
            self.stop.occupy(self._since, parcel, self._size)
        self._leave(time, parcel, self)


class Gate:
    """The entry of a road, which admits the first car of a lane at its rate, if there is room.

    Its order is that of ``OrderedEntry``. Among equals, the car that asked first goes first, so
    stop lines take turns car for car. Parcels differ in size, and keep to that by fair queueing.
    """

    def __init__(
        self, rate: float, room: float, calendar: Calendar, groups: Sequence[EntrySpec], last: int
    ) -> None:
        self._rate, self._room, self._calendar = rate, room, calendar
        self._rank_of, self._equal = ranks_by_input(groups, last), Rank(0.0, 0.0, 0.0)
        self._round: dict[float, float] = {}
        self._asking: list[tuple[Rank, Lane]] = []
        self._free, self._due = -math.inf, False
        self._cars: dict[Lane, float] = {}
        self._cars_now: dict[Rank, float] = {}

    def ask(self, time: float, lane: Lane) -> None:
        rank = self._rank_of.get(lane.came_from, self._equal)
        if rank.weight:
            rank.turn = max(rank.turn, self._round.get(rank.level, 0.0))
        self._cars[lane] = max(self._cars.get(lane, 0.0), self._cars_now.get(rank, 0.0))
        self._asking.append((rank, lane))
        self._wake(time)

    def make_room(self, time: float, cars: float) -> None:
        self._room += cars
        self._wake(time)

    def _wake(self, time: float) -> None:
        if self._asking and not self._due and self._room > _NO_ROOM:
            self._due = True
            self._calendar.add(max(time, self._free), self._serve)

    def _first(self) -> tuple[Rank, Lane]:
        rank, lane = min(self._asking, key=_order)
        if lane.stop and lane.slack:
            peers = (peer for its_rank, peer in self._asking if its_rank is rank and peer.stop)
            lane = min(peers, key=self._cars.__getitem__)
        return rank, lane

    def _serve(self, time: float, _: None) -> None:
        asking = self._asking
        while asking:
            first = asking[0] if len(asking) == 1 else self._first()
            asking.remove(first)
            rank, lane = first
            if lane.may_go(time):
                size = lane.waiting[0][1].size
                if rank.weight:
                    self._round[rank.level] = rank.turn
                    rank.turn += size / rank.weight
                if lane.stop:
                    self._cars_now[rank] = self._cars[lane]
                    self._cars[lane] += size
                self._room -= size
                self._free = time + size / self._rate
                lane.go(time)
                break
        self._due = False
        self._wake(time)


def _order(asking: tuple[Rank, Lane]) -> tuple[float, float, float]:
    rank, lane = asking
    return rank.level, rank.turn, lane.asked_at
