"""The delay and the length of each queue, from the waits of the moves that use it."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from roadbound.arrays import Floats, maxima, ratio, sums
from roadbound.solver.estimates.cumulants import counted, mixed, quantile
from roadbound.solver.estimates.trip_times import Estimate
from roadbound.solver.queue_index import QueueIndex

_TRACE = 1e-12


class QueueFigures(NamedTuple):
    """The mean ``delay``, and the ``wait`` and the ``cars`` that a share of cases stay within.

    The delay counts the time lost in halting, as the control delay of the HCM does.
    """

    delay: Floats
    wait: Floats
    cars: Floats


def queue_figures(estimate: Estimate, index: QueueIndex, share: float) -> QueueFigures:
    """All three are endless for a queue that never stops growing."""
    s, overload, reds, count = (
        estimate.services,
        estimate.overload,
        estimate.reds,
        index.queue_count,
    )
    turns, roads = np.arange(len(s.table.turn_exit)), np.arange(s.table.count)
    entry = index.stream_queue[np.append(index.turn_stream(turns), roads)]
    line = np.append(index.line_of_turn, np.full(len(roads), -1))
    stops = np.flatnonzero(line >= 0)
    # Each move comes once for its stop line, if it has one, and once for its entry.
    move, queue = np.append(stops, np.arange(len(line))), np.append(line[stops], entry)
    at_line = np.arange(len(move)) < len(stops)
    first = at_line | (line[move] < 0)
    flow = np.append(overload.flow[stops], overload.entering)
    weight = flow + _TRACE * np.append(s.traffic.crossing.used, roads >= 0)[move] + _TRACE**2

    chance = np.hstack([estimate.in_lane[:, stops], estimate.random.at_entry])
    endless = sums(queue, np.isinf(chance[0]), count) > 0
    chance[0, np.isinf(chance[0])] = 0.0
    own_line = np.where(at_line, s.line[move], -1)
    steady = np.append(estimate.halting(stops), np.zeros(len(line)))
    steady += estimate.mean_reds[own_line] + overload.mean[move] * first
    delay = ratio(
        sums(queue, weight * (chance[0] + steady), count), sums(queue, weight, count), 0.0
    )

    backlog = maxima(queue, overload.quantile(share)[move] * first * (flow > 0), count)
    wait = quantile(mixed(chance + reds.cumulants[:, own_line], queue, weight, count), share)
    # Cars join a signal's queue through the red, and until the green has cleared it.
    chance[0] += reds.queueing[own_line]
    cars = quantile(counted(mixed(chance, queue, weight, count), sums(queue, flow, count)), share)
    passing = np.minimum(flow, np.append(s.flow[stops], s.entering))
    figures = delay, wait + backlog, cars + backlog * sums(queue, passing, count)
    return QueueFigures(*(np.where(endless, np.inf, x) for x in figures))
