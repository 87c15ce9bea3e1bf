"""What ``simulate`` returns: the solver's result beside the simulator's, which never meet below."""

from __future__ import annotations

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Literal

from roadbound.advice import reword_all
from roadbound.arrays import Floats
from roadbound.formatting import clock, percent, pluralize
from roadbound.network.other_traffic import RENEWED
from roadbound.results.blockages import UNLESS_BLOCKED
from roadbound.results.everyday import USUAL_SHARE
from roadbound.results.headlines import seriousness
from roadbound.results.records import TripBound, as_records
from roadbound.results.result import Result
from roadbound.simulation.everyday.kernel import GRIDLOCK_S
from roadbound.simulation.everyday.runs import Samples
from roadbound.simulation.worst_case.search import Findings

Arrivals = Literal["worst", "poisson"]
Queues = Literal["physical", "vertical"]
_ROUNDING_S = 1e-6
_NAMED = 5
# A trip's share of late cars means little until this many are expected.
_LATE_CARS_NEEDED = 20


@dataclass(frozen=True, slots=True)
class SimulatedTrip(TripBound):
    """A trip's bound, and ``simulated_max_s``, the longest time that a run reached.

    That time is infinite if a run ended in gridlock with a car of this trip in it.

    In a search, the grain may add ``tolerance_s``, and a time beyond that has ``exceeded`` the
    bound. With random arrivals, ``share_over`` of the ``cars`` took longer than the bound or
    estimate, and the share ``confidence`` (else 95%) took ``simulated_quantile_s`` or less.
    """

    simulated_max_s: float | None
    tolerance_s: float | None = None
    exceeded: bool = False
    cars: int | None = None
    simulated_quantile_s: float | None = None
    share_over: float | None = None


class SimulationResult(Result):
    """The result of ``analyze``, with what the runs reached on each trip.

    ``grain_s`` is the longest that one parcel keeps a queue busy; whole cars have none.
    """

    def __init__(self, analysed: Result, found: Findings | Samples) -> None:
        super().__init__(analysed._solution, analysed._given)
        self._analysed, self._found = analysed, found
        self.arrivals: Arrivals = "worst" if isinstance(found, Findings) else "poisson"
        self.runs = found.runs
        self._physical = isinstance(found, Findings) and found.physical
        self.grain_s = found.grain_s if isinstance(found, Findings) else None

    @cached_property
    def trips(self) -> list[SimulatedTrip]:  # type: ignore[override]
        bounds, found = self._analysed.trips, self._found
        if isinstance(found, Findings):
            rows = zip(bounds, found.longest, found.tolerance, strict=True)
            return [_searched(*row, found.physical) for row in rows]
        return list(map(_sampled, bounds, found.times))

    def _listed_trips(self) -> list[dict[str, Any]]:
        return self.records()

    @property
    def exceeded(self) -> list[SimulatedTrip]:
        """The trips whose guaranteed bound was broken. Any at all is a fault in roadbound."""
        return [trip for trip in self.trips if trip.exceeded]

    @property
    def share_over(self) -> float | None:
        """With random arrivals, the share of all cars that ran over a finite time."""
        timed = [trip for trip in self.trips if trip.share_over is not None]
        late = sum((trip.share_over or 0.0) * (trip.cars or 0) for trip in timed)
        return late / sum(trip.cars or 0 for trip in timed) if timed else None

    @cached_property
    def assumptions(self) -> list[str]:
        about = self._about_search() if self.arrivals == "worst" else self._about_cars()
        return reword_all([*about, *self._analysed.assumptions])

    @cached_property
    def warnings(self) -> list[str]:
        own = [*self._broken_bounds(), *self._gridlocks(), *self._low_estimates()]
        return reword_all([*own, *self._analysed.warnings])

    def _about_search(self) -> list[str]:
        assert isinstance(self._found, Findings)
        notes = [
            "The search shows times that traffic can reach; the true worst case lies between "
            "each and its bound",
            "Whole cars leave at their stated times; drivers' speeds and unknown offsets vary"
            if self.grain_s is None
            else f"Traffic moves in parcels with a grain of {self.grain_s:g} s, and a time may be "
            "too long by one grain for each queue on its path",
        ]
        if not self._physical:
            notes.append("Queues are vertical: they take no room, and block nobody")
        driving = sum(len(trip.path) > 1 for trip in self.trips)
        if self._found.targets < driving:
            notes.append(
                f"The search aimed at {self._found.targets:,} of {pluralize(driving, 'trip')}, and "
                "the others only took part; --runs searches longer"
            )
        return notes

    def _about_cars(self) -> list[str]:
        notes = [
            "Whole cars leave at their stated times, and drivers' speeds vary"
            if self._solution.traffic.is_timed
            else "Whole cars come at random (Poisson); a burst leaves together once in each run",
            "In the runs, queues take room and block the cars behind them, and each signal that "
            "states no offset has a random one",
        ]
        if self.confidence is None and not self._solution.traffic.is_timed:
            notes.append(
                "Random cars do not keep to the stated bursts, so the bounds need not hold for "
                "them; --confidence 0.95 gives an estimate that should"
            )
        if self._solution.traffic.other.present.any():
            notes.append(
                f"Other traffic turns in proportion to the counts, and {percent(RENEWED)} or more "
                "of it starts anew on each road; it queues, but takes no room"
            )
        return notes

    def _bound(self, trip: TripBound) -> float:
        return tested_bound(trip, self._physical)

    def _broken_bounds(self) -> list[str]:
        broken = sorted(self.exceeded, key=lambda t: self._bound(t) - (t.simulated_max_s or 0))
        notes = [
            f"BOUND EXCEEDED: {self._names.pair(trip.origin, trip.destination)} took "
            f"{trip.simulated_max_s:,.2f} s, over its bound of {self._bound(trip):,.2f} s by more "
            f"than the grain's {trip.tolerance_s:,.2f} s. Do not rely on this bound, and please "
            "report it"
            for trip in broken[:_NAMED]
        ]
        if len(broken) > _NAMED:
            notes.append(f"BOUND EXCEEDED on {pluralize(len(broken) - _NAMED, 'more trip')}")
        return notes

    def _gridlocks(self) -> list[str]:
        found, table = self._found, self._solution.traffic.table
        if isinstance(found, Findings) or not found.gridlocked:
            return []
        return [
            f"Gridlock in {found.gridlocked:,} of {pluralize(found.runs, 'run')}: a ring of full "
            f"roads stood still for {clock(GRIDLOCK_S)}, and was then let go, so the simulated "
            f"times are too low (at {'; '.join(map(table.label, found.locked_roads[:_NAMED]))})"
        ]

    def _low_estimates(self) -> list[str]:
        if self.confidence is None:
            return []
        allowed = 1 - self.confidence
        low = sum(
            (trip.share_over or 0.0) > 2 * allowed
            and (trip.cars or 0) * allowed >= _LATE_CARS_NEEDED
            for trip in self.trips
        )
        note = (
            f"For {pluralize(low, 'trip')}, over twice as many cars ran late as the estimate allows"
        )
        return [note] if low else []

    def __str__(self) -> str:
        runs = pluralize(self.runs, "run")
        if self.exceeded:
            trips = pluralize(len(self.trips), "trip")
            return f"BOUND EXCEEDED on {len(self.exceeded):,} of {trips}, in {runs}."
        if locked := sum(trip.simulated_max_s == math.inf for trip in self.trips):
            trips = pluralize(len(self.trips), "trip")
            return f"No bound was exceeded in {runs}, but {locked:,} of {trips} ended in gridlock."
        timed = [
            t for t in self.trips if 0 < self._bound(t) < math.inf and t.simulated_max_s is not None
        ]
        if not timed:
            return f"In {runs}, no trip had a finite time to check."
        if self.arrivals == "poisson":
            cars = pluralize(sum(trip.cars or 0 for trip in timed), "random car")
            late = f"Of {cars} in {runs}, {self.share_over:.1%} took longer than"
            if self.confidence is None:
                return f"{late} the bound, which is not meant for random arrivals."
            return f"{late} the estimate for {percent(self.confidence)} of trips."
        worst = max(timed, key=self._bound)
        unless = f" {UNLESS_BLOCKED}" * (worst.status == "spillback" and not self._physical)
        pair = self._names.pair(worst.origin, worst.destination)
        return (
            f"No bound was exceeded in {runs}; {pair}, the longest, "
            f"reached {clock(worst.simulated_max_s)} of at most {clock(self._bound(worst))}"
            f"{unless}."
        )


def tested_bound(trip: TripBound, physical: bool) -> float:
    """The time that runs with physical or with vertical queues must not pass."""
    return seriousness(trip)[0 if physical else 1]


def _with(trip: TripBound, **found: Any) -> SimulatedTrip:
    return SimulatedTrip(**as_records([trip])[0], **found)


def _searched(
    trip: TripBound, longest: float | None, tolerance: float, physical: bool
) -> SimulatedTrip:
    exceeded = (longest or 0.0) > tested_bound(trip, physical) + tolerance
    return _with(trip, simulated_max_s=longest, tolerance_s=tolerance, exceeded=exceeded)


def _sampled(trip: TripBound, ordered: Floats) -> SimulatedTrip:
    limit = trip.max_travel_time_s
    longest = quantile = share = None
    if len(ordered):
        longest = float(ordered[-1])
        quantile = float(ordered[math.ceil((trip.confidence or USUAL_SHARE) * len(ordered)) - 1])
        if limit is not None:
            share = float((ordered > limit + _ROUNDING_S).mean())
    return _with(
        trip,
        simulated_max_s=longest,
        cars=len(ordered),
        simulated_quantile_s=quantile,
        share_over=share,
    )
