"""Checks the queues that a policy describes, and puts them in numbers for the solver."""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping
from dataclasses import replace

from roadbound.errors import InputError
from roadbound.junctions.policy import (
    Approach,
    Discharge,
    EntryQueue,
    Exit,
    Junction,
    Movement,
    StopLine,
)
from roadbound.junctions.windows import Windows, total, unite
from roadbound.network.controls.queue_specs import (
    STARTS,
    EntrySpec,
    MovementSpec,
    StopLineSpec,
)
from roadbound.network.fleet import START_UP_S
from roadbound.network.road_table import RoadTable

Numbers = Mapping[Approach | Exit, int]


def _require(name: str, value: float | None, zero_allowed: bool = False) -> None:
    if value is None:
        return
    if not math.isfinite(value) or value < 0 or (value == 0 and not zero_allowed):
        least = "0 or more" if zero_allowed else "above 0"
        raise InputError(f"{name} is {value!r}; make it a finite number, {least}")


def line_spec(
    table: RoadTable, junction: Junction, stop: StopLine, number: Numbers
) -> StopLineSpec:
    for name in ("rate_vph", "peak_vph", "green_s", "cycle_s"):
        _require(name, getattr(stop, name))
    _require("latency_s", stop.latency_s, zero_allowed=True)
    road = number[stop.approach]
    capacity = 3600 * float(table.capacity[road])
    listed = stop.movements
    if listed is None:
        listed = {m: Discharge() for m in junction.movements if m.approach is stop.approach}
    elif not isinstance(listed, Mapping) or not all(
        isinstance(m, Movement) and m.approach is stop.approach and isinstance(d, Discharge)
        for m, d in listed.items()
    ):
        raise InputError("movements must map the approach's own movements to a Discharge each")
    whole = min(stop.rate_vph or capacity, capacity)
    for_all = _costs_of_line(stop, whole, number)
    by_lane = stop.movements is not None or table.fleet is not None
    specs = {
        m: _movement(
            stop, d, min(m.saturation_vph, capacity) if by_lane else capacity, for_all, number
        )
        for m, d in listed.items()
    }
    # A movement that no trip takes holds up nobody.
    used = [m for m in specs if m.has_traffic]
    rate = max((specs[m].rate for m in used or specs), default=whole / 3600)
    idle = {
        m: MovementSpec(rate, max(rate, specs[m].peak), for_all, 0.0)
        for m in specs
        if m not in used
    }
    line = StopLineSpec(
        road,
        rate,
        stop.latency_s + junction.settings.passage_s,
        {number[m.exit]: spec for m, spec in (specs | idle).items()},
    )
    return _with_greens(line, stop, junction, START_UP_S if table.fleet else 0.0)


def _costs_of_line(
    stop: StopLine, rate_vph: float, number: Numbers
) -> dict[tuple[int, int], float]:
    """The seconds that the whole line loses to each car that it gives way to."""
    costs = {}
    for movement, factor in stop.gives_way_to.items():
        _require("a factor in gives_way_to", factor, zero_allowed=True)
        if not isinstance(movement, tuple) or list(map(type, movement)) != [Approach, Exit]:
            raise InputError("gives_way_to needs (approach, exit) pairs as its keys")
        if movement[0] is stop.approach:
            raise InputError("a stop line gives way to its own approach; leave that one out")
        costs[number[movement[0]], number[movement[1]]] = factor * 3600 / rate_vph
    return costs


def _movement(
    stop: StopLine,
    discharge: Discharge,
    most_vph: float,
    for_all: Mapping[tuple[int, int], float],
    number: Numbers,
) -> MovementSpec:
    for name in ("rate_vph", "peak_vph", "least_vph"):
        _require(name, getattr(discharge, name))
    _require("latency_s", discharge.latency_s, zero_allowed=True)
    costs = dict(for_all)
    for rival, seconds in discharge.gives_way_to.items():
        _require("a time in gives_way_to", seconds, zero_allowed=True)
        if not isinstance(rival, Movement) or rival.approach is stop.approach:
            raise InputError("a Discharge gives way only to movements of other approaches")
        costs[number[rival.approach], number[rival.exit]] = float(seconds)
    rate = min(discharge.rate_vph or stop.rate_vph or most_vph, most_vph)
    peak = min(max(discharge.peak_vph or stop.peak_vph or rate, rate), most_vph)
    return MovementSpec(
        rate / 3600,
        peak / 3600,
        costs,
        min(discharge.least_vph or 0.0, rate) / 3600,
        discharge.latency_s,
    )


def _with_greens(
    line: StopLineSpec, stop: StopLine, junction: Junction, start_up: float
) -> StopLineSpec:
    if (stop.green_s is None and stop.greens is None) != (stop.cycle_s is None):
        raise InputError("a stop line has only one of green_s and cycle_s; give both or neither")
    cycle = stop.cycle_s
    if cycle is None:
        return line
    if (stop.green_s or 0.0) > cycle:
        raise InputError(
            f"the road from {stop.approach.origin} has a green of {stop.green_s:g} s, longer than "
            f"the cycle of {cycle:g} s; shorten green_s or raise cycle_s"
        )
    shown = _windows([(0.0, stop.green_s)] if stop.green_s else stop.greens, cycle)
    if not shown:
        raise InputError(f"the road from {stop.approach.origin} is never green; give it a green")
    if total(shown) >= cycle:
        return line
    lost = [min(start_up, length / 2) for _, length in shown]
    placed = not stop.green_s
    return replace(
        line,
        cycle=cycle,
        windows=unite(((s + x, d - x) for (s, d), x in zip(shown, lost, strict=True)), cycle),
        peak_windows=unite([*shown, *_windows(stop.peak_greens, cycle)], cycle),
        placed=placed,
        offset=junction.settings.offset_s if placed else None,
    )


def _windows(given: Iterable[tuple[float, float]] | None, cycle: float) -> Windows:
    windows = [(float(start), float(length)) for start, length in given or ()]
    for start, length in windows:
        _require("the start of a green", start, zero_allowed=True)
        _require("the length of a green", length)
    return unite(windows, cycle)


def entry_specs(
    queues: list[EntryQueue], junction: Junction, number: Numbers
) -> tuple[EntrySpec, ...]:
    groups = []
    for queue in queues:
        _require("weight", queue.weight)
        if not math.isfinite(queue.priority):
            raise InputError(f"priority is {queue.priority!r}; make it a finite number")
        inputs = tuple(number[a] for a in queue.approaches) + (STARTS,) * queue.starts
        if inputs:
            groups.append(EntrySpec(inputs, queue.priority, queue.weight or 0.0))
    listed = [road for group in groups for road in group.inputs]
    if len(set(listed)) < len(listed):
        raise InputError("an input waits in two entry queues; put it in one")
    every = [*(number[a] for a in junction.approaches), STARTS]
    rest = tuple(road for road in every if road not in listed)
    return (*groups, EntrySpec(rest, -math.inf, 0.0)) if rest else tuple(groups)
