"""What a scenario holds that is assumed or not modelled, counted for the output."""

from __future__ import annotations

from collections import defaultdict

from roadbound.formatting import pluralize


class Tally:
    """One sentence for all the things that share a remark, with the first few named."""

    def __init__(self) -> None:
        self._found: dict[tuple[str, str], list[str]] = defaultdict(list)

    def add(self, noun: str, name: str | None, remark: str) -> None:
        self._found[noun, remark].append(name or "")

    def sentences(self) -> list[str]:
        """
        >>> tally = Tally()
        >>> for name in "abcd":
        ...     tally.add("person", name, "not modelled")
        >>> tally.sentences()
        ['4 persons (a, b, c, …): not modelled']
        """
        sentences = []
        for (noun, remark), names in self._found.items():
            named = [name if len(name) <= 40 else f"{name[:39]}…" for name in names[:3] if name]
            some = f" ({', '.join(named)}{', …' * (len(names) > 3)})" if named else ""
            sentences.append(f"{pluralize(len(names), noun)}{some}: {remark}")
        return sentences
