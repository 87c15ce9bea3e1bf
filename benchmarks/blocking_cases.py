"""The times with blocking against UXsim on small cases, and against SUMO's cars in real scenarios.

usage: python benchmarks/blocking_cases.py [FOLDER]

FOLDER is as for sumo_scenarios.py.
"""

import math
import sys
from pathlib import Path

from sumo_scenarios import score

import roadbound

sys.path.insert(0, str(Path(__file__).parents[1] / "tests"))
from blocked_streets import HELD_UP, as_cars, ring


def show(*cells: object) -> None:
    print("|", " | ".join(map(str, cells)), "|", flush=True)


def small_cases() -> None:
    show("Case", "If no queue blocks", "With blocking", "Simulator", "UXsim")
    for case in (*HELD_UP, ring):
        graph, demand = case()
        bound = roadbound.analyze(graph, demand).trips[-1]
        ours = roadbound.simulate(graph, as_cars(demand), runs=1).trips[-1]
        theirs = roadbound.crosscheck(graph, as_cars(demand), simulator="uxsim").trips[-1]
        times = bound.max_travel_time_s, bound.max_with_blocking_s
        times += ours.simulated_max_s, theirs.simulated_max_s
        show(case.__name__, *(f"{time or math.inf:.0f}" for time in times))


def scenarios(folder: Path) -> None:
    show("Scenario", "Cars", "With a time", "Over", "Bound ÷ longest", "Roads in gridlock")
    for scenario in sorted(folder.glob("*/scenario.sumocfg")):
        result = roadbound.analyze(scenario)
        figures = score(scenario.parent, result.trips, "max_with_blocking_s")
        show(scenario.parent.name, *figures, sum(road.gridlock for road in result.roads))


if __name__ == "__main__":
    if len(sys.argv) > 2:
        sys.exit(__doc__)
    small_cases()
    if len(sys.argv) == 2:
        scenarios(Path(sys.argv[1]))
