"""Everything that the solver and the simulator are both given."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from roadbound.arrays import Floats, Ints, Timeline, maxima, members, offsets, running, sums
from roadbound.junctions.policy import Policy
from roadbound.network.controls.junction_queues import describe
from roadbound.network.controls.movements import Crossing, passage_times
from roadbound.network.controls.queue_specs import Control, StopLineSpec
from roadbound.network.controls.standing_cars import has_standing_cars, with_standing_cars
from roadbound.network.other_traffic import OtherTraffic
from roadbound.network.road_table import RoadTable
from roadbound.network.routes import Routes

# The peak flow of timed cars is that of their busiest quarter of an hour, as in the HCM.
_PEAK_S, _SHORTEST_PEAK_S = 900.0, 60.0


@dataclass(frozen=True, eq=False)
class Traffic:
    """A network with trips on their paths, other traffic, and the queues of its junctions."""

    table: RoadTable
    policies: list[Policy]
    routes: Routes
    other: OtherTraffic
    crossing: Crossing
    controls: Mapping[int, Control]

    @staticmethod
    def on(
        table: RoadTable, policies: list[Policy], routes: Routes, other: OtherTraffic
    ) -> Traffic:
        other = with_standing_cars(table, policies, routes, other)
        crossing = _crossing(table, routes, other.crossing(table))
        return Traffic(
            table, policies, routes, other, crossing, describe(table, policies, crossing)
        )

    def plus(self, extra: Routes) -> Traffic:
        """With more trips, listed last. Only the junctions that they cross are described anew."""
        if has_standing_cars(self.table):
            return Traffic.on(self.table, self.policies, self.routes + extra, self.other)
        crossing = _crossing(self.table, extra, self.crossing)
        crossed = np.unique(self.table.tail[extra.road[extra.turning]]).tolist()
        controls = {**self.controls, **describe(self.table, self.policies, crossing, crossed)}
        return replace(self, routes=self.routes + extra, crossing=crossing, controls=controls)

    def covers(self, routes: Routes) -> bool:
        """Whether the queues and passages already described are those that these trips meet."""
        turn = self.table.turn(routes.road[routes.turning - 1], routes.road[routes.turning])
        if self.crossing.used[turn].all():
            return True
        both = self.plus(routes)
        return both.controls == self.controls and np.array_equal(both.passage, self.passage)

    @property
    def is_timed(self) -> bool:
        """Whether all the traffic is cars with departure times."""
        streams = self.routes.has_traffic & (self.routes.car_count == 0)
        return self.crossing.timed and not streams.any()

    @cached_property
    def lines(self) -> list[StopLineSpec]:
        """Every stop line, in the order of their roads. Its place here is its number."""
        every = (line for control in self.controls.values() for line in control.lines)
        return sorted(every, key=lambda line: line.road)

    @cached_property
    def line_of_turn(self) -> Ints:
        """The stop line that each turn crosses, or −1."""
        numbers = np.full(len(self.table.turn_exit), -1)
        for number, line in enumerate(self.lines):
            numbers[[self.table.turn_number(line.road, e) for e in line.movements]] = number
        return numbers

    @cached_property
    def passage(self) -> Floats:
        """The time from leaving the queue of each turn in use to asking for its exit."""
        table, turns = self.table, np.flatnonzero(self.crossing.used)
        halts = np.array([line.halts for line in self.lines] + [False])[self.line_of_turn[turns]]
        times = np.zeros(len(table.turn_exit))
        times[turns] = passage_times(table, turns, halts)
        for line in self.lines:
            for way_out, movement in line.movements.items():
                times[table.turn_number(line.road, way_out)] += movement.latency
        return times


def _crossing(table: RoadTable, routes: Routes, already: Crossing) -> Crossing:
    approach, trip = routes.road[routes.turning - 1], routes.trip[routes.turning]
    turn, turns = table.turn(approach, routes.road[routes.turning]), len(already.used)
    steady = np.where(routes.car_count > 0, 0.0, routes.rate)
    return Crossing(
        already.flow + sums(approach, routes.rate[trip], table.count),
        already.present | (sums(approach, routes.has_traffic[trip], table.count) > 0),
        already.turn_flow + sums(turn, steady[trip], turns) + _peak_flows(table, routes, turn),
        already.used | (np.bincount(turn, minlength=turns) > 0),
        not (routes.has_traffic & (routes.car_count == 0)).any()
        and (already.timed or (len(routes.cars.trip) > 0 and not already.present.any())),
    )


def _peak_flows(table: RoadTable, routes: Routes, turn: Ints) -> Floats:
    """The peak flow of the timed cars on each turn, by when they would reach it at free flow."""
    cars, turns = routes.cars, len(table.turn_exit)
    if not len(cars.trip):
        return np.zeros(turns)
    reached = running(routes.trip, table.free_flow[routes.road])[routes.turning - 1]
    turn_starts = offsets(np.maximum(routes.hop_count - 1, 0))
    car, place = members(turn_starts, cars.trip)
    window = min(max(float(np.ptp(cars.wish)), _SHORTEST_PEAK_S), _PEAK_S)
    passing = Timeline(turn[place], cars.wish[car] + reached[place])
    load = passing.totals(cars.size[car])
    within = load[passing.upto(passing.group, passing.time + window)] - load[:-1]
    return maxima(passing.group, within, turns) / window
