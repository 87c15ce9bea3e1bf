"""Policies that only order the entry of the next road."""

from __future__ import annotations

from dataclasses import dataclass

from roadbound.junctions.policy import EntryQueue, Junction, Policy


@dataclass(frozen=True, repr=False)
class Fifo(Policy):
    """Order of arrival."""

    name = "fifo"

    def queues(self, junction: Junction) -> list[EntryQueue]:
        return [EntryQueue(junction.approaches, starts=True)]


@dataclass(frozen=True, repr=False)
class Priority(Policy):
    """Higher ``priority`` first, equals in order of arrival, starting trips last."""

    name = "priority"

    def queues(self, junction: Junction) -> list[EntryQueue]:
        return [
            EntryQueue([a for a in junction.approaches if a.road.priority == rank], priority=rank)
            for rank in sorted({a.road.priority for a in junction.approaches})
        ]


@dataclass(frozen=True, repr=False)
class Share(Policy):
    """A zip merge by ``weight``, which defaults to a road's lanes. Starting trips weigh 1."""

    name = "share"

    def queues(self, junction: Junction) -> list[EntryQueue]:
        roads = [EntryQueue([a], weight=a.road.weight or a.road.lanes) for a in junction.approaches]
        return [*roads, EntryQueue(starts=True, weight=1)]


@dataclass(frozen=True, repr=False)
class Blind(Policy):
    """Any order between inputs."""

    name = "blind"

    def queues(self, junction: Junction) -> list[EntryQueue]:
        return [*(EntryQueue([a]) for a in junction.approaches), EntryQueue(starts=True)]
