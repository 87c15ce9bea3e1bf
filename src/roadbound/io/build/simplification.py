"""From streets to directed roads: doubling the two-way ones, and joining runs with no junction."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping
from dataclasses import replace
from functools import reduce

from roadbound.io.raw_network import Link, ParsedLine, Point, Polyline
from roadbound.roads.road import AT_THE_END, DIAGRAM, Road

_ALONG = ("density_vpkm", "flow_vph", "burst", "flow_duration_s", "roundabout")


def directed(streets: list[ParsedLine], positions: Mapping[str, Point]) -> list[Link]:
    """A road for each direction. A two-way street that is listed both ways gets no more."""
    twinned = _twinned(streets)
    links, returns = [], []
    for street in streets:
        assert street.start is not None
        assert street.end is not None
        place, start, end, defaults = street.place, street.start, street.end, street.defaults
        line = _oriented(street, positions.get(start), positions.get(end))
        along = not street.turned
        if street.forward and not street.closed[0]:
            links.append(Link(place, start, end, line, street.forward, defaults, street.key, along))
        if street.backward and not street.closed[1] and id(street) not in twinned:
            returns.append(
                Link(place, end, start, line[::-1], street.backward, defaults, None, not along)
            )
    return links + returns


def _twinned(streets: list[ParsedLine]) -> set[int]:
    waiting: defaultdict[tuple[str | None, str | None], list[tuple[float, int]]] = defaultdict(list)
    twinned: set[int] = set()
    for street in streets:
        if not street.forward or not street.backward or street.undirected:
            continue
        length, others = street.forward.length_m, waiting.get((street.end, street.start), [])
        for index, (other_length, other) in enumerate(others):
            if math.isclose(length, other_length, rel_tol=0.01, abs_tol=0.5):
                twinned.update((id(street), other))
                del others[index]
                break
        else:
            waiting[street.start, street.end].append((length, id(street)))
    return twinned


def _oriented(street: ParsedLine, start: Point | None, end: Point | None) -> Polyline:
    """The street's line from its start to its end, however it was drawn."""
    line = street.lines[0] if len(street.lines) == 1 else sum(street.lines, ())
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
    for last in (k for k in links if k.road.turn_lanes is not None or k.road.turns is not None):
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
    return replace(first, end=second.end, line=line, road=road, defaults=defaults, bans=second.bans)
