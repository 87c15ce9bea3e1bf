"""Where a network's junctions and edges lie: on the globe if it has a projection."""

from __future__ import annotations

import re
from itertools import islice

import numpy as np

from roadbound.arrays import Floats
from roadbound.io.raw_network import Polyline
from roadbound.io.sumo.elements import Element
from roadbound.io.sumo.net_file import NetFile
from roadbound.network.graph import LONLAT

_UTM = re.compile(
    r"\+proj=utm \+zone=(\d\d?)( \+south)?( \+(ellps=WGS84|datum=WGS84|units=m|no_defs))*"
)
_NO_PROJECTION = ("!", "-", ".", "")
_EQUATOR_M, _FLATTENING, _UTM_SCALE = 6378137.0, 1 / 298.257223563, 0.9996


def read_positions(net: NetFile, crs: str | None) -> tuple[dict[Element, Polyline], str | None]:
    """The points of each junction and road, and their system. ``crs`` replaces the file's."""
    points: dict[Element, Polyline] = {
        junction: ((junction.number("x"), junction.number("y")),)
        for junction in net.junctions.values()
    }
    for road in (edge.element for edge in net.roads.values()):
        shape = tuple(_point(road, "shape", text) for text in road.values.get("shape", "").split())
        start, end = (points[net.junctions[road.values[side]]] for side in ("from", "to"))
        points[road] = shape if len(shape) > 1 else start + end
    location = next(iter(net.all("location")), net.root)
    projection = crs or location.values.get("projParameter", "").strip()
    if projection in _NO_PROJECTION:
        return points, None
    offset = _point(location, "netOffset", location.values.get("netOffset", "0,0"))
    x, y = (np.array([point for line in points.values() for point in line]) - offset).T
    with np.errstate(all="ignore"):
        lon, lat = _to_lonlat(x, y, projection)
    if not ((np.abs(lon) <= 360).all() and (np.abs(lat) <= 90).all()):
        if crs:
            raise location.error(
                f"--crs {crs!s:.80} does not put it on the globe; give the true one"
            )
        return points, None
    moved = zip(lon.round(8).tolist(), lat.round(8).tolist(), strict=True)
    return {owner: tuple(islice(moved, len(line))) for owner, line in points.items()}, LONLAT


def _point(element: Element, name: str, text: str) -> tuple[float, float]:
    x, _, rest = text.partition(",")
    return element.parse(name, x), element.parse(name, rest.partition(",")[0])


def _to_lonlat(x: Floats, y: Floats, projection: str) -> tuple[Floats, Floats]:
    if utm := _UTM.fullmatch(projection):
        return _from_utm(x, y - 1e7 * bool(utm[2]), int(utm[1]))
    from pyproj import Transformer
    from pyproj.exceptions import ProjError

    try:
        lon, lat = Transformer.from_crs(projection, LONLAT, always_xy=True).transform(x, y)
    except ProjError:
        return x * np.nan, y * np.nan
    return lon, lat


def _from_utm(east: Floats, north: Floats, zone: int) -> tuple[Floats, Floats]:
    """Krüger's series to the third order, which is good to a millimetre.

    Nearly every network is in UTM, and importing pyproj takes longer than reading a district.
    """
    n = _FLATTENING / (2 - _FLATTENING)
    radius = _UTM_SCALE * _EQUATOR_M / (1 + n) * (1 + n**2 / 4 + n**4 / 64)
    betas = (n / 2 - 2 * n**2 / 3 + 37 * n**3 / 96, n**2 / 48 + n**3 / 15, 17 * n**3 / 480)
    deltas = (2 * n - 2 * n**2 / 3 - 2 * n**3, 7 * n**2 / 3 - 8 * n**3 / 5, 56 * n**3 / 15)
    plane = (north + 1j * (east - 500_000)) / radius
    sphere = plane - sum(beta * np.sin(2 * j * plane) for j, beta in enumerate(betas, 1))
    conformal = np.arcsin(np.sin(sphere.real) / np.cosh(sphere.imag))
    lat = conformal + sum(delta * np.sin(2 * j * conformal) for j, delta in enumerate(deltas, 1))
    lon = np.arctan2(np.sinh(sphere.imag), np.cos(sphere.real))
    return 6 * zone - 183 + np.degrees(lon), np.degrees(lat)
