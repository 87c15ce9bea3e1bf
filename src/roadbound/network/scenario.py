"""A variation on a network and its demand."""

from __future__ import annotations

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

from pydantic import BaseModel, ConfigDict, Field, InstanceOf, ValidationError

from roadbound.errors import InputError, explain, located, suggestion
from roadbound.junctions.policy import Policy
from roadbound.junctions.registry import registered_policy
from roadbound.junctions.unsignalized import Roundabout
from roadbound.network.controls.junction_queues import CHOSEN
from roadbound.network.graph import SETTING_NAMES, node_settings
from roadbound.network.places.lookup import Places
from roadbound.network.places.own_ids import Place
from roadbound.network.road_table import RoadTable
from roadbound.roads.road import RoadModel
from roadbound.roads.service import road_couple

if TYPE_CHECKING:
    import networkx as nx

AS_GIVEN = "current"
_GAP_TIMES = ("critical_gap_s", "follow_up_s", "merging_gap_s")


class Scenario(BaseModel):
    """One alternative in a comparison: the network and its demand, with some changes.

    Attributes
    ----------
    name : str
        What the results call it.
    policy : Policy or str, optional
        The control that replaces the network's own.
    at : sequence of str, optional
        The nodes that get ``policy``. With none, all those where roads merge or cross do.
    demand_factor : float, default 1
        Scales all rates and bursts.
    nodes : mapping, optional
        New settings by node, such as ``{"C": {"cycle_s": 60}}``.
    roads : mapping, optional
        New properties by the ends of a road, such as ``{("A", "C"): {"lanes": 2}}``.
    source : str, optional
        The file that it came from, for error messages.

    Examples
    --------
    >>> Scenario(name="lights", policy="signal", at=["C"], nodes={"C": {"cycle_s": 60}}).at
    ('C',)
    """

    model_config = ConfigDict(
        frozen=True, extra="forbid", allow_inf_nan=False, coerce_numbers_to_str=True
    )

    name: str = Field(min_length=1)
    policy: InstanceOf[Policy] | str | None = None
    at: tuple[Place, ...] = ()
    demand_factor: float = Field(default=1.0, ge=0, le=1e6)
    nodes: Mapping[Place, Mapping[str, Any]] = Field(default_factory=dict)
    roads: Mapping[tuple[Place, Place], Mapping[str, Any]] = Field(default_factory=dict)
    source: str | None = Field(default=None, repr=False, exclude=True)


def changed_network(table: RoadTable, scenario: Scenario, places: Places) -> nx.MultiDiGraph:
    """A copy of the table's graph, as the scenario has it."""
    graph = table.graph.copy()
    where = f"scenario {scenario.name!r}"
    graph.graph["source"] = where = f"{scenario.source}, {where}" if scenario.source else where
    try:
        if scenario.policy is not None:
            chosen = [places.resolve(place) for place in scenario.at]
            set_policy(graph, chosen or table.junctions(), scenario.policy)
        elif scenario.at:
            raise InputError("it lists junctions under `at`, but no policy for them; add one")
        for place, settings in scenario.nodes.items():
            _change_node(graph, places.resolve(place), settings)
        for (start, end), properties in scenario.roads.items():
            ends = places.resolve(start), places.resolve(end)
            _change_road(graph, *ends, properties, table.road_model)
    except InputError as error:
        raise located(where, str(error)) from None
    return graph


def set_policy(graph: nx.MultiDiGraph, nodes: list[str], policy: Policy | str) -> None:
    policy = registered_policy(policy)
    for node in nodes:
        own = graph.nodes[node].get("policy") or "fifo"
        if str(own) != str(policy):
            _take_down(graph, node, policy)
        graph.nodes[node].update({"policy": policy, CHOSEN: True})


def _take_down(graph: nx.MultiDiGraph, node: str, successor: Policy) -> None:
    """A stated right of way, and the gap times that go with it, belong to the old control."""
    for _, _, edge in graph.in_edges(node, data=True):
        road, changes = edge["road"], dict[str, Any]()
        if any(turn.gives_way_to is not None for turn in road.turns or ()):
            changes["turns"] = [t.model_copy(update={"gives_way_to": None}) for t in road.turns]
            for name in _GAP_TIMES:
                graph.nodes[node].pop(name, None)
        if road.sign == "stop" and isinstance(successor, Roundabout):
            changes["sign"] = None
        if changes:
            edge["road"] = road.replace(**changes)


def _change_node(graph: nx.MultiDiGraph, node: str, settings: Mapping[str, Any]) -> None:
    known = sorted({"policy", *SETTING_NAMES})
    try:
        for name in settings:
            if name not in known:
                raise InputError(
                    f"{name} is not a known setting.{suggestion(name, known)} Use one of "
                    f"{', '.join(known)}"
                )
        checked = node_settings(settings)
        if "policy" in settings:
            set_policy(graph, [node], settings["policy"])
        graph.nodes[node].update({n: getattr(checked, n) for n in SETTING_NAMES & set(settings)})
    except InputError as error:
        raise located(f"node {node}", str(error)) from None


def _change_road(
    graph: nx.MultiDiGraph, start: str, end: str, properties: Mapping[str, Any], model: RoadModel
) -> None:
    if not graph.has_edge(start, end):
        onward = ", ".join(list(graph[start])[:8]) or "nowhere"
        raise InputError(f"no road runs from {start} to {end}; roads from {start} lead to {onward}")
    for edge in graph[start][end].values():
        try:
            edge["road"] = edge["road"].replace(**properties)
        except ValidationError as error:
            raise InputError(f"road {start}→{end}: {explain(error)}") from None
        edge["couple"] = road_couple(edge["road"], model)
