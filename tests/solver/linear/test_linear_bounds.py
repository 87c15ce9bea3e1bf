"""Linear programming: what it gains, that traffic cannot beat it, and how it fails."""

import subprocess
import sys
from types import SimpleNamespace

import networkx as nx
import pytest
import scipy.optimize
from random_networks import random_case

import roadbound
from roadbound import Trip
from roadbound.solver.linear import bounds

ROAD = {"length_m": 300, "speed_kph": 54, "capacity_vph": 1800}


def ring(load, size=6, hops=4):
    graph = nx.DiGraph([(f"n{i}", f"n{(i + 1) % size}", ROAD) for i in range(size)])
    paths = [[f"n{(i + k) % size}" for k in range(hops + 1)] for i in range(size)]
    rate = 1800 * load / hops
    return graph, [
        Trip(origin=path[0], destination=path[-1], path=path, rate_vph=rate, burst=5)
        for path in paths
    ]


def times(result):
    return [trip.max_travel_time_s for trip in result.trips]


def test_two_merges_by_hand():
    """A's 10 cars enter in 20 s. B's 10 can join the last of them, and hold it for 20 s more."""
    graph = nx.DiGraph([("A", "B", ROAD), ("B", "C", ROAD)])
    demand = [Trip(origin=x, destination="C", rate_vph=0, burst=10) for x in "AB"]
    assert times(roadbound.analyze(graph, demand, method="linear"))[0] == pytest.approx(40 + 40)


def test_a_ring_gains_and_says_so():
    plain, auto = (roadbound.analyze(*ring(0.8), method=method) for method in ("plain", "auto"))
    assert {trip.method for trip in plain.trips} == {"plain"}
    assert {trip.method for trip in auto.trips} == {"linear"}
    assert max(times(auto)) < 0.6 * min(times(plain))
    assert auto.records()[0]["method"] == "linear"
    graph, demand = ring(0.8)
    assert times(roadbound.route(graph, "n2", "n0", demand=demand)) == times(auto)[2:3]


def test_the_fixed_point_bounds_a_loop_that_the_plain_method_cannot():
    case = ring(0.93)
    assert set(times(roadbound.analyze(*case, method="plain"))) == {None}
    checked = roadbound.simulate(*case, runs=12, queues="vertical")
    assert None not in times(checked)
    assert checked.exceeded == []
    assert set(times(roadbound.analyze(*ring(1.01)))) == {None}


def test_a_larger_network_gets_it_only_on_request():
    case = ring(0.5, size=bounds.MOST_TRIPS + 1, hops=2)
    assert {trip.method for trip in roadbound.analyze(*case).trips} == {"plain"}
    assert {trip.method for trip in roadbound.analyze(*case, method="linear").trips} == {"linear"}
    with pytest.raises(roadbound.InputError, match="use auto, plain or linear"):
        roadbound.analyze(*case, method="lp")


def test_the_search_beats_no_linear_bound():
    shares = []
    for seed in range(12):
        case = random_case(seed, policy=[None, "fifo", "signal"][seed % 3], counts=seed == 9)
        checked = roadbound.simulate(*case, runs=12, seed=seed, queues="vertical")
        assert checked.exceeded == [], seed
        linear = [trip for trip in checked.trips if trip.method == "linear"]
        shares += [trip.simulated_max_s / trip.max_travel_time_s for trip in linear]
    # The check has teeth only if some runs come close.
    assert sum(share > 0.98 for share in shares) >= 5


@pytest.mark.parametrize(("status", "said"), [(1, "ran out of time"), (2, "failed"), (4, "failed")])
def test_a_solver_that_fails_leaves_the_plain_bound(monkeypatch, status, said):
    monkeypatch.setattr(scipy.optimize, "linprog", lambda *_, **__: SimpleNamespace(status=status))
    result = roadbound.analyze(*ring(0.5))
    assert result.trips == roadbound.analyze(*ring(0.5), method="plain").trips
    assert f"Linear programming {said} for 6 of 6 trips, which keep the plain bound" in (
        result.warnings
    )


def test_no_time_leaves_the_plain_bound(monkeypatch):
    monkeypatch.setitem(bounds._SECONDS, "auto", 0.0)
    graph, demand = ring(0.5)
    result = roadbound.route(graph, "n0", "n4", demand=demand)
    assert result.trip.method == "plain"
    assert any("ran out of time for this trip" in warning for warning in result.warnings)


def test_the_solver_is_not_imported_where_it_cannot_help():
    program = f"""
import sys, networkx, roadbound
trip = dict(origin="A", destination="B", rate_vph=300, burst=3)
assert roadbound.analyze(networkx.DiGraph([("A", "B", {ROAD})]), [trip, trip]).trips
assert "scipy.optimize" not in sys.modules
"""
    subprocess.run([sys.executable, "-c", program], check=True)
