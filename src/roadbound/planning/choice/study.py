"""The junctions and the trips that a comparison is about."""

from __future__ import annotations

from collections import defaultdict
from itertools import chain

import numpy as np

from roadbound.arrays import Ints, sums
from roadbound.network.controls.sites import every_site, ways_across
from roadbound.network.routes import Routes
from roadbound.network.traffic import Traffic
from roadbound.results.comparing.figures import Criterion, Study

_NAMED = 3


def frame_study(
    traffic: Traffic, chosen: Ints | None, by: Criterion | None
) -> tuple[Routes, Study]:
    """``chosen`` has the leaders of the junctions to study; with None, it is the whole network."""
    table, routes = traffic.table, traffic.routes
    leader = every_site(table, traffic.policies) if chosen is None else chosen
    lone_cars = not len(routes) and bool(traffic.crossing.used.any())
    if lone_cars:
        routes = _lone_cars(traffic, leader)
    by = by or ("delay" if lone_cars or chosen is not None else "worst")
    if chosen is None:
        return routes, Study(by, leader, routes.reachable, None, lone_cars)
    names = [table.names.place(table.nodes[n]) for n in np.unique(leader[leader >= 0]).tolist()]
    place = " and ".join(names) if len(names) <= _NAMED else f"{len(names):,} junctions"
    inside = leader[table.tail[routes.road[routes.turning]]] >= 0
    crossing = sums(routes.trip[routes.turning], inside, len(routes)) > 0
    trips = crossing if by == "delay" and crossing.any() else routes.reachable
    return routes, Study(by, leader, trips, place, lone_cars)


def _lone_cars(traffic: Traffic, leader: Ints) -> Routes:
    """A trip that adds no traffic, for each way across a junction that other traffic takes."""
    table, sites = traffic.table, defaultdict[int, set[int]](set)
    for node in np.flatnonzero(leader >= 0).tolist():
        sites[int(leader[node])].add(node)
    paths = [p for site in sites.values() for p in ways_across(table, site, traffic.crossing.used)]
    first, last = (np.array([path[end] for path in paths], dtype=np.intp) for end in (0, -1))
    return Routes(
        table.tail[first],
        table.head[last],
        np.zeros(len(paths)),
        np.zeros(len(paths)),
        np.full(len(paths), np.inf),
        np.array([len(path) for path in paths], dtype=np.intp),
        np.fromiter(chain.from_iterable(paths), np.intp),
    )
