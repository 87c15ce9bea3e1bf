"""What the simulators are given: lanes, turns, signals, timed cars and SUMO's own files."""

import shutil
from xml.etree import ElementTree as Xml

import pytest
from four_arms import crossroads
from support import NETWORKS, SHARED, needs_shared

import roadbound
from roadbound import Trip

HIGH_STREET = NETWORKS / "high-street"
DRIVE_S = 300 * 3.6 / 50
PHASES = [
    {"duration_s": 20, "green": ["W>E", "E"], "permitted": ["W>N"]},
    {"duration_s": 10, "green": ["W>N"]},
    {"duration_s": 60, "green": ["N", "S"]},
]


@pytest.fixture(params=["uxsim", "sumo"])
def simulator(request):
    pytest.importorskip(request.param)
    return request.param


@pytest.fixture
def sumo():
    pytest.importorskip("sumo")


def cars(origin, destination, *times):
    return Trip(origin=origin, destination=destination, departures_s=times)


def ran(result):
    return next(note for note in result.assumptions if note.startswith("SUMO ran"))


@pytest.mark.parametrize("by", ["phases", "green starts"])
def test_timed_cars_meet_the_stated_offset(simulator, by):
    """The road from W is green from 9,030 s, and again 90 s later."""
    if by == "phases":
        graph = crossroads(policy="signal", phases=PHASES, offset_s=30)
    else:
        green = {"WE": (25, 20), "NS": (50, 55)}
        roads = {a: {"green_start_s": s, "green_s": d} for x, (s, d) in green.items() for a in x}
        graph = crossroads(roads, policy="signal", offset_s=5)
    result = roadbound.crosscheck(graph, [cars("W", "E", 9015, 9050)], simulator=simulator)
    on_green, on_red = result.trips[0].times_s
    assert on_green == pytest.approx(2 * DRIVE_S, rel=0.3)
    assert on_red == pytest.approx(9120 - 9050 + DRIVE_S, abs=10)
    assert result.over == 0


@pytest.mark.parametrize(("side", "turn", "through"), [("right", "1", "0"), ("left", "0", "1")])
def test_sumo_gets_lanes_bans_and_phases(sumo, tmp_path, side, turn, through):
    roads = {"W": {"lanes": 2, "turn_lanes": "left|through", "banned_turns": ["S"]}}
    graph = crossroads(roads, policy="signal", phases=PHASES, offset_s=0, driving_side=side)
    demand = [cars("W", "E", 0), cars("W", "N", 0), cars("N", "S", 0)]
    roadbound.crosscheck(graph, demand, simulator="sumo", keep=tmp_path / "out")
    rows = [row.split(",") for row in (tmp_path / "out" / "roads.csv").read_text().splitlines()]
    name = {row[0]: row[3] + row[4] for row in rows}
    net = Xml.parse(tmp_path / "out" / "network.net.xml")
    links = {
        name[link.get("to")]: link
        for link in net.iterfind("connection[@tl]")
        if name[link.get("from")] == "WX"
    }
    assert {to: link.get("fromLane") for to, link in links.items()} == {"XN": turn, "XE": through}
    index = int(links["XN"].get("linkIndex"))
    shown = "".join(
        p.get("state")[index] * int(float(p.get("duration"))) for p in net.iter("phase")
    )
    assert shown == "g" * 20 + "G" * 10 + "y" * 3 + "r" * 57


def test_each_bound_is_for_its_own_vehicles(simulator):
    demand = [cars("W", "N", 0)]
    bound = {
        kind: roadbound.analyze(crossroads(), demand, vehicles=kind).trips[0].max_travel_time_s
        for kind in ("real", "ideal")
    }
    for given in bound:
        (trip,) = roadbound.crosscheck(
            crossroads(), demand, simulator=simulator, vehicles=given
        ).trips
        assert trip.unadjusted_s == pytest.approx(bound[given])
        run = "real" if simulator == "sumo" else "ideal"
        assert trip.max_travel_time_s == pytest.approx(bound[run])


def test_a_trip_may_pass_its_destination(simulator):
    trip = Trip(origin="W", destination="X", path=tuple("WXEX"), departures_s=[0])
    (checked,) = roadbound.crosscheck(crossroads(), [trip], simulator=simulator).trips
    assert checked.simulated_max_s == pytest.approx(3 * DRIVE_S, rel=0.3)


def test_a_trip_that_ends_at_a_signal_waits_behind_its_queue(simulator):
    graph = crossroads(policy="signal", phases=PHASES, offset_s=0)
    demand = [cars("W", "E", 20, 22), cars("W", "X", 26)]
    trip = roadbound.crosscheck(graph, demand, simulator=simulator).trips[1]
    assert trip.unadjusted_s + 20 < trip.simulated_max_s <= trip.max_travel_time_s


def test_a_scenario_runs_in_both(simulator):
    result = roadbound.crosscheck(HIGH_STREET / "scenario.sumocfg", simulator=simulator)
    assert (result.vehicles, sum(trip.lost for trip in result.trips)) == (434, 0)
    assert result.over <= 0.01 * result.vehicles
    assert simulator == "uxsim" or "own network, signals and cars" in ran(result)


def test_an_edited_scenario_is_exported(sumo):
    graph = roadbound.load_network(HIGH_STREET / "scenario.sumocfg")
    demand = graph.graph["demand"][:1]
    before = roadbound.crosscheck(graph, demand, simulator="sumo")
    assert "with the cars as they were read" in ran(before)
    edge = graph.edges["Mill", "East", "Mill-East"]
    edge["road"] = edge["road"].replace(length_m=edge["road"].length_m + 2000)
    after = roadbound.crosscheck(graph, demand, simulator="sumo")
    assert min(after.trips[0].times_s) > min(before.trips[0].times_s) + 100


def test_a_scenario_writes_nothing_beside_its_files(sumo, tmp_path):
    folder = shutil.copytree(HIGH_STREET, tmp_path / "scenario")
    loop = f'<inductionLoop id="a" lane="Mill-East_0" pos="9" file="{folder / "loop.xml"}"/>'
    (folder / "loop.add.xml").write_text(f"<additional>{loop}</additional>")
    more = '<additional-files value="loop.add.xml"/><summary-output value="summary.xml"/></input>'
    scenario = folder / "scenario.sumocfg"
    scenario.write_text(scenario.read_text().replace("</input>", more))
    before = set(folder.iterdir())
    assert "signals and cars" in ran(roadbound.crosscheck(scenario, simulator="sumo"))
    assert set(folder.iterdir()) == before


def test_cars_past_a_scenarios_end_are_not_run(sumo, tmp_path):
    scenario = shutil.copytree(HIGH_STREET, tmp_path / "scenario") / "scenario.sumocfg"
    scenario.write_text(scenario.read_text().replace("</time>", '<end value="7:35:00"/></time>'))
    result = roadbound.crosscheck(scenario, simulator="sumo")
    assert 100 < result.vehicles < 125
    assert "other routes or numbers of cars" in ran(result)


@needs_shared
def test_few_of_sumos_cars_in_helsinki_exceed_the_default_bound(sumo):
    osm = SHARED / "data" / "osm"
    result = roadbound.crosscheck(
        osm / "helsinki-osmnx.graphml", osm / "helsinki-trips.csv", simulator="sumo"
    )
    over = [t is None or t > trip.unadjusted_s for trip in result.trips for t in trip.times_s]
    assert sum(over) <= 0.01 * len(over)
