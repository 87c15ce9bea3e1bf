import csv
import io
import json
import os
import signal
import subprocess
import sys
from xml.etree import ElementTree

import matplotlib as mpl
import pytest
from samples import geojson, line, point, road, write
from support import NETWORKS, ROOT

TREE = NETWORKS / "tree" / "network.geojson"
DEMAND = "--demand", NETWORKS / "tree" / "demand.csv"
GRID = NETWORKS / "grid" / "network.graphml", "--demand", NETWORKS / "grid" / "demand.csv"
HEADER = "origin,destination,rate_vph\n"
NASTY = ["</script><b>x", "=1+1", "[red]", "$a_b$"]
posix_only = pytest.mark.skipif(os.name != "posix", reason="needs pipes and signals")


def command(*words):
    return [sys.executable, "-m", "roadbound", *map(str, words)]


def test_the_formats_agree(cli):
    document = cli("analyze", TREE, *DEMAND, "--format", "json").json
    assert {"format", "trips", "queues", "assumptions", "warnings"} <= document.keys()
    first = document["trips"][0]
    assert (first["path"], first["free_flow_s"]) == (["A", "C", "E", "F"], 150)
    rows = list(csv.DictReader(io.StringIO(cli("analyze", TREE, *DEMAND, "--format", "csv").out)))
    assert (rows[0]["path"], float(rows[0]["max_travel_time_s"])) == (
        "A>C>E>F",
        first["max_travel_time_s"],
    )
    feature = cli("analyze", TREE, *DEMAND, "--format", "geojson").json["features"][0]
    assert feature["properties"]["max_travel_time_s"] == first["max_travel_time_s"]
    assert len(feature["geometry"]["coordinates"]) == 4
    routed = cli("route", TREE, "A", "F", *DEMAND, "--format", "json").json
    assert routed["trips"] == [first]


def test_no_bound_and_no_path_are_answers_that_spoil_no_other_trip(cli, tmp_path):
    network = geojson(tmp_path, road("A", "B"), road("B", "C"), road("X", "Y", 500))
    demand = write(tmp_path, "t.csv", HEADER + "A,C,2100\nC,A,5\nX,Y,5\n")
    over, cut_off, apart = cli("analyze", network, "--demand", demand, "--format", "json").json[
        "trips"
    ]
    assert (over["status"], over["max_travel_time_s"]) == ("unbounded", None)
    assert all(words in over["reason"] for words in ("A→B", "2,100", "1,800", "--duration"))
    assert (cut_off["status"], cut_off["max_travel_time_s"]) == ("unreachable", None)
    assert (apart["status"], apart["max_travel_time_s"]) == ("bounded", 36)


def test_a_queue_that_reaches_back_only_to_its_origin_blocks_nobody(cli, tmp_path):
    network = geojson(
        tmp_path,
        road("A", "B", 20, green_s=30),
        road("B", "C"),
        point(0, 0, id="B", policy="signal"),
    )
    found = cli("route", network, "A", "C", "--rate", 360, "--format", "json").json
    assert found["trips"][0]["status"] == "bounded"
    queue = found["queues"][0]
    assert queue["spillback"]
    assert (queue["max_queue_veh"], queue["storage_veh"], queue["saturation"]) == (6, 3, 0.6)


def test_route_says_what_it_assumed_and_suggests_a_node(cli):
    assert "assumed empty" in cli("route", TREE, "A", "F").out
    done = cli("route", GRID[0], "r1c1", "R6C6x")
    assert done.code == 2
    assert "Did you mean 'r6c6'" in done.err


def test_a_large_result_fits_a_screen_and_says_how_to_get_the_rest(cli, tmp_path):
    rows = "".join(
        f"r1c{a},r{b}c{c},3\n" for a in range(1, 7) for b in range(2, 7) for c in range(1, 7)
    )
    words = "analyze", GRID[0], "--demand", write(tmp_path, "t.csv", HEADER + rows)
    short = cli(*words).out
    assert len(short.splitlines()) < 65
    assert "--all" in short
    assert len(cli(*words, "--all").out.splitlines()) > 180


def test_an_output_never_replaces_an_input_and_a_failure_leaves_the_old_file(cli, tmp_path):
    network = geojson(tmp_path, road("A", "B"))
    before = network.read_text()
    assert cli("route", network, "A", "B", "--output", network).code == 2
    old = write(tmp_path, "old.csv", "kept")
    assert cli("route", network, "A", "nowhere", "--output", old).code == 2
    assert (network.read_text(), old.read_text()) == (before, "kept")


@pytest.mark.parametrize(
    "option",
    [
        ("--confidence", 95),
        ("--load", -1),
        ("--duration", "nan"),
        ("--rate", -3),
        ("--policy", "x:y"),
    ],
)
def test_a_bad_number_or_policy(cli, option):
    done = cli("route", TREE, "A", "F", *option)
    assert done.code == 2
    assert option[0][2:] in done.err


@pytest.mark.parametrize("name", NASTY)
def test_names_stay_text(cli, tmp_path, name):
    network = geojson(
        tmp_path,
        line((0, 0), (500, 0), u="A", v=name, name=name),
        line((500, 0), (900, 50), u=name, v="C", name=name),
    )
    words = "route", network, name, "C", "--burst", 9
    assert cli(*words).out.count(name) >= 4
    (leg,) = csv.DictReader(io.StringIO(cli(*words, "--rows", "legs", "--format", "csv").out))
    assert leg["name"] == ("'" + name if name[0] == "=" else name)
    # A name that Matplotlib took for a formula would not reach the drawing whole.
    with mpl.rc_context({"svg.fonttype": "none"}):
        assert cli(*words, "--confidence", 0.9, "--plot", tmp_path / "map.svg").code == 0
    texts = ElementTree.parse(tmp_path / "map.svg").iterfind(".//{*}text")
    assert any(f"{name} to C" in text.text for text in texts)


@pytest.mark.parametrize(
    ("suffix", "start"), [("png", b"\x89PNG"), ("svg", b"<?xml"), ("pdf", b"%PDF")]
)
@pytest.mark.parametrize("words", [["analyze", TREE], ["compare", TREE], ["route", TREE, "A", "F"]])
def test_plots(cli, tmp_path, words, suffix, start):
    assert cli(*words, *DEMAND, "--plot", tmp_path / f"p.{suffix}").code == 0
    assert (tmp_path / f"p.{suffix}").read_bytes().startswith(start)


def test_info_lists_pieces_and_what_looks_wrong(cli, tmp_path):
    network = geojson(tmp_path, road("A", "B", speed_kph=500), road("B", "C"), road("X", "Y"))
    found = cli("info", network, "--format", "json").json
    assert [piece["some_nodes"] for piece in found["pieces"]] == [["A", "B", "C"], ["X", "Y"]]
    assert "1 of 3 roads: faster than 160 km/h (such as A→B)" in found["warnings"]
    assert "Disconnected pieces" in cli("info", network).out


def run(*words, **options):
    return subprocess.run(command(*words), capture_output=True, text=True, timeout=120, **options)


def test_a_users_policy_by_module_and_by_entry_point(tmp_path):
    about = tmp_path / "mine-1.dist-info"
    about.mkdir()
    write(about, "METADATA", "Name: mine\nVersion: 1\n")
    write(about, "entry_points.txt", "[roadbound.policies]\nrail = custom_policy:LevelCrossing\n")
    paths = {"PYTHONPATH": os.pathsep.join(map(str, (tmp_path, ROOT / "examples")))}
    for policy in ("custom_policy:LevelCrossing", "rail"):
        done = run(
            "route", TREE, "A", "F", "--policy", policy, "--format", "json", env=os.environ | paths
        )
        assert json.loads(done.stdout)["trips"][0]["max_travel_time_s"] == 150 + 2 * 60


def test_a_file_never_causes_an_import(tmp_path):
    write(tmp_path, "trap.py", "open('sprung', 'w')")
    network = geojson(tmp_path, road("A", "B"), point(0, 0, id="B", policy="trap:Policy"))
    done = run("info", network, cwd=tmp_path)
    assert (done.returncode, (tmp_path / "sprung").exists()) == (2, False)
    run("info", network, "--plugin", "trap:Policy", cwd=tmp_path)
    assert (tmp_path / "sprung").exists()


def test_help_imports_nothing_heavy():
    done = subprocess.run(
        [sys.executable, "-X", "importtime", *command("--help")[1:]], capture_output=True, text=True
    )
    assert "analyze" in done.stdout
    assert not any(name in done.stderr for name in ("numpy", "networkx", "pydantic", "rich"))


@posix_only
def test_a_closed_pipe_is_silent():
    child = subprocess.Popen(
        command("analyze", *GRID), stdout=subprocess.PIPE, stderr=subprocess.PIPE
    )
    child.stdout.close()
    with child.stderr:
        assert (child.stderr.read(), child.wait()) == (b"", 141)


@posix_only
def test_a_terminal_shows_progress_and_ctrl_c_is_clean():
    import pty

    terminal, other_end = pty.openpty()
    child = subprocess.Popen(
        command("simulate", *GRID, "--runs", 3000),
        stdout=subprocess.DEVNULL,
        stderr=other_end,
        env=os.environ | {"TERM": "xterm", "TTY_INTERACTIVE": "1"},
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    )
    os.close(other_end)
    shown = b""
    try:
        while b"Searching" not in shown:
            shown += os.read(terminal, 4096)
        child.send_signal(signal.SIGINT)
        while b"interrupted" not in shown:
            shown += os.read(terminal, 4096)
        assert child.wait(60) == 130
    finally:
        child.kill()
        os.close(terminal)
    assert b"Traceback" not in shown
