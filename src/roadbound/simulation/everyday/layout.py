"""Roads, lanes, lights and right of way, as the flat arrays that compiled code can read."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import replace
from itertools import accumulate
from typing import Any, NamedTuple

import numpy as np

from roadbound.arrays import Floats, Ints, maxima, minima, offsets, ratio, sums
from roadbound.junctions.policy import EntryQueue, Junction, Policy, StopLine
from roadbound.junctions.signal_plans import phases
from roadbound.network.controls.junction_queues import describe
from roadbound.network.controls.lane_choice import set_apart
from roadbound.network.controls.movements import junction_at
from roadbound.network.controls.queue_specs import Control, StopLineSpec
from roadbound.network.fleet import START_UP_S
from roadbound.network.traffic import Traffic
from roadbound.network.typical.driving import Driving
from roadbound.network.typical.junctions import (
    AsStated,
    actuated_nodes,
    entry_claims,
    mean_turn_flow,
    usual_windows,
)

# A car may pull out of its lane this long before its place in the exit comes. Without that, one
# car that waits to merge would stop a whole motorway.
_MERGING_S = 4.0
# Tanner's factor falls to nothing as a lane fills, so it is undone only up to this load.
_BUSIEST = 0.7
# A turn, its critical gap, and whether it leads to the same exit.
_Rival = tuple[int, float, int]


class Layout(NamedTuple):
    """A move is a turn, or after those the start on a road, or after those the arrival at its end.

    A lane is any first-in, first-out queue: one lane, one lane group, or a road's origin or end.
    A ``bay`` is one too: the place inside a signalled junction where one car waits for a gap.
    A field that ends in ``_starts`` divides the next ones among moves or roads.
    """

    # By road. Its feeders are the lanes that lead into it.
    drive: Floats
    entry_headway: Floats
    room: Floats
    wave: Floats
    feeder_starts: Ints
    feeder: Ints
    own_starts: Ints
    own: Ints
    # By lane: the road that it is on, or −1.
    lane_road: Ints
    # By move.
    way_out: Ints
    headway: Floats
    follow_up: Floats
    patience: Floats
    held: Floats
    rolling: Floats
    halted: Floats
    rank: Floats
    weight: Floats
    lead: Floats
    cycle: Floats
    bay: Ints
    lane_starts: Ints
    lane: Ints
    green_starts: Ints
    green_from: Floats
    green_for: Floats
    rival_starts: Ints
    rival: Ints
    gap: Floats
    joins: Ints


class Clocks(NamedTuple):
    """By move: when its cycle starts, and the controller whose random offset is added, or −1."""

    offset: Floats
    controller: Ints


class _Apart(AsStated):
    """Asks for each movement's own lights, which a lane group's queue has blended."""

    def queues(self, junction: Junction) -> Iterable[StopLine | EntryQueue]:
        return super().queues(set_apart(junction))


def lay_out(traffic: Traffic) -> tuple[Layout, Clocks]:
    builder = _Builder(traffic)
    return builder.layout(), Clocks(builder.offset, builder.controller)


class _Builder:
    def __init__(self, traffic: Traffic) -> None:
        self.traffic, self.table = traffic, traffic.table
        table, self.turns = self.table, len(self.table.turn_exit)
        roads, moves = table.count, self.turns + 2 * table.count
        self.driving = Driving(table)
        self.headway, self.follow_up, self.held, self.cycle, self.offset = np.zeros((5, moves))
        self.rolling, self.halted = np.zeros((2, moves))
        self.patience, self.controller = np.full(moves, np.inf), np.full(moves, -1)
        self.bay = np.full(moves, -1)
        self.lane_numbers: dict[tuple[int, Any], int] = {}
        self.lanes: dict[int, list[int]] = {}
        self.greens: dict[int, Any] = {}
        self.rivals: dict[int, list[_Rival]] = {}
        self.used = np.flatnonzero(traffic.crossing.used)
        self.rolling[self.used] = self.driving.passage(self.used, halting=False)
        self.rolling[self.used] += self.driving.deflection(self.used, traffic.policies)
        self.halted[self.used] = self.driving.passage(self.used, halting=True)
        self.rolling[self.turns : self.turns + roads] = self.driving.start(traffic.is_timed)
        self.halted[self.turns :] = self.rolling[self.turns :]
        self._controllers: dict[Any, int] = {}
        self._actuated = actuated_nodes(traffic)
        self._in_random_gaps: list[int] = []

        # Only the worst gaps name each movement's rivals, with their critical gaps.
        ask = _Apart if table.fleet else AsStated
        policies: list[Policy] = [ask(policy, "worst") for policy in traffic.policies]
        crossing = replace(traffic.crossing, timed=False)
        for node, control in describe(table, policies, crossing, traffic.controls).items():
            self._read_junction(node, control)
        for turn, road in enumerate(table.turn_approach.tolist()):
            if turn not in self.lanes:
                self.lanes[turn] = [self._lane(road, "open")]
                self.headway[turn] = 1 / table.capacity[road]
        for road in range(roads):
            self.lanes[self.turns + road] = [self._lane(-1, road)]
            self.lanes[self.turns + roads + road] = [self._lane(road, "end")]

        flow = mean_turn_flow(traffic)
        for turn in self._in_random_gaps:
            self.rivals[turn] = self._for_spaced_cars(self.rivals[turn], flow)

    def _for_spaced_cars(self, rivals: list[_Rival], flow: Floats) -> list[_Rival]:
        """Critical gaps that give the stated capacity, though rivals here keep a headway Δ.

        The Highway Capacity Manual's go with a formula for cars that keep none. Tanner's (1962)
        has the further factor (1 − qΔ)·exp(qΔ), which a gap shorter by its logarithm ÷ q undoes.
        """
        turn = np.array([rival for rival, _, _ in rivals], dtype=np.intp)
        road = np.unique(self.table.turn_approach[turn], return_inverse=True)[1]
        a_lane = flow[turn] / [len(self.lanes[rival]) for rival in turn.tolist()]
        cars, taken = (
            sums(road, x, len(road))[road] for x in (a_lane, a_lane * self.headway[turn])
        )
        busy = np.minimum(taken, _BUSIEST)
        shorter = ratio(-np.log1p(-busy) - busy, cars * ratio(busy, taken, 1.0), 0.0)
        return [
            (rival, max(gap - by, gap / 2), joins)
            for (rival, gap, joins), by in zip(rivals, shorter.tolist(), strict=True)
        ]

    def _has_bay(self, turn: int) -> bool:
        """Whether a whole car fits on the first half of the turn's path, before it crosses."""
        fleet, stated = self.table.fleet, self.table.stated.of.get(turn)
        return bool(fleet and stated and stated.length_m / 2 >= fleet.usual.spacing_m)

    def _lane(self, road: int, name: Any) -> int:
        return self.lane_numbers.setdefault((road, name), len(self.lane_numbers))

    def _read_junction(self, node: int, control: Control) -> None:
        table = self.table
        junction = junction_at(table, node, self.traffic.crossing)
        roads = [*junction.approaches, *junction.exits]
        number = dict(zip(roads, table.approaches(node) + table.exits(node), strict=True))
        marked = {}
        for m in junction.movements if table.fleet else ():
            turn = table.turn_number(number[m.approach], number[m.exit])
            marked[turn] = [self._lane(number[m.approach], lane) for lane in sorted(m.lanes)]
            self.lanes[turn] = marked[turn]
            self.headway[turn] = len(m.lanes) * 3600 / m.saturation_vph
        signalled = [line for line in control.lines if line.cycle]
        starts = _green_starts(junction, number, signalled)
        for place, line in enumerate(control.lines):
            if line.halts or not table.fleet:
                self._read_line(line, place, marked if len(line.movements) == 1 else {})
            for way_out in line.movements:
                turn = table.turn_number(line.road, way_out)
                self.held[turn] = line.latency
                if line.cycle:
                    known = line.offset is not None and node not in self._actuated
                    name = (junction.settings.signal_id or node, line.cycle)
                    self.offset[turn] = (line.offset or 0.0) if known else starts[line.road]
                    if not known:
                        controllers = self._controllers
                        self.controller[turn] = controllers.setdefault(name, len(controllers))

    def _read_line(self, line: StopLineSpec, place: int, marked: dict[int, list[int]]) -> None:
        table = self.table
        for way_out, movement in line.movements.items():
            turn = table.turn_number(line.road, way_out)
            self.lanes[turn] = lanes = marked.get(turn) or [self._lane(line.road, ("line", place))]
            self.follow_up[turn] = len(lanes) / movement.rate
            free = movement.peak if line.cycle and movement.gives_way else movement.rate
            self.headway[turn] = len(lanes) / free
            self.patience[turn] = 1 / movement.least if movement.least else np.inf
            self.rivals[turn] = [
                (table.turn_number(*rival), gap, int(rival[1] == way_out))
                for rival, gap in movement.gives_way.items()
            ]
            if table.gaps == "random" and (line.cycle or not movement.least):
                self._in_random_gaps.append(turn)
            if line.cycle:
                self.cycle[turn], self.greens[turn] = line.cycle, usual_windows(line)
                if movement.gives_way and len(lanes) == 1 and self._has_bay(turn):
                    self.bay[turn] = self._lane(line.road, ("bay", lanes[0]))
                # The green's lost time has paid for the start already.
                lost = START_UP_S if table.fleet else 0.0
                self.halted[turn] = max(self.halted[turn] - lost, self.rolling[turn])
            elif line.latency:
                self.rolling[turn] = self.halted[turn]
            self.rolling[turn] += movement.latency
            self.halted[turn] += movement.latency

    def layout(self) -> Layout:
        table, moves, roads = self.table, range(len(self.headway)), range(self.table.count)
        every = np.arange(table.count)
        way_out = np.concatenate([table.turn_exit, every, np.full(table.count, -1)])
        driven = np.concatenate([self.used, self.turns + every])
        feeders = defaultdict(set)
        for move in driven.tolist():
            feeders[int(way_out[move])].update({*self.lanes[move], int(self.bay[move])} - {-1})
        own = defaultdict(list)
        for (road, _), lane in self.lane_numbers.items():
            own[road].append((lane,))
        rank, weight = (np.append(x, np.ones(table.count)) for x in entry_claims(self.traffic))
        top = minima(way_out[self.used], rank[self.used], table.count)
        turns, lane_count = np.arange(self.turns), [len(self.lanes[move]) for move in moves]
        gain = np.ones(len(moves))
        gain[turns] = self.driving.lane_gain(
            table.turn_approach, np.array(lane_count, float)[turns]
        )
        # The junction before a road holds cars too, and whole cars need one more place each lane.
        inside = maxima(way_out[driven], self.halted[driven], table.count) * table.rate
        storage, wave = self.driving.storage_and_wave()
        fields: list[Any] = [
            self.driving.drive,
            1 / (table.rate * self.driving.gain),
            storage + inside + self.driving.lanes,
            wave,
            *_ragged([[(lane,) for lane in sorted(feeders[road])] for road in roads], [np.intp]),
            *_ragged([own[road] for road in roads], [np.intp]),
            np.array([road for road, _ in self.lane_numbers], dtype=np.intp),
            way_out,
            self.headway / gain,
            self.follow_up / gain,
            self.patience,
            self.held,
            self.rolling,
            self.halted,
            rank,
            weight,
            np.where(rank <= top[way_out], _MERGING_S, 0.0),
            self.cycle,
            self.bay,
            *_ragged([[(lane,) for lane in self.lanes[move]] for move in moves], [np.intp]),
            *_ragged([self.greens.get(move, ()) for move in moves], [float, float]),
            *_ragged([self.rivals.get(move, ()) for move in moves], [np.intp, float, np.intp]),
        ]
        return Layout(*fields)


def _ragged(lists: list[Any], types: list[Any]) -> list[Any]:
    """Where each list starts, and then one array for each column of their rows."""
    rows = [row for rows in lists for row in rows]
    columns = (np.array([row[i] for row in rows], dtype=kind) for i, kind in enumerate(types))
    return [offsets(np.array([len(rows) for rows in lists], dtype=np.intp)), *columns]


def _green_starts(
    junction: Junction, number: dict[Any, int], lines: list[StopLineSpec]
) -> dict[int, float]:
    """By road. Greens whose place in the cycle is not known are spaced evenly, phase by phase."""
    green = {line.road: sum(line.windows[-1]) for line in lines}
    if all(line.placed for line in lines):
        return dict.fromkeys(green, 0.0)
    signalled = [approach for approach in junction.approaches if number[approach] in green]
    groups = [[number[approach] for approach in group] for group in phases(signalled)]
    greens = [max(green[road] for road in group) for group in groups]
    between = (max(line.cycle for line in lines) - sum(greens)) / len(groups)
    starts = accumulate((length + between for length in greens), initial=0.0)
    return {road: start for group, start in zip(groups, starts, strict=False) for road in group}
