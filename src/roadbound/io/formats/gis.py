"""GeoPackages and shapefiles, through pyogrio."""

from __future__ import annotations

import re
import warnings
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from pathlib import Path, PurePosixPath
from tempfile import TemporaryDirectory
from typing import Any, NamedTuple

import numpy as np

from roadbound.errors import InputError, suggestion
from roadbound.io.build.geometry import parse_lines
from roadbound.io.build.properties import full_name
from roadbound.io.formats.geojson import add_feature, with_nested_tags
from roadbound.io.optional import require
from roadbound.io.raw_network import RawNetwork, RawRoad
from roadbound.io.unpacking import GEOPACKAGE, SHAPEFILE, Blob, member_names, read_blob, read_member
from roadbound.io.writing import as_columns
from roadbound.network.graph import LONLAT

SUFFIXES = (".gpkg", ".shp")
_SIDE_FILES = (".shx", ".dbf", ".prj", ".cpg")
_WHAT = "a GeoPackage or a shapefile"
# The layers of OSMnx, Geofabrik, AequilibraE and GDAL's OSM driver, among others.
_ROAD_WORDS = frozenset({"edges", "roads", "links", "streets", "lines"})
_NODE_WORDS = frozenset({"nodes", "traffic", "points", "junctions"})


class _Layer(NamedTuple):
    name: str
    kind: str
    path: Path


def read_gis(given: Blob | Path, layer: str | None, only_points: bool = False) -> RawNetwork:
    """One layer of roads with its nodes, from a file, a zip archive or a folder."""
    source = str(given) if isinstance(given, Path) else given.source
    pyogrio = require("pyogrio", source, _WHAT)
    with _on_disk(given) as paths, _through_gdal(pyogrio, source):
        layers = [
            _Layer(str(name), str(kind), path)
            for path in paths
            for name, kind in pyogrio.list_layers(path)
            if kind and "Polygon" not in kind
        ]
        points = [one for one in layers if "Point" in one.kind]
        if only_points:
            mixed = [one for one in layers if "Line" not in one.kind]
            return _read(pyogrio, source, _choose(source, mixed, layer, _NODE_WORDS, "points"))
        lines = [one for one in layers if one not in points]
        roads = _choose(source, lines, layer, _ROAD_WORDS, "lines")
        raw, nodes = _read(pyogrio, source, roads), _usual(points, _NODE_WORDS)
        if len(nodes) == 1:
            raw.node_files.append(file := _read(pyogrio, source, nodes[0]))
            # OSM's layers of points hold shops and trees too.
            file.from_osm = "nodes" not in nodes[0].name.lower() and any(
                "osm_id" in node.values for node in file.nodes
            )
        if len(layers) > 1:
            read = [roads.name, *(one.name for one in nodes if len(nodes) == 1)]
            raw.assumptions.append(f"Of {len(layers)} layers, these are read: {', '.join(read)}")
        if points and len(nodes) != 1:
            raw.warnings.append(
                f"No layer of points is read; if one holds nodes or signals, add --nodes "
                f"{source}#{points[0].name}"
            )
        return raw


def warn_of_points_beside(raw: RawNetwork) -> None:
    """A shapefile holds one layer, so the signals of its roads are in another."""
    path = Path(raw.source or "")
    if path.suffix.lower() != ".shp" or raw.node_files or not path.is_file():
        return
    others = [
        _Layer(other.stem, "", other)
        for other in sorted(path.parent.iterdir())
        if other.suffix.lower() == ".shp" and other.name != path.name
    ]
    for nodes in _usual(others, _NODE_WORDS)[:1]:
        raw.warnings.append(
            f"{nodes.path.name} lies beside {path.name}, and is not read; if it holds these "
            f"roads' nodes or signals, add --nodes {nodes.path}"
        )


@contextmanager
def _on_disk(given: Blob | Path) -> Iterator[list[Path]]:
    """GDAL reads what a file's content says, so it is shown only files of these two kinds."""
    if isinstance(given, Path):
        files = sorted(path for path in given.iterdir() if path.suffix.lower() in SUFFIXES)
        yield [_checked(path, str(path)) for path in files]
    elif given.path and given.path.suffix.lower() in SUFFIXES:
        yield [_checked(given.path, given.source)]
    elif given.kind == SHAPEFILE:
        raise InputError(f"{given.source}: give a shapefile's .shp, or a zip of all its files")
    else:
        with TemporaryDirectory() as folder:
            if given.kind == GEOPACKAGE:
                Path(folder, "unpacked.gpkg").write_bytes(given.data)
            else:
                _extract(given, Path(folder))
            files = sorted(path for path in Path(folder).iterdir() if path.suffix in SUFFIXES)
            yield [_checked(path, f"{given.source}, {path.name}") for path in files]


def _extract(archive: Blob, folder: Path) -> None:
    for name in member_names(archive):
        member = PurePosixPath(name.replace("\\", "/"))
        target = folder / (re.sub(r"[^\w -]", "_", member.stem)[:100] + member.suffix.lower())
        if member.suffix.lower() in SUFFIXES + _SIDE_FILES:
            if target.exists():
                raise InputError(f"{archive.source}: it holds {member.name} twice; unpack it")
            target.write_bytes(read_member(archive, name))


def _checked(path: Path, source: str) -> Path:
    blob = read_blob(path)
    if blob.kind not in (GEOPACKAGE, SHAPEFILE) or not blob.path:
        raise InputError(f"{source}: this is not {_WHAT}; export it again")
    for suffix in (".shx", ".dbf") if blob.kind == SHAPEFILE else ():
        if not _has_side_file(path, suffix):
            raise InputError(f"{source}: its {suffix} file is missing; keep the two together")
    return path.absolute()


def _has_side_file(path: Path, suffix: str) -> bool:
    return path.with_suffix(suffix).exists() or path.with_suffix(suffix.upper()).exists()


@contextmanager
def _through_gdal(pyogrio: Any, source: str) -> Iterator[None]:
    errors = pyogrio.errors
    try:
        with warnings.catch_warnings(action="ignore"):  # Of M values and of a file's version.
            yield
    except (errors.DataSourceError, errors.DataLayerError, UnicodeError) as error:
        raise InputError(f"{source}: it cannot be read ({error!s:.200}); export it again") from None


def _usual(layers: list[_Layer], words: frozenset[str]) -> list[_Layer]:
    return [one for one in layers if words & set(re.split(r"[\W_]+", one.name.lower()))]


def _choose(
    source: str, layers: list[_Layer], name: str | None, words: frozenset[str], kind: str
) -> _Layer:
    names = [one.name for one in layers]
    if not layers:
        cure = "give a file of points with --nodes" if kind == "lines" else "give one that has"
        raise InputError(f"{source}: it has no layer of {kind}; {cure}")
    if name is None:
        chosen = layers if len(layers) == 1 else _usual(layers, words)
        fault = f"it has {len(layers)} layers of {kind}."
    else:
        chosen = [one for one in layers if one.name.casefold() == name.casefold()]
        fault = f"it has no layer of {kind} named {name!r}.{suggestion(name, names)}"
    if len(chosen) != 1:
        option = "--layer NAME" if kind == "lines" else f"{source}#NAME"
        raise InputError(f"{source}: {fault} Name one of {', '.join(names)}, as {option}")
    return chosen[0]


def _read(pyogrio: Any, source: str, layer: _Layer) -> RawNetwork:
    import shapely

    meta, ids, wkb, fields = pyogrio.raw.read(
        layer.path, layer=layer.name, return_fids=True, datetime_as_string=True
    )
    raw = RawNetwork(source, geographic=True)
    if meta["crs"] and "undefined" not in meta["crs"][:50].lower():
        raw.header["crs"] = meta["crs"]
    names, columns = list(meta["fields"]), [field.tolist() for field in fields]
    if layer.path.suffix.lower() == ".shp":
        names = [full_name(name) for name in names]
        if not _has_side_file(layer.path, ".cpg"):
            columns = [list(map(_as_utf8, column)) for column in columns]
    shapes = shapely.from_wkb(wkb, on_invalid="ignore")
    for index, (shape, lines) in enumerate(zip(shapes, parse_lines(shapes), strict=True)):
        place = f"{layer.name}, feature {ids[index]}"
        # A GIS has no other way to leave a number out than NaN.
        values = {
            name: value
            for name, column in zip(names, columns, strict=True)
            if (value := column[index]) is not None and value == value
        }
        if lines:
            raw.roads.append(RawRoad(place, with_nested_tags(values), lines=lines))
        else:
            geometry = None if shape is None or shape.is_empty else shape.__geo_interface__
            add_feature(raw, place, {"properties": values, "geometry": geometry})
    return raw


def _as_utf8(value: Any) -> Any:
    """GDAL reads a shapefile of no stated encoding as Latin-1, though most are UTF-8."""
    try:
        return value.encode("latin-1").decode() if isinstance(value, str) else value
    except UnicodeError:
        return value


def geopackage_bytes(
    features: Sequence[Mapping[str, Any]], layer: str, notes: Mapping[str, list[Any]], target: str
) -> bytes:
    """A layer of GeoJSON features, and a table of ``notes``."""
    import shapely

    pyogrio = require("pyogrio", target, "a GeoPackage")
    shapes = [f["geometry"] and shapely.geometry.shape(f["geometry"]) for f in features]
    kind = next((shape.geom_type for shape in shapes if shape is not None), "LineString")
    wkb = shapely.to_wkb(np.array(shapes, dtype=object))
    tables = (
        (layer, as_columns([f["properties"] for f in features]), wkb, kind, LONLAT),
        ("notes", notes, None, None, None),
    )
    with TemporaryDirectory() as folder, _through_gdal(pyogrio, target):
        path = Path(folder, "results.gpkg")
        for name, columns, geometry, geometry_type, crs in tables:
            pyogrio.raw.write(
                path,
                geometry,
                [_field(cells) for cells in columns.values()],
                list(columns),
                field_mask=[
                    np.array([c is None for c in cells], bool) for cells in columns.values()
                ],
                layer=name,
                driver="GPKG",
                geometry_type=geometry_type,
                crs=crs,
            )
        return path.read_bytes()


def _field(cells: list[Any]) -> Any:
    kinds = {type(cell) for cell in cells if cell is not None}
    for dtype, allowed in (
        (np.float64, set()),
        (np.bool_, {bool}),
        (np.int64, {int}),
        (np.float64, {int, float}),
    ):
        if kinds <= allowed:
            return np.array([cell or 0 for cell in cells], dtype)
    texts = (str(cell).encode(errors="replace").decode() for cell in cells)
    return np.array(list(texts), object)
