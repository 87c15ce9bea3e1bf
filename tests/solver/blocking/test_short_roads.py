"""Runs with physical queues against the times with blocking, on seeded grids."""

import math
from random import Random

import numpy as np
import pytest
from short_roads import short_road_case
from support import NETWORKS

import roadbound
from roadbound.simulation.sim_network import SimNetwork
from roadbound.simulation.worst_case.timed_runs import timed_runs
from roadbound.solver.blocking.timed_lanes import unlimited_room


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("demand", ["ending", "endless", "timed"])
def test_no_run_beats_a_time_that_is_said_to_hold(demand, seed):
    graph, trips = short_road_case(seed, ends=demand != "endless", timed=demand == "timed")
    result = roadbound.simulate(graph, trips, runs=4, grain_s=2.0, seed=seed, method="plain")
    assert not result.exceeded
    for trip in result.trips:
        assert (trip.max_with_blocking_s or math.inf) >= (trip.max_travel_time_s or math.inf)


def test_a_car_that_misses_a_green_of_unknown_offset_at_a_narrow_exit_is_covered():
    assert not roadbound.simulate(*short_road_case(169, timed=True), runs=12, seed=169).exceeded


@pytest.mark.parametrize("seed", range(12))
def test_timed_cars_keep_to_their_bounds_where_lanes_are_shared_and_room_has_no_limit(seed):
    solution = roadbound.prepare(*short_road_case(seed, timed=True))._solution
    moves, network = solution.blocking.moves, SimNetwork(solution.traffic, physical=True)
    bounds = moves.steps.at_end(unlimited_room(moves).done)
    network.room = [math.inf] * len(network.room)
    longest = np.zeros(len(bounds))
    for cars, _ in timed_runs(network, 3, Random(seed)):
        np.maximum.at(longest, [car.trip for car in cars], [car.travel_time for car in cars])
    assert (longest <= bounds + 1e-3).all()
    assert (longest / bounds).max() > 0.3


def test_where_no_road_fills_blocking_adds_little_to_timed_cars():
    prepared = roadbound.prepare(NETWORKS / "high-street" / "scenario.sumocfg")
    for trip in prepared.result.trips:
        assert trip.max_with_blocking_s < 1.2 * trip.max_travel_time_s
    first = prepared.result.trips[0]
    alone = prepared.route(first.origin, first.destination).trip
    assert alone.max_with_blocking_s == first.max_with_blocking_s
