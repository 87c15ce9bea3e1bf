"""``route --provoke``: the longest run beside the bound, and what causes it."""

import networkx as nx
import pytest
from support import NETWORKS

import roadbound
from roadbound import Trip
from roadbound.formatting import clock
from roadbound.simulation.worst_case import witness
from roadbound.solver.waits.queue_service import Service

ROAD = {"length_m": 300, "speed_kph": 54, "capacity_vph": 1800}


@pytest.fixture(autouse=True)
def short_search(monkeypatch):
    monkeypatch.setattr(witness, "_RUNS", 25)


def test_the_rivals_leave_just_as_the_car_comes():
    graph = nx.DiGraph([("A", "B", ROAD), ("B", "C", ROAD), ("B", "D", ROAD)])
    demand = [Trip(origin="B", destination=end, rate_vph=0, burst=10) for end in "CD"]
    provoked = roadbound.route(graph, "A", "C", demand=demand).provoke()
    # It reaches B after 20 s, and their 10 cars take 20 s to enter. Those for D do not matter.
    assert provoked.travel_time_s == pytest.approx(60, abs=provoked.tolerance_s)
    (rivals,) = provoked.departures
    assert (rivals.path, rivals.burst) == (("B", "C"), 10)
    assert rivals.burst_at_s == pytest.approx(20, abs=0.2)
    with pytest.raises(roadbound.InputError, match="nothing to provoke"):
        roadbound.route(graph, "C", "A").provoke()


@pytest.mark.parametrize("offset", [None, 25])
def test_the_car_just_misses_the_green(offset):
    graph = nx.DiGraph([("A", "B", ROAD | {"green_s": 30, "green_start_s": 0}), ("B", "C", ROAD)])
    graph.nodes["B"].update(policy="signal", cycle_s=90, offset_s=offset)
    provoked = roadbound.route(graph, "A", "C").provoke()
    (signal,) = provoked.signals
    assert provoked.travel_time_s == pytest.approx(100, abs=0.5)
    assert signal.green_at_s == pytest.approx(provoked.travel_time_s - 20)
    assert signal.stated == (provoked.leaves_s is not None) == (offset is not None)
    if offset:
        assert (provoked.leaves_s + signal.green_at_s) % 90 == pytest.approx(offset)


def test_timed_cars_list_those_ahead_in_the_queue():
    graph = nx.DiGraph([("A", "B", ROAD | {"green_s": 30, "green_start_s": 0}), ("B", "C", ROAD)])
    graph.nodes["B"].update(policy="signal", cycle_s=90, offset_s=0)
    demand = [Trip(origin="A", destination="C", departures_s=(0, 11, 12, 200))]
    provoked = roadbound.route(graph, "A", "C", demand=demand).provoke()
    # The car of 12 s follows that of 11 s, which leaves B at 90 s.
    assert (provoked.leaves_s, provoked.travel_time_s) == pytest.approx((12, 100))
    assert [flow.burst_at_s for flow in provoked.departures] == [0, -1]


def test_the_table_and_json_agree_and_keep_to_the_demand(cli):
    tree = NETWORKS / "tree"
    words = "route", tree / "network.geojson", "A", "F", "--demand", tree / "demand.csv"
    found = cli(*words, "--provoke", "--format", "json").json
    provoked, bound = found["provoked"], found["trips"][0]["max_with_blocking_s"]
    assert provoked["bound_s"] == bound
    assert 0.97 * bound < provoked["travel_time_s"] <= bound + provoked["tolerance_s"]
    demand = {trip.origin: trip for trip in roadbound.load_demand(tree / "demand.csv")}
    assert {flow["path"][0] for flow in provoked["departures"]} == set(demand)
    for flow in provoked["departures"]:
        assert flow["burst"] <= demand[flow["path"][0]].burst
        assert flow["rate_vph"] <= demand[flow["path"][0]].rate_vph
    assert f"a trip of {clock(provoked['travel_time_s'])}" in cli(*words, "--provoke").out
    refused = cli(*words, "--provoke", "--confidence", 0.95)
    assert (refused.code, "leave one of them out" in refused.err) == (2, True)
    assert cli(*words, "--provoke", "--format", "csv").code == 2


def test_a_full_road_is_provoked_against_the_time_with_blocking():
    short, narrow = ROAD | {"length_m": 50}, ROAD | {"capacity_vph": 360}
    graph = nx.DiGraph([("A", "B", ROAD), ("B", "C", short), ("C", "D", narrow), ("B", "E", ROAD)])
    demand = [Trip(origin="A", destination="D", rate_vph=0, burst=30)]
    result = roadbound.route(graph, "A", "E", demand=demand)
    provoked = result.provoke()
    assert (provoked.queues, provoked.bound_s) == ("physical", result.trip.max_with_blocking_s)
    assert result.trip.max_travel_time_s + 60 < provoked.travel_time_s
    assert not provoked.exceeded


def test_a_broken_bound_is_reported_loudly(cli, monkeypatch):
    true_waits = Service.waits
    monkeypatch.setattr(Service, "waits", lambda *given: 0.5 * true_waits(*given))
    network = NETWORKS / "tree" / "network.geojson"
    done = cli("route", network, "A", "F", "--policy", "signal", "--provoke")
    assert (done.code, "BOUND EXCEEDED" in done.out) == (1, True)
