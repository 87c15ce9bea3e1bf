"""Many trips, with a column for each field of ``Trip`` that a table can give."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, overload

import numpy as np
from pydantic import ValidationError

from roadbound.arrays import Floats
from roadbound.errors import explain
from roadbound.network.columns.limits import beyond_limits
from roadbound.network.demand import Demand, Trip

_FIGURES = ("rate_vph", "burst", "duration_s")


@dataclass(eq=False, repr=False)
class TripColumns(Sequence[Trip]):
    """Indexing makes a ``Trip``, which is far slower than reading a column.

    A duration of NaN is none. Trips that came as objects, which alone can have timed cars or
    vehicles, are kept in ``given``. The other fields are those of ``Demand``, and ``labels`` is
    the index of the DataFrame that the trips were read from.
    """

    sources: Sequence[str | None]
    origins: list[str]
    destinations: list[str]
    rate_vph: Floats
    burst: Floats
    duration_s: Floats
    paths: Sequence[tuple[str, ...] | None]
    given: Sequence[Trip] = ()
    assumptions: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    between_zones: bool = False
    labels: Any = None

    @classmethod
    def of(cls, trips: Iterable[Trip], like: object = None) -> TripColumns:
        """With the notes of ``like``, or else of ``trips``, if that is a ``Demand``."""
        if isinstance(trips, TripColumns):
            return trips
        given, like = list(trips), trips if like is None else like
        columns = cls(
            [trip.source for trip in given],
            [trip.origin for trip in given],
            [trip.destination for trip in given],
            np.array([trip.rate_vph for trip in given], dtype=float),
            np.array([trip.burst for trip in given], dtype=float),
            np.array([trip.duration_s for trip in given], dtype=float),
            [trip.path for trip in given],
            given,
        )
        if isinstance(like, Demand):
            columns.assumptions, columns.warnings = list(like.assumptions), list(like.warnings)
            columns.between_zones = like.between_zones
            # The user may have sorted the list since it was read.
            columns.labels = like.rows[0] if like.rows and like.rows[1] == given else None
        return columns

    def as_demand(self) -> Demand:
        demand = Demand(self, self.assumptions, self.warnings)
        demand.between_zones = self.between_zones
        demand.rows = None if self.labels is None else (self.labels, list(demand))
        return demand

    def __len__(self) -> int:
        return len(self.origins)

    @overload
    def __getitem__(self, row: int) -> Trip: ...
    @overload
    def __getitem__(self, row: slice) -> Sequence[Trip]: ...
    def __getitem__(self, row: int | slice) -> Trip | Sequence[Trip]:
        if isinstance(row, slice):
            return list(self)[row]
        if self.given:
            return self.given[row]
        rate, burst, duration = (getattr(self, name).item(row) for name in _FIGURES)
        return Trip(
            source=self.sources[row],
            origin=self.origins[row],
            destination=self.destinations[row],
            rate_vph=rate,
            burst=burst,
            duration_s=duration if duration == duration else None,
            path=self.paths[row],
        )

    def __iter__(self) -> Iterator[Trip]:
        return iter(self.given or self._made)

    @cached_property
    def _made(self) -> list[Trip]:
        return [self[row] for row in range(len(self))]

    def between(self, origins: list[str], destinations: list[str]) -> TripColumns:
        """The same trips with other ends, which are nodes."""
        given = [
            trip.model_copy(update={"origin": origin, "destination": destination})
            for trip, origin, destination in zip(self.given, origins, destinations, strict=False)
        ]
        moved = replace(self, origins=origins, destinations=destinations, given=given)
        moved.between_zones = False
        return moved

    def find_fault(self) -> dict[int, str]:
        """The first row that is no valid ``Trip``, if there is one, with what is wrong."""
        doubt = np.logical_or.reduce([beyond_limits(Trip, n, getattr(self, n)) for n in _FIGURES])
        blank = [ends.index("") for ends in (self.origins, self.destinations) if "" in ends]
        for row in sorted([*np.flatnonzero(doubt).tolist(), *blank]):
            try:
                self[row]
            except ValidationError as error:
                return {row: explain(error)}
        return {}
