"""Read made-up street grids, saved as OSMnx saves them, beside osmnx.load_graphml. Linux only."""

import math
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

from processes import in_turns, python

ROAD_KEYS = ("osmid", "highway", "maxspeed", "lanes", "name", "oneway", "reversed", "length")
READERS = {
    "roadbound": "import sys, roadbound; read = roadbound.load_network",
    "OSMnx": "import sys, osmnx; read = osmnx.load_graphml",
}


def write_grid(path: Path, roads: int) -> int:
    """Returns the number of nodes along a side."""
    size = round(math.sqrt(roads / 4) + 0.5)

    def position(node: int) -> tuple[float, float]:
        return 24 + node % size * 0.0018, 60 + node // size * 0.0009

    def edge(number: int, start: int, end: int) -> str:
        (x0, y0), (x1, y1) = position(start), position(end)
        points = (f"{x0 + (x1 - x0) * k / 5:.7f} {y0 + (y1 - y0) * k / 5:.7f}" for k in range(6))
        values = (
            number,
            "residential",
            "['30', '40']",
            2,
            f"Street {number // 9}",
            False,
            start > end,
        )
        data = dict(zip(ROAD_KEYS, (*values, 100 + number % 997 / 997), strict=True))
        data["geometry"] = f"LINESTRING ({', '.join(points)})"
        body = "".join(f'\n <data key="{key}">{value}</data>' for key, value in data.items())
        return f'<edge source="{start}" target="{end}" id="0">{body}</edge>\n'

    owners = dict.fromkeys((*ROAD_KEYS, "geometry"), "edge") | {
        "x": "node",
        "y": "node",
        "crs": "graph",
    }
    with path.open("w") as file:
        file.write('<graphml xmlns="http://graphml.graphdrawing.org/xmlns">\n')
        for key, owner in owners.items():
            file.write(f'<key id="{key}" for="{owner}" attr.name="{key}" attr.type="string"/>\n')
        file.write('<graph edgedefault="directed"><data key="crs">epsg:4326</data>\n')
        for node in range(size**2):
            x, y = position(node)
            body = f'<data key="x">{x:.7f}</data><data key="y">{y:.7f}</data>'
            file.write(f'<node id="{node}">{body}</node>\n')
        for node in range(size**2):
            for other in (node + 1 if (node + 1) % size else size**2, node + size):
                if other < size**2:
                    file.write(edge(node + other, node, other) + edge(node + other, other, node))
        file.write("</graph></graphml>\n")
    return size


def main() -> None:
    with TemporaryDirectory() as scratch:
        path = Path(scratch, "grid.graphml")
        for name, start in READERS.items():
            print(f"{name}, imports alone: {python('-c', start)}")
        for roads in (10_000, 100_000, 1_000_000):
            write_grid(path, roads)
            names = list(READERS)[: 2 if roads < 1e6 else 1]
            reads = [
                (sys.executable, "-c", f"{READERS[n]}; read(sys.argv[1])", path) for n in names
            ]
            costs = in_turns(*reads, repeats=5 if roads < 1e6 else 1)
            for name, cost in zip(names, costs, strict=True):
                print(f"{name}, {roads:,} roads: {cost}", flush=True)


if __name__ == "__main__":
    main()
