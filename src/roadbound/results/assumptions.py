"""What a result rests on, and what its reader should look out for."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Iterable
from itertools import compress
from typing import Any, NamedTuple

import numpy as np

from roadbound.arrays import Ints
from roadbound.formatting import percent, pluralize
from roadbound.junctions.merges import Blind, Fifo, Priority, Share
from roadbound.network.routes import Routes
from roadbound.network.traffic import Traffic
from roadbound.results.trip_table import TripTable
from roadbound.solver.solve import Solution

_MERGES = (Fifo, Priority, Share, Blind)
_PLACES = 3


class Notes(NamedTuple):
    assumptions: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()
    labels: Any = None  # The index of the DataFrame that held the trips.

    def plus(self, assumptions: Iterable[str] = (), warnings: Iterable[str] = ()) -> Notes:
        return Notes(
            tuple(dict.fromkeys([*self.assumptions, *assumptions])),
            tuple(dict.fromkeys([*self.warnings, *warnings])),
            self.labels,
        )


def assumptions(solution: Solution, routes: Routes) -> list[str]:
    """For the results of these trips."""
    traffic, table = solution.traffic, solution.traffic.table
    found = _about_traffic(solution) + ([table.fleet.describe()] if table.fleet else [])
    crossed: Ints = np.unique(table.tail[np.flatnonzero(np.bincount(routes.road[routes.turning]))])
    controls = (traffic.controls.get(node) for node in crossed.tolist())
    found += gather_places(text for control in controls if control for text in control.assumptions)
    on_a_clock = [line.road for line in traffic.lines if line.offset is not None]
    if on_a_clock and np.isin(table.head[on_a_clock], crossed).any():
        found.append("Signals keep their stated offsets; a clock that drifts can make trips longer")
    crossroads = crossed[
        table.merges_or_crosses[crossed] & (np.diff(table.exit_starts)[crossed] > 1)
    ]
    if any(isinstance(traffic.policies[node], _MERGES) for node in crossroads.tolist()):
        found.append(
            "With no signal or sign, cars wait only to merge, not for traffic that crosses"
        )
    if np.isfinite(table.initial_rate[routes.road]).any():
        found.append(
            "Roads with a density follow the ring model, which takes their cars as evenly "
            "spread; --road-model open holds wherever they stand"
            if table.road_model == "ring"
            else "Roads with a density follow the open model: their cars may stand anywhere"
        )
    found.append(
        "Trips keep to their paths; a full road holds up the lanes that lead to it, and a car "
        "that waits holds up its lane, but no car stands in the way of crossing traffic"
        if solution.confidence is None
        else "Trips keep to their paths; a queue that overload builds holds up the roads behind "
        "it, but one that chance builds does not"
    )
    return found


def about_method(solution: Solution, trips: TripTable) -> list[str]:
    if solution.method == "linear" and solution.traffic.is_timed:
        return ["Linear programming was not used: it is not for timed cars"]
    table = solution.traffic.table
    if (table.latency > table.quickest).any() and "linear" in trips["method"]:
        return ["The bounds from linear programming take cars to keep their order along a road"]
    return []


def control_warnings(traffic: Traffic) -> list[str]:
    return gather_places(text for control in traffic.controls.values() for text in control.warnings)


def gather_places(notes: Iterable[str]) -> list[str]:
    """Each note once. Those that end in a place in square brackets get the first few places.

    >>> gather_places(["Odd [at B]", "Even", "Odd [at A]"])
    ['Even', 'Odd (at A; at B)']
    """
    places: defaultdict[str, list[str]] = defaultdict(list)
    for note in sorted(set(notes)):
        text, _, place = note.partition(" [at ") if note.endswith("]") else (note, "", "")
        places[text] += [f"at {place[:-1]}"] if place else []
    more = {
        text: f"; and {len(x) - _PLACES:,} more" * (len(x) > _PLACES) for text, x in places.items()
    }
    return [
        f"{text} ({'; '.join(x[:_PLACES])}{more[text]})" if x else text
        for text, x in places.items()
    ]


def warnings(trips: TripTable) -> list[str]:
    status = trips["status"]
    counts = Counter[str](compress(status, ~(trips["max_with_blocking_s"] < np.inf)))
    meanings = {
        "spillback": "a queue may block a junction, and no time is known to hold if it does",
        "unbounded": "no finite time holds",
        "unreachable": "there is no path",
    }
    return [
        f"For {counts[name]:,} of {len(status):,} trips, {meaning}"
        if len(status) > 1
        else f"For this trip, {meaning}"
        for name, meaning in meanings.items()
        if counts[name]
    ]


def _about_traffic(solution: Solution) -> list[str]:
    routes, other = solution.traffic.routes, solution.traffic.other
    found = []
    if solution.confidence is not None:
        found.append(
            f"These times are estimates, not guarantees: about {percent(solution.confidence)} of "
            "trips arrive within them, if cars come at random at the stated rates"
        )
    if not routes.has_traffic.any() and not other.present.any():
        found.append(
            "No traffic was given, so the network is assumed empty; add some with --demand, "
            "--counts or --load"
        )
    elif solution.confidence is None and not routes.burst.any() and not other.burst.any():
        found.append(
            "No traffic has a burst, so the guarantee assumes perfectly even arrivals; cars that "
            "come at random can take longer, and --confidence 0.95 leads with their time"
        )
    if other.present.any() and (solution.index.count_share < 1).any():
        found.append(
            "Where lanes or turns differ, other traffic divides in proportion to its counts"
        )
    if len(routes.cars.trip) and solution.confidence is None:
        found.append(
            "Cars wish to leave at their stated times, and keep their order in a lane group"
            if solution.traffic.is_timed
            else "Beside traffic with no departure times, each route's timed cars count as a "
            "stream that may start at any time, which loosens the bounds"
        )
    if other.counted.any():
        found.append(
            f"On {pluralize(int(other.counted.sum()), 'road')}, other traffic stays within its "
            "count; listed trips come on top"
        )
    return found
