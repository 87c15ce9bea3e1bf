"""``info --junction`` and its picture."""

import networkx as nx
import pytest
from four_arms import ARMS, crossroads
from matplotlib.figure import Figure
from matplotlib.text import Text
from support import NETWORKS

import roadbound
from roadbound.api.junctions import read_junction
from roadbound.report.junction_table import movement_records
from roadbound.report.layout.junction import JunctionLayout

SCENARIO = NETWORKS / "high-street" / "scenario.sumocfg"


def movements(graph):
    records = movement_records(read_junction(graph, "X"))
    return {f"{r['from_node']}>{r['to_node']}": r for r in records}


def drawn(network, node):
    figure = Figure()
    ax = roadbound.plot_junction(network, node, ax=figure.add_subplot())
    figure.draw_without_rendering()
    return ax


def test_a_sumo_junction_is_listed_as_its_files_have_it(cli, tmp_path):
    words = "--junction", "Market", "--plot", tmp_path / "market.svg", "--format", "json"
    found = cli("info", SCENARIO, *words).json
    left = next(row for row in found["movements"] if row["movement"] == "West>Church")
    assert (left["direction"], left["lanes"]) == ("left", [2])
    assert (left["permitted"], left["protected"]) == ("0 to 33", "33 to 41")
    assert set(left["gives_way_to"]) == {"Station>West", "Station>Church"}
    assert sum(row["banned"] for row in found["movements"]) == 4
    assert (tmp_path / "market.svg").read_text().count("<path") > 100


def test_each_phase_has_a_diagram_of_its_own_movements():
    _, *phases = drawn(SCENARIO, "Market").child_axes
    assert [ax.get_title().split()[1] for ax in phases] == ["30", "3", "8", "3", "23", "3"]
    solid = [sum(line.get_linestyle() == "-" for line in ax.lines) for ax in phases]
    assert solid == [4, 0, 2, 0, 4, 0]
    assert [len(ax.lines) for ax in phases] == [6, 6, 2, 2, 6, 6]


@pytest.mark.parametrize(("side", "across", "near"), [("right", "N", "S"), ("left", "S", "N")])
def test_the_driving_side_decides_who_gives_way_and_where_lanes_lie(side, across, near):
    signs = {arm: {"sign": "give_way"} for arm in "NS"}
    graph = crossroads(signs, policy="give_way", driving_side=side)
    found = movements(graph)
    assert "E>W" in found[f"W>{across}"]["gives_way_to"]
    assert found[f"W>{near}"]["gives_way_to"] == found["W>E"]["gives_way_to"] == []
    junction = read_junction(graph, "X").junction
    west = next(approach for approach in junction.approaches if approach.origin == "W")
    kerb = JunctionLayout(junction).point(west, 0)
    assert kerb.real < 0 < kerb.imag * ARMS[near][1]


def test_greens_of_roads_become_phases():
    greens = {"WE": (80, 30), "NS": (25, 50)}
    roads = {a: {"green_start_s": s, "green_s": d} for x, (s, d) in greens.items() for a in x}
    roads["W"]["banned_turns"] = ["S"]
    graph = crossroads(roads, policy="signal", offset_s=7)
    found = movements(graph)
    assert (found["W>E"]["protected"], found["W>N"]["permitted"]) == ("80 to 20", "80 to 20")
    assert found["W>S"]["banned"]
    sheet = read_junction(graph, "X")
    assert [phase.duration_s for phase in sheet.phases] == [20, 5, 50, 5, 10]
    assert "an offset of 7 s" in str(sheet)


def test_names_stay_text_with_no_positions_and_many_lanes():
    graph = nx.DiGraph()
    graph.add_edge("$a_$", "X", length_m=10, lanes=500)
    graph.add_edge("X", "B", length_m=10)
    texts = [text.get_text() for text in drawn(graph, "X").figure.findobj(Text)]
    assert "from $a_$\n500 lanes" in texts


@pytest.mark.parametrize(
    ("words", "cure"),
    [
        (["--junction", "Markte"], "Market"),
        (["--plot", "x.png"], "--junction NODE"),
        (["--junction", "Market", "--format", "geojson"], "leave out --junction"),
    ],
)
def test_a_wrong_request_names_its_cure(cli, words, cure):
    done = cli("info", SCENARIO, *words)
    assert (done.code, cure in done.err) == (2, True)
