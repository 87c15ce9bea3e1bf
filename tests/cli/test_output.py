import csv
import gzip
import io
import json
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from samples import feature, geojson, road, write
from support import NETWORKS

from roadbound.io.results import flat_columns
from roadbound.io.writing import csv_text

TREE = NETWORKS / "tree" / "network.geojson", "--demand", NETWORKS / "tree" / "demand.csv"


@pytest.mark.skipif(not Path("/dev/full").exists(), reason="needs a device that is always full")
def test_a_full_disk_on_standard_output():
    with Path("/dev/full").open("w") as full:
        command = [sys.executable, "-m", "roadbound", "info", TREE[0]]
        done = subprocess.run(command, stdout=full, stderr=subprocess.PIPE, text=True)
    assert (done.returncode, len(done.stderr.splitlines())) == (2, 1)
    assert "No space left" in done.stderr


@pytest.mark.parametrize(
    ("words", "cure"),
    [
        (["simulate", *TREE, "--runs", 10**12], "1,000,000"),
        (["analyze", *TREE, "--duration", "1e300"], "1e10"),
        (["burst", NETWORKS / "tree" / "detector.csv", "--bin", "1e-320"], "0.001"),
        (["burst", NETWORKS / "tree" / "detector.csv", "--rate", "1e308"], "1e10"),
        (["analyze", *TREE, "--output", "out.shp"], ".gpkg"),
        (["analyze", *TREE, "--output", "out.xlsx", "--format", "csv"], "leave --format out"),
        (["analyze", *TREE, "--format", "xlsx"], "--output"),
    ],
)
def test_a_refusal_names_the_limit_or_the_cure(cli, monkeypatch, tmp_path, words, cure):
    monkeypatch.chdir(tmp_path)
    done = cli(*words)
    assert (done.code, list(tmp_path.iterdir())) == (2, [])
    assert cure in done.err


def test_a_compressed_output(cli, tmp_path):
    cli("analyze", *TREE, "--output", out := tmp_path / "out.json.gz")
    assert (
        json.loads(gzip.decompress(out.read_bytes()))
        == cli("analyze", *TREE, "--format", "json").json
    )


@pytest.mark.parametrize("words", [["info"], ["route", "A", "B"]])
def test_a_drawing_is_not_written_as_longitudes(cli, tmp_path, words):
    drawn = feature(
        {"type": "LineString", "coordinates": [[0, 0], [500, 0]]}, u="A", v="B", length_m=9
    )
    found = cli(words[0], geojson(tmp_path, drawn), *words[1:], "--format", "geojson").json
    assert [f["geometry"] for f in found["features"]] == [None]
    assert "no geometry" in found["warnings"][-1]


def test_a_newline_in_a_scenarios_name_stays_in_its_header(cli, tmp_path):
    scenarios = write(tmp_path, "s.toml", '[[scenario]]\nname = "one\\ntwo"\npolicy = "share"\n')
    out = cli("compare", *TREE, "--scenarios", scenarios).out
    assert out.count("one\\ntwo") == out.count("two") > 1


@pytest.mark.filterwarnings("error")
def test_names_in_any_script_draw_at_most_one_warning(cli, tmp_path):
    def warnings(name):
        network = geojson(tmp_path, road(name, "Töölö"))
        done = cli("analyze", network, "--load", 0.5, "--plot", tmp_path / "map.png")
        assert done.code == 0
        return done.err.count("no font here")

    assert warnings("東京駅\U000f0000") == 1  # No font has the last letter.
    assert warnings("の") == 0  # Matplotlib's STIX has it, and its usual font has not.


@settings(max_examples=200, derandomize=True, deadline=None)
@given(st.lists(st.tuples(*[st.text('a,"\n\r ') | st.none() | st.integers()] * 2), min_size=1))
def test_csv_reads_back_in_pythons_own_reader(rows):
    text = csv_text([{"one": a, "two": b} for a, b in rows])
    found = [
        [cell.lstrip("'") for cell in row] for row in csv.reader(io.StringIO(text, newline=""))
    ]
    assert found[1:] == [["" if cell is None else str(cell) for cell in row] for row in rows]


@pytest.mark.parametrize("name", ["max_wait_s", "typical_s", "rate_vph"])
def test_a_column_of_figures_is_rounded_as_each_one_is(name):
    values = np.append(np.arange(4000) * 0.0005, [np.inf, 1e15 / 3, 60.0000000001, 2.5e-7])
    one_by_one = flat_columns([{name: value} for value in values.tolist()])
    assert repr(flat_columns({name: values})) == repr(one_by_one)
