"""The estimated 95% time against the cars of roadbound's simulator, and both against SUMO's.

usage: python benchmarks/confidence.py [DATA_FOLDER]

DATA_FOLDER has osm/helsinki-ways.geojson, tntp/Anaheim_*.tntp, and under sumo the scenarios of
benchmarks/sumo_scenarios.py. Times are of the processor, and include reading the files.
"""

import os
import subprocess
import sys
import time
from pathlib import Path

import networkx as nx
import numpy as np

import roadbound
from roadbound import Trip

NETWORKS = Path(__file__).parent.parent / "networks"
FEWEST_CARS, PAIRS, RUNS = 20, 40, 10


def helsinki_pairs() -> list[Trip]:
    """The README's pair, and others at random."""
    graph = roadbound.load_network(NETWORKS / "helsinki" / "network.graphml")
    places = sorted(f"{node['y']},{node['x']}" for node in graph.nodes.values())
    rng = np.random.default_rng(1)
    pairs = [("60.1651,24.9393", "60.1760,24.9500")]
    pairs += [rng.choice(places, 2, replace=False).tolist() for _ in range(PAIRS)]
    return [Trip(origin=origin, destination=destination) for origin, destination in pairs]


def cases(data: Path | None):
    road = nx.DiGraph([("A", "B", {"length_m": 1000})])
    yield "One road at 83%", road, [Trip(origin="A", destination="B", rate_vph=1494)], {}
    for name in ("motorway", "arterial", "grid", "helsinki"):
        folder = NETWORKS / name
        yield f"`{name}`", next(folder.glob("network.*")), folder / "demand.csv", {}
    if data:
        ways, loaded = data / "osm" / "helsinki-ways.geojson", {"load": 0.6, "runs": 2 * RUNS}
        yield "Helsinki's raw ways, `--load 0.6`", ways, helsinki_pairs(), loaded
        anaheim = data / "tntp" / "Anaheim_net.tntp", data / "tntp" / "Anaheim_trips.tntp"
        yield "Anaheim, overloaded", *anaheim, {"runs": 3}


def against_the_simulator(data: Path | None) -> None:
    print("| Network | Trips | Median ratio | Middle 80% | Within 0.9 to 1.3 | Cars over |")
    for name, network, demand, options in cases(data):
        result = roadbound.simulate(network, demand, confidence=0.95, **options)
        timed = [trip for trip in result.trips if trip.cars >= FEWEST_CARS]
        ratios = np.array([trip.max_travel_time_s / trip.simulated_quantile_s for trip in timed])
        low, median, high = np.quantile(ratios, [0.1, 0.5, 0.9])
        within = np.mean((ratios >= 0.9) & (ratios <= 1.3))
        print(
            f"| {name} | {len(timed):,} | {median:.2f} | {low:.2f} to {high:.2f} | {within:.0%} | "
            f"{result.share_over:.1%} |",
            flush=True,
        )


def sumo_s(scenario: Path) -> float:
    import sumo

    before = os.times()
    binary = Path(sumo.SUMO_HOME, "bin", "sumo")
    options = "--no-step-log", "--no-warnings", "--xml-validation", "never"
    subprocess.run([binary, "-c", scenario, *options], check=True, capture_output=True)
    after = os.times()
    return after.children_user + after.children_system - sum(before[2:4])


def against_sumo(folders: list[Path]) -> None:
    from sumo_scenarios import BUSY_CARS, read_cars

    print("| Scenario | Error of the estimate | Of the simulator | Ten runs (s) | Of SUMO (s) |")
    every = []
    for folder in folders:
        scenario, start = folder / "scenario.sumocfg", time.process_time()
        trips = roadbound.simulate(scenario, confidence=0.95, runs=RUNS).trips
        seconds = time.process_time() - start
        found = {trip.path: (trip.max_travel_time_s, trip.simulated_quantile_s) for trip in trips}
        busy = {path: cars for path, cars in read_cars(folder).items() if len(cars) >= BUSY_CARS}
        ratios = [np.divide(found[path], np.quantile(cars, 0.95)) for path, cars in busy.items()]
        every.append(errors := np.median(np.abs(np.subtract(ratios, 1)), axis=0))
        print(
            f"| {folder.name} | {errors[0]:.0%} | {errors[1]:.0%} | {seconds:.1f} | "
            f"{RUNS * sumo_s(scenario):.0f} |",
            flush=True,
        )
    print("| Mean | {:.1%} | {:.1%} | | |".format(*np.mean(every, axis=0)))


if __name__ == "__main__":
    data = Path(sys.argv[1]) if sys.argv[1:] else None
    against_the_simulator(data)
    if data:
        against_sumo(sorted((data / "sumo").iterdir()))
