"""Offsets, phases, SUMO programs and the time-space diagram of ``timing``."""

import shutil
import subprocess
from xml.etree import ElementTree as Xml

import networkx as nx
import numpy as np
import pytest
from matplotlib.figure import Figure
from support import NETWORKS

import roadbound
from roadbound import Trip

HIGH_STREET = NETWORKS / "high-street" / "scenario.sumocfg"


def corridor(offsets, **settings):
    """Signals 30 s apart, each green for 45 s in 90."""
    graph = nx.DiGraph()
    nodes = [f"m{i}" for i in range(len(offsets) + 2)]
    nx.add_path(graph, nodes, length_m=450, speed_kph=54, green_s=45, green_start_s=0)
    for node, offset in zip(nodes[1:], offsets, strict=False):
        graph.nodes[node].update(policy="signal", cycle_s=90, offset_s=offset, **settings)
    return graph, nodes


def timed(nodes):
    return [Trip(origin=nodes[0], destination=nodes[-1], departures_s=tuple(range(0, 900, 23)))]


@pytest.fixture(scope="module")
def high_street():
    return roadbound.time_signals(HIGH_STREET, tries=40)


def test_signals_against_the_wave_are_given_one():
    graph, nodes = corridor([0, 60, 30, 0])
    timing = roadbound.time_signals(graph, timed(nodes), tries=1)
    offsets = [timing.network.nodes[node]["offset_s"] for node in nodes[1:-1]]
    assert (np.diff(offsets) % 90).tolist() == [30, 30, 30]
    # Free flow, one red, and the two cars that can be ahead.
    assert timing.comparison["retimed"].worst_s <= 150 + 45 + 4.01 < timing.comparison[0].worst_s
    assert {record["green_s"] for record in timing.records()} == {45}


def test_nodes_of_one_signal_move_together():
    graph, nodes = corridor([0, 0, 10])
    for node in nodes[1:3]:
        graph.nodes[node]["signal_id"] = "both"
    network = roadbound.time_signals(graph, timed(nodes), tries=30).network
    first, second, third = (network.nodes[node]["offset_s"] for node in nodes[1:4])
    assert first == second
    assert (third - first) % 90 != 10


def test_phases_keep_their_order_and_their_ambers(high_street):
    given = roadbound.load_network(HIGH_STREET)
    before, after = high_street.comparison.scenarios
    assert after.worst_s < before.worst_s
    assert after.trips == roadbound.analyze(high_street.network).trips
    for node in ("Market", "Station"):
        old, new = (graph.nodes[node]["phases"] for graph in (given, high_street.network))
        assert [phase.state for phase in old] == [phase.state for phase in new]
        assert all(p.duration_s == 3 if "y" in p.state else p.duration_s >= 7 for p in new)
        assert sum(p.duration_s for p in new) == high_street.network.nodes[node]["cycle_s"]


def test_an_actuated_signal_is_left_alone():
    graph = roadbound.load_network(HIGH_STREET)
    first, *rest = graph.nodes["Market"]["phases"]
    graph.nodes["Market"]["phases"] = phases = (first.model_copy(update={"max_s": 40}), *rest)
    timing = roadbound.time_signals(graph, tries=10)
    assert timing.network.nodes["Market"]["phases"] == phases
    assert any("actuated" in note and "Market" in note for note in timing.comparison.warnings)


@pytest.mark.skipif(not shutil.which("sumo"), reason="SUMO is not installed")
def test_sumo_switches_its_lights_as_the_plan_says(high_street, tmp_path):
    roadbound.save_network(high_street.network, tmp_path / "plan.add.xml")
    (tmp_path / "watch.add.xml").write_text(
        '<additional><timedEvent type="SaveTLSStates" dest="seen.xml"/></additional>'
    )
    words = ["sumo", "-c", HIGH_STREET, "-a", "plan.add.xml,watch.add.xml", "--end", "27200"]
    subprocess.run(words, cwd=tmp_path, check=True, capture_output=True)
    seen = list(Xml.parse(tmp_path / "seen.xml").iter("tlsState"))
    assert len(seen) == 2 * 200
    for state in seen:
        node = high_street.network.nodes[state.get("id")]
        into = (float(state.get("time")) - node["offset_s"]) % node["cycle_s"]
        ends = np.cumsum([phase.duration_s for phase in node["phases"]])
        assert state.get("state") == node["phases"][np.searchsorted(ends, into, "right")].state


def test_only_a_network_from_sumo_has_programs(cli, tmp_path):
    folder, saved = NETWORKS / "arterial", tmp_path / "plan.add.xml"
    words = "timing", folder / "network.geojson", "--demand", folder / "demand.csv"
    done = cli(*words, "--save", saved)
    assert (done.code, saved.exists()) == (2, False)
    assert "did not come from one; save the network as .geojson" in done.err


def test_the_diagram_shows_the_greens_and_both_cars():
    graph, nodes = corridor([0, 60])
    demand = [Trip(origin="m0", destination="m3", departures_s=(20,))]
    ax = roadbound.plot_time_space(roadbound.analyze(graph, demand), Figure().add_subplot())
    # It comes to m1 at 50 s and waits until 90; it comes to m2 at 120 and waits until 150.
    for line in ax.lines:
        expected = [(20, 0), (50, 450), (90, 450), (120, 900), (150, 900), (180, 1350)]
        assert sorted({(round(t, 2), x) for t, x in line.get_xydata()}) == expected
    greens = [bars.get_segments() for bars in ax.collections if bars.get_label() == "green"]
    assert [[150, 900], [195, 900]] in [segment.tolist() for segment in greens[1]]
    assert [text.get_text() for text in ax.get_yticklabels()][-1] == f"{nodes[2]}  900 m"


def test_the_latest_car_ends_on_the_bound():
    graph, nodes = corridor([0, 30, None])
    result = roadbound.route(graph, nodes[0], nodes[-1], rate_vph=400, burst=4)
    earliest, latest = roadbound.plot_time_space(result, Figure().add_subplot()).lines
    assert (earliest.get_xdata() <= latest.get_xdata()).all()
    assert np.ptp(latest.get_xdata()) == pytest.approx(result.trip.max_travel_time_s, abs=1.5)
    with pytest.raises(roadbound.InputError, match="from 0 to 0"):
        roadbound.plot_time_space(result, trip=1)


@pytest.mark.parametrize("offsets", [[0, 30, 60, 0], [0, 75, 20, 50]])
def test_the_latest_car_follows_the_offsets_and_passes_no_red(offsets):
    graph, nodes = corridor(offsets)
    result = roadbound.route(graph, nodes[0], nodes[-1], rate_vph=400, burst=4)
    times, metres = roadbound.plot_time_space(result, Figure().add_subplot()).lines[1].get_data()
    assert np.ptp(times) == pytest.approx(result.trip.max_travel_time_s, abs=1.5)
    for signal, offset in enumerate(offsets, 1):
        assert (times[metres == 450 * signal].max() - offset + 0.01) % 90 <= 45.02
