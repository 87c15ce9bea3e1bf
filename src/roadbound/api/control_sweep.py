"""Which control suits which traffic, at one junction."""

from __future__ import annotations

from collections.abc import Iterable
from itertools import product
from numbers import Integral, Real
from typing import Any

from roadbound.advice import reword_all
from roadbound.api.inputs import CountsLike, DemandLike, NetworkLike, build_problem
from roadbound.errors import InputError
from roadbound.formatting import percent
from roadbound.junctions.policy import Policy
from roadbound.junctions.registry import registered_policy
from roadbound.junctions.service_levels import only_merges
from roadbound.network.fleet import Vehicles
from roadbound.network.places.own_ids import PlaceLike, place_text
from roadbound.planning.choice.alternatives import LONGEST_CYCLE_S, SHORTEST_CYCLE_S
from roadbound.planning.choice.flow_sweep import sweep_flows, usual_flows
from roadbound.planning.choice.lone_junction import LoneJunction, plain_crossroads
from roadbound.planning.problem import Options, Problem
from roadbound.results.comparing.sweep import Sweep
from roadbound.roads.vehicle import Vehicle

_CONTROLS = ("give_way", "all_way_stop", "roundabout", "signal")
_MOST_FLOWS, _MOST_VPH, _MOST_LANES = 60, 100_000, 6


def sweep(
    network: NetworkLike | None = None,
    at: PlaceLike | None = None,
    *,
    demand: DemandLike = (),
    counts: CountsLike | None = None,
    policies: Iterable[Policy | str] = (),
    main_vph: Iterable[float] | None = None,
    side_vph: Iterable[float] | None = None,
    turning: float = 0.1,
    lanes: tuple[int, int] | None = None,
    vehicles: Vehicles = "real",
) -> Sweep:
    """Find the best control of one junction for each pair of main and side flows.

    The junction stands alone, and its cars come at random for an hour. The best control has the
    capacity and the least estimated mean delay, and avoids level of service F if any does.

    Parameters
    ----------
    network : graph or path, optional
        The network that holds the junction. With none, it is a plain crossroads at 50 km/h.
    at : place, optional
        The junction, by id or as ``"A Street & B Street"``. A network with just one needs none.
    demand : trips, DataFrame or path, optional
        Gives the junction its own flows and turning shares. A SUMO scenario has its own.
    counts : DataFrame or file name, optional
        Traffic by road, in place of a demand or beside it.
    policies : iterable of Policy or str, optional
        The controls to try; by default give-way, all-way stop, roundabout and signal.
    main_vph, side_vph : iterable of float, optional
        The flows to try, each for all the approaches of its street together. By default, 12 steps.
    turning : float, default 0.1
        The share of an approach's cars that takes each turn, where no traffic tells.
    lanes : (int, int), default (1, 1)
        The lanes in each direction of the plain crossroads' main and side streets.
    vehicles : {"real", "ideal"}, default "real"
        Real vehicles lose time in stopping, starting and turning.

    Returns
    -------
    Sweep
        The best control, and each control's delay and level of service, at each pair of flows.

    Examples
    --------
    >>> found = sweep(main_vph=[300, 1200], side_vph=[100, 500])
    >>> found.best[300, 100], found.best[1200, 500]
    ('give_way', 'roundabout')
    """
    if not (isinstance(turning, Real) and 0 <= turning <= 0.5):
        raise InputError(f"turning is {turning!r:.60}; give a share from 0 to 0.5, such as 0.1")
    controls = _controls(policies)
    no_demand = isinstance(demand, tuple) and not demand
    if network is None and not (no_demand and at is None and counts is None):
        raise InputError("a junction, a demand or counts need their network; give that too")
    streets = _network(network, lanes)
    problem = build_problem(streets, demand, Options(vehicles=vehicles), counts)
    junction = LoneJunction(problem.traffic, _node(problem, at))
    main = _flows(main_vph, "main_vph") or usual_flows(junction, main=True)
    side = _flows(side_vph, "side_vph") or usual_flows(junction, main=False)
    own = [float(round(junction.flow_vph[junction.on_main == m].sum())) for m in (True, False)]
    present = (own[0], own[1]) if any(own) else None
    flows = list(dict.fromkeys([*product(main, side), *[present] * bool(present)]))
    fleet = problem.traffic.table.fleet
    vehicle = (fleet.usual if fleet else Vehicle()) if vehicles == "real" else None
    outcomes = zip(*sweep_flows(junction, flows, controls, turning, vehicle), strict=True)
    return Sweep(
        main,
        side,
        present,
        [*_assumptions(junction, own, turning, vehicles), *problem.router.places.notes],
        reword_all(problem.notes.warnings),
        dict(zip(flows, outcomes, strict=True)),
        junction.name if network is not None else "a plain crossroads",
        (junction.street_name(main=True), junction.street_name(main=False)),
    )


def _network(network: NetworkLike | None, lanes: Any) -> NetworkLike:
    if network is not None:
        if lanes is not None:
            raise InputError("lanes is for the plain crossroads; leave out it or the network")
        return network
    counts = list(lanes) if isinstance(lanes, Iterable) else [1, 1] * (lanes is None)
    if len(counts) != 2 or not all(
        isinstance(n, Integral) and 0 < int(n) <= _MOST_LANES for n in counts
    ):
        raise InputError(
            f"lanes is {lanes!r:.60}; give two whole numbers from 1 to {_MOST_LANES}, for the main "
            "street and the side street"
        )
    return plain_crossroads(*counts)


def _node(problem: Problem, at: object) -> int:
    table = problem.traffic.table
    if at is not None:
        return table.index[problem.router.places.resolve(place_text(at))]
    junctions = table.junctions()
    if len(junctions) != 1:
        some = ", ".join(repr(table.names.place(node)) for node in junctions[:3])
        raise InputError(
            f"the network has {len(junctions):,} junctions; "
            + (f"give one with --at, such as {some}" if some else "give one where streets meet")
        )
    return table.index[junctions[0]]


def _controls(given: Iterable[Policy | str]) -> list[Policy]:
    listed = [given] if isinstance(given, Policy | str) else list(given)
    controls = {str(policy): policy for policy in map(registered_policy, listed or _CONTROLS)}
    for policy in filter(only_merges, controls.values()):
        raise InputError(
            f"{policy} lets traffic cross with no wait, so it would win everywhere; sweep "
            f"{', '.join(_CONTROLS)} or a policy of your own"
        )
    return list(controls.values())


def _flows(given: Any, name: str) -> list[float]:
    if given is None:
        return []
    flows = list(given) if isinstance(given, Iterable) else [given]
    if not 0 < len(flows) <= _MOST_FLOWS or not all(
        isinstance(flow, Real) and 1 <= float(flow) <= _MOST_VPH for flow in flows
    ):
        raise InputError(
            f"{name} is {given!r:.60}; give 1 to {_MOST_FLOWS} flows, each from 1 to "
            f"{_MOST_VPH:,} veh/h"
        )
    return sorted({float(flow) for flow in flows})


def _assumptions(
    junction: LoneJunction, own: list[float], turning: float, vehicles: str
) -> list[str]:
    found = [
        "These are estimates, not guarantees, for an hour of cars that come at random to a "
        f"junction that stands alone, with {vehicles} vehicles and no people on foot",
        "Each flow is for all the approaches of its street together",
        "Every control has the same lanes, and each lane is long enough for its queue",
        "A signal has one phase for each street, with Webster's greens and cycle for each pair of "
        f"flows, within {SHORTEST_CYCLE_S:g} to {LONGEST_CYCLE_S:g} s; turns across traffic "
        "give way",
    ]
    if any(own):
        found.append("A street that has traffic in the network keeps the shares of its movements")
    if not all(own):
        found.append(
            f"Where no traffic is given, a street's approaches carry the same flow, and "
            f"{percent(turning)} of their cars take each turn"
        )
    if junction.node_count > 1:
        found.append(f"The {junction.node_count} nodes of {junction.name} are taken as one")
    return found
