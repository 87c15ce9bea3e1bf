"""From lines' properties to a validated road for each direction.

Figures are read by column. Tags are read once for each kind of line, of which a city has few.
"""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from typing import Any, NamedTuple

import numpy as np
from pydantic import ValidationError

from roadbound.arrays import Floats, Ints, Mask
from roadbound.errors import InputError
from roadbound.io.build.measures import Measures, describe
from roadbound.io.build.properties import OSM_WAY_TAGS
from roadbound.io.build.stages import Lines, Streets, picked
from roadbound.io.osm import tags as osm
from roadbound.io.osm.sides import ONE_SIDED, Side, SideReader
from roadbound.io.raw_network import Reading
from roadbound.io.values import flag, quantity
from roadbound.network.columns.road_columns import NOTHING, Column, RoadColumns, as_objects
from roadbound.roads.road import (
    DIAGRAM,
    HIGHEST_DEFAULT_SHARE,
    JAM_DENSITY_VPKM,
    LANE_CAPACITY_VPH,
    MOST_LANES,
    Road,
)

_TAGS = (OSM_WAY_TAGS - {"name"}) | {"reversed", "two_way", "lanes"}
_BOTH_ENDS = (
    "it runs both ways, so its turns could be at either end; write each direction as a road of its "
    "own, with from and to"
)


class _Way(NamedTuple):
    """What a kind of line gives one direction. NaN is nothing, or lanes to suit the capacity."""

    most_kph: float = np.nan
    priority: float = np.nan
    lanes: float = np.nan
    shared: bool = False
    arrows: str | None = None


class _Kind(NamedTuple):
    """``either_way`` tells that OSM may have drawn it either way, so the worse side counts."""

    fault: str | None = None
    runs: tuple[bool, bool] = (False, False)
    closed: tuple[bool, bool] = (False, False)
    ways: tuple[_Way, _Way] = (_Way(), _Way())
    either_way: bool = False
    turned: bool = False
    level: float = 0.0
    defaults: tuple[str, ...] = ()
    unreadable: tuple[tuple[str, str], ...] = ()


class Outcome(NamedTuple):
    """The streets; the fault of those that have one; and by row, the tags that were passed over."""

    streets: Streets
    faults: dict[int, str]
    unreadable: dict[int, tuple[tuple[str, str], ...]]


class LineReader:
    """Reads some lines of one file, in the way that all of its ``lines`` show to be right."""

    def __init__(
        self, lines: Lines, has: set[str], is_osm: bool, fclass: bool, reading: Reading
    ) -> None:
        self._has, self._is_osm, self._reading = has, is_osm, reading
        self._sides = SideReader(has, is_osm, reading.speed_unit or 1.0)
        codes = (osm.words(lines.values["oneway"][row]) for row in lines.group(["oneway"])[0])
        self._geofabrik = "oneway" in has and (fclass or ("b",) in codes)
        directed = is_osm and "oneway" not in has
        self._pairs = set(zip(lines.starts, lines.ends, strict=True)) if directed else set()

    def stated_lengths(self, lines: Lines) -> Floats:
        return Measures(lines, ~lines.has("road"), self._is_osm, self._reading).stated_lengths()

    def read(self, lines: Lines, measured: Floats) -> Outcome:
        """``measured`` has the length on the map of each line that states none."""
        size, is_given = len(lines), lines.has("road")
        measures = Measures(lines, ~is_given, self._is_osm, self._reading)
        measures.read(measured)
        kinds, kind = self._kinds(lines, measures, is_given)

        def spread(values: Iterable[Any], dtype: type = bool) -> Column:
            return np.array(list(values), dtype)[kind]

        faults = measures.faults | _by_row([k.fault for k in kinds], kind)
        given = _given_roads(lines, is_given, faults)
        roads = _both_ways(measures.stated, kinds, kind).replaced(
            given | {row + size: road for row, road in given.items()}
        )
        sound = np.ones(size, dtype=bool)
        sound[list(faults)] = False
        two_sided = spread(k.ways[0] is not k.ways[1] for k in kinds)
        for row, fault in roads.find_faults(np.concatenate([sound, sound & two_sided])).items():
            faults.setdefault(row % size, fault)
        runs = spread(k.runs for k in kinds).reshape(-1, 2)
        if not {"turns", "banned_turns", "road"}.isdisjoint(lines.values):
            turning = roads.has("turns") | roads.column("banned_turns").astype(bool)
            for row in np.flatnonzero(runs.all(axis=1) & turning[:size]).tolist():
                faults.setdefault(row, _BOTH_ENDS)
        streets = Streets(
            lines,
            roads,
            runs,
            spread(k.closed for k in kinds).reshape(-1, 2),
            picked([k.defaults for k in kinds], kind),
            spread((k.level for k in kinds), float),
            spread(k.turned for k in kinds),
        )
        return Outcome(streets, faults, _by_row([k.unreadable for k in kinds], kind))

    def _kinds(self, lines: Lines, measures: Measures, is_given: Mask) -> tuple[list[_Kind], Ints]:
        """The kinds of line, and each line's."""
        ends = list(zip(lines.ends, lines.starts, strict=True))
        both = np.array(lines.undirected, dtype=bool)
        if self._pairs:
            both |= np.array([pair in self._pairs for pair in ends], dtype=bool)
        both |= np.array([pair == (None, None) for pair in ends], dtype=bool)
        own_speed = ~np.isnan(measures.stated["speed_kph"])
        traits = [both, is_given, own_speed, lines.has("capacity")]
        traits += [rows for _, rows in measures.defaults]
        firsts, kind = lines.group(_TAGS, (2 ** np.arange(len(traits)) @ traits).tolist())
        kinds = []
        for row in firsts:
            assumed = [text for text, rows in measures.defaults if rows[row]]
            try:
                kinds.append(self._kind(lines.row(row), both[row], own_speed[row], assumed))
            except InputError as error:
                kinds.append(_Kind(str(error)))
        return kinds, kind

    def _kind(
        self, values: Mapping[str, Any], seems_two_way: bool, own_speed: bool, assumed: list[str]
    ) -> _Kind:
        defaults: list[str] = []
        turned = "reversed" in values and osm.is_reversed(values)
        direction, both_tagged = self._direction(values, seems_two_way, defaults)
        defaults += assumed
        names: tuple[str, ...] = osm.SIDES
        if "road" in values:
            names = ()
        elif ONE_SIDED.isdisjoint(values):
            names = names[:1]
        elif direction != osm.BOTH and turned is not None:
            names = (names[(direction == osm.BACKWARD) != turned],)
        sides = [self._sides.read(values, name, both_tagged, own_speed) for name in names]
        ways = [self._way(values, side, defaults) for side in sides] or [_Way()]
        return _Kind(
            runs=(direction != osm.BACKWARD, direction != osm.FORWARD),
            closed=self._sides.closed(values, both_tagged, turned, defaults),
            ways=(ways[-1], ways[0]) if turned else (ways[0], ways[-1]),
            either_way=turned is None and len(ways) > 1,
            turned=bool(turned),
            level=osm.level(values),
            defaults=tuple(dict.fromkeys(defaults)),
            unreadable=tuple(tag for side in sides for tag in side.unreadable),
        )

    def _direction(
        self, values: Mapping[str, Any], seems_two_way: bool, defaults: list[str]
    ) -> tuple[int, bool]:
        """The direction, and whether the ``lanes`` count is for both directions together."""
        tagged = "oneway" in self._has or (self._is_osm and "highway" in values)
        if "two_way" in values:
            return osm.BOTH if flag("two_way", values["two_way"]) else osm.FORWARD, False
        direction = osm.direction(values, self._geofabrik) if tagged else None
        if direction is None:
            both = seems_two_way or ("oneway" in self._has and self._is_osm)
            direction = osm.BOTH if both else osm.FORWARD
            if both and not self._is_osm:
                defaults.append("no direction is given, so the street is two-way")
        return direction, tagged and direction == osm.BOTH

    def _way(self, values: Mapping[str, Any], side: Side, defaults: list[str]) -> _Way:
        defaults += side.defaults
        if side.lanes:
            lanes: float = side.lanes
        elif "lanes" in values and not self._sides.reads_lanes:
            lanes = quantity("lanes", values["lanes"])
        elif "capacity" in values:
            lanes = np.nan
            defaults.append("no lanes are given, so there are as many as the capacity needs")
        else:
            lanes = side.usual_lanes
            defaults.append(f"no lanes are given, so a direction has {side.usual_lanes}")
        priority = np.nan if side.priority is None else side.priority
        return _Way(side.speed_kph, priority, lanes, side.shared, side.arrows or None)


def _by_row(of_kinds: list[Any], kind: Ints) -> dict[int, Any]:
    """For the rows whose kind has a value."""
    rows = np.flatnonzero(as_objects(of_kinds).astype(bool)[kind])
    return dict(zip(rows.tolist(), picked(of_kinds, kind[rows]), strict=True))


def _both_ways(common: Mapping[str, Column], kinds: list[_Kind], kind: Ints) -> RoadColumns:
    """The roads along the lines, and then those against them."""
    along, against = (_one_way(common, [k.ways[side] for k in kinds], kind) for side in (0, 1))
    either_way = np.array([k.either_way for k in kinds], dtype=bool)[kind]
    for name in ("speed_kph", "lanes"):
        along[name] = np.where(either_way, np.minimum(along[name], against[name]), along[name])
    along["turn_lanes"] = np.where(either_way, NOTHING, along["turn_lanes"])
    stated = {
        name: np.concatenate([along[name], np.where(either_way, along[name], against[name])])
        for name in along
    }
    return RoadColumns(2 * len(kind), stated)


def _one_way(common: Mapping[str, Column], ways: list[_Way], kind: Ints) -> dict[str, Column]:
    def own(name: str) -> Floats:
        return common.get(name, np.full(len(kind), np.nan))

    most_kph, priority, lanes, shared = np.array([w[:4] for w in ways]).reshape(-1, 4)[kind].T
    arrows = as_objects(way.arrows for way in ways)[kind]
    speed = np.fmin(own("speed_kph"), most_kph)
    needed = _lanes_for(own("capacity_vph"), speed, own("jam_density_vpkm"))
    one_lane = RoadColumns(len(kind), {"speed_kph": speed}).column("capacity_vph")
    halved = (shared > 0) & np.isnan([own(name) for name in DIAGRAM]).all(axis=0)
    return {
        **common,
        "speed_kph": speed,
        "priority": np.where(np.isnan(own("priority")), priority, own("priority")),
        "lanes": np.where(np.isnan(lanes), needed, lanes),
        "capacity_vph": np.where(halved, one_lane / 2, own("capacity_vph")),
        "turn_lanes": np.where(arrows.astype(bool), arrows, common.get("turn_lanes", NOTHING)),
    }


def _lanes_for(capacity: Floats, speed: Floats, jam: Floats) -> Floats:
    with np.errstate(all="ignore"):
        most_a_lane = HIGHEST_DEFAULT_SHARE * speed * np.where(abs(jam) > 0, jam, JAM_DENSITY_VPKM)
        needed = np.where(most_a_lane > 0, np.ceil(capacity / most_a_lane), 1)
    lanes: Floats = np.maximum(np.round(capacity / LANE_CAPACITY_VPH), needed).clip(1, MOST_LANES)
    return lanes


def _given_roads(lines: Lines, is_given: Mask, faults: dict[int, str]) -> dict[int, Road]:
    """In a graph made in Python, an edge may have a ``road``, which properties beside it change."""
    roads = {}
    for row in np.flatnonzero(is_given).tolist():
        values = lines.row(row)
        changes = {name: values[name] for name in Road.model_fields.keys() & values.keys()}
        try:
            road = (
                Road.model_validate(road) if isinstance(road := values["road"], Mapping) else road
            )
            roads[row] = road.replace(**changes) if changes else road
        except ValidationError as error:
            faults.setdefault(row, describe(error))
    return roads
