"""The laws of the dioid, and the paper's properties (P1) to (P5) but for (P4)."""

import math
import pickle
from fractions import Fraction

import pytest
from hypothesis import assume, given
from hypothesis import strategies as st
from minplus.curve_oracle import curves

from roadbound.errors import InputError
from roadbound.minplus import (
    closure,
    convolve,
    deconvolve,
    delta,
    epsilon,
    gamma,
    minimum,
    piecewise,
    rate_latency,
    signal,
    staircase,
    token_bucket,
    unit,
)

rising = curves(monotone=True)
any_curve = st.one_of(curves(), rising)


def same(f, g):
    assume(f.exact_until == g.exact_until == math.inf)
    return f == g


def under(f, g):
    return same(minimum(f, g), f)


@given(any_curve, any_curve, any_curve)
def test_minimum_is_an_idempotent_sum(f, g, h):
    assert minimum(f, g) == minimum(g, f)
    assert minimum(minimum(f, g), h) == minimum(f, minimum(g, h))
    assert minimum(f, f) == minimum(f, epsilon()) == f


@given(any_curve, any_curve, any_curve)
def test_convolution_is_a_commutative_product(f, g, h):
    assert convolve(f, unit()) == f
    assert convolve(f, epsilon()) == epsilon()
    assert same(convolve(f, g), convolve(g, f))
    assert same(convolve(convolve(f, g), h), convolve(f, convolve(g, h)))


@given(any_curve, any_curve, any_curve)
def test_convolution_distributes_over_minimum(f, g, h):
    assert same(convolve(f, minimum(g, h)), minimum(convolve(f, g), convolve(f, h)))


@given(rising, rising, rising)
def test_deconvolution_is_the_residual_of_convolution(f, g, h):
    assert under(f, convolve(deconvolve(f, g), g))
    assert same(deconvolve(deconvolve(f, g), h), deconvolve(f, convolve(g, h)))


@given(rising, rising)
def test_properties_of_the_closure(f, g):
    star = closure(f)
    assert under(star, convolve(f, star))
    assert under(convolve(f, star), f)
    assert (f(0) == 0) == same(convolve(f, star), star)
    assert same(closure(minimum(f, g)), convolve(star, closure(g)))
    assert same(minimum(unit(), convolve(f, star)), star)


@given(rising, st.fractions(-3, 3, max_denominator=4), st.fractions(0, 5, max_denominator=4))
def test_a_gain_adds_and_a_shift_delays(f, gain, shift):
    moved = convolve(gamma(gain), delta(shift), f)
    for t in (Fraction(k, 4) for k in range(60)):
        assert moved(t) == f(max(t - shift, 0)) + gain


@given(any_curve)
def test_a_curve_is_a_value(f):
    copy = pickle.loads(pickle.dumps(f))
    assert (copy, hash(copy)) == (f, hash(f))
    assert f + 1 != f


@pytest.mark.parametrize(
    ("curve", "values"),
    [
        (epsilon(), [math.inf] * 5),
        (unit(), [0, *[math.inf] * 4]),
        (gamma(2), [2, *[math.inf] * 4]),
        (delta(3), [0, 0, 0, math.inf, math.inf]),
        (token_bucket(2, 4), [0, 4, 14, 16, 402]),
        (token_bucket(2, 4, duration=3), [0, 4, 14, 14, 14]),
        (rate_latency(2, 3), [0, 0, 0, 1, 194]),
        (staircase(2, 3), [0, 2, 2, 4, 68]),
        (signal(2, green=1, cycle=4), [0, 0, 0, 1, 50]),
    ],
)
def test_named_curves(curve, values):
    assert [curve(t) for t in (0, 0.5, 3, 3.5, 100)] == values


@pytest.mark.parametrize(
    ("attempt", "words"),
    [
        (lambda: token_bucket(-1, 1), "burst is -1"),
        (lambda: token_bucket("5", 1), "burst is '5'"),
        (lambda: rate_latency(1, math.nan), "latency is nan"),
        (lambda: staircase(1, 0), "period is 0"),
        (lambda: signal(1, green=91, cycle=90), "longer than its cycle"),
        (lambda: piecewise([(1, 0)]), "from t = 0"),
        (lambda: piecewise([(0, 0), (1, math.inf)]), "by a jump"),
        (lambda: piecewise([(0, 0), (1, 1)], period=2), "span it"),
        (lambda: unit()(-1), "t is -1"),
        (lambda: -unit(), "no negative"),
        (lambda: closure(gamma(-1)), "never negative"),
        (lambda: deconvolve(unit(), epsilon()), "by ε"),
    ],
)
def test_bad_input(attempt, words):
    with pytest.raises(InputError, match=words):
        attempt()
