"""The room on each road, in the link form of the cell transmission model (Yperman 2007)."""

from __future__ import annotations

from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from roadbound.arrays import Floats, maxima

if TYPE_CHECKING:
    from roadbound.network.traffic import Traffic


class Room(NamedTuple):
    """A road holds ``cars``, and space that is freed at its end reaches its start after ``wave``.

    A car that leaves a stop line takes its place on the next road at once, and then needs up to
    ``entering`` seconds to cross the junction. At the road's end, each turn has a ``pause`` before
    its cars queue, ``pausing`` at the most. Cars in either are in a junction, which adds room.
    """

    cars: Floats
    wave: Floats
    entering: Floats
    pause: Floats
    pausing: Floats
    with_junctions: Floats


def road_room(traffic: Traffic) -> Room:
    """Every road holds at least one car, and those that drive on it at its capacity."""
    table, line = traffic.table, traffic.line_of_turn
    drive = np.where(np.isfinite(table.initial_rate), table.free_flow, table.latency)
    cars = np.maximum(table.storage, np.maximum(table.capacity * drive, 1.0))
    # On a triangular diagram, room ÷ capacity is L/v + L/w.
    wave = np.where(np.isfinite(cars), np.maximum(cars / table.capacity - drive, 0.0), 0.0)
    latency = np.array([spec.latency for spec in traffic.lines] + [0.0])
    pause = np.where(line < 0, traffic.passage, latency[line])
    entering = maxima(table.turn_exit, traffic.passage * (line >= 0), table.count)
    pausing = maxima(table.turn_approach, pause, table.count)
    return Room(cars, wave, entering, pause, pausing, cars + table.rate * (entering + pausing))
