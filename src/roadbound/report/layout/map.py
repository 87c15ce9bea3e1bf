"""A network's lines on a flat sheet, for the page and the plot alike."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from roadbound.arrays import Floats, Ints, offsets, running
from roadbound.formatting import pluralize
from roadbound.network.graph import LONLAT
from roadbound.network.road_table import RoadTable
from roadbound.report.layout.nodes import fill_positions, layout_nodes

_METRES_PER_DEGREE = 111_195.0


@dataclass(frozen=True, eq=False)
class Drawing:
    """``points`` lists the roads' lines, road after road, with north up.

    ``side`` is how many line widths to its right a road is drawn, so that the two directions of a
    street both show. ``caption`` says what was placed without coordinates, and ``credit`` whose
    data it is.
    """

    nodes: Floats
    points: Floats
    starts: Ints
    side: Floats
    in_metres: bool
    caption: str
    credit: str


def make_drawing(table: RoadTable) -> Drawing:
    lines = [table.points(road) for road in range(table.count)]
    nodes = _stated_positions(table, lines)
    missing = np.isnan(nodes[:, 0])
    placed = 2 * missing.sum() < len(nodes) and bool(np.ptp(nodes[~missing], axis=0).any())
    in_metres = placed and table.graph.graph.get("crs") == LONLAT
    sizes = np.array([len(line) * placed for line in lines], dtype=np.intp)
    stated = np.array([point for line in lines if placed for point in line]).reshape(-1, 2)
    if in_metres:
        centre = nodes[~missing][0, 0], float(np.median(nodes[~missing, 1]))
        nodes, stated = _flattened(nodes, centre), _flattened(stated, centre)

    notes = []
    if not placed and len(nodes):
        nodes = layout_nodes(table)
        notes.append("A sketch, not to scale: the network lacks coordinates")
    elif missing.any():
        nodes = fill_positions(table, nodes)
        notes.append(f"Placed without coordinates: {pluralize(int(missing.sum()), 'node')}")

    straight = sizes == 0
    drawn = np.where(straight, 2, sizes)
    points, guessed = np.empty((drawn.sum(), 2)), np.repeat(straight, drawn)
    points[~guessed] = stated
    points[guessed] = nodes[np.column_stack([table.tail, table.head])[straight].ravel()]
    credit = str(table.graph.graph.get("attribution") or "")
    caption = "".join(notes)
    return Drawing(nodes, points, offsets(drawn), _sides(table), in_metres, caption, credit)


def _stated_positions(table: RoadTable, lines: list[list[tuple[float, float]]]) -> Floats:
    """A node's own position, else the end of one of its roads, else NaN."""
    given = (table.graph.nodes[node] for node in table.nodes)
    nodes = np.array([(node.get("x"), node.get("y")) for node in given], float).reshape(-1, 2)
    missing = ~np.isfinite(nodes).all(axis=1)
    nodes[missing] = np.nan
    for ends, at in ((table.tail, 0), (table.head, -1)):
        for road in np.flatnonzero(missing[ends]).tolist():
            if lines[road]:
                nodes[ends[road]] = lines[road][at]
    return nodes


def _flattened(lonlat: Floats, centre: tuple[float, float]) -> Floats:
    """Metres east and north of ``centre``, which is true enough across a region."""
    east = ((lonlat[:, 0] - centre[0] + 180) % 360 - 180) * np.cos(np.radians(centre[1]))
    return np.column_stack([east, lonlat[:, 1] - centre[1]]) * _METRES_PER_DEGREE


def _sides(table: RoadTable) -> Floats:
    size = len(table.nodes)
    pair = table.tail * size + table.head
    two_way = np.isin(pair, table.head * size + table.tail)
    sides: Floats = running(pair, np.ones(table.count)) - 1 + 0.5 * two_way
    return sides
