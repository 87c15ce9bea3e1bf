"""Writing signal plans as an additional file that SUMO loads."""

from __future__ import annotations

import zlib
from typing import TYPE_CHECKING
from xml.etree import ElementTree as Xml

from roadbound.errors import InputError
from roadbound.io.text_files import FileName
from roadbound.junctions.policy import JunctionSettings
from roadbound.junctions.signal_plans import is_fixed_time
from roadbound.network.graph import node_settings

if TYPE_CHECKING:
    import networkx as nx


def is_program_file(path: FileName) -> bool:
    return str(path).lower().endswith(".add.xml")


def fixed_programs(graph: nx.MultiDiGraph, path: FileName) -> dict[str, JunctionSettings]:
    """The settings of each fixed-time signal, by SUMO's id for it."""
    found: dict[str, JunctionSettings] = {}
    cure = "save the network as .geojson or .graphml"
    for node, data in graph.nodes(data=True):
        if str(data.get("policy")) != "signal":
            continue
        settings = node_settings(data)
        phases = settings.phases or ()
        if not (settings.signal_id and phases and all(phase.state for phase in phases)):
            raise InputError(
                f"{path}: a SUMO program numbers the links of SUMO's own network, and the signal "
                f"at {node} did not come from one; {cure}"
            )
        if is_fixed_time(phases):
            first = found.setdefault(settings.signal_id, settings)
            if _timing(first) != _timing(settings):
                raise InputError(
                    f"{path}: the nodes of signal {settings.signal_id} differ in their phases or "
                    f"offset, as at {node}; give them all the same"
                )
    if not found:
        raise InputError(f"{path}: the network has no fixed-time signal from SUMO; {cure}")
    return found


def programs_text(graph: nx.MultiDiGraph, path: FileName) -> str:
    programs = {signal: _timing(x) for signal, x in fixed_programs(graph, path).items()}
    # SUMO refuses a second program of one name, as when a retimed scenario is retimed again.
    name = f"roadbound-{zlib.crc32(repr(programs).encode()):08x}"
    root = Xml.Element("additional")
    for signal, (offset, phases) in programs.items():
        logic = Xml.SubElement(
            root, "tlLogic", id=signal, type="static", programID=name, offset=f"{offset:.12g}"
        )
        for duration, state in phases:
            Xml.SubElement(logic, "phase", duration=f"{duration:.12g}", state=state)
    Xml.indent(root, "    ")
    return Xml.tostring(root, encoding="unicode") + "\n"


def _timing(settings: JunctionSettings) -> tuple[float, list[tuple[float, str]]]:
    phases = [(phase.longest_s, phase.state or "") for phase in settings.phases or ()]
    return settings.offset_s or 0.0, phases
