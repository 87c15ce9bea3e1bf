"""How far the bounds lie above the longest times that the search reaches."""

import statistics
from pathlib import Path

import roadbound

NETWORKS = Path(__file__).parent.parent / "networks"


def main() -> None:
    print("| Network | Trips | Exceeded | Least | Median | Most |")
    for name in ("tree", "motorway", "arterial", "grid", "helsinki"):
        folder = NETWORKS / name
        result = roadbound.simulate(
            next(folder.glob("network.*")), folder / "demand.csv", queues="vertical"
        )
        ratios = [trip.max_travel_time_s / trip.simulated_max_s for trip in result.trips]
        spread = " | ".join(f"{pick(ratios):.2f}" for pick in (min, statistics.median, max))
        print(f"| {name} | {len(ratios)} | {len(result.exceeded)} | {spread} |", flush=True)


if __name__ == "__main__":
    main()
