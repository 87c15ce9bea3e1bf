import pytest
from samples import feature, line, load, notes, roads

MPH = 1.609344


def way(tmp_path, **tags):
    """The roads of one 100 m way from A to B."""
    tags = {"u": "A", "v": "B", "highway": "residential", "oneway": None, **tags}
    return roads(load(tmp_path, line((0, 0), (100, 0), **tags)))


@pytest.mark.parametrize(
    ("maxspeed", "kph"),
    [
        ("40", 40),
        (40, 40),
        ("30 mph", 30 * MPH),
        ("30mph", 30 * MPH),
        ("60 km/h", 60),
        ("5 knots", 9.26),
        ("50;30", 30),
        ("70|100", 70),
        ("DE:urban", 50),
        ("DE:rural", 100),
        ("DE:zone:20", 20),
        ("FR:zone30", 30),
        ("GB:nsl_single", 60 * MPH),
        ("walk", 5),
        ("none", 120),
        (["60", "40"], 40),
        ("['60', '25 mph']", 25 * MPH),
        ("(2:60,40)", 40),
        ("['60' '40']", 40),
        ("60;signals", 30),
        ("signals", 30),
        ("nan", 30),
        (0, 30),
        (None, 30),
    ],
)
def test_maxspeed(tmp_path, maxspeed, kph):
    assert way(tmp_path, maxspeed=maxspeed)["A", "B"].speed_kph == pytest.approx(kph)


def test_an_unreadable_tag_is_reported(tmp_path):
    graph = load(tmp_path, line((0, 0), (100, 0), highway="tertiary", maxspeed="fast", lanes="x"))
    assert {(road.speed_kph, road.lanes) for road in roads(graph).values()} == {(40, 1)}
    assert "feature 1: 'fast'" in notes(graph, "warnings")
    assert "lanes is unreadable" in notes(graph, "warnings")


def test_each_direction_has_its_own_limit(tmp_path):
    found = way(tmp_path, maxspeed="50", **{"maxspeed:backward": "30"})
    assert (found["A", "B"].speed_kph, found["B", "A"].speed_kph) == (50, 30)


def test_osmnx_mean_speed_gives_way_to_the_slowest_limit(tmp_path):
    assert way(tmp_path, maxspeed=["30", "50"], speed_kph=40)["A", "B"].speed_kph == 30
    assert way(tmp_path, maxspeed="30", speed_kph=25)["A", "B"].speed_kph == 25


@pytest.mark.parametrize(
    ("tags", "forward", "backward"),
    [
        ({"lanes": "4"}, 2, 2),
        ({"lanes": "3"}, 1, 1),
        ({"lanes": "1"}, 1, 1),
        ({"lanes": "3", "lanes:forward": "2"}, 2, 1),
        ({"lanes": "5", "lanes:backward": 3}, 2, 3),
        ({"lanes": "5", "lanes:backward": "1", "lanes:both_ways": "1"}, 3, 1),
        ({"lanes": "3", "lanes:forward": "2", "reversed": True}, 1, 2),
        ({"lanes": "3", "lanes:forward": "2", "reversed": [False, True]}, 1, 1),
        ({"lanes": "['6', '4']"}, 2, 2),
        ({"lanes": "3;2", "oneway": "yes"}, 2, None),
        ({"lanes": 3.0, "oneway": True}, 3, None),
        ({"lanes": "2", "oneway": "-1"}, None, 2),
        ({"oneway": "True"}, 1, None),
        ({"junction": "roundabout"}, 1, None),
        ({"highway": "motorway"}, 2, None),
        ({"highway": "motorway", "oneway": "no"}, 2, 2),
    ],
)
def test_lanes_and_direction(tmp_path, tags, forward, backward):
    lanes = {ends: road.lanes for ends, road in way(tmp_path, **tags).items()}
    assert (lanes.get(("A", "B")), lanes.get(("B", "A"))) == (forward, backward)


def test_geofabrik_t_means_against_the_line(tmp_path):
    graph = load(tmp_path, line((0, 0), (100, 0), u=1, v=2, fclass="primary", oneway="T"))
    assert list(roads(graph)) == [("2", "1")]


def test_a_two_way_street_is_doubled_only_if_held_once(tmp_path):
    tags = {"highway": "primary", "oneway": False, "lanes": "4"}
    graph = load(
        tmp_path,
        line((0, 0), (100, 0), u=1, v=2, **tags),
        line((100, 0), (0, 0), u=2, v=1, **tags),
        line((100, 0), (200, 0), u=2, v=3, **tags),
        line((200, 0), (150, 90), (100, 0), u=3, v=2, **tags),
    )
    assert sorted(graph.edges()) == [("1", "2"), ("2", "1"), *[("2", "3")] * 2, *[("3", "2")] * 2]
    assert {road.lanes for _, _, road in graph.edges(data="road")} == {2}


def test_what_cars_cannot_use_is_left_out_and_counted(tmp_path):
    kinds = [
        {"highway": "footway"},
        {"highway": "footway"},
        {"highway": "primary", "access": "private"},
        {"highway": "primary", "access": "no", "motorcar": "yes"},
        {"railway": "tram", "@id": "way/1"},
    ]
    graph = load(tmp_path, *(line((0, 9 * i), (99, 9 * i), **k) for i, k in enumerate(kinds)))
    assert graph.number_of_edges() == 2
    assert "2 footway, 1 access=private, 1 no highway tag" in notes(graph)


def test_classes_set_defaults_and_priority(tmp_path):
    main, side = (way(tmp_path, highway=kind)["A", "B"] for kind in ("primary", "living_street"))
    assert (main.speed_kph, side.speed_kph) == (50, 10)
    assert main.priority > side.priority


@pytest.mark.parametrize(
    "nested",
    [
        {"other_tags": '"maxspeed"=>"20 mph","oneway"=>"yes"', "highway": "primary"},
        {"tags": {"maxspeed": "20 mph", "oneway": "yes", "highway": "primary"}},
    ],
)
def test_tags_as_converters_nest_them(tmp_path, nested):
    geometry = line((0, 0), (100, 0))["geometry"]
    (road,) = roads(load(tmp_path, feature(geometry, **nested))).values()
    assert road.speed_kph == pytest.approx(20 * MPH)
