"""What ``sweep`` returns."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import product
from typing import Any, NamedTuple

import networkx as nx

from roadbound.formatting import pluralize
from roadbound.results.frames import as_frame
from roadbound.results.notebook import html_table


class Outcome(NamedTuple):
    """One control at one pair of flows. Over its capacity, it has no delay and no queue."""

    policy: str
    mean_delay_s: float | None
    level_of_service: str | None
    reliable_queue_veh: float | None
    saturation: float
    cycle_s: float | None


def best_outcome(outcomes: Sequence[Outcome]) -> Outcome | None:
    """Of those within capacity, the least mean delay, with level of service F as a last resort."""
    working = [outcome for outcome in outcomes if outcome.mean_delay_s is not None]
    return min(working, key=lambda o: (o.level_of_service == "F", o.mean_delay_s), default=None)


@dataclass(frozen=True, repr=False)
class Sweep:
    """The best control of one junction for each pair of flows. Every figure is an estimate.

    Attributes
    ----------
    main_vph, side_vph : list of float
        The flows tried, each for all the approaches of its street together.
    best : dict
        From (main, side) to the name of the best control, or to None if none has the capacity.
    present_vph : tuple of float, or None
        The junction's own (main, side) flows, if it was given traffic. ``best`` has them too.
    assumptions, warnings : list of str
        What the figures rest on, and what to look out for.
    """

    main_vph: list[float]
    side_vph: list[float]
    present_vph: tuple[float, float] | None
    assumptions: list[str]
    warnings: list[str]
    _outcomes: dict[tuple[float, float], Sequence[Outcome]]
    _place: str
    _streets: tuple[str, str]

    @property
    def best(self) -> dict[tuple[float, float], str | None]:
        chosen = {flows: best_outcome(outcomes) for flows, outcomes in self._outcomes.items()}
        return {flows: best.policy if best else None for flows, best in chosen.items()}

    @property
    def _policies(self) -> list[str]:
        return [outcome.policy for outcome in next(iter(self._outcomes.values()))]

    def records(self) -> list[dict[str, Any]]:
        """One dict for each control at each pair of flows."""
        best = self.best
        return [
            {
                "main_vph": flows[0],
                "side_vph": flows[1],
                **outcome._asdict(),
                "best": outcome.policy == best[flows],
                "present": flows == self.present_vph,
                "basis": "estimate",
            }
            for flows, outcomes in self._outcomes.items()
            for outcome in outcomes
        ]

    def to_frame(self) -> Any:
        """The records as a pandas DataFrame."""
        return as_frame(self.records(), nx.MultiDiGraph())

    def __str__(self) -> str:
        best = self.best
        wins = Counter(best[flows] for flows in product(self.main_vph, self.side_vph))
        counts = [f"{name} at {wins[name]:,}" for name in self._policies if wins[name]]
        pairs = f"{pluralize(wins.total(), 'pair')} of flows"
        said = f"At {self._place}, no control has the capacity for any of {pairs}."
        if counts:
            said = f"At {self._place}, of {pairs}, the best by estimated mean delay is "
            said += ", ".join(counts[:-1]) + " and " * (len(counts) > 1) + counts[-1]
            said += f"; at {wins[None]:,} none has the capacity." if wins[None] else "."
        if self.present_vph:
            main, side = self.present_vph
            choice = best[self.present_vph]
            said += f" With its own {main:,.0f} and {side:,.0f} veh/h, "
            said += f"{choice} is best." if choice else "none has the capacity."
        return said

    def __repr__(self) -> str:
        return f"<Sweep: {self}>"

    def _repr_html_(self) -> str:
        best = self.best
        rows = [
            {"side \\ main (veh/h)": f"{side:,g}"}
            | {f"{main:,g}": best[main, side] or "none" for main in self.main_vph}
            for side in reversed(self.side_vph)
        ]
        return html_table(str(self), rows, len(rows), [*self.warnings, *self.assumptions])
