"""Vehicles, trips, flows and their types, read without SUMO."""

import numpy as np
import pytest
from sumo_samples import HIGH_STREET, NET, SCENARIO, demand, load, roads

import roadbound
from roadbound.roads.vehicle import Vehicle

EAST, NORTH = "West-Market Market-Station", "West-Market Market-Church"
ROUTES = f'<route id="e" edges="{EAST}"/><route id="n" edges="{NORTH}"/>'
CARS = HIGH_STREET / "cars.rou.xml"


def car(depart, route="e", more=""):
    return f'<vehicle id="{route}{depart}" depart="{depart}" route="{route}" {more}/>'


def test_each_route_is_one_trip_in_order_of_appearance(tmp_path):
    own = f'<vehicle id="x" depart="0:00:04.5"><route edges="{NORTH}"/></vehicle>'
    cars = car(9, "n") + car(1, more='departPos="random"') + own + car(2, "n", 'departPos="0"')
    north, east = demand(tmp_path, ROUTES + cars)
    assert (north.path, north.roads) == (("West", "Market", "Church"), tuple(NORTH.split()))
    assert (north.departures_s, east.departures_s) == ((2, 4.5, 9), (1,))
    assert (north.starts_midway, east.starts_midway) == (False, True)
    assert north.vehicles[0] is east.vehicles[0] == Vehicle()


def test_begin_and_end_cut_cars_and_say_so(tmp_path):
    trips = demand(tmp_path, ROUTES + "".join(map(car, range(0, 60, 10))), begin=10, end="0:0:40")
    assert trips[0].departures_s == (10, 20, 30)
    assert [note.partition(": ")[2] for note in trips.assumptions] == [
        "1 vehicle due before its begin at 10 s",
        "2 vehicles due at or after its end at 40 s",
    ]


@pytest.mark.parametrize(
    ("stated", "expected"),
    [
        ('length="4" minGap="1" tau="1.4"', {"spacing_m": 5, "reaction_s": 1.4}),
        ('speedFactor="1.1" speedDev="0.2"', {"slowest": 0.7, "fastest": 1.5}),
        ('speedFactor="normc(1,0.3,0.9,1.2)"', {"slowest": 0.9, "fastest": 1.2}),
        ('speedFactor="norm(0.9, 0.05)"', {"slowest": 0.8, "fastest": 1}),
        ('speedDev="0.5"', {"slowest": 0.2, "fastest": 2}),
        ('maxSpeed="10" accel="1"', {"max_speed_kph": 36, "acceleration_mps2": 1}),
        ('desiredMaxSpeed="10"', {"max_speed_kph": 28.8}),
        ('refId="base" minGap="1"', {"spacing_m": 11}),
    ],
)
def test_a_vehicle_type(tmp_path, stated, expected):
    types = f'<vType id="base" length="10"/><vType id="t" {stated}/>'
    trips = demand(tmp_path, ROUTES + car(0, more='type="t"'), types)
    assert trips[0].vehicles == (Vehicle(**expected),)


def test_defaults_follow_the_class(tmp_path):
    trips = demand(
        tmp_path, ROUTES + '<vType id="t" vClass="transport"/>' + car(0, more='type="t"')
    )
    truck = {"spacing_m": 9.6, "acceleration_mps2": 1.3, "max_speed_kph": 130}
    assert trips[0].vehicles == (Vehicle(**truck, slowest=0.9, fastest=1.1),)


@pytest.mark.parametrize(
    "mix",
    [
        '<vTypeDistribution id="DEFAULT_VEHTYPE">{}</vTypeDistribution>',
        '{}<vTypeDistribution id="DEFAULT_VEHTYPE" vTypes="a b" probabilities="6 2"/>',
    ],
)
def test_a_distribution_of_types_is_their_envelope(tmp_path, mix):
    types = '<vType id="a" probability="0.3"/><vType id="b" vClass="bus" probability="0.1"/>'
    graph = load(tmp_path, mix.format(types) + ROUTES + car(0))
    trips, spacing = graph.graph["demand"], 0.75 * 7.5 + 0.25 * 14.5
    assert trips[0].vehicles == (
        Vehicle(spacing_m=spacing, acceleration_mps2=1.2, max_speed_kph=100),
    )
    assert "mean spacing" in trips.assumptions[0]
    assert roads(graph)["Mill-East"].jam_density_vpkm == pytest.approx(1000 / spacing)


@pytest.mark.parametrize(
    ("ends", "path"),
    [
        ('from="Farm-Mill" to="Station-Park"/>', "Farm Mill Station Park"),
        ('from="Farm-Mill" to="Farm-Mill"/>', "Farm Mill"),
        (
            'from="Farm-Mill" via="Station-Market" to="Market-West"/>',
            "Farm Mill Station Market West",
        ),
        ('fromJunction="Market" toJunction="Park"/>', "Market Station Park"),
        ('fromTaz="z" to="Mill-East"/>', "Park Station Mill East"),
        ('from="Farm-Mill"><stop busStop="s"/></trip>', "Farm Mill East"),
    ],
)
def test_a_trip_is_routed(tmp_path, ends, path):
    places = '<taz id="z" edges="West-Market Park-Station"/><busStop id="s" lane="Mill-East_0"/>'
    trips = demand(tmp_path, f'<trip id="t" depart="0" {ends}', places)
    assert trips[0].path == tuple(path.split())
    assert "fastest route at free flow" in trips.assumptions[0]


def test_a_distribution_of_routes_is_dealt_in_proportion(tmp_path):
    rare = '<route edges="West-Market Market-Bridge" probability="0.001"/>'
    choices = f'<route refId="e" probability="3"/><route refId="n"/>{rare}'
    flow = '<flow id="f" route="d" end="100" number="20"/>'
    trips = demand(
        tmp_path, f'{ROUTES}<routeDistribution id="d">{choices}</routeDistribution>{flow}'
    )
    assert [len(trip.departures_s or ()) for trip in trips] == [15, 5, 0]
    assert "at random" in trips.warnings[0]


def test_random_flows_of_a_route_are_one_stream_at_their_peak(tmp_path):
    flows = [
        'begin="0" end="600" probability="0.1"',
        'begin="300" end="600" period="exp(0.05)"',
        'begin="600" number="40" probability="0.1"',
        'begin="0" number="2" period="5"',
    ]
    text = "".join(f'<flow id="{i}" route="e" {flow}/>' for i, flow in enumerate(flows))
    timed, stream = demand(tmp_path, ROUTES + text)
    assert (timed.departures_s, stream.rate_vph, stream.duration_s) == ((0, 5), 540, 1000)


@pytest.mark.parametrize("cars", [1, 10, 100, 1000])
def test_random_arrivals_rarely_pass_the_burst(tmp_path, cars):
    flow = f'<flow id="f" route="e" end="1000" period="exp({cars / 1000})"/>'
    (stream,), rng, passed = demand(tmp_path, ROUTES + flow), np.random.default_rng(0), 0
    for count in rng.poisson(cars, 4000):
        ahead = np.arange(count) - np.sort(rng.uniform(0, 1000, count)) * stream.rate_vph / 3600
        passed += (ahead - np.minimum.accumulate(ahead) + 1).max(initial=0) > stream.burst
    assert passed / 4000 < 0.015
    assert passed or cars < 100


def test_what_is_left_out_is_counted(tmp_path):
    others = (
        '<person id="p" depart="0"/><person id="q" depart="0"/><calibrator id="c"/>'
        '<vType id="tram" vClass="tram"/><trip id="t" type="tram" depart="0" from="x" to="y"/>'
        '<flow id="b" type="DEFAULT_BIKETYPE" route="e" number="5"/>'
        '<vehicle id="s" route="e" depart="1"><stop lane="West-Market_0"/></vehicle>'
        '<trip id="lost" depart="2" from="East-Mill" to="Mill-Farm"/>'
    )
    trips = demand(tmp_path, ROUTES + others + car("triggered"), ignore_route_errors="true")
    assert [warning.partition(":")[0] for warning in trips.warnings] == [
        "2 persons (p, q)",
        "1 <calibrator> element (c)",
        "1 rail vehicle (t)",
        "1 bicycle flow (b)",
        "1 vehicle (s)",
        "1 trip (lost)",
        "1 vehicle (etriggered)",
    ]
    assert trips[0].departures_s == (1,)


def test_route_files_in_a_list_and_included(tmp_path):
    (tmp_path / "part").mkdir()
    (tmp_path / "part" / "routes.xml").write_text(f"<routes>{ROUTES}</routes>")
    (tmp_path / "a.xml").write_text('<routes><include href="part/routes.xml"/></routes>')
    (tmp_path / "b.xml").write_text(f"<routes>{car(3)}</routes>")
    trips = roadbound.load_demand(f"{tmp_path / 'a.xml'}, {tmp_path / 'b.xml'}", network=NET)
    assert trips[0].departures_s == (3,)
    with pytest.raises(roadbound.InputError, match=r"network=graph"):
        roadbound.load_demand(tmp_path / "b.xml")


def test_a_scenario_is_its_own_demand_until_another_is_given():
    graph, own = roadbound.load_network(SCENARIO), [{"origin": "West", "destination": "East"}]
    assert len(roadbound.analyze(SCENARIO).trips) == len(graph.graph["demand"]) == 11
    assert len(roadbound.analyze(NET, CARS).trips) == 11
    assert len(roadbound.analyze(graph, own).trips) == 1
    assert len(roadbound.analyze(graph, []).trips) == 0
    graph.edges["Mill", "East", "Mill-East"]["speed_kph"] = 30
    assert len(roadbound.analyze(graph).trips) == 11


def test_the_command_line(cli, tmp_path):
    saved = tmp_path / "saved.geojson"
    done = cli("info", SCENARIO, "--save", saved)
    assert "11 trips, 434 timed cars" in done.out
    assert "demand is not saved" in done.out + done.err
    for network in (saved, NET):
        assert cli("info", network, "--demand", CARS, "--format", "json").json["timed_cars"] == 434
    for command in ("timing", "simulate", "crosscheck"):
        done = cli(command, NET)
        assert (done.code, "give them with --demand" in done.err) == (2, True)


def test_lane_groups_of_one_road_are_told_apart(cli):
    shown = cli("analyze", NET, "--demand", CARS, "--all").out
    assert "Market: from West on High Street, to Church\n" in shown
    assert "Station: from Park on Park Road\n" in shown
