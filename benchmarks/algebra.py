"""Time the composition of 50 roads and signals of unrelated periods, and say what it cost."""

import math
import random
import statistics
import time

from roadbound.minplus import ServiceCouple, series, signal, token_bucket
from roadbound.roads.service import Road, road_couple

SEEDS = range(5)


def corridor(seed: int, densities: bool, equal_rates: bool) -> list[ServiceCouple]:
    """25 roads, each ending at a signal with a cycle of its own."""
    rng = random.Random(seed)
    couples = []
    for tenths in rng.sample(range(600, 1200), 25):
        cycle = tenths / 10
        green = cycle * 0.45 if equal_rates else round(cycle * rng.uniform(0.35, 0.6), 1)
        road = Road(
            length_m=round(rng.uniform(100, 900), 1),
            speed_kph=rng.choice([30, 40, 50, 60]),
            density_vpkm=rng.randint(30, 50) if densities else None,
        )
        couples += [road_couple(road), ServiceCouple(signal(0.5, green, cycle))]
    return couples


def main() -> None:
    arrival = token_bucket(burst=5, rate=0.15)
    print(f"{'50 servers':44}{'median':>8}{'worst':>8}  exact until  bound over by at most")
    for densities in (False, True):
        for equal_rates in (False, True):
            times, horizons, losses = [], [], []
            for seed in SEEDS:
                started = time.process_time()
                path = series(corridor(seed, densities, equal_rates))
                delay = path.delay(arrival)
                times.append(time.process_time() - started)
                horizons.append(min(path.beta.exact_until, path.lam.exact_until))
                best = ServiceCouple(path.beta.upper, path.lam.upper).delay(arrival)
                losses.append(delay / best - 1)
            name = "roads with cars" if densities else "empty roads"
            name += ", equal signal capacities" if equal_rates else ", unequal capacities"
            horizon = "always" if min(horizons) == math.inf else f"{float(min(horizons)):.0f} s"
            print(
                f"{name:44}{statistics.median(times):7.2f}s{max(times):7.2f}s"
                f"  {horizon:>11}  {max(losses):.2%}"
            )


if __name__ == "__main__":
    main()
