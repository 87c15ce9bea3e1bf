"""SUMO: cars that accelerate, dawdle, change lanes and wait for gaps."""

from __future__ import annotations

import subprocess
from importlib import metadata
from pathlib import Path
from xml.etree import ElementTree as Xml

import networkx as nx
import numpy as np

from roadbound import progress
from roadbound.arrays import Floats
from roadbound.errors import InputError
from roadbound.external import sumo_cars, sumo_files
from roadbound.external.experiment import STEP_S, Experiment, installed
from roadbound.formatting import pluralize
from roadbound.junctions.merges import Fifo, Priority
from roadbound.junctions.policy import Policy
from roadbound.junctions.signals import Signal
from roadbound.junctions.unsignalized import AllWayStop, GiveWay, Roundabout
from roadbound.network.traffic import Traffic

NAME = "SUMO"
CLEARANCE_S: int | None = sumo_files.AMBER_S
# The measured time to pass a junction includes the step.
ALLOWANCE_S = 0.0


def version() -> str:
    installed("sumo", NAME)
    return metadata.version("eclipse-sumo")


def stand_in(traffic: Traffic, node: int) -> Policy:
    table, policy = traffic.table, traffic.policies[node]
    if type(policy) in (Signal, GiveWay, AllWayStop):
        return policy
    if type(policy) is Roundabout and any(
        table.roads[a].roundabout for a in table.approaches(node)
    ):
        return policy
    # Its zipper lets the nearer car go first, and is as near as it comes to an order of arrival.
    return GiveWay() if type(policy) is Priority and table.merges_or_crosses[node] else Fifo()


def adjust(graph: nx.MultiDiGraph, experiment: Experiment) -> list[str]:
    traffic = experiment.traffic
    crossings = sum(
        type(traffic.policies[node]) is Fifo
        and bool(traffic.table.merges_or_crosses[node])
        and len(traffic.table.exits(node)) > 1
        for node in experiment.nodes
    )
    yielding = (
        f"At {pluralize(crossings, 'fifo junction')}, SUMO's cars give way to crossing traffic, "
        "which only the give_way policy bounds"
    )
    return [*sumo_cars.adjust(graph, experiment), *[yielding] * bool(crossings)]


def run(experiment: Experiment, end_s: float, folder: Path) -> Floats:
    progress.report("Running SUMO")
    sides = experiment.traffic.table.graph.nodes(data="driving_side")
    keep_left = any(side == "left" for _, side in sides)
    sumo_files.write_network(experiment, folder)
    sumo_files.write_cars(experiment, folder / "cars.rou.xml")
    build = "-n plain.nod.xml -e plain.edg.xml -x plain.con.xml -o network.net.xml"
    build += " --precision 4 --roundabouts.guess false" + " --lefthand" * keep_left
    _call("netconvert", build, folder)
    if experiment.plans:
        # A program needs the links of the first build, and right of way needs the program.
        signals = folder / "plain.tll.xml"
        sumo_files.write_signals(experiment, folder / "network.net.xml", signals, keep_left)
        _call("netconvert", f"{build} -i {signals.name}", folder)
    settings = (
        f"-n network.net.xml -r cars.rou.xml --step-length {STEP_S} --seed {experiment.seed} "
        "--tripinfo-output times.xml --no-step-log --error-log warnings.txt"
    )
    _call("sumo", f"{settings} --save-configuration run.sumocfg", folder)
    _call(
        "sumo",
        f"-c run.sumocfg --end {end_s:.0f} --time-to-teleport.remove --collision.action remove",
        folder,
    )
    times = np.full(len(experiment.trip), np.inf)
    for car in Xml.parse(folder / "times.xml").iterfind("tripinfo"):
        if not car.get("vaporized"):
            number = int(car.attrib["id"])
            times[number] = float(car.attrib["arrival"]) - experiment.departure_s[number]
    return times


def _call(program: str, options: str, folder: Path) -> None:
    binary = Path(installed("sumo", NAME).SUMO_HOME, "bin", program)
    command = [str(binary), *options.split(), "--xml-validation", "never"]
    done = subprocess.run(command, cwd=folder, capture_output=True, text=True, errors="replace")
    if done.returncode:
        errors = [line for line in done.stderr.splitlines() if line.startswith("Error")]
        raise InputError(
            f"SUMO's {program} refused the export ({' '.join(errors[:2]) or done.returncode}); "
            "keep the export to see which road or node it means, or check with UXsim"
        )
