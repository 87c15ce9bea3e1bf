"""SUMO's XML, compressed or not, as a stream of elements that know their line."""

from __future__ import annotations

import lzma
import math
import zlib
from collections.abc import Collection, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import NoReturn, TypeVar
from xml.parsers import expat

from pydantic import ValidationError

from roadbound.errors import InputError, explain, suggestion
from roadbound.io.formats.graphml import DEEPEST
from roadbound.io.unpacking import LARGEST_FILE, FileName, unpacking_stream
from roadbound.io.values import clock_time, flag

CONFIGURATIONS = ("configuration", "sumoConfiguration")
DEMANDS = ("routes", "trips", "flows", "route-alternatives", "additional", "add", "vTypes")
# SUMO takes an element wherever it stands: in a further wrapper, or as the whole of its file.
_WRAPPERS = frozenset({*DEMANDS, "additionals", "tlLogics", "tazs"})
_WHOLE_FILES = frozenset({"tlLogic", "vType", "vTypeDistribution", "routeDistribution", "rerouter"})
ROOTS = frozenset({"net", *CONFIGURATIONS, *DEMANDS})
_ENDINGS = {".sumocfg": "configuration", ".net.xml": "net", ".rou.xml": "routes"}
_CHUNK = 2**16
_DEEPEST_INCLUDE = 20
_MOST_INCLUDES = 10_000
_Known = TypeVar("_Known")


@dataclass(slots=True, eq=False)
class Element:
    tag: str
    values: dict[str, str]
    source: str
    line: int
    children: list[Element]

    @property
    def place(self) -> str:
        return f"{self.source}, line {self.line}"

    def error(self, message: object) -> InputError:
        name = f" {self.values['id']!r:.80}" if "id" in self.values else ""
        return InputError(f"{self.place} ({self.tag}{name}): {message}")

    @contextmanager
    def blamed(self) -> Iterator[None]:
        """A model that refuses this element's values says so at this line."""
        try:
            yield
        except ValidationError as error:
            raise self.error(explain(error)) from None

    def all(self, tag: str) -> list[Element]:
        return [child for child in self.children if child.tag == tag]

    def text(self, name: str) -> str:
        if not (text := self.values.get(name)):
            raise self.error(f"{name} is missing; give it a value")
        return text

    def number(self, name: str, default: float | None = None, least: float = -math.inf) -> float:
        if default is not None and name not in self.values:
            return default
        return self.parse(name, self.text(name), least)

    def parse(self, name: str, text: str, least: float = -math.inf) -> float:
        """One number out of the attribute ``name``."""
        try:
            value = float(text)
        except ValueError:
            value = math.nan
        if not math.isfinite(value) or "_" in text:
            raise self.error(f"{name} has {text!r:.60}, which is not a number; correct it")
        if value < least:
            raise self.error(f"{name} is {value:g}; give {least:g} or more")
        return value

    def count(self, name: str, default: int | None = None, least: int = 0) -> int:
        value = self.number(name, default, least)
        if value % 1:
            raise self.error(f"{name} is {value:g}; give a whole number")
        return int(value)

    def time(self, name: str, default: float | None = None) -> float:
        if default is not None and name not in self.values:
            return default
        text = self.text(name)
        if ":" not in text:
            return self.parse(name, text)
        try:
            return clock_time(name, text)
        except InputError as error:
            raise self.error(error) from None

    def flag(self, name: str) -> bool:
        word = self.values.get(name, "false")
        try:
            return flag(name, {"on": "1", "x": "1", "off": "0", "-": "0"}.get(word, word))
        except InputError as error:
            raise self.error(error) from None

    def look_up(self, kind: str, name: str, known: Mapping[str, _Known], cure: str) -> _Known:
        if name not in known:
            hint = suggestion(name, known)
            cure = f".{hint} If not, {cure}" if hint else f"; {cure}"
            raise self.error(f"there is no {kind} {name!r:.80}{cure}")
        return known[name]

    def file(self, name: str) -> Path:
        """A file that this element names, which lies relative to the element's own."""
        folder = Path(self.source).parent
        for path in (folder / name, folder / name.replace("\\", "/")):
            if is_file(path):
                return path
        raise self.error(f"there is no file {folder / name}; correct the name, or put it there")


def is_file(path: FileName) -> bool:
    try:
        return Path(path).is_file()
    except OSError:  # Such as a name that is too long.
        return False


def split_files(names: FileName) -> list[FileName]:
    """The files of a list with commas, unless that is one file's own name."""
    return [names] if is_file(names) else [name.strip() for name in str(names).split(",")]


def root_of(path: FileName) -> str | None:
    """The outermost tag of an XML file, or what its name promises. A pipe is left unread."""
    if not is_file(path):
        return None
    try:
        return read_root(path).tag
    except InputError:  # The file's own reader will say what is wrong.
        name = Path(path).name.lower().removesuffix(".gz")
        return next((tag for end, tag in _ENDINGS.items() if name.endswith(end)), None)


def read_root(path: FileName) -> Element:
    """The outermost element, with only its attributes."""
    parser, chunks = _Parser(path), _chunks(path)
    try:
        while parser.root is None:
            parser.feed(next(chunks))
    except InputError:
        if parser.root is None:
            raise
    return parser.root


def read_elements(path: FileName, refused: Collection[str] = ()) -> Iterator[Element]:
    """Each child of the outermost element, whole, with every ``<include>`` followed.

    ``refused`` are the outermost tags that show a file of another kind.
    """
    return _with_includes(path, refused, (), [])


def _with_includes(
    path: FileName, refused: Collection[str], within: tuple[Path, ...], included: list[Path]
) -> Iterator[Element]:
    parser, within = _Parser(path), (*within, Path(path).resolve())
    for chunk in _chunks(path):
        for element in parser.feed(chunk):
            if parser.root and parser.root.tag in refused:
                raise parser.root.error("this is no file of routes or additions; name one")
            if element.tag != "include":
                yield element
                continue
            included.append(other := element.file(element.text("href")))
            if other.resolve() in within or len(within) > _DEEPEST_INCLUDE:
                raise element.error("the files include each other without end; remove this line")
            if len(included) > _MOST_INCLUDES:
                raise element.error(f"over {_MOST_INCLUDES:,} files are included; join them")
            yield from _with_includes(other, refused, within, included)


def _chunks(path: FileName) -> Iterator[bytes]:
    """The unpacked bytes, and an empty chunk at their end."""
    size = 0
    try:
        with Path(path).open("rb") as file:
            stream = unpacking_stream(file)
            while chunk := stream.read(_CHUNK):
                size += len(chunk)
                if size > LARGEST_FILE:
                    raise InputError(
                        f"{path}: unpacked, it is over the limit of 1 GiB; cut out the area that "
                        "you need"
                    )
                yield chunk
    except (EOFError, zlib.error, lzma.LZMAError, OSError) as error:
        if reason := getattr(error, "strerror", None):
            raise InputError(f"{path}: cannot read it ({reason}); check the name") from None
        raise InputError(
            f"{path}: its packed data is damaged or cut short; copy or pack the file again"
        ) from None
    if not size:
        raise InputError(f"{path}: it is empty; export it again")
    yield b""


class _Parser:
    def __init__(self, path: FileName) -> None:
        self._source = str(path)
        self.root: Element | None = None
        self._whole: Element | None = None  # The one that is being gathered with its children.
        self._open: list[Element] = []
        self._finished: list[Element] = []
        self._expat = parser = expat.ParserCreate()
        parser.StartElementHandler, parser.EndElementHandler = self._start, self._end
        parser.EntityDeclHandler = parser.SkippedEntityHandler = self._refuse_entity

    def feed(self, chunk: bytes) -> list[Element]:
        """The children of the root that this chunk completes."""
        try:
            self._expat.Parse(chunk, not chunk)
        except expat.ExpatError as error:
            raise InputError(
                f"{self._source}, line {error.lineno}, column {error.offset + 1}: this is not "
                f"valid XML ({expat.ErrorString(error.code)}); correct it there, or export the "
                "file again"
            ) from None
        except InputError:
            raise
        except (LookupError, ValueError):
            self._refuse("its encoding cannot be read; save it as UTF-8")
        finished, self._finished = self._finished, []
        return finished

    def _refuse(self, message: str) -> NoReturn:
        raise InputError(f"{self._source}, line {self._expat.CurrentLineNumber}: {message}")

    def _refuse_entity(self, *_: object) -> NoReturn:
        self._refuse("XML entities can expand without end or read other files; remove the DOCTYPE")

    def _start(self, tag: str, values: dict[str, str]) -> None:
        element = Element(tag, values, self._source, self._expat.CurrentLineNumber, [])
        if len(self._open) > DEEPEST:
            self._refuse(f"elements are nested over {DEEPEST} deep; export the file again")
        if self._whole is not None:
            self._open[-1].children.append(element)
        elif tag in _WHOLE_FILES or (self._open and tag not in _WRAPPERS):
            self._whole = element
        self.root = self.root or element
        self._open.append(element)

    def _end(self, _: str) -> None:
        if (element := self._open.pop()) is self._whole:
            self._finished.append(element)
            self._whole = None
