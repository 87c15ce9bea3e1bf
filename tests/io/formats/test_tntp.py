import pytest
from samples import notes, roads, write

import roadbound

NET = """<NUMBER OF ZONES> 3
<FIRST THRU NODE> 4
<NUMBER OF LINKS> 6
<END OF METADATA>

~ init_node term_node capacity length free_flow_time b power speed toll link_type ;
 1 4 99999 0 0 0.15 4 0 0 1 ;
 4 3 99999 0 0 0.15 4 0 0 1 ;
 3 5 99999 0 0 0.15 4 0 0 1 ;
 4 5 3600 2 3 0.15 4 0 0 1 ;
 5 4 3600 2 3 0.15 4 0 0 1 ;
 5 2 99999 0.5 0 0.15 4 0 0 1;
"""
TRIPS = """<TOTAL OD FLOW> 5405
<END OF METADATA>
Origin 1
 1 : 5.0;  2 : 5400.0;
 3 : 0.0;
"""


@pytest.fixture
def net(tmp_path):
    return write(tmp_path, "town_net.tntp", NET)


def test_zones_connectors_and_the_hour(net, tmp_path):
    result = roadbound.analyze(net, write(tmp_path, "town_trips.tntp", TRIPS))
    (trip,) = result.trips
    assert trip.path == ("1", "4", "5", "2")
    assert trip.free_flow_s == pytest.approx(180)
    # An hour of 5,400 cars takes an hour and a half to enter a road of 3,600 an hour.
    assert trip.max_travel_time_s == pytest.approx(180 + 1800)
    assert "5 veh/h stay within their zone, and use no road" in result.assumptions


def test_old_macintosh_line_ends(tmp_path):
    (trip,) = roadbound.load_demand(write(tmp_path, "t.tntp", TRIPS.replace("\n", "\r")))
    assert trip.rate_vph == 5400


def test_a_duration_replaces_the_hour(net, tmp_path):
    result = roadbound.analyze(net, write(tmp_path, "t.tntp", TRIPS), duration_s=7200)
    assert result.trips[0].max_travel_time_s == pytest.approx(180 + 3600)


def test_units_are_given_stated_or_reported_as_assumed(net, tmp_path):
    assumed = roadbound.load_network(net)
    assert "assumed to be minutes" in notes(assumed)
    assert "assumed to be miles" in notes(assumed)
    given = roadbound.load_network(net, length_unit="km", time_unit="36s")
    assert (roads(given)["4", "5"].length_m, roads(given)["4", "5"].lanes) == (2000, 2)
    assert roads(given)["4", "5"].free_flow_s == pytest.approx(108)
    assert "assumed" not in notes(given)
    stated = write(tmp_path, "s.tntp", NET.replace("length free_flow_time", "Length (km) fftt(h)"))
    assert roads(roadbound.load_network(stated))["4", "5"].free_flow_s == pytest.approx(10_800)


def test_node_and_flow_files(net, tmp_path):
    nodes = "Node\tX\tY\t;\n" + "".join(f"{n}\t{9 + n / 100}\t45.5\t;\n" for n in range(1, 6))
    flows = "From \tTo \tVolume \tCost \n4 \t5 \t1234.500 \t3.1 \n"
    graph = roadbound.load_network(
        net, nodes=write(tmp_path, "n.tntp", nodes), counts=write(tmp_path, "f.tntp", flows)
    )
    assert (graph.nodes["1"]["x"], graph.nodes["1"]["zone"]) == (9.01, True)
    assert graph.graph["crs"] == "EPSG:4326"
    assert roads(graph)["4", "5"].flow_vph == 1234.5


def test_a_file_cut_short_is_reported(tmp_path):
    net = write(tmp_path, "n.tntp", NET.replace("LINKS> 6", "LINKS> 9"))
    trips = write(tmp_path, "t.tntp", TRIPS.replace("5405", "9000"))
    warnings = "\n".join(roadbound.analyze(net, trips).warnings)
    assert "announces 9 links and holds 6" in warnings
    assert "announces 9,000 trips and holds 5,405" in warnings
