"""Demand: streams of cars, each on one path."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Annotated, Any

from pydantic import BaseModel, ConfigDict, Field, model_validator

from roadbound.network.places.own_ids import Place
from roadbound.roads.vehicle import Vehicle

_Moment = Annotated[float, Field(ge=-1e10, le=1e10)]


class Trip(BaseModel):
    """A stream that sends at most ``burst + rate × min(t, duration)`` cars in any window t.

    With no ``duration_s`` it never ends; with no ``path`` it takes the fastest at free flow.
    ``source`` is where it was read, for error messages. ``roads`` gives the edge key of each hop,
    for a path over parallel roads.

    With ``departures_s`` it is no stream but a list of cars, which wish to leave at those times on
    the signals' clock. ``vehicles`` has the type of each, and ``starts_midway`` lets them set off
    from anywhere along the first road.

    >>> Trip(origin="A", destination=7, rate_vph=450).destination
    '7'
    """

    model_config = ConfigDict(
        frozen=True, extra="forbid", allow_inf_nan=False, coerce_numbers_to_str=True
    )

    origin: Place = Field(min_length=1)
    destination: Place = Field(min_length=1)
    rate_vph: float = Field(default=0.0, ge=0, le=1e10)
    burst: float = Field(default=0.0, ge=0, le=1e10)
    duration_s: float | None = Field(default=None, gt=0, le=1e10)
    path: tuple[Place, ...] | None = None
    source: str | None = Field(default=None, repr=False, exclude=True)
    roads: tuple[str, ...] | None = Field(default=None, repr=False)
    departures_s: tuple[_Moment, ...] | None = Field(default=None, min_length=1, repr=False)
    vehicles: tuple[Vehicle, ...] | None = Field(default=None, repr=False)
    starts_midway: bool = Field(default=False, repr=False)

    @model_validator(mode="after")
    def _check_cars(self) -> Trip:
        if self.departures_s and (self.rate_vph or self.burst or self.duration_s):
            raise ValueError(
                "it has departure times and also a rate, a burst or a duration; give one kind"
            )
        if self.vehicles and len(self.vehicles) != len(self.departures_s or (0,)):
            raise ValueError("give one of vehicles for each of departures_s, or one for a stream")
        if self.roads and len(self.roads) != len(self.path or ()) - 1:
            raise ValueError("give one of roads for each hop of the path")
        return self


class Demand(list[Trip]):
    """A list of trips, with what its reader assumed and what looked wrong."""

    # Whether its places are the ids of zones, as in GMNS, and not those of nodes.
    between_zones = False
    # The index of the DataFrame that it was read from, and the trips that its rows gave.
    rows: tuple[Any, list[Trip]] | None = None

    def __init__(
        self,
        trips: Iterable[Trip] = (),
        assumptions: Iterable[str] = (),
        warnings: Iterable[str] = (),
    ) -> None:
        super().__init__(trips)
        self.assumptions = list(assumptions)
        self.warnings = list(warnings)
