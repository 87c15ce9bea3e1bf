"""Run the example networks in UXsim and SUMO. Prints a table, and draws docs/img/evidence.png.

usage: python benchmarks/simulators.py [SEEDS]
"""

import math
import statistics
import sys
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

from matplotlib.figure import Figure

import roadbound

ROOT = Path(__file__).parent.parent
# Name, folder and factor on the demand.
CASES = [
    ("motorway", "motorway", 1),
    ("arterial", "arterial", 1),
    ("grid", "grid", 1),
    ("grid, demand × 2", "grid", 2),
    ("helsinki", "helsinki", 1),
    ("high-street", "high-street", 1),
]


def run(job: tuple[str, str, float, int]) -> list[roadbound.CheckedTrip]:
    simulator, name, factor, seed = job
    folder = ROOT / "networks" / name
    if (folder / "scenario.sumocfg").exists():
        return roadbound.crosscheck(
            folder / "scenario.sumocfg", simulator=simulator, seed=seed
        ).trips
    demand = [
        trip.model_copy(update={"rate_vph": factor * trip.rate_vph})
        for trip in roadbound.load_demand(folder / "demand.csv")
    ]
    network = next(folder.glob("network.*"))
    return roadbound.crosscheck(network, demand, simulator=simulator, seed=seed).trips


def row(simulator: str, name: str, trips: list[roadbound.CheckedTrip]) -> str:
    timed = [trip for trip in trips if trip.simulated_max_s]
    ratios = [(trip.max_travel_time_s or math.inf) / trip.simulated_max_s for trip in timed]
    as_given = sum(
        time is None or time > (trip.unadjusted_s or math.inf) + trip.allowance_s
        for trip in trips
        for time in trip.times_s
    )
    cells = [
        simulator,
        name,
        f"{sum(trip.vehicles for trip in trips):,}",
        f"{sum(trip.over_unblocked for trip in trips):,}",
        f"{as_given:,}",
        f"{min(ratios):.2f}",
        f"{statistics.median(ratios):.2f}",
    ]
    return "| " + " | ".join(cells) + " |"


def main(seeds: int) -> None:
    figure = Figure(figsize=(10, 4.8), layout="constrained")
    print("| Simulator | Network | Cars | Over | Over as given | Least | Median |")
    late = []
    with ProcessPoolExecutor() as pool:
        for title, ax in zip(("UXsim", "SUMO"), figure.subplots(1, 2), strict=True):
            for (name, *case), marker in zip(CASES, "os^+Dx", strict=True):
                runs = pool.map(run, [(title.lower(), *case, seed) for seed in range(seeds)])
                trips = [trip for found in runs for trip in found]
                print(row(title, name, trips), flush=True)
                late += [(title, name, trip) for trip in trips if trip.over_unblocked]
                points = [(t.max_travel_time_s, t.simulated_max_s) for t in trips]
                ax.scatter(*zip(*points, strict=True), s=14, alpha=0.6, marker=marker, label=name)
            ax.plot([30, 10_000], [30, 10_000], color="black", lw=1, label="bound reached")
            ax.set(title=title, xscale="log", yscale="log", xlim=(40, 10_000), ylim=(40, 10_000))
            ax.set(xlabel="Bound (s)", ylabel="Longest simulated trip (s)")
    figure.axes[0].legend(loc="upper left", fontsize=8)
    figure.savefig(ROOT / "docs" / "img" / "evidence.png", dpi=100)
    for title, name, trip in late:
        print(
            f"{title}, {name}: {trip.origin} to {trip.destination} ({trip.status}), "
            f"{trip.over_unblocked} over, {trip.simulated_max_s} s against "
            f"{trip.max_travel_time_s or math.inf:.1f} s; {trip.over} over the time with blocking"
        )


if __name__ == "__main__":
    main(int(sys.argv[1]) if len(sys.argv) > 1 else 3)
