"""What the page's script reads; ``assets/data.js`` unpacks it.

Bounds arrive rounded up, and as None where there is none, so the script never rounds one down.
"""

from __future__ import annotations

import base64
import json
import math
import zlib
from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

import numpy as np

from roadbound.arrays import Floats, Mask
from roadbound.formatting import percent, rounded_up, whole_cars
from roadbound.network.road_table import RoadTable
from roadbound.network.routes import Routes
from roadbound.report.bottlenecks import bottlenecks, queue_names
from roadbound.report.colors import (
    GRIDLOCK_COLOUR,
    OTHER_PATH_COLOUR,
    PATH_COLOUR,
    Shade,
    road_waits,
    shade_of,
    signal_nodes,
)
from roadbound.report.layout.map import Drawing
from roadbound.results.comparison import Comparison, ScenarioResult
from roadbound.results.headlines import shown_time
from roadbound.results.records import Blockage, QueueBound
from roadbound.results.result import Result, RouteResult
from roadbound.results.rows import hop_waits

# Positions are whole steps, this many across the map.
_STEPS = 200_000
# Of more roads than this, only those that trips or queues use are labelled.
_MOST_LABELLED = 5_000
_BOTTLENECKS = 10


class Layer(NamedTuple):
    """What the map shows at one time: a result, a scenario, or one of a route's two paths."""

    name: str
    result: Result

    def list_bottlenecks(self) -> list[tuple[str, QueueBound]]:
        queues = bottlenecks(self.result, _BOTTLENECKS)
        return list(zip(queue_names(self.result, queues), queues, strict=True))

    def roads_of(self, blockage: Blockage) -> Sequence[int]:
        return self.result._blocked.causes[blockage.trips[0]].roads


def list_layers(result: Result | Comparison) -> list[Layer]:
    if isinstance(result, Comparison):
        return [Layer(scenario.name, scenario) for scenario in result.scenarios]
    if isinstance(result, RouteResult) and (fastest := result.fastest) is not None:
        safest, usual = (each._paths.visits.routes.road for each in (result, fastest))
        if not np.array_equal(safest, usual):
            return [Layer("safest path", result), Layer("fastest path", fastest)]
    return [Layer("", result)]


def packed(layers: Sequence[Layer], drawing: Drawing, shades: Sequence[Shade]) -> str:
    """JSON, deflated, in base64: no name in it can end the element that holds it."""
    first = layers[0].result
    table, compares = first._solution.traffic.table, isinstance(first, ScenarioResult)
    routed = layers[:1] if compares else layers
    data = {
        "kind": "comparison" if compares else "route" if isinstance(first, RouteResult) else "all",
        "confidence": None if first.confidence is None else percent(first.confidence),
        "shades": [{"colour": shade.colour, "width": shade.width} for shade in shades],
        "pathColours": [PATH_COLOUR, OTHER_PATH_COLOUR],
        "gridlockColour": GRIDLOCK_COLOUR,
        **_network(table, drawing, layers),
        "routes": [_routes(table, layer.result._paths.visits.routes) for layer in routed],
        "layers": [
            {"name": name, "roads": _roads(result, shades), "trips": _trips(result)}
            | {"turns": _turns(result), "policy": [*map(str, result._solution.traffic.policies)]}
            | {"signals": signal_nodes(result)}
            for name, result in layers
        ],
    }
    text = json.dumps(data, separators=(",", ":"), allow_nan=False)
    return base64.b64encode(zlib.compress(text.encode())).decode()


def _labelled(table: RoadTable, layers: Sequence[Layer]) -> tuple[Mask, Mask]:
    """The nodes and the roads that get a label."""
    nodes = np.full(len(table.nodes), table.count <= _MOST_LABELLED)
    roads = np.full(table.count, table.count <= _MOST_LABELLED)
    for _, result in layers:
        routes = result._paths.visits.routes
        roads[routes.road] = nodes[routes.origin] = nodes[routes.destination] = True
        roads |= road_waits(result) > 0
    nodes[table.tail[roads]] = nodes[table.head[roads]] = True
    return nodes, roads


def _network(table: RoadTable, drawing: Drawing, layers: Sequence[Layer]) -> dict[str, Any]:
    names, (nodes, roads) = table.names, _labelled(table, layers)
    places = [node if shown else None for node, shown in zip(table.nodes, nodes, strict=True)]
    every = np.concatenate([drawing.nodes, drawing.points])
    step = (float(np.ptp(every, axis=0).max()) if len(every) else 0.0) / _STEPS or 1.0

    def differences(points: Floats) -> Any:
        steps = np.rint((points - every[:1]) / step * [1, -1]).astype(np.int64)
        return np.diff(steps, axis=0, prepend=0).ravel().tolist()

    return {
        "metresPerStep": step if drawing.in_metres else None,
        "nodes": {
            "id": table.nodes,
            "name": ["" if node is None else names.place(node) for node in places],
            "onMap": [int(node is not None and not names.is_by_street(node)) for node in places],
            "xy": differences(drawing.nodes),
        },
        "roads": {
            "tail": table.tail.tolist(),
            "head": table.head.tolist(),
            "name": [road.name or "" for road in table.roads],
            "label": [table.label(road) if shown else "" for road, shown in enumerate(roads)],
            "side": drawing.side.tolist(),
            "pointCount": np.diff(drawing.starts).tolist(),
            "xy": differences(drawing.points),
        },
    }


def _routes(table: RoadTable, routes: Routes) -> dict[str, Any]:
    """A hop is which exit of its node it takes: a small number, which deflates well."""
    return {
        "origin": routes.origin.tolist(),
        "destination": routes.destination.tolist(),
        "hopCount": routes.hop_count.tolist(),
        "exit": (routes.road - table.exit_starts[table.tail[routes.road]]).tolist(),
    }


def _roads(result: Result, shades: Sequence[Shade]) -> dict[str, Any]:
    roads, solution, waits = result.roads, result._solution, road_waits(result)
    return {
        "wait": _up(waits.tolist()),
        "shade": shade_of(waits, shades).tolist(),
        "flow": [round(road.flow_vph) for road in roads],
        "queue": _up((road.max_queue_veh for road in roads), 0),
        "room": [whole_cars(road.storage_veh) for road in roads],
        "spillback": [int(road.spillback) for road in roads],
        "gridlock": [int(road.gridlock) for road in roads],
        "drive": np.round(solution.traffic.table.free_flow + solution.index.slack, 3).tolist(),
    }


def _trips(result: Result) -> dict[str, Any]:
    trips, change = result.trips, np.zeros(len(result.trips), dtype=int)
    if isinstance(result, ScenarioResult):
        change[result.gaining], change[result.losing] = -1, 1
    reasons: dict[str | None, int] = {}
    times = [(shown_time(trip), trip.free_flow_s) for trip in trips]
    return {
        "time": _up(time for time, _ in times),
        "unblocked": _up(trip.max_travel_time_s for trip in trips),
        "caveat": [int(shown_time(trip) != trip.max_with_blocking_s) for trip in trips],
        "typical": _up(trip.typical_s for trip in trips),
        "reliable": _up(trip.reliable_s for trip in trips),
        "guaranteed": _up(trip.guaranteed_with_blocking_s for trip in trips),
        "free": _up(free for _, free in times),
        "ratio": _up((time / free if time and free else None for time, free in times), 2),
        "rate": [round(trip.rate_vph, 2) for trip in trips],
        "status": [trip.status for trip in trips],
        "reason": [reasons.setdefault(trip.reason, len(reasons)) for trip in trips],
        "reasons": list(reasons),
        "change": change.tolist(),
    }


def _turns(result: Result) -> dict[str, Any]:
    """The wait to start on a road, once for each road ``before`` it; -1 is the trip's start."""
    routes, count = result._paths.visits.routes, result._solution.traffic.table.count
    before = np.full(len(routes.road), -1)
    before[routes.turning] = routes.road[routes.turning - 1]
    waits = hop_waits(result._paths)
    hops = np.flatnonzero(waits > 0)
    hops = hops[np.unique((before * count + routes.road)[hops], return_index=True)[1]]
    return {
        "before": before[hops].tolist(),
        "road": routes.road[hops].tolist(),
        "wait": _up(waits[hops].tolist()),
    }


def _up(values: Iterable[float | None], digits: int = 1) -> list[float | None]:
    return [None if x is None or x == math.inf else rounded_up(x, digits) for x in values]
