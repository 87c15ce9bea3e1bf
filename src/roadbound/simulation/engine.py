"""One run: parcels go through entries, along roads and over stop lines, event by event."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from roadbound import progress
from roadbound.network.controls.queue_specs import STARTS
from roadbound.simulation.drives import Cap, SlowDrive
from roadbound.simulation.entries import Entry, OrderedEntry
from roadbound.simulation.events import GONE, OTHER, Calendar, Parcel
from roadbound.simulation.sim_network import SimNetwork
from roadbound.simulation.stop_lines import GiveWay, Stop

_REPORT_EVERY = 20_000


class Choices(NamedTuple):
    """What the policies leave open.

    ``red_at`` is when one of a stop line's reds begins, unless its signal's offset is known. The
    others are by road. ``served_last`` is the input that loses at its entry where any order is
    allowed. From ``hurries_at`` on, the road and its stop lines are as quick as they can be instead
    of as slow as they may be.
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
        links.cross(parcel.left, parcel)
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
        self._lines: dict[int, Stop] = {}

    def __missing__(self, road: int) -> _Link:
        link = self[road] = _Link(self, road)
        return link

    def line(self, number: int) -> Stop:
        if number not in self._lines:
            spec = self.network.lines[number]
            hurries_at = self.choices.hurries_at.get(spec.road, math.inf)
            self._lines[number] = (GiveWay if spec.gives_way else Stop)(
                spec, self.calendar, self.cross, self._cycle_start(number), hurries_at
            )
        return self._lines[number]

    def _cycle_start(self, number: int) -> float:
        """Lines that are placed in one junction's cycle all follow the first choice for any."""
        lines, red_at = self.network.lines, self.choices.red_at
        line, head = lines[number], self.network.traffic.table.head
        if line.offset is not None or not line.cycle:
            return line.offset or 0.0
        if line.placed:
            beside = (
                n for n in red_at if lines[n].placed and head[lines[n].road] == head[line.road]
            )
            number = next(beside, -1)
        return red_at[number] - sum(lines[number].windows[-1]) if number in red_at else 0.0

    def cross(self, time: float, parcel: Parcel) -> None:
        """A parcel has set out, or left a stop line, and passes the junction."""
        hop = len(parcel.asked)
        turn = parcel.path[hop - 1] if hop else STARTS, parcel.path[hop]
        if turn[1] == GONE:
            return
        caps = self[turn[1]].caps
        if parcel.trip == OTHER and caps:
            parcel.size = caps[0].take(time, parcel.size)
            if not parcel.size:
                return
        for number, way_out, seconds in self.network.yielding.get(turn, ()):
            line = self.line(number)
            assert isinstance(line, GiveWay)
            (line.lose if self.grain_s else line.block)(time, way_out, seconds * parcel.size)
        if turn in self.network.passage:
            self.calendar.add(time + self.network.passage[turn], self._ask, parcel)
        else:
            self._ask(time, parcel)

    def _ask(self, time: float, parcel: Parcel) -> None:
        hop = len(parcel.asked)
        parcel.asked.append(time)
        self[parcel.path[hop]].entry.join(time, parcel, parcel.path[hop - 1] if hop else STARTS)


class _Link:
    """One road, from its entry to its stop line."""

    def __init__(self, links: _Links, road: int) -> None:
        network, choices, calendar = links.network, links.choices, links.calendar
        self._links, self._free_flow = links, network.free_flow[road]
        rate, groups = network.rate[road], network.groups(road)
        last = choices.served_last.get(road, STARTS)
        self.entry = (
            OrderedEntry(rate, self._drive, calendar, groups, last)
            if groups
            else Entry(rate, self._drive)
        )
        hurries_at = choices.hurries_at.get(road, math.inf)
        self._slow = None
        if network.drive_varies(road):
            self._slow = SlowDrive(network.traffic.table, road, links.epoch, hurries_at)
        # A count caps what asks to enter the road, and what reaches its end.
        self.caps: tuple[Cap, ...] = ()
        other = network.traffic.other
        if links.grain_s and network.has_counts:
            count = float(other.burst[road]), float(other.flow[road]), float(other.duration[road])
            self.caps = (Cap(*count, links.grain_s), Cap(*count, links.grain_s))

    def _drive(self, entered: float, parcel: Parcel) -> None:
        last_road = len(parcel.asked) == len(parcel.path)
        if self._slow:
            time = self._slow.end(entered, parcel.size, last_road)
        else:
            time = entered + self._free_flow
        parcel.reached.append(time)
        if last_road:
            return
        if parcel.trip == OTHER and self.caps:
            parcel.size = self.caps[1].take(time, parcel.size)
            if not parcel.size:
                return
        links = self._links
        line = links.network.line_after(parcel.path, len(parcel.asked) - 1)
        if line is None:
            links.calendar.add(time, links.cross, parcel)
        else:
            links.line(line).join(time, parcel)
