"""Nodes from a table, such as a TNTP node file."""

from __future__ import annotations

from collections.abc import Mapping

from roadbound.io.build.properties import NODE_COLUMNS
from roadbound.io.columns import folded
from roadbound.io.raw_network import RawNetwork, RawNode
from roadbound.io.tables.spreadsheets import (
    DELIMITERS,
    HEADER_WITHIN,
    find_header,
    read_sheet,
    split,
)
from roadbound.io.tables.workbooks import table_text
from roadbound.io.text_files import Text
from roadbound.io.unpacking import Blob

_REQUIRED = ("id", "x", "y")
_COLUMNS = {**NODE_COLUMNS, "id": (*NODE_COLUMNS["id"], "n", "no")}


def read_node_table(
    blob: Blob, part: str | None, chosen: Mapping[str, str]
) -> tuple[RawNetwork, set[str]]:
    """The nodes, and which of the ``chosen`` properties this table has the columns for."""

    def own(text: Text) -> dict[str, str]:
        top = text._replace(content="\n".join(text.content.split("\n", HEADER_WITHIN)[:-1]))
        cells = {folded(c) for d in DELIMITERS for _, row in split(top, d) for c in row}
        return {
            n: column for n, column in chosen.items() if n in _COLUMNS and folded(column) in cells
        }

    text = table_text(blob, part, lambda sheet: find_header(sheet, _COLUMNS, _REQUIRED, own(sheet)))
    words = [name for name in _COLUMNS if name not in ("x", "y")]
    sheet = read_sheet(text, _COLUMNS, _REQUIRED, own(text), words)
    # A position with three decimals is common, and one with a thousands mark is not.
    raw = RawNetwork(text.source, warnings=[w for w in sheet.warnings if "two readings" not in w])
    for row in sheet.rows:
        values = {name: cell for name, cell in row.cells.items() if name not in _REQUIRED}
        point = row.value("x"), row.value("y")
        raw.nodes.append(RawNode(f"row {row.number}", row.text("id"), values, point))
    return raw, set(own(text))
