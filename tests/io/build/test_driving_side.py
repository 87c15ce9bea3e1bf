"""Which side traffic keeps to, and so which turn waits for oncoming cars."""

import pytest
from samples import geojson, line, load, notes, point

import roadbound

STREETS = (
    line((-300, 0), (0, 0), (300, 0), highway="primary"),
    line((0, -300), (0, 0), (0, 300), highway="residential"),
    *(point(x, y, id=name) for name, x, y in [("W", -300, 0), ("E", 300, 0), ("S", 0, -300)]),
)
CLOCKWISE = [(900, 20), (920, 0), (900, -20), (880, 0), (900, 20)]


def sides(graph):
    return {side for _, side in graph.nodes(data="driving_side", default="right")}


@pytest.mark.parametrize(("points", "side"), [(CLOCKWISE, "left"), (CLOCKWISE[::-1], "right")])
def test_a_roundabout_shows_it(tmp_path, points, side):
    graph = load(tmp_path, *STREETS, line(*points, highway="primary", junction="roundabout"))
    assert sides(graph) == {side}
    assert f"keeps {side}, as the roundabouts show" in notes(graph)


def test_so_does_a_mini_roundabout(tmp_path):
    graph = load(tmp_path, *STREETS, point(0, 0, highway="mini_roundabout", direction="clockwise"))
    assert sides(graph) == {"left"}


def test_otherwise_it_is_assumed_or_given(tmp_path, cli):
    path = geojson(tmp_path, *STREETS)
    assert "assumed to keep right" in notes(roadbound.load_network(path))
    demand = tmp_path / "trips.csv"
    demand.write_text("origin,destination,rate_vph\nW,S,700\nE,W,1400\n")
    for side, status in (("right", "bounded"), ("left", "unbounded")):
        found = cli("analyze", path, "--demand", demand, "--driving-side", side, "--format", "json")
        assert found.json["trips"][0]["status"] == status
    with pytest.raises(roadbound.InputError, match="use left or right"):
        roadbound.load_network(path, driving_side="middle")
