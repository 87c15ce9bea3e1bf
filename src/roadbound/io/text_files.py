"""Reading a file as text, however it was saved."""

from __future__ import annotations

import codecs
import os
import re
from pathlib import Path
from typing import NamedTuple

from roadbound.errors import InputError

FileName = str | os.PathLike[str]
LARGEST_FILE = 2**30
_CHUNK = 2**24
# UTF-32's little-endian mark starts with UTF-16's.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)
_DECLARED = re.compile(rb"""\s*<\?xml[^>]*encoding\s*=\s*["']([\w.-]+)""")
_NOT_TEXT = {
    b"PK\x03\x04": "a zip archive or a workbook; unpack it, or save the sheet as CSV",
    b"\xd0\xcf\x11\xe0": "an Excel workbook; save the sheet as CSV",
    b"\x1f\x8b": "compressed; unpack it first",
    b"SQLite format": "a GeoPackage; export its roads as GeoJSON",
    b"\x00\x00\x27\x0a": "a shapefile; export it as GeoJSON",
}


class Text(NamedTuple):
    """A file's content, with its name for messages."""

    source: str
    content: str
    warnings: tuple[str, ...]


def read_text(path: FileName) -> Text:
    """By the file's byte-order mark or XML declaration, else as UTF-8, else as Windows-1252."""
    raw = _read_bytes(path)
    for start, advice in _NOT_TEXT.items():
        if raw.startswith(start):
            raise InputError(f"{path}: this is {advice}")
    warnings: tuple[str, ...] = ()
    marked = _marked_encoding(raw)
    try:
        content = raw.decode(marked or "utf-8")
    except LookupError:
        raise InputError(f"{path}: its encoding {marked} is unknown; save it as UTF-8") from None
    except UnicodeError as error:
        at = getattr(error, "start", 0)
        line = raw.count(b"\n", 0, at) + 1
        content = raw.decode("cp1252", "replace")
        if marked or "\ufffd" in content:
            raise InputError(
                f"{path}, line {line}: this is not {marked or 'UTF-8'} text; save it as UTF-8"
            ) from None
        warnings = (
            f"{path} is not UTF-8, so it is read as Windows-1252; if "
            f"{content[max(at - 8, 0) : at + 8].strip()!r} in line {line} looks wrong, save it as "
            "UTF-8",
        )
    if "\x00" in content:
        raise InputError(f"{path}: this is not a text file; export it as GeoJSON, GraphML or CSV")
    content = content.lstrip("\ufeff").rstrip("\x1a")
    if "\n" not in content:
        content = content.replace("\r", "\n")
    if not content or content.isspace():
        raise InputError(f"{path}: it is empty; export it again")
    return Text(str(path), content, warnings)


def _read_bytes(path: FileName) -> bytes:
    chunks: list[bytes] = []
    try:
        with Path(path).open("rb") as file:
            size = os.fstat(file.fileno()).st_size
            while size <= LARGEST_FILE and (chunk := file.read(_CHUNK)):
                chunks.append(chunk)
                size = max(size, sum(map(len, chunks)))  # A pipe states no size.
    except OSError as error:
        raise InputError(f"{path}: cannot read it ({error.strerror}); check the name") from None
    if size > LARGEST_FILE:
        raise InputError(f"{path}: it is over the limit of 1 GiB; cut out the area that you need")
    return b"".join(chunks)


def _marked_encoding(raw: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if raw.startswith(mark):
            return encoding
    if len(raw) >= 4 and raw[:4].count(0) == 2 and raw[0] != raw[1]:
        return "utf-16-le" if raw[0] else "utf-16-be"
    declared = _DECLARED.match(raw[:200])
    name = declared[1].decode().lower() if declared else "utf"
    # Editors change the bytes and leave the declaration, and this one was legible as ASCII.
    return None if name.startswith("utf") else name
