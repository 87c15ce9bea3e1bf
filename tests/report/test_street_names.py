"""Tables name places by their streets, and files keep the ids."""

import re

import pytest
from matplotlib.figure import Figure
from support import NETWORKS

import roadbound
from roadbound.formatting import clock

HELSINKI = NETWORKS / "helsinki"
GIVEN = HELSINKI / "network.graphml", "--demand", HELSINKI / "trips.csv"
ENDS = "Bulevardi and Fredrikinkatu", "Kaivokatu & Rautatientori"


@pytest.mark.parametrize(
    "words",
    [
        ("analyze", *GIVEN),
        ("route", *GIVEN, *ENDS, "--safest", 3),
        ("simulate", *GIVEN, "--confidence", 0.95, "--runs", 1),
    ],
    ids=lambda words: words[0],
)
def test_a_table_has_streets_for_ids_and_fits_80_columns(cli, words):
    shown = cli(*words).out
    assert "Bulevardi & Fredrikinkatu" in shown
    assert not re.search(r"(?<!\()\b\d{8,}", shown)
    tables = [block for block in shown.split("\n\n") if "──" in block]
    assert max(len(line) for block in tables for line in block.splitlines()) <= 80


def test_json_keeps_the_ids(cli):
    assert cli("route", *GIVEN, *ENDS, "--format", "json").json["trips"][0]["origin"].isdecimal()


def test_a_junction_is_one_bottleneck_however_many_queues_it_has(cli):
    def mentions(*more):
        return cli("analyze", *GIVEN, *more).out.count("\nBulevardi & Annankatu: ")

    assert (mentions(), mentions("--all") > 1) == (1, True)


def test_a_junctions_arms_are_points_of_the_compass(cli):
    shown = cli("info", GIVEN[0], "--junction", "Bulevardi & Annankatu").out
    assert shown.startswith("Junction Bulevardi & Annankatu: signal")
    assert re.search(r"SW>NE\s+through", shown)
    assert "NW is Annankatu to node 1377211666" in shown


def test_a_merge_is_never_best_at_a_crossroads_where_the_trips_only_merge(cli):
    found = cli("compare", *GIVEN, "--at", "Bulevardi & Annankatu", "--format", "json").json
    assert found["best"] in ("give_way", "roundabout")


def test_a_sweep_and_a_comparison_agree_on_the_main_street(cli):
    at = "--at", "Bulevardi & Yrjönkatu"
    (now,) = re.findall(r"current \(give_way\) +(\S+)", cli("compare", *GIVEN, *at).out)
    (alone,) = re.findall(r"\ngive_way +(\S+)", cli("sweep", *GIVEN, *at).out)
    assert float(alone) == pytest.approx(float(now), abs=0.3)


def test_a_table_and_a_plot_round_an_estimate_alike(cli):
    shown = cli("route", *GIVEN, *ENDS).out
    typical, reliable = re.search(r"─\n *\S+ +(\d+) +(\d+) ", shown).groups()
    result = roadbound.route(GIVEN[0], *ENDS, demand=GIVEN[2])
    ax = roadbound.plot_distribution(result, ax=Figure().add_subplot())
    legend = " ".join(ax.get_legend_handles_labels()[1])
    assert f"Typical: {clock(int(typical))} " in legend
    assert f"trips: {clock(int(reliable))} or less" in legend
