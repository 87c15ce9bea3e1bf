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


def links(tmp_path, header, *rows, **options):
    text = f"<NUMBER OF LINKS> {len(rows)}\n<END OF METADATA>\n~ {header} ;\n" + " ;\n".join(rows)
    return roadbound.load_network(write(tmp_path, "n.tntp", text), **options)


@pytest.mark.parametrize(
    ("header", "capacity"),
    [
        ("from to capacity (per lane) length fftt lanes toll", 2100),
        ("From\tTo\tCapacity (veh/h/lane)\tLength\tFree Flow Time\tNumber of lanes\tToll", 2100),
        ("from\xa0to\xa0capacity\xa0(per\xa0lane)\xa0length\xa0fftt\xa0lanes\xa0toll", 2100),
        ("from to capacity_per_lane length fftt num_lanes toll", 2100),
        ("from to capacity length fftt lanes toll", 700),
    ],
)
def test_a_capacity_per_lane(tmp_path, header, capacity):
    assert roads(links(tmp_path, header, "1 2 700 1 1 3 0"))["1", "2"].capacity_vph == capacity


def test_a_capacity_of_one_is_taken_out_of_b(tmp_path):
    graph = links(tmp_path, "", f"1 2 1 1 1 {0.15 / 1200**4} 4", "2 3 1 1 1 0 0")
    assert [round(road.capacity_vph) for road in roads(graph).values()] == [1200, 99_999]
    assert "placeholder" in notes(graph, "warnings")


def test_times_in_hours(tmp_path):
    graph = links(tmp_path, "", "1 2 900 25 0.5")
    assert roads(graph)["1", "2"].free_flow_s == pytest.approx(1800)
    assert "time_unit='h'" in notes(graph, "warnings")
    # Metres over steps of a few seconds also make a likely number of km/h.
    assert "hours" not in notes(links(tmp_path, "", "1 2 900 200 5"), "warnings")


def test_closed_links_are_left_out_and_counted(tmp_path):
    graph = links(tmp_path, "", "1 2 900 1 1", "1 3 900 0 Inf", "2 3 0 1 1")
    assert (list(roads(graph)), graph.graph["warnings"]) == ([("1", "2")], [])
    assert "2 closed" in notes(graph)
    assert roadbound.route(graph, 1, 3).trip.status == "unreachable"


@pytest.mark.parametrize(
    ("header", "columns"),
    [("NodeID Xcoord Ycoord", {}), ("K Rechts Hoch", {"id": "K", "x": "Rechts", "y": "Hoch"})],
)
def test_other_names_in_a_node_file(tmp_path, header, columns):
    nodes = write(tmp_path, "nodes.tntp", f"{header}\n1 1000.5 2000\n2 2600 2000\n")
    graph = links(tmp_path, "", "1 2 900 1 1", nodes=nodes, columns=columns)
    assert dict(graph.nodes(data="x")) == {"1": 1000.5, "2": 2600}
