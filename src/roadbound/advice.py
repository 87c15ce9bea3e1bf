"""Advice in the words of whoever called: flags on the command line, and arguments in Python.

Every message is written with flags. ``reword`` turns them into arguments on its way to the user.
"""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar

# Each flag's argument, and the words that may follow the flag as its value.
_NUMBER, _NAME = r"\d+(?:\.\d+)?", "NAME|FILE|COLUMN"
_OF_ANALYSES = {
    "at": ("at", _NAME),
    "arrivals": ("arrivals", "worst|poisson"),
    "burst": ("burst", _NUMBER),
    "confidence": ("confidence", _NUMBER),
    "counts": ("counts", _NAME),
    "demand": ("demand", _NAME),
    "duration": ("duration_s", _NUMBER),
    "gaps": ("gaps", "random|worst"),
    "grain": ("grain_s", _NUMBER),
    "load": ("load", _NUMBER),
    "max-cycle": ("max_cycle_s", _NUMBER),
    "method": ("method", "auto|plain|linear"),
    "min-cycle": ("min_cycle_s", _NUMBER),
    "policy": ("policy", "signal|fifo|give_way|roundabout|all_way_stop|NAME"),
    "queues": ("queues", "physical|vertical"),
    "rate": ("rate_vph", _NUMBER),
    "road-model": ("road_model", "ring|open"),
    "runs": ("runs", _NUMBER),
    "safest": ("safest", _NUMBER),
    "seed": ("seed", _NUMBER),
    "simulator": ("simulator", "sumo|uxsim"),
    "tries": ("tries", _NUMBER),
    "vehicles": ("vehicles", "real|ideal"),
}
# An analysis does not take these, so the advice names the function that does.
_OF_READERS = {
    "bbox": ("bbox", _NAME),
    "crs": ("crs", r"(?:EPSG|epsg|ESRI):\d+"),
    "driving-side": ("driving_side", "left|right"),
    "layer": ("layer", _NAME),
    "length-unit": ("length_unit", "m|km|ft|mi|yd"),
    "map": ("columns", r"[\w.]+=(?:[^\s:;,]+(?::[^\s:;,]+)*)?"),
    "nodes": ("nodes", r"[^\s#]+#.+$|FILE"),
    "snap": ("snap_m", _NUMBER),
    "speed-unit": ("speed_unit", "kph|mph|mps"),
    "time-unit": ("time_unit", "h|min|s"),
}
ARGUMENTS = _OF_ANALYSES | _OF_READERS
PHRASES = {
    "--plugin": "register_policy()",
    "`roadbound info`": "networkx.strongly_connected_components()",
}
_FLAG = "|".join(
    rf"--{flag}(?![\w-])(?: (?:{value})(?![\w-]))?" for flag, (_, value) in ARGUMENTS.items()
)
# A text in quotation marks is the user's own, and is matched so that it is passed over.
_ADVICE = rf"""(?<!\w)(?:'[^']*'|"[^"]*")|(?<![^\s(])(?:{"|".join(PHRASES)}|{_FLAG})"""
_SECOND_CALL = r"(?<==…)\)(?:,| and| or) load_network\("

_reader: ContextVar[str] = ContextVar("reader", default="load_network")
_on_command_line = False  # Not a context variable, which a pool's workers would not see.


class _Reworded(str):
    """Keeps its first wording, which a saved network needs: the command line may open it."""

    with_flags: str


def reword(text: str) -> str:
    """The text, with the advice that its reader can follow.

    >>> reword("give --duration, or try --policy signal")
    "give duration_s=…, or try policy='signal'"
    >>> reword("name its column with --map length_m=LEN")
    "name its column with load_network(columns={'length_m': 'LEN'})"
    """
    if _on_command_line:
        return with_flags(text)
    if "--" not in text and "`" not in text:
        return text
    in_one_call = re.sub(_SECOND_CALL, ", ", re.sub(_ADVICE, _as_argument, text))
    reworded = _Reworded(in_one_call)
    reworded.with_flags = with_flags(text)
    return text if reworded == text else reworded


def reword_all(notes: Iterable[str]) -> list[str]:
    return list(map(reword, notes))


def with_flags(text: str) -> str:
    return text.with_flags if isinstance(text, _Reworded) else text


def _as_argument(found: re.Match[str]) -> str:
    if not found[0].startswith("--") or found[0] in PHRASES:
        return PHRASES.get(found[0], found[0])
    flag, _, value = found[0].removeprefix("--").partition(" ")
    if not value or re.fullmatch(_NAME, value):
        value = "…"
    elif flag == "map":
        name, _, column = value.partition("=")
        value = repr({name: column})
    elif not re.fullmatch(_NUMBER, value):
        value = repr(value)
    argument = f"{ARGUMENTS[flag][0]}={value}"
    if flag in _OF_READERS:
        return f"{_reader.get() if flag == 'map' else 'load_network'}({argument})"
    return argument


@contextmanager
def read_by(function: str) -> Iterator[None]:
    """Within this, advice on the names of columns is for that function."""
    token = _reader.set(function)
    try:
        yield
    finally:
        _reader.reset(token)


@contextmanager
def on_command_line() -> Iterator[None]:
    global _on_command_line
    before, _on_command_line = _on_command_line, True
    try:
        yield
    finally:
        _on_command_line = before
