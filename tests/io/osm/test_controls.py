import pytest
from samples import geojson, line, load, notes, point, policies, roads, write

import roadbound

SIGNAL = {"highway": "traffic_signals"}


def crossroads(tmp_path, *points):
    """Two streets through X, with a vertex 15 m and 100 m out on each arm."""
    steps = (-300, -100, -15, 0, 15, 100, 300)
    ends = {"W": (-300, 0), "E": (300, 0), "S": (0, -300), "N": (0, 300), "X": (0, 0)}
    return load(
        tmp_path,
        line(*((x, 0) for x in steps), highway="primary", maxspeed="36"),
        line(*((0, y) for y in steps), highway="residential", maxspeed="36"),
        *(point(*where, id=name) for name, where in ends.items()),
        *points,
    )


def test_stop_lines_make_one_signal_and_one_red(tmp_path):
    arms = [(-15, 0), (15, 0), (0, -15), (0, 15)]
    graph = crossroads(tmp_path, *(point(*arm, **SIGNAL) for arm in arms))
    assert policies(graph) == {"X": "signal"}
    assert len(graph) == 5
    result = roadbound.route(graph, "W", "E", vehicles="ideal")
    # Opposing approaches share a phase: two phases of (90 − 2 × 4) / 2 s leave a 49 s red.
    assert result.trip.max_travel_time_s == pytest.approx(60 + 49, abs=0.01)
    assert any("90 s cycle" in note for note in result.assumptions)


def test_a_divided_street_is_crossed_with_one_red(tmp_path):
    def across(gap):
        graph = load(
            tmp_path,
            line((-300, 0), (-10, 0), (0, 0), (gap, 0), (gap + 10, 0), (300, 0), highway="primary"),
            *(line((x, -99), (x, 0), (x, 99), highway="primary", oneway="yes") for x in (0, gap)),
            *(point(x, 0, **SIGNAL) for x in (-10, gap + 10)),
            point(-300, 0, id="W"),
            point(300, 0, id="E"),
        )
        trip = roadbound.route(graph, "W", "E", vehicles="ideal").trip
        return trip.max_travel_time_s - trip.free_flow_s

    assert across(gap=15) == pytest.approx(49)
    assert across(gap=60) == pytest.approx(2 * 49)


def test_a_signal_far_from_a_junction_stays_where_it_is(tmp_path):
    graph = crossroads(tmp_path, point(100, 0, **SIGNAL, id="node/77"))
    assert policies(graph) == {"77": "signal"}
    assert roads(graph)["X", "77"].length_m == pytest.approx(100, abs=0.01)


@pytest.mark.parametrize("sign", ["stop", "give_way"])
def test_a_sign_marks_its_approach(tmp_path, sign):
    graph = crossroads(tmp_path, point(-15, 0, highway=sign))
    assert policies(graph) == {"X": "give_way"}
    assert {ends: r.sign for ends, r in roads(graph).items() if r.sign} == {("W", "X"): sign}


@pytest.mark.parametrize(
    ("points", "policy"),
    [
        ([(0, 0, "stop")], "all_way_stop"),
        ([(-15, 0, "stop"), (15, 0, "stop"), (0, -15, "stop"), (0, 15, "stop")], "all_way_stop"),
        ([(0, 0, "mini_roundabout")], "roundabout"),
        ([(0, 15, "give_way"), (15, 0, "traffic_signals")], "signal"),
    ],
)
def test_the_policy_that_controls_give(tmp_path, points, policy):
    graph = crossroads(tmp_path, *(point(x, y, highway=kind) for x, y, kind in points))
    assert policies(graph) == {"X": policy}


def test_a_sign_faces_the_way_that_it_says(tmp_path):
    def between_two_junctions(**tags):
        return load(
            tmp_path,
            line((0, 0), (10, 0), (30, 0), highway="residential"),
            *(line((x, -99), (x, 0), (x, 99), highway="primary") for x in (0, 30)),
            point(0, 0, id="near"),
            point(30, 0, id="far"),
            point(10, 0, highway="stop", **tags),
        )

    assert policies(between_two_junctions()) == {"near": "give_way"}
    assert policies(between_two_junctions(direction="forward")) == {"far": "give_way"}


def test_entries_of_a_ring_give_way(tmp_path):
    ring = [(20, 0), (0, 20), (-20, 0), (0, -20), (20, 0)]
    graph = load(
        tmp_path,
        line(*ring, highway="primary", junction="roundabout"),
        line((-200, 0), (-20, 0), highway="primary"),
        line((20, 0), (200, 0), highway="primary", oneway="yes"),
        point(-20, 0, id="entry"),
    )
    assert policies(graph) == {"entry": "roundabout"}
    assert sum(road.roundabout for road in roads(graph).values()) == 2


def test_a_stop_sign_moved_onto_a_junction_is_not_for_everyone(tmp_path):
    arms = {1: (-100, 0), 3: (100, 0), 4: (0, 100)}
    streets = [line(where, (0, 0), u=arm, v=2, highway="primary") for arm, where in arms.items()]
    assert policies(load(tmp_path, *streets, point(0, 9, highway="stop"))) == {"2": "give_way"}


def test_signal_points_join_a_network_that_has_ids(tmp_path):
    signals = geojson(tmp_path, point(90, 0, **SIGNAL), point(900, 900, **SIGNAL)).read_text()
    streets = [
        line((0, 0), (100, 0), u=1, v=2, highway="primary"),
        line((100, 0), (300, 0), u=2, v=3, highway="primary"),
    ]
    assert "no signals or signs" in notes(load(tmp_path, *streets))
    graph = load(tmp_path, *streets, nodes=write(tmp_path, "signals.geojson", signals))
    assert policies(graph) == {"2": "signal"}
    assert "feature 2 of" in notes(graph, "warnings")
