"""Which reader a file goes to, by its content."""

from __future__ import annotations

from dataclasses import replace
from pathlib import Path, PurePosixPath

from roadbound.errors import InputError
from roadbound.io import unpacking
from roadbound.io.formats import gis
from roadbound.io.formats.geojson import read_geojson
from roadbound.io.formats.graphml import read_graphml
from roadbound.io.formats.osm import is_osm_xml, read_osm, read_osm_xml
from roadbound.io.formats.tntp import is_tntp, read_tntp
from roadbound.io.gmns.folder import Folder, table_name
from roadbound.io.gmns.network import read_gmns
from roadbound.io.raw_network import RawNetwork, Reading
from roadbound.io.tables.nodes import read_node_table
from roadbound.io.text_files import Text, decoded
from roadbound.io.unpacking import Blob, FileName, member_names, read_blob, split_part

_FORMATS = "a GeoJSON, GraphML, OpenStreetMap, GeoPackage, shapefile, GMNS, SUMO or TNTP network"
_GIS = (unpacking.GEOPACKAGE, unpacking.SHAPEFILE)


def read_raw_network(name: FileName, reading: Reading) -> tuple[RawNetwork, Reading]:
    """The network, and the reading with any units that the file settles."""
    path, part = split_part(name)
    given = _opened(path)
    files = _files_in(given)
    if "link" in map(table_name, files):
        _refuse_unused(path, reading, layer=reading.layer)
        return read_gmns(Folder(given), reading, part)
    if isinstance(given, Path) or given.kind in (*_GIS, unpacking.ZIP):
        if not _is_gis(given):
            raise InputError(
                f"{path}: it holds no link.csv, shapefile or GeoPackage; name the network's file"
            )
        _refuse_unused(path, reading)
        return gis.read_gis(given, reading.layer or part), reading
    if given.kind == unpacking.WORKBOOK:
        raise _no_network(str(path))
    text = None if given.kind == unpacking.OSM_PBF else decoded(given)
    if text is None or is_osm_xml(text):
        _refuse_unused(path, replace(reading, bbox=None), layer=reading.layer or part)
        box = reading.bbox
        return read_osm_xml(text, box) if text else read_osm(given.source, given.data, box), reading
    _refuse_unused(path, reading, layer=reading.layer or part)
    del given  # A city's bytes, which its text replaces.
    return _read_text(text, reading)


def _read_text(text: Text, reading: Reading) -> tuple[RawNetwork, Reading]:
    opening = text.content[:1000].lstrip()[:1]
    if opening in "{[":
        return read_geojson(text), reading
    if is_tntp(text):
        return read_tntp(text, reading)
    if opening == "<":
        return read_graphml(text), reading
    raise _no_network(f"{text.source}, line 1")


def add_node_file(raw: RawNetwork, name: FileName, reading: Reading) -> Reading:
    """Add a file of points. The reading that is left lacks the columns that a table has taken."""
    path, part = split_part(name)
    blob, taken = read_blob(path), set[str]()
    if _is_gis(blob):
        points = gis.read_gis(blob, part, only_points=True)
    elif not blob.kind and (text := decoded(blob)).content.lstrip().startswith(("{", "[")):
        points = read_geojson(text)
    else:
        points, taken = read_node_table(blob, part, reading.columns)
    points.roads = [road for road in points.roads if not road.lines]  # Some may be nodes.
    if not points.nodes and not points.roads:
        raise InputError(f"{path}: there are no nodes; give points, or a table of id, x and y")
    raw.node_files.append(points)
    raw.header.pop("simplified", None)  # What OSMnx dropped has been put back.
    return replace(reading, columns={n: c for n, c in reading.columns.items() if n not in taken})


def _opened(path: Path) -> Path | Blob:
    """A folder, which one of its GMNS tables may stand for, or else a file's content."""
    try:
        if path.is_dir():
            next(path.iterdir(), None)
            return path
        if table_name(path.name) in ("link", "node") and path.is_file():
            return (
                path.parent
                if "link" in map(table_name, _files_in(path.parent))
                else read_blob(path)
            )
    except OSError as error:
        raise InputError(f"{path}: cannot read it ({error.strerror}); check the name") from None
    return read_blob(path)


def _files_in(given: Path | Blob) -> list[str]:
    if isinstance(given, Path):
        return [path.name for path in given.iterdir()]
    return member_names(given) if given.kind == unpacking.ZIP else []


def _is_gis(given: Path | Blob) -> bool:
    packed = any(PurePosixPath(file).suffix.lower() in gis.SUFFIXES for file in _files_in(given))
    return packed or (isinstance(given, Blob) and given.kind in _GIS)


def _refuse_unused(path: Path, reading: Reading, layer: str | None = None) -> None:
    if reading.bbox:
        raise InputError(f"{path}: --bbox is only for .osm.pbf and .osm files; leave it out")
    if layer:
        raise InputError(f"{path}: it has no layers; leave out the name {layer!r}")


def _no_network(place: str) -> InputError:
    return InputError(
        f"{place}: this is not {_FORMATS}; give one of those, and a table with --demand, --counts "
        "or --nodes"
    )
