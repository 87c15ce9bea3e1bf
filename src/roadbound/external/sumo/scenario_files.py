"""A scenario's own files, copied so that a run writes nothing beside them, and its cars' times."""

from __future__ import annotations

import shutil
from collections import defaultdict
from collections.abc import Iterable, Iterator
from pathlib import Path
from xml.etree import ElementTree as Xml

import numpy as np

from roadbound.arrays import Floats
from roadbound.external.experiment import Experiment
from roadbound.external.sources import Source
from roadbound.external.sumo.xml_files import tag, write_xml
from roadbound.io.sumo import programs
from roadbound.io.sumo.elements import Element, read_elements
from roadbound.io.sumo.scenario import PASSIVE


def copy_scenario(source: Source, folder: Path, with_cars: bool) -> str:
    """SUMO's options for the copy. Without its cars, the caller writes ``cars.rou.xml``."""
    scenario = source.configuration
    net = "network.net.xml" + ".gz" * str(scenario.net).endswith(".gz")
    shutil.copyfile(scenario.net, folder / net)
    added = [e for e in _read(scenario.additions) if with_cars or e.tag in programs.TAGS]
    write_xml(folder / "scenario.add.xml", "additional", map(_copied, added))
    options = f"-n {net} -a scenario.add.xml -r cars.rou.xml"
    options += " --tls.all-off" * scenario.signals_off
    if not with_cars:
        return options
    write_xml(folder / "cars.rou.xml", "routes", map(_copied, _read(scenario.routes)))
    if scenario.speed_deviation is not None:
        options += f" --default.speeddev {scenario.speed_deviation}"
    options += " --ignore-route-errors" * scenario.skips_bad_routes
    return f"{options} -b {scenario.begin_s} --scale {scenario.scale}"


def read_times(experiment: Experiment, tripinfo: Path, vehroutes: Path) -> Floats | None:
    """Cars are matched by route and order of departure. None if they are not the ones read."""
    route_of = {
        car.attrib["id"]: tuple([*car.iter("route")][-1].attrib["edges"].split())
        for car in Xml.parse(vehroutes).iterfind("vehicle")
    }
    arrived: defaultdict[tuple[str, ...] | None, list[tuple[float, float]]] = defaultdict(list)
    for car in Xml.parse(tripinfo).iterfind("tripinfo"):
        wish = float(car.attrib["depart"]) - float(car.attrib["departDelay"])
        arrival = float(car.attrib["arrival"])
        time = np.inf if car.get("vaporized") or arrival < 0 else arrival - wish
        arrived[route_of.get(car.attrib["id"], ())].append((wish, time))
    times = []
    for trip, departures in zip(experiment.trips, experiment.departures, strict=True):
        cars = sorted(arrived[trip.roads])
        if len(cars) != len(departures):
            return None
        times += [time for _, time in cars]
    return np.array(times)[experiment.order]


def _read(paths: Iterable[Path]) -> Iterator[Element]:
    return (e for path in paths for e in read_elements(path) if e.tag not in PASSIVE)


def _copied(element: Element) -> Xml.Element:
    """Without the attributes and parameters that name a file for SUMO to write."""
    copy = tag(element.tag, {k: v for k, v in element.values.items() if k != "output"})
    copy.extend(
        [_copied(c) for c in element.children if not c.values.get("key", "").endswith("file")]
    )
    return copy
