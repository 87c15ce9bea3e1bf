"""What SUMO's default car passes at a crossroads of our own, beside what roadbound allows for.

usage: python benchmarks/sumo_cars.py

One movement has more cars than it can pass, for an hour. The cars that it gives way to come at
random. roadbound reads the same network, and its figure should be at or a little below SUMO's.
"""

import subprocess
import sysconfig
from pathlib import Path
from tempfile import TemporaryDirectory
from xml.etree import ElementTree as Xml

import roadbound

ARMS = {"W": (-500, 0), "E": (500, 0), "N": (0, 500), "S": (0, -500)}
WARM_UP_S, HOUR_S = 300, 3600
# The control, the speed limit, the movement with a queue, and those that it gives way to.
CASES = [
    *(("traffic_light", kph, "WE", ()) for kph in (30, 50, 70)),
    ("traffic_light", 50, "WS", ()),
    ("traffic_light", 50, "WN", ()),
    *(("traffic_light", 50, "WN", (("EW", vph),)) for vph in (200, 400, 600)),
    *(("priority", 50, "WN", (("EW", vph),)) for vph in (300, 600, 1200)),
    *(("priority", 50, "SE", (("WE", vph),)) for vph in (10, 300, 600, 1200)),
    *(("priority", 50, "SN", (("WE", vph), ("EW", vph))) for vph in (5, 150, 300, 600)),
    *(("priority", 50, "SW", (("WE", vph), ("EW", vph))) for vph in (150, 300, 600)),
    *(("priority", 30, "SN", (("WE", vph), ("EW", vph))) for vph in (150, 300, 600)),
    *(("priority", 50, "SN", (("EW", vph), ("WN", 200))) for vph in (300, 600, 900)),
    *(("priority", 50, "SW", (("WE", 300), ("EW", 300), ("NS", vph))) for vph in (150, 300)),
]


def call(program: str, options: str, folder: Path) -> None:
    binary = Path(sysconfig.get_path("scripts"), program)
    subprocess.run([binary, *options.split()], cwd=folder, check=True, capture_output=True)


def build(folder: Path, control: str, kph: float, lanes: int = 1) -> None:
    nodes = "".join(f'<node id="{arm}" x="{x}" y="{y}"/>' for arm, (x, y) in ARMS.items())
    edges = "".join(
        f'<edge id="{a}{b}" from="{a}" to="{b}" speed="{kph / 3.6}" '
        f'priority="{1 + (arm in "WE")}" numLanes="{lanes}"/>'
        for arm in ARMS
        for a, b in ((arm, "X"), ("X", arm))
    )
    (folder / "n.xml").write_text(
        f'<nodes><node id="X" x="0" y="0" type="{control}"/>{nodes}</nodes>'
    )
    (folder / "e.xml").write_text(f"<edges>{edges}</edges>")
    call("netconvert", "-n n.xml -e e.xml -o x.net.xml --no-turnarounds", folder)


def passed_in_sumo(folder: Path, queued: str, rivals: tuple) -> int:
    flows = [(queued, 'vehsPerHour="2400"')]
    flows += [(pair, f'period="exp({vph / 3600})"') for pair, vph in rivals]
    listed = "".join(
        f'<flow id="{a}{b}" from="{a}X" to="X{b}" {how} departSpeed="max"/>'
        for (a, b), how in flows
    )
    (folder / "r.xml").write_text(f"<routes>{listed}</routes>")
    options = f"-n x.net.xml -r r.xml --end {WARM_UP_S + HOUR_S} --tripinfo-output t.xml"
    call("sumo", f"{options} --time-to-teleport -1 --max-depart-delay 5 --no-step-log", folder)
    trips = Xml.parse(folder / "t.xml").iterfind("tripinfo")
    return sum(
        t.attrib["id"][:2] == queued and float(t.attrib["arrival"]) > WARM_UP_S for t in trips
    )


def allowed_for(folder: Path, queued: str, rivals: tuple) -> float:
    demand = [
        roadbound.Trip(origin=a, destination=b, rate_vph=vph)
        for (a, b), vph in ((queued, 1), *rivals)
    ]
    queues = roadbound.analyze(folder / "x.net.xml", demand).queues
    return next(
        q.capacity_vph for q in queues if q.kind == "stop_line" and q.from_node == queued[0]
    )


if __name__ == "__main__":
    print("| Control | km/h | Movement | Opposing veh/h | SUMO | roadbound |")
    print("|---" * 6 + "|")
    with TemporaryDirectory() as scratch:
        for control, kph, queued, rivals in CASES:
            build(Path(scratch), control, kph)
            found = (f(Path(scratch), queued, rivals) for f in (passed_in_sumo, allowed_for))
            case = control, kph, ">".join(queued), sum(vph for _, vph in rivals)
            print("|", " | ".join([*map(str, case), *(f"{vph:,.0f}" for vph in found)]), "|")
