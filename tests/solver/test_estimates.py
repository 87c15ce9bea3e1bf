"""The typical and the reliable time, against formulas and sums that the solver does not use."""

import json
import math

import networkx as nx
import numpy as np
import pytest
from four_arms import crossroads
from matplotlib.figure import Figure
from support import NETWORKS

import roadbound
from roadbound import InputError, Trip

ROAD = nx.DiGraph([("A", "B", {"length_m": 1000, "speed_kph": 60})])


def signals(count, offset_s=None):
    """Roads of 30 s, with 40 s of green in 90 at each node between them."""
    graph = nx.DiGraph()
    nx.add_path(graph, map(str, range(count + 2)), length_m=500, speed_kph=60)
    for node in range(1, count + 1):
        graph.nodes[str(node)].update(policy="signal", cycle_s=90)
        graph[str(node - 1)][str(node)]["green_s"] = 40
        if offset_s is not None:
            graph.nodes[str(node)]["offset_s"] = node * offset_s % 90
            graph[str(node - 1)][str(node)]["green_start_s"] = 0
    return graph, "0", str(count + 1)


def erlangs_share(wait_s, rate, headway_s):
    """Erlang's distribution of the wait in an M/D/1 queue."""
    terms = (rate * (k * headway_s - wait_s) for k in range(int(wait_s / headway_s) + 1))
    whole = sum(x**k * math.exp(-x) / math.factorial(k) for k, x in enumerate(terms))
    return (1 - rate * headway_s) * whole


@pytest.mark.parametrize("flow", [900, 1200, 1500])
@pytest.mark.parametrize("share", [0.8, 0.95, 0.99])
def test_one_road_is_erlangs_queue(flow, share):
    trip = roadbound.route(ROAD, "A", "B", rate_vph=flow, confidence=share).trip
    load = flow / 1800
    assert trip.typical_s - 60 == pytest.approx(2 * load / (2 * (1 - load)))
    beyond = 1 - erlangs_share(trip.max_travel_time_s - 60, flow / 3600, 2)
    assert beyond == pytest.approx(1 - share, rel=0.15)
    assert trip.planning_time_index == pytest.approx(trip.reliable_s / 60)
    assert trip.buffer_index == pytest.approx(trip.reliable_s / trip.typical_s - 1)


@pytest.mark.parametrize("count", [1, 2, 4, 10])
def test_reds_combine_before_the_quantile_is_taken(count):
    trip = roadbound.route(*signals(count)).trip
    moments = np.random.default_rng(0).uniform(0, 90, (count, 100_000))
    times = 30 * (count + 1) + np.maximum(50 - moments, 0).sum(axis=0)
    assert trip.typical_s == pytest.approx(30 * (count + 1) + count * 50**2 / 180)
    assert trip.reliable_s == pytest.approx(np.quantile(times, 0.95), rel=0.02)
    assert trip.reliable_s < trip.guaranteed_s


def test_a_green_wave_costs_one_red():
    trip = roadbound.route(*signals(6, offset_s=30)).trip
    assert trip.typical_s - 210 == pytest.approx(50**2 / 180, abs=0.5)
    assert trip.reliable_s - 210 == pytest.approx(50 - 0.05 * 90, abs=1)


def test_an_overload_delays_each_car_by_the_backlog_before_it():
    trip = roadbound.route(ROAD, "A", "B", rate_vph=2700, duration_s=3600).trip
    assert trip.typical_s - 60 == pytest.approx(0.5 * 1800, rel=0.03)
    assert trip.reliable_s - 60 == pytest.approx(0.95 * 1800, rel=0.03)
    assert roadbound.route(ROAD, "A", "B", rate_vph=2700).trip.reliable_s is None


@pytest.mark.parametrize(("main", "side"), [(400, 200), (600, 300), (900, 150)])
def test_a_side_roads_delay_is_the_highway_capacity_manuals(main, side):
    graph = crossroads({"S": {"sign": "give_way"}}, policy="give_way")
    demand = [Trip(origin="W", destination="E", rate_vph=main)]
    trip = roadbound.route(graph, "S", "N", demand=demand, rate_vph=side, gaps="random").trip
    q = main / 3600
    capacity = q * math.exp(-6.5 * q) / (1 - math.exp(-3.5 * q))
    # Its steady form, less the follow-up time, in which a car is already on its way.
    delay = 1 / (capacity - side / 3600) - 3.5
    assert trip.typical_s - trip.free_flow_s == pytest.approx(delay, rel=0.2)


def test_slower_drivers_hold_up_those_behind():
    graph = nx.DiGraph([("A", "B", {"length_m": 5000, "speed_kph": 60})])
    alone, among = (
        roadbound.route(graph, "A", "B", rate_vph=flow, vehicles="real").trip for flow in (0, 600)
    )
    rng = np.random.default_rng(0)
    leaves = np.cumsum(rng.exponential(6, 100_000))
    drives = alone.typical_s * (1 + 0.1 * rng.normal(size=len(leaves)))
    spaced = 2 * np.arange(len(leaves))
    arrives = np.maximum.accumulate(leaves + drives - spaced) + spaced
    lost = (arrives - leaves - drives).mean()
    assert among.typical_s - alone.typical_s == pytest.approx(lost, rel=0.15)


def test_a_junction_drawn_with_four_signal_points_is_one_red(tmp_path):
    def feature(kind, where, **tags):
        return {
            "type": "Feature",
            "geometry": {"type": kind, "coordinates": where},
            "properties": tags,
        }

    def typical(metres):
        east = [[x / 111_320, 0] for x in (-400, *metres, 400)]
        lines = [east, *([[x, -0.003], [x, 0], [x, 0.003]] for x, _ in east[1:-1][::2])]
        features = [feature("LineString", line, highway="secondary") for line in lines]
        features += [feature("Point", point, highway="traffic_signals") for point in east[1:-1]]
        text = json.dumps({"type": "FeatureCollection", "features": features})
        (tmp_path / "ways.geojson").write_text(text)
        ends = (f"0,{x:.7f}" for x, _ in (east[0], east[-1]))
        return roadbound.route(tmp_path / "ways.geojson", *ends).trip.typical_s

    one_red = 49**2 / 180
    assert typical([0, 12, 24, 36]) == pytest.approx(typical([0]), abs=one_red / 4)
    assert typical([-200, -100, 0, 100]) > typical([0]) + one_red


def test_the_plot_is_the_distribution_with_the_guarantee_marked():
    result = roadbound.route(ROAD, "A", "B", rate_vph=1200, burst=8)
    curve, *marks = roadbound.plot_distribution(result, Figure().add_subplot()).lines
    trip = result.trip
    times = [60, trip.typical_s, trip.reliable_s, 60 + 8 * 2]
    assert [mark.get_xdata()[0] for mark in marks] == pytest.approx(times)
    assert ["estimate" in mark.get_label() for mark in marks] == [False, True, True, False]
    assert np.interp(95, curve.get_ydata(), curve.get_xdata()) == pytest.approx(trip.reliable_s)


def test_the_plot_of_a_trip_with_no_time():
    result = roadbound.route(ROAD, "A", "B", rate_vph=2700)
    ax = roadbound.plot_distribution(result, Figure().add_subplot())
    assert ax.texts[0].get_text().startswith("No estimate")
    assert ax.lines[-1].get_label().startswith("No guarantee")
    with pytest.raises(InputError, match="unreachable"):
        roadbound.plot_distribution(roadbound.route(ROAD, "B", "A"))
    with pytest.raises(InputError, match="trip is 1"):
        roadbound.plot_distribution(result, trip=1)


@pytest.mark.parametrize(("draw", "words"), [("times", "Typical"), ("service", "Arrivals")])
def test_route_draws_what_is_asked(cli, tmp_path, draw, words):
    trip = "route", NETWORKS / "tree" / "network.geojson", "A", "F", "--rate", 300
    assert cli(*trip, "--plot", tmp_path / "trip.svg", "--draw", draw).code == 0
    assert words in (tmp_path / "trip.svg").read_text()
    assert "--plot" in cli(*trip, "--draw", draw).err
