"""The simulator's real cars beside SUMO's, at a crossroads of our own.

usage: python benchmarks/typical_cars.py

The constants in network/typical come from this table, and from no scenario that is scored. Both
simulators are given the same cars for an hour. A flow of 2,400 veh/h saturates its movement.
"""

from pathlib import Path
from tempfile import TemporaryDirectory
from xml.etree import ElementTree as Xml

import numpy as np
from sumo_cars import HOUR_S, build, call

import roadbound

SATURATED_VPH, SATURATED_S = 2400, 600
# The control, the speed limit, the movement that is timed with its flow, and other movements.
CASES = [
    *(("priority", kph, "WE", vph, ()) for kph in (30, 50) for vph in (30, 900)),
    *(("priority", 50, pair, 30, ()) for pair in ("WS", "SE", "SN")),
    *(("traffic_light", 50, "WE", vph, ()) for vph in (100, 600, SATURATED_VPH)),
    *(("traffic_light", 30, "WE", SATURATED_VPH, ()),),
    *(("traffic_light", 50, pair, SATURATED_VPH, ()) for pair in ("WS", "WN")),
    *(("traffic_light", 50, "WN", 100, (("EW", vph),)) for vph in (300, 600)),
    *(("traffic_light", 50, "WN", SATURATED_VPH, (("EW", vph),)) for vph in (300, 600)),
    *(("priority", 50, "WN", SATURATED_VPH, (("EW", vph),)) for vph in (300, 900)),
    *(("priority", 50, "SE", SATURATED_VPH, (("WE", vph),)) for vph in (10, 300, 900)),
    *(("priority", 50, "SN", SATURATED_VPH, (("WE", x), ("EW", x))) for x in (150, 450)),
    *(("priority", 50, pair, 150, (("WE", 400), ("EW", 400))) for pair in ("SE", "SN", "SW")),
    ("traffic_light", 50, "WE", 300, (("WN", 60), ("EW", 400))),
]
# With two lanes each way, the junction is large enough for a turning car to wait inside it.
WIDE_CASES = [
    ("traffic_light", 50, "WE", 900, (("WN", 60), ("EW", 800))),
    ("traffic_light", 50, "WN", 100, (("WE", 700), ("EW", 600))),
]


def write_cars(folder: Path, timed: str, vph: float, others: tuple) -> None:
    rng, cars = np.random.default_rng(0), []
    for pair, flow in ((timed, vph), *others):
        span = SATURATED_S if flow == SATURATED_VPH else 3 * HOUR_S
        cars += [(time, pair) for time in rng.integers(0, span, int(flow * span / HOUR_S))]
    listed = "".join(
        f'<vehicle id="{a}{b}{n}" depart="{time}"><route edges="{a}X X{b}"/></vehicle>'
        for n, (time, (a, b)) in enumerate(sorted(cars))
    )
    (folder / "r.xml").write_text(f"<routes>{listed}</routes>")
    (folder / "x.sumocfg").write_text(
        '<configuration><net-file value="x.net.xml"/><route-files value="r.xml"/></configuration>'
    )


def in_sumo(folder: Path, timed: str) -> float:
    call("sumo", "-c x.sumocfg --tripinfo-output t.xml --time-to-teleport -1", folder)
    trips = [t.attrib for t in Xml.parse(folder / "t.xml").iterfind("tripinfo")]
    times = [float(t["duration"]) + float(t["departDelay"]) for t in trips if t["id"][:2] == timed]
    return float(np.quantile(times, 0.95))


def in_roadbound(folder: Path, timed: str) -> tuple[float, float]:
    trips = roadbound.simulate(folder / "x.sumocfg", confidence=0.95, runs=3).trips
    (trip,) = (t for t in trips if t.origin + t.destination == timed)
    return trip.simulated_quantile_s, trip.max_travel_time_s


if __name__ == "__main__":
    print("| Control | km/h | Movement | veh/h | Others | 95% in SUMO | Simulated | Estimated |")
    print("|---" * 8 + "|")
    with TemporaryDirectory() as scratch:
        folder = Path(scratch)
        for control, kph, timed, vph, others in CASES + WIDE_CASES:
            lanes = 1 + ((control, kph, timed, vph, others) in WIDE_CASES)
            build(folder, control, kph, lanes)
            write_cars(folder, timed, vph, others)
            found = in_sumo(folder, timed), *in_roadbound(folder, timed)
            name = control + ", two lanes" * (lanes > 1)
            case = name, kph, ">".join(timed), vph, sum(flow for _, flow in others)
            print(
                "|", " | ".join([*map(str, case), *(f"{s:,.0f}" for s in found)]), "|", flush=True
            )
