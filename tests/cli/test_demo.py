"""The first command that a newcomer runs."""

import shlex
from pathlib import Path

import pytest


@pytest.fixture(autouse=True)
def in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def test_it_writes_the_page_and_every_next_step_works(cli):
    done = cli("demo", "my streets")
    assert (done.code, done.err) == (0, "")
    assert done.out.startswith("All 4 trips have a bound.")
    assert "Bulevardi" in Path("my streets/helsinki.html").read_text(encoding="utf-8")
    assert "Open Database License" in Path("my streets/CREDIT.md").read_text(encoding="utf-8")
    steps = [shlex.split(line) for line in done.out.splitlines() if line.startswith("  roadbound")]
    assert [cli(*step[1:]).code for step in steps] == [0, 0]


def test_it_runs_twice_but_never_replaces_a_changed_file(cli):
    assert [cli("demo").code, cli("demo").code] == [0, 0]
    Path("demo/trips.csv").write_text("mine")
    done = cli("demo")
    assert (done.code, "name a new folder" in done.err) == (2, True)
    assert Path("demo/trips.csv").read_text() == "mine"


def test_a_file_is_no_folder(cli):
    Path("demo").write_text("mine")
    assert "name a folder that you may write to" in cli("demo").err
