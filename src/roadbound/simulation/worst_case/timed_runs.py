"""Runs of cars with departure times, in which only drivers and unknown offsets can vary."""

from __future__ import annotations

from random import Random

from roadbound import progress
from roadbound.network.traffic import Traffic
from roadbound.simulation.departures import timed_cars
from roadbound.simulation.engine import run
from roadbound.simulation.events import Parcel
from roadbound.simulation.random_arrivals import draw_choices
from roadbound.simulation.sim_network import SimNetwork
from roadbound.simulation.worst_case.search import Findings

_WORK, _MOST_RUNS, _PROBES = 1_000_000, 200, 200
_ROUNDING_S = 1e-4


def run_timed(traffic: Traffic, runs: int | None, seed: int, physical: bool) -> Findings:
    """The first run has every road at its slowest. In the others, some turn quick at some time."""
    network, routes, rng = SimNetwork(traffic, physical), traffic.routes, Random(seed)
    first, last = float(routes.cars.wish.min()), float(routes.cars.wish.max())
    work = int(routes.hop_count[routes.cars.trip].sum())
    runs = runs or max(1, min(_MOST_RUNS, _WORK // max(work, 1)))
    longest = [0.0] * len(routes)
    for done in range(runs):
        progress.report("Running cars", done, runs)
        cars = timed_cars(network) + [
            Parcel(trip, path, 0.0, rng.uniform(first, last))
            for trip, path in enumerate(network.paths)
            if path and not routes.car_count[trip]
            for _ in range(_PROBES)
        ]
        share = rng.random() if done else 0.0
        quick = (road for road in network.users if rng.random() < share)
        hurries_at = {road: rng.choice([first, rng.uniform(first, last)]) for road in quick}
        run(network, cars, draw_choices(network, rng)._replace(hurries_at=hurries_at), None)
        for car in cars:
            longest[car.trip] = max(longest[car.trip], car.travel_time)
    found = [time if there else None for time, there in zip(longest, routes.reachable, strict=True)]
    return Findings(found, [_ROUNDING_S] * len(routes), None, runs, len(routes), physical)
