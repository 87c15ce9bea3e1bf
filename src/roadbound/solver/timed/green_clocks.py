"""The service of many queues, as clocks that run only while cars may leave."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from roadbound.arrays import Floats, Ints
from roadbound.network.controls.queue_specs import StopLineSpec

# A car that is ready as a green ends has missed it, also where rounding says otherwise.
_TICK_S = 1e-6


class GreenClocks:
    """One clock for each queue. Only those of signals with a known offset ever stop.

    With an unknown offset, the clock runs at the green's share of the cycle, and every car is one
    red ``late``: that is the line under the signal's staircase (Le Boudec and Thiran 2001, §1.3).
    With ``peak``, the clocks run whenever a car might pass, and so give earliest times.
    """

    def __init__(self, lines: Sequence[StopLineSpec], queue_count: int, peak: bool = False) -> None:
        windows = [line.peak_windows if peak else line.windows for line in lines]
        self.late, self._zero = np.zeros((2, queue_count))
        self._cycle, self._green = np.ones((2, queue_count))
        self._stops = np.zeros(queue_count, dtype=bool)
        self._start, self._length = np.zeros(
            (2, queue_count, max(map(len, windows), default=0) + 1)
        )
        for queue, (line, greens) in enumerate(zip(lines, windows, strict=True)):
            if line.cycle and line.offset is not None:
                starts, lengths = np.array(greens).T
                self._stops[queue], self._zero[queue] = True, line.offset + starts[0]
                self._cycle[queue], self._green[queue] = line.cycle, lengths.sum()
                self._start[queue, : len(greens)] = starts - starts[0]
                self._length[queue, : len(greens)] = lengths
            elif line.cycle and not peak:
                self._green[queue], self.late[queue] = line.open_share, line.cycle - line.green
        self._ended = np.cumsum(self._length, axis=1)

    def read(self, queue: Ints, time: Floats) -> Floats:
        """The seconds of service up to each time."""
        reading: Floats = time * self._green[queue]
        at = np.flatnonzero(self._stops[queue])
        if len(at):
            signal = queue[at]
            cycles, into = np.divmod(time[at] - self._zero[signal], self._cycle[signal])
            passed = np.clip(into[:, None] - self._start[signal], 0, self._length[signal])
            reading[at] = cycles * self._green[signal] + passed.sum(axis=1)
        return reading

    def moment(self, queue: Ints, reading: Floats, tick: float = _TICK_S) -> Floats:
        """The last time at which each clock shows its reading."""
        time: Floats = reading / self._green[queue]
        at = np.flatnonzero(self._stops[queue])
        if len(at):
            signal = queue[at]
            cycles, left = np.divmod(reading[at] + tick, self._green[signal])
            window = (left[:, None] >= self._ended[signal]).sum(axis=1)
            window = np.minimum(window, (self._length[signal] > 0).sum(axis=1) - 1)
            into = self._start[signal, window] + self._length[signal, window]
            into -= self._ended[signal, window] - left
            time[at] = self._zero[signal] + cycles * self._cycle[signal] + into - tick
        return time + self.late[queue]
