"""Reading a file as text, however it was saved."""

from __future__ import annotations

import codecs
import re
from collections.abc import Sequence
from typing import NamedTuple

from roadbound.errors import InputError
from roadbound.io.unpacking import ZIP, Blob, read_blob
from roadbound.io.unpacking import FileName as FileName
from roadbound.network.places.lookup import western

# UTF-32's little-endian mark starts with UTF-16's.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)
_DECLARED = re.compile(rb"""\s*<\?xml[^>]*encoding\s*=\s*["']([\w.-]+)""")
_STRAY = re.compile("[\udc80-\udcff]")
_BINARY = re.compile(rb"[\x00-\x08\x0e-\x19]")


class Text(NamedTuple):
    """A file's content, with its name for messages. ``labels`` name a DataFrame's rows."""

    source: str
    content: str
    warnings: tuple[str, ...]
    labels: Sequence[object] = ()


def read_text(path: FileName) -> Text:
    return decoded(read_blob(path))


def decoded(blob: Blob) -> Text:
    """By the file's byte-order mark or XML declaration, else as UTF-8, else as Windows-1252."""
    path, raw = blob.source, blob.data
    if blob.kind == ZIP:
        raise InputError(f"{path}: this zip archive does not hold just one file; unpack it")
    if blob.kind:
        raise InputError(
            f"{path}: this is {blob.kind}, where text is needed; check the file's name"
        )
    warnings: tuple[str, ...] = ()
    marked = _marked_encoding(raw)
    try:
        content = raw.decode(marked or "utf-8")
    except LookupError:
        raise InputError(f"{path}: its encoding {marked} is unknown; save it as UTF-8") from None
    except UnicodeError as error:
        at = getattr(error, "start", 0)
        line = raw.count(b"\n", 0, at) + 1
        if _BINARY.search(raw) and not marked:
            raise _not_text(path) from None
        if marked:
            raise InputError(
                f"{path}, line {line}: this is not {marked} text; save it as UTF-8"
            ) from None
        content, guess = _guessed(raw)
        near = western(raw[max(at - 8, 0) : at + 8]).strip()
        warnings = (
            f"{path} is not UTF-8, so {guess} read as Windows-1252; if {near!r} in line {line} "
            "looks wrong, save it as UTF-8",
        )
    if "\x00" in content:
        raise _not_text(path)
    content = content.lstrip("\ufeff").rstrip("\x1a")
    if "\n" not in content:
        content = content.replace("\r", "\n")
    if not content or content.isspace():
        raise InputError(f"{path}: it is empty; export it again")
    return Text(str(path), content, warnings)


def _guessed(raw: bytes) -> tuple[str, str]:
    """UTF-8 into which a few letters were pasted from a code page, or else all a code page."""
    mixed = raw.decode("utf-8", "surrogateescape")
    stray = len(_STRAY.findall(mixed))
    if len(mixed) - len(mixed.encode("ascii", "ignore")) - stray < 2 * stray:
        return western(raw), "it is"
    return _STRAY.sub(lambda byte: western(bytes([ord(byte[0]) - 0xDC00])), mixed), "some bytes are"


def _not_text(path: str) -> InputError:
    return InputError(
        f"{path}: this is a binary file of a kind that is not read; export it as GeoPackage, "
        "GeoJSON, CSV or .xlsx, or give a shapefile's .shp"
    )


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
