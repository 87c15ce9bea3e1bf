"""The cells of a table of origins by destinations, whichever way its file lays them out."""

from __future__ import annotations

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from roadbound.arrays import Floats


class Entries(NamedTuple):
    """By column. ``places`` say where the file has each."""

    places: list[str]
    origins: list[str]
    destinations: list[str]
    counts: Floats

    @classmethod
    def of(cls, cells: Iterable[tuple[str, str, str, float]]) -> Entries:
        places, origins, destinations, counts = [*zip(*cells, strict=True)] or [()] * 4
        return cls(list(places), list(origins), list(destinations), np.array(counts, dtype=float))
