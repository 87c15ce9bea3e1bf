"""Counts, loads, confidence and detector data."""

import itertools

import networkx as nx
import numpy as np
import pytest
from four_arms import crossroads
from hypothesis import given
from hypothesis import strategies as st
from support import NETWORKS, SHARED, needs_shared

import roadbound


def street(**last_road):
    return nx.DiGraph([("A", "B", {"length_m": 500}), ("B", "C", {"length_m": 500, **last_road})])


def test_a_count_and_a_density_give_the_papers_bound():
    figures = {"speed_kph": 36, "wave_kph": 18, "jam_density_vpkm": 100, "density_vpkm": 50}
    graph = nx.DiGraph([("A", "B", {"length_m": 600, "flow_vph": 450, "burst": 5, **figures})])
    # Corollary 2: τ + σ/q, with 30 cars flowing at 900 veh/h.
    assert roadbound.route(graph, "A", "B").trip.max_travel_time_s == pytest.approx(120 + 20)


def test_listed_trips_come_on_top_of_a_count():
    graph = street(flow_vph=1500)
    assert roadbound.route(graph, "A", "C", rate_vph=200).trip.status == "bounded"
    assert "1,900 veh/h" in roadbound.route(graph, "A", "C", rate_vph=400).trip.reason


def test_a_load_with_no_trips_leads_with_the_junctions(cli, tmp_path):
    graph = crossroads({"S": {"sign": "give_way"}, "N": {"sign": "give_way"}}, policy="give_way")
    result = roadbound.analyze(graph, load=0.3, gaps="random")
    assert str(result).startswith("Of 1 junction, traffic loses the most time at X (give_way)")
    roadbound.save_network(graph, tmp_path / "net.graphml")
    out = cli("analyze", tmp_path / "net.graphml", "--load", 0.3, "--gaps", "random").out
    row = next(line for line in out.splitlines() if line.startswith("X ")).replace(",", "").split()
    arriving = sum(road.flow_vph for road in result.roads if road.to_node == "X")
    assert float(row[2]) == pytest.approx(arriving, abs=1)
    # Even cars form no queue here, but each must still wait for its gap.
    assert float(row[-1]) > 6.5


def test_a_load_is_a_share_of_what_a_road_can_serve():
    graph = street(flow_vph=77)
    graph.nodes["B"]["policy"], graph["A"]["B"]["green_s"] = "signal", 30
    flows = [road.flow_vph for road in roadbound.analyze(graph, load=0.6).roads]
    assert flows == pytest.approx([0.6 * 600, 77])


@pytest.mark.parametrize("form", ["table", "json", "csv", "geojson"])
@pytest.mark.parametrize("command", [["analyze"], ["route", "A", "F"], ["compare"]])
def test_every_output_calls_an_estimate_an_estimate(cli, command, form):
    folder = NETWORKS / "tree"
    words = command[0], folder / "network.geojson", *command[1:], "--demand", folder / "demand.csv"
    assert "estimate" in cli(*words, "--format", form, "--confidence", 0.95).out
    plain = cli(*words, "--format", form).out
    assert ("estimate" if form == "table" else "guaranteed") in plain


@pytest.mark.parametrize(("burst", "even"), [(0, True), (2, False)])
def test_even_arrivals_are_named_beside_the_guarantee(cli, tmp_path, burst, even):
    result = roadbound.route(street(), "A", "C", rate_vph=900, burst=burst)
    assert ("1 min 12 s with perfectly even arrivals" in str(result)) == even
    assert any("confidence=0.95" in text for text in result.assumptions) == even
    roadbound.save_network(street(), tmp_path / "net.graphml")
    out = cli("route", tmp_path / "net.graphml", "A", "C", "--rate", 900, "--burst", burst).out
    assert all(heading in out for heading in ("Typical", "95%", "At most"))
    assert ("Random cars come in bunches" in " ".join(out.split())) == even


@given(st.lists(st.integers(0, 300), min_size=1, max_size=25), st.integers(0, 3600))
def test_a_fitted_burst_is_that_of_the_fullest_window(times, rate):
    windows = itertools.combinations_with_replacement(sorted(times), 2)
    fullest = max(sum(a <= t <= b for t in times) - rate / 3600 * (b - a) for a, b in windows)
    assert roadbound.fit_burst(rate, times_s=times) == pytest.approx(fullest)


@given(st.lists(st.floats(0, 299.9), min_size=1, max_size=40), st.integers(0, 3600))
def test_bins_never_give_a_smaller_burst_than_their_cars(times, rate):
    counts = np.bincount(np.array(times, dtype=int) // 30)
    binned = roadbound.fit_burst(rate, counts=counts, bin_s=30)
    assert binned >= roadbound.fit_burst(rate, times_s=times) - 1e-9


@needs_shared
def test_anaheim_from_its_counts(cli):
    folder = SHARED / "data" / "tntp"
    counts = "--counts", folder / "Anaheim_flow.tntp", "--duration", 3600
    done = cli("route", folder / "Anaheim_net.tntp", 1, 20, *counts)
    assert "takes at most" in done.out
    assert "The bottleneck is 120" in done.out


@needs_shared
def test_anaheim_with_its_full_demand():
    folder = SHARED / "data" / "tntp"
    trips = roadbound.analyze(folder / "Anaheim_net.tntp", folder / "Anaheim_trips.tntp").trips
    free_flow = np.median([trip.free_flow_s for trip in trips])
    assert free_flow == pytest.approx(744, abs=1)
    assert np.median([trip.max_travel_time_s for trip in trips]) <= 5.5 * free_flow
