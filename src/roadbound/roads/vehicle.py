"""How real cars differ from an ideal fluid."""

from __future__ import annotations

from pydantic import BaseModel, ConfigDict, Field


class Vehicle(BaseModel):
    """One type of vehicle, with its driver. The defaults are a passenger car.

    It drives at between ``slowest`` and ``fastest`` times the limit, and at no more than
    ``max_speed_kph``. ``spacing_m`` is its length and the gap ahead of it in a queue, and
    ``reaction_s`` the time by which it follows the car ahead.

    >>> Vehicle(spacing_m=14.5, acceleration_mps2=1.2).slowest
    0.8
    """

    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False)

    spacing_m: float = Field(default=7.5, gt=0, le=1e4)
    reaction_s: float = Field(default=1.0, ge=0, le=1e3)
    acceleration_mps2: float = Field(default=2.6, ge=1e-3, le=1e3)
    max_speed_kph: float = Field(default=200.0, ge=1e-3, le=1e4)
    slowest: float = Field(default=0.8, ge=1e-3, le=100)
    fastest: float = Field(default=1.2, ge=1e-3, le=100)
