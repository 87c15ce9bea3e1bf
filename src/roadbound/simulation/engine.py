"""One run: parcels go through entries, along roads and over stop lines, event by event."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from roadbound import progress
from roadbound.network.junction_queues import STARTS
from roadbound.simulation.drives import Cap, DenseDrive
from roadbound.simulation.entries import Entry, OrderedEntry
from roadbound.simulation.events import GONE, OTHER, Calendar, Parcel
from roadbound.simulation.sim_network import SimNetwork
from roadbound.simulation.stop_lines import GiveWay, Stop

_REPORT_EVERY = 20_000


class Choices(NamedTuple):
    """What the policies leave open, by road.

    ``red_at`` is when one of its reds begins, and ``served_last`` the input that loses at its
    entry where any order is allowed. From ``hurries_at`` on, the road and its stop line are as
    quick as they can be instead of as slow as they may be.
    """

    red_at: Mapping[int, float]
    served_last: Mapping[int, int]
    hurries_at: Mapping[int, float]


def run(
    network: SimNetwork, parcels: Sequence[Parcel], choices: Choices, grain_s: float | None
) -> None:
    """Take every parcel to its end, and note its times in it. With no grain they are whole cars."""
    ordered = sorted(parcels, key=lambda parcel: parcel.left)
    if not ordered:
        return
    links = _Links(network, choices, ordered[0].left, grain_s)
    calendar = links.calendar
    for done, parcel in enumerate(ordered, 1):
        calendar.run(until=parcel.left)
        links.ask(parcel.left, parcel)
        if not done % _REPORT_EVERY:
            progress.report("Running traffic", done, len(ordered))
    calendar.run()


class _Links(dict[int, "_Link"]):
    """The roads that the run has touched so far."""

    def __init__(
        self, network: SimNetwork, choices: Choices, epoch: float, grain_s: float | None
    ) -> None:
        self.network, self.choices, self.epoch, self.grain_s = network, choices, epoch, grain_s
        self.calendar = Calendar()

    def __missing__(self, road: int) -> _Link:
        link = self[road] = _Link(self, road)
        return link

    def ask(self, time: float, parcel: Parcel) -> None:
        """A parcel has set out, or crossed a stop line, and asks to enter its next road."""
        hop = len(parcel.asked)
        road = parcel.path[hop]
        if road == GONE:
            return
        link = self[road]
        if parcel.trip == OTHER and link.caps:
            parcel.size = link.caps[0].take(time, parcel.size)
            if not parcel.size:
                return
        came_from = parcel.path[hop - 1] if hop else STARTS
        for side_road, factor in self.network.yielding.get((came_from, road), ()):
            line = self[side_road].line
            assert isinstance(line, GiveWay)
            (line.lose if self.grain_s else line.block)(time, factor * parcel.size)
        parcel.asked.append(time)
        link.entry.join(time, parcel, came_from)


class _Link:
    """One road, from its entry to its stop line."""

    def __init__(self, links: _Links, road: int) -> None:
        network, choices, calendar = links.network, links.choices, links.calendar
        self._add, self._ask, self._free_flow = calendar.add, links.ask, network.free_flow[road]
        rate, groups = network.rate[road], network.groups(road)
        last = choices.served_last.get(road, STARTS)
        self.entry = (
            OrderedEntry(rate, self._drive, calendar, groups, last)
            if groups
            else Entry(rate, self._drive)
        )
        hurries_at = choices.hurries_at.get(road, math.inf)
        self._dense = None
        if network.is_dense(road):
            self._dense = DenseDrive(network.traffic.table, road, links.epoch, hurries_at)
        self.line: Stop | None = None
        if line := network.lines.get(road):
            kind = GiveWay if line.gives_way else Stop
            self.line = kind(line, calendar, links.ask, choices.red_at.get(road, 0.0), hurries_at)
        # A count caps what asks to enter the road, and what reaches its end.
        self.caps: tuple[Cap, ...] = ()
        other = network.traffic.other
        if links.grain_s and network.has_counts:
            count = float(other.burst[road]), float(other.flow[road]), float(other.duration[road])
            self.caps = (Cap(*count, links.grain_s), Cap(*count, links.grain_s))

    def _drive(self, entered: float, parcel: Parcel) -> None:
        last_road = len(parcel.asked) == len(parcel.path)
        if self._dense:
            time = self._dense.end(entered, parcel.size, last_road)
        else:
            time = entered + self._free_flow
        parcel.reached.append(time)
        if last_road:
            return
        if parcel.trip == OTHER and self.caps:
            parcel.size = self.caps[1].take(time, parcel.size)
            if not parcel.size:
                return
        if self.line:
            self.line.join(time, parcel)
        else:
            self._add(time, self._ask, parcel)
