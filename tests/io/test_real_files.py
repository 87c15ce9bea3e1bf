import pytest
from samples import notes, roads
from support import SHARED, needs_shared

import roadbound

pytestmark = needs_shared
OSM, TNTP = SHARED / "data" / "osm", SHARED / "data" / "tntp"


def test_every_helsinki_trip_has_a_bound(cli):
    files = OSM / "helsinki-osmnx.graphml", "--demand", OSM / "helsinki-trips.csv"
    trips = cli("analyze", *files, "--format", "json").json["trips"]
    assert len(trips) == 40
    assert all(trip["max_travel_time_s"] >= trip["free_flow_s"] > 0 for trip in trips)


def test_four_forms_of_helsinki_agree():
    first, *others = (
        [trip.free_flow_s for trip in roadbound.analyze(path, OSM / "helsinki-trips.csv").trips]
        for path in sorted(OSM.glob("helsinki-osmnx*"))
    )
    assert others == [pytest.approx(first, rel=0.005)] * 3


@pytest.mark.parametrize(
    ("name", "metres"), [("helsinki-ways.geojson", 29_610), ("helsinki-osmnx.graphml", 27_968)]
)
def test_helsinki_has_its_streets(name, metres):
    graph = roadbound.load_network(OSM / name)
    total = sum(road.length_m for _, _, road in graph.edges(data="road"))
    assert total == pytest.approx(metres, rel=0.01)


def test_a_graph_from_osmnx_reads_as_its_file():
    osmnx = pytest.importorskip("osmnx")
    path = OSM / "west-oakland-osmnx.graphml"

    def waits(network):
        return [road.max_wait_s for road in roadbound.analyze(network, load=0.2).roads]

    for graph in (osmnx.load_graphml(path), osmnx.project_graph(osmnx.load_graphml(path))):
        assert waits(graph) == pytest.approx(waits(path))


@pytest.mark.parametrize(
    ("name", "links", "pairs"),
    [
        ("SiouxFalls", 76, 528),
        ("Anaheim", 914, 1406),
        ("ChicagoSketch", 2950, 93_135),
        ("berlin-center", 28_376, 49_688),
    ],
)
def test_tntp_cities(name, links, pairs):
    nodes = TNTP / ("anaheim_nodes.geojson" if name == "Anaheim" else f"{name}_node.tntp")
    graph = roadbound.load_network(TNTP / f"{name}_net.tntp", nodes=nodes)
    assert graph.number_of_edges() == links
    assert all(x is not None for _, x in graph.nodes(data="x"))
    assert (graph.graph["crs"] is not None) == (name in ("SiouxFalls", "Anaheim"))
    assert len(roadbound.load_demand(TNTP / f"{name}_trips.tntp")) == pairs


def test_anaheim_from_a_gis_is_in_feet():
    assert "unit='ft'" in notes(roadbound.load_network(TNTP / "anaheim.geojson"), "warnings")
    from_gis = roadbound.load_network(TNTP / "anaheim.geojson", length_unit="ft")
    assert roads(from_gis) == roads(roadbound.load_network(TNTP / "Anaheim_net.tntp"))
