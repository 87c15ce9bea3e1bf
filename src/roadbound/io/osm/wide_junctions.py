"""Signalised junctions that OpenStreetMap draws as several nodes, as where streets are divided."""

from __future__ import annotations

import math
from collections.abc import Collection, Mapping

from roadbound.formatting import pluralize
from roadbound.io.build.geometry import in_space
from roadbound.io.build.stages import Link, having
from roadbound.io.raw_network import Point, RawNetwork
from roadbound.junctions.policy import JunctionSettings

_LONGEST_INSIDE_M, _WIDEST_M = 30.0, 70.0
_DEFAULT = JunctionSettings()


def share_one_red(
    raw: RawNetwork, links: list[Link], signals: Collection[str], positions: Mapping[str, Point]
) -> None:
    """Give the roads into such a junction the green of one of two phases, and those inside no red.

    No one node sees all the traffic that competes, so the greens cannot be split by demand.
    """
    if not signals:
        return
    timed = {link.end for link in having(links, "green_s")}
    free = {node for node in signals if node in positions and node not in timed}
    short = [
        link
        for link in links
        if link.start in free
        and link.end in free
        and link.start != link.end
        and link.road.length_m <= _LONGEST_INSIDE_M
    ]
    group = {node: frozenset([node]) for link in short for node in (link.start, link.end)}
    for link in sorted(short, key=lambda link: (link.road.length_m, link.start, link.end)):
        together = group[link.start] | group[link.end]
        points = in_space([positions[node] for node in together])
        if max(math.dist(a, b) for a in points for b in points) <= _WIDEST_M:
            group |= dict.fromkeys(together, together)
    wide = {nodes for nodes in group.values() if len(nodes) > 1}
    inside = {id(link) for link in short if group[link.start] == group[link.end]}
    green = _DEFAULT.cycle_s / 2 - _DEFAULT.lost_time_s
    for link in links:
        if group.get(link.end) in wide:
            link.road = link.road.replace(green_s=_DEFAULT.cycle_s if id(link) in inside else green)
    if wide:
        raw.assumptions.append(
            f"Signals within {_LONGEST_INSIDE_M:g} m of each other are one junction "
            f"({pluralize(len(wide), 'such junction')}): a car meets one red there, and "
            f"{green:g} s of green in {_DEFAULT.cycle_s:g} s"
        )
