"""The paper's service couples and bounds exactly as published, and the open road's couple."""

from __future__ import annotations

from collections.abc import Iterable
from fractions import Fraction
from typing import NamedTuple

from roadbound.minplus import (
    Curve,
    ServiceCouple,
    closure,
    epsilon,
    minimum,
    piecewise,
    positive_part,
    rate_latency,
    token_bucket,
)
from roadbound.minplus.exact.rationals import INF, ZERO, Number, non_negative
from roadbound.roads.cell_model import CellRoad, unpacking_time


class Bounds(NamedTuple):
    """τ_max, b_max and the departures' arrival curve. With no bound: ∞, ∞ and ε."""

    delay: Number
    backlog: Number
    output: Curve


def _monomials(terms: Iterable[tuple[Fraction, Fraction]]) -> Curve:
    """The minimum of γᵖδᵀ over the pairs (p, T), in one pass."""
    points: list[tuple[Number, Number]] = []
    reached: Number = ZERO
    for gain, shift in sorted(terms):
        if shift > reached or not points:
            points += [(reached, gain), (shift, gain)]
            reached = shift
    return piecewise([*points, (reached, INF)])


def theorem_1(road: CellRoad) -> ServiceCouple:
    """The staircase couple of Theorem 1, as published. Only the road's total of cars counts.

    Traffic can exceed it: see "Where the published bound can be exceeded" in docs/model.md.

    Parameters
    ----------
    road : CellRoad
        The road, with the cars that are on it at the start.

    Returns
    -------
    ServiceCouple
        The service β of the road, and its initial service λ.

    Examples
    --------
    >>> road = CellRoad([1 / 3] * 6, section_length=1, speed=1, wave_speed=0.5, jam_density=1)
    >>> [int(theorem_1(road).beta(t)) for t in range(5, 12)]
    [0, 0, 1, 1, 1, 2, 2]
    """
    m, cars, room = len(road.cars), road.total_cars, road.section_storage
    forward, backward = road.section_length / road.speed, road.section_length / road.wave_speed
    circuits = [(cars, m * forward), (room, forward + backward), (m * room - cars, m * backward)]
    beta = positive_part(closure(_monomials(circuits)) - cars)
    initial = [(ZERO, ZERO)]
    for k in range(1, m):
        initial.append((max(cars - k * room, ZERO), (m - k) * forward))
        initial.append((max(k * room - cars, ZERO), k * backward))
    return ServiceCouple(beta, minimum(beta, positive_part(_monomials(initial) - cars)))


def corollary_1(road: CellRoad) -> ServiceCouple:
    """β = q[t − τ]⁺ and λ = β ⊕ wρj[t − 2N/(wρj)]⁺: Corollary 1, which relaxes Theorem 1.

    It holds on a road with an open exit whose sections start with equal numbers of cars.

    Parameters
    ----------
    road : CellRoad
        The road, with the cars that are on it at the start.

    Returns
    -------
    ServiceCouple
        The service β of the road, and its initial service λ.

    Examples
    --------
    >>> road = CellRoad([1 / 3] * 6, section_length=1, speed=1, wave_speed=0.5, jam_density=1)
    >>> print(corollary_1(road).beta(12))
    2
    """
    beta = rate_latency(road.flow, road.average_time if road.flow else 0)
    initial = rate_latency(road.wave_speed * road.jam_density, 2 * unpacking_time(road))
    return ServiceCouple(beta, minimum(beta, initial))


def corollary_2(road: CellRoad, burst: Number, rate: Number) -> Bounds:
    """Corollary 2's three bounds for arrivals within burst + rate × t, finite only if rate ≤ q.

    The backlog counts the arrivals that are on the road as well as those waiting to enter it.

    Parameters
    ----------
    road : CellRoad
        The road, with the cars that are on it at the start.
    burst : number
        The cars that may come at once.
    rate : number
        The cars that may come in each unit of time, on top of those.

    Returns
    -------
    Bounds
        The longest ``delay``, the largest ``backlog``, and the arrival curve of the ``output``.

    Examples
    --------
    >>> road = CellRoad([1 / 3] * 6, section_length=1, speed=1, wave_speed=0.5, jam_density=1)
    >>> print(*corollary_2(road, burst=1, rate=0.25)[:2])
    10 3
    """
    sigma, r = non_negative(burst, "burst"), non_negative(rate, "rate")
    if r > road.flow or not road.flow:
        return Bounds(INF, INF, epsilon())
    delay = max(
        road.average_time + sigma / road.flow,
        2 * unpacking_time(road) + sigma / (road.wave_speed * road.jam_density),
    )
    backlog = sigma + r * road.max_time
    return Bounds(delay, backlog, token_bucket(backlog, r))


def open_couple(road: CellRoad) -> ServiceCouple:
    """β = qmax[t − L/v]⁺ and λ = qmax[t − L/v − N/(wρj)]⁺.

    It holds on a road with an open exit, wherever the N cars stand.

    Parameters
    ----------
    road : CellRoad
        The road, with the cars that are on it at the start.

    Returns
    -------
    ServiceCouple
        The service β of the road, and its initial service λ.

    Examples
    --------
    >>> road = CellRoad([1 / 3] * 6, section_length=1, speed=1, wave_speed=0.5, jam_density=1)
    >>> print(open_couple(road).beta(12))
    2
    """
    free_flow = road.length / road.speed
    beta = rate_latency(road.capacity, free_flow)
    if not road.total_cars:
        return ServiceCouple(beta)
    return ServiceCouple(beta, rate_latency(road.capacity, free_flow + unpacking_time(road)))
