"""A seeded part of benchmarks/bad_cases.py: the search against the bounds on random streets."""

import pytest
from random_streets import searched_case

from roadbound.solver.platoons.offsets import LatestDepartures
from roadbound.solver.platoons.pulses import Pulses
from roadbound.solver.platoons.whole_cycles import WholeCycles

RUNS = 8


@pytest.mark.parametrize("seed", [1, 3, 7, 9, 10, 11, 13, 16, 18, 31, 34, 37, 43, 45])
def test_no_run_beats_a_bound(seed):
    result = searched_case(seed, RUNS)[1]
    assert any(trip.max_travel_time_s for trip in result.trips)
    assert result.exceeded == []


@pytest.mark.parametrize(
    ("rule", "method", "factor", "seed"),
    [
        (LatestDepartures, "savings", 2.0, 61),
        (Pulses, "lower", 0.9, 1),
        (WholeCycles, "_busy_work", 0.5, 34),
    ],
    ids=["offsets", "pulses", "whole cycles"],
)
def test_the_search_catches_a_rule_that_claims_too_much(monkeypatch, rule, method, factor, seed):
    sound = getattr(rule, method)
    monkeypatch.setattr(rule, method, lambda *given: factor * sound(*given))
    assert searched_case(seed, RUNS)[1].exceeded
