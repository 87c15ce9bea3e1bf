"""From a network as a file has it to a graph in roadbound's conventions."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Mapping
from statistics import median
from typing import Any

import networkx as nx

from roadbound.errors import InputError
from roadbound.formatting import pluralize
from roadbound.io.build.driving_side import find_driving_side
from roadbound.io.build.geometry import put_on_globe
from roadbound.io.build.nodes import (
    apply_osm_points,
    cut_at_nodes,
    has_settings,
    is_the_users,
    merge_nodes,
)
from roadbound.io.build.properties import Columns, rename
from roadbound.io.build.simplification import directed, merge_chains
from roadbound.io.build.streets import streets
from roadbound.io.osm import controls as osm_controls
from roadbound.io.osm.access import UNKNOWN_CLASS
from roadbound.io.osm.loose_points import matters
from roadbound.io.osm.turns import ban_turns, carry_arrows
from roadbound.io.osm.wide_junctions import share_one_red
from roadbound.io.raw_network import Link, Point, RawNetwork, RawNode, Reading
from roadbound.io.values import flag, quantity, structure
from roadbound.junctions.registry import registered_policy
from roadbound.network.graph import LONLAT, SETTING_NAMES, node_settings
from roadbound.network.place_lookup import node_id
from roadbound.roads.road import FASTEST_KPH, RoadModel
from roadbound.roads.service import road_couple

_PLAUSIBLE_KPH = (8.0, 160.0)
_SAME_PLACE_DEGREES = 0.002


def build(raw: RawNetwork, reading: Reading, model: RoadModel) -> tuple[nx.MultiDiGraph, Columns]:
    columns = rename(raw, reading.columns)
    for file in raw.node_files:
        file.nodes = [node for node in file.nodes if not file.from_osm or matters(node.values)]
        raw.removable -= {node.id for node in file.nodes if is_the_users(node)}
    on_globe = put_on_globe(raw, reading.crs)
    lines = streets(raw, columns, reading, on_globe)
    raw.roads = []  # Frees a city's worth of text.
    _report_left_out(raw, bool(lines))
    lines, removable = cut_at_nodes(raw, lines, reading, on_globe)
    nodes, loose = merge_nodes(raw, lines, on_globe)
    positions = {node.id: node.point[:2] for node in nodes.values() if node.id and node.point}
    links = directed(lines, positions)
    links, blocked = apply_osm_points(raw, links, nodes, loose, positions if on_globe else None)
    tagged = osm_controls.policies(raw, links, {name: n.values for name, n in nodes.items()})
    if raw.from_osm:
        carry_arrows(links)
    ban_turns(raw, links)
    removable -= {name for name in removable if name in nodes and is_the_users(nodes[name])}
    removable |= raw.removable
    if removable:
        links = merge_chains(links, sorted(removable - blocked - tagged.keys()))
    graph = nx.MultiDiGraph(crs=LONLAT if on_globe else None, source=raw.source, road_model=model)
    if raw.header.get("vehicles", "real" if raw.from_osm else "ideal") == "real":
        graph.graph["vehicles"] = "real"
    if raw.header.get("keys") == "text":
        graph.graph["keys"] = "text"
    _place_by_lines(raw, links, positions, on_globe)
    if on_globe:
        untimed = (n for n, p in tagged.items() if p == "signal" and not has_settings(nodes.get(n)))
        share_one_red(raw, links, list(untimed), positions)
    used = {end: None for link in links for end in (link.start, link.end)}
    lone = [n for n in nodes if n not in used and n not in removable and is_the_users(nodes[n])]
    wanted = {*used, *lone}
    for name in dict.fromkeys([*(n for n in nodes if n in wanted), *used]):
        node = nodes.get(name) or RawNode("", name, {})
        graph.add_node(name, **_node_data(raw, node, positions.get(name), tagged.get(name)))
    nx.set_node_attributes(graph, dict.fromkeys(blocked, True), "zone")
    side = find_driving_side(raw, reading.driving_side, links, (n.values for n in nodes.values()))
    for _, data in graph.nodes(data=True) if side == "left" else ():
        data.setdefault("driving_side", side)
    raw.warn_of(
        [nodes[name].place for name in lone if has_settings(nodes[name])],
        "node",
        "no road touches it, so its settings have no effect; check its id",
    )
    _add_roads(raw, graph, links, model)
    _report_defaults(raw, links)
    graph.graph["assumptions"] = list(dict.fromkeys(raw.assumptions))
    graph.graph["warnings"] = list(dict.fromkeys(raw.warnings))
    return graph, columns


def _report_left_out(raw: RawNetwork, any_kept: bool) -> None:
    kinds = ", ".join(f"{n:,} {kind}" for kind, n in raw.left_out.most_common())
    if not any_kept:
        found = f" for cars (only {kinds})" if kinds else ""
        points = ", and a file of points with --nodes" if raw.nodes else ""
        raise raw.error(
            "", f"there are no roads{found}; give a network with lines or edges{points}"
        )
    if kinds:
        notes = raw.warnings if "no geometry and no ends" in raw.left_out else raw.assumptions
        notes.append(f"Left out, as no road for cars: {kinds}")
    if unknown := [f"{n:,} {k}" for k, n in raw.left_out.items() if k.startswith(UNKNOWN_CLASS)]:
        raw.warnings.append(
            f"These are not known to be roads for cars, so they are left out: {', '.join(unknown)}"
        )


def _place_by_lines(
    raw: RawNetwork, links: list[Link], positions: dict[str, Point], on_globe: bool
) -> None:
    """A node with no position of its own lies where its lines end."""
    scattered: dict[str, None] = {}
    for link in (link for link in links if link.line):
        for node, point in ((link.start, link.line[0]), (link.end, link.line[-1])):
            known = positions.setdefault(node, point)
            if known != point and on_globe and math.dist(known, point) > _SAME_PLACE_DEGREES:
                scattered[f"node {node}"] = None
    raw.warn_of(list(scattered), "node", "its roads end far apart; check that from and to are ids")


def _node_data(
    raw: RawNetwork, node: RawNode, point: Point | None, tagged: str | None
) -> dict[str, Any]:
    values = node.values
    try:
        data: dict[str, Any] = {"policy": registered_policy(values.get("policy", tagged or "fifo"))}
        stated = {n: _setting(n, value) for n, value in values.items() if n in SETTING_NAMES}
        settings = node_settings(stated)
        stated |= {"phases": settings.phases} if "phases" in stated else {}
        if "zone" in values and flag("zone", values["zone"]):
            data["zone"] = True
    except InputError as error:
        raise raw.error(f"{node.place} (node {node.id})".strip(), error) from None
    if "name" in values:
        data["name"] = str(values["name"])
    if "zone_id" in values:
        data["zone_id"] = node_id(values["zone_id"])
    return data | stated | ({"x": point[0], "y": point[1]} if point else {})


def _setting(name: str, value: Any) -> Any:
    if name == "phases":
        return structure(name, value)
    if name == "signal_id":
        return str(value)
    return str(value).lower() if name == "driving_side" else quantity(name, value)


def _add_roads(
    raw: RawNetwork, graph: nx.MultiDiGraph, links: list[Link], model: RoadModel
) -> None:
    for link in links:
        road, key = link.road, link.key
        if road.green_s:
            _check_green(raw, link, graph.nodes[link.end])
        if "keys" in graph.graph and key is not None:
            key = str(key)
        elif isinstance(key, str | float) and str(key).removesuffix(".0").isdecimal():
            key = int(float(key))
        if isinstance(key, list | dict) or (
            key is not None and graph.has_edge(link.start, link.end, key)
        ):
            key = None
        line = {"geometry": link.line} if link.line else {}
        link.key = graph.add_edge(
            link.start, link.end, key, road=road, couple=road_couple(road, model), **line
        )
    exits = {link.serial: link for link in links} if raw.restrictions else {}
    for link in (link for link in links if link.bans):
        banned = (exits[serial] for serial in sorted(link.bans) if serial in exits)
        names = tuple(
            f"{b.end}|{b.key}" if graph.number_of_edges(b.start, b.end) > 1 else b.end
            for b in banned
        )
        graph[link.start][link.end][link.key]["road"] = link.road.replace(banned_turns=names)


def _check_green(raw: RawNetwork, link: Link, junction: Mapping[str, Any]) -> None:
    cycle, green = node_settings(junction).cycle_s, link.road.green_s or 0.0
    if green > cycle:
        raise raw.error(
            f"{link.place} ({link.start}→{link.end})".strip(),
            f"green_s is {green:g}, longer than the cycle of {cycle:g} s at node {link.end}; "
            "shorten green_s or raise cycle_s",
        )


def _report_defaults(raw: RawNetwork, links: list[Link]) -> None:
    counts = Counter(default for link in links for default in link.defaults)
    raw.assumptions += [f"On {pluralize(n, 'road')}, {text}" for text, n in counts.most_common()]
    speeds = [k.road.speed_kph for k in links if k.road.length_m and k.road.speed_kph < FASTEST_KPH]
    if speeds and not _PLAUSIBLE_KPH[0] <= median(speeds) <= _PLAUSIBLE_KPH[1]:
        raw.warnings.append(
            f"The typical road's speed comes to {median(speeds):,.1f} km/h; if that is wrong, give "
            "the file's units with --length-unit, --speed-unit or --time-unit"
        )
