"""Points on a street that stop a car, or that may hold it up."""

from __future__ import annotations

from collections import Counter
from collections.abc import Mapping
from typing import Any

from roadbound.io.osm.access import closed_by, stated_access, too_small
from roadbound.io.osm.tags import SIDES, words
from roadbound.io.raw_network import RawNetwork

_NO_HINDRANCE = frozenset(
    {"no", "none", "entrance", "cattle_grid", "height_restrictor", "arch", "traffic_calming"}
)
_OPEN_AFTER_A_STOP = frozenset({"toll_booth", "border_control", "checkpoint", "sally_port"})
_LOW_KERBS = frozenset({"lowered", "flush", "no", "rolled"})


def blocking_barrier(tags: Mapping[str, Any]) -> str | None:
    """The barrier that no car passes. A gate is shut unless a tag opens it to cars."""
    kinds = [kind for kind in words(tags.get("barrier")) if kind not in ("no", "none")]
    if not kinds:
        return None
    locked = "yes" in words(tags.get("locked"))
    if locked or too_small(tags) or any(closed_by(tags, side) for side in SIDES):
        return kinds[0]
    if stated_access(tags):
        return None
    passable = _NO_HINDRANCE | _OPEN_AFTER_A_STOP
    # Where a footway crosses, the kerb is the footway's.
    if _LOW_KERBS.intersection(words(tags.get("kerb"))) or "crossing" in words(tags.get("highway")):
        passable |= {"kerb"}
    return next((kind for kind in kinds if kind not in passable), None)


def hold_up(tags: Mapping[str, Any]) -> str | None:
    """What lets a car pass after a wait that no tag gives."""
    if "level_crossing" in words(tags.get("railway")):
        return "level_crossing"
    kinds = (kind for kind in words(tags.get("barrier")) if kind not in _NO_HINDRANCE | {"kerb"})
    return None if blocking_barrier(tags) else next(kinds, None)


def report(raw: RawNetwork, points: list[Mapping[str, Any]]) -> None:
    """Count by kind the barriers and the waits among these points on roads."""
    for find, notes, sentence in (
        (blocking_barrier, raw.assumptions, "No car passes these barriers"),
        (hold_up, raw.warnings, "The times leave out any wait at"),
    ):
        if kinds := Counter(filter(None, map(find, points))):
            listed = ", ".join(f"{n:,} {kind[:40]}" for kind, n in kinds.most_common())
            notes.append(f"{sentence}: {listed}")
