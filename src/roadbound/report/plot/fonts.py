"""Fonts for names in scripts that Matplotlib's own font lacks, such as Chinese and Japanese."""

from __future__ import annotations

from contextlib import suppress
from functools import cache

NO_GLYPH = "□"


def drawable(text: str) -> str:
    """With a box for each letter that no font has, of which Matplotlib would warn one by one."""
    return "".join(c if c.isascii() or _family_with(c) else NO_GLYPH for c in text)


def families_for(text: str) -> list[str]:
    """The usual font, then those that make up for it."""
    from matplotlib import rcParams

    others = (_family_with(letter) for letter in text if not letter.isascii())
    return list(dict.fromkeys([*rcParams["font.family"], *filter(None, others)]))


@cache
def _family_with(letter: str) -> str | None:
    from matplotlib.font_manager import fontManager

    upright = {f.name for f in fontManager.ttflist if f.style == "normal" and f.weight == 400}
    # The Last Resort font has a placeholder for every letter.
    names = sorted(name for name in upright if not name.replace(" ", "").startswith("LastResort"))
    ordered = ["DejaVu Sans", *sorted(names, key=lambda name: "Sans" not in name)]
    return next((name for name in ordered if ord(letter) in _letters(name)), None)


@cache
def _letters(family: str) -> frozenset[int]:
    from matplotlib.font_manager import FontProperties, findfont, get_font

    with suppress(OSError, RuntimeError, ValueError):
        path = findfont(FontProperties(family=[family]), fallback_to_default=False)
        return frozenset(get_font(path).get_charmap())
    return frozenset()
