"""Lines with no node ids."""

import networkx as nx
import pytest
import shapely
from pyproj import Transformer
from samples import at, feature, geojson, line, load, notes, point, roads

import roadbound
from roadbound.io.build.geometry import parse_lines

WEST_EAST = ((-100, 0), (0, 0), (100, 0))
SOUTH_NORTH = ((0, -100), (0, 0), (0, 100))


def lengths(graph):
    return sorted(round(road.length_m, 1) for _, _, road in graph.edges(data="road"))


def pieces(graph):
    return nx.number_weakly_connected_components(graph)


def test_ways_split_where_they_share_a_vertex(tmp_path):
    graph = load(tmp_path, line(*WEST_EAST), line(*SOUTH_NORTH))
    assert (len(graph), lengths(graph)) == (5, [100] * 8)


@pytest.mark.parametrize(
    "crossing",
    [
        line((0, -100), (0, 100)),
        line(*SOUTH_NORTH, bridge="yes"),
        line(*SOUTH_NORTH, layer="-1"),
        line(*((x, y, 8) for x, y in SOUTH_NORTH)),
    ],
)
def test_a_bridge_only_crosses(tmp_path, crossing):
    graph = load(tmp_path, line(*((x, y, 0) for x, y in WEST_EAST)), crossing)
    assert (pieces(graph), lengths(graph)) == (2, [200] * 4)


def test_a_bridge_joins_the_ground_at_its_end(tmp_path):
    graph = load(tmp_path, line(*WEST_EAST), line((0, 0), (0, 100), bridge="yes", layer="1"))
    assert (pieces(graph), lengths(graph)) == (1, [100] * 6)


@pytest.mark.parametrize("through", [WEST_EAST, WEST_EAST[::2]], ids=["vertex", "segment"])
def test_a_loose_end_snaps_within_the_tolerance(tmp_path, through):
    near = load(tmp_path, line(*through), line((0, 1.5), (0, 100)))
    assert (pieces(near), len(near)) == (1, 4)
    assert "1 loose end within 2 m" in notes(near)
    assert pieces(load(tmp_path, line(*through), line((0, 3), (0, 100)))) == 2
    assert pieces(load(tmp_path, line(*through), line((0, 3), (0, 100)), snap_m=5)) == 1


def test_three_near_ends_make_one_junction(tmp_path):
    arms = [((-100, 0), (-0.4, 0)), ((0.4, 0), (100, 0)), ((0, 0.5), (0, 100))]
    graph = load(tmp_path, *(line(*arm) for arm in arms))
    assert sorted(degree for _, degree in graph.degree) == [2, 2, 2, 6]


def test_a_run_is_joined_with_its_time_and_its_narrowest_part(tmp_path):
    graph = load(
        tmp_path,
        line((0, 0), (100, 0), speed_kph=36, lanes=2, name="High St"),
        line((300, 0), (100, 0), speed_kph=72, lanes=1, name="Low St"),
        line((300, 0), (300.5, 0), speed_kph=72, lanes=2, name="Low St"),
    )
    assert len(graph) == 2
    for road in roads(graph).values():
        assert (road.free_flow_s, road.capacity_vph) == (pytest.approx(20.025), 1800)
        assert sorted(road.name.split(" / ")) == ["High St", "Low St"]


def test_a_crawl_keeps_its_low_capacity_in_a_run(tmp_path):
    graph = load(tmp_path, line((0, 0), (900, 0)), line((900, 0), (910, 0), speed_kph=5))
    assert {road.capacity_vph for road in roads(graph).values()} == {600}


def test_a_run_breaks_at_a_named_point_and_at_a_change_of_direction(tmp_path):
    graph = load(
        tmp_path,
        line((0, 0), (100, 0), (200, 0)),
        line((200, 0), (300, 0), oneway="yes"),
        point(100, 1, id="Depot"),
    )
    assert lengths(graph) == [100] * 5
    assert graph.degree["Depot"] == 4


def test_a_street_drawn_both_ways_is_not_doubled(tmp_path):
    tags = {"highway": "primary", "oneway": False}
    assert lengths(load(tmp_path, line(*WEST_EAST, **tags), line(*WEST_EAST[::-1], **tags))) == [
        200,
        200,
    ]


def test_a_ring_with_no_junction_survives(tmp_path):
    graph = load(tmp_path, line((0, 0), (100, 0), (100, 100), (0, 100), (0, 0), two_way=False))
    assert lengths(graph) == [400]


def test_a_stated_length_is_shared_among_the_pieces(tmp_path):
    graph = load(tmp_path, line(*WEST_EAST, length_m=250), line((0, 0), (0, 100)))
    assert lengths(graph) == [100, 100, 125, 125, 125, 125]


def test_parts_heights_and_missing_geometry(tmp_path):
    parts = [[at(0, 0, 5), at(100, 0, 6)], [at(100, 0, 6), at(100, 50, 7)]]
    graph = load(
        tmp_path, feature({"type": "MultiLineString", "coordinates": parts}), feature(None, lanes=2)
    )
    assert lengths(graph) == [150, 150]
    assert "1 no geometry" in notes(graph, "warnings")


def test_ids_do_not_depend_on_the_order_of_features(tmp_path):
    features = [line(*WEST_EAST), line(*SOUTH_NORTH)]
    first, second = (load(tmp_path, *order) for order in (features, features[::-1]))
    assert dict(first.nodes(data="x")) == dict(second.nodes(data="x"))


def test_projected_coordinates(tmp_path):
    metres = [[385_000, 6_672_000], [385_300, 6_672_400]]
    street = feature({"type": "LineString", "coordinates": metres})
    named = {"type": "name", "properties": {"name": "urn:ogc:def:crs:EPSG::3067"}}
    graph = roadbound.load_network(geojson(tmp_path, street, crs=named))
    assert lengths(graph) == pytest.approx([500, 500], abs=0.3)
    where = Transformer.from_crs(3067, 4326, always_xy=True).transform(*metres[0])
    assert (graph.nodes["n1"]["x"], graph.nodes["n1"]["y"]) == pytest.approx(where)
    assert lengths(load(tmp_path, street, crs="EPSG:3067")) == lengths(graph)
    with pytest.raises(roadbound.InputError, match="crs="):
        load(tmp_path, street)


def test_lines_cut_at_the_antimeridian_meet(tmp_path):
    halves = [[179.999, -16.8], [180, -16.8]], [[-180, -16.8], [-179.999, -16.8]]
    graph = load(tmp_path, *(feature({"type": "LineString", "coordinates": h}) for h in halves))
    assert pieces(graph) == 1


def test_every_way_of_writing_a_line_is_read():
    flat, raised = ((0, 1), (2, 3)), ((0, 1, 7), (2, 3, 8))
    given = {
        "linestring(0 1,2 3)": (flat,),
        "SRID=4326;LINESTRING (0 1, 2 3)": (flat,),
        "LINESTRING Z (0 1 7, 2 3 8)": (raised,),
        "MULTILINESTRING ((0 1, 2 3), (2 3, 0 1))": (flat, flat[::-1]),
        shapely.LineString(raised): (raised,),
        flat: (flat,),
    }
    assert parse_lines(list(given)) == list(given.values())


def test_what_is_not_a_line_is_refused_without_harm_to_the_next():
    texts = ["(0 1)", "(0 1, 2 3", "(0 1, nan 3)", "(0 1, 1e999 3)", "EMPTY", "(0 1, 2 3) \ud800"]
    bad = [*(f"LINESTRING {text}" for text in texts), "CIRCULARSTRING (0 0, 1 1, 2 0)"]
    bad += [shapely.Point(0, 1), shapely.box(0, 0, 1, 1), [(0, 1)], [], 5, {"a": 1}, ["ab", "cd"]]
    assert parse_lines([*bad, "LINESTRING (0 1, 2 3)"]) == [()] * len(bad) + [(((0, 1), (2, 3)),)]
