"""The properties that roads and nodes may have, and finding them under other people's names."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from typing import Any, NamedTuple

from roadbound.errors import InputError
from roadbound.io.build.geometry import parse_lines
from roadbound.io.columns import (
    Aliases,
    check_chosen,
    end_aliases,
    folded,
    matched,
    near_miss,
)
from roadbound.io.raw_network import RawNetwork, RawNode, RawRoad
from roadbound.io.units import KPH, METRES
from roadbound.io.values import quantity
from roadbound.network.graph import SETTING_NAMES
from roadbound.network.place_lookup import node_id
from roadbound.roads.road import AT_THE_END, Road

# Each with its factor to metres, km/h or seconds; None where the name does not tell.
LENGTHS = {f"length_{unit}": METRES[unit] for unit in ("m", "km", "ft", "mi")} | {"length": None}
SPEEDS = {f"speed_{unit}": KPH[unit] for unit in ("kph", "mph", "mps")} | {"speed": None}
TIMES = {"free_flow_s": 1.0, "free_flow_min": 60.0, "free_flow_time": None}
_OSM_TAGS = [
    "oneway",
    "reversed",
    "junction",
    "lanes_forward",
    "lanes_backward",
    "lanes_both_ways",
    "maxspeed_forward",
    "maxspeed_backward",
    "access",
    "vehicle",
    "motor_vehicle",
    "motorcar",
    "area",
    "layer",
    "bridge",
    "tunnel",
]
_ROAD: Aliases = {
    **dict.fromkeys([*Road.model_fields, *LENGTHS, *SPEEDS, *TIMES, *_OSM_TAGS], ()),
    **dict.fromkeys(("capacity", "two_way", "key", "geometry", "road"), ()),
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
_NODE: Aliases = {
    **dict.fromkeys(sorted(SETTING_NAMES), ()),
    **dict.fromkeys(("policy", "zone", "highway", "stop"), ()),
    "id": ("node_id", "osmid", "osm_id", "@id", "node"),
    "name": ("label",),
    "x": ("lon", "longitude", "lng", "x_coord"),
    "y": ("lat", "latitude", "y_coord"),
    "direction": ("traffic_signals_direction",),
}
_OWN_NAMES = ("policy", *sorted(SETTING_NAMES), *Road.model_fields, "two_way")
_FAMILIES = {"length_m": LENGTHS, "speed_kph": SPEEDS, "free_flow_s": TIMES}
_FAMILIES["capacity_vph"] = {"capacity_vph": 1.0, "capacity": None}


class Columns(NamedTuple):
    """The file's columns that are read, each with its property, and those that are not."""

    roads: dict[str, str]
    nodes: dict[str, str]
    unread: list[str]


def rename(raw: RawNetwork, chosen: Mapping[str, str]) -> Columns:
    """Give every value its property's name, and every road and node its ids and geometry."""
    _sort_out_shapeless(raw, chosen)
    of_roads, of_nodes = _present(raw.roads), _present(raw.nodes)
    # On OSM's ways, `from` and `to` are the ends of a bus route.
    ends = {"from": (), "to": ()} if "@id" in of_roads else end_aliases(of_roads)
    try:
        check_chosen(chosen, {**ends, **_ROAD, **_NODE}, {**of_roads, **of_nodes})
    except InputError as error:
        raise raw.error("", error) from None
    ignored = {"from": "", "to": ""} if "@id" in of_roads else {}
    roads = matched(of_roads, {**ends, **_ROAD}, ignored | _by_family(_among(chosen, of_roads)))
    nodes = matched(of_nodes, _NODE, _among(chosen, of_nodes))
    raw.geographic |= any(name == "x" and folded(c)[0] == "l" for c, name in nodes.items())
    item: RawRoad | RawNode
    try:
        for item in raw.roads:
            _settle_road(item, roads)
        aliases: dict[str | None, str | None] = {}
        for item in raw.nodes:
            _settle_node(item, nodes, aliases)
    except InputError as error:
        raise raw.error(item.place, error) from None
    _settle_lines(raw)
    if aliases and not raw.geographic:  # igraph numbers its nodes, and keeps their ids as data.
        for road in raw.roads:
            road.start, road.end = (aliases.get(end, end) for end in (road.start, road.end))
    unread = [c for c in of_roads if c not in roads] + [c for c in of_nodes if c not in nodes]
    misplaced = {c: "a node" for c in of_roads if folded(c) in {"policy", *SETTING_NAMES}}
    misplaced |= {c: "a road" for c in of_nodes if folded(c) in AT_THE_END}
    raw.warnings += [
        f"The column {column!r} is not read where it stands; it belongs on {owner}"
        for column, owner in misplaced.items()
        if column in unread
    ]
    read = {*roads.values(), *nodes.values(), *chosen}
    _warn_of_near_misses(raw, (column for column in unread if column not in misplaced), read)
    return Columns(roads, nodes, list(dict.fromkeys(unread)))


def _present(items: Iterable[RawRoad | RawNode]) -> dict[str, None]:
    return {name: None for names in dict.fromkeys(tuple(i.values) for i in items) for name in names}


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
    only_roads = {*_ROAD, *map(folded, chosen.values())} - {*_NODE, folded(chosen.get("id", ""))}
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


def _settle_road(road: RawRoad, names: Mapping[str, str]) -> None:
    road.values = values = _renamed(road.values, names)
    start, end = road.start, road.end
    if start is None:
        start, end = values.get("from"), values.get("to")
    elif road.undirected and (node_id(values.get("to")), node_id(values.get("from"))) == (
        start,
        end,
    ):
        start, end = end, start  # OSMnx keeps an undirected road's true direction as data.
    road.start = None if start is None else _id("from", start)
    road.end = None if end is None else _id("to", end)


def _settle_lines(raw: RawNetwork) -> None:
    """All at once, which is many times quicker for a city."""
    drawn = [road for road in raw.roads if "geometry" in road.values and not road.lines]
    given = [road.values.pop("geometry") for road in drawn]
    for road, geometry, lines in zip(drawn, given, given and parse_lines(given), strict=True):
        if not lines:
            problem = f"the geometry {geometry!r:.60} is not a line of finite points"
            raise raw.error(road.place, f"{problem}; correct or remove it")
        road.lines = lines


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
