"""Between the user's own node ids, of any type, and the text that a network holds."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterable
from numbers import Integral, Real
from typing import TYPE_CHECKING, Annotated, Any, TypeAlias

import numpy as np
from pydantic import BeforeValidator

if TYPE_CHECKING:
    import networkx as nx

OWN_IDS, OWN_CRS = "own_ids", "own_crs"
# A node's id or name, two streets, or a position as (lat, lon) or as a Shapely point.
PlaceLike: TypeAlias = Hashable


def place_text(place: Any) -> Any:
    """A number or a position as text. Anything else is left as it is.

    A pair is written as Python prints it, which is also how a node that is a pair is named.

    >>> place_text(np.int64(7)), place_text(7.0), place_text((np.float64(51.5), 5e-05))
    ('7', '7', '(51.5, 0.00005)')
    """
    if type(place) is str or isinstance(place, bool):
        return place
    if isinstance(place, Integral):
        return str(int(place))
    if isinstance(place, float | np.floating):
        return None if np.isnan(place) else str(int(place) if place.is_integer() else place)
    if getattr(place, "geom_type", None) == "Point" and not place.is_empty:
        place = place.y, place.x
    if isinstance(place, np.ndarray):
        place = place.tolist()
    pair = isinstance(place, tuple | list) and len(place) == 2
    if pair and all(isinstance(part, Real) for part in place):
        return f"({_numeral(place[0])}, {_numeral(place[1])})"
    return str(place) if isinstance(place, tuple) else place


def _numeral(value: Any) -> str:
    if isinstance(value, Integral):
        return str(int(value))
    return np.format_float_positional(float(value), trim="0")


# For the fields of a model that name a place.
Place = Annotated[str, BeforeValidator(place_text)]


def places_text(places: Any) -> list[Any]:
    """One place or several, as a list of texts."""
    one = isinstance(places, str) or not isinstance(places, Iterable)
    position = isinstance(places, tuple) and all(isinstance(p, float) and p % 1 for p in places)
    return [place_text(place) for place in ([places] if one or (places and position) else places)]


def own_id_lookup(graph: nx.MultiDiGraph) -> Callable[[str], Any]:
    """From a node to its id in the graph or the table that the network was made from."""
    ids = graph.graph.get(OWN_IDS) or {}
    return lambda node: ids.get(node, node)
