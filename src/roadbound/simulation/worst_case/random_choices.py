"""What the network leaves open, drawn at random for one run."""

from __future__ import annotations

from itertools import accumulate
from random import Random

from roadbound.junctions.signal_plans import phases
from roadbound.network.controls.movements import junction_at
from roadbound.network.controls.queue_specs import STARTS, StopLineSpec
from roadbound.network.traffic import Traffic
from roadbound.simulation.engine import Choices
from roadbound.simulation.sim_network import SimNetwork


def draw_choices(network: SimNetwork, rng: Random) -> Choices:
    """A junction that states no offset gets a random one, and runs its phases in turn."""
    traffic, table = network.traffic, network.traffic.table
    red_at: dict[int, float] = {}
    served_last = {}
    number = {id(line): n for n, line in enumerate(network.lines)}
    for node, control in traffic.controls.items():
        roads = table.approaches(node)
        if len(control.groups) > 1:
            served_last.update({road: rng.choice([STARTS, *roads]) for road in table.exits(node)})
        timed = [line for line in control.lines if line.cycle]
        if timed:
            starts = _green_starts(traffic, node, timed, rng.random() * max(x.cycle for x in timed))
            red_at |= {number[id(x)]: starts[x.road] + sum(x.windows[-1]) for x in timed}
    return Choices(red_at, served_last, {})


def _green_starts(
    traffic: Traffic, node: int, lines: list[StopLineSpec], offset: float
) -> dict[int, float]:
    """By road. Greens whose place in the cycle is not known are spaced evenly."""
    green = {line.road: sum(line.windows[-1]) for line in lines}
    if all(line.placed for line in lines):
        return dict.fromkeys(green, offset)
    approaches = junction_at(traffic.table, node, traffic.crossing).approaches
    road_of = dict(zip(approaches, traffic.table.approaches(node), strict=True))
    signalled = [approach for approach in approaches if road_of[approach] in green]
    groups = [[road_of[approach] for approach in group] for group in phases(signalled)]
    greens = [max(green[road] for road in group) for group in groups]
    between = (max(line.cycle for line in lines) - sum(greens)) / len(groups)
    starts = accumulate((length + between for length in greens), initial=offset)
    return {road: start for group, start in zip(groups, starts, strict=False) for road in group}
