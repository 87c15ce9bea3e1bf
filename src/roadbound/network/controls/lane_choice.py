"""How drivers spread over the lanes that they may use, where the mix of turns is known.

They load the lanes as evenly as the markings allow. This is the Highway Capacity Manual's rule for
shared lanes, by which a lane that one turn fills becomes a turn lane in fact.
"""

from __future__ import annotations

from collections.abc import Hashable, Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import count
from typing import NamedTuple

from roadbound.junctions.policy import Junction, Movement
from roadbound.network.fleet import lanes_in_effect

EVEN_LANES = "Drivers spread over the lanes that they may use so as to load them evenly"
# Below this, queueing with the others costs a lane group less than a sixth of its capacity.
_LEAST_LANE = 1 / 3


class LaneUse(NamedTuple):
    """The lanes that a movement would fill if it had them to itself, and when it has green."""

    load: float
    greens: Hashable


def has_choice(junction: Junction) -> bool:
    """Whether two movements with traffic share some of their lanes, but not all."""
    used = [movement for movement in junction.movements if movement.has_traffic]
    return any(
        a.approach is b.approach and a.lanes != b.lanes and a.lanes & b.lanes
        for a in used
        for b in used
    )


def set_apart(junction: Junction) -> Junction:
    """With each movement in a lane group of its own."""
    apart = (replace(m, lanes=frozenset([n])) for n, m in enumerate(junction.movements, 1))
    return replace(junction, movements=tuple(apart))


def spread_evenly(junction: Junction, uses: Mapping[Movement, LaneUse]) -> Junction:
    """With the movements in ``uses`` in the lane groups that they then form."""
    moved: dict[Movement, Movement] = {}
    fresh = count()
    for approach in junction.approaches:
        own = {m: m.lanes for m in uses if m.approach is approach}
        for block in _equally_loaded(own, uses):
            for movements, lanes in _divide(block, uses):
                group = next(fresh)
                moved |= {m: _moved(m, group, block[m], lanes) for m in movements}
    return replace(junction, movements=tuple(moved.get(m, m) for m in junction.movements))


def _moved(movement: Movement, group: int, taken: frozenset[int], most: float) -> Movement:
    lanes = min(len(taken), most)
    share = lanes_in_effect(lanes) / lanes_in_effect(movement.lane_count)
    return replace(
        movement,
        _group=group,
        lanes=taken,
        lane_count=lanes,
        saturation_vph=movement.saturation_vph * share,
    )


def _equally_loaded(
    lanes: Mapping[Movement, frozenset[int]], uses: Mapping[Movement, LaneUse]
) -> Iterator[dict[Movement, frozenset[int]]]:
    """The busiest run of lanes with the movements confined to it, then likewise for the rest."""
    while lanes:
        firsts, lasts = {min(own) for own in lanes.values()}, {max(own) for own in lanes.values()}
        runs = [
            block
            for first in sorted(firsts)
            for last in sorted(lasts)
            if (
                block := {
                    m: own for m, own in lanes.items() if first <= min(own) <= max(own) <= last
                }
            )
        ]
        busiest = max(runs, key=lambda run: sum(uses[m].load for m in run) / len(_taken(run)))
        yield busiest
        lanes = {m: own - _taken(busiest) for m, own in lanes.items() if m not in busiest}


def _divide(
    block: Mapping[Movement, frozenset[int]], uses: Mapping[Movement, LaneUse]
) -> list[tuple[list[Movement], float]]:
    """Movements of the same lanes and greens get a part of the block's lanes, by their load.

    Those that would get little of a lane queue with the busiest that they share one with.
    """
    alike: dict[Hashable, list[Movement]] = {}
    for movement, own in block.items():
        alike.setdefault((own, uses[movement].greens if len(own) > 1 else None), []).append(
            movement
        )
    lanes, whole = len(_taken(block)), sum(uses[movement].load for movement in block)

    def part(movements: Sequence[Movement]) -> float:
        return lanes * sum(uses[m].load for m in movements) / whole if whole else 0.0

    groups: list[list[Movement]] = []
    for movements in sorted(alike.values(), key=part, reverse=True):
        beside = (g for g in groups if any(block[m] & block[movements[0]] for m in g))
        host = next(beside, None) if part(movements) < _LEAST_LANE else None
        if host is None:
            groups.append(movements)
        else:
            host += movements
    return [(group, max(part(group), _LEAST_LANE) if whole else lanes) for group in groups]


def _taken(block: Mapping[Movement, frozenset[int]]) -> frozenset[int]:
    return frozenset().union(*block.values())
