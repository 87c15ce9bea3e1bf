"""Every case under "Files" in the reference data's list of faults, with its right answer."""

import csv
import io
import re
import shlex

import pytest
from support import SHARED, needs_shared

pytestmark = needs_shared
FAULTS = SHARED / "faults"
UNBOUNDED = {"status": "unbounded"}


def free_flow(seconds):
    return {"free_flow_s": pytest.approx(seconds, abs=0.6)}


def longest(seconds):
    return {"max_travel_time_s": pytest.approx(seconds, abs=0.6)}


# What the first trip must show, and words that the assumptions or warnings must have.
TRIPS = {
    "two-crs": (free_flow(72), "1 signal"),
    "barrier": (free_flow(288), "1 bollard"),
    "not-a-road": (free_flow(288), "1 highway=trail"),
    "closed-to-cars": (free_flow(311), "motor_vehicle=agricultural"),
    "merged-edge": (free_flow(241), "steps"),
    "bus-lane": (UNBOUNDED, "buses"),
    "single-track": (UNBOUNDED, "share one lane"),
    "speed-tags": (free_flow(180), "slowest"),
    "signalled-crossing": (free_flow(72), "1 signal"),
    "geofabrik-points": (free_flow(72), "1 signal"),
    "direction-column": (free_flow(216), "'direction'"),
    "capacity-per-lane": (longest(120), "per lane"),
    "capacity-of-one": (longest(240), "placeholder.*1,778 veh/h"),
    "tntp-hours": (longest(1800), "--time-unit h"),
    "one-closed-link": (longest(120), "1 closed"),
    "odd-tag": (free_flow(72), "oneway is 'unknown'"),
    "node-file": (longest(120), ""),
    "igraph": (free_flow(72), "Signal greens"),
    "nested-graph": (longest(36), ""),
    "geometry-collection": (longest(72), ""),
    "nan-in-a-list": (free_flow(180), ""),
    "code-page": (longest(36), "cp1250"),
    "matrix-layout": (longest(36), "matrix"),
    "spreadsheet-ids": (longest(188), "7 is 007"),
    "thousands-point": ({}, "1.200 has two readings"),
}
BURSTS = {
    "midnight": (pytest.approx(3086, abs=1), pytest.approx(4.84, abs=0.01)),
    "clock-as-number": (560, 400),
    "dates": (600, 300),
}
OTHERS = ("sign-approach", "stop-direction", "bad-advice", "error-cell")


def commands():
    table = (FAULTS / "README.md").read_text(encoding="utf-8").partition("## Files")[2]
    return dict(re.findall(r"(?m)^\| `([\w-]+)` \| `([^`]+)`", table))


@pytest.fixture
def run(cli, monkeypatch):
    def in_its_folder(case, *more):
        monkeypatch.chdir(FAULTS / case)
        return cli(*shlex.split(commands()[case]), *more)

    return in_its_folder


def test_no_case_is_missed():
    assert set(commands()) == {*TRIPS, *BURSTS, *OTHERS}


@pytest.mark.parametrize("case", TRIPS)
def test_a_trip(run, case):
    found, (figures, words) = run(case, "--format", "json").json, TRIPS[case]
    assert {name: found["trips"][0][name] for name in figures} == figures
    assert re.search(words, "\n".join(found["assumptions"] + found["warnings"]))
    if "ignal" in words:
        assert found["trips"][0]["max_travel_time_s"] > 72 + 20


@pytest.mark.parametrize("case", BURSTS)
def test_a_burst(run, case):
    found = run(case, "--format", "json").json
    assert (found["flow_vph"], found["fits"][0]["burst"]) == BURSTS[case]


def test_the_signs(run, cli):
    def signs(done):
        rows = csv.DictReader(io.StringIO(done.out))
        return [(row["from_node"], row["to_node"]) for row in rows if row["sign"]]

    assert signs(run("stop-direction")) == [("X", "Y")]
    apart = run("sign-approach", "--format", "json").json["trips"]
    whole = cli("analyze", "whole.geojson", "--demand", "demand.csv", "--format", "json").json
    times = [[trip["max_travel_time_s"] for trip in trips] for trips in (apart, whole["trips"])]
    assert times[0] == [time and pytest.approx(time, rel=0.01) for time in times[1]]
    assert signs(cli("info", "net.graphml", "--nodes", "points.geojson", "--format", "csv")) == [
        ("1", "2")
    ]


def test_the_messages(run):
    advice, refusal = run("bad-advice"), run("error-cell")
    assert (advice.code, advice.err) == (0, "")
    assert refusal.code == 2
    assert "row 3" in refusal.err
