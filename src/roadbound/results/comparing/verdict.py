"""Which scenario is best, and why, in a sentence or two."""

from __future__ import annotations

from typing import TYPE_CHECKING

from roadbound.formatting import clock, percent, pluralize, rounded_up
from roadbound.network.scenario import AS_GIVEN
from roadbound.results.blockages import UNLESS_BLOCKED

if TYPE_CHECKING:
    from roadbound.results.comparison import Comparison, ScenarioResult

# A scenario that was passed over is worth a word if it saves this much.
_NOTICEABLE_S = 1.0


def standing(scenario: ScenarioResult) -> tuple[int, int, float, float]:
    """Lower is better. Times that leave blocking out only decide among scenarios that all do."""
    worst, mean = (round(time or 0.0, 2) for time in scenario._shown)
    return scenario.unbounded, scenario.without_blocking_time, worst, mean


def scenario_label(scenario: ScenarioResult) -> str:
    """Its name, and for the network as given, the control that the chosen junctions have."""
    study, policies = scenario._study, scenario._solution.traffic.policies
    if scenario.name != AS_GIVEN or not study.place:
        return scenario.name
    controls = {str(policies[node]) for node in set(study.leader.tolist()) - {-1}}
    return f"{AS_GIVEN} ({controls.pop()})" if len(controls) == 1 else AS_GIVEN


def choose_best(comparison: Comparison) -> ScenarioResult | None:
    real = [scenario for scenario in comparison.scenarios if not scenario.best_case]
    if comparison.judged_by == "worst":
        return min((s for s in real if s.worst_s is not None), key=standing, default=None)
    working = [s for s in real if s.mean_delay_s is not None]
    if comparison._study.place:
        working = [s for s in working if not s._figures.objections.over_capacity]
    return min(
        working,
        key=lambda s: (s._figures.objections, round(s.mean_delay_s or 0.0, 1), standing(s)),
        default=None,
    )


def verdict(comparison: Comparison) -> str:
    best = comparison.best
    if best is None:
        return _why_none(comparison)
    said = (
        _by_worst(comparison, best)
        if comparison.judged_by == "worst"
        else _by_delay(comparison, best)
    )
    return said + _passed_over(comparison, best)


def _why_none(comparison: Comparison) -> str:
    real = [scenario for scenario in comparison.scenarios if not scenario.best_case]
    study, kind = comparison._study, "scenario" if len(real) == len(comparison) else "real control"
    if not real:
        return (
            "No scenario is best: each lets traffic cross with no wait, which no junction does. "
            "Add a signal, give_way, roundabout or all_way_stop."
        )
    if study.by == "delay" and study.is_of_junctions and not real[0]._figures.flow_vph:
        return f"No traffic crosses {study.place or 'a junction'}, so there is nothing to compare."
    if not study.trips.any():
        return "There are no reachable trips to compare."
    if study.by == "worst":
        fewest = min(real, key=lambda scenario: scenario.unbounded)
        return (
            f"No {kind} bounds every trip; {fewest.name} comes closest, with "
            f"{pluralize(fewest.unbounded, 'unbounded trip')}."
        )
    nearest = min(real, key=lambda scenario: scenario.saturation or 0.0)
    where = f" at {study.place}" if study.place else ""
    return (
        f"No {kind} has the capacity for the traffic{where}; {nearest.name} comes closest, with a "
        f"flow of {nearest.saturation or 0.0:.0%} of capacity in the busiest lane."
    )


def _by_worst(comparison: Comparison, best: ScenarioResult) -> str:
    bounded = [s for s in comparison.scenarios if s.worst_s is not None and not s.best_case]
    tied = [s.name for s in bounded if standing(s) == standing(best)]
    who = f"{' and '.join(tied)} tie for best" if len(tied) > 1 else f"{best.name} is best"
    time = f"at most {clock(best._shown[0])}"
    if best.confidence is not None:
        time = f"an estimated {clock(best._shown[0])} for {percent(best.confidence)} of trips"
    lead = "by the worst trip:"
    if any(standing(s)[2] < standing(best)[2] for s in bounded):
        lead = "as it has the most trips with a time through blocking. Its worst trip:"
    unless = f" {UNLESS_BLOCKED}" * best._has_caveat
    return f"Of {pluralize(len(comparison), 'scenario')}, {who} {lead} {time}{unless}."


def _by_delay(comparison: Comparison, best: ScenarioResult) -> str:
    study, first = comparison._study, comparison[0]
    where = f"At {study.place}" if study.place else f"Of {pluralize(len(comparison), 'scenario')}"
    each = "a car" if study.place else "a junction" if study.is_of_junctions else "a trip"
    said = (
        f"{where}, {scenario_label(best)} is best by mean delay: an estimated {_delay(best)} {each}"
    )
    if study.place and best.level_of_service:
        said += f", at level of service {best.level_of_service}"
    if (
        first is not best
        and not first.best_case
        and (first.mean_delay_s or 0) > (best.mean_delay_s or 0)
    ):
        said += f", against {_delay(first)} for {scenario_label(first)}"
    return f"{said}."


def _delay(scenario: ScenarioResult) -> str:
    seconds = scenario.mean_delay_s or 0.0
    return f"{rounded_up(seconds, 1):.1f} s" if seconds < 100 else clock(seconds)


def _passed_over(comparison: Comparison, best: ScenarioResult) -> str:
    """Names the real control of least mean delay if that is another, with what it lacks."""
    real = [s for s in comparison.scenarios if not s.best_case and s.mean_delay_s is not None]
    if comparison._study.place or comparison.judged_by == "worst":
        real = [s for s in real if s._figures.objections[0] <= best._figures.objections[0]]
    quickest = min(real, key=lambda scenario: scenario.mean_delay_s or 0.0, default=best)
    if (quickest.mean_delay_s or 0.0) + _NOTICEABLE_S > (best.mean_delay_s or 0.0):
        return ""
    own = quickest._figures.objections
    faults = [
        "puts more junctions over capacity",
        "has level of service F" + " at more junctions" * (best.level_of_service == "F"),
        f"leaves {pluralize(own.unbounded, 'trip')} with no guarantee",
        "has a queue that reaches the junction before",
    ]
    worse = (f for f, a, b in zip(faults, own, best._figures.objections, strict=True) if a > b)
    fault = next(worse, "has a worse guarantee")
    return f" {quickest.name} has less mean delay, an estimated {_delay(quickest)}, but {fault}."
