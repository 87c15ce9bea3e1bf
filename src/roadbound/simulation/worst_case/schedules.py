"""A plan says when everything in a scene happens. Playing it is one run."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from roadbound.simulation.departures import DepartureTimes, Flow
from roadbound.simulation.engine import Choices, run
from roadbound.simulation.events import OTHER, Parcel
from roadbound.simulation.sim_network import SimNetwork
from roadbound.simulation.worst_case.interfering_trips import Scene

# A run that would enter more roads than this sends less traffic.
MOST_WORK = 600_000


@dataclass
class Schedule:
    """A timing for each flow, and the ``Choices``, whose times count from their owner's burst."""

    timings: list[DepartureTimes]
    red_at: dict[int, float]
    served_last: dict[int, int]
    hurries_at: dict[int, float]

    def copy(self) -> Schedule:
        return Schedule(
            self.timings[:], dict(self.red_at), dict(self.served_last), dict(self.hurries_at)
        )

    def delay(self, flow: int, seconds: float) -> None:
        timing = self.timings[flow]
        self.timings[flow] = timing._replace(at=timing.at + seconds)

    def choices(self, scene: Scene) -> Choices:
        def absolute(
            times: dict[int, float], owners: dict[int, tuple[int, int]]
        ) -> dict[int, float]:
            return {key: time + self.timings[owners[key][0]].at for key, time in times.items()}

        red_at = absolute(self.red_at, scene.line_owners)
        return Choices(red_at, self.served_last, absolute(self.hurries_at, scene.owners))


class Outcome(NamedTuple):
    """Each flow's burst and each trip's slowest parcel after a run, and the roads entered."""

    bursts: list[list[Parcel]]
    slowest: dict[int, Parcel]
    work: int


def count_work(flows: Sequence[Flow], timings: Sequence[DepartureTimes], grain_s: float) -> int:
    return sum(f.work(t, grain_s) for f, t in zip(flows, timings, strict=True) if t.share)


def affordable(
    flows: Sequence[Flow], timings: list[DepartureTimes], grain_s: float
) -> list[DepartureTimes]:
    """The timings, sending less if need be. Less traffic is still within every arrival curve."""
    least = sum(len(flow.path) for flow in flows)
    for _ in range(8):
        extra = count_work(flows, timings, grain_s) - least
        if extra <= MOST_WORK:
            break
        timings = [t._replace(share=t.share * 0.9 * MOST_WORK / extra) for t in timings]
    return timings


def play(
    network: SimNetwork,
    flows: Sequence[Flow],
    timings: Sequence[DepartureTimes],
    choices: Choices,
    grain_s: float,
) -> Outcome:
    bursts: list[list[Parcel]] = []
    sent: list[list[Parcel]] = []
    for flow, timing in zip(flows, timings, strict=True):
        burst, rest = flow.parcels(timing, grain_s) if timing.share else ([], [])
        bursts.append(burst)
        sent.append(burst + rest)
    # The first flow is the target, which loses ties by going in last.
    parcels = [parcel for group in reversed(sent) for parcel in group]
    run(network, parcels, choices, grain_s)
    slowest = {
        flow.trip: max(group, key=lambda parcel: parcel.travel_time)
        for flow, group in zip(flows, sent, strict=True)
        if group and flow.trip != OTHER
    }
    return Outcome(bursts, slowest, len(parcels) + sum(len(parcel.asked) for parcel in parcels))
