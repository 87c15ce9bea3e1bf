"""Matrices of curves, and the linear systems that they describe."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

from roadbound.minplus.constructors import epsilon, unit
from roadbound.minplus.curve import Curve
from roadbound.minplus.operators import closure, convolve, minimum
from roadbound.minplus.service_couple import ServiceCouple

Vector = tuple[Curve, ...]
Matrix = tuple[Vector, ...]


def _dot(row: Sequence[Curve], column: Sequence[Curve]) -> Curve:
    return minimum(epsilon(), *(convolve(f, g) for f, g in zip(row, column, strict=True)))


@dataclass(frozen=True)
class LinearSystem:
    """Q = A∗Q ⊕ B∗U ⊕ E and Y = C∗Q ⊕ e, with one input U and one output Y."""

    A: Matrix
    B: Vector
    C: Vector
    E: Vector

    def closure(self) -> Matrix:
        """A* = I ⊕ A ⊕ A² ⊕ …, by Kleene's elimination: about m³ convolutions for m states."""
        paths = [list(row) for row in self.A]
        for k in range(len(paths)):
            loops, onward = closure(paths[k][k]), paths[k]
            for i, row in enumerate(paths):
                via = convolve(row[k], loops)
                paths[i] = [minimum(f, convolve(via, g)) for f, g in zip(row, onward, strict=True)]
        for k, row in enumerate(paths):
            row[k] = minimum(row[k], unit())
        return tuple(tuple(row) for row in paths)

    def response(self) -> ServiceCouple:
        """(C∗A*∗B, C∗A*∗E ⊕ e), for which Y = β∗U ⊕ λ holds with equality."""
        seen = [_dot(self.C, column) for column in zip(*self.closure(), strict=True)]
        return ServiceCouple(_dot(seen, self.B), minimum(_dot(seen, self.E), unit()))
