"""Signal programs: which one each controller runs, and its phases in their order."""

from __future__ import annotations

from collections.abc import Iterable
from typing import NamedTuple

from roadbound.io.sumo.configuration import Configuration
from roadbound.io.sumo.elements import Element
from roadbound.io.sumo.notes import Tally
from roadbound.junctions.policy import Phase

TAGS = ("tlLogic", "WAUT", "wautJunction")
_ACTUATED = ("actuated", "delay_based")
_LETTERS = "GOgsoyYru"
_OWN_RULES = ("earliestEnd", "latestEnd", "earlyTarget", "finalTarget")
_LONGEST_PHASE_S = 1e6


class Program(NamedTuple):
    """Its phases have their ``state``, and name no movements yet."""

    phases: tuple[Phase, ...]
    offset_s: float | None


class Programs:
    """As in SUMO, a controller runs the program that was loaded last, unless a WAUT picks one."""

    def __init__(
        self, elements: Iterable[Element], configuration: Configuration, warnings: Tally
    ) -> None:
        self._configuration, self._warnings = configuration, warnings
        self._loaded: dict[str, dict[str, Element]] = {}
        self._schedules: dict[str, Element] = {}
        self._switched: set[str] = set()
        self.running: dict[str, Element] = {}
        for element in elements:
            if element.tag == "tlLogic":
                self._load(element)
            elif element.tag == "WAUT":
                self._schedules[element.text("id")] = element
            else:
                self._follow_schedule(element)

    def _load(self, logic: Element) -> None:
        signal, name = logic.text("id"), logic.values.get("programID", "")
        if logic.all("phase") or name == "off":
            self._loaded.setdefault(signal, {})[name] = self.running[signal] = logic
            return
        # With no phases it only changes a program that is there.
        earlier = logic.look_up("program", name, self._loaded.get(signal, {}), "give it phases")
        if "offset" in logic.values:
            earlier.values["offset"] = str(self._offset_s(logic))

    def _follow_schedule(self, element: Element) -> None:
        cure = "define it before this line"
        schedule = element.look_up("WAUT", element.text("wautID"), self._schedules, cure)
        signal = element.text("junctionID")
        loaded = element.look_up("signal", signal, self._loaded, cure)
        name, start = schedule.text("startProg"), schedule.time("refTime", 0.0)
        for switch in schedule.all("wautSwitch"):
            if start + switch.time("time") <= self._configuration.begin_s:
                name = switch.text("to")
            self._switched.add(signal)
        off = Element("tlLogic", {"programID": "off"}, element.source, element.line, [])
        self.running[signal] = schedule.look_up("program", name, {"off": off} | loaded, cure)

    def _offset_s(self, logic: Element) -> float:
        if logic.values.get("offset") == "begin":
            return self._configuration.begin_s
        return logic.time("offset", 0.0)

    def read(self, signal: str, links: int) -> Program | None:
        """The program of a controller with so many links, or None if it is switched off."""
        logic = self.running[signal]
        kind = logic.values.get("type", "static")
        if signal in self._switched:
            self._warn(signal, "a WAUT switches programs, and times hold only for the first to run")
        if self._configuration.signals_off or "off" in (kind, logic.values.get("programID")):
            return None
        if kind != "static" and kind not in _ACTUATED:
            raise logic.error(
                f"a program of type {kind!r:.40} cannot be bounded; load a static, actuated or "
                "delay_based program for this signal from an additional file"
            )
        elements = logic.all("phase")
        _check_states(elements, links)
        phases = [self._phase(signal, element, kind in _ACTUATED) for element in elements]
        order = self._order(signal, elements, kind in _ACTUATED)
        if kind in _ACTUATED and any(name in e.values for e in elements for name in _OWN_RULES):
            self._warn(signal, "custom switching rules are not read, only minDur and maxDur")
        on_clock = kind == "static" and order == sorted(order) and len(order) == len(phases)
        offset = self._offset_s(logic) if on_clock and signal not in self._switched else None
        return Program(tuple(phases[index] for index in order), offset)

    def _warn(self, signal: str, remark: str) -> None:
        self._warnings.add("signal", signal, remark)

    def _phase(self, signal: str, element: Element, actuated: bool) -> Phase:
        duration, state = element.time("duration"), element.text("state")
        if duration <= 0:
            raise element.error(f"duration is {duration:g}; give more than 0, or remove the phase")
        limits = {}
        if actuated and not element.values.keys().isdisjoint(("minDur", "maxDur")):
            shortest = element.time("minDur", duration)
            # SUMO lets a phase with only a minDur last for as long as cars keep coming.
            longest = min(element.time("maxDur", _LONGEST_PHASE_S), _LONGEST_PHASE_S)
            if longest == _LONGEST_PHASE_S:
                self._warn(signal, "a phase with no maxDur can hold the others red; give it one")
            if not 0 <= shortest <= longest:
                raise element.error(
                    f"minDur is {shortest:g} and maxDur {longest:g}; give two times in that order"
                )
            limits = {"min_s": shortest, "max_s": longest}
        with element.blamed():
            return Phase.model_validate({"duration_s": duration, "state": state, **limits})

    def _order(self, signal: str, phases: list[Element], actuated: bool) -> list[int]:
        """The phases that repeat, by their ``next``."""
        following = []
        for index, phase in enumerate(phases):
            choices = [phase.parse("next", word) for word in phase.values.get("next", "").split()]
            if not set(choices) <= set(range(len(phases))):
                raise phase.error(f"next names no phase; give 0 to {len(phases) - 1}")
            following.append(choices or [(index + 1) % len(phases)])
        if actuated and any(len(choices) > 1 for choices in following):
            self._warn(
                signal,
                "it chooses among next phases, and is taken to run them all in turn; a phase that "
                "it skips waits longer",
            )
            return list(range(len(phases)))
        order = [0]
        while (index := int(following[order[-1]][0])) not in order:
            order.append(index)
        if index:
            self._warn(signal, "the phases that run only once, before its cycle, are left out")
        return order[order.index(index) :]


def _check_states(phases: list[Element], links: int) -> None:
    """SUMO lets states have spare letters, if all are equally long."""
    lengths = [len(phase.text("state")) for phase in phases]
    wanted = links if links in lengths else max(links, max(lengths, key=lengths.count))
    for phase, length in zip(phases, lengths, strict=True):
        state = phase.values["state"]
        if length != wanted:
            raise phase.error(
                f"the state {state!r:.80} has {length} letters, and this signal needs {wanted}; "
                "give one letter for each link"
            )
        if unknown := state.strip(_LETTERS):
            raise phase.error(f"the state has the letter {unknown[0]!r}; use one of {_LETTERS}")
