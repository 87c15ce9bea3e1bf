"""OpenStreetMap's signals, signs and roundabouts, as the policies of junctions."""

from __future__ import annotations

from collections import Counter
from collections.abc import Mapping
from typing import Any, NamedTuple

from roadbound.formatting import pluralize
from roadbound.io.build.simplification import Adjacency
from roadbound.io.build.stages import Link, on_roundabouts
from roadbound.io.osm.tags import words
from roadbound.io.raw_network import RawNetwork

STOP_LINE_REACH_M = 40.0
_KINDS = ("traffic_signals", "stop", "give_way", "mini_roundabout")
_CROSSINGS = ("crossing", "crossing_ref", "crossing_signals")
_LIGHTS = frozenset(
    {"traffic_signals", "pedestrian_signals", "pelican", "puffin", "toucan", "pegasus", "hawk"}
)
# Where a junction has several controls, the later one here rules.
_RANK = ("give_way", "all_way_stop", "roundabout", "signal")


class _Reach(NamedTuple):
    distance: float
    junction: str
    approach: Link | None


def control_of(values: Mapping[str, Any]) -> str | None:
    tagged = words(values.get("highway"))
    if is_crossing(values):
        return "traffic_signals"
    return next((kind for kind in _KINDS if kind in tagged), None)


def is_crossing(values: Mapping[str, Any]) -> bool:
    """Whether a point is a crossing with lights, and not tagged as a signal too."""
    if values.keys().isdisjoint(_CROSSINGS) or "traffic_signals" in words(values.get("highway")):
        return False
    return any(not _LIGHTS.isdisjoint(words(values.get(name))) for name in _CROSSINGS[:2]) or (
        not {"no"}.issuperset(words(values.get("crossing_signals")))
    )


def facing(values: Mapping[str, Any]) -> bool | None:
    """Whether a control is for traffic along its way or against it. None if no tag tells."""
    stated = (words(values.get(name)) for name in (f"{control_of(values)}_direction", "direction"))
    return {"forward": True, "backward": False}.get("".join(next(filter(None, stated), ())))


def policies(
    raw: RawNetwork, links: list[Link], nodes: Mapping[str, Mapping[str, Any]]
) -> dict[str, str]:
    """The policy that the tags give each junction. A road that ends at a sign is marked so."""
    controls = {node: kind for node, values in nodes.items() if (kind := control_of(values))}
    on_ring = {link.end for link in on_roundabouts(links)} if raw.from_osm else set()
    if raw.from_osm and not any("policy" in values for values in nodes.values()):
        _report_gaps(raw, bool(controls))
    if not controls and not on_ring:
        return {}
    adjacency = Adjacency(links)
    found = [
        (node, "roundabout")
        for node in on_ring
        if not all(link.road.roundabout for link in adjacency.into[node])
    ]
    moved, stray = 0, []
    for node, kind in controls.items():
        values = nodes[node]
        reach = None if kind == "mini_roundabout" else _junction_for(adjacency, node, kind, values)
        moved += reach is not None
        if reach and reach.approach and kind != "traffic_signals":
            reach.approach.road = reach.approach.road.replace(sign=kind)
        if kind == "give_way" and not reach and len(adjacency.into[node]) < 2:
            stray.append(f"node {node}")
        else:
            found.append((reach.junction if reach else node, _policy(kind, values, bool(reach))))
    result = dict(sorted(found, key=lambda item: _RANK.index(item[1])))
    for node, policy in result.items():
        if policy == "give_way" and all(link.road.sign == "stop" for link in adjacency.into[node]):
            result[node] = "all_way_stop"
    _report(raw, result, moved)
    raw.warn_of(stray, "give-way sign", "no junction is near, so there is nobody to give way to")
    return result


def _policy(kind: str, values: Mapping[str, Any], on_approach: bool) -> str:
    if kind == "stop":
        who = words(values.get("stop"))
        # On the junction's own node, a stop sign is for everyone.
        return (
            "give_way" if "minor" in who or (on_approach and "all" not in who) else "all_way_stop"
        )
    return {"traffic_signals": "signal", "mini_roundabout": "roundabout"}.get(kind, kind)


def _junction_for(
    adjacency: Adjacency, node: str, kind: str, values: Mapping[str, Any]
) -> _Reach | None:
    """The junction that a control along a street belongs to: the nearest that it faces."""
    passages = adjacency.passages(node)
    onward = [b for _, b in passages]
    faced = [link for link in onward if link.along == facing(values)]
    ahead = [_walk(adjacency, link) for link in (faced if len(faced) == 1 else onward)]
    reached = [reach for reach in ahead if reach]
    if not reached and kind == "traffic_signals":
        # The light of a crossing on the way out is part of the junction behind.
        reached = [reach for a, _ in passages if (reach := _walk(adjacency, a, back=True))]
    return min(reached, key=lambda reach: reach[:2], default=None)


def _walk(adjacency: Adjacency, link: Link, back: bool = False) -> _Reach | None:
    """The junction in reach along a street: with the traffic, or ``back`` against it."""
    distance, first = link.road.length_m, link
    while distance <= STOP_LINE_REACH_M:
        node = link.start if back else link.end
        steps = (pair[::-1] if back else pair for pair in adjacency.passages(node))
        onward = next((b for a, b in steps if a is link), None)
        if onward is None and _is_junction(adjacency, node):
            return _Reach(distance, node, None if back else link)
        if onward is None or onward is first:
            break
        link, distance = onward, distance + onward.road.length_m
    return None


def _is_junction(adjacency: Adjacency, node: str) -> bool:
    """Whether cars cross the node between several streets, as they do not at a dead end."""
    into, out_of = adjacency.into[node], adjacency.out_of[node]
    return bool(into and out_of) and len({a.start for a in into} | {b.end for b in out_of}) > 1


def _report_gaps(raw: RawNetwork, any_control: bool) -> None:
    """A signal that the file lacks is a red that the bound lacks."""
    cure = "read an .osm.pbf file, add OSM's points with --nodes, or try --policy signal"
    if not any_control:
        raw.assumptions.append(f"The file has no signals or signs, so none is assumed; {cure}")
    elif str(raw.header.get("simplified")) == "True":
        raw.assumptions.append(
            f"OSMnx drops signals and signs that stand before a junction; for those, {cure}"
        )


def _report(raw: RawNetwork, found: Mapping[str, str], moved: int) -> None:
    if not found:
        return
    kinds = ", ".join(f"{n:,} {policy}" for policy, n in Counter(found.values()).most_common())
    near = f"; {pluralize(moved, 'stop line')} within {STOP_LINE_REACH_M:g} m of one moved to it"
    raw.assumptions.append(f"OSM tags give junctions their policies ({kinds}){near * bool(moved)}")
