"""The bounds against cars in a simulator that others wrote."""

from __future__ import annotations

import math
import os
from collections import defaultdict
from dataclasses import replace
from numbers import Integral
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Literal

import numpy as np

from roadbound.api.detector_bursts import fit_burst
from roadbound.api.inputs import DemandLike, NetworkLike, as_demand, as_graph, build_problem
from roadbound.arrays import Floats
from roadbound.errors import InputError
from roadbound.external import uxsim
from roadbound.external.adjustments import as_simulated, simulator_network
from roadbound.external.departures import draw_departures
from roadbound.external.experiment import Experiment, Run, Simulator
from roadbound.external.export import check_export_folder, keep_export
from roadbound.external.sources import unchanged_source
from roadbound.external.sumo import driver as sumo
from roadbound.formatting import pluralize
from roadbound.junctions.policy import Gaps, Policy
from roadbound.network.columns.network_columns import NetworkColumns
from roadbound.network.fleet import Vehicles
from roadbound.network.traffic import Traffic
from roadbound.network.vehicle_types import size_cars
from roadbound.planning.problem import Options
from roadbound.results.assumptions import Notes
from roadbound.results.headlines import shown_time
from roadbound.results.records import Status, TripBound
from roadbound.results.result import Result
from roadbound.results.runs.crosscheck import CheckedTrip, CrosscheckResult
from roadbound.solver.linear.bounds import Method
from roadbound.solver.solve import Solution

_SIMULATORS: dict[str, Simulator] = {"uxsim": uxsim, "sumo": sumo}
_LEAST_DRAIN_S, _LONGEST_DRAIN_S = 1800.0, 86_400.0


def crosscheck(
    network: NetworkLike,
    demand: DemandLike = (),
    *,
    simulator: Literal["uxsim", "sumo"] = "uxsim",
    seed: int = 0,
    duration_s: float = 3600,
    policy: Policy | str | None = None,
    confidence: float | None = None,
    keep: str | os.PathLike[str] | None = None,
    vehicles: Vehicles | None = None,
    gaps: Gaps | None = None,
    method: Method = "auto",
) -> CrosscheckResult:
    """Run whole cars through UXsim or SUMO, and compare each with its trip's bound.

    Cars leave in bursts that use up the demand, and timed cars at their own times. The simulators
    come with the extra ``simulators``.

    Parameters
    ----------
    network : graph, GeoDataFrame or file name
        The roads, as ``load_network`` takes them.
    demand : DataFrame, list of Trip or file name, optional
        The trips to drive. A SUMO scenario has its own.
    simulator : {"uxsim", "sumo"}, default "uxsim"
        Which simulator drives them.
    seed : int, default 0
        Fixes the departures, the drivers and any signal offsets that are not stated.
    duration_s : float, default 3600
        How long the trips last that state no duration.
    confidence : float, optional
        Lets the cars come at random, and checks the estimate for this share of them.
    keep : folder name, optional
        A new or empty folder in which to keep the simulator's files.
    policy, vehicles, gaps, method
        As in ``analyze``.

    Returns
    -------
    CrosscheckResult
        For each trip, its bound, its longest simulated time and how many cars ran over.

    Examples
    --------
    >>> import networkx as nx, roadbound
    >>> graph = nx.DiGraph([("A", "B", {"length_m": 1000, "speed_kph": 60})])
    >>> demand = [roadbound.Trip(origin="A", destination="B", rate_vph=600, burst=3)]
    >>> crosscheck(graph, demand, duration_s=120).over
    0
    """
    if simulator not in _SIMULATORS:
        raise InputError(f"unknown simulator {simulator!r}; use uxsim or sumo")
    if not isinstance(seed, Integral) or not 0 <= seed < 2**31:
        raise InputError(f"seed is {seed!r}; give a whole number from 0 to {2**31 - 1}")
    options = Options(
        policy,
        duration_s=duration_s,
        confidence=confidence,
        vehicles=vehicles,
        gaps=gaps,
        method=method,
    )
    if keep is not None:
        check_export_folder(Path(keep))
    driver = _SIMULATORS[simulator]
    name = f"{driver.NAME} {driver.version()}"
    graph = as_graph(network)
    trips = as_demand(demand, duration_s, NetworkColumns.of(graph))
    if all(trip.departures_s or trip.duration_s for trip in trips):
        options = replace(options, duration_s=None)
    given, router, notes = build_problem(graph, trips, options)
    routes = router.route(trips, duration_s)
    rng = np.random.default_rng(seed)
    leaving = draw_departures(routes, rng, at_random=confidence is not None)
    drawn = np.flatnonzero(routes.car_count == 0)
    burst = routes.burst.copy()
    burst[drawn] = [
        0.0 if confidence else fit_burst(3600 * routes.rate[i], times_s=leaving[i]) for i in drawn
    ]
    routes = replace(routes, burst=burst)
    unadjusted = _bounds(replace(given, routes=size_cars(trips, routes, given.table)), options)

    source = unchanged_source(graph, trips) if driver is sumo and policy is None else None
    own_cars = replace(options, vehicles=driver.VEHICLES, gaps=None)
    traffic, swaps = simulator_network(
        build_problem(graph, trips, own_cars).traffic, driver, trips, routes
    )
    signals = {} if source else driver.signals(traffic, rng)
    experiment = Experiment(traffic, trips, leaving, signals, int(seed), source)
    simulated, adjustments = as_simulated(experiment, driver, routes)
    bounds = _bounds(simulated, options)
    limits, queued = _with_last_queues(simulated, bounds)

    times, ran = _run(driver, experiment, limits, keep)
    checked = [
        _checked(bound, plain, times[experiment.trip == i], driver.ALLOWANCE_S)
        for i, (bound, plain) in enumerate(zip(limits, unadjusted.trips, strict=True))
    ]
    if len(drawn) and not confidence:
        ran = ["Each trip's burst is fitted to the departures of its whole cars", *ran]
    notes = Notes().plus(
        [*ran, *swaps, *adjustments, *queued, *bounds.assumptions, *notes.assumptions],
        [*_warnings(checked, confidence), *bounds.warnings, *notes.warnings],
    )
    return CrosscheckResult(
        name, confidence, checked, list(notes.assumptions), list(notes.warnings)
    )


def _bounds(traffic: Traffic, options: Options) -> Result:
    return Result(Solution(traffic, options.confidence, method=options.method), Notes())


def _with_last_queues(traffic: Traffic, bounds: Result) -> tuple[list[TripBound], list[str]]:
    """A trip ends before its last road's stop line, but a simulated car cannot pass that queue.

    The cars ahead of it came earlier, so they have left within the line's longest wait.
    """
    waits: defaultdict[tuple[str, ...], float] = defaultdict(float)
    for queue in bounds.queues:
        if queue.kind == "stop_line" and queue.flow_vph:
            wait = math.inf if queue.max_wait_s is None else queue.max_wait_s
            ends = queue.from_node, queue.to_node
            waits[ends] = max(waits[ends], wait)
    for_a_gap: defaultdict[tuple[str, ...], float] = defaultdict(float)
    for line in traffic.lines:
        ends = traffic.table.edges[line.road][:2]
        for_a_gap[ends] = max([for_a_gap[ends], *(m.latency for m in line.movements.values())])
    trips, queued = [], 0
    for trip in bounds.trips:
        last = tuple(trip.path[-2:])
        if last in waits and trip.max_travel_time_s is not None:
            time = trip.max_travel_time_s + waits[last] + for_a_gap[last]
            queued += 1
            trips.append(_lengthened(trip, time, for_a_gap[last]))
        else:
            trips.append(trip)
    note = (
        f"The last road of {pluralize(queued, 'trip')} has a stop line, whose queue simulated "
        "cars cannot pass, so the bounds include that wait"
    )
    return trips, [note] * bool(queued)


def _lengthened(trip: TripBound, time: float, for_a_gap: float) -> TripBound:
    """The time with blocking includes the last road's queue already, but not its wait for a gap."""
    if math.isinf(time):
        return replace(trip, max_travel_time_s=None, max_with_blocking_s=None, status="unbounded")
    held = trip.max_with_blocking_s
    if held is not None:
        held = max(held + for_a_gap, time)
    status: Status = "bounded" if held is not None and math.isclose(held, time) else "spillback"
    return replace(trip, max_travel_time_s=time, max_with_blocking_s=held, status=status)


def _run(
    driver: Simulator,
    experiment: Experiment,
    bounds: list[TripBound],
    keep: str | os.PathLike[str] | None,
) -> Run:
    longest = max(shown_time(bound) or 0.0 for bound in bounds)
    drain = min(max(2 * longest, _LEAST_DRAIN_S), _LONGEST_DRAIN_S)
    with TemporaryDirectory(prefix="roadbound-") as scratch:
        try:
            return driver.run(experiment, experiment.departure_s[-1] + drain, Path(scratch))
        finally:
            if keep is not None:
                keep_export(experiment, Path(scratch), Path(keep))


def _checked(
    bound: TripBound, unadjusted: TripBound, times: Floats, a_road_s: float
) -> CheckedTrip:
    allowance = a_road_s * max(len(unadjusted.path) - 1, 0)

    def over(limit: float | None) -> int:
        return 0 if limit is None else int((times > limit + allowance).sum())

    tested = bound.max_with_blocking_s if bound.confidence is None else bound.max_travel_time_s
    arrived = times[np.isfinite(times)]
    lost = len(times) - len(arrived)
    return CheckedTrip(
        origin=unadjusted.origin,
        destination=unadjusted.destination,
        burst=bound.burst,
        status=bound.status,
        unadjusted_s=unadjusted.max_travel_time_s,
        max_travel_time_s=bound.max_travel_time_s,
        allowance_s=allowance,
        simulated_max_s=float(arrived.max()) if len(arrived) else None,
        vehicles=len(times),
        over=over(tested),
        lost=lost,
        times_s=tuple(time if time < math.inf else None for time in times.tolist()),
        max_with_blocking_s=bound.max_with_blocking_s,
        over_unblocked=over(bound.max_travel_time_s),
    )


def _warnings(trips: list[CheckedTrip], confidence: float | None) -> list[str]:
    found = []
    if lost := sum(trip.lost for trip in trips):
        found.append(
            f"{pluralize(lost, 'car')} got stuck, collided or never arrived; each counts as over "
            "if its trip has a time"
        )
    if confidence is None:
        late = [trip for trip in trips if trip.over > trip.lost]
        late.sort(key=lambda trip: (trip.max_with_blocking_s or 0) - (trip.simulated_max_s or 0))
        found += [
            f"{trip.origin} to {trip.destination} ({trip.status}) took "
            f"{trip.simulated_max_s:,.0f} s, against a bound of "
            f"{trip.max_with_blocking_s:,.1f} s; {trip.over:,} of its "
            f"{pluralize(trip.vehicles, 'car')} ran over"
            for trip in late[:5]
        ]
    return found
