"""A network as a file has it, and what the user says about reading it."""

from __future__ import annotations

from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from roadbound.errors import InputError
from roadbound.formatting import pluralize

FORMAT_KEY, FORMATS = "roadbound_format", ("1", "2")
Point = tuple[float, ...]
Polyline = tuple[Point, ...]
Box = tuple[float, float, float, float]  # West, south, east and north.


class Restriction(NamedTuple):
    """One of OSM's turn restrictions, such as ``no_left_turn``. Ways are named by their places."""

    place: str
    kind: str
    from_ways: tuple[str, ...]
    via_node: str | None
    via_ways: tuple[str, ...]
    to_ways: tuple[str, ...]


@dataclass(slots=True)
class RawNode:
    """``place`` says where the file has it, such as ``feature 3``."""

    place: str
    id: str | None
    values: dict[str, Any]
    point: Point | None = None


@dataclass(slots=True)
class RawRoad:
    place: str
    values: dict[str, Any]
    start: str | None = None
    end: str | None = None
    lines: tuple[Polyline, ...] = ()
    undirected: bool = False


class RawTable(NamedTuple):
    """Directed roads with no lines, by column."""

    places: list[str]
    starts: list[str | None]
    ends: list[str | None]
    values: dict[str, list[Any]]


@dataclass
class RawNetwork:
    """``header`` holds what the file says of itself, such as its ``crs``.

    A file may give its roads as a ``table`` in place of ``roads``, with no blanks round its texts.
    """

    source: str | None
    nodes: list[RawNode] = field(default_factory=list)
    roads: list[RawRoad] = field(default_factory=list)
    header: dict[str, Any] = field(default_factory=dict)
    geographic: bool = False  # Whether the format implies longitudes and latitudes.
    from_osm: bool = False
    assumptions: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    left_out: Counter[str] = field(default_factory=Counter)
    # Points from another file or layer, with column names and a coordinate system of their own.
    node_files: list[RawNetwork] = field(default_factory=list)
    restrictions: list[Restriction] = field(default_factory=list)
    removable: set[str] = field(default_factory=set)  # Nodes that matter only as junctions.
    table: RawTable | None = None

    def error(self, place: str, message: object) -> InputError:
        where = ", ".join(part for part in (self.source, place) if part)
        return InputError(f"{where}: {message}" if where else str(message))

    def warn_of(self, places: list[str], noun: str, fault: str) -> None:
        """One warning for all the places that have one fault."""
        if places:
            some = "; ".join(places[:3]) + "; …" * (len(places) > 3)
            self.warnings.append(f"{pluralize(len(places), noun)} ({some}): {fault}")


@dataclass(frozen=True)
class Reading:
    """What the user says about a file. Units are factors to metres, km/h and seconds."""

    columns: Mapping[str, str] = field(default_factory=dict)
    length_unit: float | None = None
    speed_unit: float | None = None
    time_unit: float | None = None
    crs: str | None = None
    snap_m: float = 2.0
    layer: str | None = None
    bbox: Box | None = None
    driving_side: str | None = None
