"""How close a bound is: the longest trip that the search provokes, and what causes it."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Literal

from roadbound.formatting import clock, pluralize
from roadbound.network.traffic import Traffic
from roadbound.results.records import TripBound
from roadbound.simulation.events import OTHER
from roadbound.simulation.worst_case.witness import Witness, find_witness

_ROUNDING = 1e-3


@dataclass(frozen=True, slots=True)
class ProvokingFlow:
    """Traffic on a ``path``: ``burst`` cars at ``burst_at_s``, and ``rate_vph`` for a spell.

    If it is ``counted`` traffic, the counts of the later roads thin it out.
    """

    path: tuple[str, ...]
    burst: float
    burst_at_s: float | None
    rate_vph: float
    from_s: float | None
    until_s: float | None
    counted: bool


@dataclass(frozen=True, slots=True)
class ProvokingSignal:
    """A lane group whose green starts at ``green_at_s``, by its ``stated`` offset or by choice."""

    node: str
    from_node: str
    exits: tuple[str, ...]
    cycle_s: float
    green_at_s: float
    stated: bool


@dataclass(frozen=True, slots=True)
class ProvokedTrip:
    """The longest ``travel_time_s`` in so many ``runs``; it may be too long by ``tolerance_s``.

    The true worst case lies between it and ``bound_s``. That is the trip's time with blocking if
    the ``queues`` were physical, and its ``max_travel_time_s`` if they were vertical.

    The times of the ``departures`` and ``signals`` count from when the slow car leaves. That is at
    ``leaves_s`` on the clock of the stated offsets and departure times; None with no such clock.
    """

    travel_time_s: float
    bound_s: float | None
    queues: Literal["physical", "vertical"]
    tolerance_s: float
    runs: int
    leaves_s: float | None
    departures: tuple[ProvokingFlow, ...]
    signals: tuple[ProvokingSignal, ...]

    @property
    def exceeded(self) -> bool:
        """Whether the run broke the bound, which would be a fault in roadbound."""
        return self.bound_s is not None and self.travel_time_s > self.bound_s + self.tolerance_s

    def __str__(self) -> str:
        time, bound = self.travel_time_s, self.bound_s
        what = f"a trip of {clock(time)}" if time < math.inf else "a gridlock"
        found = f"In {pluralize(self.runs, 'run')}, the search provoked {what}"
        if bound is None:
            return f"{found}. Longer ones may be possible."
        if self.exceeded:
            return f"BOUND EXCEEDED. {found}, against a bound of {clock(bound)}."
        share = math.floor(100 * min(time / bound, 1) + _ROUNDING)
        return f"{found}, which is {share}% of the bound of {clock(bound)}."


def provoke_trip(traffic: Traffic, number: int, trip: TripBound) -> ProvokedTrip:
    """Queues take room only where that can lengthen the trip, and a time still holds."""
    physical = trip.status == "spillback" and trip.max_with_blocking_s is not None
    bound = trip.max_with_blocking_s if physical else trip.max_travel_time_s
    witness = find_witness(traffic, number, math.inf if bound is None else bound, physical)
    signals = tuple(_signals(traffic, witness))
    on_a_clock = traffic.is_timed or any(signal.stated for signal in signals)
    return ProvokedTrip(
        float(witness.car.travel_time),
        bound,
        "physical" if physical else "vertical",
        witness.tolerance,
        witness.runs,
        witness.car.left if on_a_clock else None,
        tuple(_departures(traffic, witness)),
        signals,
    )


def _departures(traffic: Traffic, witness: Witness) -> Iterator[ProvokingFlow]:
    """What leaves after the slow car has arrived cannot have held it up."""
    edges, zero, end = traffic.table.edges, witness.car.left, witness.car.reached[-1]
    for burst, rest, rate in witness.sent:
        first = burst[0]
        cars = sum(parcel.size for parcel in burst if parcel.left <= end)
        times = [parcel.left - zero for parcel in rest if parcel.left <= end]
        if cars or times:
            yield ProvokingFlow(
                (edges[first.path[0]][0], *(edges[road][1] for road in first.path)),
                round(cars, 9),
                first.left - zero if cars else None,
                round(3600 * rate, 9) if times else 0.0,
                min(times, default=None),
                max(times, default=None),
                first.trip == OTHER,
            )


def _signals(traffic: Traffic, witness: Witness) -> Iterator[ProvokingSignal]:
    edges = traffic.table.edges
    for number, start in witness.cycle_starts.items():
        line = traffic.lines[number]
        yield ProvokingSignal(
            edges[line.road][1],
            edges[line.road][0],
            tuple(edges[road][1] for road in line.movements),
            line.cycle,
            (start + line.windows[0][0] - witness.car.left) % line.cycle,
            line.offset is not None,
        )
