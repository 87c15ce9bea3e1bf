"""Demand, counts and detector data as spreadsheets save them."""

import pytest
from samples import geojson, load, notes, road, roads, write

import roadbound

PLAIN = "origin,destination,rate_vph,burst\nTöölö,B,1200.5,2\nB,C,30,\n"
TRIPS = [("Töölö", "B", 1200.5, 2), ("B", "C", 30, 0)]


def trips(tmp_path, content, **options):
    demand = roadbound.load_demand(write(tmp_path, "trips.csv", content), **options)
    return [(trip.origin, trip.destination, trip.rate_vph, trip.burst) for trip in demand]


@pytest.mark.parametrize(
    "content",
    [
        *(PLAIN.encode(e) for e in ("utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be")),
        PLAIN.encode("cp1252"),
        PLAIN.replace("\n", "\r\n"),
        PLAIN.replace("\n", "\r"),
        PLAIN + "Total,,1230.5,2\n",
        PLAIN.replace(",", "\t"),
        PLAIN.replace(",", ";").replace(".", ","),
        PLAIN.replace(",", ";").replace("1200.5", "1.200,5"),
        PLAIN.replace("1200.5", '"1,200.5"'),
        "sep=;\n" + PLAIN.replace(",", ";").replace("1200.5", "1 200,5"),
        "Morning peak, 2026\n,,,\n" + PLAIN.replace("\n", "\n,,,\n\n"),
        PLAIN.replace("origin,destination,rate_vph", " Origin , DESTINATION,Rate (veh/h)"),
        PLAIN.replace("burst\n", "burst\n,-,[veh/h],cars\n"),
        PLAIN.replace("1200.5", "1200.5 veh/h").replace("30", "30vph"),
        PLAIN.replace("\n", ",,\n").replace("B,", '="B",'),
    ],
)
def test_demand_however_it_was_saved(tmp_path, content):
    assert trips(tmp_path, content) == TRIPS


@pytest.mark.parametrize(
    ("content", "said"),
    [
        (
            PLAIN.replace("burst\n", "burst\n,,veh/min,\n"),
            "row 2: this row gives rate_vph in veh/min",
        ),
        (PLAIN.replace("1200.5", "20 veh/min"), "row 2: rate_vph is '20 veh/min'"),
        (PLAIN.replace("Töölö,B,1200.5,2", "M,S,-,-"), "row 2: rate_vph is '-'"),
    ],
)
def test_another_unit_is_never_dropped(tmp_path, content, said):
    with pytest.raises(roadbound.InputError, match=said):
        trips(tmp_path, content)


def test_the_unit_in_a_heading_goes_before_the_usual_one(tmp_path, cli):
    minutes = write(tmp_path, "minutes.csv", "time_min\nmin\n0 min\n1 min\n10 min\n")
    assert cli("burst", minutes, "--format", "json").json["span_s"] == 600
    assert cli("burst", write(tmp_path, "both.csv", "time_min\ns\n0\n1\n10\n")).code == 2


def test_one_stray_byte_does_not_spoil_the_other_names(tmp_path):
    assert trips(tmp_path, PLAIN.encode().replace(b"B,C", b"B,\xe9")) == [
        TRIPS[0],
        ("B", "é", 30, 0),
    ]


def test_a_code_page_and_an_unread_column_are_reported(tmp_path):
    content = PLAIN.replace("burst", "brust").encode("cp1252")
    network = load(tmp_path, road("Töölö", "B"), road("B", "C"))
    warnings = "\n".join(roadbound.analyze(network, write(tmp_path, "t.csv", content)).warnings)
    assert "Windows-1252" in warnings
    assert "not read: 'brust'" in warnings


def test_a_thousands_mark_is_told_from_the_other_numbers_or_refused(tmp_path):
    header = "origin;destination;rate_vph\nA;B;1.200\n"
    assert trips(tmp_path, header + "A;B;2,5\n")[0][2] == 1200
    assert trips(tmp_path, header + "A;B;2.5\n")[0][2] == 1.2
    with pytest.raises(roadbound.InputError, match=r"row 2: rate_vph is '1.200', which may mean"):
        trips(tmp_path, header)


def test_mapped_columns_durations_and_paths(tmp_path):
    path = write(tmp_path, "t.csv", "Von,Nach,AM,duration_min,path\nA,C,9,2,A > B > C\n")
    names = {"origin": "Von", "destination": "Nach", "rate_vph": "AM"}
    (trip,) = roadbound.load_demand(path, columns=names)
    assert (trip.rate_vph, trip.duration_s, trip.path) == (9, 120, ("A", "B", "C"))


@pytest.mark.parametrize(
    "content",
    [
        ",1,2,3\n1,0,10,\n2,5.5,7,0\n3,0,0,0\n",
        "AM\nO/D;2;1;3;Total\n1;10;-;;10\n2;7;5,5;0;12,5\n3.0;0;0;0;0\nTotal;17;5,5;0;22,5\n",
        "1\t2\t3\n1\t0\t10\t0\n2\t5.5\t7\t0\n3\t0\t0\t0\n",
    ],
)
def test_a_square_matrix(tmp_path, content):
    assert trips(tmp_path, content) == [("1", "2", 10, 0), ("2", "1", 5.5, 0)]


@pytest.mark.parametrize(
    "content",
    ["1,2,500\n2,1,300\n1,2,7\n", ",A,B,C\nA,0,1,2\nB,1,0,2\n", "C,A,B,\n2,0,1,A\n2,1,0,B\n"],
)
def test_what_only_resembles_a_square_matrix_is_refused(tmp_path, content):
    with pytest.raises(roadbound.InputError, match="same names across as down"):
        trips(tmp_path, content)


def test_results_can_be_read_back_as_demand(tmp_path, cli):
    network = geojson(tmp_path, road("=1+1", "-B"))
    cli("route", network, "=1+1", "--rate", 90, "--output", tmp_path / "out.csv", "--", "-B")
    (trip,) = roadbound.load_demand(tmp_path / "out.csv")
    assert (trip.origin, trip.path, trip.rate_vph) == ("=1+1", ("=1+1", "-B"), 90)


def test_counts(tmp_path):
    counts = write(tmp_path, "c.csv", "From;To;flow_vph;density_vpkm\n1.0;2;900;12,5\n2;1;50;\n")
    graph = load(tmp_path, road(1, 2), road(2, 3), counts=counts)
    assert (roads(graph)["1", "2"].flow_vph, roads(graph)["1", "2"].density_vpkm) == (900, 12.5)
    assert graph["1"]["2"][0]["couple"] == roadbound.road_couple(roads(graph)["1", "2"])
    assert roads(graph)["2", "3"].flow_vph is None
    assert "no road matches 1 count (row 3: 2→1)" in notes(graph, "warnings")


@pytest.mark.parametrize(
    ("content", "options", "burst"),
    [
        ("time_s\n0\n1\n2\n30\n", [], 2),
        ("Timestamp\n2026-05-04 23:59:59\n2026-05-05T00:00:00\n2026-05-05 00:00:01\n", [], 2),
        ("time;count\n07:00;10\n07:01;40\n07:02;20\n", [], 60),
        ("count\n10\n40\n20\n", ["--bin", 60], 60),
    ],
)
def test_detector_files(tmp_path, cli, content, options, burst):
    path = write(tmp_path, "loop.csv", content)
    found = cli("burst", path, "--rate", 1800, "--format", "json", *options).json
    assert found["fits"] == [{"rate_vph": 1800, "burst": burst}]


@pytest.mark.parametrize(
    "content",
    [
        ",,,\n,,A,B\n,A,0,10\n,B,5,0\n",
        "Morning,,,,,\n,,,To,,\n,,,A,B,Total\n,From,A,0,10,10\n,,B,5,0,5\n,,Total,5,10,15\n",
        ",A,B\nA,0,10\nB,5,0\n\nCounted in May\n",
        "b,a,Zone,Note\n10,0,A,school\n0,5,B,\n",
    ],
)
def test_a_matrix_anywhere_on_its_sheet(tmp_path, content):
    assert trips(tmp_path, content) == [("A", "B", 10, 0), ("B", "A", 5, 0)]


@pytest.mark.parametrize(
    ("content", "warns"),
    [
        ("origin,destination,rate_vph\nA,B,1.200\n", True),
        ('origin,destination,rate_vph\nA,B,"1,200"\n', True),
        (",A,B\nA,0,1.200\nB,950,0\n", True),
        ("origin,destination,rate_vph\nA,B,1.200\nA,B,2.5\n", False),
    ],
)
def test_a_number_with_two_readings_draws_a_warning(tmp_path, content, warns):
    demand = roadbound.load_demand(write(tmp_path, "t.csv", content))
    assert ("two readings" in "".join(demand.warnings)) == warns
