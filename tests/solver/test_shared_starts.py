"""A city's short cut gives the bursts that following each trip gives."""

import numpy as np
import pytest
from random_networks import random_case

from roadbound.api.inputs import build_problem
from roadbound.planning.problem import Options
from roadbound.solver.blocking.flows import Flows
from roadbound.solver.blocking.steps import Branches, Steps
from roadbound.solver.queue_index import QueueIndex
from roadbound.solver.trip_arrivals import StreamArrivals, Visits
from roadbound.solver.waits.shared_starts import SharedStarts


@pytest.mark.parametrize("vehicles", ["ideal", "real"])
@pytest.mark.parametrize("seed", range(25))
def test_the_tree_of_paths_gives_each_stream_the_same_curve(seed, vehicles):
    graph, trips = random_case(seed)
    traffic = build_problem(graph, [*trips, *trips[::2]], Options(vehicles=vehicles)).traffic
    visits = Visits(QueueIndex(traffic), traffic.routes)
    streams, rng = StreamArrivals(visits), np.random.default_rng(seed)
    waits = rng.choice([0, 3.5, 40, 900, np.inf], visits.index.queue_count)
    curves, bursts = SharedStarts(streams).with_bursts(waits)
    expected, expected_bursts = streams.with_bursts(visits.added_burst(waits))
    assert bursts == pytest.approx(expected_bursts)
    for time in (1.0, 100.0, 1e4):
        at = np.arange(streams.count), np.full(streams.count, time)
        assert curves.at(*at) == pytest.approx(expected.at(*at))


@pytest.mark.parametrize("seed", range(25))
def test_a_citys_branches_give_each_move_the_same_cars(seed):
    graph, trips = random_case(seed)
    traffic = build_problem(graph, [*trips, *trips[::2]], Options()).traffic
    routes, steps = traffic.routes, Steps(traffic.table, traffic.routes)
    tree, count = Branches(steps), steps.way.max() + 1
    wait = np.random.default_rng(seed).choice([0, 3.5, 40, 900, np.inf], count)
    own = (x[steps.trip] for x in (routes.burst, routes.rate, routes.duration))
    found = []
    for walk, traffic, way in (
        (steps, own, steps.way),
        (tree, (tree.burst, tree.rate, tree.duration), steps.way[tree.leader]),
    ):
        flows = Flows(*traffic, way, count, np.array([1.0, 1e4]))
        found.append(flows.curves(walk.before(walk.running(wait[way]))).at(np.full(count, 60.0)))
    assert found[1] == pytest.approx(found[0])
