"""The wait for green at a signal whose queue clears in each cycle (Webster's uniform delay)."""

from __future__ import annotations

import numpy as np

from roadbound.arrays import Floats, Ints, Mask, ratio
from roadbound.solver.estimates.cumulants import from_moments, sometimes_uniform
from roadbound.solver.estimates.services import Services


class Reds:
    """Arrays by stop line, with one more row for no line. ``clocked`` ones have a known offset.

    A car has this ``chance`` to halt, and a queue stands for ``queueing`` seconds of each cycle.
    """

    def __init__(self, services: Services, saturation: Floats) -> None:
        lines = services.lines
        count, most = len(lines) + 1, max((len(line.windows) for line in lines), default=0)
        self._begins, self._lasts = np.zeros((2, count, max(most, 1)))
        self._cycle = np.array([line.cycle or 1.0 for line in lines] + [1.0])
        self.clocked: Mask = np.array([line.offset is not None for line in lines] + [False])
        for number, line in enumerate(lines):
            for k, (start, _) in enumerate(line.windows):
                ends = sum(line.windows[k - 1])
                self._begins[number, k] = ends + (line.offset or 0.0)
                self._lasts[number, k] = (start - ends) % line.cycle
        # A car that comes t into a red leaves y·t into the green.
        self._flow_ratio = np.minimum(np.append(saturation[: count - 1], 0.0), 1.0)
        self._flow_ratio *= np.where(services.open_share < 1, services.open_share, 0.0)
        chance = self._lasts / (self._cycle * (1 - self._flow_ratio))[:, None]
        self.chance: Floats = chance.sum(axis=1)
        self.cumulants = from_moments(*sometimes_uniform(chance, self._lasts).sum(axis=2))
        self.queueing: Floats = self._lasts.max(axis=1) / (1 - self._flow_ratio)

    def behind_permitted(self, s: Services, flow: Floats) -> Floats:
        """By move: what turns that give way add to the red, as cumulants.

        They lose the start of their green, while the oncoming queue clears. So does any car of
        their lane that has one of them ahead.
        """
        cycle, red = self._cycle[s.line], self._lasts.max(axis=1)[s.line]
        lost = cycle * s.open_share[s.line] * ratio(s.gap_wait, s.work, 0.0) * s.signalled
        turning = s.by_group(flow * (lost > 0))[s.group]
        ahead = -np.expm1(-turning * red / 2)
        usual = ratio(s.by_group(flow * lost)[s.group], turning, 0.0)
        share, lost = np.where(lost > 0, 1.0, ahead), np.where(lost > 0, lost, usual)
        flow_ratio = np.minimum(s.by_group(flow * s.headway)[s.group], 1.0) * s.open_share[s.line]

        def moments(closed: Floats) -> Floats:
            chance = ratio(closed, cycle * (1 - flow_ratio), 0.0)
            return sometimes_uniform(np.minimum(chance, 1.0), closed)

        plain = moments(red)
        longer = from_moments(*(plain + share * (moments(red + lost) - plain)))
        added: Floats = np.maximum(longer - from_moments(*plain), 0.0)
        return added

    def at(self, line: Ints, time: Floats) -> Floats:
        """The waits of cars that reach these lines at these times, one row for each line."""
        waits = np.zeros(time.shape)
        for begins, lasts in zip(self._begins[line].T, self._lasts[line].T, strict=True):
            since = (time - begins[:, None]) % self._cycle[line, None]
            waits = np.maximum(waits, lasts[:, None] - since * (1 - self._flow_ratio[line, None]))
        return waits
