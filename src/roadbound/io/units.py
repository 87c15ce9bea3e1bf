"""Units of length, time and speed, as factors to metres, seconds and km/h."""

from __future__ import annotations

import re
from collections.abc import Mapping

from roadbound.errors import InputError

METRES = {
    **dict.fromkeys(("m", "metre", "metres", "meter", "meters"), 1.0),
    **dict.fromkeys(("km", "kilometre", "kilometres", "kilometer", "kilometers"), 1000.0),
    **dict.fromkeys(("ft", "foot", "feet"), 0.3048),
    **dict.fromkeys(("mi", "mile", "miles"), 1609.344),
    **dict.fromkeys(("yd", "yard", "yards"), 0.9144),
    "cm": 0.01,
}
SECONDS = {
    **dict.fromkeys(("s", "sec", "second", "seconds"), 1.0),
    **dict.fromkeys(("min", "mins", "minute", "minutes"), 60.0),
    **dict.fromkeys(("h", "hr", "hrs", "hour", "hours"), 3600.0),
}
KPH = {
    **{f"{a}/{b}": 3.6 * m / s for a, m in METRES.items() for b, s in SECONDS.items()},
    **dict.fromkeys(("km/h", "kph", "kmh", "kmph"), 1.0),
    "mph": 1.609344,
    "mps": 3.6,
    "knots": 1.852,
}
_AMOUNT = re.compile(r"(\d+(?:\.\d*)?|\.\d+)?\s*([a-z/]+)")


def amount(text: str, units: Mapping[str, float]) -> float | None:
    """A unit, or a number with its unit; None if it is neither.

    >>> amount("3.6s", SECONDS), amount("ft", METRES), amount("30", KPH)
    (3.6, 0.3048, None)
    """
    found = _AMOUNT.fullmatch(text.strip().lower())
    return float(found[1] or 1) * units[found[2]] if found and found[2] in units else None


def unit(kind: str, text: str | None) -> float | None:
    """The factor of the ``length``, ``time`` or ``speed`` unit that the user gave, if any."""
    units, examples = {
        "length": (METRES, "m, km, ft or mi"),
        "time": (SECONDS, "s, min, h or 3.6s"),
        "speed": (KPH, "km/h, mph, m/s or ft/min"),
    }[kind]
    if text is None:
        return None
    factor = amount(str(text), units)
    if not factor:
        raise InputError(f"the {kind} unit {text!r} is unknown; use one such as {examples}")
    return factor
