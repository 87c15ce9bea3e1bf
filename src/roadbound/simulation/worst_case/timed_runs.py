"""Runs of cars with departure times, in which only drivers and unknown offsets can vary."""

from __future__ import annotations

from collections.abc import Iterator
from random import Random

from roadbound import progress
from roadbound.network.traffic import Traffic
from roadbound.simulation.departures import timed_cars
from roadbound.simulation.engine import Choices, run
from roadbound.simulation.events import Parcel
from roadbound.simulation.sim_network import SimNetwork
from roadbound.simulation.worst_case.random_choices import draw_choices
from roadbound.simulation.worst_case.search import Findings

_WORK, _MOST_RUNS, _PROBES = 1_000_000, 200, 200
ROUNDING_S = 1e-4


def run_timed(traffic: Traffic, runs: int | None, seed: int, physical: bool) -> Findings:
    routes, done = traffic.routes, 0
    longest = [0.0] * len(routes)
    for cars, _ in timed_runs(SimNetwork(traffic, physical), runs, Random(seed)):
        done += 1
        for car in cars:
            longest[car.trip] = max(longest[car.trip], car.travel_time)
    found = [time if there else None for time, there in zip(longest, routes.reachable, strict=True)]
    return Findings(found, [ROUNDING_S] * len(routes), None, done, len(routes), physical)


def timed_runs(
    network: SimNetwork, runs: int | None, rng: Random
) -> Iterator[tuple[list[Parcel], Choices]]:
    """The first run has every road at its slowest. In the others, some turn quick at some time."""
    routes = network.traffic.routes
    first, last = float(routes.cars.wish.min()), float(routes.cars.wish.max())
    work = int(routes.hop_count[routes.cars.trip].sum())
    runs = runs or max(1, min(_MOST_RUNS, _WORK // max(work, 1)))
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
        choices = draw_choices(network, rng)._replace(hurries_at=hurries_at)
        run(network, cars, choices, None)
        yield cars, choices
