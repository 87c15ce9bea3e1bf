"""Waits that random arrivals stay within with a stated confidence. An estimate, not a theorem."""

from __future__ import annotations

import math
from dataclasses import replace

import numpy as np

from roadbound.arrays import Floats, maxima, members, offsets, ratio, sums
from roadbound.network.controls.queue_specs import MovementSpec, StopLineSpec
from roadbound.network.other_traffic import OtherTraffic, mean_turns, rate_in_random_gaps
from roadbound.network.traffic import Traffic
from roadbound.solver.concave_curves import Concave
from roadbound.solver.queue_index import AT_LINE, STARTING, TURNING, QueueIndex
from roadbound.solver.trip_arrivals import StreamArrivals, Visits
from roadbound.solver.waits.service_bounds import ServiceBounds, StreamSums
from roadbound.solver.waits.worst_case import Waits

# The mean counts at which tangents touch the curve. Between two, they add under 2% to its excess.
_TANGENT_COUNTS = 2.0 ** np.arange(-2, 25)
_BUSIEST_MAIN_ROAD = 0.9


def estimated_waits(visits: Visits, other: OtherTraffic, confidence: float) -> Waits:
    """Each queue on its own, from the mean traffic of its streams."""
    index, streams = visits.index, StreamArrivals(visits)
    other_rate, other_means = _other_means(index, other)
    rate = streams.rate + other_rate
    means = _as_delivered(streams.means() + other_means, rate, index)
    # A random arrival already is one car at once; a larger burst is a platoon on top.
    routes = visits.routes
    platoon = visits.per_stream(
        (np.maximum(routes.burst - 1, 0) * (routes.car_count == 0))[visits.trip]
    )
    platoon += _other_platoons(index, other, other_rate)
    present = streams.present | (rate > 0) | (platoon > 0)
    views = ServiceBounds(index, np.ones(index.queue_count, dtype=bool), present, counted=False)
    risk = _risk(confidence)

    def curves(terms: StreamSums) -> Concave:
        random = bernstein(terms.curves(means), risk)
        return terms.shaped(random.raised(terms.total(platoon)), index)

    own, rivals = curves(views.own), curves(views.rivals)
    longest = views.least(views.service.waits(own, rivals))
    mean_reach = means.at(np.arange(means.count), longest[index.stream_queue])
    reach = np.where(present, _count_within(mean_reach, risk) + platoon, 0.0)
    own_rate, rival_rate = views.own.total(rate), views.rivals.total(rate)
    line_flow = rate[index.stream_kind == AT_LINE]
    backlog = views.backlogs(own, rivals, longest)
    return Waits(views, present, own_rate, rival_rate, line_flow, longest, reach, backlog)


def with_random_gaps(traffic: Traffic, confidence: float) -> Traffic:
    """With each movement that gives way served at its rate in random gaps."""
    table = traffic.table
    occupancy = np.minimum(traffic.crossing.flow / table.capacity, _BUSIEST_MAIN_ROAD)

    def in_gaps(line: StopLineSpec) -> StopLineSpec:
        if not line.gives_way:
            return line
        rates = {
            e: rate_in_random_gaps(table, m, traffic.crossing.turn_flow)
            for e, m in line.movements.items()
        }
        # The wait for a gap has an exponential tail, longer where the main road runs in platoons.
        busiest = max(float(occupancy[approach]) for approach, _ in line.gives_way)
        mean_wait = max(1 / rates[way_out] - 1 / m.rate for way_out, m in line.movements.items())
        return replace(
            line,
            rate=max(rates.values()),
            latency=line.latency + _risk(confidence) * mean_wait / (1 - busiest),
            movements={
                e: MovementSpec(rates[e], m.peak, {}, 0.0, m.latency)
                for e, m in line.movements.items()
            },
        )

    controls = {
        node: control._replace(lines=tuple(map(in_gaps, control.lines)))
        for node, control in traffic.controls.items()
    }
    return replace(traffic, controls=controls)


def bernstein(means: Concave, risk: float) -> Concave:
    """Tangents over m + x/3 + √(x²/9 + 2mx), for mean counts m(t) and x = ``risk``.

    By Bernstein's inequality, a Poisson count of mean m passes that with probability below e⁻ˣ.
    """
    lasts = np.flatnonzero(means.end > means.start)
    slope, low = means.slope[lasts], means.height[lasts]
    high = means.intercept[lasts] + slope * np.where(slope > 0, means.end[lasts], 0.0)
    first = np.searchsorted(_TANGENT_COUNTS, low, side="right")
    inside = np.maximum(np.searchsorted(_TANGENT_COUNTS, high) - first, 0)
    starts = offsets(1 + inside)
    piece, place = members(starts, np.arange(len(lasts)))
    rank = place - starts[piece]
    count = np.where(rank > 0, _TANGENT_COUNTS[first[piece] + rank - 1], low[piece])
    time = means.start[lasts][piece] + ratio(count - low[piece], slope[piece], 0.0)

    steepness = slope[piece] * (1 + risk / np.sqrt(risk**2 / 9 + 2 * count * risk))
    silent = (count == 0) & (steepness == 0)
    intercept = np.where(silent, 0.0, _count_within(count, risk) - steepness * time)
    owner = means.owner[lasts][piece]
    meeting = ratio(np.diff(intercept, prepend=0.0), -np.diff(steepness, prepend=0.0), 0.0)
    start = np.where(np.diff(owner, prepend=-1) > 0, 0.0, np.clip(meeting, np.roll(time, 1), time))
    return Concave(means.count, owner, start, intercept, steepness)


def _risk(confidence: float) -> float:
    return -math.log1p(-confidence)


def _count_within(mean: Floats, risk: float) -> Floats:
    count: Floats = mean + risk / 3 + np.sqrt(risk**2 / 9 + 2 * mean * risk)
    return count


def _other_means(index: QueueIndex, other: OtherTraffic) -> tuple[Floats, Concave]:
    turns, starting = mean_turns(index.table, other.flow)
    rate = other.flow[index.stream_approach] * index.count_share
    rate[index.stream_kind == STARTING], rate[index.stream_kind == TURNING] = starting, turns
    road = np.where(index.stream_approach < 0, index.stream_exit, index.stream_approach)
    volume = rate * np.where(rate > 0, other.duration[road], 0.0)
    return rate, Concave.buckets(np.zeros(len(rate)), rate, volume)


def _other_platoons(index: QueueIndex, other: OtherTraffic, rate: Floats) -> Floats:
    """Each counted road's platoon, shared among the streams that enter it or reach its end."""
    road = np.where(index.stream_exit < 0, index.stream_approach, index.stream_exit)
    share = ratio(rate, other.flow[road], 0.0)
    share[: index.table.count][other.flow == 0] = 1.0
    platoons: Floats = np.maximum(other.burst - 1, 0)[road] * share
    return platoons


def _as_delivered(means: Concave, rate: Floats, index: QueueIndex) -> Concave:
    """A road passes on no more than it can serve, and a signal does so in whole cycles."""
    table, roads = index.table, index.table.count
    approach, way_out = table.turn_approach, table.turn_exit
    turning = index.stream_kind == TURNING
    turn_rate = rate[turning]
    part = ratio(turn_rate, sums(approach, turn_rate, roads)[approach], 0.0)
    served = maxima(approach, index.green_rate[turning], roads)
    ceiling = np.where(index.stream_kind == STARTING, np.inf, index.peak)
    ceiling[turning] = part * served[approach]
    cycle = np.append(index.cycle, 0.0)[index.line_of_turn]
    behind = maxima(way_out, np.where(turn_rate > 0, cycle, 0.0), roads)
    bunching = np.where(index.stream_kind == STARTING, 0.0, behind[index.stream_approach])
    bunching[turning] = np.where(cycle, cycle, behind[approach])
    return means.capped(np.zeros(means.count), ceiling).advanced(bunching)
