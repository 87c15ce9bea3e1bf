"""Which of a file's points are nodes of the network, and which only stand on its roads."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from roadbound.io.build.snapping import POINT_REACH_M, connect, nearest
from roadbound.io.build.stages import Lines, Link, Streets
from roadbound.io.osm import barriers
from roadbound.io.osm.loose_points import attach, matters
from roadbound.io.osm.tags import words
from roadbound.io.raw_network import Point, RawNetwork, RawNode, Reading
from roadbound.network.graph import SETTING_NAMES

_OWN = frozenset({"policy", "zone", *SETTING_NAMES})


def has_settings(node: RawNode | None) -> bool:
    return node is not None and not _OWN.isdisjoint(node.values)


def is_the_users(node: RawNode) -> bool:
    """Whether a node is more than one of the many points that an OSM export brings along."""
    from_osm = "highway" in node.values or str(node.id).startswith("node/") or matters(node.values)
    return not from_osm or has_settings(node)


def cut_at_nodes(
    raw: RawNetwork, streets: Streets, reading: Reading, on_globe: bool
) -> tuple[Streets, set[str]]:
    """Streets that all have both ends, and the nodes that only OSM or this reader thought of."""
    if None not in streets.lines.starts and None not in streets.lines.ends:
        return streets, set()
    if not on_globe:
        raise raw.error(
            "",
            "the lines have no from and to, and their coordinates are not longitudes and "
            "latitudes; name their system with --crs, such as --crs EPSG:3067",
        )
    controls = [n for n in raw.nodes if matters(n.values) and not is_the_users(n)]
    for node in controls:
        node.id = node.id and node.id.removeprefix("node/")
    own = [n for n in raw.nodes if is_the_users(n) and (n.id or n.values)]
    # Any other point may belong to a footway or to one approach, so it is not moved.
    signals = [n for n in controls if "traffic_signals" in words(n.values.get("highway"))]
    exact = [n for n in controls if "traffic_signals" not in words(n.values.get("highway"))]
    streets, made_up = connect(raw, streets, own + signals, exact, reading.snap_m)
    return streets, made_up | {node.id for node in controls if node.id}


def merge_nodes(
    raw: RawNetwork, lines: Lines, on_globe: bool
) -> tuple[dict[str, RawNode], list[RawNode]]:
    """Nodes by id, and OSM's points that are no road's node. Settings go to the nearest node."""
    ends = {*lines.starts, *lines.ends}
    for node in raw.nodes:
        if node.id and node.id.removeprefix("node/") in ends and node.id not in ends:
            node.id = node.id.removeprefix("node/")
    off_road = [node for node in raw.nodes if node.id not in ends]
    loose = [node for node in off_road if not node.id and has_settings(node)]
    from_osm = [n for n in off_road if matters(n.values) and (n.id or not has_settings(n))]
    from_osm = [node for node in from_osm if node.id not in raw.removable]
    if loose and on_globe:
        at = {n.id: n.point for n in raw.nodes if n.point and n.id in ends}
        for start, end, shape in zip(lines.starts, lines.ends, lines.shapes, strict=True):
            if shape:
                at.setdefault(start, shape[0][0])
                at.setdefault(end, shape[-1][-1])
        names = list(at)
        for _, node, index in nearest([node for node in loose if node.point], at.values()):
            node.id, node.point = names[index], None
    raw.warn_of(
        [node.place for node in loose if node.id not in ends],
        "control",
        f"no road has a node within {POINT_REACH_M:g} m, so it is left out",
    )
    for node in loose + from_osm:
        node.id = node.id if node.id in ends else None
    nodes: dict[str, RawNode] = {}
    for node in raw.nodes:
        if node.id is not None and (first := nodes.setdefault(node.id, node)) is not node:
            _merge(raw, first, node)
    return nodes, from_osm


def apply_osm_points(
    raw: RawNetwork,
    links: list[Link],
    nodes: dict[str, RawNode],
    loose: list[RawNode],
    positions: Mapping[str, Point] | None,
) -> tuple[list[Link], set[str]]:
    """The roads that no barrier closes, and the nodes at which one stands."""
    between: list[Mapping[str, Any]] = []
    if loose:
        for point in loose if positions is None else ():
            point.point = None
        links, between = attach(raw, links, loose, positions or {})
    for point in loose:
        if point.id is not None and (first := nodes.setdefault(point.id, point)) is not point:
            _merge(raw, first, point)
    marked = {
        n for n, node in nodes.items() if "barrier" in node.values or "railway" in node.values
    }
    if marked:
        marked &= {end for link in links for end in (link.start, link.end)}
    barriers.report(raw, [*(nodes[name].values for name in sorted(marked)), *between])
    return links, {name for name in marked if barriers.blocking_barrier(nodes[name].values)}


def _merge(raw: RawNetwork, first: RawNode, second: RawNode) -> None:
    for name in _OWN & first.values.keys() & second.values.keys():
        if first.values[name] != second.values[name]:
            raise raw.error(
                second.place,
                f"node {first.id} has another {name} in {first.place}; keep one of the two",
            )
    both = {
        name: [*words(first.values[name]), *words(second.values[name])]
        for name in {"highway", "barrier", "crossing"} & first.values.keys() & second.values.keys()
    }
    first.values = second.values | first.values | both
    first.point = first.point or second.point
