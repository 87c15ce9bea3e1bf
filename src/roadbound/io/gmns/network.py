"""GMNS nodes and links, in the units of the folder's config."""

from __future__ import annotations

import re
from collections import Counter, defaultdict
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace
from typing import Any

from roadbound.errors import InputError, located
from roadbound.io.columns import check_chosen
from roadbound.io.gmns.folder import Folder, figure
from roadbound.io.gmns.movements import add_movements
from roadbound.io.gmns.signal_timing import add_signal_plans
from roadbound.io.osm.tags import CLASSES, NOT_FOR_CARS
from roadbound.io.raw_network import RawNetwork, RawNode, RawRoad, Reading
from roadbound.io.tables.spreadsheets import Row
from roadbound.io.units import unit
from roadbound.io.values import flag
from roadbound.roads.road import HIGHEST_DEFAULT_SHARE, JAM_DENSITY_VPKM, LANE_CAPACITY_VPH

_POLICIES = {
    **dict.fromkeys(("signal", "signal_with_rtor", "1"), "signal"),
    **dict.fromkeys(("4_stop", "stop_4_way"), "all_way_stop"),
    **dict.fromkeys(("stop", "stop_2_way", "2_stop", "yield"), "give_way"),
    **dict.fromkeys(("none", "no_control", "0"), "fifo"),
    "roundabout": "roundabout",
}
_PATHS = NOT_FOR_CARS | {"sidewalk", "crosswalk", "bikeway", "railway", "rail"}
_AS_OSM = {
    "freeway": "motorway",
    "arterial": "primary",
    "collector": "tertiary",
    "local": "residential",
}
_SEPARATORS = r"[/\\]|, "
_FIGURES = ("length", "free_speed", "lanes", "capacity")
_WORDS = ("link_id", "name", "directed", "geometry", "geometry_id", "facility_type", "allowed_uses")
_BY_TIME_OF_DAY = ("link_tod", "segment_tod", "lane_tod", "segment_lane_tod", "movement_tod")


def read_gmns(folder: Folder, reading: Reading, plan: str | None) -> tuple[RawNetwork, Reading]:
    """The network, and the reading with its units settled. ``plan`` picks among signal timings."""
    if "node" not in folder:
        raise InputError(f"{folder.source}: it has link.csv but no node.csv; add that table")
    raw = RawNetwork(folder.source)
    reading = _with_config(raw, folder, reading)
    nodes = _nodes(raw, folder)
    links = _links(raw, folder, reading)
    for road in raw.roads:
        for end in (road.start, road.end):
            if end not in nodes:
                raise raw.error(
                    road.place, f"node.csv has no node {end}; add it, or correct the id"
                )
    add_signal_plans(raw, folder, nodes, add_movements(raw, folder, nodes, links), plan)
    if unread := [
        f"{name}.csv" for name in _BY_TIME_OF_DAY if name in folder and folder.rows(name, ())
    ]:
        raw.warnings.append(
            f"Changes by time of day are not read ({', '.join(unread)}); put those of the hour "
            "that you study in the main tables"
        )
    raw.warnings += folder.warnings
    return raw, replace(reading, columns={})


def _short(row: Row) -> str:
    """A row's place within the folder."""
    return f"{re.split(_SEPARATORS, row.sheet.source)[-1]}, row {row.number}"


def _with_config(raw: RawNetwork, folder: Folder, reading: Reading) -> Reading:
    length, speed = reading.length_unit, reading.speed_unit
    for row in folder.rows("config", (), ("long_length", "speed", "crs"))[:1]:
        try:
            length = length or unit("length", row.cells.get("long_length"))
            speed = speed or unit("speed", row.cells.get("speed"))
        except InputError as error:
            raise located(row.place, str(error)) from None
        if crs := row.cells.get("crs"):
            raw.header["crs"] = crs
            with suppress(InputError):
                raw.header["crs"] = f"EPSG:{row.value('crs'):.0f}"
    if not length or not speed:
        raw.warnings.append(
            "No config.csv gives the units, so lengths are taken as metres and speeds as km/h; "
            "else give --length-unit and --speed-unit"
        )
    return replace(reading, length_unit=length, speed_unit=speed)


def _nodes(raw: RawNetwork, folder: Folder) -> dict[str, RawNode]:
    nodes, unknown = dict[str, RawNode](), []
    words = ("name", "node_type", "ctrl_type", "zone_id")
    for row in folder.rows("node", ("node_id",), words, ("x_coord", "y_coord")):
        name, cells = row.text("node_id"), row.cells
        if name in nodes:
            raise InputError(f"{row.place}: node {name} is listed twice; keep one row")
        values: dict[str, Any] = {n: cells[n] for n in ("name", "zone_id") if n in cells}
        if "centroid" in cells.get("node_type", "").lower():
            values["zone"] = True
        control = cells.get("ctrl_type", "none").lower().removesuffix(".0")
        if control not in _POLICIES:
            unknown.append(f"{_short(row)}: {control!r:.30}")
        elif _POLICIES[control] != "fifo":
            values["policy"] = _POLICIES[control]
        placed = "x_coord" in cells and "y_coord" in cells
        point = (row.value("x_coord"), row.value("y_coord")) if placed else None
        raw.nodes.append(nodes.setdefault(name, RawNode(_short(row), name, values, point)))
    raw.warn_of(unknown, "node", "ctrl_type is unknown, so no control is assumed")
    return nodes


def _links(raw: RawNetwork, folder: Folder, reading: Reading) -> dict[str, list[RawRoad]]:
    """Each link's roads: none if cars may not use it, and two if it is undirected."""
    try:
        check_chosen(reading.columns, (*_FIGURES, *_WORDS), reading.columns.values())
    except InputError as error:
        raise raw.error("", error) from None
    aliases = {"facility_type": ("link_type_name",)}
    ends = ("from_node_id", "to_node_id")
    rows = folder.rows("link", ends, _WORDS, _FIGURES, aliases, reading.columns)
    shapes = {
        row.text("geometry_id"): row.cells.get("geometry")
        for row in folder.rows("geometry", ("geometry_id", "geometry"))
    }
    narrowest, links = _narrowest(folder), dict[str, list[RawRoad]]()
    parallel, used = Counter[tuple[str, str]](), set()
    for row in rows:
        name = row.cells.get("link_id", row.place)
        if name in links:
            raise InputError(f"{row.place}: link {name} is listed twice; keep one row")
        links[name], start, end = [], *map(row.text, ends)
        stated = {n: value for n in _FIGURES if (value := figure(row, n)) is not None}
        stated |= {n: min(v, stated.get(n, v)) for n, v in narrowest.get(name, {}).items()}
        if reason := _why_not_for_cars(folder, row, stated):
            raw.left_out[reason] += 1
            continue
        values = _values(row, stated, reading.speed_unit or 1.0)
        values["geometry"] = row.cells.get("geometry") or shapes.get(
            row.cells.get("geometry_id", "")
        )
        try:
            directed = flag("directed", row.cells.get("directed", True))
        except InputError as error:
            raise located(row.place, str(error)) from None
        for pair in [(start, end), (end, start)][: 2 - directed]:
            links[name].append(RawRoad(_short(row), values | {"key": parallel[pair]}, *pair))
            parallel[pair] += 1
        raw.roads += links[name]
        used |= {start, end}
    if lacking := sum("capacity" in r.cells and "lanes" not in r.cells for r in rows):
        raw.assumptions.append(f"Links with a capacity and no lanes have one ({lacking:,} of them)")
    if raw.left_out:  # With their links go the nodes of pavements and railways.
        raw.nodes = [node for node in raw.nodes if node.id in used or "zone_id" in node.values]
    return links


def _narrowest(folder: Folder) -> dict[str, dict[str, float]]:
    """By link, the lowest figures of its segments, and the lanes that lane.csv gives to cars."""
    lowest: defaultdict[str, dict[str, float]] = defaultdict(dict)
    for row in folder.rows("lane", ("link_id",), ("allowed_uses",)):
        link = lowest[row.text("link_id")]
        link["lanes"] = link.get("lanes", 0) + folder.allows_cars(row)
    for row in folder.rows("segment", ("link_id",), (), _FIGURES[1:]):
        link = lowest[row.text("link_id")]
        for name in _FIGURES[1:]:
            if value := figure(row, name):
                link[name] = min(value, link.get(name, value))
    return lowest


def _why_not_for_cars(folder: Folder, row: Row, stated: Mapping[str, float]) -> str | None:
    if not folder.allows_cars(row):
        return f"for {row.cells['allowed_uses'].lower()[:40]} only"
    if (
        "allowed_uses" not in row.cells
        and (kind := row.cells.get("facility_type", "").lower()) in _PATHS
    ):
        return kind
    return next((f"with {name} 0" for name in _FIGURES[1:] if stated.get(name) == 0), None)


def _values(row: Row, stated: Mapping[str, float], speed_unit: float) -> dict[str, Any]:
    values: dict[str, Any] = {"name": row.cells.get("name"), **stated}
    if "capacity" in stated:
        values["capacity"] *= values.setdefault("lanes", 1)
        kph = stated["free_speed"] * speed_unit if "free_speed" in stated else 50
        # A connector's capacity is a placeholder, which takes more lanes to carry.
        if stated["capacity"] > max(
            HIGHEST_DEFAULT_SHARE * kph * JAM_DENSITY_VPKM, 2 * LANE_CAPACITY_VPH
        ):
            del values["lanes"]
        elif stated["capacity"] > HIGHEST_DEFAULT_SHARE * kph * JAM_DENSITY_VPKM:
            del values["capacity"]  # So slow a lane carries less, which the default allows for.
    kind = row.cells.get("facility_type", "").lower()
    if found := CLASSES.get(_AS_OSM.get(kind, kind)):
        values["priority"] = found.priority
    return values
