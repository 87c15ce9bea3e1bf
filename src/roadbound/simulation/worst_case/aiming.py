"""Plans that aim bursts and reds at a target, and the small changes that improve them."""

from __future__ import annotations

import math
from random import Random

from roadbound.network.controls.queue_specs import STARTS
from roadbound.simulation.departures import DepartureTimes
from roadbound.simulation.events import OTHER, Parcel
from roadbound.simulation.worst_case.interfering_trips import Meeting, Scene
from roadbound.simulation.worst_case.schedules import Outcome, Schedule

_JUST_S = 1e-3


def first_schedule(scene: Scene, rng: Random, warm: bool) -> Schedule:
    """Everything meets the target at free flow. A ``warm`` plan fills the queues beforehand."""
    network, span = scene.network, scene.span

    def drive(path: tuple[int, ...], roads: int) -> float:
        return sum(network.free_flow[road] for road in path[:roads])

    timings = []
    for flow, (meeting, *_) in zip(scene.flows, scene.meets, strict=True):
        at = drive(scene.path, meeting.hop) - drive(flow.path, meeting.own_hop)
        # Traffic that starts on a road would use up its count, and leave none for the sides.
        silent = flow.trip == OTHER and not meeting.own_hop and not warm and rng.random() < 0.5
        timings.append(
            DepartureTimes(at, span * warm, span * (0.3 if warm else 1.0), float(not silent))
        )
    red_at = {}
    for number in scene.signals:
        owner, hop = scene.line_owners[number]
        line = network.lines[number]
        early = rng.uniform(0, line.cycle - line.green) if owner else 0.0
        red_at[number] = drive(scene.flows[owner].path, hop + 1) + line.latency - early - _JUST_S
    last = {road: rng.choice(scene.inputs(road)) for road in scene.ordered}
    last.update({road: before for road, (_, before) in scene.branches.items()})
    last.update(zip(scene.path, (STARTS, *scene.path), strict=False))
    schedule = Schedule(timings, red_at, last, {})
    if fixed := [(h, n) for h, n in network.lines_on(scene.path) if _has_offset(scene, n)]:
        hop, number = rng.choice(fixed)
        comes = drive(scene.path, hop + 1) + network.lines[number].latency
        _meet_red(scene, schedule, 0, number, comes - _JUST_S, rng)
    return schedule


def _has_offset(scene: Scene, line: int) -> bool:
    return scene.network.lines[line].offset is not None


def _meet_red(
    scene: Scene, schedule: Schedule, flow: int, number: int, time: float, rng: Random
) -> None:
    """A red with a stated offset cannot move, so the flow does, and with the target all others."""
    line = scene.network.lines[number]
    late = (line.offset or 0.0) + sum(rng.choice(line.windows)) - time
    for moved in [flow] if flow else range(len(scene.flows)):
        schedule.delay(moved, (late + line.cycle / 2) % line.cycle - line.cycle / 2)


def aim_all(
    scene: Scene, schedule: Schedule, outcome: Outcome, first_hop: int, heads: bool
) -> None:
    """From one junction on, put each burst and each red just ahead of the target's burst."""
    victim = outcome.bursts[0][0 if heads else -1]
    for flow, (meeting, *_) in enumerate(scene.meets):
        if flow and meeting.hop >= first_hop:
            _aim(scene, schedule, outcome, flow, meeting, victim, heads)
    for hop in range(max(first_hop, 1), len(scene.path)):
        line = scene.network.line_after(scene.path, hop - 1)
        if line in schedule.red_at:
            schedule.red_at[line] = (
                _at_line(scene, victim, hop - 1) - schedule.timings[0].at - _JUST_S
            )


def follow(scene: Scene, schedule: Schedule, was: Parcel, now: Parcel, first_hop: int) -> bool:
    """Move what lies ahead by as much as the target has moved. False if nothing had to."""
    moved = [0.0, *(new - old for old, new in zip(was.reached, now.reached, strict=True))]
    moved[:first_hop] = [0.0] * first_hop
    for flow, (meeting, *_) in enumerate(scene.meets):
        schedule.delay(flow, moved[meeting.hop])
    for hop, line in scene.network.lines_on(scene.path):
        if line in schedule.red_at:
            schedule.red_at[line] += moved[hop + 1]
    return max(map(abs, moved[:-1])) > _JUST_S


def change(scene: Scene, schedule: Schedule, outcome: Outcome, rng: Random) -> int:
    """Make one random change. Returns the first hop that the target may reach at another time."""
    victim = rng.choice([outcome.slowest[scene.flows[0].trip]] * 3 + [outcome.bursts[0][0]])
    step = rng.choice([-1, 1]) * math.exp(rng.uniform(math.log(0.2), math.log(scene.span)))
    kinds = [scene.signals, scene.ordered, scene.elastic]
    weights = [len(scene.flows), *(w * len(k) for w, k in zip((0.7, 0.1, 0.3), kinds, strict=True))]
    (kind,) = rng.choices([None, *kinds], weights)
    if kind is None:
        return _change_flow(scene, schedule, outcome, victim, step, rng)
    road = line = rng.choice(kind)
    owner, hop = scene.line_owners[line] if kind is scene.signals else scene.owners[road]
    at = schedule.timings[owner].at
    parcel = rng.choice(outcome.bursts[owner] or [victim]) if owner else victim
    if kind is scene.ordered:
        schedule.served_last[road] = rng.choice(scene.inputs(road))
    elif kind is scene.elastic:
        if schedule.hurries_at.pop(road, None) is None or rng.random() < 0.7:
            schedule.hurries_at[road] = (parcel.asked[hop : hop + 1] or [at])[0] - at + step
    elif _has_offset(scene, line) and len(parcel.asked) > hop + 1:
        time = rng.choice([_at_line(scene, parcel, hop), parcel.asked[hop + 1]])
        _meet_red(scene, schedule, owner, line, time - rng.choice([_JUST_S, _JUST_S, step]), rng)
    elif len(parcel.asked) > hop + 1 and rng.random() < 0.6:
        # The red begins as it comes, or just before it would have left.
        times = _at_line(scene, parcel, hop), parcel.asked[hop + 1]
        schedule.red_at[line] = rng.choice(times) - at - rng.choice([_JUST_S, _JUST_S, abs(step)])
    else:
        schedule.red_at[line] += step
    return 1 + (scene.meets[owner][0].hop if owner else hop + 1)


def _change_flow(
    scene: Scene, schedule: Schedule, outcome: Outcome, victim: Parcel, step: float, rng: Random
) -> int:
    flow = rng.randrange(len(scene.flows))
    timing, meeting, luck = schedule.timings[flow], rng.choice(scene.meets[flow]), rng.random()
    if flow and (not timing.share or luck < (0.3 if scene.flows[flow].trip == OTHER else 0.03)):
        schedule.timings[flow] = timing._replace(share=float(not timing.share))
    elif luck > 0.7 or not flow:
        before = rng.choice([0.0, scene.span, _stretched(scene, timing.before, step)])
        after = rng.choice([scene.span, _stretched(scene, timing.after, step)])
        schedule.timings[flow] = timing._replace(before=before, after=after)
    elif luck > 0.4:
        _aim(scene, schedule, outcome, flow, meeting, victim, heads=rng.random() < 0.5)
    else:
        schedule.delay(flow, step)
    return meeting.hop + 1


def _stretched(scene: Scene, seconds: float, step: float) -> float:
    return min(max(seconds + step, 0.0), 3 * scene.span)


def _aim(
    scene: Scene,
    schedule: Schedule,
    outcome: Outcome,
    flow: int,
    meeting: Meeting,
    victim: Parcel,
    heads: bool,
) -> None:
    """Have the head or the tail of a flow's burst ask for the road just before the victim."""
    hop, own_hop = meeting
    path, burst = scene.flows[flow].path, outcome.bursts[flow]
    there = [parcel.asked[own_hop] for parcel in burst if len(parcel.asked) > own_hop]
    if not there:
        there = [
            schedule.timings[flow].at + sum(scene.network.free_flow[r] for r in path[:own_hop])
        ]
    wanted = victim.asked[hop]
    line = scene.network.line_after(scene.path, hop - 1) if hop else None
    turn = path[own_hop - 1], path[own_hop]
    if line is not None and own_hop and turn in scene.network.lines[line].gives_way:
        wanted = _at_line(scene, victim, hop - 1) + scene.network.passage.get(turn, 0.0)
    schedule.delay(flow, wanted - there[0 if heads else -1] - _JUST_S)


def _at_line(scene: Scene, parcel: Parcel, hop: int) -> float:
    """When a parcel is first ready to cross the stop line of one of its roads."""
    line = scene.network.line_after(parcel.path, hop)
    return parcel.reached[hop] + (0.0 if line is None else scene.network.lines[line].latency)
