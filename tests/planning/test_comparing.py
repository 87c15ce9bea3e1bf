"""Scenarios, signal timing and the safest path."""

import networkx as nx
import pytest
from random_networks import random_case
from samples import write
from support import NETWORKS

import roadbound
from roadbound import Scenario, Trip
from roadbound.network import routing

ARTERIAL = NETWORKS / "arterial" / "network.geojson", NETWORKS / "arterial" / "demand.csv"
TREE = NETWORKS / "tree" / "network.geojson", NETWORKS / "tree" / "demand.csv"
POLICIES = ["fifo", "priority", "signal"]


def times(result):
    return [trip.max_travel_time_s for trip in result.trips]


def test_figures_of_a_comparison():
    comparison = roadbound.compare(*TREE, [*POLICIES, Scenario(name="more", demand_factor=1.5)])
    fifo, priority = comparison["fifo"], comparison["priority"]
    assert times(priority) == times(roadbound.analyze(*TREE, policy="priority"))
    weights = [trip.rate_vph + trip.burst for trip in fifo.trips]
    mean = sum(w * time for w, time in zip(weights, times(fifo), strict=True)) / sum(weights)
    assert (fifo.worst_s, fifo.mean_s) == pytest.approx((max(times(fifo)), mean))
    assert (priority.gaining, priority.losing) == ([0], [1, 2])
    assert comparison["more"].headroom == pytest.approx(fifo.headroom / 1.5)
    for factor, unbounded in ((0.99, False), (1.01, True)):
        grown = Scenario(name="grown", demand_factor=factor * fifo.headroom)
        assert bool(roadbound.compare(*TREE, [grown])[0].unbounded) == unbounded


def test_a_scenario_does_not_win_by_losing_its_long_trips():
    comparison = roadbound.compare(*ARTERIAL, ["roundabout", "signal"], at=["J2"])
    assert comparison["roundabout"].unbounded
    assert comparison["roundabout"].worst_s is None
    assert comparison.best.name == "signal"


def test_a_scenario_file_changes_timings_but_not_routes():
    scenarios = roadbound.load_scenarios(NETWORKS / "arterial" / "scenarios.toml")
    graph = roadbound.load_network(ARTERIAL[0])
    comparison = roadbound.compare(graph, ARTERIAL[1], scenarios)
    assert len({tuple(trip.path for trip in s.trips) for s in comparison.scenarios}) == 1
    graph.nodes["J3"]["cycle_s"] = 50
    for start, green in {"J2": 29, "J4": 29, "N3": 13, "S3": 13}.items():
        graph[start]["J3"][0]["green_s"] = green
    assert times(comparison["short cycle at J3"]) == times(roadbound.analyze(graph, ARTERIAL[1]))


@pytest.mark.parametrize(
    ("toml", "words"),
    [
        ("[[scenario]\n", "line 1"),
        ('[[scenario]]\nname = "a"\npolcy = "fifo"', "polcy"),
        ('[[scenario]]\nname = "a"\npolicy = "os:system"', "unknown policy"),
        ('[[scenario]]\nname = "a"\npolicy = "signal"\nat = ["Z"]', "unknown node 'Z'"),
        ('[[scenario]]\nname = "a"\nroad = [{from = "A", to = "F", lanes = 2}]', "no road runs"),
    ],
)
def test_a_bad_scenario_file(tmp_path, cli, toml, words):
    done = cli(
        "compare", TREE[0], "--demand", TREE[1], "--scenarios", write(tmp_path, "s.toml", toml)
    )
    assert done.code == 2
    assert "s.toml" in done.err
    assert words in done.err


def test_jobs_give_the_same_answer(cli):
    words = "compare", TREE[0], "--demand", TREE[1], "--format", "json"
    assert cli(*words, "--jobs", 2).json == cli(*words).json


def test_a_dask_cluster_gives_the_same_answer():
    dask = pytest.importorskip("dask.distributed")
    settings = {"n_workers": 1, "threads_per_worker": 2, "dashboard_address": None}
    with dask.LocalCluster(**settings) as cluster, dask.Client(cluster) as client:
        spread = roadbound.compare(*ARTERIAL, POLICIES, executor=client.get_executor())
    assert spread.records() == roadbound.compare(*ARTERIAL, POLICIES).records()


def test_retiming_saves_a_network_with_a_lower_bound(tmp_path, cli):
    saved = tmp_path / "retimed.graphml"
    words = "timing", ARTERIAL[0], "--demand", ARTERIAL[1], "--tries", 80, "--format", "json"
    given, retimed = cli(*words, "--save", saved).json["scenarios"]
    assert retimed["worst_s"] < 0.9 * given["worst_s"]
    found = max(times(roadbound.analyze(saved, ARTERIAL[1])))
    assert found == pytest.approx(retimed["worst_s"], abs=1e-3)
    assert min(r.green_s or 99 for *_, r in roadbound.load_network(saved).edges(data="road")) >= 7


@pytest.mark.parametrize("seed", [0, *range(2, 9)])
def test_retiming_never_makes_it_worse(seed):
    graph, trips = random_case(seed, policy="signal")
    timing = roadbound.time_signals(graph, trips, tries=12, duration_s=600)
    before, after = (roadbound.analyze(g, trips, duration_s=600) for g in (graph, timing.network))
    assert max(times(after)) <= max(times(before)) * (1 + 1e-9)


def test_the_safest_path_goes_round_a_red(cli, tmp_path):
    graph = nx.DiGraph()
    nx.add_path(graph, "ABD", length_m=500, green_s=30)
    nx.add_path(graph, "ACD", length_m=750)
    graph.nodes["B"]["policy"] = "signal"
    result = roadbound.route(graph, "A", "D", safest=3)
    assert (result.trip.path, result.trip.max_travel_time_s) == (tuple("ACD"), pytest.approx(108))
    assert result.fastest.trip.max_travel_time_s == pytest.approx(72 + 60)
    roadbound.save_network(graph, tmp_path / "net.graphml")
    assert "A > B > D" in cli("route", tmp_path / "net.graphml", "A", "D", "--safest").out


def test_bounded_searches_find_the_fastest_paths(monkeypatch):
    monkeypatch.setattr(routing, "_WORTH_LANDMARKS", 0)
    monkeypatch.setattr(routing, "_DISTANCES_AT_ONCE", 400)
    graph = roadbound.load_network(NETWORKS / "helsinki" / "network.graphml")
    nodes = sorted(graph)
    trips = [Trip(origin=a, destination=b) for a, b in zip(nodes, nodes[7:], strict=False)]
    fastest = dict(
        nx.all_pairs_dijkstra_path_length(
            graph, weight=lambda a, b, edges: min(e["road"].free_flow_s for e in edges.values())
        )
    )
    for trip in roadbound.analyze(graph, trips).trips:
        assert trip.free_flow_s == pytest.approx(fastest[trip.origin].get(trip.destination))
