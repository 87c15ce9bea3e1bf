"""Long work says how far it is; whoever listens shows it."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar

Listener = Callable[[str, float, float | None], None]
_listener: ContextVar[Listener | None] = ContextVar("listener", default=None)


def report(stage: str, done: float = 0, total: float | None = None) -> None:
    listener = _listener.get()
    if listener is not None:
        listener(stage, done, total)


def is_watched() -> bool:
    return _listener.get() is not None


@contextmanager
def listening(listener: Listener | None) -> Iterator[None]:
    """Send reports to this listener, or with None silence an inner job's."""
    token = _listener.set(listener)
    try:
        yield
    finally:
        _listener.reset(token)
