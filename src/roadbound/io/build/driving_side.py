"""The side of the road that traffic keeps to, which decides the turns that cross oncoming cars."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping
from itertools import pairwise
from typing import Any

from roadbound.errors import InputError
from roadbound.io.build.stages import Link, on_roundabouts
from roadbound.io.osm.tags import words
from roadbound.io.raw_network import Polyline, RawNetwork

_CURE = "if that is wrong, give --driving-side"


def find_driving_side(
    raw: RawNetwork, given: str | None, links: list[Link], nodes: Iterable[Mapping[str, Any]]
) -> str:
    """As the user or the file says, else as a street map's roundabouts turn, else the right."""
    side = given or raw.header.get("driving_side")
    if side is not None:
        if str(side).lower() not in ("left", "right"):
            raise InputError(f"driving_side is {side!r:.40}; use left or right")
        return str(side).lower()
    tagged = list(nodes)
    if not raw.from_osm or any("driving_side" in values for values in tagged):
        return "right"
    votes = [*_ring_bends(links), *_mini_roundabouts(tagged)]
    side = "left" if 2 * sum(votes) > len(votes) else "right"
    if votes:
        raw.assumptions.append(f"Traffic keeps {side}, as the roundabouts show; {_CURE}")
    else:
        raw.assumptions.append(f"Traffic is assumed to keep right; {_CURE}")
    return side


def _ring_bends(links: list[Link]) -> Iterator[bool]:
    """For each bend in the road of a roundabout, whether it is clockwise."""
    ring = [link for link in on_roundabouts(links) if link.line]
    onward = {link.start: link.line[1:2] for link in ring}
    for link in ring:
        yield from _bends(link.line + onward.get(link.end, ()))


def _bends(line: Polyline) -> Iterator[bool]:
    steps = [(b[0] - a[0], b[1] - a[1]) for a, b in pairwise(line)]
    turns = (a[0] * b[1] - a[1] * b[0] for a, b in pairwise(steps))
    return (turn < 0 for turn in turns if turn)


def _mini_roundabouts(nodes: Iterable[Mapping[str, Any]]) -> Iterator[bool]:
    for values in nodes:
        if "mini_roundabout" in words(values.get("highway")):
            senses = {"clockwise", "anticlockwise"}.intersection(words(values.get("direction")))
            yield from (sense == "clockwise" for sense in senses)
