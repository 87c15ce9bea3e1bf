"""The paper's results, as published."""

import math
from fractions import Fraction

import pytest
from hypothesis import given
from hypothesis import strategies as st
from roads.example_one import cell_roads, even, example, inflows

from roadbound.errors import InputError
from roadbound.minplus import (
    closure,
    convolve,
    delta,
    epsilon,
    gamma,
    minimum,
    positive_part,
    rate_latency,
    staircase,
    token_bucket,
    unit,
    vertical_distance,
)
from roadbound.roads import (
    CellRoad,
    Road,
    corollary_1,
    corollary_2,
    matrix_form,
    open_couple,
    road_couple,
    run_ring,
    theorem_1,
)


def monomial(gain, shift):
    return convolve(gamma(gain), delta(shift))


def circuits(road):
    """The a of Theorem 1, term by term."""
    m, cars, room = len(road.cars), road.total_cars, road.section_storage
    forward, backward = road.section_length / road.speed, road.section_length / road.wave_speed
    return minimum(
        monomial(cars, m * forward),
        monomial(room, forward + backward),
        monomial(m * room - cars, m * backward),
    )


@pytest.mark.parametrize(
    ("total", "factors", "extra", "lam_is_beta"),
    [
        (1, [(1, 6)], [(0, 5), (1, 6), (2, 8), (3, 10)], True),
        (2, [(1, 3)], [(0, 8), (1, 10)], False),
        (3, [(1, 3), (3, 12)], [(0, 10)], True),
    ],
)
def test_example_1(total, factors, extra, lam_is_beta):
    star = convolve(*(closure(monomial(*factor)) for factor in factors))
    beta = positive_part(convolve(gamma(-total), star))
    couple = theorem_1(even(total))
    assert couple.beta == beta
    assert couple.lam == minimum(beta, *(monomial(*term) for term in extra))
    assert (couple.lam == beta) == lam_is_beta


@pytest.mark.parametrize(
    ("total", "values"),
    [
        (1, "0 0 0 0 0 0 1 1 1 1 1 1 2 2 2 2 2 2"),
        (2, "0 0 0 0 0 0 1 1 1 2 2 2 3 3 3 4 4 4"),
        (3, "0 0 0 0 0 0 0 0 0 0 0 0 1 1 1 2 2 2"),
    ],
)
def test_example_1_at_whole_times(total, values):
    beta = theorem_1(even(total)).beta
    assert " ".join(str(beta(t)) for t in range(1, 19)) == values


@given(cell_roads())
def test_theorem_1_is_its_formula(road):
    m, cars, room = len(road.cars), road.total_cars, road.section_storage
    forward, backward = road.section_length / road.speed, road.section_length / road.wave_speed
    beta = positive_part(convolve(gamma(-cars), closure(circuits(road))))
    initial = minimum(
        unit(),
        *(monomial(max(cars - k * room, 0), (m - k) * forward) for k in range(1, m)),
        *(monomial(max(k * room - cars, 0), k * backward) for k in range(1, m)),
    )
    couple = theorem_1(road)
    assert couple.beta == beta
    assert couple.lam == minimum(beta, positive_part(convolve(gamma(-cars), initial)))


@pytest.mark.parametrize("twelfths", range(13))
@pytest.mark.parametrize("spread", [True, False])
def test_the_flow_of_system_4_is_on_the_fundamental_diagram(twelfths, spread):
    total = Fraction(twelfths, 2)
    road = even(total) if spread else example([min(max(total - i, 0), 1) for i in range(6)])
    density = total / 6
    flow = min(density, (1 - density) / 2)
    assert road.flow == flow
    # Every circuit's period divides 12, and the start has worn off by t = 48.
    for count in run_ring(road, until=61).counts:
        assert count(60) - count(48) == 12 * flow


@given(cell_roads(most_sections=4))
def test_the_matrix_form_grows_at_the_diagrams_flow(road):
    couple = matrix_form(road).response()
    assert couple.beta.rate == couple.lam.rate == road.flow


@given(cell_roads(most_sections=4), st.data())
def test_formula_9_is_what_system_5_does(road, data):
    _, inflow = data.draw(inflows(2 * road.capacity))
    couple = matrix_form(road).response()
    predicted = minimum(convolve(couple.beta, inflow), couple.lam)
    assert predicted.points(20) == run_ring(road, inflow, until=20).outflow.points(20)


def test_the_closure_of_the_matrix_is_the_one_in_the_proof():
    road = example([1, Fraction(1, 2), 0, 0, 1, Fraction(1, 4)])
    star, m = closure(circuits(road)), 6
    paths = matrix_form(road).closure()
    for i in range(m):
        for j in range(m):
            ahead = [road.cars[(j + k) % m] for k in range((i - j) % m)]
            behind = [1 - road.cars[(i + k) % m] for k in range((j - i) % m)]
            ways = minimum(monomial(sum(ahead), len(ahead)), monomial(sum(behind), 2 * len(behind)))
            assert paths[i][j] == convolve(star, ways)


@given(cell_roads())
def test_corollary_1_lies_under_theorem_1(road):
    relaxed, full = corollary_1(road), theorem_1(road)
    assert relaxed.beta == rate_latency(road.flow, road.total_cars / road.flow)
    assert vertical_distance(relaxed.beta, full.beta) == 0
    assert vertical_distance(relaxed.lam, full.lam) == 0


@given(cell_roads(), st.sampled_from([0, 1, 7]), st.sampled_from([1, Fraction(1, 3)]))
def test_corollary_2_gives_the_distances_to_corollary_1(road, burst, share):
    rate = share * road.flow
    alpha, couple = token_bucket(burst, rate), corollary_1(road)
    delay, backlog, output = corollary_2(road, burst, rate)
    assert float(delay) == couple.delay(alpha)
    assert float(backlog) == couple.backlog(alpha)
    assert all(output(t) == couple.output(alpha)(t) for t in (Fraction(1, 9), 1, 100))


@pytest.mark.parametrize("wave", [Fraction(1, 4), Fraction(1, 2), 1, 2])
def test_formulas_10_and_11(wave):
    for density in (Fraction(k, 48) for k in range(1, 48)):
        road = CellRoad([density] * 6, section_length=1, speed=1, wave_speed=wave, jam_density=1)
        assert road.max_time == 6 * max(1, density / (1 - density) / wave, 2 * density / wave)
        assert road.max_time == corollary_2(road, 0, road.flow).delay
        low, high = road.excess_densities or (0, 0)
        assert (road.max_time > road.average_time) == (low < density < high)


def test_appendix_a():
    assert closure(monomial(2, 3)) == staircase(2, 3)
    assert vertical_distance(rate_latency(Fraction(2, 3), 0), staircase(2, 3)) == 0


def test_an_empty_or_jammed_ring_serves_nothing():
    for road, time in ((even(0), 6), (even(6), math.inf)):
        assert road.average_time == time
        assert theorem_1(road).delay(token_bucket(1, 0)) == math.inf
        assert corollary_2(road, 1, 0) == (math.inf, math.inf, epsilon())


@pytest.mark.parametrize("density", [5, 24, 30, 75, 140])
@pytest.mark.parametrize(("model", "exact"), [("ring", corollary_1), ("open", open_couple)])
def test_networks_use_the_same_couples_in_si_units(density, model, exact):
    road = Road(length_m=730, speed_kph=60, lanes=2, density_vpkm=density)
    used, cells = road_couple(road, model), exact(CellRoad.from_road(road, sections=7))
    for t in range(0, 4000, 13):
        assert float(used.beta(t)) == pytest.approx(float(cells.beta(t)), abs=1e-9)
        assert float(used.lam(t)) == pytest.approx(float(cells.lam(t)), abs=1e-9)


@pytest.mark.parametrize(
    ("attempt", "words"),
    [
        (lambda: example([]), "cars is empty"),
        (lambda: example([0, 2]), r"cars\[1\] is 2, but a section holds 1"),
        (lambda: example([-1]), r"cars\[0\] is -1"),
        (lambda: CellRoad.from_road(Road(length_m=100), 0), "sections is 0"),
        (lambda: CellRoad.from_road(Road(length_m=100), 2.5), "sections is 2.5"),
        (lambda: corollary_2(even(1), math.nan, 0), "burst is nan"),
        (lambda: run_ring(even(1), until=0), "until is 0"),
        (lambda: run_ring(even(1), 5 - token_bucket(0, 1), until=9), "never falls"),
    ],
)
def test_bad_input(attempt, words):
    with pytest.raises(InputError, match=words):
        attempt()
