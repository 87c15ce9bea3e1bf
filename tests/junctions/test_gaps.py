"""Signs against the Highway Capacity Manual's formulas, and against cars that take gaps."""

import bisect
import math
import random

import pytest
from junctions.crossroads import crossroads, stop_lines, trip, waits

import roadbound


def capacity(graph, own, *rivals, **options):
    lines = stop_lines(graph, trip(own, 1), *rivals, gaps="random", **options)
    return next(line.capacity_vph for line in lines if line.from_node == own[0])


def potential_capacity(flow, critical_s, follow_up_s):
    return flow * math.exp(-flow * critical_s / 3600) / (1 - math.exp(-flow * follow_up_s / 3600))


@pytest.mark.parametrize("flow", [100, 600, 1500])
@pytest.mark.parametrize(
    ("own", "rival", "critical_s", "follow_up_s", "within"),
    [
        ("WN", "EW", 4.1, 2.2, 0.001),  # Left from the main road.
        ("SE", "WE", 6.2, 3.3, 0.16),  # The manual has times for each side-road movement,
        ("SN", "WE", 6.5, 4.0, 0.14),  # and roadbound one pair that lies among them.
        ("SW", "WE", 7.1, 3.5, 0.29),
    ],
)
def test_two_way_stop_capacities(flow, own, rival, critical_s, follow_up_s, within):
    manual = potential_capacity(flow, critical_s, follow_up_s)
    found = capacity(crossroads("give_way"), own, trip(rival, flow))
    assert found == pytest.approx(manual, rel=within)
    stated = crossroads("give_way", critical_gap_s=critical_s, follow_up_s=follow_up_s)
    assert capacity(stated, own, trip(rival, flow)) == pytest.approx(manual)


def test_random_gaps_pass_what_cars_pass_one_by_one():
    rng = random.Random(0)
    gaps = [rng.expovariate(600 / 3600) for _ in range(100_000)]
    passed = sum(math.floor((gap - 6.5) / 3.5) + 1 for gap in gaps if gap >= 6.5)
    found = capacity(crossroads("give_way"), "SN", trip("WE", 600))
    assert found == pytest.approx(3600 * passed / sum(gaps), rel=0.01)
    assert waits(crossroads("give_way"), trip("SN", 50), trip("WE", 600))[0] is None


@pytest.mark.parametrize("flow", [200, 600, 1000])
@pytest.mark.parametrize("lanes", [1, 2])
def test_a_roundabout_entry_has_the_capacity_of_all_its_lanes(flow, lanes):
    graph = crossroads("roundabout", {"S": {"lanes": lanes}})
    graph.edges["X", "N"]["lanes"] = lanes
    manual = lanes * 1380 * math.exp(-1.02e-3 * flow)
    assert capacity(graph, "SN", trip("WE", flow)) == pytest.approx(manual, rel=0.04)


def test_an_all_way_stop_against_the_manuals_headways():
    # It gives 3.9 s with no other approach waiting, 5.8 s with one across, and 9.6 s with all.
    graph = crossroads("all_way_stop")
    assert capacity(graph, "WE") == pytest.approx(3600 / 3.9, rel=0.03)
    assert capacity(graph, "WE", trip("NS", 900)) == pytest.approx(3600 / 8)
    every = (trip(ends, 900) for ends in ("NS", "SN", "EW"))
    assert capacity(graph, "WE", *every) == pytest.approx(3600 / 16)


@pytest.mark.parametrize("flow", [200, 400, 600])
def test_a_permitted_turn_at_a_signal(flow):
    graph = crossroads("signal", {arm: {"green_s": 40} for arm in "WENS"})
    queue_s = flow * 50 / (1800 - flow)
    in_gaps = potential_capacity(flow, 4.5, 2.5) * (40 - queue_s) / 90
    # The manual adds two cars at the end of each green, and roadbound one.
    assert capacity(graph, "WN", trip("EW", flow)) == pytest.approx(in_gaps + 3600 / 90)


@pytest.mark.parametrize(
    ("side", "own", "rivals"),
    [
        ("right", "SE", {"WE"}),
        ("right", "SN", {"WE", "WN", "EW", "EN", "ES"}),
        ("right", "SW", {"WE", "WN", "EW", "ES", "NS", "NW"}),
        ("right", "WN", {"EW", "EN"}),
        ("right", "WE", set()),
        ("left", "SW", {"EW"}),
        ("left", "WS", {"EW", "ES"}),
    ],
)
def test_a_car_waits_only_for_those_whose_path_it_crosses_or_joins(side, own, rivals):
    graph = crossroads("give_way", driving_side=side)
    others = [a + b for a in "WENS" for b in "WENS" if a != b and a != own[0]]
    held_by = {x for x in others if waits(graph, trip(own), trip(x, burst=1))[0] > 4}
    assert held_by == rivals


def test_a_main_road_that_bends_keeps_its_precedence():
    graph = crossroads("give_way", {"E": {"sign": "give_way"}, "S": {"sign": "give_way"}})
    assert waits(graph, trip("WN"), trip("NS", burst=1))[0] == 0
    assert waits(graph, trip("NS"), trip("WN", burst=1))[0] == pytest.approx(4.1)


def test_a_main_road_chosen_by_demand_is_named():
    graph = crossroads("give_way")
    for arm in "WE":
        graph.edges[arm, "X"]["priority"] = 0
    notes = roadbound.analyze(graph, [trip("WE", 100), trip("NS", 101)]).assumptions
    assert any("most traffic" in note and "at X, from N and S" in note for note in notes)


def test_cutting_a_road_changes_nothing_at_a_roundabout():
    whole, cut = crossroads("roundabout"), crossroads("roundabout")
    cut.remove_edge("S", "X")
    cut.add_node("M", x=0, y=-250)
    cut.add_edges_from(["SM", "MX"], length_m=250)
    trips = trip("SN", 200, 1), trip("NS", 750, 1)
    assert waits(cut, *trips) == waits(whole, *trips) == pytest.approx([2.6, 2.6])


def gap_takers_waits(side_vph, main_vph, cars=60_000):
    """Evenly spaced cars, each of which leaves 6.5 s or more before the next main-road car."""
    rng = random.Random(0)
    passes, free, found = 0.0, 0.0, []
    for car in range(cars):
        comes = car * 3600 / side_vph
        leaves = max(comes, free)
        while passes < leaves + 6.5:
            leaves = max(leaves, passes)
            passes += rng.expovariate(main_vph / 3600)
        free = leaves + 3.5
        found.append(leaves - comes)
    return found


@pytest.mark.parametrize("side_vph", [100, 300, 390])
def test_few_cars_on_a_busy_side_road_wait_longer_than_the_bound(side_vph):
    demand = [trip("SN", side_vph, burst=1), trip("WE", 600)]
    result = roadbound.analyze(crossroads("give_way"), demand, gaps="random")
    bound = result.trips[0].max_travel_time_s - result.trips[0].free_flow_s
    found = gap_takers_waits(side_vph, 600)
    assert 0.0005 < sum(wait > bound for wait in found) / len(found) < 0.01
    warned = any("Evenly spaced traffic leaves fewer" in text for text in result.warnings)
    assert warned == (side_vph > 459 / 2)


def test_a_side_road_loses_the_gaps_that_waiting_cars_of_higher_rank_take():
    graph = crossroads("give_way")
    off_main = 1 - 200 / potential_capacity(300, 4.1, 2.2)
    across = potential_capacity(500, 6.5, 3.5) * off_main
    main = trip("WE", 300), trip("ES", 200)
    assert capacity(graph, "SN", *main) == pytest.approx(across)
    # The car from the north is itself held up by the turn off the main road.
    left = potential_capacity(600, 6.5, 3.5) * off_main * (1 - 100 / across)
    assert capacity(graph, "SW", *main, trip("NS", 100)) == pytest.approx(left)


def test_the_side_road_passes_no_more_than_cars_that_take_gaps_by_rank():
    """Left turns off the main road wait for gaps, and the side road waits until none is there."""
    rng, hours = random.Random(0), 100

    def arrivals(vph):
        return sorted(rng.uniform(0, 3600 * hours) for _ in range(vph * hours))

    oncoming, busy, free = arrivals(600), [], 0.0
    for comes in arrivals(300):
        leaves = max(comes, free)
        car = bisect.bisect(oncoming, leaves)
        while car < len(oncoming) and oncoming[car] < leaves + 4.1:
            leaves, car = oncoming[car], car + 1
        free = leaves + 2.2
        busy.append((comes, leaves))
    passed, clear = 0, 0.0
    for start, end in sorted(busy + [(time, time) for time in oncoming]):
        passed += max(math.floor((start - clear - 6.5) / 3.5) + 1, 0)
        clear = max(clear, end)
    found = capacity(crossroads("give_way"), "SN", trip("EW", 600), trip("WN", 300))
    assert 0.6 * passed / hours < found < passed / hours < potential_capacity(900, 6.5, 3.5)


def test_no_gap_is_counted_on_behind_a_rival_that_always_has_a_queue():
    graph, demand = crossroads("give_way"), [trip("SN", 5, 1), trip("EW", 600), trip("WN", 950)]
    assert waits(graph, *demand, gaps="random")[0] is None
    ending = [waits(graph, *demand, gaps=gaps, duration_s=600)[0] for gaps in ("random", "worst")]
    assert 600 < ending[0] < 2 * ending[1]
