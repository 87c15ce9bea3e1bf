"""SUMO: cars that accelerate, dawdle, change lanes and wait for gaps."""

from __future__ import annotations

import subprocess
from importlib import metadata
from pathlib import Path

import networkx as nx
import numpy as np

from roadbound import progress
from roadbound.errors import InputError
from roadbound.external.experiment import STEP_S, Experiment, Run, installed
from roadbound.external.signal_plans import SimulatedSignal, simulated_signals
from roadbound.external.sources import Source
from roadbound.external.sumo import car_files, network_files, scenario_files
from roadbound.junctions.merges import Fifo, Priority
from roadbound.junctions.policy import Policy
from roadbound.junctions.signals import Signal
from roadbound.junctions.unsignalized import AllWayStop, GiveWay, Roundabout
from roadbound.network.controls.junction_queues import UNSIGNED
from roadbound.network.fleet import Vehicles
from roadbound.network.traffic import Traffic

NAME = "SUMO"
VEHICLES: Vehicles = "real"
# What real vehicles lose at a junction includes the step.
ALLOWANCE_S = 0.0

_AMBER_S = 3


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
    if not table.merges_or_crosses[node]:
        return Fifo()
    if type(policy) is Priority:
        return GiveWay()
    # Its zipper lets the nearer car go first, and is as near as it comes to an order of arrival.
    # Where streams cross, zippers lock solid and unregulated cars collide.
    stated = all(table.roads[a].turns is not None for a in table.approaches(node))
    return Fifo() if len(table.exits(node)) == 1 or (stated and type(policy) is Fifo) else UNSIGNED


def signals(traffic: Traffic, rng: np.random.Generator) -> dict[int, SimulatedSignal]:
    return simulated_signals(traffic, rng, _AMBER_S)


def adjust(graph: nx.MultiDiGraph, experiment: Experiment) -> list[str]:
    notes = ["The bounds are for real vehicles and random gaps, as SUMO's are"]
    if not experiment.source:
        notes.append(
            "SUMO takes no capacities or critical gaps from the network, and lays out each "
            "junction, with the lanes of any turn that states none"
        )
    return notes


def run(experiment: Experiment, end_s: float, folder: Path) -> Run:
    progress.report("Running SUMO")
    if experiment.source:
        return _run_source(experiment, experiment.source, end_s, folder)
    _build_network(experiment, folder)
    names = [f"r{road}" for road in range(experiment.traffic.table.count)]
    car_files.write_cars(experiment, folder / "cars.rou.xml", names, experiment.start_s, {})
    _simulate(experiment, "-n network.net.xml -r cars.rou.xml", end_s - experiment.start_s, folder)
    return Run(car_files.read_times(experiment, folder / "times.xml", experiment.start_s), [])


def _build_network(experiment: Experiment, folder: Path) -> None:
    sides = experiment.traffic.table.graph.nodes(data="driving_side")
    keep_left = any(side == "left" for _, side in sides)
    network_files.write_network(experiment, folder)
    build = "-n plain.nod.xml -e plain.edg.xml -x plain.con.xml -o network.net.xml"
    build += " --precision 4 --roundabouts.guess false" + " --lefthand" * keep_left
    _call("netconvert", build, folder)
    if experiment.signals:
        # A program needs the links of the first build, and right of way needs the program.
        programs = folder / "plain.tll.xml"
        network_files.write_signals(experiment, folder / "network.net.xml", programs)
        _call("netconvert", f"{build} -i {programs.name}", folder)


def _run_source(experiment: Experiment, source: Source, end_s: float, folder: Path) -> Run:
    steps = f"in steps of {STEP_S:g} s"
    why = ""
    if source.has_the_demand:
        options = scenario_files.copy_scenario(source, folder, with_cars=True)
        options += " --vehroute-output routes.xml --vehroute-output.write-unfinished"
        _simulate(experiment, f"{options} --tripinfo-output.write-unfinished", end_s, folder)
        times = scenario_files.read_times(experiment, folder / "times.xml", folder / "routes.xml")
        if times is not None:
            return Run(times, [f"SUMO ran the scenario's own network, signals and cars, {steps}"])
        why = ", since its own route files gave other routes or numbers of cars"
    options = scenario_files.copy_scenario(source, folder, with_cars=False)
    names = [str(key) for _, _, key in experiment.traffic.table.edges]
    car_files.write_cars(experiment, folder / "cars.rou.xml", names, 0, source.permissions)
    _simulate(experiment, f"{options} -b {experiment.start_s}", end_s, folder)
    return Run(
        car_files.read_times(experiment, folder / "times.xml", 0),
        [f"SUMO ran its own network and signals, {steps}, with the cars as they were read{why}"],
    )


def _simulate(experiment: Experiment, inputs: str, end_s: float, folder: Path) -> None:
    settings = (
        f"{inputs} --step-length {STEP_S} --seed {experiment.seed} "
        "--tripinfo-output times.xml --no-step-log --error-log warnings.txt"
    )
    _call("sumo", f"{settings} --save-configuration run.sumocfg", folder)
    _call(
        "sumo",
        f"-c run.sumocfg --end {end_s:.0f} --time-to-teleport.remove --collision.action remove",
        folder,
    )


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
