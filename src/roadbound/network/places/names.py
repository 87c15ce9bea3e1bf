"""What people call a node or a road. Each label is worked out when it is first asked for."""

from __future__ import annotations

import math
import re
import unicodedata
from collections import defaultdict
from collections.abc import Collection, Iterator
from functools import cached_property
from itertools import combinations
from typing import NamedTuple

from roadbound.network.columns.network_columns import NetworkColumns
from roadbound.network.graph import LONLAT

# A number, a word with a long number in it, or an id that SUMO's tools make up.
_MACHINE_MADE = re.compile(r"[-\d\s.,:#_]*|\S*\d{4}\S*|gneJ\d+\S*|cluster_?\S*\d\S*")
_CLUSTER, _LONGEST_ID = re.compile(r"(?:cluster_)+\d+(?=_)"), 24
_JOINTS = re.compile(r" & | \(| near ")
_SIDES = ("north", "northeast", "east", "southeast", "south", "southwest", "west", "northwest")


def folded(text: str) -> str:
    """A name without its case and spacing."""
    return " ".join(unicodedata.normalize("NFC", text).casefold().split())


def is_readable(name: str) -> bool:
    """
    >>> [is_readable(name) for name in ("A", "J1", "Depot", "7", "n60170470", "gneJ3")]
    [True, True, True, False, False, False]
    """
    return not _MACHINE_MADE.fullmatch(name)


class _Label(NamedTuple):
    """``along`` has what is left to say of the place once one of its streets is known."""

    text: str
    along: dict[str, str]


class PlaceNames:
    """Labels that no two nodes share, and that ``Places`` reads back.

    A node keeps its own name, or an id that a person would read. Any other is ``A St & B St``,
    ``A St (north end)`` or ``A St near B St``. Where that fits several nodes, the side of the
    junction tells them apart, or else the id.
    """

    def __init__(self, network: NetworkColumns) -> None:
        self._network, self._nodes = network, network.nodes
        self._labels: dict[str, _Label] = {}
        self._streets_at: dict[str, list[str]] = {}
        self._lone: dict[str, dict[str, str]] = {}

    def place(self, node: str) -> str:
        return self._label(node).text

    def is_by_street(self, node: str) -> bool:
        """Whether the label says no more than a map with street names does."""
        return bool(self._label(node).along)

    def pair(self, origin: str, destination: str) -> str:
        return f"{self.place(origin)} to {self.place(destination)}"

    def along(self, node: str, street: str | None) -> str:
        """The place for one who is on ``street``: its cross street alone, if it has one."""
        label = self._label(node)
        known = (label.along.get(folded(part)) for part in (street or "").split(" / "))
        return next(filter(None, known), label.text)

    def road(self, start: str, end: str, street: str | None) -> str:
        """``A→C (Main St)``, or ``Main St from Ash St to Elm St`` where streets name its ends."""
        first, last = self._label(start), self._label(end)
        if street and (first.along or last.along):
            return f"{street} from {self.along(start, street)} to {self.along(end, street)}"
        arrow = " → " if " " in first.text + last.text else "→"
        return f"{first.text}{arrow}{last.text}" + (f" ({street})" if street else "")

    def labelled(self, text: str) -> set[str]:
        """The node with this label, if there is one."""
        wanted, nodes = folded(text), set()
        for joint in _JOINTS.finditer(wanted):
            nodes |= self.on_street(wanted[: joint.start()])
        for bracket in re.finditer(r"\(", text):
            nodes |= {node for node in [text[bracket.end() : -1]] if node in self._nodes}
        if "..." in text:
            nodes |= {node for node, short in self._short_ids.items() if short in text}
        return {node for node in nodes if folded(self.place(node)) == wanted}

    def on_street(self, street: str) -> set[str]:
        return self._streets.get(folded(street), set())

    def street_names(self) -> set[str]:
        return {street for street, _, _ in self._named_roads()}

    def streets_at(self, node: str) -> list[str]:
        """The streets that meet at a node, the one with the most junctions first."""
        if node not in self._streets_at:
            streets: dict[str, str] = {}
            for parts, other in sorted(self._roads_at(node), key=lambda road: (len(road[0]), road)):
                if streets.keys().isdisjoint(map(folded, parts)):
                    street = self._part_here(parts, other)
                    streets[folded(street)] = street
            self._streets_at[node] = sorted(
                streets.values(), key=lambda street: (-len(self.on_street(street)), street)
            )
        return self._streets_at[node]

    def _roads_at(self, node: str) -> Iterator[tuple[list[str], str]]:
        """The names along each road of this node, with the road's other end."""
        names = self._network.roads.column("name")
        for row, other in self._network.roads_at(node):
            if parts := _parts(names[row]):
                yield parts, other

    def _part_here(self, parts: list[str], far_end: str) -> str:
        """A road that changes its name on the way has here the name that its far end lacks."""
        if len(parts) == 1:
            return parts[0]
        there = {names[0] for names, _ in self._roads_at(far_end) if len(names) == 1}
        return min(parts, key=lambda part: part in there)

    @cached_property
    def _short_ids(self) -> dict[str, str]:
        """SUMO's ids for joined junctions, cut after their first number where that is enough."""
        alike = defaultdict(list)
        for node in self._nodes:
            if len(node) > _LONGEST_ID and (start := _CLUSTER.match(node)):
                alike[f"{start[0]}..."].append(node)
        return {nodes[0]: short for short, nodes in alike.items() if len(nodes) == 1}

    def _id(self, node: str) -> str:
        return self._short_ids.get(node, node) if len(node) > _LONGEST_ID else node

    @cached_property
    def by_own_name(self) -> dict[str, set[str]]:
        named = defaultdict(set)
        for node, data in self._nodes.items():
            if name := data.get("name"):
                named[folded(str(name))].add(node)
        return dict(named)

    def _named_roads(self) -> Iterator[tuple[str, str, str]]:
        network = self._network
        names = network.roads.column("name").tolist()
        for start, end, name in zip(network.starts, network.ends, names, strict=True):
            for street in _parts(name) if name else ():
                yield street, start, end

    @cached_property
    def _streets(self) -> dict[str, set[str]]:
        spelled, streets = defaultdict[str, list[str]](list), defaultdict(set)
        for street, *ends in self._named_roads():
            spelled[street] += ends
        for street, nodes in spelled.items():
            streets[folded(street)].update(nodes)
        return dict(streets)

    def _label(self, node: str) -> _Label:
        if node not in self._labels:
            label = self._describe(node)
            while label.text != node and self._is_taken(label.text, node):
                label = _qualified(label, node)
            self._labels[node] = label
        return self._labels[node]

    def _is_taken(self, text: str, node: str) -> bool:
        return text in self._nodes or not self.by_own_name.get(folded(text), set()) <= {node}

    def _describe(self, node: str) -> _Label:
        own = str(self._nodes[node].get("name") or "").strip()
        if is_readable(own):
            return _Label(own, {})
        if is_readable(node):
            return _Label(node, {})
        streets, short = self.streets_at(node), self._id(node)
        if not streets:
            near = self._nearby(node, "")
            return _Label(f"near {near} ({short})" if near else short, {})
        # A street whose name reads like a label could make two labels alike.
        if any(_JOINTS.search(folded(street)) for street in streets):
            return _Label(f"{' & '.join(streets[:2])} ({short})", {})
        if len(streets) > 1:
            return self._corner(node, streets)
        street = streets[0]
        detail = self._lone_places(street).get(node)
        if detail is None:
            return _Label(f"{street} ({short})", {folded(street): f"node {short}"})
        if detail.startswith("near"):
            return _Label(f"{street} {detail}", {folded(street): f"a point {detail}"})
        return _Label(f"{street} ({detail})", {folded(street): f"the {detail}"})

    def _corner(self, node: str, streets: list[str]) -> _Label:
        shared = {
            (a, b): self.on_street(a) & self.on_street(b) for a, b in combinations(streets, 2)
        }
        (a, b), rivals = min(shared.items(), key=lambda item: len(item[1]) > 1)
        label = _Label(f"{a} & {b}", {folded(a): b, folded(b): a})
        return label if len(rivals) == 1 else _qualified(label, self._side(node, rivals))

    def _lone_places(self, street: str) -> dict[str, str]:
        """What tells apart the nodes that have this street alone, for those where anything does."""
        if (key := folded(street)) not in self._lone:
            alike = defaultdict(list)
            for node in self.on_street(street):
                if [*map(folded, self.streets_at(node))] == [key]:
                    alike[self._detail(node, key)].append(node)
            self._lone[key] = {
                node: detail if len(nodes) == 1 else f"{detail} ({self._side(node, nodes)})"
                for detail, nodes in alike.items()
                for node in nodes
                if detail and (len(nodes) == 1 or detail.startswith("near"))
            }
        return self._lone[key]

    def _detail(self, node: str, street: str) -> str | None:
        neighbours = {other for _, other in self._network.roads_at(node)} - {node}
        if len(neighbours) == 1 and (side := self._direction(node, neighbours, 4)):
            return f"{side} end"
        near = self._nearby(node, street)
        return near and f"near {near}"

    def _nearby(self, node: str, besides: str) -> str | None:
        """Another street, at the nearest neighbour that has one."""
        if not self._streets:
            return None
        lengths = self._network.roads.column("length_m")
        found = (
            (lengths[row], rank, street)
            for row, other in self._network.roads_at(node)
            for rank, street in enumerate(self.streets_at(other))
            if folded(street) != besides and not _JOINTS.search(folded(street))
        )
        return min(found, default=(0, 0, None))[2]

    def _side(self, node: str, group: Collection[str]) -> str:
        """The side of the group that this node has to itself, or else its id."""
        if len(group) > len(_SIDES):
            return self._id(node)
        for points in (4, 8):
            sides = {other: self._direction(other, group, points) for other in group}
            if len(set(sides.values())) == len(group):
                break
        side = sides[node]
        return side if side and [*sides.values()].count(side) == 1 else self._id(node)

    def _direction(self, node: str, others: Collection[str], points: int) -> str | None:
        """Where a node lies from the middle of others, on a compass of 4 or 8 points."""
        at = [self._nodes[n] for n in (node, *others)]
        if any(data.get(axis) is None for data in at for axis in "xy"):
            return None
        east, north = (math.fsum(at[0][axis] - data[axis] for data in at) for axis in "xy")
        if self._network.facts.get("crs") == LONLAT:
            east *= math.cos(math.radians(at[0]["y"]))
        if not (east or north):
            return None
        return compass(math.degrees(math.atan2(east, north)), points)


def compass(bearing: float, points: int) -> str:
    """
    >>> compass(350, 4), compass(130, 8)
    ('north', 'southeast')
    """
    return _SIDES[round(bearing / 360 * points) % points * len(_SIDES) // points]


def _parts(name: str | None) -> list[str]:
    return [*filter(None, map(str.strip, name.split(" / ")))] if name else []


def _qualified(label: _Label, detail: str) -> _Label:
    along = {street: f"{rest} ({detail})" for street, rest in label.along.items()}
    return _Label(f"{label.text} ({detail})", along)
