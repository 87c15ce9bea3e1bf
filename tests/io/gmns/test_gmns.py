"""A crossroads X, with arms of half a mile to W, E and N."""

import shutil

import pytest
from samples import notes, policies, roads, write

import roadbound

TABLES = {
    "config": "dataset_name,short_length,long_length,speed,crs\nTown,foot,mile,mph,32619\n",
    "node": """node_id,x_coord,y_coord,node_type,ctrl_type,zone_id
X,500000,4000000,,signal,1
W,499195,4000000,centroid,,1
E,500805,4000000,centroid,none,2
N,500000,4000805,,NULL,
""",
    "link": """\
link_id,from_node_id,to_node_id,directed,length,capacity,free_speed,lanes,allowed_uses
1,W,X,true,0.5,900,30,2,ALL
2,X,E,1,0.5,900,30,2,"walk, auto"
3,X,N,false,0.5,800,30,1,
4,W,E,true,1,,3,,"WALK, BIKE"
""",
}
MOVEMENTS = """mvmt_id,node_id,ib_link_id,start_ib_lane,end_ib_lane,ob_link_id,capacity,ctrl_type
1,X,1,1,2,2,,signal
2,X,1,-1,,3,700,signal
3,X,3,1,,2,,signal
"""
PHASES = (
    "timing_phase_id,timing_plan_id,signal_phase_num,min_green,max_green,clearance,"
    "ring,barrier,position\n"
)
TIMED = {
    "movement": MOVEMENTS,
    "signal_timing_plan": "timing_plan_id,controller_id,cycle_length\nam,K,60\n",
    "signal_timing_phase": PHASES + "a,am,2,30,30,5,1,1,1\nb,am,4,20,20,5,1,2,1\n",
    "signal_phase_mvmt": "timing_phase_id,mvmt_id,protection\n"
    "a,1,protected\na,2,permitted\nb,3,protected\na,3,rtor\n",
}


def folder(tmp_path, **tables):
    (path := tmp_path / "town").mkdir(exist_ok=True)
    for name, text in (TABLES | tables).items():
        if text is not None:
            write(path, f"{name}.csv", text)
    return path


def load(tmp_path, **tables):
    return roadbound.load_network(folder(tmp_path, **tables))


def plan(graph):
    return [
        (p.duration_s, *map(" ".join, (p.green, p.permitted, p.amber)))
        for p in graph.nodes["X"]["phases"]
    ]


def test_units_lanes_directions_and_uses(tmp_path):
    path = folder(tmp_path)
    for given in (path, path / "link.csv", shutil.make_archive(path, "zip", tmp_path, "town")):
        graph = roadbound.load_network(given)
        figures = {
            a + b: (round(r.free_flow_s, 6), r.capacity_vph) for (a, b), r in roads(graph).items()
        }
        assert figures == {"WX": (60, 1800), "XE": (60, 1800), "XN": (60, 800), "NX": (60, 800)}
        assert (policies(graph), graph.graph["warnings"]) == ({"X": "signal"}, [])
        assert graph.nodes["X"]["x"] == pytest.approx(-69)


def test_a_config_as_a_spreadsheet_saves_it(tmp_path):
    config = "Units\n" + TABLES["config"].replace(",", ";").replace("32619", "32619.0")
    assert roads(load(tmp_path, config=config)) == roads(load(tmp_path))


def test_no_output_replaces_a_table(tmp_path, cli):
    path = folder(tmp_path)
    assert "would replace" in cli("info", path, "--output", path / "node.csv").err
    assert cli("info", path, "--output", path / "roads.csv").code == 0


def test_no_config_is_a_warning_and_options_stand_in(tmp_path):
    path = folder(tmp_path, config=None)
    assert "length_unit=" in notes(roadbound.load_network(path), "warnings")
    graph = roadbound.load_network(path, length_unit="mi", speed_unit="mph")
    assert roads(graph)["W", "X"].free_flow_s == pytest.approx(60)


def test_bus_lanes_segments_and_groups_of_uses(tmp_path):
    graph = load(
        tmp_path,
        link=TABLES["link"].replace("ALL", "motor"),
        use_group='use_group,uses\nmotor,"bus, private"\nprivate,"sov, hov2"\n',
        lane="lane_id,link_id,lane_num,allowed_uses\n1,1,1,motor\n2,1,2,bus\n",
        segment="segment_id,link_id,free_speed\n1,2,15\n",
    )
    assert roads(graph)["W", "X"].capacity_vph == 900
    assert roads(graph)["X", "E"].free_flow_s == pytest.approx(120)


def test_demand_between_zones_runs_between_centroids(tmp_path):
    demand = write(tmp_path, "demand.csv", "o_zone_id,d_zone_id,volume\n1,2,100\n")
    roadbound.save_network(load(tmp_path), saved := tmp_path / "saved.geojson")
    for network in (folder(tmp_path), saved):
        assert roadbound.analyze(network, demand).trips[0].path == ("W", "X", "E")
    with pytest.raises(roadbound.InputError, match="row 2: 0 nodes have the zone_id 9"):
        roadbound.analyze(saved, write(tmp_path, "d.csv", "o_zone_id,d_zone_id,volume\n1,9,5\n"))


def test_movements_count_lanes_from_the_kerb(tmp_path):
    turns = roads(load(tmp_path, movement=MOVEMENTS))["W", "X"].turns
    assert [(t.to, t.lanes, t.capacity_vph) for t in turns] == [
        ("E", (1, 2), None),
        ("N", (2,), 700),
    ]


def test_signs_come_from_movements(tmp_path):
    movement = MOVEMENTS.replace("3,1,,2,,signal", "3,1,,2,,stop").replace(
        "700,signal", "700,yield"
    )
    graph = load(
        tmp_path,
        node=TABLES["node"].replace("signal", ""),
        movement=movement.replace("signal", "no_control"),
    )
    assert policies(graph) == {"X": "give_way"}
    assert {ends: r.sign for ends, r in roads(graph).items() if r.sign} == {("N", "X"): "stop"}


def test_a_fixed_plan_and_its_offset(tmp_path):
    coordination = (
        "timing_plan_id,controller_id,coord_phase,coord_ref_to,offset\nam,K,4,begin_of_green,45\n"
    )
    graph = load(tmp_path, **TIMED, signal_coordination=coordination)
    assert plan(graph) == [
        (30, "W>E", "W>N", ""),
        (5, "", "", "W>E W>N"),
        (20, "N>E", "", ""),
        (5, "", "", "N>E"),
    ]
    assert [graph.nodes["X"][name] for name in ("cycle_s", "offset_s", "signal_id")] == [
        60,
        10,
        "K",
    ]


def test_routes_obey_the_movements_and_the_plan(tmp_path):
    graph = load(tmp_path, **TIMED)
    # A lone car may just miss its green: 30 s of the minute from W, and 20 s from N.
    waits = [roadbound.route(graph, start, "E").trip.max_travel_time_s - 120 for start in "WN"]
    assert waits == pytest.approx([30, 40], abs=0.01)
    without = load(
        tmp_path,
        movement=MOVEMENTS.replace("2,X,1,-1,,3,700,signal\n", ""),
        signal_phase_mvmt="mvmt_id",
    )
    assert roadbound.route(without, "W", "N").trip.status == "unreachable"


def test_two_rings_cross_the_barrier_together(tmp_path):
    phases = PHASES + "a,am,2,30,30,5,1,1,1\nc,am,5,10,10,5,2,1,1\nb,am,4,20,20,5,1,2,1\n"
    served = TIMED["signal_phase_mvmt"] + "c,2,protected\n"
    graph = load(tmp_path, **TIMED | {"signal_timing_phase": phases, "signal_phase_mvmt": served})
    assert plan(graph)[:2] == [(10, "W>E W>N", "", ""), (20, "W>E", "W>N", "")]
    assert graph.nodes["X"]["cycle_s"] == 60


def test_an_actuated_green_keeps_its_range_and_a_plan_can_be_chosen(tmp_path):
    tables = TIMED | {
        "signal_timing_plan": TIMED["signal_timing_plan"] + "night,K,\n",
        "signal_timing_phase": TIMED["signal_timing_phase"] + "n,night,2,8,20,4,1,1,1\n",
        "signal_phase_mvmt": TIMED["signal_phase_mvmt"] + "n,1,protected\n",
    }
    assert "plan am of am, night" in notes(load(tmp_path, **tables), "warnings")
    graph = roadbound.load_network(f"{folder(tmp_path, **tables)}#night")
    assert [(p.shortest_s, p.longest_s) for p in graph.nodes["X"]["phases"]] == [
        (8, 8),
        (0, 12),
        (4, 4),
    ]
    assert "never has green" in notes(graph, "warnings")


@pytest.mark.parametrize(
    ("tables", "words"),
    [
        ({"node": None}, "no node.csv"),
        ({"link": TABLES["link"].replace("X,E", "X,Q")}, "link.csv, row 3: node.csv has no node Q"),
        ({"link": TABLES["link"].replace("0.5,800", "far,800")}, "row 4: length is 'far'"),
        ({"config": TABLES["config"].replace("mile", "league")}, "config.csv, row 2"),
        ({"movement": MOVEMENTS.replace("3,X,3", "3,X,2")}, "row 4: link 2 does not end at node X"),
    ],
)
def test_a_fault_is_refused_with_its_place(tmp_path, tables, words):
    with pytest.raises(roadbound.InputError, match=words):
        load(tmp_path, **tables)
