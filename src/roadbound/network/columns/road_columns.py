"""Many roads, with an array for each field of ``Road``."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import cached_property
from typing import Any, overload

import numpy as np
from numpy.typing import NDArray
from pydantic import ValidationError

from roadbound.arrays import Floats, Ints, Mask
from roadbound.errors import explain
from roadbound.network.columns.limits import beyond_limits
from roadbound.roads.road import (
    AT_THE_END,
    DIAGRAM,
    HIGHEST_DEFAULT_SHARE,
    JAM_DENSITY_VPKM,
    LANE_CAPACITY_VPH,
    Road,
)

Column = NDArray[Any]
NO_FIGURES = frozenset({"name", "sign", "turn_lanes", "banned_turns", "turns"})
NOTHING: Column = np.array(None)


def as_objects(values: Iterable[Any]) -> Column:
    """An array of these very objects, even if they are tuples."""
    return np.fromiter(values, dtype=object)


class RoadColumns(Sequence[Road]):
    """Read a field of all roads with ``column``. Indexing makes a ``Road``, which is far slower.

    ``stated`` has what a file says: floats with NaN for nothing, or for ``NO_FIGURES``, objects
    with None. ``whole`` has the rows that are a ``Road`` already, and overrides it.
    """

    def __init__(
        self, count: int, stated: Mapping[str, Column], whole: Mapping[int, Road] | None = None
    ) -> None:
        self._count, self._stated, self._whole = count, dict(stated), dict(whole or {})
        self._made = dict(self._whole)
        self._columns: dict[str, Column] = {}

    @classmethod
    def of(cls, roads: Sequence[Road]) -> RoadColumns:
        return cls(len(roads), {}, dict(enumerate(roads)))

    def __len__(self) -> int:
        return self._count

    @overload
    def __getitem__(self, row: int) -> Road: ...
    @overload
    def __getitem__(self, row: slice) -> Sequence[Road]: ...
    def __getitem__(self, row: int | slice) -> Road | Sequence[Road]:
        if isinstance(row, slice):
            return list(self)[row]
        if row not in self._made:
            row = range(self._count)[row]
        if row not in self._made:
            self._made[row] = self._road(column.item(row) for column in self._stated.values())
        return self._made[row]

    def __iter__(self) -> Iterator[Road]:
        """Roads never change, so equal ones are one object."""
        if len(self._made) < self._count:
            alike: dict[tuple[Any, ...], Road] = {}
            cells = (
                np.where(self._is_stated(n), c, NOTHING).tolist() for n, c in self._stated.items()
            )
            for row, values in enumerate(zip(*cells, strict=True)):
                if row not in self._made:
                    road = alike.get(values) or alike.setdefault(values, self._road(values))
                    self._made[row] = road
        return map(self._made.__getitem__, range(self._count))

    def _road(self, values: Iterable[Any]) -> Road:
        fields = zip(self._stated, values, strict=True)
        return Road.model_validate({name: v for name, v in fields if v is not None and v == v})

    def column(self, name: str) -> Column:
        """The field as each ``Road`` would have it, but with NaN for a figure that is None."""
        if name not in self._columns:
            values = (self._diagram[name] if name in DIAGRAM else self._filled(name)).copy()
            own = [getattr(road, name) for road in self._whole.values()]
            values[list(self._whole)] = as_objects(own) if name in NO_FIGURES else own
            values.flags.writeable = False
            self._columns[name] = values
        return self._columns[name]

    def has(self, name: str) -> Mask:
        """The roads whose field is not None."""
        return _is_present(self.column(name))

    def states(self, name: str) -> Mask:
        """The roads whose field was given, and is not derived or a default."""
        stated = self._is_stated(name)
        stated[list(self._whole)] = [name in road.model_fields_set for road in self._whole.values()]
        return stated

    @property
    def free_flow_s(self) -> Floats:
        return self.column("length_m") * 3.6 / self.column("speed_kph")

    @property
    def storage_veh(self) -> Floats:
        jam, lanes, length = map(self.column, ("jam_density_vpkm", "lanes", "length_m"))
        storage: Floats = jam * lanes * length / 1000
        return storage

    def take(self, rows: Ints) -> RoadColumns:
        whole = self._whole and {
            new: self._whole[old] for new, old in enumerate(rows.tolist()) if old in self._whole
        }
        return RoadColumns(len(rows), {n: c[rows] for n, c in self._stated.items()}, whole)

    def replaced(self, roads: Mapping[int, Road]) -> RoadColumns:
        return RoadColumns(self._count, self._stated, {**self._whole, **roads})

    def shortened(self, share: Floats, keeps_end: Mask) -> RoadColumns:
        """A share of each road. What stands at a road's end stays only where it ``keeps_end``."""
        stated = dict(self._stated)
        for name in stated.keys() & AT_THE_END:
            stated[name] = np.where(
                keeps_end, stated[name], NOTHING if name in NO_FIGURES else np.nan
            )
        stated["length_m"] = self.column("length_m") * share
        whole = {
            row: road.model_copy(
                update={"length_m": stated["length_m"].item(row)}
                | dict.fromkeys(() if keeps_end[row] else AT_THE_END)
            )
            for row, road in self._whole.items()
        }
        return RoadColumns(self._count, stated, whole)

    def find_faults(self, among: Mask) -> dict[int, str]:
        """What is wrong with these rows. ``Road`` judges those that the columns leave in doubt."""
        faults = {}
        for row in np.flatnonzero(among & self._in_doubt()).tolist():
            try:
                self[row]
            except ValidationError as error:
                faults[row] = explain(error)
        return faults

    def _in_doubt(self) -> Mask:
        doubt = ~self._is_stated("length_m")
        for name in self._stated.keys() - NO_FIGURES:
            doubt |= beyond_limits(Road, name, self._stated[name])
        for name in ("sign", "turn_lanes", "turns"):
            doubt |= self._is_stated(name)
        doubt |= np.logical_and.reduce([self._is_stated(name) for name in DIAGRAM])
        speed, lanes, density = map(self._filled, ("speed_kph", "lanes", "density_vpkm"))
        capacity, jam = self._diagram["capacity_vph"], self._diagram["jam_density_vpkm"]
        with np.errstate(all="ignore"):
            return doubt | ~(capacity < lanes * jam * speed * (1 - 1e-9)) | (density >= jam)

    def _is_stated(self, name: str) -> Mask:
        stated = self._stated.get(name)
        return np.zeros(self._count, dtype=bool) if stated is None else _is_present(stated)

    def _filled(self, name: str) -> Column:
        if name in NO_FIGURES:
            return self._stated.get(name, np.full(self._count, None))
        field = Road.model_fields[name]
        default = np.nan if field.is_required() or field.default is None else float(field.default)
        return np.where(self._is_stated(name), self._stated.get(name, default), default)

    @cached_property
    def _diagram(self) -> dict[str, Floats]:
        """``Road``'s own arithmetic, step for step, so that the two agree to the last digit."""
        speed, lanes, capacity, wave, jam = map(self._filled, ("speed_kph", "lanes", *DIAGRAM))
        with np.errstate(all="ignore"):  # Zero stands for "not stated".
            pace = 1 / speed + 1 / wave
            fitting = np.where(capacity * wave > 0, capacity / lanes * pace, JAM_DENSITY_VPKM)
            jam = np.where(jam > 0, jam, fitting)
            implied = lanes * jam / pace
            usual = lanes * np.minimum(LANE_CAPACITY_VPH, HIGHEST_DEFAULT_SHARE * speed * jam)
            capacity = np.where(capacity > 0, capacity, np.where(implied > 0, implied, usual))
            apart = abs(implied - capacity) > 1e-9 * capacity
            wave = np.where(apart, 1 / (lanes * jam / capacity - 1 / speed), wave)
        return dict(zip(DIAGRAM, (capacity, wave, jam), strict=True))


def _is_present(column: Column) -> Mask:
    if column.dtype != object:
        return ~np.isnan(column)
    return np.array([value is not None for value in column.tolist()], dtype=bool)
