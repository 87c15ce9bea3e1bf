"""Writing a network so that it reads again unchanged."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any

import networkx as nx
from pydantic import BaseModel

from roadbound.advice import with_flags
from roadbound.errors import InputError, located
from roadbound.io.build.geometry import DRAWING
from roadbound.io.formats.geojson import geojson_text
from roadbound.io.formats.graphml_writing import graphml_text
from roadbound.io.loading import NetworkLike, as_network
from roadbound.io.raw_network import FORMAT_KEY, RawNetwork, RawNode, RawRoad
from roadbound.io.sumo.saved_programs import is_program_file, programs_text
from roadbound.io.text_files import FileName
from roadbound.io.writing import write_whole
from roadbound.junctions.policy import Policy
from roadbound.junctions.registry import registered_policy
from roadbound.network.graph import LONLAT, SETTING_NAMES, node_settings
from roadbound.roads.road import Road

_WRITERS = {".geojson": geojson_text, ".json": geojson_text, ".graphml": graphml_text}
# A reader of format 1 would pass over these, and give a wrong answer. Without them it may read on.
_SINCE_FORMAT_2 = frozenset(
    {"vehicles", "offset_s", "phases", "signal_id", "merging_gap_s"}
    | {"green_start_s", "turn_lanes", "banned_turns", "turns"}
)


def save_network(network: NetworkLike, path: FileName) -> None:
    """Write a network to a file that reads again unchanged.

    The file holds what roadbound reads, and its assumptions. Other attributes are not written.

    Parameters
    ----------
    network : graph, GeoDataFrame or file name
        The network, as ``load_network`` takes it.
    path : file name
        It ends in ``.geojson`` or ``.graphml``. A name that ends in ``.add.xml`` gets only the
        fixed-time signal plans of a network from SUMO, as an additional file for SUMO.

    Returns
    -------
    None
        The file is written whole or not at all.

    Examples
    --------
    >>> import tempfile
    >>> import networkx as nx
    >>> from roadbound import load_network
    >>> graph = nx.DiGraph([("A", "B", {"length_m": 1000, "speed_kph": 60})])
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     save_network(graph, f"{folder}/road.graphml")
    ...     load_network(f"{folder}/road.graphml").edges["A", "B", 0]["road"].free_flow_s
    60.0
    """
    if is_program_file(path):
        write_whole(path, programs_text(as_network(network), path))
        return
    write = writer_for(path)
    graph = as_network(network)
    try:
        text = write(as_raw_network(graph, str(path)))
    except InputError as error:
        raise located(str(path), str(error)) from None
    write_whole(path, text)


def as_raw_network(graph: nx.MultiDiGraph, target: str | None) -> RawNetwork:
    """Nodes and roads in the graph's order, with the values that a file is to hold."""
    header: dict[str, Any] = {
        FORMAT_KEY: 1,
        "coordinates": LONLAT if graph.graph.get("crs") == LONLAT else DRAWING,
        "road_model": graph.graph.get("road_model") or "ring",
        "assumptions": list(map(with_flags, graph.graph.get("assumptions", ()))),
        "warnings": list(map(with_flags, graph.graph.get("warnings", ()))),
    }
    if graph.graph.get("vehicles") == "real":
        header["vehicles"] = "real"
    if graph.graph.get("keys") == "text":
        header["keys"] = "text"
    if graph.graph.get("attribution"):
        header["attribution"] = str(graph.graph["attribution"])
    raw = RawNetwork(target, header=header)
    raw.nodes = [_node(node, data) for node, data in graph.nodes(data=True)]
    raw.roads = [_road(*edge) for edge in graph.edges(keys=True, data=True)]
    parts = [header, *(node.values for node in raw.nodes), *(r.values for r in raw.roads)]
    if not all(map(_SINCE_FORMAT_2.isdisjoint, parts)):
        header[FORMAT_KEY] = 2
    return raw


def writer_for(path: FileName) -> Callable[[RawNetwork], str]:
    if Path(path).suffix.lower() not in _WRITERS:
        raise InputError(
            f"{path}: a network's name must end in .geojson or .graphml, or for SUMO's signal "
            "programs in .add.xml"
        )
    return _WRITERS[Path(path).suffix.lower()]


def _plain(value: Any) -> Any:
    """Phases and turns as lists of plain objects, without what goes without saying."""
    if isinstance(value, tuple):
        return [_plain(item) for item in value]
    return value.model_dump(exclude_defaults=True) if isinstance(value, BaseModel) else value


def _node(node: str, data: Mapping[str, Any]) -> RawNode:
    values: dict[str, Any] = {"policy": _policy_name(node, data.get("policy") or "fifo")}
    settings = node_settings(data)
    values |= {
        n: _plain(getattr(settings, n)) for n in sorted(SETTING_NAMES) if data.get(n) is not None
    }
    values |= {name: str(data[name]) for name in ("name", "zone_id") if data.get(name)}
    values |= {"zone": True} if data.get("zone") else {}
    placed = data.get("x") is not None and data.get("y") is not None
    return RawNode("", node, values, (float(data["x"]), float(data["y"])) if placed else None)


def _policy_name(node: str, policy: Policy | str) -> str:
    """A file holds only a name, which must stand for this very policy."""
    policy = registered_policy(policy)
    try:
        named = registered_policy(str(policy))
    except InputError:
        named = None
    if type(named) is not type(policy) or vars(named) != vars(policy):
        raise InputError(
            f"node {node} has a policy that its name {str(policy)!r} does not stand for; give it "
            "a name of its own, and pass it to register_policy first"
        )
    return str(policy)


def _road(start: str, end: str, key: object, data: Mapping[str, Any]) -> RawRoad:
    road = data["road"]
    # Speed and lanes are always written: a reader would report them as assumed.
    stated = road.model_fields_set | {"speed_kph", "lanes"}
    values = {n: _plain(getattr(road, n)) for n in Road.model_fields if n in stated}
    values = {name: value for name, value in values.items() if value is not None}
    if key != 0:
        values["key"] = key if isinstance(key, int) else str(key)
    line = tuple((float(point[0]), float(point[1])) for point in data.get("geometry", ()))
    return RawRoad("", values, start, end, (line,) if line else ())
