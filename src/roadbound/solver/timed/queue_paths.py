"""Trips as chains of first-in, first-out queues, with all that timed cars need to know of them."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from roadbound.arrays import Floats, Ints, Mask, having, maxima, members
from roadbound.network.controls.queue_specs import StopLineSpec
from roadbound.network.routes import Routes
from roadbound.solver.queue_index import STARTING, QueueIndex
from roadbound.solver.trip_arrivals import Visits


class Claims(NamedTuple):
    """Each car that makes a ``visit`` takes ``seconds`` from another ``queue``."""

    queue: Ints
    visit: Ints
    seconds: Floats


@dataclass(frozen=True, eq=False)
class QueuePaths:
    """One element for each queue on each path, trip after trip. Seconds are for one usual car.

    The stop ``lines`` are the first queues. A queue that ``merges`` has several streams. ``work``
    is the service that a car takes, and ``spaced`` the part of that by which the road or line that
    it comes from has already parted it from the next car. ``held`` is how long it may have to wait
    for a gap at the front. It takes from ``soon`` to ``slow`` seconds to get from the queue before,
    or from its start, to being ready in this one, and can ``gain`` seconds on another car
    meanwhile.
    """

    routes: Routes
    lines: Sequence[StopLineSpec]
    stream_queue: Ints
    merges: Mask
    in_the_way: Floats
    gives_way: Claims
    goes_first: Claims
    starts: Ints
    trip: Ints
    stream: Ints
    queue: Ints
    work: Floats
    spaced: Floats
    held: Floats
    soon: Floats
    slow: Floats
    gain: Floats
    drive_after: Floats

    @property
    def queue_count(self) -> int:
        return len(self.merges)

    def by_queue(self, by_line: Sequence[float]) -> Floats:
        return np.append(np.array(by_line, float), np.zeros(self.queue_count - len(by_line)))


def vertical_paths(visits: Visits) -> QueuePaths:
    """Through each stop line and each entry. At an entry, those of no lower priority go first."""
    index, table, queue = visits.index, visits.index.table, visits.queue
    every = np.arange(len(queue))
    work = visits.work(every) / index.rate[queue]
    held = np.zeros(len(every))
    held[visits.slower] = (index.work_at_least_rate - index.work)[visits.surplus]

    used = np.flatnonzero(index.is_entry & (np.bincount(queue, minlength=index.queue_count) > 0))
    which, other = members(index.entry_starts, index.queue_road[used])
    own, other = used[which][used[which] != other], other[used[which] != other]
    first = index.priority[other] >= index.priority[own]
    pair, rival = having(queue, index.queue_count, other[first])
    # A car of lower priority that has begun to enter is not stopped.
    size = maxima(visits.routes.cars.trip, visits.routes.cars.size, len(visits.routes))
    largest = maxima(queue, work * size[visits.trip], index.queue_count)

    def on_the_way(by_road: Floats) -> Floats:
        after = index.entry_value(by_road)[queue]
        return np.where(index.stream_kind[visits.stream] == STARTING, 0.0, np.roll(after, 1))

    drive = table.free_flow + index.slack
    return QueuePaths(
        visits.routes,
        index.lines,
        index.stream_queue,
        merges=index.is_entry,
        in_the_way=maxima(own[~first], largest[other[~first]], index.queue_count),
        gives_way=gap_claims(index, visits.stream),
        goes_first=Claims(own[first][pair], rival, work[rival]),
        starts=visits.starts,
        trip=visits.trip,
        stream=visits.stream,
        queue=queue,
        work=work,
        spaced=np.minimum(1 / index.peak[visits.stream], work),
        held=held / index.rate[queue],
        soon=on_the_way(table.quickest),
        slow=on_the_way(drive) + index.passage[visits.stream] + index.latency[queue],
        gain=on_the_way(overtaking(index)),
        drive_after=index.entry_value(drive)[queue],
    )


def gap_claims(index: QueueIndex, stream: Ints) -> Claims:
    """What stop lines lose to the visits that they give way to, given each visit's stream."""
    pair, visit = having(stream, index.stream_count, index.yielded_stream)
    seconds = index.yield_factor / index.rate[index.yielding]
    return Claims(index.yielding[pair], visit, seconds[pair])


def overtaking(index: QueueIndex) -> Floats:
    """The seconds that one car can gain on another along each road."""
    table = index.table
    wide = (table.roads.column("lanes") > 1) & (table.fleet is not None)
    gain: Floats = wide * (table.latency - table.quickest)
    return gain
