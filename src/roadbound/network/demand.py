"""Demand: streams of cars, each on one path."""

from __future__ import annotations

from collections.abc import Iterable

from pydantic import BaseModel, ConfigDict, Field


class Trip(BaseModel):
    """A stream that sends at most ``burst + rate × min(t, duration)`` cars in any window t.

    With no ``duration_s`` it never ends; with no ``path`` it takes the fastest at free flow.
    ``source`` is where it was read, for error messages.

    >>> Trip(origin="A", destination=7, rate_vph=450).destination
    '7'
    """

    model_config = ConfigDict(
        frozen=True, extra="forbid", allow_inf_nan=False, coerce_numbers_to_str=True
    )

    origin: str = Field(min_length=1)
    destination: str = Field(min_length=1)
    rate_vph: float = Field(default=0.0, ge=0, le=1e10)
    burst: float = Field(default=0.0, ge=0, le=1e10)
    duration_s: float | None = Field(default=None, gt=0, le=1e10)
    path: tuple[str, ...] | None = None
    source: str | None = Field(default=None, repr=False, exclude=True)


class Demand(list[Trip]):
    """A list of trips, with what its reader assumed and what looked wrong."""

    def __init__(
        self,
        trips: Iterable[Trip] = (),
        assumptions: Iterable[str] = (),
        warnings: Iterable[str] = (),
    ) -> None:
        super().__init__(trips)
        self.assumptions = list(assumptions)
        self.warnings = list(warnings)
