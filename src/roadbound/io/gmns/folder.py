"""The tables of a GMNS network, in a folder or a zip archive."""

from __future__ import annotations

import re
from collections.abc import Callable, Mapping, Sequence
from functools import cached_property, partial
from pathlib import Path, PurePosixPath

from roadbound.errors import InputError
from roadbound.io.columns import Aliases
from roadbound.io.tables.spreadsheets import Row, find_header, read_sheet
from roadbound.io.text_files import decoded
from roadbound.io.unpacking import Blob, member_names, read_blob, read_member, unpacked
from roadbound.network.places.lookup import node_id

_TABLE = re.compile(r"(\w+?)s?\.csv(?:\.(?:gz|bz2|xz))?")
_OWN_TABLE = re.compile(r"node|link|config|geometry|lane|segment|movement|use_group|signal_\w+")
_MISSING = frozenset({"nan", "null", "na", "n/a"})
_CARS = frozenset({"all", "auto", "car", "sov", "drive", "motor_vehicle", "vehicle", "a", "c"})


def own_files(path: Path) -> list[Path]:
    """The tables that are read with this folder or table, if it is GMNS."""
    folder = path.parent if table_name(path.name) in ("link", "node") else path
    files = [file for file in folder.glob("*") if _OWN_TABLE.fullmatch(table_name(file.name) or "")]
    return files if "link" in (table_name(file.name) for file in files) else []


def table_name(file: str) -> str | None:
    """
    >>> table_name("city/Links.csv.gz"), table_name("notes.txt")
    ('link', None)
    """
    found = _TABLE.fullmatch(PurePosixPath(file).name.lower())
    return found[1] if found else None


class Folder:
    def __init__(self, given: Path | Blob) -> None:
        self.source = str(given) if isinstance(given, Path) else given.source
        self.warnings: list[str] = []
        self._tables: dict[str, Callable[[], Blob]] = {}
        files = (
            sorted(map(str, given.iterdir())) if isinstance(given, Path) else member_names(given)
        )
        for file in files:
            name = table_name(Path(file).name)
            if name == "link" and name in self._tables:
                raise InputError(f"{self.source}: it holds two tables of links; keep one")
            if name and isinstance(given, Path):
                self._tables.setdefault(name, partial(read_blob, file))
            elif name and isinstance(given, Blob):
                self._tables.setdefault(name, partial(_member, given, file))

    def __contains__(self, table: str) -> bool:
        return table in self._tables

    def rows(
        self,
        table: str,
        required: Sequence[str],
        words: Sequence[str] = (),
        figures: Sequence[str] = (),
        aliases: Aliases | None = None,
        chosen: Mapping[str, str] | None = None,
    ) -> list[Row]:
        """A table's rows, with none for a table that is absent or has only its header."""
        if table not in self._tables:
            return []
        text = decoded(self._tables[table]())
        if "\n" not in text.content.strip():
            return []
        self.warnings += text.warnings
        columns = {**dict.fromkeys((*required, *words, *figures), ()), **(aliases or {})}
        # With no column that it must have, a header is known by any of the others.
        required = required or [n for n in columns if find_header(text, columns, (n,))][:1]
        rows = read_sheet(text, columns, required, chosen, (*required, *words)).rows
        for row in rows:
            row.cells = {n: cell for n, cell in row.cells.items() if cell.lower() not in _MISSING}
            row.cells |= {n: node_id(cell) for n, cell in row.cells.items() if n.endswith("_id")}
        return rows

    def allows_cars(self, row: Row) -> bool:
        uses = _uses(row.cells.get("allowed_uses", ""))
        return not uses or not self._car_uses.isdisjoint(uses)

    @cached_property
    def _car_uses(self) -> set[str]:
        """With the groups that hold one of them, at any depth."""
        groups, uses = self.rows("use_group", ("use_group", "uses")), set(_CARS)
        for _ in groups:
            uses |= {g.text("use_group").lower() for g in groups if uses & _uses(g.text("uses"))}
        return uses


def figure(row: Row, name: str) -> float | None:
    """An optional number, which GMNS never has below 0."""
    if name not in row.cells:
        return None
    if (value := row.value(name)) < 0:
        raise InputError(f"{row.place}: {name} is {value:g}; give 0 or more")
    return value


def _uses(cell: str) -> set[str]:
    return set(re.findall(r"[\w+]+", cell.lower()))


def _member(archive: Blob, name: str) -> Blob:
    return unpacked(f"{archive.source}, {name}", read_member(archive, name))
