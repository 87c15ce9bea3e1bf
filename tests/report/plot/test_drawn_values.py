"""What the plots draw, against figures worked out by hand."""

import networkx as nx
import numpy as np
import pytest
from matplotlib.colors import to_hex
from matplotlib.figure import Figure
from support import NETWORKS

import roadbound
from roadbound import Scenario, ServiceCouple, Trip
from roadbound.minplus import rate_latency, token_bucket

# Two unconnected roads of 1,800 veh/h, so each car of a burst waits 2 s. They take 60 and 30 s.
STREETS = nx.DiGraph()
STREETS.add_edge("A", "B", length_m=1000, speed_kph=60)
STREETS.add_edge("C", "$d$", length_m=500, speed_kph=60)
for node, x, y in (("A", 0, 0), ("B", 1000, 0), ("C", 0, 300), ("$d$", 500, 300)):
    STREETS.add_node(node, x=x, y=y)
LONG, SHORT = {"origin": "A", "destination": "B"}, {"origin": "C", "destination": "$d$"}
TRIPS = [Trip(**LONG, rate_vph=900, burst=10), Trip(**SHORT, rate_vph=300)]


def draw(plot, *subject, **options):
    ax = Figure(figsize=(9, 6.5)).add_subplot()
    assert plot(*subject, ax, **options) is ax
    return ax


def legend(ax):
    return [text.get_text() for text in ax.get_legend().get_texts()]


def strokes(ax):
    """The lines and the colour under each label."""
    return {
        drawn.get_label(): (np.array(drawn.get_segments()).tolist(), to_hex(drawn.get_color()[0]))
        for drawn in ax.collections
    }


def test_the_map_colours_each_road_by_its_wait():
    ax = draw(roadbound.plot_map, roadbound.analyze(STREETS, TRIPS))
    assert strokes(ax) == {
        "no wait": ([[[0, 300], [500, 300]]], "#b9c0c8"),
        "up to 20 s": ([[[0, 0], [1000, 0]]], "#f58c3b"),
    }
    assert legend(ax) == ["no wait", "up to 20 s"]
    assert {text.get_text(): list(text.xy) for text in ax.texts}["$d$"] == [500, 300]
    assert not any(text.get_parse_math() for text in ax.texts)
    assert "A to B takes at most 1 min 20 s" in ax.get_title("left").replace("\n", " ")


def test_the_map_lights_a_route_and_marks_a_road_with_no_bound():
    ax = draw(roadbound.plot_map, roadbound.route(STREETS, "C", "$d$", rate_vph=2000))
    assert strokes(ax)["the path"] == ([[[0, 300], [500, 300]]], "#56b4e9")
    (cross,) = (line for line in ax.lines if line.get_label() == "unbounded")
    assert cross.get_xydata().tolist() == [[175, 300]]


def test_a_comparison_has_bars_for_the_worst_and_the_mean_and_a_tick_for_each_trip():
    scenarios = [Scenario(name="today"), Scenario(name="jam", demand_factor=3)]
    ax = draw(roadbound.plot_comparison, roadbound.compare(STREETS, TRIPS, scenarios))
    worst, mean, endless = ax.patches
    by_cars_in_an_hour = (910 * 80 + 300 * 30) / 1210
    assert (worst.get_width(), mean.get_width()) == pytest.approx((80, by_cars_in_an_hour))
    assert [to_hex(bar.get_facecolor()) for bar in (worst, mean)] == ["#a6d3f0", "#0072b2"]
    assert (endless.get_width(), endless.get_center()[1]) == (ax.get_xlim()[1], 1)
    assert [tick[0, 0] for tick in ax.collections[0].get_segments()] == pytest.approx([30, 80])
    assert [label.get_text() for label in ax.get_yticklabels()] == ["today", "jam"]
    assert ax.texts[0].get_text().endswith("at most 1 min 20 s")
    assert ax.texts[1].get_text().endswith("no guarantee")
    assert ax.get_xlabel().startswith("Longest travel time (s)")


def test_a_couple_is_drawn_with_its_delay_and_backlog_where_they_are_widest():
    couple, arrival = ServiceCouple(rate_latency(0.5, 60)), token_bucket(10, 0.25)
    ax = draw(roadbound.plot_couple, couple, arrival, bound_s=70)
    lines = {line.get_label(): line.get_xydata() for line in ax.lines}
    assert legend(ax) == list(lines)
    assert {label: points.round(6).tolist() for label, points in lines.items()} == {
        "Arrivals α": [[0, 0], [0, 10], [128, 42]],
        "Service β": [[0, 0], [60, 0], [128, 34]],
        "Delay: 70.0 s": [[0, 10], [70, 10]],
        "What the curves alone would add to that": [[70, 10], [80, 10]],
        "Backlog: 25.0 vehicles": [[60, 0], [60, 25]],
    }


def test_a_routes_plot_shows_the_time_of_its_headline_and_no_other():
    result = roadbound.route(STREETS, "A", "B", rate_vph=900, burst=10)
    ax = roadbound.plot_couple(result, ax=Figure().add_subplot())
    assert [text for text in legend(ax) if text.endswith(" s")] == [
        "Travel time: at most 1 min 20 s"
    ]
    assert ax.get_title("left").replace("\n", " ") == str(result)
    with pytest.raises(roadbound.InputError, match=r"estimate.*plot_map"):
        roadbound.plot_couple(roadbound.route(STREETS, "A", "B", rate_vph=900, confidence=0.9))


def test_a_routes_plot_says_when_it_leaves_blocking_out():
    graph = nx.path_graph("ABCD", nx.DiGraph)
    nx.set_edge_attributes(graph, 40, "length_m")
    graph.add_edge("B", "E", length_m=100)
    graph.nodes["C"].update(policy="signal", cycle_s=90)
    graph.edges["B", "C"]["green_s"] = 30
    others = [Trip(origin="A", destination="D", rate_vph=300, burst=12)]
    result = roadbound.route(graph, "A", "E", demand=others, burst=1)
    assert result.trip.max_with_blocking_s > result.trip.max_travel_time_s
    ax = roadbound.plot_couple(result, ax=Figure().add_subplot())
    (time,) = (text for text in legend(ax) if "at most" in text)
    assert time.endswith("if no queue blocks a junction")


def test_a_street_map_has_names_signals_and_its_credit():
    network = NETWORKS / "helsinki" / "network.graphml"
    ax = draw(roadbound.plot_map, roadbound.route(network, "25291565", "25291537"))
    texts = {text.get_text() for text in ax.texts}
    assert {"Bulevardi & Annankatu", "Bulevardi & Fredrikinkatu", "Unioninkatu"} <= texts
    (signals,) = (line for line in ax.lines if line.get_label() == "signal")
    assert len(signals.get_xydata()) == 9
    assert ax.get_xlabel() == "© OpenStreetMap contributors"
