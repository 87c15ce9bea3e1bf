"""HTML built so that text is escaped unless it was made here."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from html import escape

from roadbound.report.plain_text import plain


class Html(str):
    """Markup, as against text."""

    __slots__ = ()


def joined(parts: Iterable[str]) -> Html:
    return Html("".join(x if isinstance(x, Html) else escape(plain(x)) for x in parts))


def tag(name: str, *parts: str, **attributes: object) -> Html:
    """An attribute of None or False is left out.

    >>> tag("p", "<b>", tag("i", "x"), class_="a", data_view=0, hidden=False)
    '<p class="a" data-view="0">&lt;b&gt;<i>x</i></p>'
    """
    listed = "".join(
        f' {key.rstrip("_").replace("_", "-")}="{"" if value is True else escape(str(value))}"'
        for key, value in attributes.items()
        if value is not None and value is not False
    )
    return Html(f"<{name}{listed}>{joined(parts)}</{name}>")


def table(headers: Sequence[str], rows: Iterable[Sequence[str]]) -> Html:
    """A header that starts with ``>`` is over a column of figures."""
    kinds = ["figure" if header.startswith(">") else None for header in headers]

    def row(cell: str, texts: Iterable[str]) -> Html:
        return tag("tr", *(tag(cell, x, class_=k) for x, k in zip(texts, kinds, strict=True)))

    head = tag("thead", row("th", (header.removeprefix(">") for header in headers)))
    body = tag("tbody", *(row("td", texts) for texts in rows))
    return tag("div", tag("table", head, body), class_="scrolls")
