"""Service couples, their composition and their three bounds."""

from __future__ import annotations

from collections.abc import Iterable
from functools import reduce

from roadbound.minplus.constructors import epsilon, rate_latency, unit
from roadbound.minplus.curve import Curve
from roadbound.minplus.exact.rationals import INF
from roadbound.minplus.operators import (
    convolve,
    deconvolve,
    first_service,
    horizontal_distance,
    minimum,
    vertical_distance,
)

_EPSILON = epsilon()


class ServiceCouple:
    """The promise Y ≥ β∗U ⊕ λ between a server's cumulative input U and output Y.

    λ accounts for what the server holds at the start; by default it is ε, which costs nothing.
    The three bounds are those of the paper's Appendix B.

    >>> from roadbound.minplus import token_bucket
    >>> road = ServiceCouple(rate_latency(0.5, 60))
    >>> road.then(road).delay(token_bucket(10, 0.25))
    140.0
    """

    __slots__ = ("_curves",)

    def __init__(self, beta: Curve, lam: Curve = _EPSILON) -> None:
        self._curves = (beta, lam)

    def _pair(self) -> tuple[Curve, Curve]:
        return self._curves

    @property
    def beta(self) -> Curve:
        """β, the service given to the input."""
        return self._pair()[0]

    @property
    def lam(self) -> Curve:
        """λ, the term that does not depend on the input."""
        return self._pair()[1]

    def then(self, downstream: ServiceCouple) -> ServiceCouple:
        """This server and then another: (β₂∗β₁, β₂∗λ₁ ⊕ λ₂), by section 4. Order matters."""
        beta = convolve(downstream.beta, self.beta)
        return ServiceCouple(beta, minimum(convolve(downstream.beta, self.lam), downstream.lam))

    def delay(self, alpha: Curve) -> float:
        """The longest time in the server for arrivals within α, or ``math.inf``."""
        return float(max(horizontal_distance(alpha, curve) for curve in self._pair()))

    def backlog(self, alpha: Curve) -> float:
        """The most that has arrived and not yet left, or ``math.inf``."""
        return float(max(0, *(vertical_distance(alpha, curve) for curve in self._pair())))

    def output(self, alpha: Curve) -> Curve:
        """α ⊘ (β ⊕ λ), an arrival curve for what leaves. It is exact or errs upwards."""
        return deconvolve(alpha, minimum(*self._pair())).upper

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, ServiceCouple):
            return NotImplemented
        return self._pair() == other._pair()

    def __hash__(self) -> int:
        return hash(self._pair())

    def __reduce__(self) -> tuple[object, ...]:
        return ServiceCouple, self._pair()

    def __repr__(self) -> str:
        return f"ServiceCouple(beta={self.beta!r}, lam={self.lam!r})"


class RateLatencyCouple(ServiceCouple):
    """β = R[t − T]⁺ and λ = β ⊕ R₀[t − T₀]⁺, held as four numbers until a curve is asked for.

    R₀ = ∞ stands for λ = ε.
    """

    __slots__ = ("_figures",)

    def __init__(
        self, rate: float, latency: float, initial_rate: float, initial_latency: float
    ) -> None:
        self._figures = (rate, latency, initial_rate, initial_latency)

    def _pair(self) -> tuple[Curve, Curve]:
        if not hasattr(self, "_curves"):
            beta, initial = rate_latency(*self._figures[:2]), self._figures[2:]
            lam = _EPSILON if initial[0] == INF else minimum(beta, rate_latency(*initial))
            self._curves = (beta, lam)
        return self._curves

    def __eq__(self, other: object) -> bool:
        if isinstance(other, RateLatencyCouple) and self._figures == other._figures:
            return True
        return super().__eq__(other)

    __hash__ = ServiceCouple.__hash__

    def __reduce__(self) -> tuple[object, ...]:
        return RateLatencyCouple, self._figures


def series(couples: Iterable[ServiceCouple]) -> ServiceCouple:
    """One couple for ``couples`` in a row, upstream first. With none, traffic passes at once.

    Parameters
    ----------
    couples : list of ServiceCouple
        The service of each part of a path.

    Returns
    -------
    ServiceCouple
        The service of the whole path.

    Examples
    --------
    >>> from roadbound.minplus import rate_latency
    >>> path = series([ServiceCouple(rate_latency(2, 3)), ServiceCouple(rate_latency(1, 4))])
    >>> path.beta == rate_latency(1, 7)
    True
    """
    return reduce(ServiceCouple.then, couples, ServiceCouple(unit()))


def travel_time(couple: ServiceCouple, alpha: Curve) -> float:
    """The couple's delay. Where nothing arrives that is 0, so give a lone car's time instead."""
    return max(couple.delay(alpha), *(float(first_service(f)) for f in (couple.beta, couple.lam)))
