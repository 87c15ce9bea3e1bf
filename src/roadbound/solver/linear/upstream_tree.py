"""The queues that can affect one queue, unfolded into a tree."""

from __future__ import annotations

from collections import deque
from collections.abc import Sequence
from dataclasses import dataclass, field

from roadbound.solver.linear.queue_network import ORIGIN, QueueNetwork


@dataclass(eq=False)
class Branch:
    """A queue, and those of the queues before it that are followed further back."""

    queue: int
    before: dict[int, Branch] = field(default_factory=dict)


def unfold(network: QueueNetwork, path: Sequence[int], laps: int, size: int) -> list[Branch]:
    """The branches of ``path``, of which the last is the root.

    A queue appears once for each way that leads from it to the root. The nearest are taken first,
    until the program would have about ``size`` counts of cars, and no way passes more than ``laps``
    cuts after it has left the path.
    """
    trunk = [Branch(queue) for queue in path]
    waiting: deque[tuple[Branch, int, int]] = deque()
    depth = 0
    for place in reversed(range(len(trunk))):
        branch = trunk[place]
        if place:
            branch.before[path[place - 1]] = trunk[place - 1]
        depth += bool(network.wait[branch.queue])
        size -= _counts(network, branch.queue, depth)
        waiting.append((branch, depth, laps))
    while waiting:
        branch, depth, laps = waiting.popleft()
        for source in network.arriving[branch.queue]:
            if source == ORIGIN or source in branch.before:
                continue
            left = laps - ((branch.queue, source) in network.cuts)
            deeper = depth + bool(network.wait[source])
            if left >= 0 and (cost := _counts(network, source, deeper)) <= size:
                size -= cost
                branch.before[source] = Branch(source)
                waiting.append((branch.before[source], deeper, left))
    return trunk


def _counts(network: QueueNetwork, queue: int, depth: int) -> int:
    return (depth + 1) * (1 + sum(map(len, network.arriving[queue].values())))
