"""What a file may say about the turns at the end of a road.

A road at a junction is named by the node at its other end: ``W``, or ``W|key`` for one of several
parallel roads. A movement is named by its approach and its exit, as ``W>N``.
"""

from __future__ import annotations

from pydantic import BaseModel, ConfigDict, Field

ARROWS = ("reverse", "left", "through", "right")


class Turn(BaseModel):
    """One way on from the end of a road, by the exit ``to``.

    ``lanes`` are those that it may use, from 1 at the kerb. ``gives_way_to`` names the movements
    that it waits for, at a signal only while its green is permitted. ``length_m`` and
    ``speed_kph`` describe its path through the junction, and ``capacity_vph`` is its saturation
    flow. What is not stated follows from the map. A ``reserved`` turn, as for buses, is taken only
    by trips that state their path.

    >>> Turn(to="N", lanes=[2], gives_way_to=["E>W"]).lanes
    (2,)
    """

    model_config = ConfigDict(
        frozen=True, extra="forbid", allow_inf_nan=False, coerce_numbers_to_str=True
    )

    to: str = Field(min_length=1)
    lanes: tuple[int, ...] | None = Field(default=None, min_length=1)
    gives_way_to: tuple[str, ...] | None = None
    length_m: float = Field(default=0.0, ge=0, le=1e4)
    speed_kph: float | None = Field(default=None, ge=1e-3, le=1e4)
    capacity_vph: float | None = Field(default=None, ge=1e-3, le=1e10)
    reserved: bool = False


def parse_arrows(turn_lanes: str) -> list[frozenset[str]]:
    """The arrows on each lane, from the left as in OpenStreetMap. An unmarked lane has none.

    >>> [sorted(lane) for lane in parse_arrows("left||through;right")]
    [['left'], [], ['right', 'through']]
    """
    lanes = [
        frozenset(word.strip().lower() for word in lane.split(";")) - {"", "none"}
        for lane in turn_lanes.split("|")
    ]
    if unknown := frozenset().union(*lanes) - set(ARROWS):
        raise ValueError(
            f"turn_lanes has the arrow {min(unknown)!r:.40}; use {', '.join(ARROWS)}, as in "
            "left|through;right"
        )
    return lanes
