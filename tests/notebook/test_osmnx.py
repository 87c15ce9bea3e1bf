"""From OSMnx's graphs and tables, and back to them."""

import math

import matplotlib as mpl
import matplotlib.pyplot as plt
import networkx as nx
import numpy as np
import pytest
from support import ROOT

import roadbound

ox = pytest.importorskip("osmnx")
pd = pytest.importorskip("pandas")
mpl.use("agg")

WEST, BEND, CROSS, EAST, NORTH = range(5_000_000_001, 5_000_000_006)
AT = {
    WEST: (60.17, 24.93),
    BEND: (60.171, 24.935),
    CROSS: (60.17, 24.94),
    EAST: (60.17, 24.95),
    NORTH: (60.175, 24.94),
}
HELSINKI = ROOT.parent / "shared" / "data" / "osm"


@pytest.fixture(scope="module")
def extract(tmp_path_factory):
    """A street with a bend, and a signal where a one-way street joins it."""
    signal = {CROSS: '<tag k="highway" v="traffic_signals"/>'}
    parts = [
        f'<node id="{node}" lat="{lat}" lon="{lon}">{signal.get(node, "")}</node>'
        for node, (lat, lon) in AT.items()
    ]
    ways = [("Main", "no", [WEST, BEND, CROSS, EAST]), ("Side", "yes", [NORTH, CROSS])]
    for number, (name, oneway, nodes) in enumerate(ways, 1):
        tags = {"highway": "tertiary", "maxspeed": 36, "name": name, "oneway": oneway}
        inner = [f'<nd ref="{node}"/>' for node in nodes]
        inner += [f'<tag k="{key}" v="{value}"/>' for key, value in tags.items()]
        parts.append(f'<way id="{number}">{"".join(inner)}</way>')
    path = tmp_path_factory.mktemp("osm") / "town.osm"
    path.write_text(f'<?xml version="1.0"?><osm version="0.6">{"".join(parts)}</osm>')
    return path


@pytest.fixture(scope="module")
def graph(extract):
    return ox.graph_from_xml(extract)


def demand():
    rows = {"origin": [NORTH, WEST], "destination": EAST, "rate_vph": [100, 300], "burst": 2}
    return pd.DataFrame(rows, index=["side", "main"])


def times(network, trips=None):
    found = roadbound.analyze(network, demand() if trips is None else trips, method="plain")
    return found.to_frame().max_travel_time_s.tolist()


@pytest.mark.parametrize(
    "shape",
    [
        roadbound.load_network,
        ox.project_graph,
        ox.graph_to_gdfs,
        lambda graph: ox.graph_to_gdfs(graph)[::-1],
        lambda graph: ox.graph_to_gdfs(ox.project_graph(graph)),
        lambda graph: [table.reset_index() for table in ox.graph_to_gdfs(graph)],
        lambda graph: roadbound.load_network(
            ox.graph_to_gdfs(graph)[1].to_crs(3067), nodes=ox.graph_to_gdfs(graph)[0]
        ),
        lambda graph: roadbound.to_networkx(graph, geometry=True),
        lambda graph: ox.project_graph(roadbound.to_networkx(graph, geometry=True)),
    ],
)
def test_every_form_of_a_map_gives_the_times_of_its_graph(graph, shape):
    network = shape(graph)
    assert times(network) == pytest.approx(times(graph))
    assert roadbound.route(network, AT[WEST], AT[EAST]).nodes == [WEST, CROSS, EAST]


def test_edges_alone_warn_that_they_have_no_signals(graph):
    nodes, edges = ox.graph_to_gdfs(graph)
    assert times(edges)[1] < times(graph)[1] - 30
    assert "keeps signals and signs on the nodes" in roadbound.analyze(edges, demand()).warnings[-1]
    assert roadbound.load_network((nodes, edges)).graph["warnings"] == []
    # As ox.features_from_place gives them.
    signals = nodes.loc[[CROSS], ["highway", "geometry"]]
    signals.index = pd.MultiIndex.from_tuples([("node", CROSS)], names=["element", "id"])
    assert times(roadbound.load_network(edges, nodes=signals)) == pytest.approx(times(graph))


def test_a_place_is_a_numpy_integer_a_position_or_a_point(graph):
    point = ox.graph_to_gdfs(graph, edges=False).geometry[WEST]
    for place in (np.int64(WEST), np.float64(WEST), (60.1701, 24.93), np.array(AT[WEST]), point):
        assert roadbound.route(graph, place, EAST).nodes == [WEST, CROSS, EAST]
    assert roadbound.plot_junction(graph, AT[CROSS]).get_legend()
    plt.close("all")
    assert times(graph, demand().assign(origin=[AT[NORTH], AT[WEST]])) == times(graph)
    with pytest.raises(roadbound.InputError, match="put the latitude first"):
        roadbound.route(graph, AT[WEST][::-1], EAST)


@pytest.mark.parametrize("simplify", [True, False])
def test_a_route_is_one_that_osmnx_takes(extract, simplify):
    graph = ox.graph_from_xml(extract, simplify=simplify)
    result = roadbound.route(graph, WEST, EAST)
    assert result.nodes == ox.shortest_path(graph, WEST, EAST)
    assert (BEND in result.nodes) is not simplify
    streets = ox.routing.route_to_gdf(graph, result.nodes)
    assert streets["length"].sum() / 10 == pytest.approx(result.trip.free_flow_s)
    assert result.to_frame("legs").index.equals(streets.index)
    drawn = ox.plot_graph_route(graph, result.nodes, show=False, close=True)[1].lines[0]
    assert tuple(drawn.get_xydata()[1][::-1]) == AT[BEND]
    assert roadbound.route(graph, EAST, NORTH).nodes == []


def test_roads_that_roadbound_joined_or_cut_go_to_osmnx_too(extract):
    from geopandas import GeoSeries
    from shapely import LineString

    ways = ([WEST, BEND, CROSS, EAST], [NORTH, CROSS])
    lines = GeoSeries([LineString(AT[node][::-1] for node in way) for way in ways], crs=4326)
    for source in (extract, lines):
        network = roadbound.load_network(source)
        result = roadbound.route(network, AT[WEST], AT[NORTH if source is lines else EAST])
        streets = ox.routing.route_to_gdf(
            roadbound.to_networkx(network, geometry=True), result.nodes
        )
        assert [len(line.coords) for line in streets.geometry] == [3, 2]
        assert streets.travel_time.sum() == pytest.approx(result.trip.free_flow_s)


def test_one_conversion_serves_osmnx_and_networkxs_writer(graph, tmp_path):
    plain = roadbound.to_networkx(roadbound.load_network(graph))
    assert set(plain.edges) == set(graph.edges)
    assert ox.shortest_path(plain, NORTH, WEST, weight="travel_time") == [NORTH, CROSS, WEST]
    assert ox.graph_to_gdfs(plain, nodes=False).crs == "EPSG:4326"
    nx.write_graphml(plain, tmp_path / "plain.graphml")
    ox.save_graphml(roadbound.to_networkx(graph, geometry=True), tmp_path / "bent.graphml")
    for name in ("plain", "bent"):
        result = roadbound.analyze(tmp_path / f"{name}.graphml", demand(), method="plain")
        assert result.to_frame().max_travel_time_s.tolist() == pytest.approx(times(graph))
        assert roadbound.load_network(tmp_path / f"{name}.graphml").graph["warnings"] == []
        assert any("lines were left out" in note for note in result.assumptions) == (
            name == "plain"
        )


@pytest.mark.parametrize("crs", ["EPSG:4326", "EPSG:3067"])
def test_maps_lie_on_the_users_own(graph, crs, tmp_path):
    graph = ox.project_graph(graph, to_crs=crs)
    nodes, edges = ox.graph_to_gdfs(graph)
    result = roadbound.analyze(graph, demand())
    trips, queues, roads = map(result.to_gdf, ("trips", "queues", "roads"))
    assert trips.crs == queues.crs == roads.crs == crs
    assert sorted(roads.index) == sorted(edges.index)
    assert roads.geom_equals_exact(edges, 1e-6, align=True).all()
    assert roads.flow_vph[CROSS, EAST, 0] == 400
    assert all(
        at.distance(nodes.geometry[n]) < 1e-6 for n, at in queues[["node", "geometry"]].values
    )
    through = nodes.geometry[[WEST, CROSS, EAST]].get_coordinates().to_numpy()
    assert np.array(trips.geometry["main"].coords)[[0, 2, 3]] == pytest.approx(through)
    trips.to_file(tmp_path / "trips.gpkg")
    assert result.to_gdf("legs").trip.tolist() == ["side", "side", "main", "main"]


def test_frames_line_up_with_the_demand(graph):
    trips = pd.concat([demand(), demand()[:1].assign(origin=EAST, destination=NORTH)])
    trips.index = [9, 4, 6]
    result = roadbound.analyze(graph, trips)
    frame = result.to_frame()
    assert frame.origin.equals(trips.origin)
    assert frame.path[4] == [WEST, CROSS, EAST]
    assert frame.max_travel_time_s[4] == result.trips[1].max_travel_time_s
    assert frame.max_travel_time_s.max() == math.inf
    assert frame.attrs["warnings"] == result.warnings
    assert result.to_gdf().geometry.isna().tolist() == [False, False, True]
    assert roadbound.route(graph, WEST, EAST, demand=trips).to_frame().index.tolist() == [0]
    loaded = roadbound.load_demand(trips)
    loaded.reverse()
    assert roadbound.analyze(graph, loaded).to_frame().index.tolist() == [0, 1, 2]
    assert "max_travel_time_s" in roadbound.analyze(graph, []).to_gdf()
    simulated = roadbound.simulate(graph, demand(), runs=2)
    assert simulated.to_gdf().simulated_max_s["main"] == simulated.trips[1].simulated_max_s


def test_a_drawing_has_no_crs_and_a_bare_graph_no_map():
    graph = nx.DiGraph([("A", "B", {"length_m": 100})])
    with pytest.raises(roadbound.InputError, match="no positions; give them x and y"):
        roadbound.route(graph, "A", "B").to_gdf()
    nx.set_node_attributes(graph, {"A": {"x": 0, "y": 0}, "B": {"x": 3, "y": 4}})
    drawn = roadbound.route(graph, "A", "B").to_gdf()
    assert (drawn.crs, drawn.length[0]) == (None, 5)


@pytest.mark.skipif(not HELSINKI.exists(), reason="the reference data is absent")
def test_helsinki_in_memory_is_helsinki_from_its_files():
    path, trips = HELSINKI / "helsinki-osmnx.graphml", HELSINKI / "helsinki-trips.csv"
    graph, frame = ox.load_graphml(path), pd.read_csv(trips)
    expected = times(path, trips)
    for network in (graph, ox.graph_to_gdfs(ox.project_graph(graph))):
        assert times(network, frame) == pytest.approx(expected)
    result = roadbound.analyze(graph, frame, method="plain")
    for nodes in result.to_frame().path:
        assert len(ox.routing.route_to_gdf(graph, nodes)) == len(nodes) - 1
