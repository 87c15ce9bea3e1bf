"""Better signal timings, as a network that can be saved."""

from __future__ import annotations

from roadbound.api.inputs import CountsLike, DemandLike, NetworkLike, build_problem
from roadbound.errors import InputError
from roadbound.junctions.policy import Gaps, Policy
from roadbound.network.fleet import Vehicles
from roadbound.planning.problem import Options
from roadbound.planning.retiming import Timing, retime
from roadbound.roads.road import RoadModel
from roadbound.solver.linear.bounds import Method


def time_signals(
    network: NetworkLike,
    demand: DemandLike = (),
    *,
    min_cycle_s: float = 40.0,
    max_cycle_s: float = 150.0,
    tries: int | None = None,
    policy: Policy | str | None = None,
    road_model: RoadModel | None = None,
    duration_s: float | None = None,
    confidence: float | None = None,
    vehicles: Vehicles | None = None,
    gaps: Gaps | None = None,
    method: Method = "auto",
    counts: CountsLike | None = None,
) -> Timing:
    """Search cycles, greens and offsets for the lowest worst bound.

    Fewer unbounded trips count first, then the worst trip, then the mean. The result is never
    worse than the plan given, nor is its worst time with blocking. Each signal keeps its phases,
    ambers and minimum green.

    Parameters
    ----------
    network : graph, GeoDataFrame or file name
        The roads, as ``load_network`` takes them. A graph is left unchanged.
    demand : DataFrame, list of Trip or file name, optional
        The trips, as in ``analyze``.
    min_cycle_s, max_cycle_s : float, default 40.0 and 150.0
        The range of the cycles to try.
    tries : int, optional
        The most plans to try. The default suits the network's size.
    policy, road_model, duration_s, confidence, vehicles, gaps, method, counts
        As in ``analyze``.

    Returns
    -------
    Timing
        The retimed ``network``, and its ``comparison`` with the given one.

    Examples
    --------
    >>> import networkx as nx
    >>> graph = nx.DiGraph()
    >>> graph.add_edges_from(["AC", "BC", "CD"], length_m=500, speed_kph=50)
    >>> timing = time_signals(graph, {("A", "D"): 600, ("B", "D"): 200}, policy="signal", tries=20)
    >>> timing.comparison["retimed"].worst_s < timing.comparison["given"].worst_s
    True
    """
    if not 1 <= min_cycle_s <= max_cycle_s <= 1e6:
        raise InputError(
            f"cycles from {min_cycle_s:g} s to {max_cycle_s:g} s are no range; give a shortest "
            "cycle of 1 s or more, and a longest above it"
        )
    if tries is not None and tries < 1:
        raise InputError(f"tries is {tries}; give 1 or more")
    options = Options(policy, road_model, duration_s, None, confidence, vehicles, gaps, method)
    return retime(
        build_problem(network, demand, options, counts),
        (min_cycle_s, max_cycle_s),
        tries,
        confidence,
        method,
    )
