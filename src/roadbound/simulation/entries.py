"""The entry of a road, which admits cars at the road's rate."""

from __future__ import annotations

import math
from collections import deque
from collections.abc import Sequence

from roadbound.network.controls.queue_specs import EntrySpec
from roadbound.simulation.events import Action, Calendar, Parcel


class Entry:
    """Admits in order of arrival, so each parcel's turn is known when it comes."""

    def __init__(self, rate: float, admit: Action) -> None:
        self._rate, self._admit = rate, admit
        self._free = -math.inf

    def join(self, time: float, parcel: Parcel, came_from: int) -> None:
        if self._free > time:
            time = self._free
        self._free = time + parcel.size / self._rate
        self._admit(time, parcel)


class Rank:
    """A group of inputs at an entry. The lowest ``level`` goes first, and then the lowest turn."""

    __slots__ = ("level", "parcels", "turn", "weight")

    def __init__(self, level: float, weight: float, turn: float) -> None:
        self.level, self.weight, self.turn = level, weight, turn
        self.parcels: deque[Parcel] = deque()


def ranks_by_input(groups: Sequence[EntrySpec], last: int) -> dict[int, Rank]:
    ranks: dict[int, Rank] = {}
    for group in groups:
        shares = all(peer.weight for peer in groups if peer.priority == group.priority)
        turn = 0.0 if shares else float(last in group.inputs)
        ranks |= dict.fromkeys(group.inputs, Rank(-group.priority, group.weight * shares, turn))
    return ranks


class OrderedEntry(Entry):
    """Admits by priority, then by weight, or else with the input ``last`` after all its peers.

    Weights follow start-time fair queueing (Goyal, Vin and Cheng 1996).
    """

    def __init__(
        self, rate: float, admit: Action, calendar: Calendar, groups: Sequence[EntrySpec], last: int
    ) -> None:
        super().__init__(rate, admit)
        self._calendar = calendar
        self._queue_of = ranks_by_input(groups, last)
        self._waiting: list[Rank] = []
        self._round: dict[float, float] = {}

    def join(self, time: float, parcel: Parcel, came_from: int) -> None:
        queue = self._queue_of[came_from]
        if not queue.parcels:
            if queue.weight:  # A share that went unused is not saved up.
                queue.turn = max(queue.turn, self._round.get(queue.level, 0.0))
            if not self._waiting:
                self._calendar.add(max(time, self._free), self._serve)
            self._waiting.append(queue)
        queue.parcels.append(parcel)

    def _serve(self, time: float, _: None) -> None:
        waiting = self._waiting
        queue = waiting[0] if len(waiting) == 1 else min(waiting, key=lambda q: (q.level, q.turn))
        parcel = queue.parcels.popleft()
        if not queue.parcels:
            waiting.remove(queue)
        if queue.weight:
            self._round[queue.level] = queue.turn
            queue.turn += parcel.size / queue.weight
        self._free = time + parcel.size / self._rate
        if waiting:
            self._calendar.add(self._free, self._serve)
        self._admit(time, parcel)
