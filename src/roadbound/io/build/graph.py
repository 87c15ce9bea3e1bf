"""From a network as a file has it to one in roadbound's conventions."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Mapping
from itertools import chain
from typing import Any

import numpy as np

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
from roadbound.io.build.stages import Link, roads_of
from roadbound.io.build.streets import read_streets
from roadbound.io.osm import controls as osm_controls
from roadbound.io.osm.access import UNKNOWN_CLASS
from roadbound.io.osm.loose_points import matters
from roadbound.io.osm.turns import ban_turns, carry_arrows
from roadbound.io.osm.wide_junctions import share_one_red
from roadbound.io.raw_network import Point, RawNetwork, RawNode, Reading
from roadbound.io.values import flag, quantity, structure
from roadbound.junctions.registry import registered_policy
from roadbound.network.columns.network_columns import NetworkColumns
from roadbound.network.columns.road_columns import RoadColumns
from roadbound.network.graph import LONLAT, SETTING_NAMES, node_settings
from roadbound.network.places.lookup import node_id
from roadbound.roads.road import FASTEST_KPH, RoadModel

_PLAUSIBLE_KPH = (8.0, 160.0)
_SAME_PLACE_DEGREES = 0.002
_OF_NODES = frozenset({"policy", "zone", "zone_id", "name", *SETTING_NAMES})
_FIFO = registered_policy("fifo")


def build(raw: RawNetwork, reading: Reading, model: RoadModel) -> tuple[NetworkColumns, Columns]:
    lines, columns = rename(raw, reading.columns)
    for file in raw.node_files:
        file.nodes = [node for node in file.nodes if not file.from_osm or matters(node.values)]
        raw.removable -= {node.id for node in file.nodes if is_the_users(node)}
    on_globe = put_on_globe(raw, lines, reading.crs)
    streets = read_streets(raw, lines, columns, reading, on_globe)
    _report_left_out(raw, len(streets.lines) > 0)
    streets, removable = cut_at_nodes(raw, streets, reading, on_globe)
    nodes, loose = merge_nodes(raw, streets.lines, on_globe)
    positions = {node.id: node.point[:2] for node in nodes.values() if node.id and node.point}
    links = directed(streets, positions)
    links, blocked = apply_osm_points(raw, links, nodes, loose, positions if on_globe else None)
    tagged = osm_controls.policies(raw, links, {name: n.values for name, n in nodes.items()})
    if raw.from_osm:
        carry_arrows(links)
    ban_turns(raw, links)
    removable -= {name for name in removable if name in nodes and is_the_users(nodes[name])}
    removable |= raw.removable
    if removable:
        links = merge_chains(links, sorted(removable - blocked - tagged.keys()))
    _place_by_lines(raw, links, positions, on_globe)
    if on_globe:
        untimed = (n for n, p in tagged.items() if p == "signal" and not has_settings(nodes.get(n)))
        share_one_red(raw, links, list(untimed), positions)
    starts, ends = [link.start for link in links], [link.end for link in links]
    used = dict.fromkeys(chain.from_iterable(zip(starts, ends, strict=True)))
    lone = [n for n in nodes if n not in used and n not in removable and is_the_users(nodes[n])]
    wanted = {*used, *lone}
    data = {
        name: _node_data(raw, nodes.get(name), positions.get(name), tagged.get(name))
        for name in dict.fromkeys([*(n for n in nodes if n in wanted), *used])
    }
    for name in blocked & data.keys():
        data[name]["zone"] = True
    side = find_driving_side(raw, reading.driving_side, links, (n.values for n in nodes.values()))
    for node in data.values() if side == "left" else ():
        node.setdefault("driving_side", side)
    raw.warn_of(
        [nodes[name].place for name in lone if has_settings(nodes[name])],
        "node",
        "no road touches it, so its settings have no effect; check its id",
    )
    _give_keys(links, as_text=raw.header.get("keys") == "text")
    if raw.restrictions:
        _name_bans(links)
    roads = roads_of(links)
    for row in np.flatnonzero(roads.has("green_s")).tolist():
        _check_green(raw, links[row], data[ends[row]])
    _report_defaults(raw, links, roads)
    keys, drawn = [link.key for link in links], [link.line for link in links]
    facts = _facts(raw, on_globe, model)
    return NetworkColumns(facts, data, starts, ends, keys, drawn, roads), columns


def _facts(raw: RawNetwork, on_globe: bool, model: RoadModel) -> dict[str, Any]:
    facts: dict[str, Any] = {"crs": LONLAT if on_globe else None}
    facts |= {"source": raw.source, "road_model": model}
    if raw.header.get("vehicles", "real" if raw.from_osm else "ideal") == "real":
        facts["vehicles"] = "real"
    if raw.header.get("keys") == "text":
        facts["keys"] = "text"
    if credit := raw.header.get("attribution") or (raw.from_osm and "© OpenStreetMap contributors"):
        facts["attribution"] = str(credit)
    notes = {"assumptions": raw.assumptions, "warnings": raw.warnings}
    return facts | {name: list(dict.fromkeys(texts)) for name, texts in notes.items()}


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
    raw: RawNetwork, node: RawNode | None, point: Point | None, tagged: str | None
) -> dict[str, Any]:
    at = {"x": point[0], "y": point[1]} if point else {}
    if node is None or _OF_NODES.isdisjoint(node.values):
        return {"policy": registered_policy(tagged) if tagged else _FIFO, **at}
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
    return data | stated | at


def _setting(name: str, value: Any) -> Any:
    if name == "phases":
        return structure(name, value)
    if name == "signal_id":
        return str(value)
    return str(value).lower() if name == "driving_side" else quantity(name, value)


def _give_keys(links: list[Link], as_text: bool) -> None:
    """A link keeps the file's key unless a parallel one has it, and else gets the next number."""
    taken: dict[tuple[str, str], tuple[Any, ...]] = {}
    for link in links:
        key, pair = link.key, (link.start, link.end)
        if key is not None:
            key = str(key) if as_text else _as_number(key)
        others = taken.get(pair, ())
        if key is None or key in others:
            key = len(others)
            while key in others:
                key += 1
        link.key, taken[pair] = key, (*others, key)


def _as_number(key: Any) -> Any:
    if isinstance(key, (str, float)) and str(key).removesuffix(".0").isdecimal():
        return int(float(key))
    return None if isinstance(key, (list, dict)) else key


def _name_bans(links: list[Link]) -> None:
    exits, parallel = (
        {link.serial: link for link in links},
        Counter((k.start, k.end) for k in links),
    )
    for link in (link for link in links if link.bans):
        banned = (exits[serial] for serial in sorted(link.bans) if serial in exits)
        names = tuple(f"{b.end}|{b.key}" if parallel[b.start, b.end] > 1 else b.end for b in banned)
        link.road = link.road.replace(banned_turns=names)


def _check_green(raw: RawNetwork, link: Link, junction: Mapping[str, Any]) -> None:
    cycle, green = node_settings(junction).cycle_s, link.road.green_s or 0.0
    if green > cycle:
        raise raw.error(
            f"{link.place} ({link.start}→{link.end})".strip(),
            f"green_s is {green:g}, longer than the cycle of {cycle:g} s at node {link.end}; "
            "shorten green_s or raise cycle_s",
        )


def _report_defaults(raw: RawNetwork, links: list[Link], roads: RoadColumns) -> None:
    counts = Counter[str]()
    for defaults, count in Counter([link.defaults for link in links]).items():
        counts.update(dict.fromkeys(defaults, count))
    raw.assumptions += [f"On {pluralize(n, 'road')}, {text}" for text, n in counts.most_common()]
    speeds = roads.column("speed_kph")
    speeds = speeds[(roads.column("length_m") > 0) & (speeds < FASTEST_KPH)]
    if len(speeds) and not _PLAUSIBLE_KPH[0] <= (typical := np.median(speeds)) <= _PLAUSIBLE_KPH[1]:
        raw.warnings.append(
            f"The typical road's speed comes to {typical:,.1f} km/h; if that is wrong, give "
            "the file's units with --length-unit, --speed-unit or --time-unit"
        )
