"""What a caller in Python is told, beside the results."""

import ast
import inspect
import re
import subprocess
import sys

import networkx as nx
import pytest
from support import NETWORKS, ROOT

import roadbound
from roadbound import advice, progress
from roadbound.report import progress_bar

SOURCE = ROOT / "src" / "roadbound"
TREE = NETWORKS / "tree" / "network.geojson", NETWORKS / "tree" / "demand.csv"
FLAG = r"(?<![^\s(])--[a-z][a-z-]*"


def test_python_is_told_arguments_and_the_command_line_flags(cli):
    result = roadbound.route(TREE[0], "A", "F", rate_vph=9000)
    assert "give duration_s=… for a finite bound" in result.trip.reason
    assert not re.search(FLAG, " ".join([str(result), *result.warnings, *result.assumptions]))
    assert "--duration" in cli("route", TREE[0], "A", "F", "--rate", 9000, "--format", "json").out
    empty = roadbound.route(TREE[0], "A", "F")
    assert "demand=…, counts=… or load=…" in " ".join(empty.assumptions)


def test_an_error_names_the_reader_that_takes_the_argument(cli, tmp_path):
    (path := tmp_path / "trips.csv").write_text("a,b\n1,2\n")
    with pytest.raises(roadbound.InputError, match=r"your columns with load_demand\(columns=…\)"):
        roadbound.analyze(TREE[0], path)
    assert "your columns with --map" in cli("analyze", TREE[0], "--demand", path).err
    with pytest.raises(roadbound.InputError, match=r"load_network\(crs=…\)"):
        roadbound.route(nx.DiGraph([(1, 2)]), 1, 2)


def test_a_network_saved_from_python_gives_flags_on_the_command_line(cli, tmp_path):
    network = roadbound.load_network(nx.DiGraph([(1, 2, {"length": 100})]))
    assert "load_network(length_unit=…)" in " ".join(network.graph["assumptions"])
    roadbound.save_network(network, path := tmp_path / "road.graphml")
    assert "--length-unit" in cli("info", path, "--format", "json").out


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("use --confidence 0.95.", "use confidence=0.95."),
        ("(see --gaps random)", "(see gaps='random')"),
        ("--runs searches longer", "runs=… searches longer"),
        ("add --nodes a.gpkg#lights", "add load_network(nodes='a.gpkg#lights')"),
        ("give --crs or --nodes", "give load_network(crs=…, nodes=…)"),
        ("the file's column 'a --load' is odd", "the file's column 'a --load' is odd"),
        ("trips--load.csv, row 2", "trips--load.csv, row 2"),
        ("randomTrips.py has --validate", "randomTrips.py has --validate"),
    ],
)
def test_wording(text, expected):
    assert advice.reword(text) == expected


def texts_in(*folders):
    for path in (path for folder in folders for path in (SOURCE / folder).rglob("*.py")):
        nodes = ast.walk(ast.parse(path.read_text(encoding="utf-8")))
        yield from (n.value for n in nodes if isinstance(n, ast.Constant) and type(n.value) is str)


def test_every_flag_that_a_message_names_has_a_real_argument():
    ours = {text for text in texts_in("cli") if re.fullmatch(FLAG, text)}
    below = ("api", "planning", "io", "results", "simulation", "solver", "network", "junctions")
    named = {flag for text in texts_in(*below) for flag in re.findall(FLAG, text)} & ours
    assert len(named) > 10
    assert [flag for flag in named if advice.reword(flag) == flag] == []
    functions = filter(inspect.isfunction, (getattr(roadbound, n) for n in roadbound.__all__))
    taken = {name for function in functions for name in inspect.signature(function).parameters}
    assert {argument for argument, _ in advice.ARGUMENTS.values()} <= taken


def test_a_listener_hears_the_work_that_a_result_would_put_off():
    heard = []
    with roadbound.show_progress(lambda stage, done, total: heard.append(stage)):
        roadbound.analyze(*TREE, method="linear")
    assert heard[0] == "Reading the network"
    assert "Linear programming" in heard
    heard.clear()
    roadbound.analyze(*TREE)
    assert heard == []


def test_a_notebook_gets_one_line_that_is_cleared(capsys, monkeypatch):
    monkeypatch.setattr(progress_bar, "_QUIET_S", 1e9)
    with roadbound.show_progress():
        progress.report("Searching", 1, 4)
    assert capsys.readouterr().err == ""
    monkeypatch.setattr(progress_bar, "_QUIET_S", 0)
    with roadbound.show_progress():
        progress.report("Searching", 1, 4)
    assert re.fullmatch(r"Searching: 25% \(\d+ s\)\r {20,}\r", capsys.readouterr().err)


def test_pandas_is_imported_only_for_a_frame():
    code = (
        "import sys, roadbound\n"
        "graph = roadbound.to_networkx(sys.argv[1])\n"
        "result = roadbound.route(graph, 'A', 'F', demand=sys.argv[2], counts={('A', 'C'): 9})\n"
        "print(result.nodes[-1], roadbound.fit_burst(0, times_s=[1]))\n"
        "print({'pandas', 'geopandas'} & set(sys.modules))\n"
        "sys.modules['pandas'] = None\n"
        "result.to_frame()"
    )
    done = subprocess.run([sys.executable, "-c", code, *TREE], capture_output=True, text=True)
    assert done.stdout.split() == ["F", "1.0", "set()"], done.stderr
    assert "to_frame() needs the package pandas; install it with" in done.stderr
