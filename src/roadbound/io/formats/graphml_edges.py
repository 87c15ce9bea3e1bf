"""A city's edges by column, if they are written as plainly as NetworkX and OSMnx write them.

An XML parser calls back for every tag, which takes over twice as long. It reads all else.
"""

from __future__ import annotations

import re
from collections.abc import Mapping
from itertools import accumulate

import numpy as np

from roadbound.io.raw_network import RawTable

EDGE_ID = "<edge id>"
_TEXT = r'"([^"<&\t\n]*)"'
_NEXT_EDGE = re.compile(rf"\s*</edge>\s*<edge source={_TEXT} target={_TEXT}(?: id={_TEXT})?>", re.A)
_DATA = re.compile(r'\s*<data key="(\w+)">([^<]*)</data>', re.A)
_ESCAPES = {"&lt;": "<", "&gt;": ">", "&quot;": '"', "&apos;": "'", "&amp;": "&"}
# A parser would refuse these, or change them.
_UNUSUAL = (*(chr(code) for code in range(32) if code not in (9, 10)), "]]>", "\ufffe", "\uffff")
# Letters at a time, which then stay in the processor's cache.
_BATCH = 2**17


def read_plain_edges(
    content: str, start: int, end: int, line: int, names: Mapping[str, str]
) -> RawTable | None:
    """From the first edge's tag, on ``line``, up to the last's end tag.

    Their ids are in the column ``EDGE_ID``.
    """
    table = RawTable([], [], [], {EDGE_ID: []})
    while start < end:
        stop = content.find("</edge>", min(start + _BATCH, end))
        text = content[start:stop] if table.places else f"</edge>{content[start:stop]}"
        if not _add_batch(table, text, names):
            return None
        lines = [*accumulate((part.count("\n") for part in text.split("<edge ")), initial=line)]
        table.places.extend([f"line {number}" for number in lines[1:-1]])
        start, line = stop, lines[-1]
    return table


def _add_batch(table: RawTable, text: str, names: Mapping[str, str]) -> bool:
    if any(mark in text for mark in _UNUSUAL):
        return False
    if "&" in text and text.count("&") != sum(map(text.count, _ESCAPES)):
        return False
    parts = _DATA.split(text)
    between, keys, cells = parts[:-1:3], parts[1::3], [*map(str.strip, parts[2::3])]
    tags = [*map(_NEXT_EDGE.fullmatch, filter(None, between))]
    if not tags or None in tags or parts[-1].strip(" \t\n"):
        return False
    starts, ends, ids = zip(*(tag.groups() for tag in tags if tag), strict=True)
    # Equal cells become one object, which makes all later steps quicker.
    read = {c: _unescaped(c) if "&" in c else c or None for c in dict.fromkeys(cells)}
    named = {key: names.get(key, key) for key in dict.fromkeys(keys)}
    for name in named.values():
        if name not in table.values:
            table.values[name] = [None] * len(table.starts)
    place = {key: list(table.values).index(name) for key, name in named.items()}
    grid = np.full((len(table.values), len(tags)), None)
    row = np.cumsum(np.fromiter(map(bool, between), bool, len(between))) - 1
    column = np.fromiter(map(place.get, keys), np.intp, len(keys))
    grid[0], grid[column, row] = ids, np.fromiter(map(read.get, cells), object, len(cells))
    for listed, more in zip(table.values.values(), grid.tolist(), strict=True):
        listed.extend(more)
    table.starts.extend(starts)
    table.ends.extend(ends)
    return True


def _unescaped(cell: str) -> str:
    for escape, character in _ESCAPES.items():
        cell = cell.replace(escape, character)
    return cell
