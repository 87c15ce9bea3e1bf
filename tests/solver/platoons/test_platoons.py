"""Platoons, whole cycles, phases and offsets, on streets that can be worked out by hand."""

import csv
from itertools import pairwise

import networkx as nx
import pytest
from support import SHARED, needs_shared

import roadbound
from roadbound import Trip

# A block takes 20 s, and a green of 30 s passes 15 cars.
BLOCK = {"length_m": 300, "speed_kph": 54, "capacity_vph": 1800}
SIGNALS, DRIVE_S, RED_S = 6, 140, 30


def street(offsets=(None,) * SIGNALS, cycles=(60,) * SIGNALS):
    graph = nx.DiGraph()
    graph.add_edges_from(pairwise(range(SIGNALS + 2)), **BLOCK)
    for node, (offset, cycle) in enumerate(zip(offsets, cycles, strict=True), 1):
        graph.nodes[node].update(policy="signal", cycle_s=cycle, offset_s=offset)
        graph.edges[node - 1, node].update(green_s=cycle / 2, green_start_s=0)
    return graph


def along(graph, function=roadbound.analyze, **options):
    trip = Trip(origin="0", destination=str(SIGNALS + 1), rate_vph=600, burst=2)
    return function(graph, [trip], method="plain", **options)


def lines(result):
    return sorted((q for q in result.queues if q.kind == "stop_line"), key=lambda q: q.node)


def test_queues_do_not_grow_along_signals_of_one_cycle():
    # A cycle brings 10 cars and the burst 2, however many reds they have met.
    later = lines(along(street()))[1:]
    assert [queue.max_queue_veh for queue in later] == pytest.approx([12] * 5, abs=0.01)
    assert [queue.max_wait_s for queue in later] == pytest.approx([RED_S] * 5, abs=0.01)


def test_real_drivers_spread_a_platoon_more_at_each_road():
    ideal, real = (lines(along(street(), vehicles=kind)) for kind in ("ideal", "real"))
    assert real[1].max_queue_veh > ideal[1].max_queue_veh + 1
    assert real[-1].max_queue_veh > real[1].max_queue_veh + 1


@pytest.mark.parametrize(
    ("step_s", "reds", "spare_s"),
    [(20, 1, 11), (50, SIGNALS, 2.5), (None, SIGNALS, 0.01)],
    ids=["with the wave", "against it", "unknown"],
)
def test_a_green_wave_costs_one_red(step_s, reds, spare_s):
    graph = street([step_s and step_s * signal for signal in range(SIGNALS)])
    result = along(graph, roadbound.simulate, runs=30, queues="vertical")
    # The burst takes 4 s to enter. The bound rounds times, so a car can just miss a second green.
    (trip,), worst = result.trips, DRIVE_S + reds * RED_S + 4
    assert worst - 1e-6 <= trip.max_travel_time_s <= worst + spare_s
    assert worst - 5 < trip.simulated_max_s <= trip.max_travel_time_s + trip.tolerance_s
    assert any("stated offsets" in line for line in result.assumptions) == bool(step_s)


def test_offsets_of_different_cycles_promise_nothing():
    cycles = [60, 61] * 3
    stated, unknown = (
        along(street(offsets, cycles)).trips[0].max_travel_time_s
        for offsets in ([0, 20, 40, 60, 80, 100], [None] * SIGNALS)
    )
    assert stated == pytest.approx(unknown, abs=0.01)


def test_a_full_road_breaks_the_wave_for_those_behind_it():
    graph = street([20 * signal for signal in range(SIGNALS)])
    graph.edges[SIGNALS, SIGNALS + 1]["capacity_vph"] = 300
    trip = Trip(origin="0", destination="3", rate_vph=60, burst=1, duration_s=1200)
    heavy = Trip(origin="0", destination=str(SIGNALS + 1), rate_vph=780, duration_s=2400)
    run = roadbound.simulate(graph, [trip, heavy], runs=6, grain_s=5).trips[0]
    assert run.max_travel_time_s + 60 < run.simulated_max_s <= run.max_with_blocking_s


def test_nothing_comes_during_the_red_upstream():
    graph = nx.DiGraph([("A", "X", BLOCK), ("X", "Y", BLOCK), ("Y", "Z", BLOCK)])
    for approach, signal, green_s in ("A", "X", 30), ("X", "Y", 20):
        graph.nodes[signal].update(policy="signal", cycle_s=60)
        graph.edges[approach, signal]["green_s"] = green_s
    trips = [Trip(origin="A", destination="Z", burst=25)]
    result = roadbound.simulate(graph, trips, method="plain", queues="vertical", runs=30)
    # X sends 15 cars and pauses for 30 s. So the 21st reaches Y 70 s after the first, and Y, which
    # passes 10 in a green, lets it go after three reds and two greens.
    assert 160 - 70 <= lines(result)[1].max_wait_s <= 160 - 70 + 0.5
    (trip,) = result.trips
    assert trip.max_travel_time_s - 1 < trip.simulated_max_s <= trip.max_travel_time_s


@pytest.mark.parametrize(("side_start_s", "meet"), [(30, False), (20, True)])
def test_streams_of_different_phases_do_not_meet(side_start_s, meet):
    graph = nx.DiGraph([("W", "X", BLOCK), ("N", "X", BLOCK), ("X", "E", BLOCK)])
    graph.nodes["X"].update(policy="signal", cycle_s=60)
    graph.edges["W", "X"].update(green_s=30, green_start_s=0)
    graph.edges["N", "X"].update(green_s=30, green_start_s=side_start_s)
    trips = [Trip(origin=origin, destination="E", rate_vph=300, burst=9) for origin in "WN"]
    queues = roadbound.analyze(graph, trips).queues
    (entry,) = (q for q in queues if (q.kind, q.node) == ("entry", "X"))
    assert (entry.max_wait_s > 0) == meet


@needs_shared
@pytest.mark.parametrize("name", sorted(path.name for path in (SHARED / "tight").glob("*")))
def test_the_reference_arterial_lies_in_its_ranges(name):
    folder = SHARED / "tight" / name
    result = roadbound.analyze(folder / "network.geojson", folder / "demand.csv")
    expected = csv.DictReader((folder / "expected.csv").read_text().splitlines())
    pairs = [pair for pair in zip(result.trips, expected, strict=True) if pair[1]["at_most_s"]]
    assert pairs
    for trip, row in pairs:
        assert float(row["at_least_s"]) <= trip.max_travel_time_s <= float(row["at_most_s"])


@needs_shared
def test_no_queue_of_the_reference_chain_exceeds_one_green():
    folder = SHARED / "faults" / "signal-chain"
    result = roadbound.analyze(folder / "network.geojson", folder / "demand.csv")
    assert max(queue.max_queue_veh for queue in result.queues) <= 24.5
    assert result.trips[0].max_travel_time_s <= 404.5
