"""Roads' lengths on the map, for those that state none and as a check on those that do."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from statistics import median
from typing import Any

from roadbound.io.build.geometry import lengths_m
from roadbound.io.raw_network import Polyline, RawNetwork, RawRoad
from roadbound.io.units import METRES

_SAMPLE = 2000


def measured_lengths(
    raw: RawNetwork, roads: list[RawRoad], roughly: bool = False
) -> dict[int, float]:
    """The length of each road that has a line, or a position for both of its ends."""
    undrawn = any(not road.lines for road in roads)
    at = {node.id: node.point for node in raw.nodes if node.id is not None} if undrawn else {}
    parts: list[tuple[int, Polyline]] = []
    for road in roads:
        start, end = at.get(road.start or ""), at.get(road.end or "")
        parts += [
            (id(road), line) for line in road.lines or ([(start, end)] if start and end else [])
        ]
    totals: dict[int, float] = {}
    for (owner, _), length in zip(
        parts, lengths_m([line for _, line in parts], roughly), strict=True
    ):
        totals[owner] = totals.get(owner, 0.0) + length
    return totals


def check_lengths(
    raw: RawNetwork,
    roads: list[RawRoad],
    stated_length: Callable[[Mapping[str, Any]], float | None],
    given_unit: float | None,
    surely_metres: bool,
) -> None:
    """Warn where the lengths of a sample of these roads are far from those of their lines."""
    roads = roads[:: 1 + len(roads) // _SAMPLE]
    measured = measured_lengths(raw, roads, roughly=True)
    ratios = [
        (stated / measured[id(road)], road.place)
        for road in roads
        if measured.get(id(road), 0.0) > 10 and (stated := stated_length(road.values))
    ]
    if not ratios:
        return
    typical = median(ratio for ratio, _ in ratios)
    cure = None
    for name, unit in (
        ("metres", "m"),
        ("feet", "ft"),
        ("km", "km"),
        ("miles", "mi"),
        ("cm", "cm"),
    ):
        if 0.85 < typical * METRES[unit] / (given_unit or 1.0) < 1.3:
            cure = f"they are probably in {name}: add --length-unit {unit}"
    # Whoever writes length_m may well draw the lines only as a sketch.
    slack = 10 if surely_metres else 2
    if not 1 / slack < typical < slack or (cure and not 0.5 < typical < 2):
        cure = cure or "check their unit, and give it with --length-unit"
        raw.warnings.append(
            f"Stated lengths are about {typical:.3g} times those on the map; {cure}"
        )
    else:
        odd = [place for ratio, place in ratios if not 1 / (1.5 * slack) < ratio < 5 * slack]
        raw.warn_of(odd, "road", "the stated length is far from the line's; the stated one is used")
