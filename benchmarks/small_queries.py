"""One route beside Python's imports, and SUMO scenarios beside SUMO, as whole processes.

Usage: python benchmarks/small_queries.py SUMO_FOLDER

Each folder in SUMO_FOLDER has a scenario.sumocfg. Linux only.
"""

import sys
from pathlib import Path
from tempfile import TemporaryDirectory

import sumo
from processes import in_turns

NETWORKS = Path(__file__).parents[1] / "networks"
QUIET = "--no-step-log", "--no-warnings", "--xml-validation", "never"


def main(folder: Path, output: Path) -> None:
    tree, ours = NETWORKS / "tree", (sys.executable, "-m", "roadbound")
    route = *ours, "route", tree / "network.geojson", "A", "F"
    imports = sys.executable, "-c", "import networkx, numpy, pydantic"
    peer, *costs = in_turns(imports, route, (*route, "--demand", tree / "demand.csv"), repeats=15)
    print("import networkx, numpy, pydantic:", peer)
    for name, cost in zip(("alone", "with its demand"), costs, strict=True):
        print(f"route on the tree, {name}: {cost}; {cost.seconds / peer.seconds:.2f} of it")
    for scenario in sorted(folder.glob("*/scenario.sumocfg")):
        analysis = *ours, "analyze", scenario, "--output", output
        simulation = Path(sumo.SUMO_HOME, "bin", "sumo"), "-c", scenario, *QUIET
        start, cost, peer = in_turns(route, analysis, simulation, repeats=5)
        print(f"{scenario.parent.name}: {cost}; SUMO {peer}; start-up {start}", flush=True)


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    with TemporaryDirectory() as temporary:
        main(Path(sys.argv[1]), Path(temporary, "trips.csv"))
