"""Bounds against the cars that SUMO drove in real scenarios.

usage: python benchmarks/sumo_scenarios.py FOLDER

Each folder in FOLDER has a scenario.sumocfg and an observed.csv.gz. That has a row for each car,
with its `path` (junction ids joined by >) and its travel time in a `seed…` column for each run.
"""

import csv
import gzip
import math
import statistics
import sys
from collections import defaultdict
from pathlib import Path

import roadbound

BUSY_CARS = 20


def read_cars(folder: Path) -> dict[tuple[str, ...], list[list[float]]]:
    """By path, each car's time in each run."""
    cars = defaultdict(list)
    with gzip.open(folder / "observed.csv.gz", "rt", newline="") as file:
        rows = csv.DictReader(file)
        runs = [name for name in rows.fieldnames if name.startswith("seed")]
        for row in rows:
            cars[tuple(row["path"].split(">"))].append([float(row[run]) for run in runs])
    return cars


def score(
    folder: Path, trips: list[roadbound.TripBound], field: str = "max_travel_time_s"
) -> list[str]:
    bounds = defaultdict(list)
    for trip in trips:
        bounds[trip.path].append(getattr(trip, field) or math.inf)
    cars = total = timed = over = 0
    ratios = []
    for path, runs in read_cars(folder).items():
        bound = max(bounds[path], default=math.inf)
        times = [seconds for car in runs for seconds in car]
        cars += len(runs)
        total += len(times)
        timed += len(times) * math.isfinite(bound)
        over += sum(seconds > bound for seconds in times)
        if len(runs) >= BUSY_CARS:
            ratios.append(bound / max(times))
    shares = f"{timed / total:.1%}", f"{over / total:.2%}"
    return [f"{cars:,}", *shares, f"{statistics.median(ratios):.2f}"]


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    print("| Scenario | Cars | With a time | Over | Bound ÷ longest |")
    for scenario in sorted(Path(sys.argv[1]).glob("*/scenario.sumocfg")):
        figures = score(scenario.parent, roadbound.analyze(scenario).trips)
        cells = [scenario.parent.name, *figures]
        print("|", " | ".join(cells), "|", flush=True)
