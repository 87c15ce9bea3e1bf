"""One run: parcels go through entries, along roads and over stop lines, event by event."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from roadbound import progress
from roadbound.simulation.events import OTHER, Parcel
from roadbound.simulation.links import Links
from roadbound.simulation.physical_links import PhysicalLinks
from roadbound.simulation.sim_network import SimNetwork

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
    links = (PhysicalLinks if network.physical else Links)(
        network, choices, ordered[0].left, grain_s
    )
    calendar = links.calendar
    for done, parcel in enumerate(ordered, 1):
        calendar.run(until=parcel.left)
        links.set_out(parcel.left, parcel)
        if not done % _REPORT_EVERY:
            progress.report("Running traffic", done, len(ordered))
    calendar.run()
    for parcel in ordered:
        if parcel.stuck and parcel.trip != OTHER:
            # In a gridlock it gets no further, but the search still aims by its times.
            last = max([parcel.left, *parcel.asked, *parcel.reached])
            for times in parcel.asked, parcel.reached:
                times += [last] * (len(parcel.path) - len(times))
