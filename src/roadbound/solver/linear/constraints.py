"""What any traffic obeys in a tree of first-in, first-out queues, as rows of a linear program.

This is the polynomial-size program (PLP) of Bouillard, "Trade-off between accuracy and tractability
of network calculus in FIFO networks". Each queue has a list of moments, latest first, and each trip
a count of the cars that reach the queue between one moment and the next. A moment is measured
backwards, in seconds before the first moment at the root.
"""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from itertools import pairwise
from typing import NamedTuple

from roadbound.solver.linear.program import Program
from roadbound.solver.linear.queue_network import QueueNetwork
from roadbound.solver.linear.upstream_tree import Branch


class Flow(NamedTuple):
    """One trip's ``counts``, and the service that it gets until it leaves the tree at ``exits``."""

    counts: list[int]
    exits: list[int]
    rate: float = math.inf
    latency: float = 0.0


class Constraints:
    """``bursts`` are variables for the bursts of some visits, in place of the plain ones."""

    def __init__(self, network: QueueNetwork, program: Program, bursts: Mapping[int, int]) -> None:
        self._network, self._program, self._bursts = network, program, bursts
        self.moments: dict[Branch, list[int]] = {}

    def add_tree(self, root: Branch, after: list[int], flows: Mapping[int, Flow]) -> None:
        """``after`` are moments at the end of the drive from the root, where ``flows`` count."""
        waiting = [(root, after, flows)]
        while waiting:
            branch, after, flows = waiting.pop()
            moments, flows = self._add_queue(branch.queue, after, flows)
            self.moments[branch] = moments
            arriving = self._network.arriving[branch.queue]
            for source, visits in arriving.items():
                for burst, rate in self._network.shapers(visits[0]):
                    self._add_bucket(moments, [flows[v].counts for v in visits], burst, rate)
                for visit in visits:
                    if source not in branch.before:
                        self._add_source(visit, moments, flows[visit])
            for source, earlier in branch.before.items():
                onward = {visit - 1: flows[visit] for visit in arriving.get(source, ())}
                waiting.append((earlier, moments, onward))

    def _add_queue(
        self, queue: int, after: list[int], onward: Mapping[int, Flow]
    ) -> tuple[list[int], dict[int, Flow]]:
        """The moments at which the cars that leave at ``after`` arrived, and one before them all.

        Cars keep their order, so each trip's counts between those moments are the same on both
        sides of the queue.
        """
        network, program = self._network, self._program
        spread, service = network.spread[queue], network.service(queue)
        moments = after
        if longest := network.wait[queue] + spread:
            moments = [program.variable() for _ in range(len(after) + bool(service))]
            for later, earlier in pairwise(moments):
                program.require([(later, 1), (earlier, -1)])
            for left, came in zip(after, moments, strict=False):
                program.require([(left, 1), (came, -1)])
                program.require([(came, 1), (left, -1)], longest)
        flows = {}
        for visits in network.arriving[queue].values():
            for visit in visits:
                flow = onward.get(visit, Flow([], after))
                more = [program.variable() for _ in range(len(moments) - 1 - len(flow.counts))]
                rate, latency = network.residual(visit)
                flows[visit] = Flow(
                    flow.counts + more,
                    flow.exits,
                    min(flow.rate, rate),
                    flow.latency + latency + spread,
                )
        # The service curve: by the last of `after`, what came since some earlier moment and has
        # left is at least the service over that time.
        served = [(f.counts[-1], -network.work[v]) for v, f in flows.items()] if service else []
        for rate, owed in service:
            program.require(
                [(moments[-1], rate), (after[-1], -rate), *served], owed + rate * spread
            )
        return moments, flows

    def _add_source(self, visit: int, moments: list[int], flow: Flow) -> None:
        """A trip enters the tree: its arrival curve, and its delay by separated flow analysis."""
        network, program = self._network, self._program
        burst, rate = network.burst[visit], network.rate[visit]
        levels = self._add_bucket(moments, [flow.counts], burst, rate)
        if visit in self._bursts:
            for level in levels:
                program.require([(level, 1), (self._bursts[visit], -1)])
        program.require([(count, 1) for count in flow.counts], network.total[visit])
        if flow.rate > rate and burst < math.inf:
            for left, came in zip(flow.exits, moments, strict=False):
                program.require([(came, 1), (left, -1)], flow.latency + burst / flow.rate)

    def _add_bucket(
        self, moments: list[int], counts: Sequence[list[int]], burst: float, rate: float
    ) -> list[int]:
        """At most ``burst + rate × t`` between any two moments. Returns the bucket's levels.

        Following the level takes one row for each moment, and not one for each pair of them.
        """
        levels = [self._program.variable(burst) for _ in moments[1:]]
        for k, (later, earlier) in enumerate(pairwise(moments)):
            filled = [(cars[k], 1.0) for cars in counts] + [(x, 1.0) for x in levels[k + 1 : k + 2]]
            self._program.require([*filled, (later, rate), (earlier, -rate), (levels[k], -1)])
        return levels
