"""GeoJSON: roads as lines, and nodes as points."""

from __future__ import annotations

import json
import math
import re
from collections.abc import Mapping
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
        try:
            _add(raw, f"feature {number}", feature)
        except InputError as error:
            raise raw.error(f"feature {number}", error) from None
    return raw


def _document(text: Text) -> dict[str, Any]:
    try:
        document = json.loads(text.content)
    except json.JSONDecodeError as error:
        raise InputError(
            f"{text.source}, line {error.lineno}, column {error.colno}: this is not valid JSON "
            f"({error.msg}); correct it there, or export the file again"
        ) from None
    except ValueError:
        raise InputError(f"{text.source}: a number has thousands of digits; correct it") from None
    return document if isinstance(document, dict) else {"features": document}


def _add(raw: RawNetwork, place: str, feature: Any) -> None:
    if not isinstance(feature, dict):
        raise InputError('it is not an object; write {"type": "Feature", …}')
    values, geometry = feature.get("properties") or {}, feature.get("geometry") or {}
    if not isinstance(values, dict) or not isinstance(geometry, dict):
        raise InputError("its properties and its geometry must be objects or null; correct them")
    if "tags" in values or "other_tags" in values:
        values = _nested_tags(values) | values
    kind, coordinates = geometry.get("type"), geometry.get("coordinates") or []
    if not isinstance(coordinates, list):
        raise InputError("its coordinates are not a list; correct them")
    if kind == "MultiPoint" and len(coordinates) == 1:
        kind, coordinates = "Point", coordinates[0]
    if kind == "Point":
        own_id = None if feature.get("id") is None else str(feature["id"])
        raw.nodes.append(
            RawNode(place, own_id, values, _point(coordinates) if coordinates else None)
        )
    elif kind in ("LineString", "MultiLineString", None):
        parts = coordinates if kind == "MultiLineString" else [coordinates]
        raw.roads.append(RawRoad(place, values, lines=tuple(_line(part) for part in parts if part)))
    elif kind in ("Polygon", "MultiPolygon", "MultiPoint"):
        raw.left_out[kind] += 1
    else:
        raise InputError(f"its geometry is a {kind!r:.40}; make it a LineString or a Point")


def _nested_tags(values: dict[str, Any]) -> dict[str, Any]:
    """Converters keep OSM's tags in an object, and GDAL and QGIS in one text."""
    tags = values.pop("other_tags", None) or values.pop("tags", None)
    return tags if isinstance(tags, dict) else dict(_HSTORE_PAIR.findall(str(tags)))


def _line(points: Any) -> Polyline:
    if not isinstance(points, list) or len(points) < 2:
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
