import random

import networkx as nx
import pytest
from pyproj import Geod
from samples import load, road, write

import roadbound
from roadbound.network.columns.network_columns import NetworkColumns
from roadbound.network.places.lookup import Places


@pytest.mark.parametrize(
    ("code_page", "start", "end"),
    [
        ("cp1250", "Źródło", "Gdańsk"),
        ("cp1251", "Москва", "Тверь"),
        ("cp932", "東京", "渋谷"),
        ("gbk", "北京", "天津"),
        ("mac_roman", "Töölö", "Zürich"),
        ("cp850", "Köln", "Münster"),
    ],
)
def test_the_networks_names_show_the_code_page(tmp_path, code_page, start, end):
    content = f"origin,destination,rate_vph\n{start},{end},5\n".encode(code_page)
    result = roadbound.analyze(load(tmp_path, road(start, end)), write(tmp_path, "t.csv", content))
    assert result.trips[0].path == (start, end)
    assert any("code page" in note for note in result.assumptions)


def places_along(ids, positions=()):
    graph = nx.MultiDiGraph(crs="EPSG:4326")
    nx.add_path(graph, ids, road=roadbound.Road(length_m=1))
    nx.set_node_attributes(graph, dict(positions))
    return Places(NetworkColumns.of(graph))


def test_ids_as_a_spreadsheet_saves_them():
    ids = [
        "007",
        "1.10",
        "12E3",
        "123456789012",
        "08",
        "008",
        "5",
        "05",
        "999999000001",
        "999999000002",
    ]
    places = places_along(ids)
    assert [places.resolve(p) for p in ("7", "1.1", "1.20E+04", "1,23457E+11", "5")] == [
        *ids[:4],
        "5",
    ]
    for place in ("8", "9.99999E+11"):
        with pytest.raises(roadbound.InputError, match="fits 2 nodes"):
            places.resolve(place)


def test_a_position_goes_to_the_nearest_node_even_across_the_antimeridian():
    draw, sphere = random.Random(1), Geod(ellps="sphere")

    def position():
        return (draw.uniform(179.99, 180.01) + 180) % 360 - 180, draw.uniform(60, 60.01)

    at = {str(node): position() for node in range(200)}
    places = places_along(at, {node: {"x": x, "y": y} for node, (x, y) in at.items()})
    for lon, lat in (position() for _ in range(30)):
        nearest = min(at, key=lambda node: sphere.inv(lon, lat, *at[node])[2])
        assert places.resolve(f"{lat},{lon}") == nearest
