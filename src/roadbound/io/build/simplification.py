"""From streets to directed roads: doubling the two-way ones, and joining runs with no junction."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping
from dataclasses import replace
from functools import reduce
from itertools import repeat
from typing import cast

import numpy as np

from roadbound.arrays import Ints, Mask
from roadbound.io.build.stages import Link, Streets, having, picked
from roadbound.io.raw_network import Point, Polyline
from roadbound.roads.road import AT_THE_END, DIAGRAM, Road

_ALONG = ("density_vpkm", "flow_vph", "burst", "flow_duration_s", "roundabout")


def directed(streets: Streets, positions: Mapping[str, Point]) -> list[Link]:
    """A road for each direction. A two-way street that is listed both ways gets no more."""
    lines, size = streets.lines, len(streets.lines)
    starts, ends = cast(list[str], lines.starts), cast(list[str], lines.ends)
    drawn = [
        _oriented(shape, positions.get(start), positions.get(end)) if shape else ()
        for shape, start, end in zip(lines.shapes, starts, ends, strict=True)
    ]

    def links(rows: Ints, back: bool) -> Iterator[Link]:
        return map(
            Link,
            picked(lines.places, rows),
            picked(ends if back else starts, rows),
            picked(starts if back else ends, rows),
            [line[::-1] for line in picked(drawn, rows)] if back else picked(drawn, rows),
            picked(streets.defaults, rows),
            repeat(None) if back else picked(lines.column("key"), rows),
            (streets.turned[rows] == back).tolist(),
            (rows + size * back).tolist(),
            repeat(streets.roads),
        )

    along, against = (streets.runs & ~streets.closed).T
    returns = against & ~_twinned(streets)
    return [*links(np.flatnonzero(along), False), *links(np.flatnonzero(returns), True)]


def _twinned(streets: Streets) -> Mask:
    lines, lengths = streets.lines, streets.roads.column("length_m").tolist()
    waiting: defaultdict[tuple[str | None, str | None], list[int]] = defaultdict(list)
    twinned = np.zeros(len(lines), dtype=bool)
    for row in np.flatnonzero(streets.runs.all(axis=1) & np.logical_not(lines.undirected)).tolist():
        start, end = lines.starts[row], lines.ends[row]
        for other in waiting.get((end, start), ()):
            if math.isclose(lengths[row], lengths[other], rel_tol=0.01, abs_tol=0.5):
                twinned[row] = twinned[other] = True
                waiting[end, start].remove(other)
                break
        else:
            waiting[start, end].append(row)
    return twinned


def _oriented(shape: tuple[Polyline, ...], start: Point | None, end: Point | None) -> Polyline:
    """A street's line from its start to its end, however it was drawn."""
    line = shape[0] if len(shape) == 1 else sum(shape, ())
    if line and max(map(len, line)) > 2:
        line = tuple(point[:2] for point in line)
    if not line or not start or not end or line[0] == start:
        return line
    drawn = math.dist(line[0], start) + math.dist(line[-1], end)
    turned = math.dist(line[-1], start) + math.dist(line[0], end)
    return line[::-1] if turned < drawn else line


class Adjacency:
    """The roads into and out of each node."""

    def __init__(self, links: list[Link]) -> None:
        self.into: defaultdict[str, list[Link]] = defaultdict(list)
        self.out_of: defaultdict[str, list[Link]] = defaultdict(list)
        for link in links:
            self.into[link.end].append(link)
            self.out_of[link.start].append(link)

    def passages(self, node: str) -> list[tuple[Link, Link]]:
        """The (in, out) pairs of a node that is only a point along one street; else nothing."""
        into, out_of = self.into[node], self.out_of[node]
        if len(into) != len(out_of) or not 1 <= len(into) <= 2:
            return []
        pairs = [(a, b) for a in into for b in out_of if not is_opposite(a, b)]
        ends = {a.start for a in into} | {b.end for b in out_of}
        return pairs if len(pairs) == len(into) and len(ends) <= 2 and node not in ends else []


def is_opposite(a: Link, b: Link) -> bool:
    """Whether ``b`` leads back along ``a``."""
    if a.start != b.end:
        return False
    return not a.line or not b.line or a.line[-2] == b.line[1]


def merge_chains(links: list[Link], removable: Collection[str]) -> list[Link]:
    """The roads, with each run through these nodes as one, where nothing is lost by that."""
    adjacency = Adjacency(links)
    following: dict[int, Link] = {}
    for node in removable:
        pairs = adjacency.passages(node)
        if all(_can_join(a.road, b.road) and b.serial not in a.bans for a, b in pairs):
            following |= {id(a): b for a, b in pairs}
    for node in _widenings(links, following):
        for link in adjacency.into[node]:
            following.pop(id(link), None)
    inner = {id(link) for link in following.values()}
    runs = [list(_run(link, following)) for link in links if id(link) not in inner]
    done = {id(link) for run in runs for link in run}
    # What is left are rings with no junction at all.
    return [reduce(_join, run) for run in runs] + [link for link in links if id(link) not in done]


def _widenings(links: list[Link], following: Mapping[int, Link]) -> list[str]:
    """Where a run gains the lanes that its arrows or turns name, it must stay two roads."""
    before = {id(following[id(link)]): link for link in links if id(link) in following}
    nodes = []
    for last in having(links, "turn_lanes", "turns"):
        link = last
        while (earlier := before.get(id(link))) and earlier.road.lanes >= last.road.lanes:
            link = earlier
        nodes += [link.start] * bool(earlier)
    return nodes


def _run(link: Link, following: Mapping[int, Link]) -> Iterator[Link]:
    yield link
    while id(link) in following:
        link = following[id(link)]
        yield link


def _can_join(a: Road, b: Road) -> bool:
    same: tuple[str, ...] = _ALONG
    if a.density_vpkm or not (a.model_fields_set | b.model_fields_set).isdisjoint(DIAGRAM):
        same += (*DIAGRAM, "lanes", "speed_kph")
    return all(getattr(a, name) is None for name in AT_THE_END) and all(
        getattr(a, name) == getattr(b, name) for name in same
    )


def _join(first: Link, second: Link) -> Link:
    """One road with the time of both, and the lanes and capacity of the narrower."""
    a, b = first.road, second.road
    length, time = a.length_m + b.length_m, a.free_flow_s + b.free_flow_s
    names = dict.fromkeys(
        name for road in (a, b) for name in (road.name or "").split(" / ") if name
    )
    changes: dict[str, object] = {"length_m": length, "name": " / ".join(names) or None}
    if a.lanes < b.lanes:
        changes["lanes"] = a.lanes
    if a.speed_kph != b.speed_kph and time:
        changes["speed_kph"] = 3.6 * length / time
    road = b.replace(**changes)
    if road.capacity_vph > (narrowest := min(a.capacity_vph, b.capacity_vph)):
        road = road.replace(capacity_vph=narrowest)
    defaults = tuple(dict.fromkeys(first.defaults + second.defaults))
    line = first.line + second.line[1:]
    return replace(
        first, end=second.end, line=line, edited=road, defaults=defaults, bans=second.bans
    )
