"""A list of cars with their departure times."""

import pytest
from support import NETWORKS

import roadbound


def load(tmp_path, text, **options):
    (tmp_path / "cars.csv").write_text(text, encoding="utf-8")
    return roadbound.load_demand(tmp_path / "cars.csv", **options)


def test_cars_with_the_same_ends_and_path_are_one_trip(tmp_path):
    rows = ["A,F,30,", "B,F,5,", "A,F,0,", "A,F,30,", "A,F,9,A>C>E>F", "A,F,8,A → C → E → F"]
    trips = load(tmp_path, "\n".join(["origin,destination,depart_s,path", *rows]))
    assert [(t.origin, t.path, t.departures_s, t.rate_vph) for t in trips] == [
        ("A", None, (0, 30, 30), 0),
        ("B", None, (5,), 0),
        ("A", ("A", "C", "E", "F"), (8, 9), 0),
    ]
    assert trips.warnings == trips.assumptions == []


@pytest.mark.parametrize(
    ("written", "seconds"),
    [
        ("27005,5", 27005.5),
        ("07:30:05", 27005),
        ("7:30:05,5", 27005.5),
        ("25:00:00", 90000),
        ("1:01:00:00", 90000),
        ("7:30", 27000),
        ("7:30:05 PM", 70205),
        ("12:10 am", 600),
        ("12:10 p.m.", 43800),
    ],
)
def test_times_as_people_write_them(tmp_path, written, seconds):
    trips = load(tmp_path, f"From;To;Departure\nA;F;{written}\n")
    assert trips[0].departures_s == (seconds,)
    assert bool(trips.assumptions) == (written.count(":") == 1)


@pytest.mark.parametrize("written", ["", "soon", "7:3x", "13:00 pm", "2024-01-01 07:30", "1e99"])
def test_a_bad_time_is_refused_with_its_row(tmp_path, written):
    with pytest.raises(roadbound.InputError, match=r"cars.csv, row 3: depart_s is .*; "):
        load(tmp_path, f"origin,destination,depart\nA,F,1\nA,F,{written}\n")


def test_a_file_with_a_rate_keeps_its_meaning(tmp_path):
    text = "origin,destination,flow,depart\nA,F,450,7:00:00\n"
    trips = load(tmp_path, text)
    assert (trips[0].rate_vph, trips[0].departures_s) == (450, None)
    assert "not read: 'depart'" in trips.warnings[0]
    for columns in ({"rate_vph": ""}, {"depart_s": "depart"}):
        assert load(tmp_path, text, columns=columns)[0].departures_s == (25200,)


def test_the_command_line_names_the_column(tmp_path, cli):
    (tmp_path / "cars.csv").write_text("origin,destination,when\nA,F,1\nA,F,2\nB,F,2\n")
    options = "--demand", tmp_path / "cars.csv", "--map", "depart_s=when"
    done = cli("info", NETWORKS / "tree" / "network.geojson", *options)
    assert "2 trips, 3 timed cars" in done.out
