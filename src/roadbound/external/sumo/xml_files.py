"""Writing SUMO's XML."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from pathlib import Path
from xml.etree import ElementTree as Xml


def tag(name: str, attributes: Mapping[str, object]) -> Xml.Element:
    return Xml.Element(name, {key: str(value) for key, value in attributes.items()})


def write_xml(path: Path, name: str, children: Iterable[Xml.Element]) -> None:
    root = Xml.Element(name)
    root.extend(list(children))
    Xml.indent(root)
    Xml.ElementTree(root).write(path, encoding="utf-8")
