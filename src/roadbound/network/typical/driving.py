"""How long a typical driver takes on roads and through junctions, with nobody in the way.

benchmarks/typical_cars.py measures the constants on a crossroads of its own.
"""

from __future__ import annotations

from collections.abc import Sequence
from copy import copy
from dataclasses import replace

import numpy as np

from roadbound.arrays import Floats, Ints
from roadbound.junctions.geometry import turn_direction
from roadbound.junctions.policy import Policy
from roadbound.junctions.unsignalized import Roundabout
from roadbound.network.controls.movements import passage_times, starting_times
from roadbound.network.fleet import (
    TURN_MPS,
    acceleration_loss,
    braking_loss,
    headway,
    lanes_in_effect,
)
from roadbound.network.road_table import RoadTable

# Drivers cruise this far below the speed that they aim at.
_DAWDLE_MPS = 0.65
# A vehicle's slowest and fastest drivers are this many standard deviations from the mean.
DEVIATIONS = 2.0


class Driving:
    """``drive`` and ``gain`` are by road. ``spread`` is that of drivers' speeds."""

    def __init__(self, table: RoadTable) -> None:
        self._table, self.spread = table, 0.0
        self.drive: Floats = table.latency
        self.lanes: Floats = table.roads.column("lanes")
        self._limited = np.zeros(table.count, dtype=bool)
        if table.fleet is not None:
            usual, each = table.fleet.usual, np.ones(table.count)
            mean = (usual.slowest + usual.fastest) / 2
            self.spread = abs(usual.fastest - mean) / mean / DEVIATIONS
            self._table = copy(table)
            self._table.fleet = fleet = replace(
                table.fleet,
                slowest=np.maximum(mean - _DAWDLE_MPS / table.speed, min(usual.slowest, mean)),
                top_speed=each * usual.max_speed_kph / 3.6,
                acceleration=each * usual.acceleration_mps2,
            )
            in_effect = np.vectorize(lanes_in_effect, "d")(self.lanes)
            self._limited = np.isclose(table.rate, in_effect / headway(usual, table.speed))
            cruising = table.free_flow * table.speed / fleet.slow_speed(table.speed)
            self.drive = np.where(np.isfinite(table.initial_rate), table.latency, cruising)
        self.gain = self.lane_gain(np.arange(table.count), self.lanes)

    def start(self, timed: bool) -> Floats:
        """By road: what setting off adds. Timed cars enter the network on the move, as in SUMO."""
        return starting_times(self._table) * (not timed)

    def passage(self, turns: Ints, halting: bool) -> Floats:
        """What these turns add to the drive, for a car that rolls through or one that halts."""
        return passage_times(self._table, turns, np.full(len(turns), halting))

    def deflection(self, turns: Ints, policies: Sequence[Policy]) -> Floats:
        """What a real car loses by slowing for a roundabout, where it would have gone straight on.

        A roundabout that the map draws as a ring of roads has its bends already.
        """
        table, lost = self._table, np.zeros(len(turns))
        if table.fleet is None:
            return lost
        cruise = table.fleet.slow_speed(table.speed)
        approach, way_out = table.turn_approach[turns], table.turn_exit[turns]
        whole = np.array([isinstance(policy, Roundabout) for policy in policies], dtype=bool)
        whole[table.head[table.roads.column("roundabout").astype(bool)]] = False
        for i in np.flatnonzero(whole[table.head[approach]]).tolist():
            bearings = table.bearing(approach[i], True), table.bearing(way_out[i], False)
            lost[i] = turn_direction(*bearings) in ("through", None)
        before, after = cruise[approach], cruise[way_out]
        slow = np.minimum(np.minimum(before, after), TURN_MPS)
        regaining = acceleration_loss(after, slow, table.fleet.acceleration[way_out])
        return lost * (braking_loss(before, slow) + regaining)

    def lane_gain(self, roads: Ints, lanes: Floats) -> Floats:
        """Queued cars fill these lanes evenly, which the guarantee does not count on.

        A capacity that the road itself limits stays as it is.
        """
        return np.where(
            self._limited[roads], lanes / np.vectorize(lanes_in_effect, "d")(lanes), 1.0
        )

    def storage_and_wave(self) -> tuple[Floats, Floats]:
        """The cars that each road holds, and the time that freed room takes to reach its entry.

        A triangular diagram has room for its capacity over the drive and the wave's way back.
        """
        table, storage = self._table, self._table.storage
        if table.fleet is not None and table.fleet.stated:
            length = table.roads.column("length_m")
            spaced = self.lanes * length / table.fleet.usual.spacing_m
            storage = np.where(np.isinf(storage), np.inf, spaced)
        wave = np.where(np.isinf(storage), 0.0, storage / (table.capacity * self.gain) - self.drive)
        return np.maximum(storage, table.rate * self.gain * self.drive), np.maximum(wave, 0.0)
