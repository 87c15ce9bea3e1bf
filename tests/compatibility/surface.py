"""Describes what roadbound offers. To freeze a release, run this file against that release:

python tests/compatibility/surface.py tests/compatibility/COMMIT
"""

import contextlib
import csv
import dataclasses
import importlib
import inspect
import io
import json
import re
import sys
from pathlib import Path

import pydantic

import roadbound
from roadbound.cli import main

NETWORKS = Path(__file__).parents[2] / "networks"
PACKAGES = ("roadbound", "roadbound.minplus", "roadbound.roads")
COMMANDS = ("analyze", "route", "compare", "timing", "simulate", "crosscheck", "road", "burst")
_TREE = "tree/network.geojson --demand tree/demand.csv"
RUNS = (
    f"analyze {_TREE}",
    f"analyze {_TREE} --rows queues",
    f"analyze {_TREE} --rows roads",
    f"analyze {_TREE} --confidence 0.95",
    f"route {_TREE} A F --safest 2 --rows legs",
    f"compare {_TREE} --policy fifo --policy signal",
    f"timing {_TREE} --policy signal --tries 3",
    f"simulate {_TREE} --runs 3",
    f"simulate {_TREE} --runs 1 --confidence 0.95",
    f"info {_TREE}",
    "road --length-m 600 --density-vpkm 20 --rate 300",
    "burst tree/detector.csv",
)


def describe_parameters(function):
    """Each parameter as [name, kind, its default or None if it is required]."""
    return [
        [p.name, p.kind.name, None if p.default is p.empty else repr(p.default)]
        for p in inspect.signature(function).parameters.values()
    ]


def describe_names():
    """Every public function and member, with its parameters if it can be called."""
    names = {}
    for package in map(importlib.import_module, PACKAGES):
        for name in package.__all__:
            found, where = getattr(package, name), f"{package.__name__}.{name}"
            names[where] = describe_parameters(found) if _is_called_by_users(found) else None
            if inspect.isclass(found):
                names |= {f"{where}.{member}": shape for member, shape in _members(found)}
    return names


def _is_called_by_users(found):
    """Users build the inputs. Results come only from the functions that return them."""
    if not inspect.isclass(found):
        return inspect.isfunction(found)
    is_model = issubclass(found, pydantic.BaseModel)
    return is_model or dataclasses.is_dataclass(found) or found is roadbound.ServiceCouple


def _members(kind):
    inherited = {*dir(pydantic.BaseModel), *dir(ValueError), *dir(tuple)}
    for name, member in inspect.getmembers(kind):
        if not name.startswith("_") and name not in inherited:
            is_method = inspect.isfunction(member) or inspect.ismethod(member)
            yield name, describe_parameters(member) if is_method else None


def run_command(*words):
    out = io.StringIO()
    with (
        contextlib.chdir(NETWORKS),
        contextlib.redirect_stdout(out),
        contextlib.redirect_stderr(io.StringIO()),
        contextlib.suppress(SystemExit),
    ):
        main(words)
    return out.getvalue()


def describe_flags(command):
    """Each flag, with the values that it lists."""
    usage = run_command(command, "--help")
    listed = re.findall(r"^  (--[\w-]+)(?: \{([^}]*)\})?", usage, re.MULTILINE)
    aliases = re.findall(r"^  --[^\n]*?, (--[\w-]+)", usage, re.MULTILINE)
    choices = (f"{flag}={value}" for flag, values in listed for value in values.split(",") if value)
    return sorted({*(flag for flag, _ in listed), *aliases, *choices})


def describe_output(run):
    """The JSON's fields as paths with their types, and the CSV's columns in order."""
    document = json.loads(run_command(*run.split(), "--format", "json"))
    header = next(csv.reader(io.StringIO(run_command(*run.split(), "--format", "csv"))))
    return {"json": sorted(set(_fields(document, ""))), "csv": header}


def _fields(value, path):
    yield path
    if isinstance(value, dict):
        for name, item in value.items():
            yield from _fields(item, f"{path}.{name}")
    elif isinstance(value, list):
        for item in value:
            yield from _fields(item, f"{path}[]")
    elif value is not None:
        yield f"{path}: {'number' if type(value) in (int, float) else type(value).__name__}"


def describe_network(path):
    graph = roadbound.load_network(path)
    return {
        "nodes": {n: {**data, "policy": str(data["policy"])} for n, data in graph.nodes(data=True)},
        "roads": {
            f"{start}>{end}#{key}": {**data["road"].model_dump(), "line": data.get("geometry")}
            for start, end, key, data in graph.edges(keys=True, data=True)
        },
        "graph": {name: graph.graph[name] for name in ("crs", "road_model")},
    }


def freeze(folder):
    """Describe this release, and the networks in ``folder`` that it saved."""
    parts = {
        "names": describe_names(),
        "flags": {command: describe_flags(command) for command in (*COMMANDS, "info")},
        "outputs": {run: describe_output(run) for run in RUNS},
        "networks": {path.name: describe_network(path) for path in sorted(folder.glob("*.g*"))},
    }
    for part, entries in parts.items():
        lines = (f"{json.dumps(name)}: {json.dumps(entry)}" for name, entry in entries.items())
        (folder / f"{part}.json").write_text("{\n" + ",\n".join(lines) + "\n}\n")


if __name__ == "__main__":
    freeze(Path(sys.argv[1]))
