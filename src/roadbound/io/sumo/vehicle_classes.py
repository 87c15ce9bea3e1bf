"""SUMO's vehicle classes: their defaults, and which of them a lane allows."""

from __future__ import annotations

from functools import lru_cache
from typing import NamedTuple

from roadbound.io.sumo.elements import Element

Classes = frozenset[str]
CAR = "passenger"
UNRESTRICTED = "ignoring"


class Defaults(NamedTuple):
    length_m: float = 5.0
    acceleration_mps2: float = 2.6
    max_speed_kph: float = 200.0
    speed_deviation: float = 0.1


# As SUMO 1.29 reports them. All keep a gap of 2.5 m, and follow by 1 s.
DEFAULTS = {
    **dict.fromkeys((CAR, "private", "hov", "evehicle", "custom1", "custom2"), Defaults()),
    **dict.fromkeys((UNRESTRICTED, "army", "authority", "vip"), Defaults(speed_deviation=0.0)),
    "taxi": Defaults(speed_deviation=0.05),
    "emergency": Defaults(6.5, speed_deviation=0.0),
    "delivery": Defaults(6.5, speed_deviation=0.05),
    "truck": Defaults(7.1, 1.3, 130.0, 0.05),
    "trailer": Defaults(16.5, 1.1, 130.0, 0.05),
    "bus": Defaults(12.0, 1.2, 100.0, 0.0),
    "coach": Defaults(14.0, 2.0, 100.0, 0.05),
    "motorcycle": Defaults(2.2, 6.0),
    "moped": Defaults(2.1, 1.1, 60.0),
}
MOTOR: Classes = frozenset(DEFAULTS) - {UNRESTRICTED}
# The classes that are left out, each with what to call one of them.
NOT_MODELLED = {
    **dict.fromkeys(
        ("tram", "rail_urban", "rail", "rail_electric", "rail_fast", "subway"), "rail vehicle"
    ),
    **dict.fromkeys(("pedestrian", "wheelchair"), "person"),
    **dict.fromkeys(("bicycle", "scooter"), "bicycle"),
    **dict.fromkeys(("ship", "aircraft", "drone", "cable_car", "container"), "off-road vehicle"),
}
OLD_NAMES = {
    "public_emergency": "emergency",
    "public_authority": "authority",
    "public_army": "army",
    "public_transport": "bus",
    "transport": "truck",
    "lightrail": "tram",
    "cityrail": "rail_urban",
    "rail_slow": "rail",
}


def allowed(element: Element) -> Classes:
    """The motor vehicles that may use a lane or a connection."""
    return _allowed(element.values.get("allow", ""), element.values.get("disallow", ""))


@lru_cache(maxsize=1024)
def _allowed(allow: str, disallow: str) -> Classes:
    names = {OLD_NAMES.get(name, name) for name in (allow or disallow).split()}
    named = MOTOR if "all" in names else MOTOR & names
    return named if allow else MOTOR - named
