"""Positions and lines: reading them, putting them on the globe, and measuring them."""

from __future__ import annotations

import math
import re
from collections.abc import Sequence
from contextlib import suppress
from itertools import chain, islice, pairwise
from statistics import median
from typing import Any

import numpy as np

from roadbound.arrays import Floats, offsets, sums
from roadbound.io.build.stages import Lines
from roadbound.io.raw_network import Point, Polyline, RawNetwork
from roadbound.network.graph import LONLAT
from roadbound.network.places.lookup import EARTH_RADIUS_M

DRAWING = "drawing"
_WKT_LINE = re.compile(r"(?is)\s*(?:SRID=\d+;)?\s*((?:MULTI)?LINESTRING.*)")
_LONLAT_NAMES = ("EPSG:4326", "EPSG::4326", "CRS84", "WGS84")
# A road longer than this in "degrees" is more likely a line in somebody's layout.
_LONGEST_TYPICAL_DEGREES = 0.05
_NO_LINES = Lines([], [], [], [], [], {})


def parse_lines(geometries: Sequence[Any]) -> list[tuple[Polyline, ...]]:
    """From well-known text, Shapely lines or sequences of points; () for what is not a line.

    >>> parse_lines(["LINESTRING (0 1, 2 3)", "POINT (0 1)"])
    [(((0.0, 1.0), (2.0, 3.0)),), ()]
    """
    import shapely

    found = (isinstance(g, str) and g.isascii() and _WKT_LINE.match(g) for g in geometries)
    texts = [match[1] if match else None for match in found]
    with np.errstate(all="ignore"):  # What is not finite is refused below.
        shapes = shapely.from_wkt(texts, on_invalid="ignore")
        for index, given in enumerate(geometries):
            if not isinstance(given, str):
                with suppress(TypeError, ValueError, shapely.errors.ShapelyError):
                    ready = isinstance(given, shapely.Geometry)
                    shapes[index] = given if ready else shapely.LineString(given)
    parts, owners = shapes, np.arange(len(shapes))
    if not (shapely.get_type_id(shapes) == shapely.GeometryType.LINESTRING).all():
        parts, owners = shapely.get_parts(shapes, return_index=True)
    xyz, part_of = shapely.get_coordinates(parts, include_z=True, return_index=True)
    raised, sizes = shapely.has_z(parts), shapely.get_num_points(parts)
    finite = np.isfinite(xyz[:, :2]).all(axis=1) & (np.isfinite(xyz[:, 2]) | ~raised[part_of])
    refused = {*owners[sizes < 2].tolist(), *owners[part_of[~finite]].tolist()}
    points = tuple(zip(*xyz.T[: 2 + raised.any()].tolist(), strict=True))
    lines: list[tuple[Polyline, ...]] = [()] * len(shapes)
    spans = pairwise(offsets(shapely.get_num_coordinates(parts)).tolist())
    is_flat = (raised < raised.any()).tolist()
    for owner, (first, end), flat in zip(owners.tolist(), spans, is_flat, strict=True):
        line = points[first:end]
        if owner not in refused:
            lines[owner] += (tuple(point[:2] for point in line) if flat else line,)
    return lines


def put_on_globe(raw: RawNetwork, lines: Lines, given: str | None) -> bool:
    """Turn every position into longitude and latitude, and tell whether that could be done.

    The nodes of other files join the network's, each from its own coordinate system.
    """
    files = [file for file in raw.node_files if _points(file)]
    if not files or not _points(raw, lines):
        stated = (file.header.get("crs") for file in (*files, raw))
        raw.header["crs"] = next(filter(None, stated), None)
        raw.geographic |= any(file.geographic for file in files)
        _take_nodes(raw)
        return _convert(raw, given, lines)
    # With two files, --crs is for those whose coordinates are plainly not degrees.
    in_degrees = _outside(_points(raw, lines)) is None
    theirs = next(filter(None, (file.header.get("crs") for file in files)), None)
    own = None if in_degrees else given or raw.header.get("crs") or theirs
    if own and not given and not raw.header.get("crs"):
        raw.assumptions.append(f"The network states no coordinate system, so it is in {own!s:.60}")
    all_in_degrees = in_degrees and not any(_outside(_points(file)) for file in files)
    on_globe = _convert(raw, given if all_in_degrees else own, lines)
    for file in files:
        unstated = (given or own) if _outside(_points(file)) else None
        if on_globe:
            _convert(file, file.header.get("crs") or unstated or LONLAT)
        elif file.header.get("crs") not in (None, DRAWING):
            raise file.error("", "the network is not on the globe as these points are; give --crs")
    _take_nodes(raw)
    return on_globe


def _take_nodes(raw: RawNetwork) -> None:
    for file in raw.node_files:
        for node in file.nodes if file.source != raw.source else ():
            node.place = f"{node.place} of {file.source}"
        raw.nodes += file.nodes
        raw.warnings += file.warnings


def _points(raw: RawNetwork, lines: Lines = _NO_LINES) -> list[Point]:
    points = [node.point for node in raw.nodes if node.point]
    return [*points, *chain.from_iterable(chain.from_iterable(lines.shapes))]


def _outside(points: list[Point]) -> Point | None:
    return next(
        (p for p in points if not (-180.0 <= p[0] <= 180.0 and -90.0 <= p[1] <= 90.0)), None
    )


def _convert(raw: RawNetwork, given: str | None, lines: Lines = _NO_LINES) -> bool:
    crs, points = given or raw.header.get("crs"), _points(raw, lines)
    if not points or crs == DRAWING:
        return False
    if crs and not str(crs).upper().endswith(_LONLAT_NAMES):
        _project(raw, lines, crs, points)
        return True
    outside = _outside(points)
    if outside and crs:
        raise raw.error(
            "",
            f"the position {outside[0]:g}, {outside[1]:g} is no longitude and latitude, which "
            f"{crs} promises; give the true system with --crs, such as --crs EPSG:3067",
        )
    if outside and raw.geographic:
        raw.warnings.append(
            "The coordinates are not longitudes and latitudes, so they serve only as a drawing; "
            "name their system with --crs"
        )
    return not outside and (bool(crs) or raw.geographic or _looks_geographic(raw, lines))


def _looks_geographic(raw: RawNetwork, lines: Lines) -> bool:
    at = {node.id: node.point for node in raw.nodes}
    ends = zip(map(at.get, lines.starts), map(at.get, lines.ends), strict=True)
    spans = [math.dist(a[:2], b[:2]) for a, b in ends if a and b]
    if not spans or not 0 < median(spans) < _LONGEST_TYPICAL_DEGREES:
        return False
    raw.assumptions.append("Node positions are taken as longitudes and latitudes; else give --crs")
    return True


def _project(raw: RawNetwork, lines: Lines, crs: object, points: list[Point]) -> None:
    from pyproj import Transformer
    from pyproj.exceptions import ProjError

    try:
        transformer = Transformer.from_crs(crs, LONLAT, always_xy=True)
    except (ProjError, TypeError, ValueError):
        raise raw.error(
            "", f"the coordinate system {crs!r:.80} is unknown; give one, as --crs EPSG:3067"
        ) from None
    lons, lats = transformer.transform([p[0] for p in points], [p[1] for p in points])
    if not (np.abs(lons) <= 360).all() or not (np.abs(lats) <= 90).all():
        raise raw.error("", f"some positions lie outside {crs!s:.80}; give the true one with --crs")
    moved = ((x, y, *old[2:]) for x, y, old in zip(lons, lats, points, strict=True))
    for node in raw.nodes:
        node.point = next(moved) if node.point else None
    for row, shape in enumerate(lines.shapes):
        lines.shapes[row] = tuple(tuple(islice(moved, len(line))) for line in shape)


def lengths_m(lines: Sequence[Polyline], roughly: bool = False) -> list[float]:
    """On the WGS 84 ellipsoid, or ``roughly`` on a sphere, which spares importing pyproj."""
    points = [point for line in lines for point in line]
    if not points:
        return []
    if roughly:
        steps = np.linalg.norm(np.diff(in_space(points), axis=0), axis=1)
    else:
        from pyproj import Geod

        lons, lats = ([point[axis] for point in points] for axis in (0, 1))
        steps = np.array(Geod(ellps="WGS84").line_lengths(lons, lats))
    owner = np.repeat(np.arange(len(lines)), [len(line) for line in lines])
    within = owner[1:] == owner[:-1]
    return list(sums(owner[1:][within], steps[within], len(lines)).tolist())


def in_space(points: Sequence[Point]) -> Floats:
    """Metres from the earth's centre, in which near points are as far apart as on the ground."""
    lon, lat = np.radians([point[:2] for point in points]).reshape(-1, 2).T
    axes = [np.cos(lat) * np.cos(lon), np.cos(lat) * np.sin(lon), np.sin(lat)]
    metres: Floats = EARTH_RADIUS_M * np.column_stack(axes)
    return metres
