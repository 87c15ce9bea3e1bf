"""The properties that roads and nodes may have, and finding them under other people's names."""

from __future__ import annotations

import re
from collections.abc import Iterable, Mapping
from itertools import chain
from typing import Any, NamedTuple

from roadbound.errors import InputError
from roadbound.io.build.geometry import parse_lines
from roadbound.io.build.stages import Lines, group_alike, picked
from roadbound.io.columns import (
    Aliases,
    check_chosen,
    end_aliases,
    folded,
    matched,
    near_miss,
)
from roadbound.io.osm import access, lanes, speeds
from roadbound.io.raw_network import RawNetwork, RawNode, RawRoad
from roadbound.io.units import KPH, METRES
from roadbound.io.values import quantity
from roadbound.network.graph import SETTING_NAMES
from roadbound.network.places.lookup import node_id
from roadbound.roads.road import AT_THE_END, Road

# Each with its factor to metres, km/h or seconds; None where the name does not tell.
LENGTHS = {f"length_{unit}": METRES[unit] for unit in ("m", "km", "ft", "mi")} | {"length": None}
SPEEDS = {f"speed_{unit}": KPH[unit] for unit in ("kph", "mph", "mps")} | {"speed": None}
TIMES = {"free_flow_s": 1.0, "free_flow_min": 60.0, "free_flow_time": None}
OSM_WAY_TAGS = frozenset(
    {"highway", "name", "oneway", "junction", "layer", "bridge", "tunnel"}
    | {*access.TAGS, *lanes.TAGS, *speeds.TAGS}
)
OSM_NODE_TAGS = frozenset(
    {"highway", "stop", "crossing", "crossing_ref", "crossing_signals", "railway", "barrier"}
    | {"direction", "traffic_signals_direction", "stop_direction", "give_way_direction"}
    | {"kerb", "locked", "maxwidth", "maxwidth_physical", "maxheight", *access.ACCESS_TAGS}
)
# What a transport model gives for each direction, as speed_ab or AB_Speed.
BY_DIRECTION = {
    "speed": ("speed",),
    "lanes": ("lanes",),
    "capacity": ("capacity", "cap"),
    "free_flow_time": ("free_flow_time", "travel_time", "time"),
}
_ROAD: Aliases = {
    **dict.fromkeys([*Road.model_fields, *LENGTHS, *SPEEDS, *TIMES, *sorted(OSM_WAY_TAGS)], ()),
    **dict.fromkeys(("capacity", "two_way", "key", "geometry", "road"), ()),
    **dict.fromkeys(("reversed", "directed", "modes"), ()),
    **{
        f"{name}_{side}": tuple(f for n in names for f in (f"{n}_{side}", f"{side}_{n}", side + n))
        for name, names in BY_DIRECTION.items()
        for side in ("ab", "ba")
    },
    "direction": ("dir", "dir_travel", "travel_direction"),
    "oneway": ("one_way",),
    "length_m": ("length_meters", "length_metres"),
    "length_ft": ("length_feet",),
    "length_mi": ("length_miles",),
    "speed_kph": ("speed_kmh", "speed_km_h"),
    "speed": ("free_speed", "speed_limit", "speedlimit"),
    "free_flow_time": ("fftt",),
    "lanes": ("num_lanes",),
    "name": ("street_name", "street"),
    "highway": ("fclass",),
    "maxspeed": ("max_speed",),
    "osm_id": ("@id", "osmid"),
}
NODE_COLUMNS: Aliases = {
    **dict.fromkeys(sorted(SETTING_NAMES), ()),
    **dict.fromkeys(("policy", "zone", "zone_id", *sorted(OSM_NODE_TAGS)), ()),
    "highway": ("fclass",),
    "id": ("node_id", "osmid", "osm_id", "@id", "node", "nodeid", "node_no"),
    "name": ("label",),
    "x": ("lon", "longitude", "lng", "x_coord", "xcoord", "easting"),
    "y": ("lat", "latitude", "y_coord", "ycoord", "northing"),
}
_OWN_NAMES = ("policy", *sorted(SETTING_NAMES), *Road.model_fields, "two_way")
_UNIT = re.compile(r"_(s|m|kph|vph|vpkm)$")
_FAMILIES = {"length_m": LENGTHS, "speed_kph": SPEEDS, "free_flow_s": TIMES}
_FAMILIES["capacity_vph"] = {"capacity_vph": 1.0, "capacity": None}


class Columns(NamedTuple):
    """The file's columns that are read, each with its property, and those that are not."""

    roads: dict[str, str]
    nodes: dict[str, str]
    unread: list[str]


def full_name(column: str) -> str:
    """The property whose name a shapefile has cut to ten letters; else the column as it is.

    >>> full_name("motor_vehi"), full_name("capacity_v"), full_name("SHAPE_Leng")
    ('motor_vehicle', 'capacity_vph', 'SHAPE_Leng')
    """
    longer = (name for name in (*_ROAD, *NODE_COLUMNS) if name.startswith(folded(column)))
    return min(longer, key=len, default=column) if len(column) == 10 else column


def rename(raw: RawNetwork, chosen: Mapping[str, str]) -> tuple[Lines, Columns]:
    """Take the roads out as columns by property, and give all their ids and geometry."""
    _sort_out_shapeless(raw, chosen)
    for file in raw.node_files:
        _sort_out_shapeless(file, chosen)
    files = [raw, *raw.node_files]
    of_roads = dict.fromkeys(raw.table.values) if raw.table else _present(raw.roads)
    of_nodes = _present(node for file in files for node in file.nodes)
    # On OSM's ways, `from` and `to` are the ends of a bus route.
    ends = {"from": (), "to": ()} if "@id" in of_roads else end_aliases(of_roads)
    try:
        check_chosen(chosen, {**ends, **_ROAD, **NODE_COLUMNS}, {**of_roads, **of_nodes})
    except InputError as error:
        raise raw.error("", error) from None
    ignored = {"from": "", "to": ""} if "@id" in of_roads else {}
    roads = matched(of_roads, {**ends, **_ROAD}, ignored | _by_family(_among(chosen, of_roads)))
    lines = _by_column(raw, {c: roads[c] for c in of_roads if c in roads})
    raw.roads, raw.table = [], None
    own_starts = lines.starts
    _settle_ends(raw, lines)
    _settle_shapes(raw, lines)
    nodes: dict[str, str] = {}
    aliases, *_ = [_settle_nodes(file, chosen, nodes) for file in files]
    # Only a format's own ends refer to a node by the format's id. igraph keeps the user's as data.
    for row, start in enumerate(own_starts if aliases else ()):
        for column in (lines.starts, lines.ends) if start is not None else ():
            column[row] = aliases.get(column[row], column[row])
    unread = [c for c in of_roads if c not in roads] + [c for c in of_nodes if c not in nodes]
    misplaced = {c: "a node" for c in of_roads if folded(c) in {"policy", *SETTING_NAMES}}
    misplaced |= {c: "a road" for c in of_nodes if folded(c) in AT_THE_END}
    raw.warnings += [
        f"The column {column!r} is not read where it stands; it belongs on {owner}"
        for column, owner in misplaced.items()
        if column in unread
    ]
    read = {*roads.values(), *nodes.values(), *chosen}
    # Among OSM's thousands of keys, a slip shows only in a name with a unit.
    is_osm = "highway" in read and not read.isdisjoint({"osm_id", "maxspeed", "oneway"})
    slips = (c for c in unread if c not in misplaced and (not is_osm or _UNIT.search(folded(c))))
    _warn_of_near_misses(raw, slips, read)
    return lines, Columns(roads, nodes, list(dict.fromkeys(unread)))


def _present(items: Iterable[RawRoad | RawNode]) -> dict[str, None]:
    return dict.fromkeys(chain.from_iterable([item.values for item in items]))


def _among(chosen: Mapping[str, str], present: Iterable[str]) -> dict[str, str]:
    names = {"", *map(folded, present)}
    return {name: column for name, column in chosen.items() if folded(column) in names}


def _by_family(chosen: dict[str, str]) -> dict[str, str]:
    """A chosen column replaces all others of its kind, and a chosen time replaces the speed."""
    result = dict(chosen)
    for family in _FAMILIES.values():
        if not chosen.keys().isdisjoint(family):
            result = dict.fromkeys(family, "") | result
    if any(chosen.get(name) for name in TIMES):
        result = dict.fromkeys(SPEEDS, "") | result
    if result.get("capacity_vph"):  # Somebody else's capacity, for which lanes may be lacking.
        result |= {"capacity": result["capacity_vph"], "capacity_vph": ""}
    return result


def _sort_out_shapeless(raw: RawNetwork, chosen: Mapping[str, str]) -> None:
    """A feature with no geometry is a node if it has an id, and nothing that only roads have."""
    only_roads = {*_ROAD, *map(folded, chosen.values())} - {
        *NODE_COLUMNS,
        folded(chosen.get("id", "")),
    }
    roads = []
    for road in raw.roads:
        if road.start is None and not road.lines:
            names = {folded(name) for name, value in road.values.items() if value is not None}
            ends = {alias for aliases in end_aliases(names).values() for alias in aliases}
            if "id" in names and names.isdisjoint(only_roads | ends):
                raw.nodes.append(RawNode(road.place, None, road.values))
                continue
        roads.append(road)
    raw.roads = roads


def _renamed(values: Mapping[str, Any], names: Mapping[str, str]) -> dict[str, Any]:
    result = {}
    for column, value in values.items():
        if column in names and value is not None:
            if type(value) is str and not (value := value.strip()):
                continue
            result[names[column]] = value
    return result


def _id(name: str, value: Any) -> str:
    text = node_id(value)
    if isinstance(value, list | dict) or (isinstance(value, float) and text in ("nan", "inf")):
        raise InputError(f"{name} is {value!r:.60}; give a node's id, as text or a number")
    return text


def _by_column(raw: RawNetwork, names: Mapping[str, str]) -> Lines:
    roads, table = raw.roads, raw.table
    rows, values = [road.values for road in roads], dict[str, list[Any]]()
    for column, name in names.items():
        cells = table.values[column] if table else _cells(rows, column)
        if name in values:  # Features may spell one name in different ways.
            cells = [a if b is None else b for a, b in zip(values[name], cells, strict=True)]
        values[name] = cells
    if table:
        size = len(table.places)
        return Lines(table.places, table.starts, table.ends, [()] * size, [False] * size, values)
    return Lines(
        [road.place for road in roads],
        [road.start for road in roads],
        [road.end for road in roads],
        [road.lines for road in roads],
        [road.undirected for road in roads],
        values,
    )


def _cells(rows: list[dict[str, Any]], column: str) -> list[Any]:
    return [(v.strip() or None) if type(v := row.get(column)) is str else v for row in rows]


def _settle_ends(raw: RawNetwork, lines: Lines) -> None:
    starts, ends = list(lines.starts), list(lines.ends)
    if "from" in lines.values or "to" in lines.values:
        for row, (start, end) in enumerate(zip(*map(lines.column, ("from", "to")), strict=True)):
            if starts[row] is None:
                starts[row], ends[row] = start, end
            # OSMnx keeps an undirected road's true direction as data.
            elif lines.undirected[row] and (node_id(end), node_id(start)) == (
                starts[row],
                ends[row],
            ):
                starts[row], ends[row] = ends[row], starts[row]
    cells = [end for pair in zip(starts, ends, strict=True) for end in pair]
    firsts, group = group_alike(len(cells), [cells])
    ids = []
    for first in firsts:
        try:
            cell = cells[first]
            ids.append(None if cell is None else _id(("from", "to")[first % 2], cell))
        except InputError as error:
            raise raw.error(lines.places[first // 2], error) from None
    lines.starts, lines.ends = picked(ids, group[::2]), picked(ids, group[1::2])


def _settle_shapes(raw: RawNetwork, lines: Lines) -> None:
    cells = lines.values.pop("geometry", [])
    drawn = [row for row, cell in enumerate(cells) if cell is not None and not lines.shapes[row]]
    given = [cells[row] for row in drawn]
    for row, shape in zip(drawn, given and parse_lines(given), strict=True):
        if not shape:
            problem = f"the geometry {cells[row]!r:.60} is not a line of finite points"
            raise raw.error(lines.places[row], f"{problem}; correct or remove it")
        lines.shapes[row] = shape


def _settle_nodes(
    file: RawNetwork, chosen: Mapping[str, str], read: dict[str, str]
) -> dict[str | None, str | None]:
    """Add the file's node columns to ``read``, and return the ids that its data replace."""
    present = _present(file.nodes)
    names = matched(present, NODE_COLUMNS, _among(chosen, present))
    file.geographic |= any(name == "x" and folded(c)[:1] == "l" for c, name in names.items())
    read |= names
    aliases: dict[str | None, str | None] = {}
    try:
        for node in file.nodes:
            _settle_node(node, names, aliases)
    except InputError as error:
        raise file.error(node.place, error) from None
    return aliases


def _settle_node(
    node: RawNode, names: Mapping[str, str], aliases: dict[str | None, str | None]
) -> None:
    node.values = values = _renamed(node.values, names)
    own = None if node.id is None else node_id(node.id)
    node.id = _id("id", values["id"]) if "id" in values else own
    if own is not None and own != node.id:
        aliases[own] = node.id
    if node.point is None and "x" in values and "y" in values:
        node.point = (quantity("x", values["x"]), quantity("y", values["y"]))


def _warn_of_near_misses(raw: RawNetwork, unread: Iterable[str], read: set[str]) -> None:
    for usual, family in _FAMILIES.items():
        if not read.isdisjoint(family):
            read = read | {usual}
    if "maxspeed" in read:
        read = read | {"speed_kph"}
    wanted = [name for name in _OWN_NAMES if name not in read]
    for column in unread:
        # OSM has many tags of the form lanes:bus, and none of them is a slip.
        name = None if ":" in str(column) else near_miss(column, wanted)
        if name:
            raw.warnings.append(
                f"The column {column!r} is not read; if it holds {name}, rename it or add "
                f"--map {name}={column}"
            )
