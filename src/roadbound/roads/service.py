"""What a road promises, as plain figures and as a service couple."""

from __future__ import annotations

import math
from typing import NamedTuple

from roadbound.errors import InputError
from roadbound.minplus.service_couple import RateLatencyCouple, ServiceCouple
from roadbound.roads.road import Road, RoadModel


class RoadService(NamedTuple):
    """β = rate·[t − latency]⁺ and λ = β ⊕ initial_rate·[t − initial_latency]⁺, in SI units."""

    rate: float
    latency: float
    initial_rate: float
    initial_latency: float


def check_road_model(model: object) -> RoadModel:
    if model not in ("ring", "open"):
        raise InputError(f"unknown road model {model!r:.40}; use ring or open")
    return "open" if model == "open" else "ring"


def road_service(road: Road, model: RoadModel = "ring") -> RoadService:
    """The figures of :func:`road_couple`. An empty road has an infinite ``initial_rate``."""
    model = check_road_model(model)
    capacity = road.capacity_vph / 3600
    free_flow = road.free_flow_s
    density = road.density_vpkm
    if not density:
        return RoadService(capacity, free_flow, math.inf, 0.0)
    jam, wave = road.jam_density_vpkm, road.wave_kph
    # N/(wρj): the time that the backward wave takes to cross the cars, packed at jam density.
    unpacking = road.length_m * 3.6 * density / (wave * jam)
    if model == "open":
        return RoadService(capacity, free_flow, capacity, free_flow + unpacking)
    speed = min(road.speed_kph, wave * (jam - density) / density)
    return RoadService(
        min(capacity, road.lanes * density * speed / 3600),
        road.length_m * 3.6 / speed,
        road.lanes * wave * jam / 3600,
        2 * unpacking,
    )


def road_couple(road: Road, model: RoadModel = "ring") -> ServiceCouple:
    """The road's service couple, in seconds and vehicles.

    With N cars on it, flow q and average travel time τ = N/q:

    | Model | β | λ |
    |---|---|---|
    | An empty road | qmax[t − L/v]⁺ | ε |
    | ``ring`` | q[t − τ]⁺ | β ⊕ wρj[t − 2N/(wρj)]⁺ |
    | ``open`` | qmax[t − L/v]⁺ | qmax[t − L/v − N/(wρj)]⁺ |

    Parameters
    ----------
    road : Road
        The road. With a ``density_vpkm``, N cars are on it at the start.
    model : {"ring", "open"}, default "ring"
        ``"ring"`` is the paper's Corollary 1, and needs the N cars evenly spread. ``"open"`` holds
        wherever they stand.

    Returns
    -------
    ServiceCouple
        The service β of the road, and its initial service λ.

    Examples
    --------
    >>> road = Road(length_m=1000, speed_kph=60)
    >>> round(road_couple(road).beta(80.0))
    10
    """
    return RateLatencyCouple(*road_service(road, model))
