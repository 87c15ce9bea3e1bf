"""Trips that wait behind another's queue, against times worked out by hand and against runs."""

import math

import networkx as nx
import pytest
from blocked_streets import (
    HELD_UP,
    as_cars,
    bystander,
    full_before_its_storage,
    ring,
    shared_lane,
    streets,
    trip,
)
from support import NETWORKS, SHARED, needs_shared

import roadbound
from roadbound.formatting import clock


def slowest_cars(graph, demand, **options):
    run = roadbound.simulate(graph, as_cars(demand), runs=1, **options)
    return [found.simulated_max_s for found in run.trips]


# The last car for E, from cumulative counts (Newell 1993). The narrow road lets a car in every
# 5 s or 3 s from when the first reaches it, and a full road passes that on after its wave.
@pytest.mark.parametrize(
    ("case", "by_hand_s"),
    [
        (shared_lane, 80 + 180 * 5 + 20 - 600),
        (bystander, 70 + (360 - 22.5) * 5 + (22.5 / 0.5 - 10) + 20 - 1200),
        (full_before_its_storage, 90 + (600 - 135) * 3 + (135 * 3600 / 2490 - 60) + 20 - 1500),
    ],
)
def test_a_car_for_the_free_exit_waits_behind_the_queue_for_another(case, by_hand_s):
    graph, demand = case()
    assert slowest_cars(graph, demand)[1] == pytest.approx(by_hand_s, abs=5)
    assert slowest_cars(graph, demand, queues="vertical")[1] < by_hand_s / 2
    for given in demand, as_cars(demand):
        held = roadbound.analyze(graph, given).trips[1]
        assert held.status == "spillback"
        assert held.max_travel_time_s < by_hand_s <= held.max_with_blocking_s < 3 * by_hand_s


@pytest.mark.parametrize("case", HELD_UP)
def test_the_simulator_agrees_with_uxsim(case):
    pytest.importorskip("uxsim")
    graph, demand = case()
    theirs = roadbound.crosscheck(graph, as_cars(demand), simulator="uxsim")
    times = [checked.simulated_max_s for checked in theirs.trips]
    assert slowest_cars(graph, demand) == pytest.approx(times, rel=0.03, abs=5)
    assert (theirs.over, theirs.trips[1].over_unblocked > 0) == (0, True)


def test_the_ring_locks_in_both_simulators():
    graph, demand = ring()
    assert slowest_cars(graph, demand) == [math.inf] * 4
    pytest.importorskip("uxsim")
    theirs = roadbound.crosscheck(graph, as_cars(demand), simulator="uxsim")
    assert [checked.lost for checked in theirs.trips] == [40] * 4


def test_the_cause_names_the_road_that_fills_its_queue_and_the_trips():
    graph, demand = bystander()
    graph.add_edge("X", "Y", length_m=100)
    result = roadbound.analyze(graph, [*demand, trip("XY", 100, 600)])
    (blockage,) = result.blockages
    assert (blockage.kind, blockage.roads, blockage.trips) == ("full_road", ("B→C",), (0, 1))
    assert blockage.cause == "B→C, with room for 22, can fill behind the queue into C→D"
    apart = result.trips[2]
    assert (apart.status, apart.max_with_blocking_s) == ("bounded", apart.max_travel_time_s)
    assert result.gridlock_cut is None


def test_a_ring_that_can_lock_has_no_time_until_demand_falls_by_the_stated_share():
    graph, demand = ring()
    result = roadbound.analyze(graph, demand, method="plain")
    assert [found.max_with_blocking_s for found in result.trips] == [None] * 4
    assert "only if no queue blocks a junction" in str(result)
    assert result.warnings
    (blockage,) = result.blockages
    assert (blockage.kind, blockage.roads) == ("gridlock", ("A→B", "B→C", "C→D", "D→A"))

    def times(left):
        lowered = [trip(flow.path, 240 * left, 300, burst=20 * left) for flow in demand]
        return [found.max_with_blocking_s for found in roadbound.analyze(graph, lowered).trips]

    assert None not in times(1 - result.gridlock_cut)
    assert None in times(1.01 - result.gridlock_cut)


def test_a_queue_that_backs_up_only_into_its_own_origin_blocks_nobody():
    graph = streets(("AB", 100), ("BC", 300, 600))
    (alone,) = roadbound.analyze(graph, [trip("ABC", 1200, 600)]).trips
    assert alone.status == "bounded"
    assert slowest_cars(graph, [trip("ABC", 1200, 600)])[0] <= alone.max_with_blocking_s


def test_cars_that_start_on_a_road_queue_at_its_signal():
    """The 36 cars on A→B leave 9 in each green, so one behind them waits for four reds."""
    graph = nx.DiGraph()
    graph.add_edge("A", "B", length_m=600, speed_kph=54, density_vpkm=60, green_s=18)
    graph.add_edge("B", "C", length_m=150, speed_kph=54)
    graph.nodes["B"].update(policy="signal", cycle_s=80)
    demand = [roadbound.Trip(origin="A", destination="C", rate_vph=30, burst=1)]
    (found,) = roadbound.analyze(graph, demand, road_model="open").trips
    assert 4 * 80 < found.max_with_blocking_s < 2.5 * 4 * 80


def test_a_light_density_under_the_ring_model_points_to_the_open_one():
    graph = nx.DiGraph([("A", "B", {"length_m": 800, "density_vpkm": 4})])
    demand = [roadbound.Trip(origin="A", destination="B", rate_vph=400, burst=3)]
    assert any("road_model='open'" in text for text in roadbound.analyze(graph, demand).warnings)
    opened = roadbound.analyze(graph, demand, road_model="open")
    assert (opened.trips[0].status, opened.warnings) == ("bounded", [])


def analysed(cli, case, *options):
    folder = SHARED / "faults" / case
    files = folder / "network.geojson", "--demand", folder / "demand.csv"
    return cli("analyze", *files, "--format", "json", *options).json


@needs_shared
@pytest.mark.parametrize(
    ("case", "takes_s"),
    [
        ("room-overstated", 260),
        ("bystander", 1781),
        ("shared-lane", 534),
        ("cars-on-the-road", 450),
    ],
)
def test_the_reference_cases_are_covered_and_not_overstated(cli, case, takes_s):
    found = analysed(cli, case, "--road-model", "open")["trips"][-1]
    assert takes_s <= found["max_with_blocking_s"] <= 2.5 * takes_s


@needs_shared
def test_the_reference_ring_has_no_time_and_the_light_road_a_warning(cli):
    assert {found["max_with_blocking_s"] for found in analysed(cli, "gridlock")["trips"]} == {None}
    assert "--road-model open" in " ".join(analysed(cli, "light-density")["warnings"])
    (opened,) = analysed(cli, "light-density", "--road-model", "open")["trips"]
    assert opened["max_with_blocking_s"] == pytest.approx(49.8, abs=0.1)


def test_retiming_reports_the_time_that_holds_through_blocking():
    files = (NETWORKS / "arterial" / name for name in ("network.geojson", "demand.csv"))
    timing = roadbound.time_signals(*files, tries=3)
    given = timing.comparison[0]
    assert given.worst_with_blocking_s > given.worst_s + 1
    assert f" {clock(given.worst_with_blocking_s)}" in str(timing)
