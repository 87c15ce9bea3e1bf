"""Poisson cars against the estimates."""

import math
import runpy
import statistics
from concurrent.futures import ThreadPoolExecutor

import networkx as nx
import pytest
from four_arms import crossroads
from support import NETWORKS, SHARED, needs_shared

import roadbound
from roadbound import Trip
from roadbound.simulation.everyday import runs

ROAD = nx.DiGraph([("A", "B", {"length_m": 1000})])


def ratios(result, fewest_cars=1):
    enough = (trip for trip in result.trips if trip.cars >= fewest_cars)
    return [trip.max_travel_time_s / trip.simulated_quantile_s for trip in enough]


def test_one_road_is_the_textbook_queue():
    demand = [Trip(origin="A", destination="B", rate_vph=900)]
    (trip,) = roadbound.simulate(ROAD, demand, arrivals="poisson").trips
    # In an M/D/1 queue a share of the cars equal to the load has to wait.
    assert trip.max_travel_time_s == pytest.approx(72)
    assert trip.share_over == pytest.approx(0.5, abs=0.01)


def test_a_seed_gives_the_same_cars_on_any_executor():
    demand = [Trip(origin="A", destination="B", rate_vph=1500)]

    def run(**options):
        return roadbound.simulate(ROAD, demand, confidence=0.95, runs=4, **options).trips

    with ThreadPoolExecutor(3) as executor:
        assert run(seed=1) == run(seed=1, executor=executor) != run(seed=2)


def test_compiled_code_gives_what_python_gives(monkeypatch):
    scenario = NETWORKS / "high-street" / "scenario.sumocfg"
    plain = roadbound.simulate(scenario, confidence=0.95, runs=2).trips
    monkeypatch.setattr(runs, "_INTERPRETED_WORK", 0)
    assert roadbound.simulate(scenario, confidence=0.95, runs=2).trips == plain


@pytest.mark.parametrize("name", ["grid", "helsinki", "arterial"])
def test_the_estimate_is_near_the_simulated_time(name):
    folder = NETWORKS / name
    files = next(folder.glob("network.*")), folder / "demand.csv"
    result = roadbound.simulate(*files, confidence=0.95, runs=5)
    assert sum(trip.cars for trip in result.trips) > 3000
    assert 0.95 <= statistics.median(ratios(result)) <= 1.1
    assert result.share_over <= 0.08


@pytest.mark.parametrize("policy", ["priority", "share", "give_way", "roundabout", "all_way_stop"])
def test_so_it_is_under_other_controls(policy):
    files = NETWORKS / "tree" / "network.geojson", NETWORKS / "tree" / "demand.csv"
    demand = [
        t.model_copy(update={"rate_vph": t.rate_vph / 2}) for t in roadbound.load_demand(files[1])
    ]
    result = roadbound.simulate(files[0], demand, policy=policy, confidence=0.95, runs=20)
    assert all(0.9 <= ratio <= 1.3 for ratio in ratios(result))


def test_a_full_road_holds_up_cars_for_another_exit():
    lengths = {"AB": 500, "BC": 50, "CD": 500, "BE": 500}
    graph = nx.DiGraph([(*ends, {"length_m": length}) for ends, length in lengths.items()])
    graph["C"]["D"]["capacity_vph"] = 300
    rates = {"D": 600, "E": 300}
    demand = [Trip(origin="A", destination=end, rate_vph=rate) for end, rate in rates.items()]
    result = roadbound.simulate(graph, demand, duration_s=1800, confidence=0.95, runs=30)
    # All cars leave in order at half the rate that they come, so one that comes at t waits t.
    bystander = result.trips[1]
    assert bystander.simulated_quantile_s == pytest.approx(72 + 0.95 * 1800, rel=0.1)
    assert bystander.max_travel_time_s == pytest.approx(72 + 0.95 * 1800, rel=0.1)


def test_a_side_road_passes_the_capacity_that_random_gaps_state():
    graph = crossroads({"S": {"sign": "give_way"}}, policy="give_way")
    demand = [
        Trip(origin="W", destination="E", rate_vph=900),
        Trip(origin="S", destination="N", burst=300, duration_s=1),
    ]
    side = roadbound.simulate(graph, demand, gaps="random", confidence=0.5, runs=40).trips[1]
    harders = 0.25 * math.exp(-0.25 * 6.5) / (1 - math.exp(-0.25 * 3.5))
    assert side.simulated_quantile_s - side.free_flow_s == pytest.approx(150 / harders, rel=0.06)


def test_a_turning_car_frees_its_lane_where_the_junction_holds_it():
    def straight_on(path_m):
        turns = [{"to": "N", "length_m": path_m}, {"to": "E"}]
        graph = crossroads({"W": {"turns": turns}}, policy="signal")
        rates = {"WE": 450, "WN": 40, "EW": 700, "NS": 500}
        demand = [Trip(origin=a, destination=b, rate_vph=rate) for (a, b), rate in rates.items()]
        result = roadbound.simulate(graph, demand, vehicles="real", confidence=0.95, runs=8)
        return result.trips[0].simulated_quantile_s

    assert straight_on(path_m=25) < 0.8 * straight_on(path_m=10)


def test_counted_traffic_does_not_jam_a_road_that_it_is_known_to_pass():
    graph = nx.DiGraph()
    graph.add_edge("A", "B", length_m=500, flow_vph=1200)
    graph.add_edge("B", "C", length_m=15, flow_vph=400, green_s=40)
    graph.add_edge("C", "D", length_m=500, flow_vph=400)
    graph.add_edge("B", "E", length_m=500, flow_vph=800)
    graph.nodes["C"]["policy"] = "signal"
    demand = [Trip(origin="A", destination=end) for end in "DE"]
    result = roadbound.simulate(graph, demand, confidence=0.95, runs=10)
    assert all(0.9 <= ratio <= 1.3 for ratio in ratios(result))
    assert any("takes no room" in text for text in result.assumptions)


@needs_shared
@pytest.mark.parametrize(("case", "right"), [("busy-give-way", 200), ("summed-percentiles", 277)])
def test_the_reference_estimates(case, right):
    files = (SHARED / "faults" / case / name for name in ("network.geojson", "demand.csv"))
    trip = roadbound.analyze(*files, confidence=0.95).trips[0]
    assert trip.max_travel_time_s == pytest.approx(right, rel=0.1)


@needs_shared
@pytest.mark.parametrize("name", ["cologne1", "ingolstadt1"])
def test_against_the_cars_that_sumo_drove(name):
    score, folder = runpy.run_path(SHARED / "score_sumo.py")["score"], SHARED / "data/sumo" / name
    trips = roadbound.simulate(folder / "scenario.sumocfg", confidence=0.95, runs=10).records()
    assert score(folder, {"trips": trips})["error_at_95"] <= 0.25
    assert score(folder, {"trips": trips}, "simulated_quantile_s")["error_at_95"] <= 0.15


@needs_shared
def test_helsinkis_raw_streets_at_a_load():
    demand = [Trip(origin="60.1651,24.9393", destination="60.1760,24.9500")]
    streets = SHARED / "data" / "osm" / "helsinki-ways.geojson"
    result = roadbound.simulate(streets, demand, load=0.6, confidence=0.95, runs=3)
    assert 0.9 <= ratios(result)[0] <= 1.3


@needs_shared
def test_anaheim():
    folder = SHARED / "data" / "tntp"
    trips = roadbound.load_demand(folder / "Anaheim_trips.tntp")
    demand = [trip.model_copy(update={"rate_vph": 0.35 * trip.rate_vph}) for trip in trips]
    result = roadbound.simulate(folder / "Anaheim_net.tntp", demand, confidence=0.95, runs=1)
    assert 0.9 <= statistics.median(ratios(result, fewest_cars=20)) <= 1.3
