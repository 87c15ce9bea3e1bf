"""From what a user calls a place to a node."""

from __future__ import annotations

import math
import re
import unicodedata
from collections import defaultdict
from functools import cached_property

import networkx as nx
import numpy as np

from roadbound.arrays import Floats
from roadbound.errors import InputError, suggestion
from roadbound.network.graph import LONLAT

EARTH_RADIUS_M = 6_371_009.0
_FARTHEST_SNAP_M = 1000.0
_SNAPS_LISTED = 4
_WHOLE_NUMBER = re.compile(r"(-?\d+)\.0*")
_DEGREES = r"([-+]?\d{1,3}(?:\.\d+)?)°?"
_POSITION = re.compile(rf"\(?\s*{_DEGREES}\s*,\s*{_DEGREES}\s*\)?")


def node_id(value: object) -> str:
    """An id as text, so that 7, 7.0, "7" and "7.0" are one node.

    >>> [node_id(value) for value in (7, 7.0, " 7", "7.0", "007", "7.5")]
    ['7', '7', '7', '7', '007', '7.5']
    """
    if isinstance(value, float) and value.is_integer():
        return str(int(value))
    text = str(value).strip()
    if not text.isascii():
        return unicodedata.normalize("NFC", text)
    whole = "." in text and _WHOLE_NUMBER.fullmatch(text)
    return whole[1] if whole else text


def _folded(name: object) -> str:
    return " ".join(node_id(name).casefold().split())


class Places:
    """Finds nodes by id, by name, by two streets (``A St & B St``) or by ``lat,lon``."""

    def __init__(self, graph: nx.MultiDiGraph) -> None:
        self._graph = graph
        self._found: dict[str, str] = {}
        self._snaps: dict[str, tuple[float, str]] = {}

    @property
    def notes(self) -> list[str]:
        """How far the positions resolved so far lay from their nodes."""
        if len(self._snaps) <= _SNAPS_LISTED:
            return [
                f"{place} is taken as node {node}, {distance:,.0f} m away"
                for place, (distance, node) in self._snaps.items()
            ]
        place, (distance, node) = max(self._snaps.items(), key=lambda item: item[1])
        return [
            f"{len(self._snaps):,} positions are taken as their nearest nodes; the farthest, "
            f"{place}, is {distance:,.0f} m from node {node}"
        ]

    def resolve(self, text: object) -> str:
        """The id of the node that ``text`` stands for."""
        if isinstance(text, str) and text in self._graph:
            return text
        place = node_id(text)
        if place not in self._found:
            self._found[place] = place if place in self._graph else self._search(place)
        return self._found[place]

    def _search(self, place: str) -> str:
        nodes = self._named.get(_folded(place)) or self._at_corner(place)
        if len(nodes) > 1:
            raise InputError(
                f"{place!r} fits {len(nodes)} nodes ({', '.join(sorted(nodes)[:6])}); give one id"
            )
        if nodes:
            return next(iter(nodes))
        position = _POSITION.fullmatch(place)
        if position:
            return self._snap(place, float(position[1]), float(position[2]))
        along = sorted(self._streets.get(_folded(place), ()))
        if along:
            raise InputError(
                f"{place!r} is a street, not a node; give a corner, as '{place} & Other Street', "
                f"or one of its nodes: {', '.join(along[:6])}"
            )
        names = [str(name) for _, name in self._graph.nodes(data="name") if name]
        some = ", ".join(sorted(self._graph)[:3])
        raise InputError(
            f"unknown node {place!r:.80}.{suggestion(place[:80], [*self._graph, *names])} Give a "
            f"node's id (such as {some}), its name, or lat,lon"
        )

    @cached_property
    def _named(self) -> dict[str, set[str]]:
        named = defaultdict(set)
        for node, name in self._graph.nodes(data="name"):
            if name:
                named[_folded(name)].add(node)
        return named

    @cached_property
    def _streets(self) -> dict[str, set[str]]:
        streets: dict[str, set[str]] = defaultdict(set)
        for start, end, road in self._graph.edges(data="road"):
            for name in road.name.split(" / ") if road and road.name else ():
                streets[_folded(name)] |= {start, end}
        return streets

    def _at_corner(self, place: str) -> set[str]:
        if "&" not in place:
            return set()
        return set.intersection(*(self._streets.get(_folded(s), set()) for s in place.split("&")))

    @cached_property
    def _positions(self) -> tuple[list[str], Floats]:
        """The nodes with roads, and their latitudes and longitudes in radians."""
        placed = sorted(
            (node, data["y"], data["x"])
            for node, data in self._graph.nodes(data=True)
            if data.get("x") is not None and data.get("y") is not None and self._graph.degree[node]
        )
        return [row[0] for row in placed], np.radians([row[1:] for row in placed]).T

    def _nearest(self, latitude: float, longitude: float) -> tuple[float, str]:
        nodes, (lats, lons) = self._positions
        lat, lon = math.radians(latitude), math.radians(longitude)
        haversine = np.sin((lats - lat) / 2) ** 2
        haversine += np.cos(lats) * math.cos(lat) * np.sin((lons - lon) / 2) ** 2
        best = int(np.argmin(haversine))
        return 2 * EARTH_RADIUS_M * math.asin(math.sqrt(np.clip(haversine[best], 0, 1))), nodes[
            best
        ]

    def _snap(self, place: str, latitude: float, longitude: float) -> str:
        if self._graph.graph.get("crs") != LONLAT or not self._positions[0]:
            raise InputError(
                f"{place!r} looks like lat,lon, but the network's nodes have no positions on the "
                "globe; give a node's id, or load the network with --crs or --nodes"
            )
        distance, node = self._nearest(latitude, longitude)
        if distance > _FARTHEST_SNAP_M or abs(latitude) > 90:
            at = self._graph.nodes[node]
            cure = f"give a place within {_FARTHEST_SNAP_M:,.0f} m of a node"
            if self._nearest(longitude, latitude)[0] <= _FARTHEST_SNAP_M:
                cure = f"put the latitude first: {longitude},{latitude}"
            raise InputError(
                f"{place} is {distance / 1000:,.1f} km from the nearest node ({node}, at "
                f"{at['y']:.5f},{at['x']:.5f}); {cure}"
            )
        self._snaps[place] = (distance, node)
        return node
