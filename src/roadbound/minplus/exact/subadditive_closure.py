"""The sub-additive closure f* = e ⊕ f ⊕ f² ⊕ …"""

from __future__ import annotations

from functools import reduce
from itertools import pairwise

from roadbound.errors import InputError
from roadbound.minplus.exact.convolution import convolve
from roadbound.minplus.exact.periodic_function import UNIT, Shape, agree_until, line, steps
from roadbound.minplus.exact.pieces import corners, until
from roadbound.minplus.exact.pointwise import minimum
from roadbound.minplus.exact.rationals import INF, Number
from roadbound.minplus.exact.truncation import Enclosure, enclose


def _product(shapes: list[Shape]) -> Enclosure:
    factors = [Enclosure(shape, shape) for shape in shapes]
    return reduce(lambda f, g: enclose(convolve, f, g), factors, Enclosure(UNIT, UNIT))


def _seeds(f: Shape) -> list[Shape]:
    """Closures of the parts of f that f* can use any number of times."""
    seeds = [line(f.head[0].slope)] if f.head[0].offset == 0 else []
    ratios = [(y / x, f(x) != y, x, y) for x, y in corners(f.outline) if x and y != INF]
    if ratios:
        _, only_a_limit, x, y = min(ratios)
        seeds.append(steps(y, x, early=only_a_limit))
    return seeds


def closure(f: Shape) -> Enclosure:
    """f*, for a non-decreasing f ≥ 0."""
    if not f.is_non_decreasing or f.head[0].at < 0:
        raise InputError(
            "a closure needs a curve that never falls and is never negative; "
            "apply positive_part and non_decreasing first"
        )
    pairs = list(pairwise(f.head))
    if f.ends and all(not a.slope and a.offset == b.at for a, b in pairs):
        # A sum of monomials γᵖδᵀ, whose staircases multiply by (P3).
        return _product(sorted((steps(b.at, b.x) for _, b in pairs), key=lambda s: s.rate))

    # Every other part costs a margin over the best rate, so few are used and squaring settles.
    seeds = _seeds(f)
    power = _product([minimum(f, UNIT, INF), *seeds])
    horizon: Number = INF
    while True:
        horizon = min(horizon, agree_until(*power))
        base = Enclosure(power.high, power.high)
        power = enclose(convolve, base, base)
        horizon = min(horizon, agree_until(*power))
        if agree_until(base.high, power.high) >= horizon:
            break
    if horizon == INF:
        return base
    rate = min([f.rate, *(seed.rate for seed in seeds)])
    known = base.high.unrolled(horizon)
    if known[-1].x == horizon and len(known) > 1:
        known.pop()  # Agreement stops short of the horizon itself.
    return Enclosure(Shape(tuple(until(known, horizon, 0 * rate, rate))), base.high)
