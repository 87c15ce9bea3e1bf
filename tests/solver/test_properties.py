"""What must hold on any network, tried on random ones with loops and mixed policies."""

import math
import random

import networkx as nx
import pytest
from hypothesis import example, given
from hypothesis import strategies as st
from random_networks import random_case

import roadbound

seeds = st.integers(0, 10**6)


def times(graph, trips, **options):
    result = roadbound.analyze(graph, trips, **options)
    return [trip.max_travel_time_s or math.inf for trip in result.trips]


def with_fixed_controls(graph):
    """Greens and the main road otherwise follow the demand, which changes the network itself."""
    for number, (_, end, data) in enumerate(graph.edges(data=True)):
        green = graph.nodes[end]["cycle_s"] * 0.4
        data["road"] = data["road"].replace(
            green_s=green, priority=data["road"].priority + number / 99
        )
    return graph


@given(seeds, st.booleans(), st.sampled_from(["ring", "open"]), st.sampled_from([None, 0.95]))
def test_no_bound_is_below_free_flow(seed, counts, model, confidence):
    graph, trips = random_case(seed, counts=counts)
    result = roadbound.analyze(graph, trips, road_model=model, confidence=confidence)
    for trip in result.trips:
        roads = (graph[a][b][0]["road"] for a, b in nx.utils.pairwise(trip.path))
        assert trip.free_flow_s == pytest.approx(sum(r.length_m * 3.6 / r.speed_kph for r in roads))
        assert (trip.max_travel_time_s is None) == (trip.status == "unbounded")
        assert (trip.max_travel_time_s or math.inf) >= trip.free_flow_s


@given(seeds, st.booleans(), st.sampled_from(["rate_vph", "burst"]), st.floats(1, 3))
def test_more_traffic_never_lowers_a_bound(seed, counts, field, factor):
    graph, trips = random_case(seed, counts=counts)
    # A linear program may switch to another, equally valid, service curve for a queue.
    before = times(with_fixed_controls(graph), trips, method="plain")
    chosen = trips[seed % len(trips)]
    more = getattr(chosen, field) * factor + 1
    trips[seed % len(trips)] = chosen.model_copy(update={field: more})
    for old, new in zip(before, times(graph, trips, method="plain"), strict=True):
        assert new >= old * (1 - 1e-6)


@given(seeds, st.floats(1, 3))
def test_longer_demand_never_lowers_a_bound(seed, factor):
    graph, trips = random_case(seed)
    trips = [trip.model_copy(update={"duration_s": None}) for trip in trips]
    before, after = (times(graph, trips, duration_s=100 * k) for k in (1, factor))
    assert all(new >= old * (1 - 1e-6) for old, new in zip(before, after, strict=True))


@given(seeds, st.booleans())
@example(2213, False)  # Rounding alone keeps its waits moving.
def test_names_and_order_change_nothing(seed, counts):
    graph, trips = random_case(seed, counts=counts)
    for node, policy in graph.nodes(data="policy"):
        if str(policy) == "gate":  # It picks approaches by their position.
            graph.nodes[node]["policy"] = "share"
    rng = random.Random(seed)
    names = dict(zip(graph, rng.sample("qwertyuiop", len(graph)), strict=True))
    shuffled = nx.MultiDiGraph(**graph.graph)
    shuffled.add_nodes_from((names[n], graph.nodes[n]) for n in rng.sample(list(graph), len(graph)))
    edges = rng.sample(list(graph.edges(data=True)), len(graph.edges))
    shuffled.add_edges_from((names[a], names[b], data) for a, b, data in edges)
    order = rng.sample(range(len(trips)), len(trips))
    renamed = [
        trip.model_dump()
        | {"origin": names[trip.origin], "destination": names[trip.destination]}
        | {"path": trip.path and [names[node] for node in trip.path]}
        for trip in (trips[i] for i in order)
    ]
    before = times(graph, trips)
    assert times(shuffled, renamed) == pytest.approx([before[i] for i in order], rel=1e-6)


@given(seeds)
def test_a_prepared_query_with_traffic_equals_a_fresh_analysis(seed):
    graph, (*trips, extra) = random_case(seed)
    extra = extra.model_copy(update={"duration_s": None})
    prepared = roadbound.prepare(graph, trips)
    query = {"rate_vph": extra.rate_vph, "burst": extra.burst, "path": extra.path}
    found = prepared.route(extra.origin, extra.destination, **query).trip.max_travel_time_s
    assert (found or math.inf) == pytest.approx(times(graph, [*trips, extra])[-1], rel=1e-6)
    assert prepared.result.trips == roadbound.analyze(graph, trips).trips


@given(seeds)
@example(454)
def test_demand_that_ends_is_always_bounded(seed):
    graph, trips = random_case(seed)
    heavy = [trip.model_copy(update={"rate_vph": trip.rate_vph * 5}) for trip in trips]
    assert max(times(graph, heavy, duration_s=600)) < math.inf
