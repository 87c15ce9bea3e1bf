"""Direction columns, second coordinate systems, and the corners of GeoJSON and GraphML."""

import json

import pytest
from pyproj import Transformer
from samples import at, feature, geojson, line, load, notes, point, policies, road, roads, write

import roadbound


@pytest.mark.parametrize(
    ("columns", "ends"),
    [
        ({"direction": -1}, {"21"}),
        ({"direction": 0}, {"12", "21"}),
        ({"Dir": 1}, {"12"}),
        ({"DIR_TRAVEL": "T"}, {"21"}),
        ({"direction": "NB"}, {"12"}),
        ({"directed": False}, {"12", "21"}),
        ({"ONE_WAY": "TF"}, {"21"}),
        ({"oneway": "N"}, set()),
        ({"modes": "wb"}, set()),
    ],
)
def test_a_column_of_directions(tmp_path, columns, ends):
    other = {"oneway": "FT"} if "oneway" in columns else {}
    graph = load(
        tmp_path,
        line((0, 0), (99, 0), a_node=1, b_node=2, **columns),
        line((0, 9), (9, 9), a_node=8, b_node=9, **other),
    )
    assert {a + b for a, b in roads(graph) if a in "12"} == ends


def test_each_direction_has_its_own_figures(tmp_path):
    figures = {"speed_ab": 60, "speed_ba": 30, "AB_Lanes": 2, "BA_Lanes": 1, "capacity_ba": 500}
    found = roads(load(tmp_path, line((0, 0), (99, 0), a_node=1, b_node=2, direction=0, **figures)))
    assert [(r.speed_kph, r.lanes, r.capacity_vph) for r in found.values()] == [
        (60, 2, 3600),
        (30, 1, 500),
    ]


def test_an_unknown_direction_is_reported(tmp_path):
    assert "holds 'up'" in notes(load(tmp_path, road(1, 2, direction="up")), "warnings")


def in_system(shape, crs):
    convert, given = Transformer.from_crs(4326, crs, always_xy=True).transform, shape["geometry"]
    points = given["coordinates"]
    moved = convert(*points) if given["type"] == "Point" else [convert(*p) for p in points]
    return shape | {"geometry": given | {"coordinates": moved}}


@pytest.mark.parametrize(
    ("of_lines", "of_points", "stated"),
    [
        (4326, 32631, True),
        (3857, 4326, True),
        (3857, 32631, True),
        (4326, 3857, False),
        (3857, 4326, False),
        (3857, 3857, False),
    ],
)
def test_each_file_has_its_own_coordinate_system(tmp_path, of_lines, of_points, stated):
    def file(shape, crs):
        named = {"crs": {"properties": {"name": f"EPSG:{crs}"}}} if stated and crs != 4326 else {}
        return geojson(tmp_path, in_system(shape, crs), **named)

    points = file(point(400, 0, highway="traffic_signals"), of_points).rename(tmp_path / "p.json")
    lines = file(line((0, 0), (400, 0), (1000, 0), highway="primary", oneway="yes"), of_lines)
    graph = roadbound.load_network(lines, nodes=points, crs=None if stated else "EPSG:3857")
    assert sorted(round(road.length_m) for road in roads(graph).values()) == [400, 600]
    assert list(policies(graph).values()) == ["signal"]


def test_a_table_of_nodes_may_hold_settings(tmp_path):
    nodes = write(tmp_path, "n.csv", "id,lon,lat,policy,cycle_s\n1,9,50,,\n2,9.01,50,signal,60\n")
    graph = load(tmp_path, road(1, 2, 715), nodes=nodes)
    assert (policies(graph), graph.nodes["2"]["cycle_s"]) == ({"2": "signal"}, 60)


def test_collections_of_geometries_and_a_feature_to_a_line(tmp_path):
    halves = [line((x, 0), (x + 100, 0))["geometry"] for x in (0, 100)]
    inner = {"type": "GeometryCollection", "geometries": [halves[1], point(5, 5)["geometry"]]}
    street = feature({"type": "GeometryCollection", "geometries": [halves[0], inner]})
    text = "".join(f"\x1e{json.dumps(f)}\n" for f in (street, point(0, 0, id="A")))
    graph = roadbound.load_network(write(tmp_path, "net.geojsons", text))
    assert [round(road.length_m) for road in roads(graph).values()] == [200, 200]
    assert [graph.nodes["A"][axis] for axis in "xy"] == at(0, 0)


def test_igraph_keeps_ids_as_data_and_writes_nan_for_nothing(tmp_path):
    keys = "".join(
        f'<key id="{name}" attr.name="{name}"/>' for name in ("id", "lon", "lat", "lanes")
    )
    nodes = "".join(
        f'<node id="n{n}"><data key="id">{name}</data><data key="lon">{n / 100}</data>'
        '<data key="lat">0</data></node>'
        for n, name in enumerate("AB")
    )
    edge = '<edge source="n0" target="n1"><data key="lanes">NaN</data></edge>'
    text = f"<graphml><!-- Created by igraph -->{keys}<graph>{nodes}{edge}</graph></graphml>"
    assert list(roads(roadbound.load_network(write(tmp_path, "g.graphml", text)))) == [("A", "B")]


def test_an_edge_takes_its_own_graphs_default(tmp_path):
    edge = '<edge source="{}" target="{}"><data key="length_m">9</data></edge>'.format
    inner = f'<node id="G"><graph edgedefault="undirected">{edge("A", "B")}</graph></node>'
    text = f'<graphml><graph edgedefault="directed">{inner}{edge("B", "C")}</graph></graphml>'
    graph = roadbound.load_network(write(tmp_path, "g.graphml", text))
    assert {a + b for a, b in roads(graph)} == {"AB", "BA", "BC"}
