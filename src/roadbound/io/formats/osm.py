"""OpenStreetMap's own files, .osm.pbf and .osm, through pyosmium."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterator, Mapping
from functools import cache
from itertools import groupby, pairwise
from typing import Any, NamedTuple

from roadbound.errors import InputError
from roadbound.io.build.properties import OSM_NODE_TAGS, OSM_WAY_TAGS
from roadbound.io.columns import folded
from roadbound.io.optional import require
from roadbound.io.osm.access import why_not_for_cars
from roadbound.io.osm.loose_points import matters
from roadbound.io.osm.tags import conditional_values, words
from roadbound.io.raw_network import Box, Point, RawNetwork, RawNode, RawRoad, Restriction
from roadbound.io.text_files import Text
from roadbound.network.graph import LONLAT

_START = re.compile(r"(?s)\s*(?:<\?.*?\?>\s*|<!--.*?-->\s*)*<osm[\s>/]")
_DECLARATION = re.compile(r"\A\s*<\?xml[^>]*>")
# JOSM keeps what its user has deleted in the file.
_DELETED = re.compile(
    r"""(?s)<(node|way|relation)\s[^>]*\baction=["']delete["'][^>]*?(?:/>|(?<!/)>.*?</\1>)"""
)
_KEYS = ("highway", "barrier", "crossing", "crossing:signals", "railway", "type")
_FOR_CARS = ("motorcar", "motor_vehicle", "vehicle")
_folded = cache(folded)


class _Way(NamedTuple):
    tags: dict[str, str]
    nodes: list[int]


def is_osm_xml(text: Text) -> bool:
    return bool(_START.match(text.content[:10_000]))


def read_osm_xml(text: Text, box: Box | None) -> RawNetwork:
    content = _DECLARATION.sub("", text.content)
    if re.search("""action=["']delete""", content):
        content = _DELETED.sub("", content)
    raw = read_osm(text.source, content.encode(errors="replace"), box, "osm")
    raw.warnings += text.warnings
    return raw


def read_osm(source: str, data: bytes, box: Box | None, form: str = "pbf") -> RawNetwork:
    """The roads for cars, cut at their junctions, signals, signs and barriers."""
    osmium = require("osmium", source, "an OpenStreetMap file")
    try:
        # The quick index needs nodes before ways, and no negative id, as editors write.
        reader = _Reader(osmium, source, box)
        if form != "pbf" or not reader.read(data, form, indexed=True):
            reader = _Reader(osmium, source, box)
            reader.read(data, form, indexed=False)
    except InputError:
        raise
    except (RuntimeError, ValueError, IndexError, osmium.InvalidLocationError) as error:
        raise InputError(
            f"{source}: this OpenStreetMap file cannot be read ({error!s:.200}); download it again"
        ) from None
    return reader.network()


class _Reader:
    def __init__(self, osmium: Any, source: str, box: Box | None) -> None:
        self._osmium, self._box = osmium, box
        self._raw = RawNetwork(source, header={"crs": LONLAT}, geographic=True, from_osm=True)
        self._at: dict[int, Point] = {}
        self._tagged: dict[int, dict[str, str]] = {}
        self._ways: dict[int, _Way] = {}
        self._left_out: list[tuple[str, list[int]]] = []
        self._unreadable: list[str] = []

    def read(self, data: bytes, form: str, indexed: bool) -> bool:
        """False if the index cannot serve this file."""
        osmium = self._osmium
        objects = osmium.FileProcessor(osmium.io.FileBuffer(data, form))
        if indexed:
            objects.with_locations().with_filter(osmium.filter.KeyFilter(*_KEYS))
        seen_way = False
        for item in objects:
            if not item.visible:
                continue
            if item.is_node():
                if indexed and seen_way:
                    return False
                self._node(item, indexed)
            elif item.is_way() and "highway" in item.tags:
                seen_way = True
                if indexed and item.id < 0:
                    return False
                self._way(item, indexed)
            elif item.is_relation() and item.tags.get("type", "").startswith("restriction"):
                self._restriction(item)
        return bool(self._at or self._box)

    def _node(self, node: Any, indexed: bool) -> None:
        if not indexed and node.location.valid():
            self._at[node.id] = node.lon, node.lat
        if len(node.tags) and matters(tags := _tags(node, OSM_NODE_TAGS)):
            self._tagged[node.id] = tags

    def _way(self, way: Any, indexed: bool) -> None:
        tags = _tags(way, OSM_WAY_TAGS)
        reason = why_not_for_cars(tags)
        if reason and not self._box:
            self._left_out.append((reason, []))
            return
        refs, at = [], {}
        for node in way.nodes:
            refs.append(ref := node.ref)
            if (location := node.location).valid():
                at[ref] = location.lon, location.lat
        if indexed and self._box and not any(map(self._in_box, at.values())):
            return
        self._at |= at
        if reason:
            self._left_out.append((reason, refs))
        else:
            self._ways[way.id] = _Way(tags, [ref for ref, _ in groupby(refs)])

    def _restriction(self, relation: Any) -> None:
        tags = dict(relation.tags)
        aimed_at = tags["type"].partition(":")[2] or "motorcar"
        if aimed_at not in _FOR_CARS or set(words(tags.get("except"))).intersection(_FOR_CARS):
            return
        names = [*(f"restriction:{mode}" for mode in _FOR_CARS), "restriction"]
        kinds = [*next(filter(None, (words(tags.get(name)) for name in names)), ())]
        kinds += [k for name in names for k in conditional_values(tags.get(f"{name}:conditional"))]
        members = [(member.role, member.type, member.ref) for member in relation.members]
        start, via, end = (
            tuple(f"way {ref}" for role, kind, ref in members if (role, kind) == (wanted, "w"))
            for wanted in ("from", "via", "to")
        )
        nodes = [str(ref) for role, kind, ref in members if (role, kind) == ("via", "n")]
        place = f"relation {relation.id}"
        for kind in dict.fromkeys(kind for kind in kinds if kind != "none"):
            if kind.startswith(("no_", "only_")) and start and end and (via or len(nodes) == 1):
                if not kind.endswith("_on_red"):  # No car is assumed to turn on red.
                    node = None if via else nodes[0]
                    self._raw.restrictions.append(Restriction(place, kind, start, node, via, end))
            elif any(kind == "w" and ref in self._ways for _, kind, ref in members):
                self._unreadable.append(place)

    def _in_box(self, point: Point | None) -> bool:
        if point is None or self._box is None:
            return point is not None
        west, south, east, north = self._box
        across = west <= point[0] <= east if west <= east else not east < point[0] < west
        return across and south <= point[1] <= north

    def _runs(self, nodes: list[int]) -> Iterator[list[int]]:
        """The stretches of a way that the file has the nodes for, and that touch the box."""
        at = self._at

        def kept(step: tuple[int, int]) -> bool:
            a, b = step
            return a in at and b in at and (self._in_box(at[a]) or self._in_box(at[b]))

        for keep, group in groupby(pairwise(nodes), kept):
            if keep:
                steps = list(group)
                yield [steps[0][0], *(b for _, b in steps)]

    def network(self) -> RawNetwork:
        raw, at = self._raw, self._at
        runs = [
            (name, way, run) for name, way in self._ways.items() for run in self._runs(way.nodes)
        ]
        if self._box and not runs:
            raise raw.error(
                "",
                "no road for cars lies in the box; give it in degrees as WEST,SOUTH,EAST,NORTH, "
                "each longitude before its latitude",
            )
        visits = Counter(node for _, _, run in runs for node in run)
        cuts = {node for node, count in visits.items() if count > 1 or node in self._tagged}
        cuts.update(node for _, _, run in runs for node in (run[0], run[-1]))
        for name, way, run in runs:
            for first, last in pairwise(i for i, node in enumerate(run) if node in cuts):
                start, end = run[first], run[last]
                tags = _arrows_at_ends(way.tags, start == way.nodes[0], end == way.nodes[-1])
                line = tuple(at[node] for node in run[first : last + 1])
                raw.roads.append(RawRoad(f"way {name}", tags, str(start), str(end), (line,), True))
        raw.nodes = [
            RawNode(f"node {n}", str(n), self._tagged.get(n, {}), at[n]) for n in sorted(cuts)
        ]
        raw.removable = set(map(str, cuts))
        self._report()
        return raw

    def _report(self) -> None:
        raw, at = self._raw, self._at
        raw.left_out.update(
            reason
            for reason, nodes in self._left_out
            if not self._box or any(self._in_box(at.get(node)) for node in nodes)
        )
        if self._box:
            raw.assumptions.append("Only roads that touch the box are read, so no route leaves it")
        if cut := sum(not all(n in at for n in way.nodes) for way in self._ways.values()):
            raw.assumptions.append(f"Ways that run off the file's edge end there ({cut:,} of them)")
        raw.warn_of(self._unreadable, "turn restriction", "it is incomplete, so it is not read")


def _tags(item: Any, wanted: frozenset[str]) -> dict[str, str]:
    return {name: value for key, value in item.tags if (name := _folded(key)) in wanted}


def _arrows_at_ends(tags: Mapping[str, str], opens: bool, closes: bool) -> dict[str, str]:
    """A piece's tags. A way's arrows are for the junction at its end, not those along it."""
    backward = words(tags.get("oneway")) == ("-1",)
    holds = {
        "turn_lanes": opens if backward else closes,
        "turn_lanes_forward": closes,
        "turn_lanes_backward": opens,
    }
    # Unmarked lanes still tell how many there are.
    blank = {n: "none" + "|" * tags[n].count("|") for n in holds if n in tags and not holds[n]}
    return {**tags, **blank}
