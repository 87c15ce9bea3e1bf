"""A fair comparison of controls, and the sweep over flows, against the textbook formulas."""

import math

import networkx as nx
import pytest
from four_arms import crossroads
from matplotlib.colors import to_hex
from matplotlib.figure import Figure
from support import NETWORKS

import roadbound
from roadbound import InputError, Scenario, Trip

ARTERIAL = NETWORKS / "arterial" / "network.geojson", NETWORKS / "arterial" / "demand.csv"
CONTROLS = ["signal", "give_way", "roundabout", "all_way_stop"]
MERGES = ["fifo", "priority", "share"]


def straight_on(main, side):
    rates = {"WE": main, "EW": main, "NS": side, "SN": side}
    return [Trip(origin=a, destination=b, rate_vph=q, burst=1) for (a, b), q in rates.items()]


def names(comparison):
    return [scenario.name for scenario in comparison.scenarios]


@pytest.mark.parametrize("own", CONTROLS)
def test_a_crossroads_gets_each_control_once_and_no_merge_wins(own):
    comparison = roadbound.compare(crossroads(policy=own), straight_on(200, 80))
    assert names(comparison) == ["current", *(name for name in CONTROLS if name != own), *MERGES]
    assert [s.name for s in comparison.scenarios if s.best_case] == MERGES
    assert comparison["fifo"].mean_delay_s < comparison.best.mean_delay_s


def test_merges_alone_have_no_best_at_a_crossroads():
    comparison = roadbound.compare(crossroads(), straight_on(200, 80), ["current", "share"])
    assert comparison.best is None
    assert "cross with no wait" in str(comparison)


def test_a_merge_can_win_where_nothing_crosses():
    graph = nx.DiGraph([(*ends, {"length_m": 500}) for ends in ("AC", "BC", "CD")])
    demand = [Trip(origin=origin, destination="D", rate_vph=400, burst=2) for origin in "AB"]
    assert roadbound.compare(graph, demand, ["fifo", "signal"]).best.name == "fifo"


def test_the_arterials_best_is_a_real_control(cli):
    found = cli("compare", ARTERIAL[0], "--demand", ARTERIAL[1], "--format", "json").json
    assert found["best"] in ("current", *CONTROLS)
    assert "signal" not in [scenario["name"] for scenario in found["scenarios"]]


@pytest.mark.parametrize(("flow", "level"), [(200, "B"), (500, "B"), (680, "C")])
def test_a_signals_delay_is_websters(flow, level):
    graph = crossroads({arm: {"green_s": 26} for arm in "WENS"}, policy="signal", cycle_s=60)
    (signal,) = roadbound.compare(graph, straight_on(flow, flow), ["current"], at="X").scenarios
    green, q = 26 / 60, flow / 3600
    x = q / (0.5 * green)
    uniform, random = 30 * (1 - green) ** 2 / (1 - green * x), x**2 / (2 * q * (1 - x))
    correction = 0.65 * (60 / q**2) ** (1 / 3) * x ** (2 + 5 * green)
    assert signal.mean_delay_s == pytest.approx(uniform + random - correction, rel=0.12)
    assert (signal.saturation, signal.level_of_service) == (pytest.approx(x), level)


def test_a_real_car_slows_for_an_empty_roundabout():
    demand = [Trip(origin="W", destination="E", rate_vph=1)]
    controls = ["give_way", "roundabout"]
    found = roadbound.compare(crossroads(), demand, controls, at="X", vehicles="real")
    # From 13.2 m/s to 5 and back, braking at 4.5 m/s² and gaining 1.95.
    lost = (13.24 - 5) ** 2 / (2 * 13.24) * (1 / 4.5 + 1 / 1.95)
    assert [s.mean_delay_s for s in found.scenarios] == pytest.approx([0, lost], abs=0.02)


def test_a_control_over_its_capacity_cannot_win():
    comparison = roadbound.compare(
        crossroads(), straight_on(600, 500), ["give_way", "all_way_stop", "signal"], at="X"
    )
    assert [s.level_of_service for s in comparison.scenarios[:2]] == ["F", "F"]
    assert comparison.best.name == "signal"


def test_a_scenario_does_not_win_by_leaving_its_blocking_out():
    ring = ["AB", "BC", "CD", "DA"]
    graph = nx.DiGraph([(*ends, {"length_m": 40}) for ends in ring])
    demand = [Trip(origin=b, destination=a, rate_vph=300, burst=5) for a, b in ring]
    longer = Scenario(name="longer", roads={(a, b): {"length_m": 2000} for a, b in ring})
    comparison = roadbound.compare(graph, demand, ["current", longer], by="worst")
    short, long = comparison.scenarios
    assert short.worst_s < long.worst_s
    assert short.worst_with_blocking_s is None
    assert comparison.best is long


def test_a_load_needs_no_demand_and_is_the_same_in_every_scenario(cli):
    words = "compare", ARTERIAL[0], "--load", 0.5, "--at", "J2"
    assert "cars an hour that cross J2" in cli(*words).out
    comparison = roadbound.compare(ARTERIAL[0], load=0.5, at="J2")
    assert len({tuple(road.flow_vph for road in s.roads) for s in comparison.scenarios[:3]}) == 1
    assert not comparison.best.best_case
    assert "--load" in cli("compare", ARTERIAL[0]).err


def test_frames_have_a_row_for_each_scenario_or_each_of_its_trips():
    pytest.importorskip("pandas")
    graph, demand = crossroads(policy="all_way_stop"), straight_on(700, 100)
    comparison = roadbound.compare(graph, demand, ["current", "signal"])
    frame = comparison.to_frame("scenarios")
    assert frame["best"].to_dict() == {"current": False, "signal": True}
    assert frame["mean_delay_s"].tolist() == [math.inf, comparison["signal"].mean_delay_s]
    assert comparison.to_frame()["scenario"].tolist() == ["current"] * 4 + ["signal"] * 4
    assert graph.nodes["X"]["policy"] == "all_way_stop"


def test_the_page_has_the_same_figures(tmp_path):
    comparison = roadbound.compare(crossroads(policy="signal"), straight_on(200, 80))
    roadbound.save_report(comparison, tmp_path / "page.html")
    text = (tmp_path / "page.html").read_text()
    assert all(words in text for words in ("Level of service", "95% queue (cars)", ">best case<"))


def test_one_huge_delay_does_not_flatten_the_plot():
    graph, demand = crossroads(policy="signal"), straight_on(500, 230)
    comparison = roadbound.compare(graph, demand, ["current", "give_way", "roundabout"], at="X")
    ax = roadbound.plot_comparison(comparison, Figure().add_subplot())
    assert comparison["give_way"].mean_delay_s > 4 * ax.get_xlim()[1]
    assert ax.patches[0].get_width() == comparison["current"].mean_delay_s > ax.get_xlim()[1] / 2


def test_a_sweep_goes_from_give_way_to_a_signal_as_traffic_grows():
    found = roadbound.sweep(
        main_vph=[300, 1200, 4000], side_vph=[100, 600], policies=["give_way", "signal"]
    )
    assert [found.best[flows] for flows in [(300, 100), (1200, 600), (4000, 100)]] == [
        "give_way",
        "signal",
        None,
    ]
    ax = roadbound.plot_sweep(found, Figure().add_subplot())
    key = dict(zip(found._policies, ax.get_legend().get_patches(), strict=False))
    for cell, best in zip(ax.patches, found.best.values(), strict=True):
        colour = key[best].get_facecolor() if best else "white"
        assert to_hex(cell.get_facecolor()) == to_hex(colour)


def test_a_sweeps_capacities_and_cycle_are_the_textbooks():
    pytest.importorskip("pandas")
    found = roadbound.sweep(main_vph=[1400], side_vph=[1400], turning=0, vehicles="ideal")
    frame = found.to_frame().set_index("policy")
    assert frame["cycle_s"]["signal"] == pytest.approx((1.5 * 8 + 5) / (1 - 1400 / 1800), abs=0.6)
    # Harders' capacity in random gaps, against the one stream that passes a roundabout's entry.
    q = 700 / 3600
    capacity = q * math.exp(-q * 5.0) / (1 - math.exp(-q * 2.6))
    assert frame["saturation"]["roundabout"] == pytest.approx(q / capacity, rel=0.02)


def test_a_sweep_marks_a_junctions_own_flows(cli):
    found = roadbound.sweep(crossroads(), demand=straight_on(400, 90), main_vph=500, side_vph=50)
    assert found.present_vph == (800, 180)
    assert "its own 1,350 and 230 veh/h" in " ".join(
        cli("sweep", ARTERIAL[0], "--demand", ARTERIAL[1], "--at", "J2", "--main", 900).out.split()
    )


@pytest.mark.parametrize(
    ("given", "words"),
    [
        ({"policies": ["fifo"]}, "cross with no wait"),
        ({"main_vph": [math.nan]}, "main_vph"),
        ({"turning": 0.7}, "from 0 to 0.5"),
        ({"lanes": (0, 1)}, "whole numbers"),
        ({"at": "J2"}, "need their network"),
        ({"network": ARTERIAL[0]}, "4 junctions"),
    ],
)
def test_a_bad_sweep(given, words):
    with pytest.raises(InputError, match=words):
        roadbound.sweep(**given)
