"""GeoJSON: roads as lines, and nodes as points."""

from __future__ import annotations

import json
import math
import re
from collections.abc import Iterator, Mapping
from contextlib import suppress
from typing import Any

from roadbound.errors import InputError
from roadbound.io.raw_network import Point, Polyline, RawNetwork, RawNode, RawRoad
from roadbound.io.text_files import Text

_OTHER_JSON = {
    "elements": "raw Overpass JSON; in Overpass Turbo, use Export, then GeoJSON",
    "geometryType": "Esri JSON; ask the service for f=geojson",
    "arcs": "TopoJSON; convert it to GeoJSON",
}
_HSTORE_PAIR = re.compile(r'"((?:[^"\\]|\\.)*)"=>"((?:[^"\\]|\\.)*)"')
_encode = json.JSONEncoder(ensure_ascii=False, allow_nan=False).encode


def read_geojson(text: Text) -> RawNetwork:
    raw = RawNetwork(text.source, geographic=True, warnings=list(text.warnings))
    document = _document(text)
    features = [document] if document.get("type") == "Feature" else document.get("features")
    if document.get("type") in ("GeometryCollection", "LineString", "MultiLineString"):
        features = [{"geometry": document}]
    for key, advice in _OTHER_JSON.items():
        if key in document:
            raise raw.error("", f"this is {advice}")
    if not isinstance(features, list):
        raise raw.error("", 'it has no list of "features"; export it as a FeatureCollection')
    raw.header = {key: value for key, value in document.items() if key != "features"}
    if isinstance(crs := raw.header.get("crs"), dict):
        named = crs.get("properties")
        named = named if isinstance(named, dict) else {}
        raw.header["crs"] = named.get("name") or f"EPSG:{named.get('code')}"
    for number, feature in enumerate(features, 1):
        add_feature(raw, f"feature {number}", feature)
    return raw


def _document(text: Text) -> dict[str, Any]:
    try:
        document = json.loads(text.content)
    except json.JSONDecodeError as error:
        # One feature to a line, as osmium and GDAL write a GeoJSON sequence.
        with suppress(ValueError):
            lines = filter(None, (line.strip() for line in text.content.split("\n")))
            return {"features": list(map(json.loads, lines))}
        raise InputError(
            f"{text.source}, line {error.lineno}, column {error.colno}: this is not valid JSON "
            f"({error.msg}); correct it there, or export the file again"
        ) from None
    except ValueError:
        raise InputError(f"{text.source}: a number has thousands of digits; correct it") from None
    return document if isinstance(document, dict) else {"features": document}


def add_feature(raw: RawNetwork, place: str, feature: Any) -> None:
    try:
        _add(raw, place, feature)
    except InputError as error:
        raise raw.error(place, error) from None


def _add(raw: RawNetwork, place: str, feature: Any) -> None:
    if not isinstance(feature, dict):
        raise InputError('it is not an object; write {"type": "Feature", …}')
    if feature.get("type") == "FeatureCollection":
        raise InputError("it is a FeatureCollection in another; put all features in one list")
    values, geometry = feature.get("properties") or {}, feature.get("geometry") or {}
    if not isinstance(values, dict):
        raise InputError("its properties must be an object or null; correct them")
    values, own_id = with_nested_tags(values), feature.get("id")
    try:
        parts = list(_parts(geometry))
        lines = tuple(_line(part) for kind, part in parts if kind == "LineString" and part)
        points = [_point(part) if part else None for kind, part in parts if kind == "Point"]
    except InputError:
        if "@id" not in values and not ("osm_id" in values and "highway" in values):
            raise
        raw.left_out["with a broken geometry"] += 1  # An export has clipped it.
        return
    if lines or not parts or parts[0][0] == "LineString":
        raw.roads.append(RawRoad(place, values, lines=lines))
    elif len(points) == 1:
        raw.nodes.append(RawNode(place, None if own_id is None else str(own_id), values, points[0]))
    elif points and "id" not in values:  # Such as all the signals of a street.
        raw.nodes += [RawNode(place, None, dict(values), point) for point in points]
    else:
        raw.left_out[geometry["type"]] += 1


def _parts(geometry: Any) -> Iterator[tuple[str, Any]]:
    """The single points, lines and polygons of a geometry, each with its coordinates."""
    if not isinstance(geometry, dict):
        raise InputError("its geometry must be an object or null; correct it")
    kind = geometry.get("type")
    content = geometry.get("geometries" if kind == "GeometryCollection" else "coordinates") or []
    if not isinstance(content, list | tuple):
        raise InputError("its coordinates are not a list; correct them")
    if kind == "GeometryCollection":
        for member in content:
            yield from _parts(member)
    elif kind in ("Point", "LineString", "Polygon", None):
        yield kind or "LineString", content
    elif kind in ("MultiPoint", "MultiLineString", "MultiPolygon"):
        yield from ((kind.removeprefix("Multi"), part) for part in content)
    else:
        raise InputError(f"its geometry is a {kind!r:.40}; make it a LineString or a Point")


def with_nested_tags(values: dict[str, Any]) -> dict[str, Any]:
    """Converters keep OSM's tags in an object, and GDAL and QGIS in one text."""
    tags = values.pop("other_tags", None) or values.pop("tags", None)
    if isinstance(tags, str) and tags.startswith("{"):
        with suppress(ValueError):
            tags = json.loads(tags)
    if not tags:
        return values
    nested = tags if isinstance(tags, dict) else dict(_HSTORE_PAIR.findall(str(tags)))
    return nested | {name: value for name, value in values.items() if value is not None}


def _line(points: Any) -> Polyline:
    if not isinstance(points, list | tuple) or len(points) < 2:
        raise InputError("a line has fewer than two points; complete or remove it")
    return tuple(map(_point, points))


def _point(position: Any) -> Point:
    try:
        point = tuple(map(float, position[:3] if position[2:3] != [None] else position[:2]))
    except (TypeError, ValueError, KeyError, OverflowError):
        point = ()
    if len(point) < 2 or isinstance(position, str) or not math.isfinite(sum(point)):
        raise InputError(f"{position!r:.60} is not a position; give two finite numbers")
    return point


def geojson_text(raw: RawNetwork) -> str:
    """One feature to a line, so that versions of a network can be compared."""
    features = [
        _feature({"id": node.id, **node.values}, "Point", node.point) for node in raw.nodes
    ] + [
        _feature({"from": r.start, "to": r.end, **r.values}, "LineString", r.lines and r.lines[0])
        for r in raw.roads
    ]
    header = _encode({"type": "FeatureCollection", **raw.header})
    return header[:-1] + ', "features": [\n' + ",\n".join(features) + "\n]}\n"


def _feature(values: Mapping[str, Any], kind: str, coordinates: Any) -> str:
    geometry = {"type": kind, "coordinates": coordinates} if coordinates else None
    return _encode({"type": "Feature", "properties": values, "geometry": geometry})
