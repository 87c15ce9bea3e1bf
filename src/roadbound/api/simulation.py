"""Traffic run against the bounds."""

from __future__ import annotations

from concurrent.futures import Executor
from numbers import Integral, Real

from roadbound.api.inputs import CountsLike, DemandLike, NetworkLike, build_problem
from roadbound.errors import InputError
from roadbound.junctions.policy import Gaps, Policy
from roadbound.network.fleet import Vehicles
from roadbound.planning.problem import Options
from roadbound.results.result import Result
from roadbound.results.runs.simulated import Arrivals, Queues, SimulationResult, tested_bound
from roadbound.roads.road import RoadModel
from roadbound.simulation.everyday.runs import sample
from roadbound.simulation.worst_case.search import search
from roadbound.simulation.worst_case.timed_runs import run_timed
from roadbound.solver.linear.bounds import Method
from roadbound.solver.solve import Solution


def simulate(
    network: NetworkLike,
    demand: DemandLike = (),
    *,
    arrivals: Arrivals | None = None,
    runs: int | None = None,
    seed: int = 0,
    grain_s: float | None = None,
    policy: Policy | str | None = None,
    road_model: RoadModel | None = None,
    duration_s: float | None = None,
    load: float | None = None,
    confidence: float | None = None,
    vehicles: Vehicles | None = None,
    gaps: Gaps | None = None,
    method: Method = "auto",
    queues: Queues | None = None,
    executor: Executor | None = None,
    counts: CountsLike | None = None,
) -> SimulationResult:
    """Run traffic through the same queues that ``analyze`` bounds, and compare.

    Parameters
    ----------
    network : graph, GeoDataFrame or file name
        The roads, as ``load_network`` takes them. A graph is left unchanged.
    demand : DataFrame, list of Trip or file name, optional
        The trips, as in ``analyze``.
    arrivals : {"worst", "poisson"}, optional
        ``"worst"`` searches for each trip's longest time, with traffic that keeps to the demand.
        ``"poisson"`` runs whole cars at random, and is the default with a ``confidence``.
    runs : int, optional
        How many runs to make. The default suits the network's size.
    seed : int, default 0
        The same seed gives the same result.
    grain_s : float, optional
        The longest that one parcel of the search's traffic keeps a queue busy. The default suits
        the network's size.
    policy, road_model, duration_s, load, confidence, vehicles, gaps, method, counts
        As in ``analyze``.
    queues : {"physical", "vertical"}, optional
        For the search. Physical queues, the default, test ``max_with_blocking_s``. Vertical ones
        take no room, and test ``max_travel_time_s``.
    executor : concurrent.futures.Executor, optional
        Makes the random runs, which otherwise use all cores.

    Returns
    -------
    SimulationResult
        The result of ``analyze``, with what the runs reached on each trip.

    Examples
    --------
    >>> import networkx as nx
    >>> from roadbound import Trip
    >>> graph = nx.DiGraph([("A", "B", {"length_m": 1000, "speed_kph": 60})])
    >>> demand = [Trip(origin="A", destination="B", rate_vph=900, burst=10)]
    >>> print(simulate(graph, demand, runs=9))
    No bound was exceeded in 9 runs; A to B, the longest, reached 1 min 20 s of at most 1 min 20 s.
    """
    options = Options(policy, road_model, duration_s, load, confidence, vehicles, gaps, method)
    if arrivals is None:
        arrivals = "worst" if confidence is None else "poisson"
    _check(arrivals, runs, seed, grain_s, confidence)
    if queues not in (None, "physical", "vertical"):
        raise InputError(f"queues is {queues!r}; use physical or vertical")
    if queues and arrivals == "poisson":
        raise InputError("queues can be chosen for the search only; leave it out, or use worst")
    traffic, _, notes = build_problem(network, demand, options, counts)
    if not len(traffic.routes):
        raise InputError(
            "there is no trip to time; give a demand (--demand FILE), in which a trip with a "
            "rate of 0 is one car among the other traffic"
        )
    analysed = Result(Solution(traffic, confidence, method=method), notes)
    if arrivals == "poisson":
        return SimulationResult(analysed, sample(traffic, runs, int(seed), executor))
    physical = queues != "vertical"
    if traffic.is_timed:
        return SimulationResult(analysed, run_timed(traffic, runs, int(seed), physical))
    bounds = [tested_bound(trip, physical) for trip in analysed.trips]
    blocked = [trip.status == "spillback" for trip in analysed.trips] if physical else None
    return SimulationResult(analysed, search(traffic, bounds, runs, int(seed), grain_s, blocked))


def _check(
    arrivals: str, runs: object, seed: object, grain_s: object, confidence: float | None
) -> None:
    if arrivals not in ("worst", "poisson"):
        raise InputError(f"arrivals is {arrivals!r}; use worst or poisson")
    if runs is not None and not (isinstance(runs, Integral) and 1 <= int(runs) <= 1_000_000):
        raise InputError(f"runs is {runs!r}; give a whole number from 1 to 1,000,000")
    if not isinstance(seed, Integral):
        raise InputError(f"seed is {seed!r}; give a whole number")
    if grain_s is not None and not (isinstance(grain_s, Real) and 1e-3 <= float(grain_s) <= 100):
        raise InputError(f"grain_s is {grain_s!r}; give seconds from 0.001 to 100, such as 0.1")
    if arrivals == "poisson" and grain_s is not None:
        raise InputError("poisson arrivals are whole cars and have no grain; leave it out")
    if arrivals == "worst" and confidence is not None:
        raise InputError(
            "a confidence is for random arrivals, not the worst; leave it out, or use poisson"
        )
