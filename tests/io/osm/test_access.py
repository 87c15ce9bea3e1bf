"""Where cars may drive, in how many lanes, and how fast."""

import pytest
from samples import feature, geojson, line, load, notes, point, policies, roads, write

import roadbound

BOTH, ALONG, AGAINST, SHUT = {"AB", "BA"}, {"AB"}, {"BA"}, set()
ELSEWHERE = line((0, 500), (100, 500), u="Y", v="Z", highway="primary", oneway="yes")


def way(tmp_path, tags):
    """A 100 m way from A to B, and the graph. Tags are written as `key=value & key=value`."""
    tags = dict(tag.split("=", 1) for tag in tags.split(" & ")) if isinstance(tags, str) else tags
    own = line((0, 0), (100, 0), **{"u": "A", "v": "B", "highway": "primary", **tags})
    graph = load(tmp_path, own, ELSEWHERE)
    return {a + b: road for (a, b), road in roads(graph).items() if a in "AB"}, graph


@pytest.mark.parametrize(
    ("tags", "open_ways"),
    [
        *((f"motor_vehicle={v}", SHUT) for v in ("agricultural", "forestry", "delivery", "permit")),
        *((f"access={v}", SHUT) for v in ("customers", "psv", "military", "whatever")),
        *((f"access={v}", BOTH) for v in ("permissive", "destination", "delivery;destination")),
        *((f"highway={v}", SHUT) for v in ("trail", "busway", "track_grade2", "primary;steps")),
        ("access=no & motorcar=yes", BOTH),
        ("access=yes & vehicle=no", SHUT),
        ("access=['yes', 'no']", SHUT),
        ("highway=['residential', 'steps']", SHUT),
        ("highway=['residential', nan]", BOTH),
        ("motor_vehicle:forward=no", AGAINST),
        ("vehicle:backward=no & motorcar=yes", BOTH),
        ("motor_vehicle:forward=no & reversed=True", ALONG),
        ("motor_vehicle:forward=no & oneway=yes", SHUT),
        ("oneway:motor_vehicle=yes", ALONG),
        ("oneway:conditional=-1 @ (Mo-Fr 07:00-09:00)", AGAINST),
        ("motor_vehicle:conditional=no @ (Mo-Fr 07:00-09:00; Sa)", SHUT),
        ("motor_vehicle:conditional=no @ (weight>7.5)", BOTH),
        ("service=emergency_access", SHUT),
        ("smoothness=impassable", SHUT),
        ("hov=designated", SHUT),
        ("maxwidth=1.2", SHUT),
        ("maxwidth=2.2 & maxheight=default & maxweight=3.5", BOTH),
        ("oneway=yes & lanes=1 & lanes:psv=1", SHUT),
        ("motor_vehicle:lanes:backward=no", ALONG),
    ],
)
def test_the_directions_that_are_open(tmp_path, tags, open_ways):
    found, graph = way(tmp_path, tags)
    assert set(found) == open_ways
    assert ("Left out" in notes(graph)) == (not open_ways)


def test_a_closed_side_of_a_street_listed_both_ways_leaves_one_road(tmp_path):
    tags = {"highway": "primary", "oneway": False, "motor_vehicle:backward": "no"}
    graph = load(
        tmp_path,
        line((0, 0), (100, 0), u=1, v=2, reversed=False, **tags),
        line((100, 0), (0, 0), u=2, v=1, reversed=True, **tags),
    )
    assert list(graph.edges()) == [("1", "2")]


def test_unknown_and_odd_values_are_named_and_stop_nothing(tmp_path):
    assert "1 highway=trail" in notes(way(tmp_path, "highway=trail")[1], "warnings")
    found, graph = way(tmp_path, "oneway=perhaps")
    assert not found
    assert "oneway is 'perhaps'" in notes(graph, "warnings")
    for tags in ("priority=forward", "roundabout=turbo", "length=long", "capacity=few"):
        found, graph = way(tmp_path, tags)
        assert found["AB"].free_flow_s == pytest.approx(7.2, abs=0.01)
        assert "the tag is not read" in notes(graph, "warnings")
    with pytest.raises(roadbound.InputError, match="green_s"):
        way(tmp_path, "green_s=-5")
    clipped = line((0, 0), highway="primary", **{"@id": "way/5"})
    rails = line((0, 9), (9, 9), railway="tram")
    assert "1 with a broken geometry, 1 no highway tag" in notes(
        load(tmp_path, clipped, rails, ELSEWHERE)
    )


def test_no_advice_takes_a_tag_for_a_slip(tmp_path):
    tags = {"@id": "way/1", "highway": "primary", "height": 4, "signal": "x", "gren_s": 9}
    (warning,) = load(tmp_path, line((0, 0), (99, 0), **tags)).graph["warnings"]
    assert "'green_s': 'gren_s'" in warning
    assert not load(tmp_path, line((0, 0), (99, 0), maxweight=7, height=4, lines=2)).graph[
        "warnings"
    ]


@pytest.mark.parametrize(
    ("tags", "along", "against"),
    [
        ("oneway=yes & lanes=3 & lanes:psv=1", 2, None),
        ("oneway=yes & lanes=3 & lanes:bus=1 & lanes:hov=1", 1, None),
        ("oneway=yes & lanes=3 & lanes:psv=1 & bus:lanes=||designated", 2, None),
        ("oneway=yes & lanes=3 & motor_vehicle:lanes=yes|no|no", 1, None),
        ("oneway=yes & lanes=2 & lanes:psv:conditional=1 @ (07:00-09:00)", 1, None),
        ("oneway=yes & lanes=2 & bus:lanes:conditional=|designated @ (Mo-Fr)", 1, None),
        ("oneway=yes & lanes=2 & busway:right=lane", 1, None),
        ("oneway=yes & lanes=3 & lanes:psv:backward=1", 2, None),
        ("oneway=yes & lanes=2 & bicycle:lanes=no|designated|no", 2, None),
        ("oneway=-1 & lanes=3 & lanes:psv=1", None, 2),
        ("lanes=6 & lanes:psv=2", 2, 2),
        ("lanes=4 & lanes:psv=1", 1, 1),
        ("lanes=4 & lanes:psv:forward=1", 1, 2),
        ("lanes=4 & busway=lane", 1, 1),
        ("lanes=5 & lanes:forward=3 & psv:lanes:forward=||designated", 2, 2),
    ],
)
def test_cars_get_no_bus_lane(tmp_path, tags, along, against):
    lanes = {ends: road.lanes for ends, road in way(tmp_path, tags)[0].items()}
    assert (lanes.get("AB"), lanes.get("BA")) == (along, against)


@pytest.mark.parametrize(
    ("tags", "capacity"),
    [
        ("lanes=1", 900),
        ("lanes=1.5", 900),
        ("oneway=alternating", 900),
        ("lanes=1 & maxspeed=10", 600),
        ("lanes=2", 1800),
        ("lanes=1 & oneway=yes", 1800),
    ],
)
def test_two_directions_share_a_single_track(tmp_path, tags, capacity):
    assert way(tmp_path, tags)[0]["AB"].capacity_vph == capacity


@pytest.mark.parametrize(
    ("tags", "along", "against"),
    [
        ("maxspeed:lanes=80|60", 60, 60),
        ("maxspeed=70 & maxspeed:lanes:backward=|40", 70, 40),
        ("maxspeed=70 & maxspeed:conditional=30 @ (07:00-17:00); 20 @ (weight>12)", 30, 30),
        ("maxspeed=70 & maxspeed:forward:conditional=40 @ wet", 40, 70),
        ("maxspeed:conditional=80 @ (22:00-06:00)", 50, 50),
        ("maxspeed=70 & maxspeed:advisory=45 & maxspeed:hgv=20", 45, 45),
        ("maxspeed=70 & maxspeed:motorcar=60", 60, 60),
        ("zone:maxspeed=DE:30", 30, 30),
        ("maxspeed=60 & source:maxspeed=DE:zone30", 60, 60),
        ("maxspeed=[nan, '20', '40']", 20, 20),
        ("maxspeed=[np.str_('20'), None]", 20, 20),
    ],
)
def test_the_lowest_speed_counts(tmp_path, tags, along, against):
    found = way(tmp_path, tags)[0]
    assert (found["AB"].speed_kph, found["BA"].speed_kph) == (along, against)


def shortcut(tmp_path, east, north, **tags):
    """The length driven from W to E: 400 m, or 600 m round a point on the middle street."""
    graph = load(
        tmp_path,
        line((-100, 0), (0, 0), (50, 0), (200, 0), (300, 0), highway="residential", maxspeed="36"),
        line((0, 0), (0, 100), (200, 100), (200, 0), highway="residential", maxspeed="36"),
        point(-100, 0, id="W"),
        point(300, 0, id="E"),
        point(east, north, **tags),
    )
    return round(10 * roadbound.route(graph, "W", "E").trip.free_flow_s), graph


@pytest.mark.parametrize(
    ("tags", "metres"),
    [
        *(({"barrier": kind}, 600) for kind in ("bollard", "block", "bus_trap", "gate", "novel")),
        *(({"barrier": kind}, 400) for kind in ("cattle_grid", "toll_booth", "entrance")),
        ({"barrier": "lift_gate", "access": "yes"}, 400),
        ({"barrier": "gate", "access": "yes", "locked": "yes"}, 600),
        ({"barrier": "entrance", "motor_vehicle": "no"}, 600),
        ({"barrier": "height_restrictor", "maxheight": "1.2"}, 600),
        ({"barrier": "kerb", "kerb": "lowered"}, 400),
    ],
)
@pytest.mark.parametrize("east", [50, 120], ids=["on a vertex", "between two"])
def test_barriers(tmp_path, tags, metres, east):
    driven, graph = shortcut(tmp_path, east, 0, **tags)
    assert driven == metres
    assert ("No car passes these barriers: 1" in notes(graph)) == (metres == 600)


def test_points_on_the_pavement_change_nothing_and_a_wait_is_named(tmp_path):
    assert shortcut(tmp_path, 50, 4, barrier="bollard")[0] == 400
    assert not policies(shortcut(tmp_path, 50, 8, crossing="traffic_signals")[1])
    graph = shortcut(tmp_path, 50, 0, railway="level_crossing")[1]
    assert "leave out any wait at: 1 level_crossing" in notes(graph, "warnings")


@pytest.mark.parametrize(
    ("tags", "signals"),
    [
        ({"highway": "crossing", "crossing": "traffic_signals"}, 1),
        ({"highway": "crossing", "crossing": "marked", "crossing:signals": "yes"}, 1),
        ({"highway": "crossing", "crossing_ref": "pelican"}, 1),
        ({"osm_id": 7, "fclass": "traffic_signals"}, 1),
        ({"highway": "crossing", "crossing": "zebra", "crossing:signals": "no"}, 0),
    ],
)
def test_lights_of_every_spelling(tmp_path, tags, signals):
    assert list(policies(shortcut(tmp_path, 50, 0, **tags)[1]).values()) == ["signal"] * signals


def with_points(tmp_path, *points):
    """Two junctions 50 m apart, with node ids as OSMnx gives them, and points from another file."""
    extra = write(tmp_path, "points.geojson", geojson(tmp_path, *points).read_text())
    arms = {"W": (-200, 0), "N": (0, 200), "Y": (50, 0)}
    streets = [
        line(at, (0, 0), u=arm, v="X", highway="primary", oneway="no") for arm, at in arms.items()
    ]
    streets += [line((50, 0), (50, y), u="Y", v=y, highway="primary") for y in (-99, 99)]
    return load(tmp_path, *streets, nodes=extra)


@pytest.mark.parametrize(
    ("sign", "approach"),
    [
        (point(-10, 0, highway="stop"), ("W", "X")),
        (point(2, 35, highway="give_way"), ("N", "X")),
        (point(15, 0, highway="stop"), ("Y", "X")),
        (point(15, 0, highway="stop", **{"stop:direction": "backward"}), ("X", "Y")),
        (point(15, 0, highway="give_way", **{"give_way:direction": "backward"}), ("X", "Y")),
    ],
)
def test_a_sign_from_another_file_finds_its_approach(tmp_path, sign, approach):
    graph = with_points(tmp_path, sign)
    assert [ends for ends, road in roads(graph).items() if road.sign] == [approach]
    assert policies(graph) == {approach[1]: "give_way"}


def test_a_barrier_from_another_file_closes_its_road(tmp_path):
    collection = {"type": "GeometryCollection", "geometries": [point(-99, 0)["geometry"]]}
    graph = with_points(tmp_path, feature(collection, barrier="bollard"))
    assert not {("W", "X"), ("X", "W")} & roads(graph).keys()
    assert ("N", "X") in roads(graph)
