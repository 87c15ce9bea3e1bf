"""Rings, whose fixed point has a closed form."""

import networkx as nx
import pytest

import roadbound
from roadbound import progress

CAPACITY, BURST, DRIVE = 0.5, 2.0, 36.0


def ring(size, hops, load):
    """One trip from every node, each over the same number of roads."""
    graph = nx.cycle_graph(size, nx.DiGraph)
    nx.set_edge_attributes(graph, 500, "length_m")
    rate = load * CAPACITY / hops * 3600
    trips = [
        {"origin": i, "destination": (i + hops) % size, "rate_vph": rate, "burst": BURST}
        for i in range(size)
    ]
    return graph, trips


def exact_wait(hops, load):
    """The d with d = (σ + r·t) / c, where t is when the ring's own traffic stops coming at c."""
    rate, through = load * CAPACITY / hops, hops - 1
    knee = rate / CAPACITY / (CAPACITY - through * rate)
    gain = knee * rate * through * hops / 2
    return (BURST / CAPACITY + knee * through * BURST) / (1 - gain) if gain < 1 else None


@pytest.mark.parametrize("hops", [2, 3, 4, 7])
@pytest.mark.parametrize("load", [0.5, 0.7, 0.8, 0.9, 0.95, 0.99, 0.999])
def test_a_loaded_ring_ends_soon_on_its_fixed_point_or_unbounded(hops, load):
    sweeps = []
    with progress.listening(lambda *report: sweeps.append(report)):
        result = roadbound.analyze(*ring(8, hops, load), method="plain")
    assert len(sweeps) < 700
    exact = exact_wait(hops, load)
    if exact is None:
        assert {trip.status for trip in result.trips} == {"unbounded"}
        assert "do not settle" in result.trips[0].reason
        return
    for queue in result.queues:
        assert exact * (1 - 1e-12) <= queue.max_wait_s <= exact * 1.001
    assert result.trips[0].max_travel_time_s <= hops * (DRIVE + exact * 1.001)


def test_a_ring_with_no_fixed_point_is_bounded_once_demand_ends():
    result = roadbound.analyze(*ring(8, 7, 0.999), duration_s=3600)
    assert all(trip.max_travel_time_s for trip in result.trips)


def test_an_unsettled_ring_spoils_no_trip_upstream_or_apart():
    graph, trips = ring(8, 7, 0.99)
    graph.add_edges_from([("a", "b"), ("b", 0)], length_m=500)
    trips.append({"origin": "a", "destination": 0, "rate_vph": 100, "burst": BURST})
    last = roadbound.analyze(graph, trips).trips[-1]
    assert last.max_travel_time_s == pytest.approx(2 * DRIVE + BURST / CAPACITY)
