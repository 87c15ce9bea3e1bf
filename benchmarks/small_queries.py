"""One route beside Python's imports, and SUMO scenarios beside SUMO, as whole processes.

Usage: python benchmarks/small_queries.py SUMO_FOLDER

Each folder in SUMO_FOLDER has a scenario.sumocfg. Linux only.
"""

import sys
from pathlib import Path
from tempfile import TemporaryDirectory

import sumo
from processes import python, run

NETWORKS = Path(__file__).parents[1] / "networks"
QUIET = "--no-step-log", "--no-warnings", "--xml-validation", "never"


def main(folder: Path, output: Path) -> None:
    tree = NETWORKS / "tree"
    route = "-m", "roadbound", "route", tree / "network.geojson", "A", "F"
    imports = python("-c", "import networkx, numpy, pydantic", repeats=15)
    print("import networkx, numpy, pydantic:", imports)
    for name, more in (("alone", ()), ("with its demand", ("--demand", tree / "demand.csv"))):
        cost = python(*route, *more, repeats=15)
        print(f"route on the tree, {name}: {cost}; {cost.seconds / imports.seconds:.2f} of it")
    for scenario in sorted(folder.glob("*/scenario.sumocfg")):
        ours = python("-m", "roadbound", "analyze", scenario, "--output", output, repeats=5)
        peer = run(Path(sumo.SUMO_HOME, "bin", "sumo"), "-c", scenario, *QUIET)
        print(f"{scenario.parent.name}: {ours}; SUMO {peer}", flush=True)


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    with TemporaryDirectory() as temporary:
        main(Path(sys.argv[1]), Path(temporary, "trips.csv"))
