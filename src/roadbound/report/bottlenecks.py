"""The junctions that cost the most waiting, and their queues in words."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import islice

from roadbound.formatting import rounded_up
from roadbound.results.records import QueueBound
from roadbound.results.result import Result

# A map draws a junction of divided streets as several nodes, no further apart than this.
_ONE_JUNCTION_M = 30.0


def waiting_queues(result: Result) -> Iterator[QueueBound]:
    return (q for q in result.queues if q.max_wait_s is None or rounded_up(q.max_wait_s, 1))


def bottlenecks(result: Result, most: int) -> list[QueueBound]:
    """The costliest queue of each junction, for the ``most`` costliest junctions."""

    def each() -> Iterator[QueueBound]:
        seen: set[str] = set()
        for queue in waiting_queues(result):
            if queue.node not in seen:
                seen |= _junction_of(result, queue.node)
                yield queue

    return list(islice(each(), most))


def queue_name(result: Result, queue: QueueBound) -> str:
    """Its junction, then where its cars come from or go: ``C: from A on Main St``."""
    names, street = result._names, queue.name
    on = f" on {street}" if street else ""
    if queue.kind == "stop_line":
        return f"{names.place(queue.node)}: from {names.along(queue.from_node, street)}{on}"
    towards = f"towards {names.along(queue.to_node, street)}{on}"
    if queue.inputs == (queue.node,):
        return f"{names.place(queue.node)}: setting off {towards}"
    source = f"from {names.place(queue.inputs[0])} " if len(queue.inputs) == 1 else ""
    return f"{names.place(queue.node)}: {source}{towards}"


def queue_names(result: Result, queues: list[QueueBound]) -> list[str]:
    """Where a road has several lane groups, each says where it leads."""
    lines: dict[tuple[str, str], int] = {}
    for queue in result.queues:
        if queue.exits:
            road = queue.from_node, queue.to_node
            lines[road] = lines.get(road, 0) + 1

    def lanes(queue: QueueBound) -> str:
        if not queue.exits or lines[queue.from_node, queue.to_node] == 1:
            return ""
        return f", to {' or '.join(result._names.along(node, queue.name) for node in queue.exits)}"

    return [queue_name(result, queue) + lanes(queue) for queue in queues]


def _junction_of(result: Result, node: str) -> set[str]:
    table = result._solution.traffic.table
    if not table.names.is_by_street(node):
        return {node}
    number = table.index[node]
    roads = (*table.approaches(number), *table.exits(number))
    short = (road for road in roads if table.roads[road].length_m <= _ONE_JUNCTION_M)
    return {node, *(end for road in short for end in table.edges[road][:2])}
