"""Whole cities, as whole processes, beside NetworkX. Linux only.

Usage: python benchmarks/city.py TNTP_FOLDER
"""

import csv
import statistics
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

from processes import Cost, python

HERE = Path(__file__).parent
# Free-flow times from every origin, with the least reading that it takes.
NETWORKX = """
import sys, networkx as nx
graph = nx.DiGraph()
for line in open(sys.argv[1]):
    cells = line.split()
    if cells and cells[0].isdigit():
        graph.add_edge(int(cells[0]), int(cells[1]), weight=float(cells[4]))
for origin in range(1, 866):
    nx.single_source_dijkstra_path_length(graph, origin)
"""
# In a process of its own, since a child's peak memory starts from its parent's.
WRITE_GRID = """
import sys; sys.path.insert(0, sys.argv[1])
import roadbound, grids
size, count, rate = int(sys.argv[3]), int(sys.argv[4]), float(sys.argv[5])
roadbound.save_network(grids.signal_grid(size), sys.argv[2] + "/grid.graphml")
with open(sys.argv[2] + "/grid.csv", "w") as file:
    print("origin,destination,rate_vph,burst,duration_s,path", file=file)
    for t in grids.grid_trips(size, count, rate, 0):
        print(t.origin, t.destination, rate, 0.01, 3600, ">".join(t.path), sep=",", file=file)
"""


def analyze(network: Path, demand: Path, out: Path, *options: str) -> Cost:
    return python(
        "-m", "roadbound", "analyze", network, "--demand", demand, "--output", out, *options
    )


def rows(path: Path) -> list[dict[str, str]]:
    return list(csv.DictReader(path.read_text().splitlines()))


def summary(path: Path) -> str:
    trips = rows(path)
    finite = [trip for trip in trips if trip["max_travel_time_s"]]
    bound, free = (
        statistics.median(float(trip[name]) for trip in finite)
        for name in ("max_travel_time_s", "free_flow_s")
    )
    return (
        f"{len(finite):,} of {len(trips):,} finite; median bound {bound:,.0f} s, "
        f"{bound / free:.2f} times the median free flow of {free:,.0f} s"
    )


def main(folder: Path, scratch: Path) -> None:
    cities = {
        name: (folder / f"{name}_net.tntp", folder / f"{name}_trips.tntp", scratch / f"{name}.csv")
        for name in ("berlin-center", "ChicagoSketch", "Anaheim")
    }
    # In turns, since a shared machine's speed drifts.
    for _ in range(3):
        ours = analyze(*cities["berlin-center"], "--time-unit", "3.6s")
        peer = python("-c", NETWORKX, cities["berlin-center"][0], repeats=1)
        print(f"berlin-center: {ours}; NetworkX {peer}; {ours.seconds / peer.seconds:.3f} of it")
    for name in ("ChicagoSketch", "Anaheim"):
        print(f"{name}: {analyze(*cities[name])}", flush=True)
    # The larger grid has ten times the hops, and its roads carry the same flow.
    grids = {}
    for size, count, rate in ((20, 30_000, 0.5), (40, 150_000, 0.2)):
        python("-c", WRITE_GRID, HERE, scratch, size, count, rate, repeats=1)
        grids[size] = analyze(
            scratch / "grid.graphml", scratch / "grid.csv", scratch / f"{size}.csv"
        )
    for size, cost in grids.items():
        hops = sum(trip["path"].count(">") for trip in rows(scratch / f"{size}.csv"))
        print(
            f"{size} × {size} signal grid, {hops:,} hops: {cost}; a hop takes "
            f"{1e6 * cost.seconds / hops:.1f} µs and {1024 * cost.megabytes / hops:.2f} kB"
        )
    for name in (*cities, *grids):
        print(f"{name}: {summary(scratch / f'{name}.csv')}")


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    with TemporaryDirectory() as temporary:
        main(Path(sys.argv[1]), Path(temporary))
