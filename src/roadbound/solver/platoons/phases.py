"""Streams that have green at different times do not meet at the entry of a road."""

from __future__ import annotations

from collections import defaultdict

import numpy as np

from roadbound.arrays import Floats, Mask
from roadbound.junctions.windows import Windows, unite
from roadbound.solver.waits.service_bounds import ServiceBounds

_TOUCHING_S = 1e-9


def joint_peaks(views: ServiceBounds) -> tuple[Mask, Floats]:
    """Which of the views' own terms take turns, and the highest rate of those in each view.

    It needs the greens' places in their junction's cycle, but no offset.
    """
    index, terms = views.index, views.own
    in_turn, peaks = np.zeros(len(terms.view), dtype=bool), np.full(views.count, np.inf)
    if not any(line.placed for line in index.lines):
        return in_turn, peaks
    by_view: dict[int, list[tuple[int, int]]] = defaultdict(list)
    for term, line in enumerate(index.line_before[terms.stream].tolist()):
        if line >= 0 and index.lines[line].placed:
            by_view[int(terms.view[term])].append((term, line))
    for view, placed in by_view.items():
        cycle, *other_cycles = {index.lines[line].cycle for _, line in placed}
        if len(placed) < 2 or other_cycles:
            continue
        flows = []
        for term, line in placed:
            stream, windows = terms.stream[term], index.lines[line].peak_windows
            asking = unite(((s, d + float(index.passage[stream])) for s, d in windows), cycle)
            flows.append((float(index.peak[stream]), asking))
            in_turn[term] = True
        peaks[view] = _highest(flows, cycle)
    return in_turn, peaks


def _highest(flows: list[tuple[float, Windows]], cycle: float) -> float:
    """The sum of the rates that run together is highest just as one of them starts."""
    return max(
        sum(
            rate
            for rate, windows in flows
            if any((moment - start) % cycle < length for start, length in windows)
        )
        for moment in (start + _TOUCHING_S for _, windows in flows for start, _ in windows)
    )
