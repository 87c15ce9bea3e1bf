"""Progress for a person to watch, once work has lasted long enough to need it."""

from __future__ import annotations

import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING

from roadbound import progress

if TYPE_CHECKING:
    from rich.progress import Progress

_QUIET_S, _BETWEEN_LINES_S = 0.5, 0.2
FINISHED = ""


@contextmanager
def show_progress(listener: progress.Listener | None = None) -> Iterator[None]:
    """Show how far the work inside a ``with`` block has come, in a terminal or a notebook.

    It is shown on standard error after half a second, and cleared when the block ends.

    Parameters
    ----------
    listener : callable, optional
        Your own display, in place of that one. It is called as ``listener(stage, done, total)``,
        with a ``total`` of None where the end is not known.

    Returns
    -------
    context manager
        It yields nothing.

    Examples
    --------
    >>> import networkx as nx
    >>> from roadbound import route
    >>> graph = nx.DiGraph([("A", "B", {"length_m": 1000, "speed_kph": 60})])
    >>> with show_progress():
    ...     print(route(graph, "A", "B"))
    A to B takes at most 1 min (free flow 1 min).
    """
    # Jupyter's stream may claim to be a terminal, but it cannot move the cursor.
    display = _Bar() if sys.stderr.isatty() and "ipykernel" not in sys.modules else _Line()
    try:
        with progress.listening(listener or display):
            yield
    finally:
        display.close()


class _Line:
    """One line that overwrites itself, which a notebook shows with no widget."""

    def __init__(self) -> None:
        self._began = time.monotonic()
        self._due, self._width = self._began + _QUIET_S, 0

    def __call__(self, stage: str, done: float, total: float | None) -> None:
        if (now := time.monotonic()) >= self._due:
            self._due = now + _BETWEEN_LINES_S
            share = f": {done / total:.0%}" if total else ""
            self._write(f"{stage}{share} ({now - self._began:.0f} s)")

    def close(self) -> None:
        if self._width:
            self._write("", end="\r")

    def _write(self, text: str, end: str = "") -> None:
        print(f"\r{text:{self._width}}" if self._width else text, end=end, file=sys.stderr)
        sys.stderr.flush()
        self._width = max(self._width, len(text))


class _Bar:
    def __init__(self) -> None:
        self._began = time.monotonic()
        self._shown: Progress | None = None
        self._stage = FINISHED

    def __call__(self, stage: str, done: float, total: float | None) -> None:
        if stage == FINISHED:
            self.close()
        elif self._shown or time.monotonic() - self._began > _QUIET_S:
            bar = self._shown = self._shown or _started_bar()
            if stage != self._stage:
                for task in bar.task_ids:
                    bar.remove_task(task)
                bar.add_task(stage, total=total)
                self._stage = stage
            bar.update(bar.task_ids[0], completed=done)

    def close(self) -> None:
        if self._shown:
            self._shown.stop()
        self._shown, self._stage = None, FINISHED


def _started_bar() -> Progress:
    from rich.console import Console
    from rich.progress import BarColumn, Progress, TextColumn, TimeElapsedColumn

    columns = TextColumn("{task.description}", markup=False), BarColumn(), TimeElapsedColumn()
    bar = Progress(*columns, console=Console(stderr=True), transient=True, redirect_stdout=False)
    bar.start()
    return bar


@contextmanager
def progress_bar() -> Iterator[None]:
    """Show reports of progress. A report of ``FINISHED`` clears the bar for other output."""
    bar = _Bar()
    try:
        with progress.listening(bar if sys.stderr.isatty() else None):
            yield
    finally:
        bar.close()
