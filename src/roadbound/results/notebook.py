"""Results as tables in a notebook."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from html import escape

from roadbound.formatting import rounded_up

ROWS_SHOWN = 30


def html_table(
    caption: str, records: Sequence[Mapping[str, object]], total: int, notes: Sequence[str] = ()
) -> str:
    """The first of ``total`` records, without the columns that are empty."""
    records = records[:ROWS_SHOWN]
    columns = [name for name in (records or [{}])[0] if any(r[name] is not None for r in records)]
    head = "".join(f"<th>{escape(name)}</th>" for name in columns)
    body = "".join(
        "<tr>" + "".join(f"<td>{escape(_text(record[name]))}</td>" for name in columns) + "</tr>"
        for record in records
    )
    if total > len(records):
        notes = [f"The first {len(records)} of {total:,} rows; .records() has them all", *notes]
    items = "".join(f"<li>{escape(note)}</li>" for note in notes)
    # The classes keep Jupyter from reading a name such as $a_b$ as mathematics.
    return (
        f'<div class="tex2jax_ignore mathjax_ignore"><p>{escape(caption)}</p><table><thead><tr>'
        f"{head}</tr></thead><tbody>{body}</tbody></table><ul>{items}</ul></div>"
    )


def _text(value: object) -> str:
    if isinstance(value, float):
        return f"{rounded_up(value, 2):,.2f}"
    if isinstance(value, tuple):
        return " > ".join(value if len(value) < 9 else (*value[:3], "…", *value[-3:]))
    return "" if value is None else str(value)
