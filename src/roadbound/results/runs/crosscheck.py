"""What ``crosscheck`` returns: the bounds beside the cars of another simulator."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Any

from roadbound.formatting import percent, pluralize
from roadbound.results.blockages import UNLESS_BLOCKED
from roadbound.results.records import Status, as_records


@dataclass(frozen=True, slots=True)
class CheckedTrip:
    """One trip's cars against its bound.

    ``max_with_blocking_s``, ``max_travel_time_s`` and ``status`` are for the network and vehicles
    that were run, and ``unadjusted_s`` is ``max_travel_time_s`` on the network as given. All use
    ``burst``, fitted to the departures. A car is ``over`` if it exceeds the time that holds,
    ``max_with_blocking_s``, by more than ``allowance_s`` (in UXsim, one time step a road).
    ``over_unblocked`` counts against ``max_travel_time_s``, and so does ``over`` for an estimate.
    A ``lost`` car never arrived: it exceeds any time, and its entry in ``times_s`` is None.
    """

    origin: str
    destination: str
    burst: float
    status: Status
    unadjusted_s: float | None
    max_travel_time_s: float | None
    allowance_s: float
    simulated_max_s: float | None
    vehicles: int
    over: int
    lost: int
    times_s: tuple[float | None, ...] = field(repr=False)
    max_with_blocking_s: float | None = None
    over_unblocked: int = 0


@dataclass(frozen=True)
class CrosscheckResult:
    """Trips in the demand's order. ``str(result)`` is the answer in a sentence."""

    simulator: str
    confidence: float | None
    trips: list[CheckedTrip] = field(repr=False)
    assumptions: list[str] = field(repr=False)
    warnings: list[str] = field(repr=False)

    @property
    def vehicles(self) -> int:
        return sum(trip.vehicles for trip in self.trips)

    @property
    def over(self) -> int:
        return sum(trip.over for trip in self.trips)

    def records(self) -> list[dict[str, Any]]:
        """One dict for each trip, without the times of its single cars."""
        rows = as_records(self.trips)
        return [{name: row[name] for name in row if name != "times_s"} for row in rows]

    def __str__(self) -> str:
        limit = "bound" if self.confidence is None else f"{percent(self.confidence)} estimate"
        cars = pluralize(self.vehicles, "car")
        share = f"{self.over:,} ({self.over / self.vehicles:.2%})" if self.over else "none"
        text = f"Of {cars} in {self.simulator}, {share} ran over the {limit}."
        if self.confidence is not None:
            return text
        if untested := sum(t.vehicles for t in self.trips if t.max_with_blocking_s is None):
            text += f" But for {untested:,} of them, no time is known to hold."
        if (late := sum(trip.over_unblocked for trip in self.trips)) > self.over:
            text += f" The time that holds {UNLESS_BLOCKED} was exceeded by {late:,}."
        return text
