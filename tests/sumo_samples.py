"""SUMO files for tests: the bundled scenario with changes, and SUMO's own programs."""

import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from support import NETWORKS

import roadbound

HIGH_STREET = NETWORKS / "high-street"
SCENARIO, NET = HIGH_STREET / "scenario.sumocfg", HIGH_STREET / "streets.net.xml"


def scenario(folder, routes="", additions="", net=NET, changes=(), **options):
    """A .sumocfg. ``changes`` replace texts in the network, and ``_`` in an option is ``-``."""
    text = Path(net).read_text(encoding="utf-8")
    for old, new in changes:
        assert old in text
        text = text.replace(old, new)
    (folder / "n.net.xml").write_text(text, encoding="utf-8")
    options["net_file"] = "n.net.xml"
    if routes:
        (folder / "r.rou.xml").write_text(f"<routes>\n{routes}\n</routes>", encoding="utf-8")
        options["route_files"] = "r.rou.xml"
    if additions:
        (folder / "a.xml").write_text(f"<additional>\n{additions}\n</additional>", encoding="utf-8")
        options["additional_files"] = "a.xml"
    lines = "".join(f'<{name.replace("_", "-")} value="{v}"/>\n' for name, v in options.items())
    (folder / "s.sumocfg").write_text(f"<configuration>\n{lines}</configuration>")
    return folder / "s.sumocfg"


def load(folder, *args, **options):
    return roadbound.load_network(scenario(folder, *args, **options))


def demand(folder, *args, **options):
    return load(folder, *args, **options).graph["demand"]


def copy_of_high_street(folder):
    return shutil.copytree(HIGH_STREET, folder / "copy")


def roads(graph):
    return {key: road for _, _, key, road in graph.edges(keys=True, data="road")}


def sumo_home():
    return Path(pytest.importorskip("sumo").SUMO_HOME)


def run(folder, program, *words):
    home = sumo_home()
    start = [sys.executable, home / "tools"] if program.endswith(".py") else [home / "bin"]
    command = [*start[:-1], start[-1] / program, *map(str, words)]
    done = subprocess.run(command, cwd=folder, capture_output=True, text=True, check=False)
    assert done.returncode == 0, done.stderr
