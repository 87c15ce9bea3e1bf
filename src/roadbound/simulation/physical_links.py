"""Roads with room: U(t) ≤ Y(t − L/w) + N, the link transmission model (Yperman 2007)."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING

from roadbound.network.controls.queue_specs import STARTS
from roadbound.simulation.events import OTHER, Parcel
from roadbound.simulation.lanes import Gate, Lane
from roadbound.simulation.links import Link, Links

if TYPE_CHECKING:
    from roadbound.simulation.engine import Choices
    from roadbound.simulation.sim_network import SimNetwork

SLACK_GRAINS = 3


class PhysicalLinks(Links):
    """A car keeps its place on a road until it has one on the next."""

    def __init__(
        self, network: SimNetwork, choices: Choices, epoch: float, grain_s: float | None
    ) -> None:
        super().__init__(network, choices, epoch, grain_s)
        self._gates: dict[int, Gate] = {}
        # By road: the lanes at its end, by stop line. The lane at an origin is on STARTS, by road.
        self._lanes: dict[int, dict[int | None, Lane]] = {}

    def __missing__(self, road: int) -> Link:
        link = self[road] = Link(self, road)
        network, last = self.network, self.choices.served_last.get(road, STARTS)
        self._gates[road] = Gate(
            network.rate[road], network.room[road], self.calendar, network.groups(road), last
        )
        return link

    def set_out(self, time: float, parcel: Parcel) -> None:
        self._approach(time, parcel)

    def arrive(self, time: float, parcel: Parcel) -> None:
        line = self.network.line_after(parcel.path, len(parcel.asked) - 1)
        if parcel.has_arrived or (parcel.trip == OTHER and not parcel.size):
            self.calendar.add(time, self._end, parcel)
        elif line is None:
            self.calendar.add(time, self._approach, parcel)
        else:
            lane = self._lane(parcel.turn[0], line)
            self.calendar.add(self.line(line).after_hold(time), lane.join, parcel)

    def _approach(self, time: float, parcel: Parcel) -> None:
        """With no stop line, a car slows for its turn and then waits for its exit."""
        turn = parcel.turn
        if not self.fits_count(time, parcel):
            self._give_back(time, parcel, turn[0])
            return
        lane = self._lane(turn[0], turn[1] if turn[0] == STARTS else None)
        if turn in self.network.passage:
            self.obstruct(time, turn, parcel.size)
            self.calendar.add(time + self.network.passage[turn], lane.join, parcel)
        else:
            lane.join(time, parcel)

    def _end(self, time: float, parcel: Parcel) -> None:
        """A trip that ends here is behind the longest queue. Other traffic just goes."""
        road = parcel.path[len(parcel.asked) - 1]
        lane = max(self._lanes.get(road, {}).values(), key=lambda x: len(x.waiting), default=None)
        if lane and lane.waiting and parcel.trip != OTHER:
            lane.join(time, parcel)
        else:
            parcel.stuck = False
            self._give_back(time, parcel, road)

    def _lane(self, road: int, key: int | None) -> Lane:
        lanes = self._lanes.setdefault(road, {})
        if key not in lanes:
            stop = None if key is None or road == STARTS else self.line(key)
            capacity = math.inf if road == STARTS else self.network.capacity[road]
            slack = SLACK_GRAINS * (self.grain_s or 0.0)
            lanes[key] = Lane(road, capacity, stop, self.calendar, slack, self._exit, self._leave)
        return lanes[key]

    def _exit(self, time: float, parcel: Parcel, lane: Lane) -> Gate | None:
        if parcel.has_arrived or (lane.stop and not self.fits_count(time, parcel)):
            return None
        return self._gates[parcel.next_road]

    def _leave(self, time: float, parcel: Parcel, lane: Lane) -> None:
        self._give_back(time, parcel, lane.came_from)
        if parcel.has_arrived:
            parcel.reached[-1], parcel.stuck = time, False
        elif parcel.size or parcel.trip != OTHER:
            turn, passage = parcel.turn, self.network.passage.get(parcel.turn, 0.0)
            if lane.stop or not passage:
                self.obstruct(time, turn, parcel.size)
            parcel.asked.append(lane.asked_at)
            parcel.room = parcel.size
            if self.network.entering[turn[1]]:
                self.calendar.add(time + passage * bool(lane.stop), self._enter, parcel)
            else:
                self[turn[1]].drive(time, parcel)

    def _enter(self, time: float, parcel: Parcel) -> None:
        """Cars that took different times to cross the junction fall in line."""
        self[parcel.path[len(parcel.asked) - 1]].spacing.join(time, parcel, STARTS)

    def _give_back(self, time: float, parcel: Parcel, road: int) -> None:
        if road != STARTS and self.network.room[road] < math.inf:
            self.calendar.add(
                time + self.network.wave[road], self._gates[road].make_room, parcel.room
            )
