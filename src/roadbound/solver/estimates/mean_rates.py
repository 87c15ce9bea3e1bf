"""The junctions' queues as an ordinary day has them: each movement is served at its mean rate."""

from __future__ import annotations

from dataclasses import replace

from roadbound.arrays import Floats
from roadbound.junctions.gap_acceptance import GapTimes, random_gap_capacity
from roadbound.junctions.policy import Policy
from roadbound.junctions.unsignalized import GiveWay
from roadbound.network.controls.junction_queues import describe
from roadbound.network.controls.queue_specs import Control, MovementSpec, StopLineSpec
from roadbound.network.other_traffic import rate_in_random_gaps
from roadbound.network.road_table import RoadTable
from roadbound.network.traffic import Traffic
from roadbound.network.typical.junctions import (
    AsStated,
    actuated_nodes,
    mean_turn_flow,
    usual_windows,
)

_Turn = tuple[int, int]
# However busy a rival's queue, drivers force their way through this share of the gaps.
_LEAST_UNIMPEDED = 0.1


def at_mean_rates(traffic: Traffic) -> Traffic:
    """A movement that waits for gaps has a ``peak`` above its rate."""
    table, actuated = traffic.table, actuated_nodes(traffic)
    # The mix of turns is known on average, so drivers spread over the lanes as timed cars do.
    crossing = replace(traffic.crossing, turn_flow=mean_turn_flow(traffic), timed=True)
    lanes = table.roads.column("lanes").tolist()

    def may_differ(line: StopLineSpec) -> bool:
        if table.fleet and lanes[line.road] > 1 and len(line.movements) > 1:
            return True
        return any(m.latency or (line.cycle and m.gives_way) for m in line.movements.values())

    controls = dict(traffic.controls)
    policies: list[Policy] = list(traffic.policies)
    anew = [n for n, own in controls.items() if n in actuated or any(map(may_differ, own.lines))]
    for node in anew:
        # Only the worst gaps name a movement's rivals, and only random ones time a permitted turn.
        signalled = any(line.cycle for line in controls[node].lines)
        policies[node] = AsStated(policies[node], "random" if signalled else "worst")
    controls |= describe(table, policies, crossing, anew)
    for node, control in controls.items():
        rates = _mean_rates(table, control, crossing.turn_flow)
        if rates and isinstance(traffic.policies[node], GiveWay):
            rates = _impeded(table, control, rates, crossing.turn_flow)
        lines = (_typical(line, rates, node in actuated) for line in control.lines)
        controls[node] = traffic.controls[node]._replace(lines=tuple(lines))
    return replace(traffic, controls=controls)


def _typical(line: StopLineSpec, rates: dict[_Turn, float], actuated: bool) -> StopLineSpec:
    def mean(way_out: int, movement: MovementSpec) -> MovementSpec:
        if movement.gives_way:
            return MovementSpec(rates[line.road, way_out], movement.rate, {}, 0.0, movement.latency)
        # Where gaps lower the rate, the latency is a long wait for one, and no fixed time.
        return movement._replace(latency=0.0) if movement.rate < movement.peak else movement

    movements = {way_out: mean(way_out, movement) for way_out, movement in line.movements.items()}
    return replace(
        line,
        rate=max((movement.rate for movement in movements.values()), default=line.rate),
        movements=movements,
        windows=usual_windows(line) if line.cycle else (),
        offset=None if actuated else line.offset,
    )


def _mean_rates(table: RoadTable, control: Control, flow: Floats) -> dict[_Turn, float]:
    """Of the movements that give way. Cars that take turns get the time that the others leave."""
    rates = {}
    for line in control.lines:
        for way_out, movement in line.movements.items():
            if not movement.gives_way:
                continue
            rivals = {r: float(flow[table.turn_number(*r)]) for r in movement.gives_way}
            if movement.least:
                taken = sum(rivals[rival] * s for rival, s in movement.gives_way.items())
                rate = max(movement.rate * (1 - taken), movement.least)
            elif table.gaps == "worst":
                rate = rate_in_random_gaps(table, movement, flow)
            else:
                rate = _potential_capacity(table, way_out, movement, rivals)
            rates[line.road, way_out] = rate
    return rates


def _potential_capacity(
    table: RoadTable, way_out: int, movement: MovementSpec, rivals: dict[_Turn, float]
) -> float:
    """The Highway Capacity Manual's, for cars that follow each other no faster than they turn."""
    lanes = table.roads.column("lanes")
    for road, end in rivals:
        # A car that joins a stream needs a gap in one lane of it.
        rivals[road, end] /= min(lanes[road], lanes[end]) if end == way_out else 1
    flow = sum(rivals.values())
    critical = sum(rivals[rival] * s for rival, s in movement.gives_way.items()) / (flow or 1.0)
    found = random_gap_capacity(3600 * flow, GapTimes(critical, 1 / movement.rate)) / 3600
    return min(float(found), movement.rate)


def _impeded(
    table: RoadTable, control: Control, rates: dict[_Turn, float], flow: Floats
) -> dict[_Turn, float]:
    """A gap is free only while no rival is waiting for it. This is the manual's impedance.

    A rival's passing is in the capacity already, so only the time of its waits counts here.
    """
    own = {
        (line.road, way_out): movement
        for line in control.lines
        for way_out, movement in line.movements.items()
    }
    found = {}
    for turn, rate in rates.items():
        free = 1.0
        for rival in own[turn].gives_way:
            if rival in rates and turn not in own[rival].gives_way:
                wait = 1 / rates[rival] - 1 / own[rival].rate
                free *= max(1 - float(flow[table.turn_number(*rival)]) * wait, 0.0)
        found[turn] = rate * max(free, _LEAST_UNIMPEDED)
    return found
