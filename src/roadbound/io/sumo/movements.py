"""From SUMO's links, lane to lane, to turns and phases, road to road."""

from __future__ import annotations

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from roadbound.io.sumo.net_file import Edge, Link, NetFile
from roadbound.io.sumo.programs import Program
from roadbound.io.sumo.vehicle_classes import CAR
from roadbound.junctions.policy import Phase
from roadbound.roads.turns import Turn

_RED, _AMBER, _PERMITTED, _GREEN = range(4)
_SHOWN = {
    **dict.fromkeys("GO", _GREEN),
    **dict.fromkeys("gso", _PERMITTED),
    **dict.fromkeys("yY", _AMBER),
}
_ZIPPER = "Z"


@dataclass(eq=False)
class Movement:
    """``links`` are those that cars take, or if they may take none, those of other vehicles."""

    approach: Edge
    exit: Edge
    origin: str
    to: str
    links: list[Link]

    @property
    def name(self) -> str:
        return f"{self.origin}>{self.to}"


Movements = dict[tuple[str, str], Movement]


def find_movements(net: NetFile) -> Movements:
    """By the ids of approach and exit."""
    ends = {
        name: (e.element.values["from"], e.element.values["to"]) for name, e in net.roads.items()
    }
    parallel = Counter(ends.values())

    def name(edge: Edge, side: int) -> str:
        node = ends[edge.id][side]
        return f"{node}|{edge.id}" if parallel[ends[edge.id]] > 1 else node

    found: Movements = {}
    for link in net.links:
        start, end = link.start.edge, link.end.edge
        if link.classes and start.id in ends and end.id in ends:
            if (start.id, end.id) not in found:
                found[start.id, end.id] = Movement(start, end, name(start, 0), name(end, 1), [])
            found[start.id, end.id].links.append(link)
    for movement in found.values():
        movement.links = [k for k in movement.links if CAR in k.classes] or movement.links
    return found


def make_turn(movement: Movement, movements: Movements) -> Turn:
    links, counted = movement.links, [lane.index for lane in movement.approach.counted]
    # A turn from a bus lane is charged to the nearest lane that counts.
    nearest = {min(counted, key=lambda index: abs(index - link.start.index)) for link in links}
    foes = (
        movements.get((foe.start.edge.id, foe.end.edge.id))
        for link in links
        for foe in link.gives_way_to
        if foe.classes and not link.state == foe.state == _ZIPPER
    )
    speeds = [lane.speed_mps * 3.6 for link in links for lane in link.via]
    with links[0].element.blamed():
        return Turn(
            to=movement.to,
            lanes=tuple(counted.index(index) + 1 for index in sorted(nearest)),
            gives_way_to=tuple(
                dict.fromkeys(f.name for f in foes if f and f.approach is not movement.approach)
            ),
            length_m=round(max(sum(lane.length_m for lane in link.via) for link in links), 6),
            speed_kph=round(min(speeds), 6) if speeds else None,
            reserved=CAR not in links[0].classes,
        )


def make_phases(program: Program, movements: Sequence[Movement]) -> tuple[Phase, ...]:
    """A movement shows the worst that any of its links does.

    If its links are never open together, it keeps only those that are open longest.
    """
    shown = {}
    for movement in movements:
        lights = {link: _lights(link, program) for link in movement.links}
        shown[movement.name] = [min(phase) for phase in zip(*lights.values(), strict=True)]
        if not _open_s(shown[movement.name], program):
            shown[movement.name] = best = max(lights.values(), key=lambda s: _open_s(s, program))
            movement.links = [link for link in movement.links if lights[link] == best]
    return tuple(
        phase.model_copy(update=_lists(shown, index)) for index, phase in enumerate(program.phases)
    )


def _lights(link: Link, program: Program) -> list[int]:
    index = link.signal_index
    if index is None:
        return [_GREEN if link.state in "MO" else _PERMITTED] * len(program.phases)
    return [_SHOWN.get((phase.state or "")[index], _RED) for phase in program.phases]


def _open_s(lights: Sequence[int], program: Program) -> float:
    steps = zip(lights, program.phases, strict=True)
    return sum(phase.duration_s for light, phase in steps if light >= _PERMITTED)


def _lists(shown: Mapping[str, Sequence[int]], index: int) -> dict[str, tuple[str, ...]]:
    return {
        field: tuple(name for name, lights in shown.items() if lights[index] == light)
        for field, light in (("green", _GREEN), ("permitted", _PERMITTED), ("amber", _AMBER))
    }
