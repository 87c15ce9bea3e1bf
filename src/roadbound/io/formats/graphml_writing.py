"""A network as GraphML."""

from __future__ import annotations

import json
import re
from collections.abc import Iterable, Iterator, Mapping
from typing import Any

from roadbound.errors import InputError
from roadbound.io.raw_network import RawNetwork, RawRoad

_NOT_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
_ESCAPES = {ord(character): f"&#{ord(character)};" for character in '&<>"\t\n\r'}
_TYPES = {bool: "boolean", int: "long", float: "double"}


def graphml_text(raw: RawNetwork) -> str:
    nodes = [dict(zip("xy", node.point or (), strict=False)) | node.values for node in raw.nodes]
    roads = [road.values | _geometry(road) for road in raw.roads]
    lines = [
        '<?xml version="1.0" encoding="UTF-8"?>',
        '<graphml xmlns="http://graphml.graphdrawing.org/xmlns">',
        *_keys("graph", [raw.header]),
        *_keys("node", nodes),
        *_keys("edge", roads),
        '<graph edgedefault="directed">',
        _data("graph", raw.header),
        *(
            f'<node id="{_escaped(node.id)}">{_data("node", values)}</node>'
            for node, values in zip(raw.nodes, nodes, strict=True)
        ),
        *(
            f'<edge source="{_escaped(road.start)}" target="{_escaped(road.end)}">'
            f"{_data('edge', values)}</edge>"
            for road, values in zip(raw.roads, roads, strict=True)
        ),
        "</graph>\n</graphml>\n",
    ]
    return "\n".join(lines)


def _geometry(road: RawRoad) -> dict[str, str]:
    points = ", ".join(f"{point[0]!r} {point[1]!r}" for line in road.lines for point in line)
    return {"geometry": f"LINESTRING ({points})"} if points else {}


def _keys(owner: str, rows: Iterable[Mapping[str, Any]]) -> Iterator[str]:
    kinds: dict[str, set[str]] = {}
    for row in rows:
        for name, value in row.items():
            kinds.setdefault(name, set()).add(_TYPES.get(type(value), "string"))
    for name, found in kinds.items():
        kind = found.pop() if len(found) == 1 else "string"
        yield f'<key id="{owner}_{name}" for="{owner}" attr.name="{name}" attr.type="{kind}"/>'


def _data(owner: str, values: Mapping[str, Any]) -> str:
    return "".join(f'<data key="{owner}_{name}">{_escaped(v)}</data>' for name, v in values.items())


def _escaped(value: object) -> str:
    text = json.dumps(value) if isinstance(value, bool | list) else str(value)
    if _NOT_IN_XML.search(text):
        raise InputError(f"{text!r:.60} has a character that XML cannot hold; save as GeoJSON")
    return text.translate(_ESCAPES)
