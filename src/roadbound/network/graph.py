"""The graph's conventions.

Node ids are text. A node has a ``policy``, and may have ``x``, ``y``, a ``name``, ``zone`` (no
path passes through) and any field of ``JunctionSettings``. An edge has a ``road`` and its
``couple``, and may have a ``geometry``: a tuple of (x, y) points in the direction of travel.
The graph has ``crs`` (``LONLAT``, or None for a drawing in no known units), ``source`` (its
file), and lists of ``assumptions`` and ``warnings``. It may have ``vehicles`` (``real`` for a
street map), and the ``demand`` of a file that holds both. With ``keys`` set to ``text``, as for
SUMO's edge ids, a key that looks like a number stays text. A network made from the user's graph
or table has ``own_ids``, from each node to its id there, and ``own_crs`` if that was projected.
"""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from pydantic import ValidationError

from roadbound.errors import InputError, explain
from roadbound.junctions.policy import JunctionSettings

LONLAT = "EPSG:4326"
SETTING_NAMES = frozenset(JunctionSettings.model_fields)
_DEFAULT_SETTINGS = JunctionSettings()


def node_settings(attributes: Mapping[str, Any]) -> JunctionSettings:
    """The validated settings among a node's attributes."""
    stated = {
        name: attributes[name]
        for name in SETTING_NAMES.intersection(attributes)
        if attributes[name] is not None
    }
    try:
        return JunctionSettings(**stated) if stated else _DEFAULT_SETTINGS
    except ValidationError as error:
        raise InputError(explain(error)) from None
