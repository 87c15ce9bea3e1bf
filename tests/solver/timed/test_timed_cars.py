"""Cars with departure times, against figures worked out by hand and against runs of them."""

import random

import networkx as nx
import numpy as np
import pytest
from random_networks import random_case
from support import NETWORKS

import roadbound
from roadbound import Trip
from roadbound.roads.vehicle import Vehicle
from roadbound.simulation.departures import timed_cars
from roadbound.simulation.engine import run
from roadbound.simulation.sim_network import SimNetwork
from roadbound.simulation.worst_case.random_choices import draw_choices
from roadbound.solver.timed.car_visits import CarVisits
from roadbound.solver.timed.latest_times import LatestTimes
from roadbound.solver.timed.order import WorkAhead
from roadbound.solver.timed.queue_paths import vertical_paths


def street(**signal):
    """Two roads of 50 s. The signal between them is green for the first 30 s of 90."""
    road = {"length_m": 500, "speed_kph": 36}
    graph = nx.DiGraph([("A", "B", road | {"green_s": 30, "green_start_s": 0}), ("B", "C", road)])
    graph.nodes["B"].update(policy="signal", **signal)
    return graph


def bound(graph, *departures, **more):
    trip = Trip(origin="A", destination="C", departures_s=departures, **more)
    return roadbound.analyze(graph, [trip]).trips[0].max_travel_time_s


@pytest.mark.parametrize(("departure", "wait"), [(40, 0), (69, 0), (70, 60), (100, 30)])
def test_a_known_offset_gives_a_car_the_red_that_it_meets(departure, wait):
    assert bound(street(offset_s=0), departure) == pytest.approx(100 + wait, abs=0.001)
    assert bound(street(offset_s=17), departure + 17) == pytest.approx(100 + wait, abs=0.001)
    assert bound(street(), departure) == pytest.approx(160)


def test_cars_count_against_each_other_only_if_they_can_meet():
    # A green passes 15 cars, so the sixteenth waits for the next.
    assert bound(street(offset_s=0), *[40] * 15) == pytest.approx(100 + 28, abs=0.001)
    assert bound(street(offset_s=0), *[40] * 16) == pytest.approx(100 + 90, abs=0.001)
    assert bound(street(offset_s=0), *range(40, 9040, 90)) == pytest.approx(100, abs=0.001)


def test_many_routes_do_not_all_start_at_once():
    trips = [Trip(origin="A", destination="C", departures_s=[40 + 90 * i]) for i in range(300)]
    found = roadbound.analyze(street(offset_s=0), trips).trips
    assert [trip.max_travel_time_s for trip in found] == pytest.approx([100] * 300, abs=0.001)


def test_a_car_that_adds_no_traffic_may_leave_at_any_time_among_them():
    demand = [Trip(origin="A", destination="B", departures_s=[0, 0, 0, 200])]
    probe = roadbound.route(street(offset_s=0), "A", "C", demand=demand).trip
    assert 160 <= probe.max_travel_time_s <= 160 + 6 + 1


def test_beside_a_stream_they_count_as_one_and_the_output_says_so():
    timed = Trip(origin="A", destination="C", departures_s=[40] * 5)
    result = roadbound.analyze(
        street(offset_s=0), [timed, Trip(origin="A", destination="C", rate_vph=1)]
    )
    assert result.trips[0].max_travel_time_s >= 100 + 60 + 8
    assert any("count as a stream" in note for note in result.assumptions)


def test_a_slow_vehicle_slows_those_behind_it_and_a_long_one_takes_longer_to_pass():
    graph = nx.DiGraph([("A", "C", {"length_m": 500, "speed_kph": 36})], vehicles="real")
    car, tractor, bus = Vehicle(), Vehicle(max_speed_kph=18), Vehicle(spacing_m=15)
    plain = bound(graph, 0, 0, 0, vehicles=[car] * 3)
    assert plain == pytest.approx(62.5 + 1 + 8 / 3.9 + 2 * (1.25 + 7.5 / 8))
    assert bound(graph, 0, 0, 0, vehicles=[tractor, car, car]) > 100
    assert bound(graph, 0, 0, 0, vehicles=[bus, car, car]) > plain + 7.5 / 8


def timed_case(seed):
    rng = random.Random(seed)
    graph, streams = random_case(seed)
    for _, node in graph.nodes(data=True):
        node["offset_s"] = rng.choice([None, rng.uniform(0, 90), rng.uniform(0, 90)])
    for _, end, edge in graph.edges(data=True):
        green = rng.uniform(0.3, 0.6) * graph.nodes[end]["cycle_s"]
        timing = {"green_s": green, "green_start_s": rng.uniform(0, 50)}
        edge["road"] = edge["road"].replace(density_vpkm=None, **timing)
    trips = [
        Trip(
            origin=trip.origin,
            destination=trip.destination,
            path=trip.path,
            departures_s=[round(rng.uniform(0, 200)) for _ in range(rng.randint(1, 15))],
        )
        for trip in streams
    ]
    options = {"vehicles": rng.choice(["real", "ideal"]), "gaps": rng.choice(["random", "worst"])}
    return graph, trips, options


def runs_of(seed):
    graph, trips, options = timed_case(seed)
    return roadbound.simulate(graph, trips, runs=10, seed=seed, queues="vertical", **options)


@pytest.mark.parametrize("seed", range(40))
def test_no_run_exceeds_its_bound(seed):
    result = runs_of(seed)
    assert result.exceeded == []
    assert all(trip.simulated_max_s >= trip.free_flow_s / 1.2 for trip in result.trips)


def test_the_same_runs_catch_a_solver_that_overlooks_the_cars_ahead(monkeypatch):
    true_update = WorkAhead.update

    def update(self, position, latest, risen):
        return true_update(self, position, latest - 5 * (position > 1), risen)

    monkeypatch.setattr(WorkAhead, "update", update)
    assert any(runs_of(seed).exceeded for seed in range(10))


def test_the_sweeps_that_skip_what_has_not_changed_end_on_times_that_all_hold():
    visits = roadbound.analyze(NETWORKS / "high-street" / "scenario.sumocfg")._paths.visits
    times = LatestTimes(CarVisits(vertical_paths(visits)))
    ahead = WorkAhead(times.cars, times.may_wait)
    for position in range(len(times.cars.levels)):
        ahead.update(position, times.ready, times.may_wait)
    times._ahead = ahead
    times._take_stock()
    every = np.flatnonzero(times.may_wait)
    assert (times._leaving(every) <= times.leaves[every] + 1e-4).all()
    assert (times.leaves - times.ready).max() > 30


@pytest.mark.parametrize("seed", [*range(10), 334])
def test_no_car_takes_longer_than_the_longest_waits_on_its_path(seed):
    graph, trips, options = timed_case(seed)
    solution = roadbound.analyze(graph, trips, **options)._solution
    network = SimNetwork(solution.traffic)
    cars = timed_cars(network)
    run(network, cars, draw_choices(network, random.Random(seed)), None)
    assert all(car.travel_time <= solution.paths.summed()[car.trip] + 1e-4 for car in cars)


def test_with_no_offset_a_queue_holds_all_the_cars_of_one_red():
    """Cars come every 10 s, so seven can stand at the end of a red of 60 s."""
    cars = roadbound.Trip(origin="A", destination="C", departures_s=list(range(0, 300, 10)))
    longest = max(queue.max_queue_veh for queue in roadbound.analyze(street(), [cars]).queues)
    assert 7 - 1e-6 <= longest <= 8
