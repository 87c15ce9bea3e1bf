"""Lane groups, banned turns, signal plans and real vehicles, against figures worked out by hand."""

import pytest
from junctions.crossroads import DRIVE_S, crossroads, stop_lines, trip, waits
from support import SHARED, needs_shared

import roadbound
from roadbound import Discharge, Policy, StopLine

GREENS = {arm: {"green_s": 40} for arm in "WENS"}
PHASES = [
    {"duration_s": 30, "green": ["W>E", "W>S", "E"], "permitted": ["W>N"]},
    {"duration_s": 10, "green": ["W>N"]},
    {"duration_s": 3, "amber": ["W>N"]},
    {"duration_s": 17, "green": ["N", "S"]},
]


def test_a_turn_lane_keeps_its_queue_out_of_the_way():
    trips = trip("WE"), trip("WN", burst=1), trip("EW", burst=5)
    shared = crossroads("give_way", {"W": {"lanes": 2}})
    apart = crossroads("give_way", {"W": {"lanes": 2, "turn_lanes": "left|through;right"}})
    # Five oncoming cars hold the turning one for 4.1 s each, and it then takes 2.2 s.
    assert waits(shared, *trips)[0] == pytest.approx(5 * 4.1 + 2.2, abs=1)
    assert waits(apart, *trips)[0] == pytest.approx(1)
    assert [line.exits for line in stop_lines(apart, *trips)] == [("N", "W")]
    assert any("lane use is not given" in n for n in roadbound.analyze(shared, trips).assumptions)


def test_each_car_in_a_shared_lane_brings_the_time_of_its_own_movement():
    turns = [{"to": "E"}, {"to": "S", "capacity_vph": 600}]
    graph = crossroads("signal", GREENS | {"W": {"green_s": 45, "turns": turns}})
    (line,) = stop_lines(graph, trip("WE", 300), trip("WS", 100))
    assert line.saturation == pytest.approx((300 * 2 + 100 * 6) / 1800)
    assert (line.flow_vph, line.capacity_vph) == pytest.approx((400, 600))


def test_one_car_that_turns_across_traffic_is_held_though_it_adds_none():
    prepared = roadbound.prepare(crossroads("give_way"), [trip("EW", 1500, 1)])
    assert prepared.route("W", "E").trip.max_travel_time_s == pytest.approx(DRIVE_S)
    assert prepared.route("W", "N").trip.status == "unbounded"


def test_at_a_signal_it_leaves_as_the_green_ends_at_the_latest():
    graph = crossroads("signal", GREENS)
    assert waits(graph, trip("WN", burst=1))[0] == pytest.approx(50 + 2)
    # A red, and then a whole green behind oncoming cars that leave no gap.
    assert waits(graph, trip("WN", burst=1), trip("EW", 700, 1))[0] == pytest.approx(50 + 40)
    assert waits(graph, trip("WN", 60, 1), trip("EW", 700, 1))[0] is None


def test_a_protected_phase_passes_turning_cars_whatever_comes_the_other_way():
    graph = crossroads("signal", {"W": {"lanes": 2, "turn_lanes": "left|through"}}, phases=PHASES)
    lines = stop_lines(graph, trip("WN", 100), trip("WE", 100), trip("EW", 880))
    capacity = {line.exits[0]: line.capacity_vph for line in lines if line.from_node == "W"}
    assert capacity == pytest.approx({"N": 1800 * 10 / 60, "E": 1800 * 30 / 60})


def test_a_shared_lane_counts_only_on_the_green_that_its_movements_share():
    graph = crossroads("signal", phases=PHASES)
    assert waits(graph, trip("WN")) == pytest.approx([20])
    assert waits(graph, trip("WN"), trip("WE")) == pytest.approx([30, 30])


def test_an_actuated_signal_gives_its_shortest_green_and_longest_red():
    phases = [
        {"duration_s": 30, "min_s": 10, "max_s": 60, "green": ["W", "E"]},
        {"duration_s": 30, "min_s": 5, "max_s": 50, "green": ["N", "S"]},
    ]
    graph = crossroads("signal", phases=phases, offset_s=0)
    # Six cars need 12 s, which is two greens.
    assert waits(graph, trip("WE", burst=6), trip("NS")) == pytest.approx([50 + 10 + 50 + 2, 60])
    assert stop_lines(graph, trip("WE", 1))[0].capacity_vph == pytest.approx(1800 * 10 / 60)


@pytest.mark.parametrize(
    ("west", "south", "warned"),
    [
        ({"green_s": 80}, {"green_s": 80}, True),
        ({"green_s": 50}, {"green_s": 40}, False),
        ({"green_s": 40, "green_start_s": 0}, {"green_s": 40, "green_start_s": 30}, True),
        ({"green_s": 40, "green_start_s": 0}, {"green_s": 40, "green_start_s": 45}, False),
    ],
)
def test_greens_that_cannot_fit_are_reported(west, south, warned):
    graph = crossroads("signal", {"W": west, "S": south})
    warnings = roadbound.analyze(graph, [trip("WE", 10), trip("SN", 10)]).warnings
    assert any("green at the same time" in text and "at X" in text for text in warnings) == warned


@pytest.mark.parametrize("ban", [{"banned_turns": "N"}, {"turns": [{"to": "E"}, {"to": "S"}]}])
def test_a_route_goes_round_a_banned_turn(ban):
    graph = crossroads("fifo", {"W": ban})
    graph.add_edge("E", "N", length_m=600)
    assert roadbound.route(graph, "W", "N").trip.path == ("W", "X", "E", "N")
    assert roadbound.route(graph, "W", "N", safest=5).trip.path == ("W", "X", "E", "N")
    assert roadbound.route(graph, "W", "X").trip.path == ("W", "X")
    assert roadbound.route(graph, "X", "N").trip.path == ("X", "N")
    assert roadbound.route(graph, "S", "N").trip.path == ("S", "X", "N")
    with pytest.raises(roadbound.InputError, match="from W→X to N, which is banned"):
        roadbound.route(graph, "W", "N", path="W>X>N")


def test_a_reserved_turn_is_only_for_trips_that_state_it():
    graph = crossroads("fifo", {"W": {"turns": [{"to": "N", "reserved": True}]}})
    assert roadbound.route(graph, "W", "N").trip.status == "unreachable"
    assert roadbound.route(graph, "W", "N", path="W>X>N").trip.max_travel_time_s == DRIVE_S


@pytest.mark.parametrize(
    ("roads", "settings", "words"),
    [
        ({"W": {"banned_turns": "Q"}}, {}, "names 'Q' in its banned_turns"),
        ({"W": {"turns": [{"to": "E", "gives_way_to": ["Q>E"]}]}}, {}, "gives_way_to names 'Q>E'"),
        ({}, {"phases": [{"duration_s": 9, "green": ["W>Q"]}]}, "phase 1 names 'W>Q'"),
        ({}, {"phases": [{"duration_s": 9, "green": ["N"]}]}, "W>E has traffic but is never green"),
    ],
)
def test_a_name_that_fits_nothing_is_refused(roads, settings, words):
    with pytest.raises(roadbound.InputError, match=f"node X.*{words}"):
        roadbound.analyze(crossroads("signal", roads, **settings), [trip("WE", 10)])


def test_a_users_policy_can_describe_lane_groups():
    class SlowLeft(Policy):
        def queues(self, junction):
            for approach in junction.approaches:
                for group in junction.lane_groups(approach):
                    rates = {m: Discharge(360 if m.direction == "left" else None) for m in group}
                    yield StopLine(approach, movements=rates)

    assert waits(crossroads(SlowLeft()), trip("WN", burst=3)) == pytest.approx([30])
    assert waits(crossroads(SlowLeft()), trip("WE", burst=3)) == pytest.approx([6])


def test_real_vehicles_by_hand():
    cruise, turning, gaining = 0.8 * 50 / 3.6, 4, 2 * 0.75 * 2.6
    alone = DRIVE_S / 0.8 - DRIVE_S + 1 + cruise / gaining
    options = {"vehicles": "real", "policy": "fifo"}
    assert waits(crossroads("fifo"), trip("WE"), **options) == pytest.approx([alone])
    in_a_turn = (cruise - turning) ** 2 / cruise * (1 / 9 + 1 / gaining)
    assert waits(crossroads("fifo"), trip("WS"), **options) == pytest.approx([alone + in_a_turn])
    from_a_stop = cruise * (1 / 9 + 1 / gaining)
    found = waits(crossroads("signal", GREENS), trip("WE"), vehicles="real")
    assert found == pytest.approx([alone + 52 + from_a_stop])


def test_real_vehicles_give_way_where_unsigned_streets_cross_unless_told_otherwise():
    graph, trips = crossroads("fifo"), [trip("NS", 1), trip("WE", 600)]
    (line,) = stop_lines(graph, *trips, vehicles="real")
    assert (line.policy, round(line.capacity_vph)) == ("give_way", 459)
    assert (
        stop_lines(graph, *trips) == stop_lines(graph, *trips, vehicles="real", policy="fifo") == []
    )
    merged = roadbound.compare(graph, trips, ["fifo"], vehicles="real")["fifo"]
    assert {queue.kind for queue in merged.queues} == {"entry"}
    result = roadbound.analyze(graph, trips, vehicles="real")
    assert result.trips[0].free_flow_s == pytest.approx(DRIVE_S)
    assert sum("Vehicles are real" in note for note in result.assumptions) == 1


@needs_shared
@pytest.mark.parametrize(
    ("case", "least", "most", "words"),
    [
        ("left-turn", None, None, ""),
        ("right-turn", 43.2, 70.2, ""),
        ("all-way-stop", 60, 66, ""),
        ("crossing-greens", 43.2, 60, "green at the same time"),
        ("cut-approach", 45.7, 45.9, ""),
        ("main-road-by-flow", 43.2, 50, "at X, from W"),
    ],
)
def test_the_junctions_that_went_wrong(case, least, most, words):
    folder = SHARED / "faults" / case
    result = roadbound.analyze(folder / "network.geojson", folder / "demand.csv")
    time = result.trips[0].max_travel_time_s
    assert time is None if least is None else least <= time <= most
    assert words in " ".join(result.assumptions + result.warnings)
