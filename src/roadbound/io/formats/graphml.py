"""GraphML, as NetworkX, OSMnx, Gephi, igraph and yEd write it. It is read as a stream."""

from __future__ import annotations

from typing import NoReturn
from xml.parsers import expat

from roadbound.io.formats.graphml_edges import EDGE_ID, read_plain_edges
from roadbound.io.raw_network import RawNetwork, RawNode, RawRoad
from roadbound.io.text_files import Text

DEEPEST = 100
_CHUNK = 2**20


def read_graphml(text: Text) -> RawNetwork:
    return _Reader(text).read()


class _Reader:
    def __init__(self, text: Text) -> None:
        self._content = text.content.lstrip()
        self._skipped_lines = text.content.count("\n", 0, len(text.content) - len(self._content))
        self._raw = RawNetwork(text.source, warnings=list(text.warnings))
        self._names: dict[str, str] = {}
        self._defaults: dict[str, dict[str, str]] = {"node": {}, "edge": {}}
        self._key: dict[str, str] = {}
        self._owners = [self._raw.header]  # Whose values a <data> sets.
        self._name, self._pieces = "", list[str]()
        self._depth = self._graphs = 0
        self._from_osmnx = self._in_label = False
        self._undirected = [False]  # The default of each graph that is open.
        self._from_igraph = "Created by igraph" in self._content[:1000]
        self._parser = parser = expat.ParserCreate()
        parser.buffer_text = True
        parser.StartElementHandler, parser.EndElementHandler = self._start, self._end
        parser.CharacterDataHandler = self._pieces.append
        parser.EntityDeclHandler = parser.SkippedEntityHandler = self._refuse_entity

    def read(self) -> RawNetwork:
        try:
            self._parse(self._take_plain_edges(), len(self._content))
            self._parser.Parse("", True)
        except expat.ExpatError as error:
            raise self._raw.error(
                f"line {error.lineno + self._skipped_lines}, column {error.offset + 1}",
                f"this is not valid XML ({expat.ErrorString(error.code)}); correct it there, or "
                "export the file again",
            ) from None
        finally:
            del self._parser  # It refers back to this reader.
        return self._raw

    def _parse(self, start: int, end: int) -> None:
        for first in range(start, end, _CHUNK):
            self._parser.Parse(self._content[first : min(first + _CHUNK, end)], False)

    def _take_plain_edges(self) -> int:
        """Read up to the edges, and those too if they are plain. Tell how far that is."""
        content, raw = self._content, self._raw
        start, end = content.find("<edge "), content.rfind("</edge>")
        before, after = content[: max(start, 0)], content[end + len("</edge>") :]
        # Only outside comments and other tags is that text surely an edge.
        if not 0 < start < end or "<!" in before or "<?" in before[1:] or "edge" in after:
            return 0
        if not before.rstrip().endswith(">"):
            return 0
        self._parse(0, start)
        in_directed_graph = (self._depth, self._undirected) == (2, [False, False])
        if not in_directed_graph or raw.roads or self._defaults["edge"]:
            return start
        line = before.count("\n") + 1 + self._skipped_lines
        raw.table = read_plain_edges(content, start, end, line, self._names)
        if raw.table is None:
            return start
        columns, ids = raw.table.values, raw.table.values.pop(EDGE_ID)
        columns.pop("", None)
        if self._from_osmnx and any(ids):
            stated = columns.pop("key", ids)
            keys = [own or edge_id or None for own, edge_id in zip(stated, ids, strict=True)]
            raw.table = raw.table._replace(values={"key": keys, **columns})
        # The parser sees blanks in their place, so that its own lines and columns stay true.
        end += len("</edge>")
        last_line = end - max(content.rfind("\n", start, end) + 1, start)
        self._parser.Parse("\n" * content.count("\n", start, end) + " " * last_line, False)
        return end

    def _place(self) -> str:
        return f"line {self._parser.CurrentLineNumber + self._skipped_lines}"

    def _refuse(self, message: str) -> NoReturn:
        raise self._raw.error(self._place(), message)

    def _refuse_entity(self, *_: object) -> NoReturn:
        self._refuse("XML entities can expand without end or read other files; remove the DOCTYPE")

    def _start(self, tag: str, attributes: dict[str, str]) -> None:
        self._depth += 1
        if self._depth > DEEPEST:
            self._refuse(f"elements are nested over {DEEPEST} deep; export the file again")
        if self._in_label:
            self._end_label()
        self._pieces.clear()
        if tag == "data":
            key = attributes.get("key", "")
            self._name = self._names.get(key, key)
        else:
            try:
                self._open(tag.rpartition(":")[2], attributes)
            except KeyError as error:
                self._refuse(f"a <{tag}> has no {error.args[0]}; give it one")

    def _open(self, tag: str, attributes: dict[str, str]) -> None:
        if self._depth == 1 and tag != "graphml":
            self._refuse(f"this is <{tag}>, not GraphML; export it as GraphML or GeoJSON")
        if tag == "edge":
            self._open_edge(attributes)
        elif tag == "node":
            self._owners.append(dict(self._defaults["node"]))
            self._raw.nodes.append(RawNode(self._place(), attributes["id"], self._owners[-1]))
        elif tag == "data":
            self._name = self._names.get(attributes["key"], attributes["key"])
        elif tag == "key":
            self._key = attributes
            drawn = "" if "yfiles.type" in attributes else attributes["id"]
            self._names[attributes["id"]] = attributes.get("attr.name", drawn)
            self._from_osmnx |= attributes.get("attr.name") == "osmid"
        elif tag == "graph":
            self._open_graph(attributes)
        elif tag == "Geometry" and {"x", "y"} <= attributes.keys():  # yEd's y runs downwards.
            self._owners[-1].setdefault("x", attributes["x"])
            self._owners[-1].setdefault("y", f"-{attributes['y']}".replace("--", ""))
        elif tag in ("NodeLabel", "EdgeLabel"):
            self._in_label = True
        elif tag == "hyperedge":
            self._refuse("a road cannot be a <hyperedge>; write it as <edge> elements")

    def _open_graph(self, attributes: dict[str, str]) -> None:
        stated = attributes.get("edgedefault")
        self._undirected.append(stated.lower() == "undirected" if stated else self._undirected[-1])
        if self._depth > 2:  # One of yEd's groups, whose nodes count as any others.
            return
        self._graphs += 1
        if self._graphs > 1:
            self._refuse("a second <graph> starts here; keep one to a file")

    def _open_edge(self, attributes: dict[str, str]) -> None:
        values = dict(self._defaults["edge"])
        if self._from_osmnx and "id" in attributes:
            values["key"] = attributes["id"]
        directed = attributes.get("directed")
        undirected = (
            self._undirected[-1] if directed is None else directed.lower() in ("false", "0")
        )
        ends = attributes["source"], attributes["target"]
        self._raw.roads.append(RawRoad(self._place(), values, *ends, (), undirected))
        self._owners.append(values)

    def _end_label(self) -> None:
        """A label's text in yEd comes before its child elements."""
        self._owners[-1].setdefault("label", "".join(self._pieces))
        self._in_label = False

    def _end(self, tag: str) -> None:
        self._depth -= 1
        tag = tag.rpartition(":")[2]
        if tag == "data":
            value = "".join(self._pieces)
            if self._name and not (self._from_igraph and value in ("NaN", "NA")):  # For no value.
                self._owners[-1][self._name] = value
        elif tag == "graph":
            self._undirected.pop()
        elif tag in ("node", "edge"):
            self._owners.pop()
        elif self._in_label:
            self._end_label()
        elif tag == "default" and (name := self._names.get(self._key.get("id", ""))):
            for kind, defaults in self._defaults.items():
                if self._key.get("for", "all") in (kind, "all"):
                    defaults[name] = "".join(self._pieces)
