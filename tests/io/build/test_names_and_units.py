import networkx as nx
import pytest
from samples import feature, line, load, notes, point, road, roads, write

import roadbound


@pytest.mark.parametrize(
    "names", [("u", "v"), ("source", "target"), ("init_node", "term_node"), ("FROM", "To")]
)
def test_ends_and_ids(tmp_path, names):
    rows = [(7, 8.0), ("8", "9.0"), (9, "7")]
    graph = load(
        tmp_path, *(feature(None, **dict(zip(names, r, strict=True)), Length_M="5") for r in rows)
    )
    assert sorted(roads(graph)) == [("7", "8"), ("8", "9"), ("9", "7")]


@pytest.mark.parametrize(
    ("values", "options", "metres", "seconds"),
    [
        ({"length_km": "1,5", "speed_kph": "54"}, {}, 1500, 100),
        ({"length_m": 500, "speed_kph": 50, "free_flow_s": 60}, {}, 500, 60),
        ({"length_m": 500, "speed_kph": 50, "free_flow_s": 20}, {}, 500, 36),
        ({"length_mi": 1, "speed_mph": 60}, {}, 1609.344, 60),
        ({"length": "2 km", "speed": "20 m/s"}, {}, 2000, 100),
        ({"length": 1000, "speed": 50}, {"length_unit": "ft", "speed_unit": "ft/s"}, 304.8, 20),
        ({"length": 500, "free_flow_time": 10}, {"time_unit": "3.6s"}, 500, 36),
        ({"length": 500, "free_flow_time": 2, "speed": 4842}, {}, 500, 120),
        ({"length_m": 9, "L": 1}, {"columns": {"length_m": "l"}, "length_unit": "km"}, 1000, 72),
        ({"length_m": 900, "T": 2}, {"columns": {"free_flow_s": "T"}}, 900, 2),
        ({"D": 500, "S": 90}, {"columns": {"length_m": "D", "speed_kph": "S"}}, 500, 20),
        ({"length_m": 500, "speed": "fast"}, {"columns": {"speed_kph": ""}}, 500, 36),
    ],
)
def test_units(tmp_path, values, options, metres, seconds):
    (found,) = roads(load(tmp_path, feature(None, u=1, v=2, **values), **options)).values()
    assert (found.length_m, found.free_flow_s) == pytest.approx((metres, seconds))


@pytest.mark.parametrize(("stated", "unit"), [(3280, "ft"), (1.0, "km"), (0.62, "mi")])
def test_a_length_far_from_its_line_names_the_likely_unit(tmp_path, stated, unit):
    street = line((0, 0), (1000, 0), u=1, v=2, length=stated)
    assert f"length_unit={unit!r}" in notes(load(tmp_path, street), "warnings")
    assert not notes(load(tmp_path, street, length_unit=unit), "warnings")


def test_a_sketch_draws_no_warning_unless_a_unit_fits(tmp_path):
    def warnings(**length):
        return notes(load(tmp_path, line((0, 0), (1000, 0), u=1, v=2, **length)), "warnings")

    assert not warnings(length_m=300)
    assert "length_unit='ft'" in warnings(length_m=3280)
    assert "0.3" in warnings(length=300)


def test_a_misspelt_column_is_reported(tmp_path):
    assert "'speed_kph': 'sped_kph'" in notes(load(tmp_path, road(1, 2, sped_kph=9)), "warnings")


def test_a_setting_on_the_wrong_kind_of_feature_is_reported(tmp_path):
    graph = load(tmp_path, road(1, 2, policy="signal"), point(0, 0, id=2, green_s=9, policy="fifo"))
    assert "'policy' is not read where it stands; it belongs on a node" in notes(graph, "warnings")
    assert "'green_s' is not read where it stands; it belongs on a road" in notes(graph, "warnings")


def test_defaults_are_counted(tmp_path):
    graph = load(tmp_path, road(1, 2), road(2, 3), road(3, 4, speed_kph=30))
    assert "On 2 roads, no speed is given, so it is 50 km/h" in notes(graph)


def test_parallel_roads_loops_and_two_way(tmp_path):
    graph = load(tmp_path, road(1, 2), road(1, 2), road(2, 2), road(2, 3, two_way=True, lanes=2))
    assert sorted(graph.edges()) == [("1", "2"), ("1", "2"), ("2", "2"), ("2", "3"), ("3", "2")]
    assert roads(graph)["3", "2"].lanes == 2
    assert graph["1"]["2"][0]["couple"].beta(7.2 + 10) == pytest.approx(5)


def graphml(tmp_path, keys, body, kind="directed"):
    text = (
        '<?xml version="1.0"?>\n<graphml xmlns="http://graphml.graphdrawing.org/xmlns" '
        f'xmlns:y="http://www.yworks.com/xml/graphml">{keys}<graph edgedefault="{kind}">{body}'
        "</graph></graphml>"
    )
    return write(tmp_path, "net.graphml", text)


def test_undirected_graphml_with_key_defaults(tmp_path):
    keys = '<key id="l" for="edge" attr.name="length_m"><default>70</default></key>'
    body = (
        '<edge source="a" target="b"/>'
        '<edge source="b" target="c" directed="true"><data key="l">9</data></edge>'
    )
    found = roads(roadbound.load_network(graphml(tmp_path, keys, body, "undirected")))
    lengths = {ends: road.length_m for ends, road in found.items()}
    assert lengths == {("a", "b"): 70, ("b", "a"): 70, ("b", "c"): 9}


def test_undirected_osmnx_keeps_its_one_way_streets(tmp_path):
    graph = nx.MultiGraph()
    graph.add_edge(1, 2, highway="primary", oneway=True, length=50, **{"from": 2, "to": 1})
    nx.write_graphml(graph, tmp_path / "g.graphml")
    for network in (tmp_path / "g.graphml", graph):
        assert [(r.from_node, r.to_node) for r in roadbound.analyze(network).roads] == [("2", "1")]


def test_igraph_keeps_ids_and_names_as_data(tmp_path):
    keys = (
        '<key id="v_id" for="node" attr.name="id"/><key id="v_name" for="node" attr.name="name"/>'
        '<key id="e_length" for="edge" attr.name="length"/>'
    )
    body = (
        '<node id="n0"><data key="v_id">55</data><data key="v_name">Mill</data></node>'
        '<node id="n1"><data key="v_id">66</data></node>'
        '<edge source="n0" target="n1"><data key="e_length">500</data></edge>'
    )
    assert roadbound.route(graphml(tmp_path, keys, body), "mill", 66).trip.path == ("55", "66")


def test_a_gephi_layout_is_not_taken_for_a_map(tmp_path):
    keys = "".join(f'<key id="{n}" for="node" attr.name="{n}"/>' for n in ("label", "x", "y"))
    body = "".join(
        f'<node id="{i}"><data key="label">N{i}</data><data key="x">{x}</data>'
        '<data key="y">-12.5</data></node>'
        for i, x in enumerate((-40.0, 31.0))
    )
    body += '<edge id="7" source="0" target="1"><data key="weight">800.0</data></edge>'
    path = graphml(tmp_path, keys, body)
    with pytest.raises(roadbound.InputError, match="'length_m': 'COLUMN'"):
        roadbound.load_network(path)
    graph = roadbound.load_network(path, columns={"length_m": "weight"})
    assert (graph["0"]["1"][0]["road"].length_m, graph["0"]["1"][0]["road"].weight) == (800, None)
    assert (graph.graph["crs"], graph.nodes["1"]["name"]) == (None, "N1")


def test_yed_labels(tmp_path):
    keys = '<key id="d0" for="node" yfiles.type="nodegraphics"/><key id="d1" yfiles.type="e"/>'
    body = "".join(
        f'<node id="n{i}"><data key="d0"><y:ShapeNode><y:Geometry x="{300 * i}" y="20"/>'
        f"<y:NodeLabel>{name}<y:LabelModel> </y:LabelModel></y:NodeLabel>"
        "</y:ShapeNode></data></node>"
        for i, name in enumerate(("Home", "Work"))
    )
    body += (
        '<edge source="n0" target="n1"><data key="d1"><y:EdgeLabel>250</y:EdgeLabel></data></edge>'
    )
    graph = roadbound.load_network(graphml(tmp_path, keys, body), columns={"length_m": "label"})
    assert roadbound.route(graph, "Home", "Work").trip.free_flow_s == pytest.approx(18)
    assert (graph.nodes["n1"]["x"], graph.nodes["n1"]["y"]) == (300, -20)


def test_a_users_graph_is_read_and_left_unchanged(tmp_path):
    graph = nx.DiGraph([(1, 2, {"length_m": 500})])
    assert roadbound.route(graph, 1, 2).trip.free_flow_s == pytest.approx(36)
    assert list(graph.edges(data=True)) == [(1, 2, {"length_m": 500})]
    assert (dict(graph.nodes(data=True)), graph.graph) == ({1: {}, 2: {}}, {})


def test_a_property_set_on_a_loaded_edge_counts(tmp_path):
    graph = load(tmp_path, road(1, 2, 500))
    graph["1"]["2"][0]["speed_kph"] = 25
    assert roadbound.route(graph, 1, 2).trip.free_flow_s == pytest.approx(72)
    graph["1"]["2"][0]["couple"] = roadbound.ServiceCouple(roadbound.minplus.delta(99))
    with pytest.raises(roadbound.InputError, match="change its road"):
        roadbound.route(graph, 1, 2)


def test_places(tmp_path):
    graph = load(
        tmp_path,
        point(0, 0, id="A", name="Old Mill"),
        line((0, 0), (500, 0), u="A", v="B", name="High St"),
        line((500, 0), (500, 500), u="B", v="C", name="Low St"),
    )
    assert roadbound.route(graph, "old mill", "High St & Low St").trip.path == ("A", "B")
    snapped = roadbound.route(graph, "A", "0.0046,0.0045")
    assert "0.0046,0.0045 is taken as node C, 9 m away" in snapped.assumptions
    with pytest.raises(roadbound.InputError, match="km from the nearest node"):
        roadbound.route(graph, "A", "60.2,24.9")
    with pytest.raises(roadbound.InputError, match="Did you mean 'Old Mill'"):
        roadbound.route(graph, "Old Mil", "B")
