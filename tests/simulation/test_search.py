"""The search against the bounds."""

import csv

import networkx as nx
import pytest
from random_networks import POLICIES, random_case
from support import NETWORKS, SHARED, needs_shared

import roadbound
from roadbound import Trip
from roadbound.solver.waits.queue_service import Service

TREE = NETWORKS / "tree" / "network.geojson", NETWORKS / "tree" / "demand.csv"
REACHED = ["ring-50", "ring-80", "onramps-50", "onramps-80"]
REACHED += [f"tree-{policy}" for policy in ("fifo", "priority", "share", "blind", "signal")]


def searched(seed, policy, counts=False):
    graph, trips = random_case(seed, policy=policy, counts=counts)
    return roadbound.simulate(graph, trips, runs=40, seed=seed, grain_s=0.1, queues="vertical")


@pytest.fixture
def waits_cut_by_a_tenth(monkeypatch):
    true_waits = Service.waits
    monkeypatch.setattr(Service, "waits", lambda *given: 0.9 * true_waits(*given))


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize("policy", [*POLICIES, None])
def test_no_run_exceeds_its_bound(policy, seed):
    result = searched(seed, policy, counts=seed == 2)
    assert result.exceeded == []
    for trip in result.trips:
        assert trip.simulated_max_s >= trip.free_flow_s - 1e-6
        assert trip.tolerance_s <= 0.1 * 2 * len(trip.path)


@pytest.mark.parametrize("policy", POLICIES)
@pytest.mark.usefixtures("waits_cut_by_a_tenth")
def test_the_same_search_catches_a_solver_whose_waits_are_cut_by_a_tenth(policy):
    assert any(searched(seed, policy, counts=seed == 2).exceeded for seed in range(4))


@pytest.mark.usefixtures("waits_cut_by_a_tenth")
def test_an_excess_is_reported_loudly(cli):
    done = cli(
        "simulate",
        TREE[0],
        "--demand",
        TREE[1],
        "--policy",
        "priority",
        "--runs",
        60,
        "--queues",
        "vertical",
    )
    assert done.code == 1
    assert done.out.startswith("BOUND EXCEEDED")
    assert "Do not rely on this bound" in done.err


@needs_shared
@pytest.mark.parametrize("case", REACHED)
def test_the_search_reaches_what_is_known_to_be_reachable(case):
    folder = SHARED / "cases" / case
    result = roadbound.simulate(
        folder / "network.geojson", folder / "demand.csv", queues="vertical"
    )
    expected = csv.DictReader((folder / "expected.csv").read_text().splitlines())
    assert result.exceeded == []
    for trip, row in zip(result.trips, expected, strict=True):
        assert trip.simulated_max_s >= 0.95 * float(row["at_least_s"])


def test_a_signal_by_hand():
    graph = nx.DiGraph(
        [("A", "B", {"length_m": 500, "green_s": 30}), ("B", "C", {"length_m": 500})]
    )
    graph.nodes["B"]["policy"] = "signal"
    (trip,) = roadbound.simulate(graph, [Trip(origin="A", destination="C", burst=20)]).trips
    # A green passes 15 cars, so the last of 20 meets two reds of 60 s and drains for 40 s.
    assert trip.simulated_max_s == pytest.approx(72 + 120 + 40, abs=0.5)


def test_a_seed_gives_one_result(cli):
    words = "simulate", TREE[0], "--demand", TREE[1], "--runs", 30, "--format", "json"
    first, again = cli(*words).json, cli(*words).json
    assert first == again
    assert all(t["free_flow_s"] < t["simulated_max_s"] for t in first["trips"])
