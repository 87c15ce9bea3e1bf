"""Users' text, made harmless for a terminal."""

from __future__ import annotations

_CONTROLS = [*range(32), *range(127, 160), *range(0x202A, 0x202F), *range(0x2066, 0x206A)]
_VISIBLE = {code: ascii(chr(code))[1:-1] for code in _CONTROLS}


def plain(text: str) -> str:
    """With control characters spelled out, so that none can move the cursor or change colours.

    >>> print(plain("a\\x1b[2Jb"))
    a\\x1b[2Jb
    """
    return text.translate(_VISIBLE)
