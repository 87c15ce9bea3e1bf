"""A couple's three bounds against the laziest server that keeps it, and couples in series."""

import math
import pickle
from fractions import Fraction

from hypothesis import given
from hypothesis import strategies as st
from minplus.curve_oracle import curves

from roadbound.minplus import (
    ServiceCouple,
    closure,
    convolve,
    delta,
    epsilon,
    minimum,
    rate_latency,
    series,
    token_bucket,
    unit,
)
from roadbound.minplus.service_couple import RateLatencyCouple, travel_time

TIMES = [Fraction(k, 2) for k in range(30)]
HAIR = Fraction(1, 10**9)

from_zero = curves(monotone=True).map(lambda f: minimum(f, unit()))
arrivals = curves(monotone=True, finite=True).map(lambda f: minimum(f, unit()))
couples = st.builds(ServiceCouple, from_zero, st.one_of(from_zero, st.just(epsilon())))


def served(couple, inflow):
    return minimum(convolve(couple.beta, inflow), couple.lam)


@given(couples, arrivals, arrivals)
def test_the_three_bounds_hold_for_any_inflow_within_the_arrival_curve(couple, alpha, wish):
    inflow = convolve(wish, closure(alpha))
    outflow = served(couple, inflow)
    delay, backlog, output = couple.delay(alpha), couple.backlog(alpha), couple.output(alpha)
    sent, left = ({t: curve(t) for t in TIMES} for curve in (inflow, outflow))
    for t in TIMES:
        assert sent[t] - left[t] <= backlog + 1e-9
        assert delay == math.inf or outflow(t + Fraction(delay) + HAIR) >= sent[t]
        most = output(t)
        assert all(left[s + t] - left[s] <= most for s in TIMES if s + t in left)


def test_a_greedy_inflow_reaches_all_three_bounds():
    couple = ServiceCouple(rate_latency(2, 3), rate_latency(4, 5))
    alpha = token_bucket(6, 1)
    outflow = served(couple, alpha)
    assert couple.delay(alpha) == 5 + 6 / 4
    assert outflow(6.5) == 6
    assert couple.backlog(alpha) == alpha(5) - outflow(5) == 11
    # A server may also release all that it holds at once.
    assert couple.output(alpha)(2) == alpha(7) - outflow(5) == 13


@given(couples, couples, arrivals)
def test_a_series_is_one_server_after_the_other(first, second, inflow):
    assert served(first.then(second), inflow) == served(second, served(first, inflow))


@given(couples, couples, couples)
def test_series_associates(a, b, c):
    assert series([a, b, c]) == a.then(b).then(c) == a.then(b.then(c))


def test_order_matters():
    held = ServiceCouple(rate_latency(2, 1), rate_latency(2, 10))
    slow = ServiceCouple(rate_latency(1, 1))
    alpha = token_bucket(4, 0.5)
    # Cars held at the start still have the slow server ahead of them, or else behind them.
    assert held.then(slow).delay(alpha) == 10 + 1 + 4 / 1
    assert slow.then(held).delay(alpha) == 10 + 4 / 2


def test_no_servers_take_no_time():
    alpha = token_bucket(4, 0.5)
    assert (series([]).delay(alpha), series([]).backlog(alpha)) == (0, 0)


def test_a_lone_car_waits_for_service_to_begin():
    nothing = token_bucket(0, 0)
    assert travel_time(ServiceCouple(delta(4), rate_latency(1, 7)), nothing) == 7
    assert travel_time(ServiceCouple(rate_latency(1, 7)), nothing) == 7
    assert travel_time(ServiceCouple(rate_latency(0, 0)), nothing) == math.inf


def test_a_couple_of_four_figures_equals_its_curves():
    beta = rate_latency(1, 2)
    short = RateLatencyCouple(1.0, 2.0, 3.0, 4.0)
    full = ServiceCouple(beta, minimum(beta, rate_latency(3, 4)))
    assert (short, hash(short)) == (full, hash(full))
    assert pickle.loads(pickle.dumps([short, full])) == [full, short]
    assert RateLatencyCouple(1.0, 2.0, math.inf, 0.0) == ServiceCouple(beta) != short
