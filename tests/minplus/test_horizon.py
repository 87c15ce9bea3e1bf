"""A result too long to hold is exact to a horizon, and enclosed beyond it."""

import math
from fractions import Fraction

import pytest
from hypothesis import given
from hypothesis import strategies as st
from minplus.curve_oracle import curves

from roadbound.errors import InputError
from roadbound.minplus import (
    closure,
    convolve,
    deconvolve,
    horizontal_distance,
    minimum,
    positive_part,
    signal,
    staircase,
    token_bucket,
    vertical_distance,
)
from roadbound.minplus.exact import truncation

OPERATIONS = {
    "minimum": lambda f, g, h: minimum(f, g, h),
    "sum": lambda f, g, h: f + g + h,
    "leftover": lambda f, g, h: positive_part(f - (g + h)),
    "convolve": lambda f, g, h: convolve(f, g, h),
    "deconvolve": lambda f, g, h: deconvolve(minimum(f, g), g + h),
    "closure": lambda f, g, h: closure(convolve(f, g)),
}
rising = curves(monotone=True, finite=True)
periodic = st.builds(staircase, st.integers(1, 4), st.integers(2, 7)) | rising


@pytest.mark.parametrize("name", OPERATIONS)
def test_with_little_work_allowed_the_sides_enclose_the_exact_result(name):
    cut_short = []

    @given(periodic, periodic, periodic)
    def check(f, g, h):
        exact = OPERATIONS[name](f, g, h)
        with pytest.MonkeyPatch.context() as patch:
            patch.setattr(truncation, "EXACT_WORK", 40)
            patch.setattr(truncation, "ROUGH_WORK", 20)
            rough = OPERATIONS[name](f, g, h)
        cut_short.append(rough.exact_until < exact.exact_until)
        for t in [*(Fraction(k, 2) for k in range(60)), 1000]:
            assert rough.lower(t) <= exact.lower(t) <= exact.upper(t) <= rough.upper(t)
            assert t >= rough.exact_until or rough(t) == exact(t)
        for distance in (horizontal_distance, vertical_distance):
            assert distance(f, rough) >= distance(f, exact)
            assert distance(rough, f) >= distance(exact, f)

    check()
    assert any(cut_short)


def test_unrelated_periods():
    first, second = signal(0.5, 40, 89.71), signal(0.5, 30, 61.37)
    both = first + second
    assert 5_000 < both.exact_until < math.inf
    assert both(4_999) == first(4_999) + second(4_999)
    for t in (10**6, 10**9):
        assert both.lower(t) <= first(t) + second(t) <= both.upper(t) < both.lower(t) + 20
    assert both.lower.rate == both.upper.rate == first.rate + second.rate
    with pytest.raises(InputError, match="exact only before"):
        both(10**9)


def test_fifty_signals_delay_a_small_flow_by_all_their_reds():
    cycles = [Fraction(600 + 11 * k, 10) for k in range(50)]
    path = convolve(*(signal(0.5, cycle / 2, cycle) for cycle in cycles))
    assert path.exact_until < math.inf
    assert horizontal_distance(token_bucket(2, 0.01), path) == sum(cycles) / 2 + 2 / Fraction(1, 2)
