"""The one error that bad input raises, and the helpers that word it."""

from __future__ import annotations

import difflib
import re
from collections.abc import Iterable
from typing import TYPE_CHECKING

from roadbound.advice import reword

if TYPE_CHECKING:
    from pydantic import ValidationError


class InputError(ValueError):
    """Bad input. The message names the file, the place in it and the cure."""

    def __init__(self, *args: object) -> None:
        super().__init__(*(reword(arg) if isinstance(arg, str) else arg for arg in args))


def located(where: str | None, message: str) -> InputError:
    """An error that starts with its place, such as ``trips.csv, row 3``, if one is known."""
    return InputError(f"{where}: {message}" if where else message)


def explain(error: ValidationError) -> str:
    """Reword pydantic's report as one sentence a fault, each with its cure."""
    faults = []
    for fault in error.errors():
        name = ".".join(str(part) for part in fault["loc"])
        if fault["type"] == "value_error":
            faults.append(str(fault["ctx"]["error"]))
        elif fault["type"] == "missing":
            faults.append(f"{name} is missing; give it a value")
        elif fault["type"] == "extra_forbidden":
            faults.append(f"{name} is not a known setting; correct or remove it")
        else:
            need = re.sub(r"^\w+ should", "it must", fault["msg"]).split(", unable to")[0]
            faults.append(f"{name} is {fault['input']!r:.60}, but {need}; correct the value")
    return "; ".join(faults)


def suggestion(word: str, known: Iterable[str]) -> str:
    """`` Did you mean …?`` with the closest known words, or nothing if none is close."""
    by_folded = {name.casefold(): name for name in known}
    close = difflib.get_close_matches(word.casefold(), by_folded, n=3)
    return f" Did you mean {' or '.join(repr(by_folded[c]) for c in close)}?" if close else ""
