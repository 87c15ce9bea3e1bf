import gzip
import shutil
import sqlite3
from contextlib import closing

import pytest
import shapely
from samples import at, geojson, line, notes, policies, road, roads, write
from support import SHARED, needs_shared

import roadbound

geopandas, pyogrio = pytest.importorskip("geopandas"), pytest.importorskip("pyogrio")


def frame(shapes, crs=4326, **columns):
    return geopandas.GeoDataFrame(columns, geometry=shapes, crs=4326).to_crs(crs)


def streets(crs=3857):
    shapes = [shapely.LineString([at(x, 0), at(x + 500, 0)]) for x in (0, 500)]
    columns = {"from": [1, 2], "to": [2, 3], "name": ["Łódź", None], "lanes": [2, None]}
    return frame(shapes, crs, **columns, capacity_vph=[900.0, None])


def signal(crs=32631):
    return frame([shapely.Point(at(500, 0))], crs, id=[2], policy=["signal"])


def check(graph):
    first, second = roads(graph)["1", "2"], roads(graph)["2", "3"]
    assert (first.name, first.lanes, first.capacity_vph) == ("Łódź", 2, 900)
    assert (second.name, second.lanes, second.length_m) == (None, 1, pytest.approx(500))


def test_a_geopackage_with_a_system_for_each_layer(tmp_path):
    path = tmp_path / "town.gpkg"
    streets().to_file(path, layer="edges")
    signal().to_file(path, layer="nodes")
    packed = write(tmp_path, "town.gpkg.gz", gzip.compress(path.read_bytes()))
    for graph in map(roadbound.load_network, (path, packed)):
        check(graph)
        assert policies(graph) == {"2": "signal"}
        assert [graph.nodes["2"][axis] for axis in "xy"] == pytest.approx(at(500, 0), abs=1e-7)


def test_layers_are_named_where_there_is_a_choice(tmp_path):
    path = tmp_path / "town.gpkg"
    streets().to_file(path, layer="today")
    streets().head(1).to_file(path, layer="planned")
    signal().to_file(path, layer="lights")
    with pytest.raises(roadbound.InputError, match=r"one of today, planned, as .*layer="):
        roadbound.load_network(path)
    assert "town.gpkg#lights" in notes(roadbound.load_network(path, layer="planned"), "warnings")
    graph = roadbound.load_network(path, layer="today", nodes=f"{path}#lights")
    check(graph)
    assert policies(graph) == {"2": "signal"}


@pytest.mark.filterwarnings("ignore:Column names", "ignore:Normalized")
def test_a_shapefile_zipped_or_not(tmp_path):
    (folder := tmp_path / "gis").mkdir()
    streets().to_file(folder / "main.shp")
    zipped = shutil.make_archive(tmp_path / "town", "zip", tmp_path, "gis")
    for path in (folder / "main.shp", folder, zipped):
        check(roadbound.load_network(path))
    (folder / "main.cpg").unlink()
    check(roadbound.load_network(folder / "main.shp"))
    (folder / "main.dbf").unlink()
    with pytest.raises(roadbound.InputError, match="dbf file is missing"):
        roadbound.load_network(folder / "main.shp")


def test_geofabriks_archive(tmp_path):
    (folder := tmp_path / "gis").mkdir()
    street = shapely.LineString([at(0, 0), at(500, 0), at(900, 0)])
    frame([street], osm_id=["1"], fclass=["primary"], oneway=["T"]).to_file(
        folder / "gis_osm_roads_free_1.shp"
    )
    frame([street], osm_id=["2"], fclass=["rail"]).to_file(folder / "gis_osm_railways_free_1.shp")
    points = frame(
        [shapely.Point(at(500, 0))] * 2, osm_id=["7", "8"], fclass=["traffic_signals", "fuel"]
    )
    points.to_file(folder / "gis_osm_traffic_free_1.shp")
    graph = roadbound.load_network(shutil.make_archive(tmp_path / "free.shp", "zip", folder))
    assert (policies(graph), graph.number_of_edges()) == ({"7": "signal"}, 2)
    lines, signals = (folder / f"gis_osm_{name}_free_1.shp" for name in ("roads", "traffic"))
    assert f"{signals.name} lies beside" in notes(roadbound.load_network(lines), "warnings")
    assert "lies beside" not in notes(roadbound.load_network(lines, nodes=signals), "warnings")


def test_a_damaged_file_is_refused(tmp_path, cli):
    streets().to_file(path := tmp_path / "town.gpkg")
    done = cli("info", write(tmp_path, "cut.gpkg", path.read_bytes()[:3000]))
    assert done.code == 2
    assert "export it again" in done.err


def test_results_as_a_geopackage(tmp_path, cli):
    network = geojson(tmp_path, line((0, 0), (500, 0), **{"from": "A", "to": "=B"}), road("C", "D"))
    demand = write(tmp_path, "t.csv", "origin,destination,rate_vph\nA,=B,100\nA,D,100\n")
    out = tmp_path / "r.gpkg"
    assert cli("analyze", network, "--demand", demand, "--output", out).code == 0
    trips = geopandas.read_file(out, layer="trips")
    assert list(trips.status) == ["bounded", "unreachable"]
    assert (trips.destination[0], trips.max_travel_time_s[0]) == ("=B", pytest.approx(36, abs=0.01))
    assert trips.max_travel_time_s.isna()[1]
    assert (trips.crs, list(trips.geometry[0].coords[-1])) == ("EPSG:4326", at(500, 0))
    with closing(sqlite3.connect(out)) as database:
        assert ("assumption",) in database.execute("select kind from notes").fetchall()
    assert cli("route", network, "A", "=B", "--rows", "legs", "--output", out).code == 0
    assert [name for name, _ in pyogrio.list_layers(out)] == ["legs", "notes"]


@needs_shared
@pytest.mark.parametrize("directed", [False, True])
def test_helsinki_as_osmnx_saves_it(tmp_path, directed):
    osmnx, folder = pytest.importorskip("osmnx"), SHARED / "data" / "osm"
    plain = folder / "helsinki-osmnx.graphml"
    osmnx.save_graph_geopackage(osmnx.load_graphml(plain), tmp_path / "h.gpkg", directed=directed)
    packed = write(tmp_path, "h.graphml.gz", gzip.compress(plain.read_bytes()))
    first, *others = (
        [trip.free_flow_s for trip in roadbound.analyze(path, folder / "helsinki-trips.csv").trips]
        for path in (plain, packed, tmp_path / "h.gpkg")
    )
    assert others == [pytest.approx(first, rel=0.01)] * 2
