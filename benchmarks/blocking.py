"""The times with blocking against runs with physical queues, on random grids of short roads.

Usage: python benchmarks/blocking.py ending|endless|timed [NETWORKS] [FIRST_SEED]
"""

import math
import statistics
import sys
from pathlib import Path

import roadbound

sys.path.insert(0, str(Path(__file__).parents[1] / "tests"))
from short_roads import short_road_case

RUNS, GRAIN_S = 12, 1.0


def main(demand: str, networks: int = 1000, first: int = 0) -> None:
    trips = []
    for seed in range(first, first + networks):
        graph, flows = short_road_case(seed, ends=demand != "endless", timed=demand == "timed")
        result = roadbound.simulate(graph, flows, runs=RUNS, grain_s=GRAIN_S, seed=seed)
        trips += result.trips
        for trip in result.exceeded:
            print(f"Seed {seed}: {trip.simulated_max_s} s against {trip.max_with_blocking_s} s")
    held = [trip for trip in trips if trip.max_with_blocking_s is not None]
    ratios = sorted(trip.max_with_blocking_s / trip.simulated_max_s for trip in held)
    blocked = sum(
        trip.simulated_max_s > (trip.max_travel_time_s or math.inf) + trip.tolerance_s
        for trip in trips
    )
    print(
        f"{networks:,} networks, {len(trips):,} trips: {sum(t.exceeded for t in trips)} exceeded. "
        f"{len(held) / len(trips):.1%} have a time with blocking, and "
        f"{sum(t.status == 'bounded' for t in trips) / len(trips):.1%} are bounded. "
        f"Time ÷ longest run: least {ratios[0]:.2f}, median {statistics.median(ratios):.2f}, "
        f"nine in ten within {ratios[len(ratios) * 9 // 10]:.2f}. {blocked} ran over "
        f"max_travel_time_s, and {sum(t.simulated_max_s == math.inf for t in trips)} locked."
    )


if __name__ == "__main__":
    if not 2 <= len(sys.argv) <= 4 or sys.argv[1] not in ("ending", "endless", "timed"):
        sys.exit(__doc__)
    main(sys.argv[1], *map(int, sys.argv[2:]))
