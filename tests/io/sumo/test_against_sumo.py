"""The reader against SUMO itself and its own Python reader, on what SUMO's tools make."""

from collections import Counter, defaultdict
from xml.etree import ElementTree

import pytest
from sumo_samples import HIGH_STREET, NET, SCENARIO, roads, run, scenario, sumo_home

import roadbound

GRID = "netgenerate --grid --grid.number 3 --grid.attach-length 80 -L 2"
SIGNALS = f"{GRID} --default-junction-type traffic_light"
MADE = [
    f"{SIGNALS} --turn-lanes 1 --tls.default-type actuated",
    f"{SIGNALS} --sidewalks.guess --crossings.guess --bikelanes.guess --default.speed 12",
    f"{SIGNALS} --lefthand --no-internal-links",
    f"{SIGNALS} --grid.length 25 --tls.join --tls.join-dist 30",
    f"{GRID} --default-junction-type priority_stop",
    f"{GRID} --default-junction-type allway_stop",
    "netgenerate --spider --spider.arm-number 5 --default-junction-type right_before_left",
    "netgenerate --rand --rand.iterations 40 --seed 3 -L 3 --random-lanenumber --tls.guess",
    "netconvert --osm-files town.osm --osm.sidewalks --osm.crossings --output.street-names",
]


def write_town(folder):
    """A signal on a street with a bus lane, a roundabout, a tramway and a footway."""
    points = "0,0 20,0 38,0 40,-2 42,0 40,2 60,0 20,15 20,-15 40,15 10,0 10,9 10,-9"
    nodes = "".join(
        f'<node id="{n}" lon="{11 + int(p.split(",")[0]) / 1e4}" '
        f'lat="{48 + int(p.split(",")[1]) / 1e4}">'
        + '<tag k="highway" v="traffic_signals"/>' * (n == 2)
        + "</node>"
        for n, p in enumerate(points.split(), 1)
    )
    ways = {
        (1, 11, 2, 3): "highway=primary lanes=4 sidewalk=both bus:lanes:forward=yes|designated",
        (3, 4, 5, 6, 3): "highway=primary junction=roundabout",
        (5, 7): "highway=primary maxspeed=30",
        (8, 2, 9): "highway=secondary sidewalk=both",
        (6, 10): "highway=residential",
        (8, 10): "highway=footway",
        (12, 11, 13): "railway=tram",
    }
    body = "".join(
        f'<way id="{100 + n}">'
        + "".join(f'<nd ref="{node}"/>' for node in way)
        + "".join('<tag k="{}" v="{}"/>'.format(*tag.split("=")) for tag in tags.split())
        + "</way>"
        for n, (way, tags) in enumerate(ways.items())
    )
    (folder / "town.osm").write_text(f'<osm version="0.6">{nodes}{body}</osm>')


@pytest.fixture
def sumolib(monkeypatch):
    monkeypatch.syspath_prepend(sumo_home() / "tools")
    return pytest.importorskip("sumolib")


def movement(link):
    return f"{link.getFrom().getFromNode().getID()}>{link.getTo().getToNode().getID()}"


def for_cars(link):
    return link.getFromLane().allows("passenger") and link.getToLane().allows("passenger")


def via_length(net, link):
    name = link.getViaLaneID()
    lane = name and net.getLane(name)
    return lane.getLength() + via_length(net, lane.getOutgoing()[0]) if lane else 0


def check_turn(net, graph, turn, links, lanes):
    node = links[0].getFrom().getToNode()
    assert turn.lanes == tuple(sorted({lanes.index(k.getFromLane()) + 1 for k in links}))
    assert turn.length_m == pytest.approx(max(via_length(net, link) for link in links))
    others = [
        other
        for other in node.getConnections()
        if node.hasFoes()
        and other.getFrom() is not links[0].getFrom()
        and other.getFrom().getFunction() == other.getTo().getFunction() == ""
        and other.getFromLane().allows("bus")
        and other.getToLane().allows("bus")
    ]
    foes = {movement(other) for other in others for link in links if node.forbids(other, link)}
    assert set(turn.gives_way_to) == foes
    if signal := links[0].getTLSID():
        (program,) = net.getTLS(signal).getPrograms().values()
        for ours, theirs in zip(
            graph.nodes[node.getID()]["phases"], program.getPhases(), strict=True
        ):
            letters, name = {theirs.state[k.getTLLinkIndex()] for k in links}, movement(links[0])
            assert (name in ours.green) == (letters == {"G"})
            assert (name in ours.green + ours.permitted) == (letters <= {"G", "g"})
            assert ours.longest_s == (theirs.maxDur if theirs.maxDur > 0 else theirs.duration)


@pytest.mark.parametrize("command", MADE)
def test_a_network_reads_as_in_sumolib(tmp_path, sumolib, command):
    write_town(tmp_path)
    run(tmp_path, *command.split(), "-o", "made.net.xml.gz")
    path = str(tmp_path / "made.net.xml.gz")
    graph = roadbound.load_network(path)
    net = sumolib.net.readNet(path, withInternal=True, withPrograms=True)
    edges = [edge for edge in net.getEdges(withInternal=False) if edge.allows("passenger")]
    assert roads(graph).keys() == {edge.getID() for edge in edges}
    for edge in edges:
        road = graph.edges[edge.getFromNode().getID(), edge.getToNode().getID(), edge.getID()][
            "road"
        ]
        lanes = [lane for lane in edge.getLanes() if lane.allows("passenger")]
        assert (road.lanes, road.length_m) == (len(lanes), edge.getLength())
        assert road.speed_kph == pytest.approx(lanes[0].getSpeed() * 3.6)
        exits = {
            onward.getToNode().getID(): [link for link in links if for_cars(link)]
            for onward, links in edge.getOutgoing().items()
            if onward in edges and any(map(for_cars, links))
        }
        assert {turn.to for turn in road.turns if not turn.reserved} == exits.keys()
        for turn in (turn for turn in road.turns if not turn.reserved):
            check_turn(net, graph, turn, exits[turn.to], lanes)
    if "osm" in command:
        node = graph.nodes["2"]
        assert (node["x"], node["y"]) == pytest.approx((11.002, 48), abs=1e-6)
        assert sum(road.roundabout for road in roads(graph).values()) == 3


def test_random_trips_take_routes_as_fast_as_duarouters(tmp_path):
    run(tmp_path, *MADE[7].split(), "-o", "n.net.xml")
    run(tmp_path, "randomTrips.py", "-n", "n.net.xml", "-e", 60, "--no-validate", "-o", "t.xml")
    free = "--weights.minor-penalty", 0, "--weights.turnaround-penalty", 0
    run(tmp_path, "duarouter", "-n", "n.net.xml", "-r", "t.xml", "-o", "d.xml", *free)
    graph = roadbound.load_network(tmp_path / "n.net.xml")
    found = roads(graph)

    def times(name):
        for trip in roadbound.load_demand(tmp_path / name, network=graph):
            hops = zip(trip.roads, trip.path[2:], strict=False)
            turns = [turn for edge, to in hops for turn in found[edge].turns if turn.to == to]
            time = sum(found[edge].free_flow_s for edge in trip.roads)
            time += sum(turn.length_m * 3.6 / turn.speed_kph for turn in turns)
            yield from ((departure, time) for departure in trip.departures_s)

    assert len(dict(times("t.xml"))) == 60
    assert dict(times("t.xml")) == pytest.approx(dict(times("d.xml")))


@pytest.mark.parametrize("offset", ["17", "-9", "1000", "begin"])
def test_phases_start_when_sumo_starts_them(tmp_path, offset):
    additions = (
        f'<tlLogic id="Market" programID="0" offset="{offset}"/>'
        '<tlLogic id="Station" programID="b" type="static" offset="5">'
        '<phase duration="11" state="GGgrrrrGGgrrr"/><phase duration="6" state="rrrGGGgrrrGGg"/>'
        '</tlLogic><timedEvent type="SaveTLSStates" dest="states.xml"/>'
    )
    path = scenario(tmp_path, "", additions, begin=123, end=300)
    run(tmp_path, "sumo", "-c", path)
    graph, seen = roadbound.load_network(path), ElementTree.parse(tmp_path / "states.xml").getroot()
    assert len(seen) == 2 * 177
    for moment in seen:
        node = graph.nodes[moment.get("id")]
        seconds = [phase.state for phase in node["phases"] for _ in range(int(phase.duration_s))]
        into = (float(moment.get("time")) - node["offset_s"]) % node["cycle_s"]
        assert seconds[int(into)] == moment.get("state")


def sumos_departures(folder, path):
    options = "--vehroute-output", "out.xml", "--vehroute-output.intended-depart"
    run(folder, "sumo", "-c", path, *options, "--precision", 3)
    found = defaultdict(list)
    for vehicle in ElementTree.parse(folder / "out.xml").iter("vehicle"):
        edges = tuple(vehicle.findall(".//route")[-1].get("edges").split())
        found[edges].append(float(vehicle.get("depart")))
    return {edges: pytest.approx(sorted(times), abs=2e-3) for edges, times in found.items()}


def our_departures(path):
    return {t.roads: list(t.departures_s) for t in roadbound.load_network(path).graph["demand"]}


@pytest.mark.parametrize(
    ("flow", "options"),
    [
        ('begin="10" end="100" number="7"', {}),
        ('begin="10" end="100" period="10"', {}),
        ('begin="0" end="0:01:00" vehsPerHour="700"', {}),
        ('begin="5" number="4" period="2.5"', {}),
        ('begin="5" end="5" number="3"', {}),
        ('end="90" perHour="200"', {"begin": 20}),
        ('begin="0" end="90" period="7"', {"begin": 20}),
        ('begin="0" number="9" period="7"', {"begin": 20}),
        ('begin="30" period="20000"', {"step_length": 5, "begin": 10}),
        ('begin="0" end="90" period="10"', {"scale": 2}),
    ],
)
def test_a_flow_sends_the_cars_that_sumo_sends(tmp_path, flow, options):
    routes = f'<flow id="f" from="Farm-Mill" to="Mill-East" {flow}/>'
    path = scenario(tmp_path, routes, **options)
    assert our_departures(path) == sumos_departures(tmp_path, path)


def test_the_bundled_scenario_runs_and_is_built_from_its_sources(tmp_path):
    assert our_departures(SCENARIO) == sumos_departures(tmp_path, SCENARIO)
    run(tmp_path, "netconvert", "-c", HIGH_STREET / "streets.netccfg", "-o", "built.net.xml")
    built, bundled = map(roadbound.load_network, (tmp_path / "built.net.xml", NET))
    assert dict(built.nodes(data=True)) == dict(bundled.nodes(data=True))
    assert Counter(built.edges) == Counter(bundled.edges)
