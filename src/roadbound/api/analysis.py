"""Bounds for a demand, and for single pairs."""

from __future__ import annotations

from collections.abc import Sequence

from roadbound.api.inputs import DemandLike, NetworkLike, as_graph, build_problem
from roadbound.junctions.policy import Gaps, Policy
from roadbound.network.fleet import Vehicles
from roadbound.planning.pair_queries import PreparedAnalysis
from roadbound.planning.problem import Options
from roadbound.results.result import Result, RouteResult
from roadbound.roads.road import RoadModel
from roadbound.solver.linear.bounds import Method
from roadbound.solver.solve import Solution


def analyze(
    network: NetworkLike,
    demand: DemandLike = (),
    *,
    policy: Policy | str | None = None,
    road_model: RoadModel | None = None,
    duration_s: float | None = None,
    load: float | None = None,
    confidence: float | None = None,
    vehicles: Vehicles | None = None,
    gaps: Gaps | None = None,
    method: Method = "auto",
) -> Result:
    """The longest that each trip can take, and every queue on the way.

    ``network`` is a graph, which is left unchanged, or a file. ``demand`` is trips or a file,
    and replaces that of a SUMO scenario.
    ``policy`` replaces the network's own wherever roads merge or cross. ``duration_s`` ends the
    traffic that states no end. ``load`` puts that share of their capacity on roads without a
    count. ``confidence`` asks for an estimate under random arrivals in place of a guarantee.
    ``vehicles`` are ``"real"`` by default on street maps, and else ``"ideal"``. Cars that give way
    meet ``"random"`` ``gaps`` by default if they are real, and else the ``"worst"``.
    ``road_model`` is ``"ring"`` or ``"open"``, for roads with a density: see :func:`road_couple`.
    ``method`` ``"auto"`` tightens the bounds of a small network by linear programming; ``"linear"``
    does so at any size, and ``"plain"`` never.

    >>> import networkx as nx
    >>> from roadbound import Trip
    >>> graph = nx.DiGraph([("A", "B", {"length_m": 1000, "speed_kph": 60})])
    >>> print(analyze(graph, [Trip(origin="A", destination="B", rate_vph=900, burst=10)]))
    A to B takes at most 1 min 20 s (free flow 1 min).
    """
    options = Options(policy, road_model, duration_s, load, confidence, vehicles, gaps, method)
    return _solved(network, demand, options).result


def prepare(
    network: NetworkLike,
    demand: DemandLike = (),
    *,
    policy: Policy | str | None = None,
    road_model: RoadModel | None = None,
    duration_s: float | None = None,
    load: float | None = None,
    confidence: float | None = None,
    vehicles: Vehicles | None = None,
    gaps: Gaps | None = None,
    method: Method = "auto",
) -> PreparedAnalysis:
    """Solve once, as :func:`analyze` does, for many ``route`` queries.

    Later changes to the graph do not reach it.
    """
    options = Options(policy, road_model, duration_s, load, confidence, vehicles, gaps, method)
    return _solved(as_graph(network).copy(), demand, options)


def route(
    network: NetworkLike,
    origin: str | int,
    destination: str | int,
    *,
    demand: DemandLike = (),
    rate_vph: float | None = None,
    burst: float | None = None,
    path: Sequence[str | int] | str | None = None,
    safest: int | None = None,
    policy: Policy | str | None = None,
    road_model: RoadModel | None = None,
    duration_s: float | None = None,
    load: float | None = None,
    confidence: float | None = None,
    vehicles: Vehicles | None = None,
    gaps: Gaps | None = None,
    method: Method = "auto",
) -> RouteResult:
    """One trip's bound, leg by leg. See :func:`analyze` and :meth:`PreparedAnalysis.route`."""
    options = Options(policy, road_model, duration_s, load, confidence, vehicles, gaps, method)
    return _solved(network, demand, options).route(
        origin, destination, rate_vph=rate_vph, burst=burst, path=path, safest=safest
    )


def _solved(network: NetworkLike, demand: DemandLike, options: Options) -> PreparedAnalysis:
    traffic, router, notes = build_problem(network, demand, options)
    solution = Solution(traffic, options.confidence, method=options.method)
    return PreparedAnalysis(solution, router, notes, options.duration_s)
