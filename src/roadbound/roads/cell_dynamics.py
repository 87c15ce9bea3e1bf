"""The cars' dynamics: systems (4) and (5), their matrix form (8), and the open-ended road."""

from __future__ import annotations

from dataclasses import dataclass

from roadbound.errors import InputError
from roadbound.minplus import (
    Curve,
    delta,
    epsilon,
    horizontal_distance,
    minimum,
    non_decreasing,
    positive_part,
    unit,
    vertical_distance,
)
from roadbound.minplus.exact.rationals import Number, positive
from roadbound.minplus.linear_systems import LinearSystem, Vector
from roadbound.minplus.recurrences import Term, unfold
from roadbound.roads.cell_model import CellRoad


@dataclass(frozen=True)
class Run:
    """Cumulative counts, exact up to the end of the run.

    ``inflow`` is U, ``counts`` are Q₁ … Q_m (the cars that have entered each section), ``outflow``
    is Y, and ``served`` is Z = [Y − N]⁺, which leaves out the cars that were there first.
    """

    inflow: Curve
    counts: tuple[Curve, ...]
    outflow: Curve
    served: Curve

    @property
    def delay(self) -> Number:
        """The longest that any arrival took, or had taken so far when the run ended."""
        return horizontal_distance(self.inflow, self.served.upper)

    @property
    def backlog(self) -> Number:
        """The most arrivals that were waiting or on the road at one time."""
        return vertical_distance(self.inflow, self.served.upper)


def _equations(road: CellRoad, ring: bool) -> list[list[Term]]:
    """The terms of Q₁ … Q_m and then Y: the cars behind each boundary, and the room ahead."""
    m, step = len(road.cars), road.section_length
    behind = [Term(i, n, step / road.speed) for i, n in enumerate(road.cars)]
    ahead = [
        Term((i + 1) % m if ring else i + 1, road.section_storage - n, step / road.wave_speed)
        for i, n in enumerate(road.cars)
    ]
    inner = [[behind[i - 1], ahead[i]] for i in range(1, m)]
    if ring:
        return [[behind[-1], ahead[0]], *inner, [behind[-1], ahead[0]]]
    return [[ahead[0]], *inner, [behind[-1]]]


def _run(road: CellRoad, inflow: Curve, until: Number, ring: bool) -> Run:
    end = positive(until, "until")
    if inflow.exact_until <= end:
        raise InputError("the inflow is not exact to the end of the run; use its .upper")
    if inflow(0) < 0 or non_decreasing(inflow.lower) != inflow.lower:
        raise InputError("the inflow counts cars from time 0; give a curve ≥ 0 that never falls")
    *counts, outflow = unfold(_equations(road, ring), {0: inflow}, end)
    return Run(inflow, tuple(counts), outflow, positive_part(outflow - road.total_cars))


def run_ring(road: CellRoad, inflow: Curve | None = None, *, until: Number) -> Run:
    """Run the road's system (5) on a cumulative inflow, or with none the autonomous ring (4).

    Time is continuous. The work grows as m × until / min(Δx/v, Δx/w).

    Parameters
    ----------
    road : CellRoad
        The road, with the cars that are on it at the start.
    inflow : Curve, optional
        The cars that have arrived by each time.
    until : number
        The time at which the run ends.

    Returns
    -------
    Run
        The cumulative counts, and the longest ``delay``.

    Examples
    --------
    >>> from roadbound.minplus import token_bucket
    >>> bunched = [1, 1, 0, 0, 0, 0]
    >>> road = CellRoad(bunched, section_length=1, speed=1, wave_speed=0.5, jam_density=1)
    >>> print(run_ring(road, token_bucket(0, road.flow), until=40).delay)
    10
    """
    return _run(road, epsilon() if inflow is None else inflow, until, ring=True)


def run_open(road: CellRoad, inflow: Curve, *, until: Number) -> Run:
    """As ``run_ring``, with the road laid out straight: cars leave freely at its end.

    Parameters
    ----------
    road : CellRoad
        The road, with the cars that are on it at the start.
    inflow : Curve
        The cars that have arrived by each time.
    until : number
        The time at which the run ends.

    Returns
    -------
    Run
        The cumulative counts, and the longest ``delay``.

    Examples
    --------
    >>> from roadbound.minplus import token_bucket
    >>> road = CellRoad([0] * 6, section_length=1, speed=1, wave_speed=0.5, jam_density=1)
    >>> print(run_open(road, token_bucket(0, 0.25), until=40).delay)
    6
    """
    return _run(road, inflow, until, ring=False)


def matrix_form(road: CellRoad) -> LinearSystem:
    """System (8): ``A``, ``B``, ``C``, ``E``, with ``closure()`` for A* and ``response()`` for (9).

    The response is exact for the cars as the road has them, and counts them in Y.

    Parameters
    ----------
    road : CellRoad
        The road, with the cars that are on it at the start.

    Returns
    -------
    LinearSystem
        The system, whose matrices hold curves.

    Examples
    --------
    >>> road = CellRoad([1 / 3] * 6, section_length=1, speed=1, wave_speed=0.5, jam_density=1)
    >>> len(matrix_form(road).A)
    6
    """
    states = range(len(road.cars))

    def row(terms: list[Term]) -> Vector:
        return tuple(
            minimum(epsilon(), *(delta(t.shift) + t.gain for t in terms if t.source == j))
            for j in states
        )

    *inner, output = (row(terms) for terms in _equations(road, ring=True))
    entry = tuple(epsilon() if i else unit() for i in states)
    return LinearSystem(A=tuple(inner), B=entry, C=output, E=tuple(unit() for _ in states))
