"""GMNS signal timing: rings and barriers, laid out as one sequence of phases."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Mapping
from itertools import pairwise
from typing import Any, NamedTuple

from roadbound.errors import InputError
from roadbound.io.gmns.folder import Folder, figure
from roadbound.io.gmns.movements import Movement
from roadbound.io.raw_network import RawNetwork, RawNode
from roadbound.io.tables.spreadsheets import Row

_TIMES = ("min_green", "max_green", "extension", "clearance", "walk_time", "ped_clearance")
_PLACES = ("barrier", "ring", "position")
_Served = list[tuple[Movement, str]]  # Each with "green" or "permitted".


class _Span(NamedTuple):
    """A phase within the longest cycle: green for sure, then perhaps, then clearing."""

    row: Row
    start: float
    sure: float
    longest: float
    end: float


def add_signal_plans(
    raw: RawNetwork,
    folder: Folder,
    nodes: Mapping[str, RawNode],
    movements: Mapping[str, Movement | None],
    wanted: str | None,
) -> None:
    of_plan: defaultdict[str, list[Row]] = defaultdict(list)
    words = ("timing_plan_id", "signal_phase_num")
    for row in folder.rows("signal_timing_phase", ("timing_phase_id",), words, _TIMES + _PLACES):
        of_plan[row.cells.get("timing_plan_id", "")].append(row)
    plans = _chosen_plans(raw, folder, list(of_plan), wanted)
    served, offsets = _served(folder, movements), _coordination(folder)
    at_node: defaultdict[str, list[Movement]] = defaultdict(list)
    for movement in filter(None, movements.values()):
        at_node[movement.node].append(movement)
    unused, never = [], []
    for plan, (controller, cycle_s) in plans.items():
        spans = _spans(of_plan[plan])
        serves = [
            served.get((span.row.text("timing_phase_id"),))
            or served.get((controller, span.row.cells.get("signal_phase_num", "")), [])
            for span in spans
        ]
        junctions = dict.fromkeys(movement.node for pairs in serves for movement, _ in pairs)
        unused += [f"plan {plan}"] * (not junctions)
        cycle_s = _cycle(raw, plan, spans, cycle_s)
        offset_s = _offset(spans, offsets.get(plan), cycle_s)
        for node in junctions:
            here = [[pair for pair in pairs if pair[0].node == node] for pairs in serves]
            named = {movement.name for pairs in here for movement, _ in pairs}
            others = [movement for movement in at_node[node] if movement.name not in named]
            never += [f"{m.name} at node {node}" for m in others if not m.is_free]
            phases = _phases(spans, here, [m.name for m in others if m.is_free], cycle_s)
            settings = {"phases": phases, "cycle_s": cycle_s, "offset_s": offset_s}
            nodes[node].values |= {"policy": "signal", "signal_id": controller, **settings}
    raw.warn_of(unused, "timing plan", "signal_phase_mvmt.csv gives it no movement of cars")
    raw.warn_of(never, "movement", "no phase serves it, so it never has green")


def _chosen_plans(
    raw: RawNetwork, folder: Folder, timed: list[str], wanted: str | None
) -> dict[str, tuple[str, float | None]]:
    """One plan for each controller, with that controller and the plan's cycle."""
    words = ("controller_id", "time_day", "timeday_id", "time_day_id")
    rows = folder.rows("signal_timing_plan", ("timing_plan_id",), words, ("cycle_length",))
    listed = {row.text("timing_plan_id"): row for row in rows}
    names = {name.strip() for name in wanted.split(",")} if wanted else set()
    by_controller: defaultdict[str, list[str]] = defaultdict(list)
    labels = {plan: {plan} for plan in timed}
    for plan in timed:
        cells = listed[plan].cells if plan in listed else {}
        by_controller[cells.get("controller_id", plan)].append(plan)
        labels[plan] |= {cells[name] for name in words[1:] if name in cells}
    if unknown := names.difference(*labels.values()):
        known = ", ".join(timed[:20]) or "none"
        raise raw.error("", f"there is no timing plan {min(unknown)!r}; the plans are {known}")
    chosen, guessed = {}, []
    for controller, plans in by_controller.items():
        asked = [plan for plan in plans if labels[plan] & names]
        plan = (asked or plans)[0]
        chosen[plan] = controller, figure(listed[plan], "cycle_length") if plan in listed else None
        if len(asked or plans) > 1:
            guessed.append(f"{controller}: plan {plan} of {', '.join(plans[:6])}")
    raw.warn_of(
        guessed,
        "signal",
        f"its first timing plan is read; for another, write {raw.source}#PLAN, with a plan's id or "
        "its time_day",
    )
    return chosen


def _served(
    folder: Folder, movements: Mapping[str, Movement | None]
) -> dict[tuple[str, ...], _Served]:
    """By a timing phase's id, or as older folders have it, by controller and phase number."""
    served: defaultdict[tuple[str, ...], _Served] = defaultdict(list)
    words = ("timing_phase_id", "controller_id", "signal_phase_num", "protection")
    for row in folder.rows("signal_phase_mvmt", ("mvmt_id",), words):
        name, protection = row.cells.get("mvmt_id"), row.cells.get("protection", "").lower()
        if name is not None and name not in movements:
            raise InputError(f"{row.place}: movement.csv has no movement {name}; correct mvmt_id")
        # A turn on red has no sure gap. With no stated protection, the map says who gives way.
        if name is not None and (movement := movements[name]) and protection != "rtor":
            key = words[:1] if words[0] in row.cells or words[1] not in row.cells else words[1:3]
            kind = "green" if protection == "protected" else "permitted"
            served[tuple(map(row.text, key))].append((movement, kind))
    return served


def _spans(rows: list[Row]) -> list[_Span]:
    """Each ring runs its phases in turn, and all rings cross a barrier together."""
    slots: defaultdict[tuple[float, ...], list[Row]] = defaultdict(list)
    for number, row in enumerate(rows):
        barrier, ring, position = (figure(row, name) for name in _PLACES)
        slots[barrier or 0, ring or 0, number if position is None else position].append(row)
    spans: list[_Span] = []
    for barrier in sorted({slot[0] for slot in slots}):
        opens, first = max((span.end for span in spans), default=0.0), len(spans)
        clocks: dict[float, float] = {}
        for slot in sorted(slot for slot in slots if slot[0] == barrier):
            together = [_span(row, clocks.get(slot[1], opens)) for row in slots[slot]]
            clocks[slot[1]] = max(span.end for span in together)
            spans += together
        # A ring that is early may rest in green until the barrier.
        closes = max(clocks.values())
        for index, span in enumerate(spans[first:], first):
            if span.end == clocks[figure(span.row, "ring") or 0]:
                spans[index] = span._replace(end=closes)
    return spans


def _span(row: Row, start: float) -> _Span:
    least, most, extension, clearance, walk, crossing = (figure(row, name) for name in _TIMES)
    on_foot = (walk or 0) + (crossing or 0)
    if least is None and most is None and not on_foot:
        raise InputError(f"{row.place}: the phase has no min_green; give its green in seconds")
    least = (most or on_foot) if least is None else least
    most = least + (extension or 0) if most is None else most
    if most < least:
        raise InputError(f"{row.place}: max_green is below min_green; correct one of them")
    most = max(most, on_foot) if most > least else most
    moments = (start, start + least, start + most, start + most + (clearance or 0))
    return _Span(row, *(round(moment, 6) for moment in moments))


def _cycle(raw: RawNetwork, plan: str, spans: list[_Span], stated_s: float | None) -> float:
    needed = max(span.end for span in spans)
    if not needed:
        raise InputError(f"{spans[0].row.place}: the plan's phases take no time; give their greens")
    if stated_s and abs(stated_s - needed) > 0.5 and (stated_s > needed or _is_fixed(spans)):
        raw.warnings.append(
            f"Timing plan {plan} has a cycle of {stated_s:g} s, and its phases take {needed:g} s; "
            "the longer counts, and no green is lengthened"
        )
    return max(needed, stated_s or 0.0)


def _is_fixed(spans: list[_Span]) -> bool:
    return all(span.sure == span.longest for span in spans)


def _coordination(folder: Folder) -> dict[str, Row]:
    """By plan, the offsets that are surely on one clock: those from a master at 0."""
    words = ("controller_id", "coord_contr_id", "coord_phase", "coord_ref_to")
    rows = folder.rows("signal_coordination", ("timing_plan_id",), words, ("offset",))
    rows = [row for row in rows if "offset" in row.cells]
    masters = {row.cells.get("coord_contr_id") for row in rows} - {None}
    shifted = any(row.cells.get("controller_id") in masters and row.value("offset") for row in rows)
    return {} if shifted or len(masters) > 1 else {row.text("timing_plan_id"): row for row in rows}


def _offset(spans: list[_Span], row: Row | None, cycle_s: float) -> float | None:
    """When the cycle starts. GMNS does not part amber from all red, so red gives no moment."""
    if row is None or not _is_fixed(spans) or abs(cycle_s - max(s.end for s in spans)) > 0.5:
        return None
    number = row.cells.get("coord_phase")
    span = next((s for s in spans if number in (None, s.row.cells.get("signal_phase_num"))), None)
    moments = {"begin_of_green": span.start, "begin_of_yellow": span.sure} if span else {}
    moment = moments.get(row.cells.get("coord_ref_to", "begin_of_green").lower())
    return None if moment is None else (row.value("offset") - moment) % cycle_s


def _phases(
    spans: list[_Span], serves: list[_Served], free: list[str], cycle_s: float
) -> list[dict[str, Any]]:
    """A phase between each two moments at which a light may change.

    In one ring, an actuated green keeps its range. With several, another ring may hold the cycle
    while this green ends early, so only its minimum is sure and the rest counts as amber.
    """
    one_ring = all(a.end <= b.start for a, b in pairwise(spans))
    moments = {0.0, cycle_s, *(t for s in spans for t in (s.start, s.sure, s.longest, s.end))}
    phases = []
    for start, end in pairwise(sorted(moments)):
        lights: dict[str, set[str]] = {"green": set(), "permitted": set(free), "amber": set()}
        phase: dict[str, Any] = {"duration_s": round(end - start, 6)}
        for span, pairs in zip(spans, serves, strict=True):
            extended = one_ring and span.sure <= start < span.longest
            phase |= {"min_s": 0.0, "max_s": phase["duration_s"]} if extended else {}
            for movement, kind in pairs if span.start <= start < span.end else ():
                lights[kind if start < span.sure or extended else "amber"].add(movement.name)
        lights["permitted"] -= lights["green"]
        lights["amber"] -= lights["green"] | lights["permitted"]
        phases.append(phase | {kind: sorted(names) for kind, names in lights.items()})
    return phases
