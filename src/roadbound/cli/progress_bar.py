"""A progress bar on a terminal, once work has lasted long enough to need one."""

from __future__ import annotations

import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING

from roadbound import progress

if TYPE_CHECKING:
    from rich.progress import Progress

_QUIET_S = 0.5
FINISHED = ""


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
