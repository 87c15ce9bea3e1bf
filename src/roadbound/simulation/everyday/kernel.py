"""One run, event by event. It is plain Python that Numba can compile, and has no randomness.

Each lane is first in, first out. Its first car leaves when it has green, a gap, a place at the
entry of its exit and room on that road. Room comes back as in Newell's (1993) link model: a wave's
time after a car has left.

Numba's cache watches one file, so all that is compiled stays in this one.
"""

from __future__ import annotations

from heapq import heappop, heappush
from math import inf
from typing import Any, NamedTuple

# How a car's last move ends. Other traffic may cross a stop line and vanish, seen by rivals or not.
ARRIVES, VANISHES, VANISHES_UNSEEN = range(3)
# A ring of full roads that has stood still for this long is let go.
GRIDLOCK_S = 300.0
_LONGEST_RING = 500
_NONE = -1
_TICK_S = 1e-7
# A shorter wait only slows a car.
_HALT_S = 1.0
_Events = list[tuple[float, int]]


class Cars(NamedTuple):
    """In the order of their ``wish`` to leave. ``first`` and ``last`` are places in ``move``.

    ``size`` multiplies a car's headways, and ``room`` is what it takes of a road. ``pace``
    multiplies its drives, and ``skipped`` is the time that it saves on its first road.
    """

    wish: Any
    size: Any
    room: Any
    pace: Any
    skipped: Any
    ending: Any
    first: Any
    last: Any
    move: Any
    offset: Any


class State(NamedTuple):
    """What changes during a run. ``new_state`` in runs.py gives the first values."""

    # By car. ``at`` is its place in ``Cars.move``, and ``ready`` when it can make that move.
    at: Any
    ready: Any
    behind: Any
    arrived: Any
    # By lane. ``next_in`` is the lane whose first car waits for this one, a bay, to empty.
    head: Any
    tail: Any
    load: Any
    free: Any
    left: Any
    joined: Any
    wants: Any
    tag: Any
    next_in: Any
    # By road. Room that is on its way back is a list through ``next_freed``.
    entry_free: Any
    taken: Any
    first_freed: Any
    last_freed: Any
    waiting: Any
    alarm: Any
    served: Any
    moved: Any
    open_until: Any
    gridlocks: Any
    # By place in ``Cars.move``.
    freed_at: Any
    freed_size: Any
    next_freed: Any
    # By move: when a car last made it, and when one last did from its first lane.
    passed: Any
    passed_near: Any


def run(net: Any, cars: Cars, state: State) -> None:
    """Fills ``state.arrived``. An event's number is a road, or a lane, or a car of no size."""
    roads, lanes = len(net.drive), len(net.lane_road)
    events = [(inf, 0)]
    car = 0
    while car < len(cars.wish) or len(events) > 1:
        if car < len(cars.wish) and cars.wish[car] <= events[0][0]:
            state.at[car] = cars.first[car]
            _join(net, cars, state, events, car, cars.wish[car])
            car += 1
            continue
        now, who = heappop(events)
        if who >= roads + lanes:
            _try_probe(net, cars, state, events, who - roads - lanes, now)
        elif who >= roads:
            _try_lane(net, cars, state, events, who - roads, now, False)
        elif now == state.alarm[who]:
            state.alarm[who] = inf
            lane = _choose(net, cars, state, events, who, now)
            if lane != _NONE:
                _try_lane(net, cars, state, events, lane, now, True)


def _join(net: Any, cars: Cars, state: State, events: _Events, car: int, ready: float) -> None:
    """The car takes the emptiest lane that its next move allows."""
    move = cars.move[state.at[car]]
    lane = net.lane[net.lane_starts[move]]
    for k in range(net.lane_starts[move] + 1, net.lane_starts[move + 1]):
        other = net.lane[k]
        fewer = state.load[lane] - state.load[other]
        if fewer > 0.5 or (fewer > -0.5 and state.joined[other] < state.joined[lane]):
            lane = other
    state.ready[car], state.behind[car] = ready + net.held[move], _NONE
    if cars.size[car]:
        state.load[lane] += cars.size[car]
        state.joined[lane] = ready
    if state.head[lane] == _NONE:
        state.head[lane] = car
        heappush(events, (max(state.ready[car], state.free[lane]), len(net.drive) + lane))
    else:
        state.behind[state.tail[lane]] = car
    state.tail[lane] = car


def _green(net: Any, cars: Cars, move: int, now: float) -> tuple[float, float]:
    """The start and the end of the green that is on, or else of the next."""
    cycle = net.cycle[move]
    if not cycle:
        return -inf, inf
    start, end = inf, inf
    for k in range(net.green_starts[move], net.green_starts[move + 1]):
        since = (now + _TICK_S - cars.offset[move] - net.green_from[k]) % cycle
        begins = now + _TICK_S - since + (cycle if since >= net.green_for[k] else 0.0)
        if begins < start:
            start, end = begins, begins + net.green_for[k]
    return start, end


def _may_go(
    net: Any, cars: Cars, state: State, move: int, since: float, now: float
) -> tuple[float, float]:
    """When lights and rivals next let this move go, as far as is known, and the headway then.

    A car goes once no rival has passed for a critical gap. That is gap acceptance with time
    reversed: each gap lets the same cars go, and nobody has to see beyond a short road.
    """
    start, end = _green(net, cars, move, now)
    if start > now + 2 * _TICK_S:
        return start, 0.0
    clear, headway = now, net.headway[move]
    for k in range(net.rival_starts[move], net.rival_starts[move + 1]):
        rival = net.rival[k]
        began = _green(net, cars, rival, now)[0]
        if began > now + 2 * _TICK_S:
            continue
        last = state.passed_near[rival] if net.joins[k] else state.passed[rival]
        first = state.head[net.lane[net.lane_starts[rival]]]
        if first != _NONE and state.ready[first] <= began:
            last = max(last, began)
        headway = net.follow_up[move]
        if last > -inf:
            # Of cars that wait for the same gap, the one that has waited longest goes first.
            clear = max(clear, last + net.gap[k] - 1e-8 * (last - since))
    if net.patience[move] < inf:
        # At a signal, the car that waits in the junction leaves as the green ends.
        clear = min(clear, end - 4 * _TICK_S if end < inf else since + net.patience[move])
    return max(clear, now), headway


def _try_lane(
    net: Any, cars: Cars, state: State, events: _Events, lane: int, now: float, admitted: bool
) -> None:
    car, roads = state.head[lane], len(net.drive)
    size, room, move = cars.size[car], cars.room[car], cars.move[state.at[car]]
    bay = net.bay[move]
    if size and bay not in (_NONE, lane):
        _pull_forward(net, cars, state, events, lane, now)
        return
    if size:
        since = max(state.ready[car], state.left[lane])
        when, headway = _may_go(net, cars, state, move, since, now)
        if when > now:
            heappush(events, (when, roads + lane))
            return
        road, ends = net.way_out[move], state.at[car] == cars.last[car]
        if not (ends or admitted) and (
            state.waiting[road] or _admission(net, state, move, room, now) > now
        ):
            state.wants[lane] = road
            state.waiting[road] += 1
            state.tag[lane] = max(state.tag[lane], state.served[road])
            _wake(state, events, road, now)
            return
        if not (ends and cars.ending[car] == VANISHES_UNSEEN):
            state.passed[move] = now
            if lane in (bay, net.lane[net.lane_starts[move]]):
                state.passed_near[move] = now
        state.free[lane], state.left[lane] = now + size * headway, now
        state.load[lane] -= size
        if net.lane_road[lane] != _NONE:
            _free_room(net, state, events, net.lane_road[lane], state.at[car], room, now)
    _advance(net, state, events, lane, now)
    if state.next_in[lane] != _NONE:
        heappush(events, (now, roads + state.next_in[lane]))
        state.next_in[lane] = _NONE
    if size:
        _drive_on(net, cars, state, events, car, now)
    else:
        # It has had its turn in the lane, and waits on beside it so as to hold up nobody.
        heappush(events, (now, roads + len(net.lane_road) + car))


def _advance(net: Any, state: State, events: _Events, lane: int, now: float) -> None:
    following = state.head[lane] = state.behind[state.head[lane]]
    if following != _NONE:
        due = max(state.ready[following], state.free[lane], now)
        heappush(events, (due, len(net.drive) + lane))


def _pull_forward(
    net: Any, cars: Cars, state: State, events: _Events, lane: int, now: float
) -> None:
    """On green, a car that must give way waits inside the junction, and lets its lane pass."""
    car, roads = state.head[lane], len(net.drive)
    move = cars.move[state.at[car]]
    bay, start = net.bay[move], _green(net, cars, move, now)[0]
    if start > now + 2 * _TICK_S:
        heappush(events, (start, roads + lane))
    elif state.head[bay] != _NONE:
        state.next_in[bay] = lane
    else:
        state.free[lane], state.left[lane] = now + cars.size[car] * net.headway[move], now
        state.load[lane] -= cars.size[car]
        _advance(net, state, events, lane, now)
        state.head[bay], state.behind[car] = car, _NONE
        heappush(events, (max(now, state.free[bay]), roads + bay))


def _try_probe(net: Any, cars: Cars, state: State, events: _Events, car: int, now: float) -> None:
    move = cars.move[state.at[car]]
    when = _may_go(net, cars, state, move, state.ready[car], now)[0]
    road = net.way_out[move]
    if when <= now and road != _NONE:
        when = min(_admission(net, state, move, 0.0, now), now + 1.0)
        # Where real cars queue for the exit, it goes with the next of them.
        if state.waiting[road] and state.entry_free[road] > max(now, state.ready[car]):
            when = now if net.lead[move] else when
    if when > now:
        heappush(events, (when, len(net.drive) + len(net.lane_road) + car))
    else:
        _drive_on(net, cars, state, events, car, now)


def _drive_on(net: Any, cars: Cars, state: State, events: _Events, car: int, now: float) -> None:
    at = state.at[car]
    if at == cars.last[car]:
        state.arrived[car] = now
        return
    move = cars.move[at]
    road = net.way_out[move]
    enters = max(now, state.entry_free[road])
    if cars.size[car]:
        state.entry_free[road] = enters + cars.size[car] * net.entry_headway[road]
        state.taken[road] += cars.room[car]
    passage = net.halted[move] if now > state.ready[car] + _HALT_S else net.rolling[move]
    drive = net.drive[road] * cars.pace[car] - (cars.skipped[car] if at == cars.first[car] else 0.0)
    state.at[car] = at + 1
    _join(net, cars, state, events, car, enters + passage + max(drive, 0.0))


def _admission(net: Any, state: State, move: int, size: float, now: float) -> float:
    """When the move's exit can next take a car; endless if that depends on a car leaving it."""
    road = net.way_out[move]
    opens = state.entry_free[road] - net.lead[move]
    if opens > now:
        return float(opens)
    freed = state.first_freed[road]
    while freed != _NONE and state.freed_at[freed] <= max(now, state.entry_free[road]):
        state.taken[road] -= state.freed_size[freed]
        freed = state.first_freed[road] = state.next_freed[freed]
    taken = state.taken[road]
    if taken + size <= net.room[road] + 1e-6 or taken < 1e-6 or now < state.open_until[road]:
        return now
    return inf if freed == _NONE else float(state.freed_at[freed])


def _free_room(
    net: Any, state: State, events: _Events, road: int, place: int, size: float, now: float
) -> None:
    state.freed_at[place], state.freed_size[place] = now + net.wave[road], size
    state.next_freed[place], state.moved[road] = _NONE, now
    if state.first_freed[road] == _NONE:
        state.first_freed[road] = place
        if state.waiting[road]:
            _wake(state, events, road, now + net.wave[road])
    else:
        state.next_freed[state.last_freed[road]] = place
    state.last_freed[road] = place


def _wake(state: State, events: _Events, road: int, when: float) -> None:
    if when < state.alarm[road]:
        state.alarm[road] = when
        heappush(events, (when, road))


def _choose(net: Any, cars: Cars, state: State, events: _Events, road: int, now: float) -> int:
    """The lane that may enter the road now: by rank, then by start-time fair queueing."""
    best, best_move, soonest = _NONE, 0, inf
    for k in range(net.feeder_starts[road], net.feeder_starts[road + 1]):
        lane = net.feeder[k]
        if state.wants[lane] != road:
            continue
        car = state.head[lane]
        move = cars.move[state.at[car]]
        when = _admission(net, state, move, cars.room[car], now)
        soonest = min(soonest, when)
        ahead = net.rank[best_move] - net.rank[move]
        if when <= now and (
            best == _NONE or ahead > 0 or (ahead == 0 and state.tag[lane] < state.tag[best])
        ):
            best, best_move = lane, move
    if best != _NONE:
        state.wants[best], state.served[road] = _NONE, state.tag[best]
        state.waiting[road] -= 1
        lanes = net.lane_starts[best_move + 1] - net.lane_starts[best_move]
        state.tag[best] += lanes / net.weight[best_move]
    elif soonest == inf and now >= state.moved[road] + GRIDLOCK_S:
        _end_gridlock(net, state, events, road, now)
    if state.waiting[road]:
        _wake(state, events, road, min(soonest, now + GRIDLOCK_S / 5))
    return best


def _end_gridlock(net: Any, state: State, events: _Events, road: int, now: float) -> None:
    """Follows the blocked cars. If they go round a ring, one of its roads takes any number."""
    for _ in range(_LONGEST_RING):
        onward = _NONE
        for k in range(net.own_starts[road], net.own_starts[road + 1]):
            onward = max(onward, state.wants[net.own[k]])
        if onward == _NONE or now < max(state.moved[road] + GRIDLOCK_S, state.open_until[road]):
            return
        road = onward
    state.open_until[road] = now + GRIDLOCK_S
    state.gridlocks[road] += 1
    _wake(state, events, road, now)


HELPERS = (
    *(_join, _green, _may_go, _try_lane, _advance, _pull_forward, _try_probe, _drive_on),
    *(_admission, _free_room, _wake, _choose, _end_gridlock),
)
