"""The libraries that only some formats need."""

from __future__ import annotations

from importlib import import_module
from typing import Any

from roadbound.errors import InputError


def require(module: str, source: object, what: str) -> Any:
    """The module, or a message that says how to get it."""
    try:
        return import_module(module)
    except ImportError:
        raise InputError(
            f"{source}: {what} needs the package {module}; install it with "
            "pip install 'roadbound[all]'"
        ) from None
