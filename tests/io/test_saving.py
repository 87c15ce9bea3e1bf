from pathlib import Path

import networkx as nx
import pytest
from random_networks import Gate, random_case
from samples import line, load, point, road
from support import NETWORKS

import roadbound

FORMATS = ["geojson", "graphml"]
STORED = Path(__file__).parents[1] / "compatibility" / "8a605cb"


def content(graph):
    edges = {edge[:3]: edge[3] for edge in graph.edges(keys=True, data=True)}
    return dict(graph.nodes(data=True)), edges, graph.graph["crs"]


def again(graph, path):
    roadbound.save_network(graph, path)
    return roadbound.load_network(path)


@pytest.mark.parametrize("suffix", FORMATS)
@pytest.mark.parametrize(
    "source", sorted(NETWORKS.glob("*/network.*")), ids=lambda p: p.parent.name
)
def test_the_example_networks_read_again_unchanged(tmp_path, source, suffix):
    graph = roadbound.load_network(source)
    saved = again(graph, tmp_path / f"net.{suffix}")
    assert content(saved) == content(graph)
    assert saved.graph | {"source": None} == graph.graph | {"source": None}


@pytest.mark.parametrize("suffix", FORMATS)
@pytest.mark.parametrize("seed", range(8))
def test_a_saved_network_gives_the_same_bounds(tmp_path, seed, suffix):
    graph, trips = random_case(seed, policy="give_way", counts=True)
    saved = again(graph, tmp_path / f"net.{suffix}")
    assert roadbound.analyze(saved, trips).trips == roadbound.analyze(graph, trips).trips


@pytest.mark.parametrize("suffix", FORMATS)
def test_awkward_text_parallel_roads_and_loops(tmp_path, suffix):
    name = "</script><b>x & \"é\"\n['a', 'b']"
    graph = load(
        tmp_path,
        point(0, 0, id="<A>", name="nan", zone=True),
        point(9, 9, id="alone"),
        road("<A>", "007", name=name, key="old"),
        road("<A>", "007", 1 / 3, density_vpkm=20),
        line((50, 0), (60, 9), (50, 0), **{"from": "007", "to": "007"}),
        road_model="open",
    )
    assert content(again(graph, tmp_path / f"saved.{suffix}")) == content(graph)


def test_a_policy_with_no_registered_name_is_not_saved(tmp_path):
    graph = nx.DiGraph([("A", "B", {"length_m": 5})])
    graph.nodes["B"]["policy"] = type("Odd", (Gate,), {"name": "signal"})()
    with pytest.raises(roadbound.InputError, match="register_policy"):
        roadbound.save_network(graph, tmp_path / "net.geojson")
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize("suffix", FORMATS)
def test_files_of_format_1_open_whole(suffix):
    """These files stand for those that users keep. Never write them again."""
    graph = roadbound.load_network(STORED / f"every-property.{suffix}")
    assert (graph.graph["crs"], graph.graph["road_model"]) == ("EPSG:4326", "open")
    assert "Surveyed in May" in graph.graph["assumptions"]
    assert graph.nodes["A"]["zone"] is True
    assert {**graph.nodes["B"], "policy": str(graph.nodes["B"]["policy"])} == {
        "policy": "signal",
        "name": "Töölö",
        "x": 24.91,
        "y": 60.1,
        "cycle_s": 60,
        "lost_time_s": 3,
        "min_green_s": 5,
        "critical_gap_s": 6,
        "follow_up_s": 3,
        "passage_s": 2,
        "driving_side": "left",
    }
    assert graph["A"]["B"][0]["geometry"] == ((24.9, 60.1), (24.905, 60.101), (24.91, 60.1))
    assert graph["A"]["B"][0]["road"].model_dump(exclude_none=True) == {
        "length_m": 600,
        "speed_kph": 36,
        "lanes": 2,
        "capacity_vph": 2400,
        "wave_kph": pytest.approx(18),
        "jam_density_vpkm": 100,
        "density_vpkm": 10,
        "priority": 2,
        "weight": 3,
        "green_s": 25,
        "meter_vph": 700,
        "sign": "stop",
        "flow_vph": 300,
        "burst": 4,
        "flow_duration_s": 900,
        "roundabout": True,
        "name": "High",
    }
    assert graph["A"]["B"][1]["road"].capacity_vph == 1800
