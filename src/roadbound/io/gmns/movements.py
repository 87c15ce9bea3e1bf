"""GMNS movements, as the turns at the end of each road."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Mapping
from typing import Any, NamedTuple

from roadbound.errors import InputError
from roadbound.io.gmns.folder import Folder, figure
from roadbound.io.raw_network import RawNetwork, RawNode, RawRoad
from roadbound.io.tables.spreadsheets import Row

_SIGNS = {"yield": "give_way", "stop": "stop", "stop_2_way": "stop", "stop_4_way": "stop"}


class Movement(NamedTuple):
    """``name`` is such as ``W>N``. One that ``is_free`` passes a signal on any aspect."""

    node: str
    name: str
    is_free: bool


def add_movements(
    raw: RawNetwork,
    folder: Folder,
    nodes: Mapping[str, RawNode],
    links: Mapping[str, list[RawRoad]],
) -> dict[str, Movement | None]:
    """Give each approach its turns. Returns the movements by id, with None for those of no car."""
    parallel = Counter((road.start, road.end) for road in raw.roads)

    def name(road: RawRoad, far_end: str | None) -> str:
        several = parallel[road.start, road.end] > 1
        return f"{far_end}|{road.values['key']}" if several else str(far_end)

    movements: dict[str, Movement | None] = {}
    turns: defaultdict[int, dict[str, dict[str, Any]]] = defaultdict(dict)
    required, words = (
        ("node_id", "ib_link_id", "ob_link_id"),
        ("mvmt_id", "ctrl_type", "allowed_uses"),
    )
    figures = ("start_ib_lane", "end_ib_lane", "capacity", "penalty")
    for row in folder.rows("movement", required, words, figures):
        node, control = row.text("node_id"), row.cells.get("ctrl_type", "").lower()
        approach, onward = _road(row, links, "ib_link_id"), _road(row, links, "ob_link_id")
        movement = None
        listed = turns[id(approach)] if approach else {}
        if approach and onward and folder.allows_cars(row) and figure(row, "capacity") != 0:
            to = name(onward, onward.end)
            _add_turn(listed.setdefault(to, {"to": to}), row, int(approach.values.get("lanes", 0)))
            _add_control(nodes[node].values, approach, row, control)
            free = control == "no_control" or control in _SIGNS
            movement = Movement(node, f"{name(approach, approach.start)}>{to}", free)
        movements[row.cells.get("mvmt_id", row.place)] = movement
    for road in raw.roads:
        if id(road) in turns:
            road.values["turns"] = list(turns[id(road)].values())
    if turns:
        raw.assumptions.append(
            "A link that movement.csv lists has only those turns, and its turn pockets count as "
            "the lane beside them"
        )
    if any("passage_s" in node.values for node in nodes.values()):
        raw.assumptions.append("Every car may lose a junction's largest turn penalty there")
    return movements


def _road(row: Row, links: Mapping[str, list[RawRoad]], column: str) -> RawRoad | None:
    """The direction of a link that leads into the row's node, or out of it."""
    link, node = row.text(column), row.text("node_id")
    if link not in links:
        raise InputError(f"{row.place}: link.csv has no link {link}; correct {column}")
    inbound = column == "ib_link_id"
    road = next((r for r in links[link] if (r.end if inbound else r.start) == node), None)
    if links[link] and road is None:
        verb = "end" if inbound else "start"
        raise InputError(
            f"{row.place}: link {link} does not {verb} at node {node}; correct {column}"
        )
    return road


def _add_turn(turn: dict[str, Any], row: Row, lanes: int) -> None:
    """GMNS numbers lanes from the centre line, with pockets outside 1 to ``lanes``."""
    if lanes and "start_ib_lane" in row.cells:
        last = "end_ib_lane" if "end_ib_lane" in row.cells else "start_ib_lane"
        inner, outer = sorted(
            min(max(int(row.value(n)), 1), lanes) for n in ("start_ib_lane", last)
        )
        own = range(lanes + 1 - outer, lanes + 2 - inner)
        turn["lanes"] = sorted({*turn.get("lanes", ()), *own})
    if capacity := figure(row, "capacity"):
        turn["capacity_vph"] = min(capacity, turn.get("capacity_vph", capacity))


def _add_control(node: dict[str, Any], approach: RawRoad, row: Row, control: str) -> None:
    if "penalty" in row.cells and (penalty := row.value("penalty")) > 0:
        node["passage_s"] = max(penalty, node.get("passage_s", 0.0))
    if control.startswith("signal"):
        node["policy"] = "signal"
    elif control in _SIGNS and node.get("policy") != "signal":
        if control == "stop_4_way" or "policy" not in node:
            node["policy"] = "all_way_stop" if control == "stop_4_way" else "give_way"
        # A main road's left turn yields with no sign, so only a stop outweighs another movement.
        if _SIGNS[control] == "stop" or "sign" not in approach.values:
            approach.values["sign"] = _SIGNS[control]
    elif control == "no_control" and approach.values.get("sign") != "stop":
        approach.values["sign"] = None
