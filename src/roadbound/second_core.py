"""Work that a forked process does meanwhile. SciPy's searches hold the GIL, so threads would not.

Only the command line forks: a program that imports roadbound may have threads of its own.
"""

from __future__ import annotations

import os
import signal
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from functools import cache
from typing import Any, TypeVar

from roadbound import progress

_T = TypeVar("_T")
_children: ContextVar[list[Any] | None] = ContextVar("children", default=None)


@contextmanager
def forking() -> Iterator[None]:
    """Let ``start`` fork within this block, on Linux. No child outlives it."""
    possible = sys.platform == "linux" and len(os.sched_getaffinity(0)) > 1
    children: list[Any] = []
    token = _children.set(children if possible else None)
    try:
        yield
    finally:
        _children.reset(token)
        for child in children:
            child.kill()
            child.join()


def is_available() -> bool:
    return _children.get() is not None


def start(work: Callable[[], _T], worthwhile: bool) -> Callable[[], _T]:
    """A function that waits for the result. With no child, or if it fails, that does the work."""
    children = _children.get()
    if children is None or not worthwhile:
        return cache(work)
    import multiprocessing

    context = multiprocessing.get_context("fork")
    receiver, sender = context.Pipe(duplex=False)

    def answer() -> None:
        signal.signal(signal.SIGINT, signal.SIG_IGN)
        receiver.close()
        _children.set(None)
        with suppress(Exception), progress.listening(None):
            sender.send(work())

    child = context.Process(target=answer, daemon=True)
    with sender, suppress(OSError):
        child.start()
        children.append(child)

    @cache
    def result() -> _T:
        with receiver, suppress(EOFError, OSError):
            found: _T = receiver.recv()
            return found
        return work()

    return result
