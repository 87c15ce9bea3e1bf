"""Lanes, turns, right of way and signal programs, read without SUMO."""

import gzip

import pyproj
import pytest
from sumo_samples import NET, SCENARIO, load, roads, scenario
from support import SHARED, needs_shared

import roadbound


def edge(name, start, end, *lanes):
    body = "".join(
        f'<lane id="{name}_{i}" index="{i}" speed="10" length="100" {lane}/>'
        for i, lane in enumerate(lanes or [""])
    )
    return f'<edge id="{name}" from="{start}" to="{end}">{body}</edge>'


def link(start, end, lane, more=""):
    return f'<connection from="{start}" to="{end}" fromLane="{lane}" toLane="0" {more}/>'


def small_net(folder, kind="priority", state="m", location=""):
    """007 has a footway, a bus lane and two for cars. 131 and 1.0 are parallel."""
    parts = [
        location,
        edge("007", "W", "X", 'allow="pedestrian"', 'allow="bus bicycle"', "", 'disallow="truck"'),
        edge("side", "S", "X"),
        edge("131", "X", "E"),
        edge("1.0", "X", "E"),
        edge("busway", "X", "N", 'allow="bus"'),
        edge("path", "X", "P", 'allow="pedestrian bicycle"'),
        *(f'<junction id="{n}" type="dead_end" x="{i}00" y="0"/>' for i, n in enumerate("WSENP")),
        f'<junction id="X" type="{kind}" x="0" y="50" incLanes="007_0 007_1 007_2 007_3 side_0">',
        *(
            f'<request index="{index}" response="{response}"/>'
            for index, response in enumerate(["00000", "00000", "00000", "00100", "00110"])
        ),
        "</junction>",
        link("side", "131", 0, f'state="{state}"'),
        link("007", "path", 1),
        link("007", "busway", 1),
        link("007", "131", 2, f'state="{"Z" if state == "Z" else "M"}"'),
        link("007", "1.0", 3),
        '<roundabout nodes="X E" edges="131"/>',
    ]
    (folder / "small.xml").write_text("\n".join(['<net lefthand="true">', *parts, "</net>"]))
    return folder / "small.xml"


def turns(road):
    return {t.to: (t.lanes, set(t.gives_way_to), t.reserved) for t in road.turns}


def test_the_bundled_scenario():
    graph = roadbound.load_network(SCENARIO)
    found, market = roads(graph), graph.nodes["Market"]
    waiting_inside = {"Bridge>West", "Church>Station"}
    assert turns(found["West-Market"]) == {
        "Bridge": ((1,), set(), False),
        "Station": ((1,), waiting_inside, False),
        "Church": ((2,), {"Station>West", "Station>Church", *waiting_inside}, False),
    }
    assert set(turns(found["East-Mill"])) == {"Station"}
    assert turns(found["Farm-Mill"])["East"][1] == {"Station>East"}
    assert found["Mill-East"].turns == ()
    assert (found["Mill-East"].name, found["Mill-East"].speed_kph) == ("High Street", 50.004)
    assert [str(graph.nodes[n]["policy"]) for n in ("Market", "Mill", "East")] == [
        "signal",
        "give_way",
        "fifo",
    ]
    first, second, third = market["phases"][:3]
    assert set(first.permitted) == set(second.permitted) == set(third.green)
    assert set(third.green) == {"West>Church", "Station>Bridge"}
    assert set(second.amber) == set(first.green) > {"West>Station"}
    assert (market["cycle_s"], graph.nodes["Station"]["offset_s"]) == (70, 22)
    assert (graph.graph["vehicles"], graph.graph["crs"]) == ("real", None)
    assert graph.graph["warnings"] == graph.graph["demand"].warnings == []


def test_only_lanes_and_turns_for_cars_count(tmp_path):
    graph = roadbound.load_network(small_net(tmp_path))
    found = roads(graph)
    assert {key: road.lanes for key, road in found.items()} == {
        "007": 2,
        **dict.fromkeys(("side", "131", "1.0", "busway"), 1),
    }
    assert turns(found["007"]) == {
        "N": ((1,), set(), True),
        "E|131": ((1,), set(), False),
        "E|1.0": ((2,), set(), False),
    }
    assert turns(found["side"]) == {"E|131": ((1,), {"W>N", "W>E|131"}, False)}
    assert [key for key, road in found.items() if road.roundabout] == ["131"]
    assert "P" not in graph
    assert graph.nodes["X"]["driving_side"] == "left"
    assert all(w in " ".join(graph.graph["assumptions"]) for w in (": 1 edge", ": 1 lane"))


@pytest.mark.parametrize(
    ("kind", "state", "policy", "sign"),
    [
        ("priority_stop", "s", "give_way", "stop"),
        ("right_before_left", "=", "give_way", None),
        ("allway_stop", "w", "all_way_stop", None),
    ],
)
def test_junction_types(tmp_path, kind, state, policy, sign):
    graph = roadbound.load_network(small_net(tmp_path, kind, state))
    assert str(graph.nodes["X"]["policy"]) == policy
    assert (roads(graph)["side"].sign, roads(graph)["007"].sign) == (sign, None)


def test_cars_at_a_zipper_take_turns(tmp_path):
    graph = load(tmp_path, net=small_net(tmp_path, "zipper", "Z"), changes=[("00110", "00100")])
    assert (str(graph.nodes["X"]["policy"]), roads(graph)["side"].turns[0].gives_way_to) == (
        "fifo",
        (),
    )


def test_trips_keep_to_what_their_class_may_use(tmp_path):
    net, types = small_net(tmp_path), '<vType id="b" vClass="bus"/><vType id="t" vClass="truck"/>'
    trip = types + '<trip id="1" depart="0" from="007" to="{}" type="{}"/>'
    bus = load(tmp_path, trip.format("busway", "b"), net=net).graph["demand"][0]
    assert (bus.path, bus.roads) == (("W", "X", "N"), ("007", "busway"))
    for end, kind in [("busway", "DEFAULT_VEHTYPE"), ("1.0", "t"), ("path", "b")]:
        with pytest.raises(roadbound.InputError, match="no route leads from '007'"):
            load(tmp_path, trip.format(end, kind), net=net)


@pytest.mark.parametrize("suffix", ["geojson", "graphml"])
@pytest.mark.parametrize("small", [True, False])
def test_it_saves_and_loads_unchanged(tmp_path, suffix, small):
    graph = roadbound.load_network(small_net(tmp_path) if small else SCENARIO)
    roadbound.save_network(graph, tmp_path / f"saved.{suffix}")
    saved = roadbound.load_network(tmp_path / f"saved.{suffix}")
    assert dict(saved.nodes(data=True)) == dict(graph.nodes(data=True))
    assert roads(saved) == roads(graph)
    assert set(saved.edges(data="geometry")) == set(graph.edges(data="geometry"))


@pytest.mark.parametrize(
    ("projection", "east", "north"),
    [
        ("+proj=utm +zone=32 +ellps=WGS84 +datum=WGS84 +units=m +no_defs", 342_498, 5_630_866),
        ("+proj=utm +zone=56 +south +ellps=WGS84 +datum=WGS84 +units=m", 734_000, 6_250_000),
        ("+proj=utm +zone=56 +ellps=WGS84", 334_000, -3_750_000),
        ("+proj=tmerc +lat_0=52 +lon_0=13 +ellps=WGS84", 1_000, 2_000),
    ],
)
def test_positions_agree_with_pyproj(tmp_path, projection, east, north):
    location = f'<location netOffset="{-east},{-north}" projParameter="{projection}"/>'
    graph = roadbound.load_network(small_net(tmp_path, location=location))
    expected = pyproj.Proj(projection)(east, north + 50, inverse=True)
    assert (graph.nodes["X"]["x"], graph.nodes["X"]["y"]) == pytest.approx(expected, abs=3e-8)
    assert graph.graph["crs"] == "EPSG:4326"


def program(*phases, kind="static", name="new", more=""):
    body = "".join(f"<phase {phase}/>" for phase in phases)
    return f'<tlLogic id="Market" programID="{name}" type="{kind}" {more}>{body}</tlLogic>'


MAIN, SIDE = 'duration="20" state="rrrGGgrrrGGg"', 'duration="10" state="GGgrrrGGgrrr"'


def test_limits_count_only_in_an_actuated_program(tmp_path):
    phases = f'{MAIN} minDur="5" maxDur="50"', SIDE
    fixed = load(tmp_path, "", program(*phases, more='offset="-4"')).nodes["Market"]
    assert [(p.shortest_s, p.longest_s) for p in fixed["phases"]] == [(20, 20), (10, 10)]
    assert (fixed["cycle_s"], fixed["offset_s"]) == (30, -4)
    actuated = load(tmp_path, "", program(*phases, kind="actuated")).nodes["Market"]
    assert [(p.shortest_s, p.longest_s) for p in actuated["phases"]] == [(5, 50), (10, 10)]
    assert "offset_s" not in actuated


def test_next_sets_the_order(tmp_path):
    red = 'duration="7" state="rrrrrrrrrrrr"'
    market = load(tmp_path, "", program(f'{MAIN} next="2"', red, SIDE)).nodes["Market"]
    assert [phase.duration_s for phase in market["phases"]] == [20, 10]
    assert "offset_s" not in market


def test_a_program_may_be_the_whole_of_its_file(tmp_path):
    path = scenario(tmp_path, "", "<param/>")
    (tmp_path / "a.xml").write_text(program(MAIN, SIDE))
    assert roadbound.load_network(path).nodes["Market"]["cycle_s"] == 30


def test_a_movement_shows_the_worst_of_its_links(tmp_path):
    def station(*states):
        phases = (f'duration="{9 + i}" state="GGGG{s}GGGGGGG"' for i, s in enumerate(states))
        graph = load(tmp_path, "", program(*phases).replace("Market", "Station"))
        return [
            next((n for n in ("green", "permitted", "amber") if "Mill>Market" in getattr(p, n)), "")
            for p in graph.nodes["Station"]["phases"]
        ]

    assert station("GG", "Gg", "sO", "yG", "Gu") == ["green", "permitted", "permitted", "amber", ""]
    assert station("Gr", "rG") == ["", "green"]


def test_a_link_without_a_signal_is_in_every_phase(tmp_path):
    change = 'tl="Market" linkIndex="9" dir="r" state="O"', 'dir="r" state="m"'
    phases = load(tmp_path, changes=[change]).nodes["Market"]["phases"]
    assert all("West>Bridge" in phase.permitted for phase in phases)


WAUT = (
    '<WAUT id="w" startProg="new"><wautSwitch time="100" to="0"/></WAUT>'
    '<wautJunction wautID="w" junctionID="Market"/>'
)


@pytest.mark.parametrize(
    ("additions", "options", "cycle_s", "words"),
    [
        (program(name="off"), {}, None, "1 signal (Market): switched off"),
        ("", {"tls.all_off": "true"}, None, "2 signals"),
        (program(MAIN, SIDE) + WAUT, {}, 30, "a WAUT switches"),
        (program(MAIN, SIDE) + WAUT, {"begin": 100}, 70, "a WAUT switches"),
        (program(MAIN), {}, 20, "never green"),
        (program(f'{MAIN} minDur="5"', SIDE, kind="actuated"), {}, 30, "no maxDur"),
        (program(f'{MAIN} next="0 1"', SIDE, kind="actuated"), {}, 30, "chooses among"),
        ('<rerouter id="r"/><e1Detector id="d"/>', {}, 70, "1 <rerouter> element (r)"),
        ("", {"load_state": "s.xml", "mesosim": "false"}, 70, "not modelled: load-state"),
    ],
)
def test_what_is_not_modelled_is_named(tmp_path, additions, options, cycle_s, words):
    graph = load(tmp_path, "", additions, **options)
    assert graph.nodes["Market"].get("cycle_s") == cycle_s
    assert [words in warning for warning in graph.graph["warnings"]] == [True]


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "gzip"])
def test_a_file_is_known_by_its_content(tmp_path, encoding):
    text = NET.read_text().replace(' encoding="UTF-8"', "")
    packed = gzip.compress(text.encode()) if encoding == "gzip" else text.encode(encoding)
    (tmp_path / "streets").write_bytes(packed)
    assert roads(roadbound.load_network(tmp_path / "streets")) == roads(roadbound.load_network(NET))


@needs_shared
@pytest.mark.parametrize("name", ["acosta", "cologne8", "ingolstadt7"])
def test_a_real_scenario_has_the_routes_that_sumo_drove(name):
    folder = SHARED / "data" / "sumo" / name
    with gzip.open(folder / "observed.csv.gz", "rt") as file:
        header, *rows = (line.rstrip().split(",") for line in file)
    trips = roadbound.load_network(folder / "scenario.sumocfg").graph["demand"]
    read = [">".join(trip.path) for trip in trips for _ in trip.departures_s]
    assert sorted(read) == sorted(row[header.index("path")] for row in rows)
