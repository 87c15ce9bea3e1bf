"""Runs every example and every block of the manual, and checks what each one prints.

CONTRIBUTING.md says how to add an example, and how to update the outputs.
"""

import dataclasses
import re
import runpy
import shlex
import shutil
from pathlib import Path

import matplotlib as mpl
import matplotlib.pyplot as plt
import pytest
from manual import EXAMPLES, PAGES, check_output, load_recorded, matches
from support import NETWORKS, ROOT

import roadbound

TREE = NETWORKS / "tree" / "network.geojson"
# Optional packages, by the text that shows an example to need them.
NEEDS = {"osmnx": "osmnx", "pandas": "pandas", ".to_frame(": "pandas"}
mpl.use("agg")


def text_of(*parts):
    return ROOT.joinpath(*parts).read_text(encoding="utf-8")


def blocks(language):
    pattern = re.compile(rf"^```{language}\n(.*?)^```", re.MULTILINE | re.DOTALL)
    return [block for page in PAGES for block in pattern.findall(text_of(page))]


@pytest.fixture(autouse=True)
def in_a_copy(tmp_path, monkeypatch):
    for folder in ("networks", "examples"):
        shutil.copytree(ROOT / folder, tmp_path / folder)
    monkeypatch.chdir(tmp_path)
    yield
    plt.close("all")


@pytest.mark.parametrize("example", EXAMPLES, ids=lambda example: example.name)
def test_an_example(example, cli, capsys, tmp_path):
    for sign, module in NEEDS.items():
        if sign in example.code:
            pytest.importorskip(module)
    if "demo/" in example.code:
        assert cli("demo").code == 0
    before = set(tmp_path.iterdir())
    if example.language == "python":
        exec(example.code, {"__name__": "manual"})
        output = capsys.readouterr().out
    else:
        output = run_line(example.code, cli, capsys)
    written = [f"(writes {path.name})\n" for path in sorted(set(tmp_path.iterdir()) - before)]
    if output or written:
        check_output(example, output, "".join(written))
    else:
        assert "assert " in example.code, "an example must print, write or assert something"


def run_line(line, cli, capsys):
    program, *words = shlex.split(line)
    if program == "python":
        runpy.run_path(words[0], run_name="__main__")
        return capsys.readouterr().out
    if words[0] == "crosscheck":
        pytest.importorskip("sumo" if "sumo" in words else "uxsim")
    done = cli(*words)
    assert done.code == 0, done.err
    return (
        text_of(Path.cwd(), words[words.index("--output") + 1]) if "--output" in words else done.out
    )


def test_no_recorded_output_has_lost_its_example():
    assert set(load_recorded()) <= {example.code for example in EXAMPLES}


def test_only_a_wildcard_lets_output_differ():
    output = "A to B takes 5 min\n\nFrom  To\nA     B\n"
    assert matches("A to B takes … min\n…\nA B", output)
    assert not matches("A to B takes 4 min\n…", output)
    assert not matches("A to B takes 5 min", output)
    assert not matches("…", output)


def test_the_sample_files(cli, tmp_path):
    demand, counts = sorted(blocks("csv"), reverse=True)
    files = {"demand": demand, "counts": counts, "scenarios": blocks("toml")[0]}
    options = []
    for name, content in files.items():
        (tmp_path / name).write_text(content, encoding="utf-8")
        options += [f"--{name}", name]
    found = cli("compare", TREE, *options, "--format", "json").json
    assert [len(scenario["trips"]) for scenario in found["scenarios"]] == [2, 2]


def test_the_readme_shows_the_demos_output_uncut():
    (shown,) = (e.shown for e in EXAMPLES if e.page.stem == "README" and e.code == "roadbound demo")
    assert "…" not in shown


def test_ci_runs_the_readmes_test_command():
    assert blocks("bash")[1] in text_of(".ci", "run")


def test_every_link_leads_somewhere():
    for page in [*PAGES, ROOT / "CONTRIBUTING.md"]:
        for target, anchor in re.findall(r"\]\(([^)#:]+)(?:#([^)]+))?\)", text_of(page)):
            assert (page.parent / target).exists(), (page.name, target)
            if anchor:
                assert f"# {anchor.replace('-', ' ')}\n" in text_of(
                    page.parent, target
                ).lower().replace("`", "")


def test_every_public_name_and_field_is_in_the_manual():
    reference = text_of("docs", "reference.md")
    for name in roadbound.__all__:
        assert f"`{name}`" in reference
    for row in ("SimulatedTrip", "QueueBound", "RoadBound", "Leg", "CheckedTrip"):
        assert all(f"`{f.name}`" in reference for f in dataclasses.fields(getattr(roadbound, row)))
    for name in (*roadbound.minplus.__all__, *roadbound.roads.__all__):
        assert re.search(rf"\b{name}\b", text_of("docs", "model.md"))
