"""Positions for nodes that have none. The same network always gets the same ones."""

from __future__ import annotations

import numpy as np
from scipy.sparse import csgraph, csr_matrix, diags, linalg

from roadbound.arrays import Floats, Ints, sums
from roadbound.network.road_table import RoadTable

_PAIRS_AT_ONCE, _FEWEST_PIVOTS = 100_000, 24
_ROUNDS = 60
_GOLDEN_ANGLE = np.pi * (3 - np.sqrt(5))


def layout_nodes(table: RoadTable) -> Floats:
    """Every node, so that distances on the page follow distances by road."""
    return _side_by_side(_links(table))


def fill_positions(table: RoadTable, known: Floats) -> Floats:
    """``known``, with each NaN row put among its neighbours (Tutte's barycentric method)."""
    links, missing = _links(table), np.isnan(known[:, 0])
    _, piece = csgraph.connected_components(links)
    anchored = np.isin(piece, piece[~missing])
    low, high = np.nanmin(known, axis=0), np.nanmax(known, axis=0)
    step = float((high - low).max() / np.sqrt(len(known)))
    points = known.copy()
    free, adrift = np.flatnonzero(missing & anchored), np.flatnonzero(~anchored)
    if len(free):
        near = (links > 0).astype(float)[free]
        system = diags(np.asarray(near.sum(axis=1)).ravel()) - near[:, free]
        # Without a nudge, a dead end would lie on its only neighbour.
        pull = near[:, ~missing] @ known[~missing] + 0.4 * step * _spokes(len(free))
        points[free] = linalg.spsolve(system.tocsc(), pull)
    if len(adrift):
        beside = np.array([high[0] + step, low[1]])
        points[adrift] = beside + step * _side_by_side(links[adrift][:, adrift])
    return points


def _links(table: RoadTable) -> csr_matrix:
    """Two-way links about 1 long. Extreme lengths are tamed, so that every road shows."""
    size, lengths = len(table.nodes), np.array([road.length_m for road in table.roads])
    usual = np.median(lengths[lengths > 0]) if lengths.any() else 1.0
    lengths = np.clip(lengths / usual, 0.5, 3.0)
    # Connectors would pull far streets together through their zone.
    lengths[table.zone[table.tail] | table.zone[table.head]] = 3.0
    through = np.flatnonzero(table.tail != table.head)
    _, first = np.unique((table.tail * size + table.head)[through], return_index=True)
    roads = through[first]
    links = csr_matrix((lengths[roads], (table.tail[roads], table.head[roads])), shape=(size, size))
    return links.maximum(links.T)


def _side_by_side(links: csr_matrix) -> Floats:
    """Each connected piece on its own, in rows, the largest first."""
    _, piece = csgraph.connected_components(links)
    sizes = np.bincount(piece)
    groups: list[Ints] = np.split(np.argsort(piece, kind="stable"), np.cumsum(sizes)[:-1])
    groups.sort(key=len, reverse=True)
    shapes = [
        _by_stress(links[nodes][:, nodes]) if len(nodes) > 2 else np.eye(2)[: len(nodes)] * [1, 0]
        for nodes in groups
    ]
    boxes = [np.ptp(shape, axis=0) + 1 for shape in shapes]
    width = 1.5 * np.sqrt(sum(box.prod() for box in boxes))
    points, x, y, row = np.zeros((len(piece), 2)), 0.0, 0.0, 0.0
    for nodes, shape, box in zip(groups, shapes, boxes, strict=True):
        if x and x + box[0] > width:
            x, y, row = 0.0, y + row, 0.0
        points[nodes] = shape - shape.min(axis=0) + (x, y)
        x, row = x + box[0], max(row, box[1])
    return points


def _by_stress(links: csr_matrix) -> Floats:
    """Pivot MDS (Brandes and Pich 2006), then sparse stress (Ortmann and others 2016)."""
    size = links.shape[0]
    pivots, far = _pivots(links, min(size, max(_FEWEST_PIVOTS, _PAIRS_AT_ONCE // size)))
    squares = far**2 - (far**2).mean(axis=0)
    squares -= squares.mean(axis=1, keepdims=True)
    axes = np.linalg.eigh(squares @ squares.T)[1][:, :-3:-1]
    flat = squares.T @ (axes * np.where(axes[0] < 0, -1, 1))
    points = flat[:, 0] + 1j * flat[:, 1]
    points *= far[0].max() / abs(points - points[pivots[0]]).max()
    points += 0.1 * _spokes(size) @ [1, 1j]

    edges = links.tocoo()
    node = np.concatenate([edges.row, np.tile(np.arange(size), len(pivots))])
    other = np.concatenate([edges.col, np.repeat(pivots, size)])
    wanted = np.concatenate([edges.data, far.ravel()])
    node, other, wanted = (column[wanted > 0] for column in (node, other, wanted))
    weight = wanted**-2.0
    weight[edges.nnz :] *= np.sqrt(size / len(pivots))
    weight /= sums(node, weight, size)[node]
    for _ in range(_ROUNDS):
        apart = points[node] - points[other]
        move = weight * apart * (wanted / np.maximum(abs(apart), 1e-9) - 1)
        points += 0.9 * (sums(node, move.real, size) + 1j * sums(node, move.imag, size))
    return np.column_stack([points.real, points.imag])


def _pivots(links: csr_matrix, count: int) -> tuple[list[int], Floats]:
    """Nodes far from one another, and the distance from each to every node."""
    pivots, rows, nearest = [], [], np.full(links.shape[0], np.inf)
    for _ in range(count):
        pivots.append(int(nearest.argmax()))
        rows.append(csgraph.dijkstra(links, indices=pivots[-1]))
        nearest = np.minimum(nearest, rows[-1])
    return pivots, np.array(rows)


def _spokes(count: int) -> Floats:
    """Unit vectors, no two alike."""
    angles = _GOLDEN_ANGLE * np.arange(1, count + 1)
    return np.column_stack([np.cos(angles), np.sin(angles)])
