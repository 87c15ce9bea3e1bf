"""Signals, signs and barriers that lie along a road, between the nodes that a file gives it."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Iterator, Mapping
from typing import Any, NamedTuple

import numpy as np

from roadbound.io.build.snapping import ON_THE_LINE_M, POINT_REACH_M
from roadbound.io.build.stages import Link
from roadbound.io.osm.barriers import blocking_barrier, hold_up
from roadbound.io.osm.controls import STOP_LINE_REACH_M, control_of, facing, is_crossing
from roadbound.io.raw_network import Point, RawNetwork, RawNode
from roadbound.network.places.lookup import EARTH_RADIUS_M


class _Beside(NamedTuple):
    """Where a point lies, in metres from a road, from its start and from its end."""

    link: Link
    gap: float
    behind: float
    ahead: float


def matters(tags: Mapping[str, Any]) -> bool:
    """Whether one of OSM's points changes how a car passes it."""
    return bool(control_of(tags) or blocking_barrier(tags) or hold_up(tags))


def attach(
    raw: RawNetwork, links: list[Link], points: list[RawNode], positions: Mapping[str, Point]
) -> tuple[list[Link], list[Mapping[str, Any]]]:
    """Give each point the id of the node that it governs, and each sign to its approach.

    Returns the roads that no barrier closes, and the tags of the other points that are on a road.
    """
    closed, between, stray = set(), list[Mapping[str, Any]](), []
    for point, near in zip(points, _roads_beside(links, points, positions), strict=True):
        kind, point.id, point.point = control_of(point.values), None, None
        if not kind or is_crossing(point.values) or blocking_barrier(point.values):
            near = [beside for beside in near if beside.gap <= ON_THE_LINE_M]
            if not near:  # It is on a footway, or on a road that is left out.
                continue
        ends = [(b.ahead, b.gap, b.link.end) for b in near]
        ends += [(b.behind, b.gap, b.link.start) for b in near]
        along, gap, node = min(ends, default=(math.inf, 0, ""))
        if math.hypot(along, gap) <= ON_THE_LINE_M:
            point.id = node
        elif not kind or blocking_barrier(point.values):
            between.append(point.values)
            closed |= {id(b.link) for b in near if blocking_barrier(point.values)}
        elif kind in ("stop", "give_way") and (approach := _approach(point, near)):
            approach.road, point.id = approach.road.replace(sign=kind), approach.end
            point.values.setdefault("stop", "minor")  # It stands on one approach, not on the node.
        elif kind not in ("stop", "give_way") and along <= STOP_LINE_REACH_M:
            point.id = node
        else:
            stray.append(point.place)
    raw.warn_of(
        stray,
        "control",
        f"it is not on a road within {STOP_LINE_REACH_M:g} m of a node, so it is left out and no "
        "wait is counted there; read the streets from an .osm.pbf file to keep such points",
    )
    return [link for link in links if id(link) not in closed], between


def _approach(sign: RawNode, near: list[_Beside]) -> Link | None:
    along = facing(sign.values)
    faced = [beside for beside in near if beside.link.along == along] or near
    reached = (beside for beside in faced if beside.ahead <= STOP_LINE_REACH_M)
    nearest = min(reached, key=lambda beside: beside.ahead, default=None)
    return nearest.link if nearest else None


def _roads_beside(
    links: list[Link], points: list[RawNode], positions: Mapping[str, Point]
) -> Iterator[list[_Beside]]:
    """For each point, the nearest road in reach, with any that are as near."""
    import shapely

    drawn = [k for k in links if k.line or (k.start in positions and k.end in positions)]
    located = [point for point in points if point.point]
    found: defaultdict[int, list[_Beside]] = defaultdict(list)
    if drawn and located:
        where = np.array([(point.point or ())[:2] for point in located])
        scale = math.radians(EARTH_RADIUS_M) * np.array([math.cos(math.radians(where[0, 1])), 1])
        rows = [link.line or (positions[link.start], positions[link.end]) for link in drawn]
        lines = shapely.linestrings(
            np.array([point for row in rows for point in row]) * scale,
            indices=np.repeat(np.arange(len(rows)), list(map(len, rows))),
        )
        spots = shapely.points(where * scale)
        which, road = shapely.STRtree(lines).query(spots, "dwithin", POINT_REACH_M)
        gaps = shapely.distance(lines[road], spots[which])
        behind = shapely.line_locate_point(lines[road], spots[which])
        ahead = shapely.length(lines[road]) - behind
        for p, r, *figures in zip(which, road, gaps, behind, ahead, strict=True):
            found[id(located[p])].append(_Beside(drawn[r], *map(float, figures)))
    for point in points:
        least = min((beside.gap for beside in found[id(point)]), default=0.0)
        yield [beside for beside in found[id(point)] if beside.gap <= least + 0.05]
