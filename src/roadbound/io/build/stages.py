"""The forms that roads take between a file and a network: lines, streets and links."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass
from itertools import compress, count
from typing import Any, TypeVar

import numpy as np

from roadbound.arrays import Floats, Ints, Mask
from roadbound.io.raw_network import Polyline
from roadbound.network.columns.road_columns import RoadColumns
from roadbound.roads.road import Road

_Item = TypeVar("_Item")


def picked(column: Sequence[_Item], rows: Ints) -> list[_Item]:
    return list(map(column.__getitem__, rows.tolist()))


def group_alike(size: int, columns: Iterable[Sequence[Any]]) -> tuple[list[int], Ints]:
    """The first row of each set of rows that agree in every column, and each row's set.

    >>> group_alike(4, [["a", "b", "a", "a"], [1, 1, 1, True]])
    ([0, 1, 3], array([0, 1, 0, 2]))
    """
    keys = list(map(_comparable, columns)) or [[None] * size]
    firsts: dict[Any, int] = {}
    rows = keys[0] if len(keys) == 1 else zip(*keys, strict=True)
    first_of = np.fromiter(map(firsts.setdefault, rows, count()), np.intp, size)
    return list(firsts.values()), np.searchsorted(list(firsts.values()), first_of)


def _comparable(column: Sequence[Any]) -> Sequence[Any]:
    """Lists cannot be hashed, and True would pass for 1."""
    kinds = set(map(type, column)) - {str, type(None)}
    if len(kinds) <= 1 and kinds <= {bool, int, float}:
        return column
    return [cell if type(cell) is str else (repr(cell),) for cell in column]


@dataclass
class Lines:
    """A file's lines or edges, by column. ``values`` are by property, with None for no value."""

    places: list[str]
    starts: list[str | None]
    ends: list[str | None]
    shapes: list[tuple[Polyline, ...]]
    undirected: list[bool]
    values: dict[str, list[Any]]

    def __len__(self) -> int:
        return len(self.places)

    def take(self, rows: Ints) -> Lines:
        return Lines(
            picked(self.places, rows),
            picked(self.starts, rows),
            picked(self.ends, rows),
            picked(self.shapes, rows),
            picked(self.undirected, rows),
            {name: picked(column, rows) for name, column in self.values.items()},
        )

    def column(self, name: str) -> list[Any]:
        return self.values.get(name) or [None] * len(self)

    def has(self, *names: str) -> Mask:
        """The lines that have a value for any of these."""
        found = np.zeros(len(self), dtype=bool)
        for name in self.values.keys() & names:
            found |= np.array([cell is not None for cell in self.values[name]], dtype=bool)
        return found

    def row(self, row: int) -> dict[str, Any]:
        return {name: cells[row] for name, cells in self.values.items() if cells[row] is not None}

    def group(self, names: Collection[str], *more: Sequence[Any]) -> tuple[list[int], Ints]:
        """As ``group_alike``, by these properties and any further columns."""
        return group_alike(len(self), [*(c for n, c in self.values.items() if n in names), *more])


@dataclass
class Streets:
    """Lines that have been read as roads. Pairs are for along the line, and against it.

    ``roads`` has a row for each street along its line, and then one for each against it. ``runs``
    tells the directions that a street has, and ``closed`` those that cars are kept off.
    ``defaults`` words what was assumed. ``level`` is above 0 on a bridge, and ``turned`` tells that
    OSM drew the line the other way.
    """

    lines: Lines
    roads: RoadColumns
    runs: Mask
    closed: Mask
    defaults: list[tuple[str, ...]]
    level: Floats
    turned: Mask

    def take(self, rows: Ints) -> Streets:
        return Streets(
            self.lines.take(rows),
            self.roads.take(np.concatenate([rows, rows + len(self.lines)])),
            self.runs[rows],
            self.closed[rows],
            picked(self.defaults, rows),
            self.level[rows],
            self.turned[rows],
        )


@dataclass(slots=True, eq=False)
class Link:
    """One directed road: a ``row`` of its file's ``roads``, unless it has been ``edited`` since.

    ``along`` tells whether it runs as its line was drawn. ``bans`` holds the ``serial`` of each
    exit that it may not take.
    """

    place: str
    start: str
    end: str
    line: Polyline
    defaults: tuple[str, ...]
    key: Any
    along: bool
    row: int
    roads: RoadColumns
    edited: Road | None = None
    serial: int = -1
    bans: frozenset[int] = frozenset()

    @property
    def road(self) -> Road:
        return self.edited or self.roads[self.row]

    @road.setter
    def road(self, road: Road) -> None:
        self.edited = road


def roads_of(links: Sequence[Link]) -> RoadColumns:
    """Their roads by column, which is far quicker than asking each for its ``road``."""
    if not links:
        return RoadColumns.of([])
    roads = links[0].roads.take(np.array([link.row for link in links]))
    return roads.replaced({i: k.edited for i, k in enumerate(links) if k.edited is not None})


def having(links: Sequence[Link], *names: str) -> list[Link]:
    """The links whose roads have any of these fields."""
    return list(compress(links, np.logical_or.reduce([*map(roads_of(links).has, names)]).tolist()))


def on_roundabouts(links: Sequence[Link]) -> list[Link]:
    return list(compress(links, roads_of(links).column("roundabout").tolist()))
