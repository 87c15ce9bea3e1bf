"""What each stop line passes on an ordinary day, and the mean flows that ask for it."""

from __future__ import annotations

import numpy as np

from roadbound.arrays import Floats, Ints, Mask, ratio, sums
from roadbound.junctions.windows import total
from roadbound.network.controls.movements import saturation_flow
from roadbound.network.other_traffic import RENEWED, mean_turns, turning_shares
from roadbound.network.road_table import RoadTable
from roadbound.network.routes import Routes
from roadbound.network.traffic import Traffic
from roadbound.network.typical.driving import Driving

HOUR_S = 3600.0


def moves_of(table: RoadTable, routes: Routes) -> Ints:
    """The move that begins each hop."""
    moves = len(table.turn_exit) + routes.road
    moves[routes.turning] = table.turn(routes.road[routes.turning - 1], routes.road[routes.turning])
    return moves


class Services:
    """Arrays by move, for traffic ``at_mean_rates``. Seconds count red time in proportion.

    Each move waits in a ``group``: its stop line, or else the rest of its road, or its origin. A
    car holds the group for ``headway``, and on average ``gap_wait`` more. ``flow`` comes to the
    group, and ``entering`` goes on to the exit, since counted traffic may end at a junction.
    """

    def __init__(self, traffic: Traffic) -> None:
        self.traffic, self.table, self.lines = traffic, traffic.table, traffic.lines
        table, roads, turns = self.table, np.arange(self.table.count), len(self.table.turn_exit)
        self.driving = driving = Driving(table)
        self.rate: Floats = table.rate * driving.gain
        self.way_out: Ints = np.append(table.turn_exit, roads)
        self.approach: Ints = np.append(table.turn_approach, np.full(table.count, -1))
        self.line: Ints = np.append(traffic.line_of_turn, np.full(table.count, -1))
        self.at_line: Mask = self.line >= 0
        free = len(self.lines) + np.append(table.turn_approach, table.count + roads)
        self.group: Ints = np.where(self.at_line, self.line, free)
        self.group_count = len(self.lines) + 2 * table.count
        self.open_share = np.array(
            [total(x.windows) / x.cycle if x.cycle else 1.0 for x in self.lines] + [1.0]
        )
        self.signalled: Mask = self.open_share[self.line] < 1

        self.headway = 1 / (table.capacity * driving.gain)[np.append(table.turn_approach, roads)]
        self.gap_wait, self.held = np.zeros((2, turns + table.count))
        for line in self.lines:
            for way_out, movement in line.movements.items():
                turn = table.turn_number(line.road, way_out)
                self.headway[turn] = 1 / movement.peak
                self.gap_wait[turn] = 1 / movement.rate - 1 / movement.peak
                self.held[turn] = line.latency + movement.latency
        at, road = self.at_line, self.approach[self.at_line]
        lanes = np.ceil(driving.lanes[road] / (self.headway[at] * table.capacity[road]) - 0.1)
        self.headway[at] /= driving.lane_gain(road, np.maximum(lanes, 1.0))
        self.headway /= self.open_share[self.line]
        self.gap_wait /= self.open_share[self.line]
        self._count_flows()

    def lane_part(self) -> Floats:
        """By group: how much of a lane it has, where drivers' choice divides one at a signal."""
        table, part = self.table, np.ones(self.group_count)
        for number, line in enumerate(self.lines if table.fleet else ()):
            if line.cycle and self.driving.lanes[line.road] > 1:
                used = (
                    movement.peak / saturation_flow(table, line.road, way_out, 1)
                    for way_out, movement in line.movements.items()
                    if self.flow[table.turn_number(line.road, way_out)]
                )
                part[number] = min(max(used, default=1.0), 1.0)
        return part

    def _count_flows(self) -> None:
        table, routes, other = self.table, self.traffic.routes, self.traffic.other
        self.hop_move = moves_of(table, routes)
        onward, starting = mean_turns(table, other.flow)
        renewed = np.maximum(starting, RENEWED * other.flow)
        kept = ratio(other.flow - renewed, other.flow - starting, 0.0)[table.turn_exit]
        asking = other.flow[table.turn_approach] * turning_shares(table, other.flow)
        self.other_flow: Floats = np.append(asking, renewed)
        self.other_entering: Floats = np.append(onward * kept, renewed)
        self.other_duration = other.duration[np.append(table.turn_approach, np.arange(table.count))]

        cars = routes.cars
        size = ratio(sums(cars.trip, cars.size, len(routes)), routes.car_count * 1.0, 1.0)
        self.trip_rate: Floats = routes.rate * size
        listed = self.by_move(self.trip_rate)
        self.flow, self.entering = listed + self.other_flow, listed + self.other_entering
        endless = np.isinf(routes.duration)
        lasting, other_lasts = self.by_move(self.trip_rate * endless), np.isinf(self.other_duration)
        self.endless_flow = lasting + self.other_flow * other_lasts
        self.endless_entering = lasting + self.other_entering * other_lasts
        # The cars of the traffic that ends, which say how long a queue has to grow.
        volume = self.by_move(self.trip_rate * np.where(endless, 0.0, routes.duration))
        self.ending_cars = volume + self.other_flow * np.where(
            other_lasts, 0.0, self.other_duration
        )

    def by_move(self, by_trip: Floats) -> Floats:
        return sums(self.hop_move, by_trip[self.traffic.routes.trip], len(self.group))

    def by_group(self, by_move: Floats) -> Floats:
        return sums(self.group, by_move, self.group_count)

    def by_exit(self, by_move: Floats) -> Floats:
        return sums(self.way_out, by_move, self.table.count)

    @property
    def work(self) -> Floats:
        seconds: Floats = self.headway + self.gap_wait
        return seconds
