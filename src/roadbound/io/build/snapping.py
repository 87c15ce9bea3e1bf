"""Where lines with no node ids meet."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import count, pairwise
from typing import NamedTuple

import numpy as np

from roadbound.arrays import Floats, ratio, sums
from roadbound.formatting import pluralize
from roadbound.io.build.geometry import in_space, lengths_m
from roadbound.io.build.stages import Streets
from roadbound.io.raw_network import Point, Polyline, RawNetwork, RawNode
from roadbound.network.places.lookup import EARTH_RADIUS_M

_LEVEL_M, _HEADROOM_M = 10.0, 3.0
POINT_REACH_M, ON_THE_LINE_M = 30.0, 1.0
# A position, and which of the levels that cross there.
_Vertex = tuple[float, float, int]


@dataclass(slots=True)
class _Part:
    """One unbroken line of a street. Its ends have ids only if the file gave them."""

    street: int
    points: list[Point]
    start: str | None
    end: str | None
    level: float
    splits: bool


class _Piece(NamedTuple):
    """``opens`` and ``closes`` tell whether it has the first and the last point of its part."""

    street: int
    start: str
    end: str
    line: Polyline
    opens: bool
    closes: bool


def connect(
    raw: RawNetwork,
    streets: Streets,
    points: list[RawNode],
    exact: list[RawNode],
    snap_m: float,
) -> tuple[Streets, set[str]]:
    """Streets cut where they meet, each with its nodes; and the ids that had to be made up.

    Each of ``points`` near a vertex, and each of ``exact`` on one, gets that place's id.
    """
    parts = list(_parts(streets))
    snapped = _snap_loose_ends(parts, snap_m)
    raw.assumptions.append(
        "Lines meet where they share a vertex on one level"
        + f"; {pluralize(snapped, 'loose end')} within {snap_m:g} m of a line joined it"
        * bool(snapped)
    )
    vertices, shared = _vertices(parts)
    ids: dict[_Vertex, str] = {}
    for part, row in zip(parts, vertices, strict=True):
        ids |= {v: given for v, given in ((row[0], part.start), (row[-1], part.end)) if given}
    nodes = shared | {vertex for row in vertices for vertex in (row[0], row[-1])}
    placed = _place(points, vertices, ids, POINT_REACH_M) + _place(
        exact, vertices, ids, ON_THE_LINE_M
    )
    taken = {*ids.values(), *(node.id for node in raw.nodes)}
    fresh = (name for number in count(1) if (name := f"n{number}") not in taken)
    unnamed = sorted((nodes | {vertex for _, vertex in placed}) - ids.keys())
    made_up = dict(zip(unnamed, fresh, strict=False))
    ids |= made_up
    for node, vertex in placed:
        node.id, node.point = ids[vertex], vertex[:2]
    return _cut(streets, list(_pieces(parts, vertices, ids))), set(made_up.values())


def _parts(streets: Streets) -> Iterator[_Part]:
    lines, levels = streets.lines, streets.level.tolist()
    for row, shape in enumerate(lines.shapes):
        splits = lines.starts[row] is None or lines.ends[row] is None
        for number, line in enumerate(shape, 1):
            points = [line[0], *(b for a, b in pairwise(line) if a[:2] != b[:2])]
            start = lines.starts[row] if number == 1 else None
            end = lines.ends[row] if number == len(shape) else None
            if len(points) > 1:
                yield _Part(row, points, start, end, levels[row] * splits, splits)


def _loose_ends(parts: list[_Part]) -> list[tuple[int, int]]:
    """The (part, index) of each unnamed end that only one segment leads to."""
    beside: dict[Point, set[Point]] = {p.points[i][:2]: set() for p in parts for i in (0, -1)}
    for part in parts:
        for a, b in pairwise(point[:2] for point in part.points):
            for here, there in ((a, b), (b, a)):
                if here in beside:
                    beside[here].add(there)
    return [
        (number, index)
        for number, part in enumerate(parts)
        for index, given in ((0, part.start), (len(part.points) - 1, part.end))
        if given is None and len(beside[part.points[index][:2]]) == 1
    ]


def _snap_loose_ends(parts: list[_Part], snap_m: float) -> int:
    """Move each loose end onto the nearest other line in reach, and count those that moved."""
    moves: dict[Point, Point] = {}
    added: defaultdict[tuple[int, int], list[tuple[float, Point]]] = defaultdict(list)

    def final(point: Point) -> Point:
        while point in moves:
            point = moves[point]
        return point

    for (number, index), (other, segment), share, span in _nearest_lines(parts, snap_m):
        loose, line = parts[number].points[index][:2], parts[other].points
        a, b = line[segment], line[segment + 1]
        if min(share, 1 - share) * span <= snap_m:
            target = (a if share < 0.5 else b)[:2]
        else:
            between = tuple(x + share * (y - x) for x, y in zip(a, b, strict=False))
            target = between[:2]
            added[other, segment].append((share, between))
        if final(loose) != final(target):
            moves[final(loose)] = final(target)
    for (other, segment), extra in sorted(added.items(), reverse=True):
        parts[other].points[segment + 1 : segment + 1] = [point for _, point in sorted(set(extra))]
    for part in parts if moves else ():
        part.points = [(*final(point[:2]), *point[2:]) for point in part.points]
    return len(moves)


def _nearest_lines(
    parts: list[_Part], snap_m: float
) -> Iterator[tuple[tuple[int, int], tuple[int, int], float, float]]:
    """For loose ends: the nearest segment in reach, how far along it, and its length."""
    ends = _loose_ends(parts)
    if not ends or not snap_m:
        return
    import shapely

    segments = [(n, i) for n, part in enumerate(parts) for i in range(len(part.points) - 1)]
    loose = in_space([parts[n].points[i] for n, i in ends])
    chords = in_space([p for n, i in segments for p in parts[n].points[i : i + 2]])
    chords = chords.reshape(-1, 2, 3)
    spans = np.linalg.norm(chords[:, 1] - chords[:, 0], axis=1)
    # No distance grows in a view from above, but a long chord runs under the ground.
    reach = snap_m + spans**2 / EARTH_RADIUS_M
    tree = shapely.STRtree(shapely.points(_from_above(loose[None], loose[:1])[0]))
    near, end = tree.query(shapely.linestrings(_from_above(chords, loose[:1])), "dwithin", reach)
    lines, here = shapely.linestrings(_from_above(chords[near], loose[end])), shapely.Point(0, 0)
    best: dict[int, tuple[float, int, float]] = {}
    for s, e, line, gap in zip(near, end, lines, shapely.distance(lines, here), strict=True):
        if gap <= snap_m and spans[s] and _may_join(parts, ends[e], segments[s], snap_m):
            found = (gap, s, float(line.project(here, normalized=True)))
            best[e] = min(best.get(e, found), found)
    for e, (_, s, share) in sorted(best.items()):
        yield ends[e], segments[s], share, float(spans[s])


def _from_above(rows: Floats, centres: Floats) -> Floats:
    """Each row of points in space, as metres east and north of its centre."""
    lon = np.arctan2(centres[:, 1], centres[:, 0])
    east = np.column_stack([-np.sin(lon), np.cos(lon), np.zeros_like(lon)])
    flat: Floats = rows @ np.stack([east, np.cross(centres / EARTH_RADIUS_M, east)], axis=-1)
    return flat


def _may_join(
    parts: list[_Part], end: tuple[int, int], segment: tuple[int, int], snap_m: float
) -> bool:
    """An end joins a line of its level, or any line's tip, but not the segments that lead to it."""
    part, other = parts[end[0]], parts[segment[0]]
    own = {point[:2] for point in (part.points[:2] if end[1] == 0 else part.points[-2:])}
    if not own.isdisjoint(point[:2] for point in other.points[segment[1] : segment[1] + 2]):
        return False
    loose, *tips = in_space([part.points[end[1]], other.points[0], other.points[-1]])
    at_tip = any(math.dist(tip, loose) <= snap_m for tip in tips)
    return at_tip or (other.splits and other.level == part.level)


def _vertices(parts: list[_Part]) -> tuple[list[list[_Vertex]], set[_Vertex]]:
    """Each part's vertices, and those that lines pass more than once."""
    rows = [[(point[0], point[1], 0) for point in part.points] for part in parts]
    visits: defaultdict[_Vertex, list[tuple[int, int]]] = defaultdict(list)
    for number, (part, row) in enumerate(zip(parts, rows, strict=True)):
        for index in range(len(row)) if part.splits else (0, len(row) - 1):
            visits[row[index]].append((number, index))
    shared = set()
    for (x, y, _), here in visits.items():
        for storey, together in enumerate(_storeys(parts, here) if len(here) > 1 else ()):
            for number, index in together:
                rows[number][index] = (x, y, storey)
            if len(together) > 1:
                shared.add((x, y, storey))
    return rows, shared


def _storeys(parts: list[_Part], here: list[tuple[int, int]]) -> list[list[tuple[int, int]]]:
    """The visits to one position, apart where one line passes over another."""
    ends = [(n, i) for n, i in here if i in (0, len(parts[n].points) - 1)]
    with_z = all(len(parts[n].points[i]) > 2 for n, i in here)
    # A bridge's own end joins the ground, so layers part only lines that run on.
    layered = len(ends) < len(here)

    def height(visit: tuple[int, int]) -> float:
        part = parts[visit[0]]
        return (part.points[visit[1]][2] if with_z else 0.0) + _LEVEL_M * part.level * layered

    storeys: list[list[tuple[int, int]]] = []
    lone = ends if layered and len(ends) == 1 else []
    for visit in sorted((visit for visit in here if visit not in lone), key=height):
        if not storeys or height(visit) - height(storeys[-1][-1]) > _HEADROOM_M:
            storeys.append([])
        storeys[-1].append(visit)
    for visit in lone:
        min(storeys, key=lambda storey: abs(height(storey[0]) - height(visit))).append(visit)
    return storeys


def _place(
    points: list[RawNode], rows: list[list[_Vertex]], ids: dict[_Vertex, str], reach_m: float
) -> list[tuple[RawNode, _Vertex]]:
    """Each point's nearest vertex in reach, which takes the point's id if it has none."""
    named = set(ids.values())
    points = [node for node in points if node.point and node.id not in named]
    every = list(dict.fromkeys(vertex for row in rows for vertex in row)) if points else []
    placed = []
    for _, node, index in sorted(nearest(points, every, reach_m), key=lambda found: found[0]):
        if node.id is not None and every[index] not in ids:
            ids[every[index]] = node.id
        placed.append((node, every[index]))
    return placed


def nearest(
    nodes: list[RawNode], positions: Iterable[Point], reach_m: float = POINT_REACH_M
) -> Iterator[tuple[float, RawNode, int]]:
    """For each node with one of these positions in reach: the distance, and which position."""
    targets = list(positions)
    if nodes and targets:
        from scipy.spatial import KDTree

        gaps, indices = KDTree(in_space(targets)).query(in_space([n.point or () for n in nodes]))
        for node, gap, index in zip(nodes, gaps.tolist(), indices.tolist(), strict=True):
            if gap <= reach_m:
                yield gap, node, index


def _pieces(
    parts: list[_Part], rows: list[list[_Vertex]], ids: dict[_Vertex, str]
) -> Iterator[_Piece]:
    for part, row in zip(parts, rows, strict=True):
        cuts = [index for index, vertex in enumerate(row) if vertex in ids] if part.splits else []
        for first, last in pairwise(cuts):
            line = tuple(vertex[:2] for vertex in row[first : last + 1])
            start = (first == 0 and part.start) or ids[row[first]]
            end = (last == len(row) - 1 and part.end) or ids[row[last]]
            if len(set(line)) > 1:
                yield _Piece(part.street, start, end, line, first == 0, last == len(row) - 1)


def _cut(streets: Streets, pieces: list[_Piece]) -> Streets:
    """The streets that name both their ends, and then these pieces of the others."""
    ends = zip(streets.lines.starts, streets.lines.ends, strict=True)
    whole = [row for row, pair in enumerate(ends) if None not in pair]
    owner = np.array([piece.street for piece in pieces], dtype=np.intp)
    lengths = np.array(lengths_m([piece.line for piece in pieces]))
    shares = ratio(lengths, sums(owner, lengths, len(streets.lines))[owner], 1.0)
    cut = streets.take(np.concatenate([np.array(whole, dtype=np.intp), owner]))
    lines, first = cut.lines, len(whole)
    lines.starts[first:] = [piece.start for piece in pieces]
    lines.ends[first:] = [piece.end for piece in pieces]
    lines.shapes[first:] = [(piece.line,) for piece in pieces]
    lines.values["key"][first:] = [None] * len(pieces)
    share = np.tile(np.concatenate([np.ones(first), shares]), 2)
    closes, opens = [piece.closes for piece in pieces], [piece.opens for piece in pieces]
    at_end = np.array([True] * first + closes + [True] * first + opens, dtype=bool)
    cut.roads = cut.roads.shortened(share, at_end | (share == 1))
    return cut
