"""A linear program, written row by row and maximised by HiGHS."""

from __future__ import annotations

import math
from collections.abc import Iterable

import numpy as np

from roadbound.arrays import Floats

Terms = Iterable[tuple[int, float]]

_OPTIMAL, _OUT_OF_TIME, _UNBOUNDED = 0, 1, 3
# HiGHS may stop 1e-9 short in each variable. The answer is raised by far more than that.
_TOLERANCE, _RELATIVE_MARGIN, _MARGIN = 1e-9, 1e-6, 1e-3


class UnsolvedError(Exception):
    """The program has no answer that can be trusted. The message says why."""


class Program:
    """Variables from 0 up, and rows of the form Σ factor × variable ≤ limit."""

    def __init__(self) -> None:
        self._most: list[float] = []
        self._limits: list[float] = []
        self._cells: list[tuple[int, int, float]] = []

    def variable(self, most: float = math.inf) -> int:
        self._most.append(most)
        return len(self._most) - 1

    def require(self, terms: Terms, limit: float = 0.0) -> None:
        if limit < math.inf:
            row = len(self._limits)
            self._cells += [(row, variable, factor) for variable, factor in terms]
            self._limits.append(limit)

    def maximise(self, variables: list[int], seconds: float) -> Floats:
        """Their values, rounded up, where their sum is greatest; infinite if it has no limit."""
        from scipy.optimize import linprog
        from scipy.sparse import csr_matrix

        if seconds <= 0:
            raise UnsolvedError("ran out of time")
        cells = np.array(self._cells).reshape(-1, 3)
        places = cells[:, 0].astype(np.intp), cells[:, 1].astype(np.intp)
        rows = csr_matrix((cells[:, 2], places), shape=(len(self._limits), len(self._most)))
        cost = np.zeros(len(self._most))
        cost[variables] = -1.0
        found = linprog(
            cost,
            rows,
            self._limits,
            bounds=np.column_stack([np.zeros(len(cost)), self._most]),
            method="highs-ds",
            options={
                "time_limit": seconds,
                "dual_feasibility_tolerance": _TOLERANCE,
                "presolve": False,
            },
        )
        if found.status == _UNBOUNDED:
            return np.full(len(variables), np.inf)
        if found.status != _OPTIMAL:
            raise UnsolvedError("ran out of time" if found.status == _OUT_OF_TIME else "failed")
        raised: Floats = found.x[variables] + _RELATIVE_MARGIN * abs(found.fun) + _MARGIN
        return raised
