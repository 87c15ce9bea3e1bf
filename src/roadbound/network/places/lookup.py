"""From what a user calls a place to a node."""

from __future__ import annotations

import math
import re
import unicodedata
from collections import defaultdict
from contextlib import suppress
from decimal import Decimal
from functools import cached_property
from typing import Any

import numpy as np

from roadbound.errors import InputError, suggestion
from roadbound.network.columns.network_columns import NetworkColumns
from roadbound.network.graph import LONLAT
from roadbound.network.places.names import PlaceNames, folded

EARTH_RADIUS_M = 6_371_009.0
_FARTHEST_SNAP_M = 1000.0
_SNAPS_LISTED, _CHOICES_LISTED = 4, 8
_AND = re.compile(r"&| and ", re.IGNORECASE)
_WHOLE_NUMBER = re.compile(r"(-?\d+)\.0*")
_NUMERAL = re.compile(r"-?\d{1,40}(?:[.,]\d{1,40})?([eE]\+?\d{1,2})?", re.ASCII)
# Windows-1252, in which the five bytes that it lacks stand for themselves, so that none is lost.
_WESTERN = "".join(bytes([n]).decode("cp1252", "ignore") or chr(n) for n in range(256))
_WESTERN_BYTES = {ord(letter): n for n, letter in enumerate(_WESTERN)}
_CODE_PAGES = (
    *("utf-8", "cp1250", "cp1251", "cp1253", "cp1254", "cp1255", "cp1256", "cp1257", "cp1258"),
    *("cp874", "cp932", "gbk", "cp949", "cp950", "mac_roman", "cp850", "cp852", "cp866"),
    *("iso8859-2", "iso8859-15", "koi8-r", "euc_jp"),
)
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


def western(raw: bytes) -> str:
    """Text of an unknown code page, as Windows-1252. A lookup by name can still undo the guess."""
    return raw.decode("latin-1").translate(_WESTERN)


def _respelled(place: str, code_page: str) -> list[str]:
    """The name if its own file was in this code page, and if the network's was."""
    spellings = []
    with suppress(UnicodeError):
        spellings.append(place.translate(_WESTERN_BYTES).encode("latin-1").decode(code_page))
    with suppress(UnicodeError):
        spellings.append(western(place.encode(code_page)))
    return [node_id(spelling) for spelling in spellings]


def _on_unit_sphere(latitude: float, longitude: float) -> tuple[float, float, float]:
    lat, lon = math.radians(latitude), math.radians(longitude)
    return math.cos(lat) * math.cos(lon), math.cos(lat) * math.sin(lon), math.sin(lat)


class Places:
    """Finds nodes by id, by name or label, by two streets (``A St & B St``) or by ``lat,lon``."""

    def __init__(self, network: NetworkColumns) -> None:
        self._network, self._nodes = network, network.nodes
        self._names = PlaceNames(network)
        self._found: dict[str, str] = {}
        self._code_pages: tuple[str, ...] = _CODE_PAGES
        self._repairs: dict[str, str] = {}
        self._snaps: dict[str, tuple[float, str]] = {}

    @property
    def notes(self) -> list[str]:
        """How the places resolved so far were taken, where they were not spelled as a node is."""
        return [*self._repairs.values(), *self._snap_notes()]

    def _snap_notes(self) -> list[str]:
        if len(self._snaps) <= _SNAPS_LISTED:
            return [
                f"{place} is taken as {self._called(node)}, {distance:,.0f} m away"
                for place, (distance, node) in self._snaps.items()
            ]
        place, (distance, node) = max(self._snaps.items(), key=lambda item: item[1])
        return [
            f"{len(self._snaps):,} positions are taken as their nearest nodes; the farthest, "
            f"{place}, is {distance:,.0f} m from {self._called(node)}"
        ]

    def _called(self, node: str) -> str:
        label = self._names.place(node)
        return f"node {node}" if label == node else label

    def _choices(self, nodes: set[str]) -> str:
        """Some of these nodes, as they can be typed; corners first."""
        labels = sorted(map(self._names.place, nodes), key=lambda text: ("&" not in text, text))
        more = len(labels) - _CHOICES_LISTED
        return ", ".join(map(repr, labels[:_CHOICES_LISTED])) + f" and {more:,} more" * (more > 0)

    def resolve(self, text: object) -> str:
        """The id of the node that ``text`` stands for."""
        if isinstance(text, str) and text in self._nodes:
            return text
        place = node_id(text)
        if place not in self._found:
            self._found[place] = place if place in self._nodes else self._search(place)
        return self._found[place]

    def named(self, place: str) -> str | None:
        """The node with this id or name, even as a spreadsheet or a code page has changed it."""
        if place in self._nodes:
            return place
        nodes = self._by_name(place) or self._by_number(place) or self._by_code_page(place)
        if len(nodes) > 1:
            raise InputError(
                f"{place!r} fits {len(nodes)} nodes; give one of {self._choices(nodes)}"
            )
        return next(iter(nodes), None)

    def _by_name(self, place: str) -> set[str]:
        if place in self._nodes:
            return {place}
        named = self._names.by_own_name.get(folded(place))
        return named or self._names.labelled(place) or self._at_corner(place)

    def _by_number(self, place: str) -> set[str]:
        """A spreadsheet saves 007 as 7, 1.10 as 1.1, and a long id as 1.23457E+11."""
        numeral = _NUMERAL.fullmatch(place := unicodedata.normalize("NFKC", place))
        if not numeral or ("," in place and not numeral[1]):
            return set()
        value = Decimal(place.replace(",", "."))
        nodes = self._numbered.get(value, set())
        if numeral[1]:
            half = Decimal(5).scaleb(int(value.as_tuple().exponent) - 1)
            nodes = {n for v, ids in self._numbered.items() if abs(v - value) <= half for n in ids}
        if nodes:
            self._repairs.setdefault(
                "number",
                f"Ids as a spreadsheet saves them are matched by value: {place} is {min(nodes)}",
            )
        return nodes

    def _by_code_page(self, place: str) -> set[str]:
        """One code page must fit every name, so each name rules some out."""
        found = {
            page: nodes
            for page in (() if place.isascii() else self._code_pages)
            if (nodes := set().union(*map(self._by_name, _respelled(place, page))))
        }
        if found:
            self._code_pages = tuple(found)
            self._repairs["code page"] = (
                f"Names fit the network's in the code page {self._code_pages[0]}, so {place} is "
                f"node {min(found[self._code_pages[0]])}"
            )
        return set().union(*found.values())

    @cached_property
    def _numbered(self) -> dict[Decimal, set[str]]:
        numbered = defaultdict(set)
        for node in self._nodes:
            if _NUMERAL.fullmatch(node) and "," not in node:
                numbered[Decimal(node)].add(node)
        return numbered

    def _search(self, place: str) -> str:
        if (node := self.named(place)) is not None:
            return node
        position = _POSITION.fullmatch(place)
        if position:
            return self._snap(place, float(position[1]), float(position[2]))
        if along := self._names.on_street(place):
            raise InputError(
                f"{place!r} is a street, not a node; give a place on it: {self._choices(along)}"
            )
        self._refuse_corner(place)
        names = [str(data["name"]) for data in self._nodes.values() if data.get("name")]
        known = [*self._nodes, *names, *self._names.street_names()]
        some = ", ".join(sorted(self._nodes)[:3])
        raise InputError(
            f"unknown node {place!r:.80}.{suggestion(place[:80], known)} Give a node's id (such as "
            f"{some}), its name, two streets as 'A & B', or lat,lon"
        )

    def _refuse_corner(self, place: str) -> None:
        """Says what is wrong with a place of which one street is known."""
        streets = [street.strip() for street in _AND.split(place.partition(" (")[0])]
        known = [street for street in streets if self._names.on_street(street)]
        if not known:
            return
        fault = f"there is no place {place!r:.80}."
        if unknown := [street for street in streets if street not in known]:
            close = suggestion(unknown[0][:80], self._names.street_names())
            fault = f"{place!r:.80} has an unknown street, {unknown[0]!r:.80}.{close}"
        elif len(known) > 1 and not self._at_corner(" & ".join(known)):
            fault = f"{' and '.join(known)} do not meet."
        choices = self._choices(self._names.on_street(known[0]))
        raise InputError(f"{fault} Give a place on {known[0]}: {choices}")

    def _at_corner(self, place: str) -> set[str]:
        """A street's own name may hold "and", so each joint is tried alone before all are."""
        joints = [*_AND.finditer(place)]
        readings = [[place[: joint.start()], place[joint.end() :]] for joint in joints]
        for streets in readings + [_AND.split(place)] * (len(joints) > 1):
            if nodes := set.intersection(*map(self._names.on_street, streets)):
                return nodes
        if joints and "&" not in place:
            return self._names.labelled(_AND.sub(" & ", place, count=1))
        return set()

    @cached_property
    def _positions(self) -> tuple[list[str], Any]:
        """The nodes with roads, and a k-d tree of their positions."""
        from scipy.spatial import KDTree

        first: dict[tuple[float, float], str] = {}
        for node in sorted({*self._network.starts, *self._network.ends}):
            data = self._nodes[node]
            if data.get("x") is not None and data.get("y") is not None:
                first.setdefault((data["y"], data["x"]), node)
        points = np.array([_on_unit_sphere(*position) for position in first]).reshape(-1, 3)
        return list(first.values()), KDTree(points)

    def _nearest(self, latitude: float, longitude: float) -> tuple[float, str]:
        nodes, tree = self._positions
        chord, best = tree.query(_on_unit_sphere(latitude, longitude))
        return 2 * EARTH_RADIUS_M * math.asin(min(chord / 2, 1.0)), nodes[best]

    def _snap(self, place: str, latitude: float, longitude: float) -> str:
        if self._network.facts.get("crs") != LONLAT or not self._positions[0]:
            raise InputError(
                f"{place!r} looks like lat,lon, but the network's nodes have no positions on the "
                "globe; give a node's id, or load the network with --crs or --nodes"
            )
        distance, node = self._nearest(latitude, longitude)
        if distance > _FARTHEST_SNAP_M or abs(latitude) > 90:
            at = self._nodes[node]
            cure = f"give a place within {_FARTHEST_SNAP_M:,.0f} m of a node"
            if self._nearest(longitude, latitude)[0] <= _FARTHEST_SNAP_M:
                cure = f"put the latitude first: {longitude},{latitude}"
            raise InputError(
                f"{place} is {distance / 1000:,.1f} km from the nearest node "
                f"({self._names.place(node)}, at "
                f"{at['y']:.5f},{at['x']:.5f}); {cure}"
            )
        self._snaps[place] = (distance, node)
        return node
