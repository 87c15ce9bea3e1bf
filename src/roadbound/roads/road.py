"""One directed road, in the units of the files."""

from __future__ import annotations

from typing import Any, Literal

from pydantic import BaseModel, ConfigDict, Field, model_validator

from roadbound.roads.turns import Turn, parse_arrows

RoadModel = Literal["ring", "open"]

LANE_CAPACITY_VPH = 1800.0
JAM_DENSITY_VPKM = 150.0
MOST_LANES = 1_000_000
# Stands for a connector that has a length and takes no time.
FASTEST_KPH = 1e12
# No triangular diagram carries speed × jam density, so a crawling road's default stays below it.
HIGHEST_DEFAULT_SHARE = 0.8
# Files round their figures, so three stated values need only agree this well.
_AGREEMENT = 0.01
DIAGRAM = ("capacity_vph", "wave_kph", "jam_density_vpkm")
# What stands at a road's end, and not along it.
AT_THE_END = (
    "green_s",
    "meter_vph",
    "sign",
    "green_start_s",
    "turn_lanes",
    "banned_turns",
    "turns",
)


class Road(BaseModel):
    """A validated, immutable road.

    Any two of ``capacity_vph`` (all lanes), ``wave_kph`` and ``jam_density_vpkm`` (per lane) fix
    the third, by the paper's formula (3). Defaults fill in for the rest.

    >>> road = Road(length_m=600, speed_kph=36, wave_kph=18, jam_density_vpkm=100)
    >>> round(road.capacity_vph), road.free_flow_s, road.storage_veh
    (1200, 60.0, 60.0)
    """

    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False)

    length_m: float = Field(ge=0, le=1e8)
    speed_kph: float = Field(default=50.0, ge=1e-3, le=FASTEST_KPH)
    lanes: int = Field(default=1, ge=1, le=MOST_LANES)
    # The zeros stand for "not stated" and never outlive validation.
    capacity_vph: float = Field(default=0.0, ge=1e-3, le=1e10)
    wave_kph: float = Field(default=0.0, gt=0)
    jam_density_vpkm: float = Field(default=0.0, gt=0)
    density_vpkm: float | None = Field(default=None, ge=0)

    # At the junction where the road ends.
    priority: float = 0.0
    weight: float | None = Field(default=None, gt=0)
    green_s: float | None = Field(default=None, gt=0)
    meter_vph: float | None = Field(default=None, gt=0)
    sign: Literal["give_way", "stop"] | None = None

    # Other traffic, known from a count.
    flow_vph: float | None = Field(default=None, ge=0, le=1e10)
    burst: float | None = Field(default=None, ge=0, le=1e10)
    flow_duration_s: float | None = Field(default=None, gt=0, le=1e10)

    roundabout: bool = False
    name: str | None = None

    # Lane use and turns where it ends. With ``turns``, an exit that they do not list is banned.
    green_start_s: float | None = Field(default=None, ge=0, le=1e6)
    turn_lanes: str | None = None
    banned_turns: tuple[str, ...] | None = None
    turns: tuple[Turn, ...] | None = None

    @model_validator(mode="after")
    def _check_lane_use(self) -> Road:
        if self.turn_lanes is not None:
            parse_arrows(self.turn_lanes)
        for turn in self.turns or ():
            if not all(1 <= lane <= self.lanes for lane in turn.lanes or ()):
                raise ValueError(
                    f"the turn to {turn.to} uses lanes {list(turn.lanes or ())}, and the road has "
                    f"{self.lanes}; number them from 1 at the kerb, or raise lanes"
                )
        return self

    @model_validator(mode="after")
    def _complete_diagram(self) -> Road:
        speed, lanes = self.speed_kph, self.lanes
        capacity, wave, jam = self.capacity_vph, self.wave_kph, self.jam_density_vpkm
        if not jam:
            both = capacity and wave
            jam = capacity / lanes * (1 / speed + 1 / wave) if both else JAM_DENSITY_VPKM
        implied = lanes * jam / (1 / speed + 1 / wave) if wave else 0.0
        if not capacity:
            capacity = implied or lanes * min(
                LANE_CAPACITY_VPH, HIGHEST_DEFAULT_SHARE * speed * jam
            )
        if wave and abs(implied - capacity) > _AGREEMENT * capacity:
            raise ValueError(
                f"capacity_vph is {capacity:g}, but wave_kph and jam_density_vpkm make it "
                f"{implied:g}; give only two of the three"
            )
        if capacity >= lanes * jam * speed:
            raise ValueError(
                f"capacity_vph is {capacity:g}, more than {lanes} lane(s) can carry at {speed:g} "
                f"km/h and {jam:g} veh/km; lower it, or raise lanes or speed_kph"
            )
        if abs(implied - capacity) > 1e-9 * capacity:
            wave = 1 / (lanes * jam / capacity - 1 / speed)
        if self.density_vpkm is not None and self.density_vpkm >= jam:
            raise ValueError(
                f"density_vpkm is {self.density_vpkm:g}, at or above the jam density of {jam:g} "
                "a lane, where nothing moves; lower it, or raise jam_density_vpkm"
            )
        self.__dict__.update(capacity_vph=capacity, wave_kph=wave, jam_density_vpkm=jam)
        return self

    @property
    def free_flow_s(self) -> float:
        """The time to drive the empty road."""
        return self.length_m * 3.6 / self.speed_kph

    @property
    def storage_veh(self) -> float:
        """The cars that the road holds when jammed."""
        return self.jam_density_vpkm * self.lanes * self.length_m / 1000

    def replace(self, **changes: Any) -> Road:
        """A validated copy with some values changed; those that were derived are derived again.

        >>> Road(length_m=100).replace(lanes=2).capacity_vph
        3600.0
        """
        stated = {name: getattr(self, name) for name in self.model_fields_set}
        values = stated | changes
        if all(name in values for name in DIAGRAM) and changes.keys() & {
            "speed_kph",
            "lanes",
            *DIAGRAM,
        }:
            for name in ("wave_kph", "capacity_vph", "jam_density_vpkm"):
                if name not in changes:
                    del values[name]
                    break
        return Road(**values)
