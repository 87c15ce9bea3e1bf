"""Searches of a directed graph whose vertices are numbers.

SciPy does the work, unless the graph is so small that importing SciPy would take longer.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from functools import cached_property
from heapq import heappop, heappush
from typing import Any

import numpy as np

from roadbound.arrays import Floats, Ints, Mask

# Plain Python follows this many links in about a tenth of the time that SciPy takes to load.
FEW_LINKS = 20_000


class Digraph:
    """Links from ``tail`` to ``head``. With a ``length``, no two may have the same ends."""

    def __init__(self, tail: Ints, head: Ints, size: int, length: Floats | None = None) -> None:
        self.tail, self.head, self.size, self._length = tail, head, size, length

    @cached_property
    def matrix(self) -> Any:
        from scipy.sparse import csr_matrix

        values = np.ones(len(self.tail)) if self._length is None else self._length
        return csr_matrix((values, (self.tail, self.head)), shape=(self.size, self.size))

    def loops(self) -> Ints:
        """A number that the vertices of one strongly connected part share; −1 off any loop."""
        if self._is_small():
            part = np.array(self._strong_parts(), dtype=np.intp)
        else:
            from scipy.sparse import csgraph

            part = csgraph.connected_components(self.matrix, connection="strong")[1]
        looped = np.bincount(part)[part] > 1
        looped[self.tail[self.tail == self.head]] = True
        # Its first vertex names a loop, whichever method found it.
        _, first, place = np.unique(part, return_index=True, return_inverse=True)
        return np.where(looped, first[place], -1)

    def nearest(self, sources: Mask) -> Ints:
        """For each vertex, the source that reaches it by the fewest links; −1 if none does."""
        chosen = np.flatnonzero(sources)
        if not len(chosen):
            return np.full(self.size, -1)
        if self._is_small():
            return np.array(self._search(chosen.tolist())[1], dtype=np.intp)
        from scipy.sparse import csgraph

        found = csgraph.dijkstra(
            self.matrix, indices=chosen, unweighted=True, min_only=True, return_predecessors=True
        )
        return np.asarray(np.maximum(found[2], -1), dtype=np.intp)

    def trees(self, sources: Ints, limit: float = np.inf) -> Ints:
        """A row for each source, with the vertex before each on its shortest path, or below 0.

        Paths that are longer than ``limit`` may be left out.
        """
        if self._is_small(len(sources)):
            return np.array([self._search([source])[0] for source in sources.tolist()])
        from scipy.sparse import csgraph

        before: Ints = csgraph.dijkstra(
            self.matrix, indices=sources, return_predecessors=True, limit=limit
        )[1]
        return before

    def _is_small(self, searches: int = 1) -> bool:
        return searches * (len(self.tail) + self.size) <= FEW_LINKS

    @cached_property
    def _onward(self) -> list[dict[int, float]]:
        onward: list[dict[int, float]] = [{} for _ in range(self.size)]
        lengths = [1.0] * len(self.tail) if self._length is None else self._length.tolist()
        for tail, head, length in zip(self.tail.tolist(), self.head.tolist(), lengths, strict=True):
            onward[tail][head] = length
        return onward

    def _search(self, sources: Sequence[int]) -> tuple[list[int], list[int]]:
        """Dijkstra's: each vertex's predecessor and source. As in SciPy, ties go to the highest."""
        before, source, distance = [-1] * self.size, [-1] * self.size, [math.inf] * self.size
        for vertex in sources:
            source[vertex], distance[vertex] = vertex, 0.0
        heap = sorted((0.0, -vertex) for vertex in sources)
        while heap:
            here, negated = heappop(heap)
            if here == distance[vertex := -negated]:
                for head, length in self._onward[vertex].items():
                    if (there := here + length) < distance[head]:
                        before[head], source[head], distance[head] = vertex, source[vertex], there
                        heappush(heap, (there, -head))
        return before, source

    def _strong_parts(self) -> list[int]:
        """Kosaraju's: search backwards from each vertex, the last to be finished first."""
        finished, seen = [], [False] * self.size
        stack = [(-1, iter(range(self.size)))]
        while stack:
            vertex = next((head for head in stack[-1][1] if not seen[head]), None)
            if vertex is None:
                finished.append(stack.pop()[0])
            else:
                seen[vertex] = True
                stack.append((vertex, iter(self._onward[vertex])))
        part, backward = [-1] * self.size, Digraph(self.head, self.tail, self.size)._onward
        for root in reversed(finished[:-1]):
            reached = [root]
            while reached:
                if part[vertex := reached.pop()] < 0:
                    part[vertex] = root
                    reached.extend(backward[vertex])
        return part
