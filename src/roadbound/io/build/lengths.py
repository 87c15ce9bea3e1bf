"""Roads' lengths on the map, for those that state none and as a check on those that do."""

from __future__ import annotations

from collections.abc import Callable
from itertools import compress
from statistics import median

import numpy as np

from roadbound.arrays import Floats, Ints, sums
from roadbound.io.build.geometry import lengths_m
from roadbound.io.build.stages import Lines
from roadbound.io.raw_network import Polyline, RawNetwork
from roadbound.io.units import METRES

_SAMPLE = 2000


def measured_lengths(raw: RawNetwork, lines: Lines, rows: Ints, roughly: bool = False) -> Floats:
    """Along each of these lines, or else between its nodes; NaN if those have no position."""
    at = {node.id: node.point for node in raw.nodes if node.id is not None}
    parts, owners = list[Polyline](), list[int]()
    for number, row in enumerate(rows.tolist()):
        if not (shape := lines.shapes[row]):
            start, end = at.get(lines.starts[row] or ""), at.get(lines.ends[row] or "")
            shape = ((start, end),) if start and end else ()
        parts += shape
        owners += [number] * len(shape)
    owner = np.array(owners, dtype=np.intp)
    totals = sums(owner, np.array(lengths_m(parts, roughly)), len(rows))
    return np.where(np.bincount(owner, minlength=len(rows)), totals, np.nan)


def check_lengths(
    raw: RawNetwork,
    lines: Lines,
    rows: Ints,
    stated_lengths: Callable[[Lines], Floats],
    given_unit: float | None,
    surely_metres: bool,
) -> None:
    """Warn where the stated lengths of a sample of these rows are far from those on the map."""
    rows = rows[:: 1 + len(rows) // _SAMPLE]
    sample, measured = lines.take(rows), measured_lengths(raw, lines, rows, roughly=True)
    stated = stated_lengths(sample)
    both = (measured > 10) & (abs(stated) > 0)
    if not both.any():
        return
    ratios = (stated[both] / measured[both]).tolist()
    typical = median(ratios)
    cure = None
    for name, unit in (
        ("metres", "m"),
        ("feet", "ft"),
        ("km", "km"),
        ("miles", "mi"),
        ("cm", "cm"),
    ):
        if 0.85 < typical * METRES[unit] / (given_unit or 1.0) < 1.3:
            cure = f"they are probably in {name}: add --length-unit {unit}"
    # Whoever writes length_m may well draw the lines only as a sketch.
    slack = 10 if surely_metres else 2
    if not 1 / slack < typical < slack or (cure and not 0.5 < typical < 2):
        cure = cure or "check their unit, and give it with --length-unit"
        raw.warnings.append(
            f"Stated lengths are about {typical:.3g} times those on the map; {cure}"
        )
    else:
        places = zip(compress(sample.places, both), ratios, strict=True)
        odd = [place for place, ratio in places if not 1 / (1.5 * slack) < ratio < 5 * slack]
        raw.warn_of(odd, "road", "the stated length is far from the line's; the stated one is used")
