"""Which of a file's columns holds which property."""

from __future__ import annotations

import difflib
import re
from collections.abc import Collection, Iterable, Mapping

from roadbound.errors import InputError, suggestion

# Each property, with the other names that it goes by, best first.
Aliases = Mapping[str, tuple[str, ...]]

END_NAMES = (
    ("from", "to"),
    ("u", "v"),
    ("init_node", "term_node"),
    ("from_node", "to_node"),
    ("from_node_id", "to_node_id"),
    ("from_id", "to_id"),
    ("fromnode", "tonode"),
    ("start_node", "end_node"),
    ("fnode", "tnode"),
    ("a_node", "b_node"),
    ("anode", "bnode"),
    ("fromnodeno", "tonodeno"),
    ("ref_in_id", "nref_in_id"),
    ("f_jnctid", "t_jnctid"),
    ("source", "target"),
    ("tail", "head"),
)


def folded(column: object) -> str:
    """
    >>> folded(" Rate (veh/h)"), folded("lanes:forward"), folded("@id")
    ('rate_veh_h', 'lanes_forward', '@id')
    """
    return re.sub(r"[^\w@]+", "_", str(column).casefold()).strip("_")


def end_aliases(present: Iterable[str]) -> Aliases:
    """The names of a road's ends count only in pairs: ``source`` alone is an OSM tag."""
    names = set(map(folded, present))
    start, end = next((pair for pair in END_NAMES if names.issuperset(pair)), END_NAMES[0])
    return {"from": (start,), "to": (end,)}


def matched(
    present: Collection[str], aliases: Aliases, chosen: Mapping[str, str] | None = None
) -> dict[str, str]:
    """Column to property. ``chosen`` maps a property to its column, or to "" for none."""
    by_name: dict[str, list[str]] = {}
    for column in present:
        by_name.setdefault(folded(column), []).append(column)
    chosen = {name: column for name, column in (chosen or {}).items() if name in aliases}
    found: dict[str, str] = {}
    for name, others in aliases.items():
        if name not in chosen:
            best = next((other for other in (name, *others) if other in by_name), "")
            found |= dict.fromkeys(by_name.get(best, ()) if best else (), name)
    for name, column in chosen.items():
        if column:
            found |= dict.fromkeys(by_name.get(folded(column), ()), name)
    return found


def check_chosen(chosen: Mapping[str, str], names: Collection[str], present: Iterable[str]) -> None:
    """Refuse a mapping from no known property, or to no column of the file."""
    columns = [str(column) for column in present]
    for name, column in chosen.items():
        if name not in names:
            raise InputError(
                f"--map {name}={column}: {name!r} is not a property.{suggestion(name, names)} "
                f"Use one of {', '.join(names)}"
            )
        if column and folded(column) not in map(folded, columns):
            raise InputError(
                f"--map {name}={column}: there is no such column.{suggestion(column, columns)} "
                f"Use one of {', '.join(columns[:40])}"
            )


def near_miss(column: str, names: Iterable[str]) -> str | None:
    """The property that an unread column was probably meant to be.

    >>> near_miss("Sped_kph", ["speed_kph"]), near_miss("green", ["green_s"])
    ('speed_kph', 'green_s')
    >>> near_miss("maxweight", ["weight"]), near_miss("height", ["weight"])
    (None, None)
    """
    word, known = folded(column), [name for name in names if len(name) > 4]
    stems = {name.rpartition("_")[0]: name for name in known if "_" in name}
    # A slip seldom changes the first letter, and one letter of a short word makes another word.
    alike = [name for name in known if name[0] == word[:1]]
    close = difflib.get_close_matches(word, alike, n=1, cutoff=0.8)
    if close and "_" not in close[0] and len(word) == len(close[0]):
        close = close if sorted(word) == sorted(close[0]) else []
    return close[0] if close else stems.get(word) or stems.get(word.rpartition("_")[0])
