"""What ten times the roads, trips or timed cars costs, as whole processes. Linux only."""

import random
from pathlib import Path
from tempfile import TemporaryDirectory

from loading import write_grid
from processes import Cost, python

STREETS = Path(__file__).parents[1] / "networks" / "high-street" / "streets.net.xml"
ENDS = ("West", "East"), ("East", "West"), ("Church", "Bridge"), ("Bridge", "Church")


def analyze(folder: Path, network: Path, header: str, rows: list[str]) -> Cost:
    demand = folder / "demand.csv"
    demand.write_text("\n".join([f"origin,destination,{header}", *rows]))
    output = folder / "result.csv"
    return python("-m", "roadbound", "analyze", network, "--demand", demand, "--output", output)


def on_a_grid(folder: Path, roads: int, trips: int) -> Cost:
    """Trips that send 5,000 veh/h in all between 200 places, at most 15 blocks apart each way."""
    rng, size = random.Random(0), write_grid(folder / "grid.graphml", roads)
    places = [rng.randrange(size - 15) * size + rng.randrange(size - 15) for _ in range(200)]
    rows = [
        f"{start},{start + rng.randint(1, 15) * size + rng.randint(1, 15)},{5000 / trips},3600"
        for start in rng.choices(places, k=trips)
    ]
    return analyze(folder, folder / "grid.graphml", "rate_vph,duration_s", rows)


def with_cars(folder: Path, cars: int) -> Cost:
    """A steady 900 veh/h through two signals, for as long as the cars last."""
    rng = random.Random(0)
    rows = [f"{','.join(rng.choice(ENDS))},{rng.uniform(0, 4 * cars):.1f}" for _ in range(cars)]
    return analyze(folder, STREETS, "depart_s", rows)


def main(folder: Path) -> None:
    cases = {
        "roads": (10_000, lambda count: on_a_grid(folder, count, 1_000)),
        "trips": (20_000, lambda count: on_a_grid(folder, 10_000, count)),
        "timed cars": (10_000, lambda count: with_cars(folder, count)),
    }
    for name, (count, measure) in cases.items():
        small, large = measure(count), measure(10 * count)
        print(
            f"{count:,} {name}: {small}; ten times as many: {large}; "
            f"{large.seconds / small.seconds:.1f} times the time, and "
            f"{large.megabytes / small.megabytes:.1f} times the memory",
            flush=True,
        )


if __name__ == "__main__":
    with TemporaryDirectory() as temporary:
        main(Path(temporary))
