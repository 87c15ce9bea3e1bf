"""Lanes, turns and signal plans, written by hand."""

import json

import pytest
from samples import geojson, load, point, road

import roadbound

PHASES = [
    {"duration_s": 30, "green": ["W>E"], "permitted": ["W>N"], "min_s": 10, "max_s": 40},
    {"duration_s": 3, "amber": ["W"]},
    {"duration_s": 27},
]
TURNS = [{"to": "E", "lanes": [1]}, {"to": "N", "lanes": [2], "gives_way_to": [], "length_m": 9}]
FEATURES = (
    point(0, 0, id="X", policy="signal", offset_s=12, phases=PHASES, signal_id="K1"),
    road("W", "X", lanes=2, turns=TURNS),
    road("X", "E", turn_lanes="left;through", green_s=20, green_start_s=0),
    road("X", "N", banned_turns="X"),
    road("N", "X"),
)


@pytest.mark.parametrize("suffix", ["geojson", "graphml"])
def test_they_save_and_load_unchanged(tmp_path, suffix):
    graph = roadbound.load_network(geojson(tmp_path, *FEATURES, vehicles="real"))
    roadbound.save_network(graph, tmp_path / f"saved.{suffix}")
    saved = roadbound.load_network(tmp_path / f"saved.{suffix}")
    assert dict(saved.nodes(data=True)) == dict(graph.nodes(data=True))
    assert list(saved.edges(data="road")) == list(graph.edges(data="road"))
    assert saved.graph["vehicles"] == "real"
    assert saved.nodes["X"]["phases"][0].permitted == ("W>N",)
    assert [(t.to, t.lanes, t.gives_way_to) for t in saved["W"]["X"][0]["road"].turns] == [
        ("E", (1,), None),
        ("N", (2,), ()),
    ]
    assert saved["X"]["N"][0]["road"].banned_turns == ("X",)


@pytest.mark.parametrize(("features", "version"), [(FEATURES, 2), (FEATURES[-1:], 1)])
def test_only_a_network_that_needs_it_is_saved_in_format_2(tmp_path, features, version):
    roadbound.save_network(load(tmp_path, *features), tmp_path / "saved.geojson")
    assert json.loads((tmp_path / "saved.geojson").read_text())["roadbound_format"] == version


@pytest.mark.parametrize(
    ("feature", "words"),
    [
        (road("A", "B", turn_lanes="lefft|through"), "the arrow 'lefft'"),
        (road("A", "B", turns=[{"to": "C", "lanes": [2]}]), "the road has 1"),
        (road("A", "B", turns="[{"), "turns is not valid JSON"),
        (road("A", "B", turns=[{"lanes": [1]}]), "to is missing"),
        (road("A", "B", banned_turns="C", two_way=True), "either end"),
        (point(0, 0, id="X", phases=[{"duration_s": 0}]), "phases.0.duration_s"),
        (point(0, 0, id="X", phases=[{"duration_s": 9, "min_s": 20}]), "make min_s the smaller"),
    ],
)
def test_a_fault_is_refused_with_its_place(tmp_path, feature, words):
    with pytest.raises(roadbound.InputError, match=rf"net.geojson, feature 2.*{words}"):
        load(tmp_path, road("X", "A"), feature)
