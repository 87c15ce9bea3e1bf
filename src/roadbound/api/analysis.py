"""Bounds for a demand, and for single pairs."""

from __future__ import annotations

from collections.abc import Iterable
from typing import TypeVar

from roadbound import progress
from roadbound.api.inputs import CountsLike, DemandLike, NetworkLike, build_problem
from roadbound.io.frames.networks import is_graph
from roadbound.junctions.policy import Gaps, Policy
from roadbound.network.fleet import Vehicles
from roadbound.network.places.own_ids import PlaceLike
from roadbound.planning.pair_queries import PreparedAnalysis
from roadbound.planning.problem import Options
from roadbound.results.result import Result, RouteResult
from roadbound.roads.road import RoadModel
from roadbound.solver.linear.bounds import Method
from roadbound.solver.solve import Solution

_R = TypeVar("_R", bound=Result)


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
    counts: CountsLike | None = None,
) -> Result:
    """Find the longest that each trip can take, and every queue on the way.

    Parameters
    ----------
    network : graph, GeoDataFrame or file name
        The roads, as ``load_network`` takes them. A graph is left unchanged.
    demand : DataFrame, list of Trip or file name, optional
        The trips, as ``load_demand`` takes or returns them. It replaces that of a SUMO scenario.
    policy : Policy or str, optional
        Replaces the network's own control wherever roads merge or cross, such as ``"signal"``.
    road_model : {"ring", "open"}, optional
        The model for roads with a density; see ``road_couple``.
    duration_s : float, optional
        Ends the traffic that states no end.
    load : float, optional
        Puts this share of their capacity on the roads without a count.
    confidence : float, optional
        Asks for an estimate that holds for this share of trips under random arrivals, such as
        0.95, in place of a guarantee.
    vehicles : {"real", "ideal"}, optional
        Real vehicles are the default on street maps, and ideal ones elsewhere.
    gaps : {"random", "worst"}, optional
        The gaps that cars meet when they give way. They are random by default for real vehicles.
    method : {"auto", "plain", "linear"}, default "auto"
        ``"auto"`` tightens the bounds of a small network by linear programming. ``"linear"`` does
        so at any size, and ``"plain"`` never.
    counts : DataFrame, Series, dict or file name, optional
        Other traffic by road, as ``load_network`` takes it.

    Returns
    -------
    Result
        The ``trips`` in the demand's order, the ``queues`` and the ``roads``, with the
        ``assumptions`` and ``warnings``. ``to_frame()`` and ``to_gdf()`` give them as tables.

    Examples
    --------
    >>> import networkx as nx
    >>> from roadbound import Trip
    >>> graph = nx.DiGraph([("A", "B", {"length_m": 1000, "speed_kph": 60})])
    >>> print(analyze(graph, [Trip(origin="A", destination="B", rate_vph=900, burst=10)]))
    A to B takes at most 1 min 20 s (free flow 1 min).
    """
    options = Options(policy, road_model, duration_s, load, confidence, vehicles, gaps, method)
    return _watched(_solved(network, demand, options, counts).result)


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
    counts: CountsLike | None = None,
) -> PreparedAnalysis:
    """Solve a network once, for many ``route`` queries.

    Parameters
    ----------
    network : graph, GeoDataFrame or file name
        The roads, as ``load_network`` takes them. A graph is left unchanged.
    demand : DataFrame, list of Trip or file name, optional
        The traffic that every query meets.
    policy, road_model, duration_s, load, confidence, vehicles, gaps, method, counts
        As in ``analyze``.

    Returns
    -------
    PreparedAnalysis
        Its ``route`` answers one pair, and its ``result`` is what ``analyze`` gives. Later changes
        to the graph do not reach it.

    Examples
    --------
    >>> import networkx as nx
    >>> graph = nx.DiGraph([("A", "B", {"length_m": 1000, "speed_kph": 60})])
    >>> print(prepare(graph).route("A", "B", rate_vph=900, burst=10))
    A to B takes at most 1 min 20 s (free flow 1 min).
    """
    options = Options(policy, road_model, duration_s, load, confidence, vehicles, gaps, method)
    return _solved(network.copy() if is_graph(network) else network, demand, options, counts)


def route(
    network: NetworkLike,
    origin: PlaceLike,
    destination: PlaceLike,
    *,
    demand: DemandLike = (),
    rate_vph: float | None = None,
    burst: float | None = None,
    path: Iterable[PlaceLike] | str | None = None,
    safest: int | None = None,
    policy: Policy | str | None = None,
    road_model: RoadModel | None = None,
    duration_s: float | None = None,
    load: float | None = None,
    confidence: float | None = None,
    vehicles: Vehicles | None = None,
    gaps: Gaps | None = None,
    method: Method = "auto",
    counts: CountsLike | None = None,
) -> RouteResult:
    """Bound one trip, leg by leg.

    Parameters
    ----------
    network : graph, GeoDataFrame or file name
        The roads, as ``load_network`` takes them. A graph is left unchanged.
    origin, destination : node, str or (lat, lon)
        A node's id or name, two streets such as ``"Bulevardi & Annankatu"``, or a position in
        degrees, which stands for the nearest node.
    demand : DataFrame, list of Trip or file name, optional
        The other trips on the network.
    rate_vph, burst : float, optional
        With either, the trip is new traffic on top of the demand. With neither, it is the demand's
        own slowest trip for this pair, or else one car that adds no traffic.
    path : list of nodes, optional
        The nodes to pass, from the origin to the destination. By default the trip takes the
        fastest path at free flow.
    safest : int, optional
        Takes the path with the lowest bound among this many of the fastest.
    policy, road_model, duration_s, load, confidence, vehicles, gaps, method, counts
        As in ``analyze``.

    Returns
    -------
    RouteResult
        Its ``trip`` holds the bound, and ``nodes`` the path in the graph's own ids.

    Examples
    --------
    >>> import networkx as nx
    >>> graph = nx.DiGraph([("A", "B", {"length_m": 1000, "speed_kph": 60})])
    >>> result = route(graph, "A", "B", rate_vph=900, burst=10)
    >>> round(result.trip.max_travel_time_s), result.nodes
    (80, ['A', 'B'])
    """
    options = Options(policy, road_model, duration_s, load, confidence, vehicles, gaps, method)
    solved = _solved(network, demand, options, counts)
    return _watched(
        solved.route(origin, destination, rate_vph=rate_vph, burst=burst, path=path, safest=safest)
    )


def _watched(result: _R) -> _R:
    """A result works out its rows on first use, which may come after its progress was shown."""
    if progress.is_watched():
        _ = result._trip_table
    return result


def _solved(
    network: NetworkLike, demand: DemandLike, options: Options, counts: CountsLike | None
) -> PreparedAnalysis:
    traffic, router, notes = build_problem(network, demand, options, counts)
    solution = Solution(traffic, options.confidence, method=options.method, shown=True)
    return PreparedAnalysis(solution, router, notes, options.duration_s)
