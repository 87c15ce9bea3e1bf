"""The search for bad cases on random networks. The exit code is 1 if any bound is beaten.

Usage: python benchmarks/bad_cases.py [COUNT [FIRST_SEED]]

Queues are vertical, so this tests ``max_travel_time_s``. To look into one network, call
``searched_case(seed)`` of tests/random_streets.py.
"""

import statistics
import sys
from collections import Counter
from itertools import pairwise
from pathlib import Path

import networkx as nx

from roadbound import SimulationResult

sys.path.insert(0, str(Path(__file__).parent.parent / "tests"))
from random_streets import searched_case

_SIGNS = {"give_way", "roundabout", "all_way_stop"}
_REPORT_EVERY = 100


def features(graph: nx.DiGraph, result: SimulationResult) -> dict[str, bool]:
    """What the trips meet, which may be less than the network has."""
    paths = [list(pairwise(trip.path)) for trip in result.trips]
    onward = nx.DiGraph(turn for path in paths for turn in pairwise(path))
    lines = [queue for queue in result.queues if queue.kind == "stop_line"]
    signals = [graph.nodes[n] for n in {q.node for q in lines if q.policy == "signal"}]
    lines_of_road = Counter((queue.from_node, queue.to_node) for queue in lines)
    said = " ".join(result.assumptions)
    return {
        "loops": not nx.is_directed_acyclic_graph(onward),
        "joining traffic": any(count > 1 for _, count in onward.in_degree),
        "mixed cycles": len({node["cycle_s"] for node in signals}) > 1,
        "stated offsets": "stated offset" in said,
        "phases": any("phases" in node for node in signals),
        "several lane groups on a road": max(lines_of_road.values(), default=0) > 1,
        "opposed turns": "A permitted turn" in said,
        "signs": any(queue.policy in _SIGNS for queue in lines),
        "real vehicles": result._solution.traffic.table.fleet is not None,
        "a bound by linear programming": any(trip.method == "linear" for trip in result.trips),
    }


def main(count: int = 2000, first: int = 0) -> bool:
    having, ratios, beaten = Counter[str](), [], 0
    for done, seed in enumerate(range(first, first + count), 1):
        graph, result = searched_case(seed)
        having.update(name for name, has in features(graph, result).items() if has)
        timed = [trip for trip in result.trips if trip.max_travel_time_s]
        ratios += [trip.max_travel_time_s / trip.simulated_max_s for trip in timed]
        for trip in result.exceeded:
            beaten += 1
            print(
                f"Seed {seed}: {trip.origin} to {trip.destination} took {trip.simulated_max_s:.1f} "
                f"s, against a {trip.method} bound of {trip.max_travel_time_s:.1f} s"
            )
        if done == count or not done % _REPORT_EVERY:
            print(
                f"{done:,} networks, {len(ratios):,} bounds, {beaten} beaten; median bound ÷ time "
                f"reached {statistics.median(ratios):.2f}, and "
                f"{sum(ratio <= 1.02 for ratio in ratios) / len(ratios):.0%} within 2%",
                flush=True,
            )
    for name, networks in having.most_common():
        print(f"{networks:,} with {name}")
    return beaten > 0


if __name__ == "__main__":
    if len(sys.argv) > 3 or not all(word.isdigit() for word in sys.argv[1:]):
        sys.exit(__doc__)
    sys.exit(main(*map(int, sys.argv[1:])))
