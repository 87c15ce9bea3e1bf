"""A ``.sumocfg``: the scenario's files, and the options that change its traffic."""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from pathlib import Path
from urllib.parse import unquote

from roadbound.errors import InputError
from roadbound.io.sumo.elements import CONFIGURATIONS, Element, read_elements, root_of, split_files
from roadbound.io.text_files import FileName

_SYNONYMS = {
    **dict.fromkeys(("n", "net"), "net-file"),
    **dict.fromkeys(("r", "routes"), "route-files"),
    **dict.fromkeys(("a", "additional"), "additional-files"),
    "b": "begin",
    "e": "end",
}
_NOT_MODELLED = (
    "load-state",
    "mesosim",
    "random-depart-offset",
    "max-num-vehicles",
    "max-depart-delay",
    "weight-files",
    "device.rerouting.probability",
    "device.rerouting.explicit",
    "lanechange.duration",
    "lateral-resolution",
    "default.action-step-length",
    "default.carfollowmodel",
    "carfollow.model",
    "remote-port",
)
_SWITCHED_OFF = ("false", "0", "0.0", "0.00", "-1", "-1.00", "Krauss")


@dataclass(frozen=True)
class Configuration:
    """``skips_bad_routes`` is SUMO's ``ignore-route-errors``."""

    net: FileName = ""
    routes: tuple[Path, ...] = ()
    additions: tuple[Path, ...] = ()
    begin_s: float = 0.0
    end_s: float = math.inf
    scale: float = 1.0
    speed_deviation: float | None = None
    signals_off: bool = False
    skips_bad_routes: bool = False
    warnings: list[str] = field(default_factory=list)


def read_configuration(path: FileName) -> Configuration:
    options = {option.tag: option for option in _options(read_elements(path))}

    def option(name: str) -> Element:
        return options.get(name) or Element(name, {}, str(path), 1, [])

    def files(name: str) -> tuple[Path, ...]:
        names = (part.strip() for part in option(name).values.get("value", "").split(","))
        return tuple(option(name).file(unquote(part)) for part in names if part)

    nets = files("net-file")
    if len(nets) != 1:
        raise InputError(
            f"{option('net-file').place}: it names {len(nets) or 'no'} networks; name one, as "
            '<net-file value="streets.net.xml"/>'
        )
    begin, end = option("begin").time("value", 0.0), option("end").time("value", -1.0)
    if 0 <= end <= begin:
        raise option("end").error(f"it ends at {end:g} s and begins at {begin:g} s; end it later")
    deviation = option("default.speeddev").number("value", -1.0)
    ignored = [
        name for name in _NOT_MODELLED if option(name).values.get("value", "0") not in _SWITCHED_OFF
    ]
    return Configuration(
        nets[0],
        files("route-files"),
        files("additional-files"),
        begin,
        end if end >= 0 else math.inf,
        option("scale").number("value", 1.0, least=0),
        deviation if deviation >= 0 else None,
        option("tls.all-off").flag("value"),
        option("ignore-route-errors").flag("value"),
        [f"SUMO options that are not modelled: {', '.join(ignored)}"] if ignored else [],
    )


def named_files(names: FileName) -> list[Path]:
    """The files that one argument stands for: those of a list, and those that a scenario names."""
    files = split_files(names)
    if root_of(names) in CONFIGURATIONS:
        scenario = read_configuration(names)
        files += [scenario.net, *scenario.routes, *scenario.additions]
    return [Path(file) for file in files]


def _options(elements: Iterable[Element]) -> Iterator[Element]:
    """Options stand in sections or by themselves, under long names or short ones."""
    for element in elements:
        if value := element.values.get("value") or element.values.get("v"):
            element.tag, element.values = _SYNONYMS.get(element.tag, element.tag), {"value": value}
            yield element
        yield from _options(element.children)
