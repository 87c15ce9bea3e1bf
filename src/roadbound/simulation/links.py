"""The roads of one run, with vertical queues: cars that wait take no room and block nobody."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING

from roadbound.network.controls.queue_specs import STARTS
from roadbound.simulation.drives import Cap, SlowDrive
from roadbound.simulation.entries import Entry, OrderedEntry
from roadbound.simulation.events import GONE, OTHER, Calendar, Parcel
from roadbound.simulation.sim_network import SimNetwork
from roadbound.simulation.stop_lines import GiveWay, Stop

if TYPE_CHECKING:
    from roadbound.simulation.engine import Choices


class Links(dict[int, "Link"]):
    """The roads that the run has touched so far."""

    def __init__(
        self, network: SimNetwork, choices: Choices, epoch: float, grain_s: float | None
    ) -> None:
        self.network, self.choices, self.epoch, self.grain_s = network, choices, epoch, grain_s
        self.calendar = Calendar()
        self._lines: dict[int, Stop] = {}

    def __missing__(self, road: int) -> Link:
        link = self[road] = Link(self, road)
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

    def set_out(self, time: float, parcel: Parcel) -> None:
        self.cross(time, parcel)

    def arrive(self, time: float, parcel: Parcel) -> None:
        """A parcel will reach the end of a road at this time."""
        if parcel.has_arrived or (parcel.trip == OTHER and not parcel.size):
            parcel.stuck = False
            return
        line = self.network.line_after(parcel.path, len(parcel.asked) - 1)
        if line is None:
            self.calendar.add(time, self.cross, parcel)
        else:
            self.line(line).join(time, parcel)

    def fits_count(self, time: float, parcel: Parcel) -> bool:
        """Thins other traffic to the count of its next road. False if none is left."""
        caps = self[parcel.next_road].caps
        if parcel.trip == OTHER and caps:
            parcel.size = caps[0].take(time, parcel.size)
            return parcel.size > 0
        return True

    def obstruct(self, time: float, turn: tuple[int, int], size: float) -> None:
        """Cars take a turn, which costs those who give way to them."""
        for number, way_out, seconds in self.network.yielding.get(turn, ()):
            line = self.line(number)
            assert isinstance(line, GiveWay)
            (line.lose if self.grain_s else line.block)(time, way_out, seconds * size)

    def cross(self, time: float, parcel: Parcel) -> None:
        """A parcel has set out, or left a stop line, and passes the junction."""
        turn = parcel.turn
        if turn[1] == GONE or not self.fits_count(time, parcel):
            return
        self.obstruct(time, turn, parcel.size)
        if turn in self.network.passage:
            self.calendar.add(time + self.network.passage[turn], self._ask, parcel)
        else:
            self._ask(time, parcel)

    def _ask(self, time: float, parcel: Parcel) -> None:
        hop = len(parcel.asked)
        parcel.asked.append(time)
        self[parcel.path[hop]].entry.join(time, parcel, parcel.path[hop - 1] if hop else STARTS)


class Link:
    """One road, from its entry to its stop line."""

    def __init__(self, links: Links, road: int) -> None:
        network, choices, calendar = links.network, links.choices, links.calendar
        self._links, self._free_flow = links, network.free_flow[road]
        rate, groups = network.rate[road], network.groups(road)
        last = choices.served_last.get(road, STARTS)
        self.spacing = Entry(rate, self.drive)
        self.entry = (
            OrderedEntry(rate, self.drive, calendar, groups, last) if groups else self.spacing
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

    def drive(self, entered: float, parcel: Parcel) -> None:
        last_road = len(parcel.asked) == len(parcel.path)
        if self._slow:
            time = self._slow.end(entered, parcel.size, last_road)
        else:
            time = entered + self._free_flow
        parcel.reached.append(time)
        if parcel.trip == OTHER and self.caps and not last_road:
            parcel.size = self.caps[1].take(time, parcel.size)
        self._links.arrive(time, parcel)
