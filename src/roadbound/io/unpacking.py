"""A file's bytes, unpacked if it is compressed, and what kind of file they make."""

from __future__ import annotations

import io
import os
import re
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from importlib import import_module
from pathlib import Path, PurePosixPath
from typing import IO, NamedTuple

from roadbound.errors import InputError

FileName = str | os.PathLike[str]
LARGEST_FILE = 2**30
_CHUNK = 2**24
_MOST_LAYERS = 3

ZIP, WORKBOOK, GEOPACKAGE = "a zip archive", "an Excel workbook", "a GeoPackage"
SHAPEFILE, OSM_PBF = "a shapefile", "an OpenStreetMap extract"
_COMPRESSIONS = {"gzip": rb"\x1f\x8b", "bz2": rb"BZh[1-9](1AY&SY|\x17rE8P)", "lzma": rb"\xfd7zXZ\0"}
_READ = {
    ZIP: rb"PK(\x03\x04|\x05\x06)",
    GEOPACKAGE: rb"SQLite format 3\0",
    SHAPEFILE: rb"\0\0\x27\x0a",
    OSM_PBF: rb"\0\0..\x0a\x09OSMHeader",
}
_NOT_READ = {
    "an OpenDocument file; save it as .xlsx or CSV": rb"PK.{28}mimetypeapplication/vnd\.oasis",
    "an old or locked Office file; save it as .xlsx with no password, or as CSV": rb"\xd0\xcf\x11",
    "packed with 7-Zip, RAR, Zstandard or tar; unpack it first": (
        rb"7z\xbc\xaf|Rar!\x1a|\x28\xb5\x2f\xfd|.{257}ustar[\0 ]"
    ),
    "a Parquet or FlatGeobuf file; export it as GeoPackage or CSV": rb"PAR1\x15|fgb\x03",
    "in the o5m format; convert it to .osm.pbf": rb"\xff\xe0\x04o5",
    "a picture or a PDF; give the data that it was made from": rb"\x89PNG|\xff\xd8\xff|%PDF-",
}


class Blob(NamedTuple):
    """``kind`` is None for what may be text. ``path`` is None unless the bytes lie there as is."""

    source: str
    data: bytes
    kind: str | None
    path: Path | None = None


def split_part(name: FileName) -> tuple[Path, str | None]:
    """A file, and the sheet, layer or plan that is named after a ``#``."""
    text = os.fspath(name)
    # Unlike Path's, these tests do not raise on a name that is too long.
    if not os.path.exists(text):  # noqa: PTH110
        for mark in re.finditer("#", text):
            if os.path.exists(text[: mark.start()]):  # noqa: PTH110
                return Path(text[: mark.start()]), text[mark.end() :]
    return Path(text), None


def read_blob(path: FileName) -> Blob:
    try:
        with Path(path).open("rb") as file:
            check_size(path, os.fstat(file.fileno()).st_size)
            data = _within_limit(path, file)
    except OSError as error:
        raise InputError(f"{path}: cannot read it ({error.strerror}); check the name") from None
    blob = unpacked(str(path), data)
    return blob._replace(path=Path(path)) if blob.data is data and Path(path).is_file() else blob


def unpacked(source: str, data: bytes) -> Blob:
    """What gzip, bzip2, xz or a zip archive of one file holds; else the bytes themselves."""
    for _ in range(_MOST_LAYERS + 1):
        if advice := _match(_NOT_READ, data):
            raise InputError(f"{source}: this is {advice}")
        blob = Blob(source, data, _match(_READ, data))
        if module := _match(_COMPRESSIONS, data):
            with _unpacking(source), import_module(module).open(io.BytesIO(data)) as file:
                data = _within_limit(source, file)
        elif blob.kind != ZIP:
            return blob
        elif "[Content_Types].xml" in (names := member_names(blob)):
            return blob._replace(kind=WORKBOOK)
        elif len(names) != 1:
            return blob
        else:
            data = read_member(blob, names[0])
    raise InputError(f"{source}: it is packed over {_MOST_LAYERS} times; unpack it first")


def unpacking_stream(file: io.BufferedReader) -> IO[bytes]:
    """For a reader that takes a file bit by bit, and checks its size itself."""
    module = _match(_COMPRESSIONS, file.peek(10))
    stream: IO[bytes] = import_module(module).open(file) if module else file
    return stream


def member_names(archive: Blob) -> list[str]:
    """The files in a zip archive, without those that macOS adds."""
    import zipfile

    with _unpacking(archive.source), zipfile.ZipFile(io.BytesIO(archive.data)) as opened:
        members = opened.infolist()
    # zipfile never gives more of a member than its stated size.
    check_size(archive.source, sum(member.file_size for member in members))
    names = (member.filename for member in members if not member.is_dir())
    return [name for name in names if not PurePosixPath(name).name.startswith(("._", ".DS_"))]


def read_member(archive: Blob, name: str) -> bytes:
    import zipfile

    with (
        _unpacking(archive.source),
        zipfile.ZipFile(io.BytesIO(archive.data)) as opened,
        opened.open(name) as member,
    ):
        return _within_limit(archive.source, member)


def check_size(source: object, size: int) -> None:
    if size > LARGEST_FILE:
        raise InputError(
            f"{source}: it is over the limit of 1 GiB, which holds after unpacking too; cut out "
            "the area that you need"
        )


def _within_limit(source: object, file: IO[bytes]) -> bytes:
    """A pipe and a compressed stream state no size."""
    chunks, size = [], 0
    while chunk := file.read(_CHUNK):
        chunks.append(chunk)
        check_size(source, size := size + len(chunk))
    return b"".join(chunks)


def _match(patterns: dict[str, bytes], data: bytes) -> str | None:
    found = (name for name, start in patterns.items() if re.match(start, data[:300], re.DOTALL))
    return next(found, None)


@contextmanager
def _unpacking(source: str) -> Iterator[None]:
    import lzma
    import zipfile

    try:
        yield
    except InputError:
        raise
    except RuntimeError:
        raise InputError(
            f"{source}: it has a password or an unusual compression; unpack it first"
        ) from None
    except (OSError, EOFError, ValueError, zlib.error, lzma.LZMAError, zipfile.BadZipFile):
        raise InputError(f"{source}: it is damaged or cut short; download it again") from None
