"""One direction of a way: its speed, lanes and rank, from its tags or its class."""

from __future__ import annotations

from collections.abc import Collection, Mapping
from typing import Any, NamedTuple

from roadbound.io.osm import access, lanes, speeds
from roadbound.io.osm.tags import SIDES, road_class, words
from roadbound.io.values import listed
from roadbound.roads.road import Road

DEFAULT_KPH: float = Road.model_fields["speed_kph"].default
ONE_SIDED = frozenset(tag for tag in (*lanes.TAGS, *speeds.TAGS) if "ward" in tag)
_SINGLE_TRACK = (
    "both directions share one lane, so each has half its capacity; no wait for oncoming cars is "
    "counted"
)


class Side(NamedTuple):
    """``speed_kph`` is only a ceiling where the road states its own. ``lanes`` may be unknown."""

    speed_kph: float
    priority: float | None
    lanes: int | None
    usual_lanes: int
    arrows: str | None
    shared: bool
    defaults: tuple[str, ...]
    unreadable: tuple[tuple[str, str], ...]


class SideReader:
    """For one file, which may only borrow OSM's tags."""

    def __init__(self, has: Collection[str], is_osm: bool, speed_unit: float) -> None:
        self._is_osm, self._unit = is_osm, speed_unit
        self.reads_lanes = is_osm or "oneway" in has or "maxspeed" in has
        wanted = [*lanes.TAGS * self.reads_lanes, *speeds.TAGS, "highway", "oneway"]
        self._names = [name for name in wanted if name in has and (is_osm or name != "turn_lanes")]
        self._closing = (access.SIDED_TAGS | {*lanes.TAGS}) - {"lanes"}

    def read(self, values: Mapping[str, Any], side: str, two_way: bool, own_speed: bool) -> Side:
        return self._read(self._tags(values), side, two_way, own_speed)

    def closed(
        self, values: Mapping[str, Any], two_way: bool, turned: bool | None, defaults: list[str]
    ) -> tuple[bool, bool]:
        """Whether cars are kept from driving along the line, and against it."""
        if not self._is_osm or self._closing.isdisjoint(values):
            return False, False
        if "destination" in access.stated_access(values):
            defaults.append("access is for local traffic, and any trip is taken to be that")
        along, against = (
            bool(access.closed_by(values, side))
            or self.read(values, side, two_way, True).lanes == 0
            for side in SIDES
        )
        if turned is None:
            return along or against, along or against
        return (against, along) if turned else (along, against)

    def _tags(self, values: Mapping[str, Any]) -> dict[str, str]:
        stated = ((name, values[name]) for name in self._names if name in values)
        return {name: v if isinstance(v, str) else str(listed(v)) for name, v in stated}

    def _read(self, tags: dict[str, str], side: str, two_way: bool, own_speed: bool) -> Side:
        found = road_class(words(tags.get("highway"))) if self._is_osm else None
        limits, defaults, unreadable = speeds.limits(tags, side), list[str](), []
        known = list(filter(None, speeds.speeds_kph(limits, self._unit)))
        if own_speed:  # OSMnx fills speed_kph with the mean of several limits.
            speed = min(known) if len(set(known)) > 1 else float("inf")
        else:
            usual = found[1].speed_kph if found else DEFAULT_KPH
            if len(known) < len(limits) and not {"0", "signals", "variable"}.issuperset(limits):
                unreadable.append(("maxspeed", ";".join(limits)))
            known += [usual] * (0 < len(known) < len(limits))
            speed = min(known, default=usual)
            if not known:
                owner = f"{found[0]} has" if found else "it is"
                defaults.append(f"no speed is given, so {owner} {speed:g} km/h")
            elif len(set(known)) > 1:
                defaults.append("several speed limits are given, so the slowest counts")
            elif not limits[0][0].isdecimal():
                defaults.append(f"maxspeed={limits[0]} is taken as {speed:.3g} km/h")
            if (cap := speeds.lowest_cap_kph(tags, side, self._unit)) and cap < speed:
                speed = cap
                defaults.append("a lower speed is advised, zoned or timed, so that counts")
        use = lanes.car_lanes(tags, side, two_way)
        if use.lanes is None and words(tags.get("lanes")):
            unreadable.append(("lanes", ";".join(words(tags["lanes"]))))
        shared = self._is_osm and (use.shared or "alternating" in words(tags.get("oneway")))
        return Side(
            speed,
            found[1].priority if found else None,
            use.lanes,
            found[1].lanes if found else 1,
            use.arrows,
            shared,
            (*defaults, *use.notes, *[_SINGLE_TRACK] * shared),
            tuple(unreadable),
        )
