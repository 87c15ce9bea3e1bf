"""Each control against figures worked out by hand, or by cars that take gaps one by one."""

import math
import random

import pytest
from junctions.crossroads import DRIVE_S, crossroads, stop_lines, trip, waits

import roadbound
from roadbound import EntryQueue, Policy, StopLine


@pytest.mark.parametrize(
    ("policy", "main", "side"),
    [("fifo", 20, 20), ("priority", 0, 20), ("blind", 20, 20), ("share", 20 / 3, 20)],
)
def test_two_bursts_at_a_merge(policy, main, side):
    graph = crossroads(policy, {"W": {"weight": 3}})
    found = roadbound.analyze(graph, [trip("WE", burst=10), trip("NE", burst=10)])
    # Each burst takes 20 s to enter its own road, and then comes on at one car in 2 s.
    assert [t.max_travel_time_s - DRIVE_S - 20 for t in found.trips] == pytest.approx([main, side])


def test_greens_follow_demand_with_a_minimum():
    graph = crossroads("signal", cycle_s=60)
    greens = [q.capacity_vph / 30 for q in stop_lines(graph, trip("WE", 600), trip("NS", 200))]
    assert sorted(greens) == pytest.approx([13, 39])
    greens = [q.capacity_vph / 30 for q in stop_lines(graph, trip("WE", 600), trip("NS", 1))]
    assert sorted(greens) == pytest.approx([7, 45])


def test_a_side_road_waits_for_crossing_traffic():
    # Five cars, each just inside the critical gap of the one before, close the road for 5 × 6.5 s.
    assert waits(crossroads("give_way"), trip("NS"), trip("WE", burst=5)) == pytest.approx(
        [32.5, 10]
    )
    stop = crossroads("give_way", {"N": {"sign": "stop"}, "S": {"sign": "stop"}}, critical_gap_s=4)
    assert waits(stop, trip("NS"), trip("WE", burst=5))[0] == pytest.approx(3 + 20)


def test_the_guaranteed_capacity_is_under_what_any_gaps_let_through():
    (line,) = stop_lines(crossroads("give_way"), trip("NS", 50), trip("WE", 300))
    rng = random.Random(1)
    shapes = [lambda: 12.0, lambda: rng.expovariate(1 / 12), lambda: rng.choice([6.4, 17.6])]
    for headway in shapes:
        gaps = [headway() for _ in range(20_000)]
        passed = sum(math.floor((gap - 6.5) / 3.5) + 1 for gap in gaps if gap >= 6.5)
        assert 0.6 < line.capacity_vph / (3600 * passed / sum(gaps)) <= 1


@pytest.mark.parametrize(("side", "south", "north"), [("right", 25, 0), ("left", 0, 25)])
def test_a_roundabout_entry_waits_only_for_those_who_pass_it(side, south, north):
    graph = crossroads("roundabout", driving_side=side)
    found = waits(graph, trip("SW"), trip("NW"), trip("WE", burst=5))
    assert found[:2] == pytest.approx([south, north])


def test_an_all_way_stop_takes_turns():
    found = waits(crossroads("all_way_stop"), trip("WE", burst=3), trip("NS", 10), trip("SN", 10))
    # One stop and three cars, in the time that 20 veh/h of others leave.
    assert found[0] == pytest.approx(4 + 12, abs=0.6)
    busy = trip("NS", burst=50), trip("SN", burst=50)
    # Against standing queues, it gets one turn in three.
    assert waits(crossroads("all_way_stop"), trip("WE", burst=3), *busy)[0] == pytest.approx(4 + 36)


def test_a_meter_releases_at_its_rate():
    graph = crossroads("ramp_meter", {"N": {"meter_vph": 600}})
    assert waits(graph, trip("NE", burst=10), trip("WN")) == pytest.approx([6 + 60, 0])


@pytest.mark.parametrize(
    ("queues", "words"),
    [
        (lambda j: [StopLine(j.approaches[0], green_s=9)], "both or neither"),
        (lambda j: [StopLine(j.approaches[0], rate_vph=-1)], "rate_vph is -1"),
        (lambda j: [StopLine(j.approaches[0])] * 2, "two stop lines"),
        (lambda j: [EntryQueue(j.approaches)] * 2, "two entry queues"),
        (lambda j: ["red"], "other than StopLine"),
        (lambda j: 1 / 0, "ZeroDivisionError"),
    ],
)
def test_a_faulty_policy_is_named(queues, words):
    faulty = type("Mine", (Policy,), {"queues": staticmethod(queues)})()
    with pytest.raises(roadbound.InputError, match=f"node X, policy Mine: .*{words}"):
        roadbound.analyze(crossroads(faulty), [trip("WE", 10)])
