"""The two promises: a release's programs keep working, and its files keep opening.

Each folder here was frozen from one release by surface.py. Never edit one.
"""

import json
from pathlib import Path

import pytest
from compatibility import surface
from support import NETWORKS

import roadbound

RELEASES = sorted(path.parent for path in Path(__file__).parent.glob("*/names.json"))
TREE = NETWORKS / "tree" / "network.geojson", NETWORKS / "tree" / "demand.csv"


def frozen(part):
    return [
        pytest.param(release, name, entry, id=f"{release.name}-{name}")
        for release in RELEASES
        for name, entry in json.loads((release / f"{part}.json").read_text()).items()
    ]


def broken_calls(then, now):
    """The parameters for which a call that worked then would now fail, or mean something else."""
    current = {name: (kind, default) for name, kind, default in now}
    broken = [name for name, (_, d) in current.items() if d is None and [name] not in _heads(then)]
    for place, (name, kind, default) in enumerate(then):
        kind_now, default_now = current.get(name, (None, None))
        moved = kind != "KEYWORD_ONLY" and (kind_now != kind or now[place][0] != name)
        if name not in current or moved or default not in (None, default_now):
            broken.append(name)
    return broken


def _heads(parameters):
    return [parameter[:1] for parameter in parameters]


def test_a_broken_call_is_noticed():
    a, b = ["a", "POSITIONAL_OR_KEYWORD", None], ["b", "POSITIONAL_OR_KEYWORD", "1"]
    assert broken_calls([a, b], [a, b, ["c", "KEYWORD_ONLY", "2"]]) == []
    assert broken_calls([a, b], [a]) == ["b"]
    assert broken_calls([a, b], [b, a]) == ["a", "b"]
    assert broken_calls([a, b], [a, [*b[:2], "2"]]) == ["b"]
    assert broken_calls([a], [a, ["c", "KEYWORD_ONLY", None]]) == ["c"]


@pytest.mark.parametrize("release", RELEASES, ids=lambda release: release.name)
def test_every_name_takes_the_same_calls(release):
    now = surface.describe_names()
    for name, parameters in json.loads((release / "names.json").read_text()).items():
        assert name in now
        assert parameters is None or broken_calls(parameters, now[name]) == [], name


@pytest.mark.parametrize(("release", "command", "flags"), frozen("flags"))
def test_every_flag_is_still_taken(release, command, flags):
    assert set(flags) <= set(surface.describe_flags(command))


@pytest.mark.parametrize(("release", "run", "fields"), frozen("outputs"))
def test_every_output_field_is_still_there(release, run, fields):
    now = surface.describe_output(run)
    assert set(fields["json"]) <= set(now["json"])
    assert now["csv"][: len(fields["csv"])] == fields["csv"]


@pytest.mark.parametrize(("release", "name", "network"), frozen("networks"))
def test_a_saved_network_opens_whole(release, name, network):
    now = json.loads(json.dumps(surface.describe_network(release / name)))
    assert (now["nodes"], now["graph"]) == (network["nodes"], network["graph"])
    assert now["roads"].keys() == network["roads"].keys()
    for road, values in network["roads"].items():
        assert {field: now["roads"][road][field] for field in values} == values


class Barrier(roadbound.Policy):
    """Written for 8a605cb. It reads every field of a junction, and sets every field of a queue."""

    name = "barrier"

    def queues(self, junction):
        first, *rest = sorted(junction.approaches, key=lambda approach: approach.origin)
        assert isinstance(junction.node, str)
        assert first.has_traffic or first.flow_vph == 0
        assert all(0 <= way.bearing < 360 and way.road.lanes for way in (first, *junction.exits))
        rivals = {(rival, way): 1.0 for rival in rest for way in junction.exits if way.destination}
        cycle = junction.settings.cycle_s
        yield roadbound.StopLine(first, 900, cycle / 2, cycle, 8, rivals, 1200, "A barrier")
        yield roadbound.EntryQueue(rest, False, 1, None)
        yield roadbound.EntryQueue([first], starts=True, priority=0, weight=2)


def test_a_users_own_policy_keeps_its_meaning():
    def bound(**options):
        result = roadbound.route(TREE[0], "A", "E", policy=Barrier(), **options)
        assert "A barrier" in result.assumptions
        return result.trip.max_travel_time_s - result.trip.free_flow_s

    # A lone car is held for 8 s and meets 45 s of red. Each car ahead of it adds 4 s.
    assert bound() == pytest.approx(53)
    assert bound(burst=5) == pytest.approx(73)
    checked = roadbound.simulate(*TREE, policy=Barrier(), duration_s=120, runs=10)
    assert checked.exceeded == []


def test_results_keep_the_attributes_that_their_functions_set():
    comparison = roadbound.compare(*TREE, ["fifo", "signal"])
    fifo, signal = comparison.scenarios
    assert (fifo.name, fifo.unbounded, fifo.gaining, signal.losing) == ("fifo", 0, [], [0, 1, 2])
    assert fifo.common_mean_s == fifo.mean_s < fifo.worst_s
    assert roadbound.route(TREE[0], "A", "F", safest=2).fastest.trip.path[-1] == "F"
    run = roadbound.simulate(*TREE, runs=3, grain_s=0.5)
    assert (run.arrivals, run.runs, run.grain_s) == ("worst", 3, 0.5)
