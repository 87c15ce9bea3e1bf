"""One road: the service that it promises, and the paper's model from which that comes.

:class:`Road` and :func:`road_couple` are what networks use. The rest works on a :class:`CellRoad`,
in exact fractions, and reproduces the paper.
"""

from roadbound.roads.cell_dynamics import matrix_form, run_open, run_ring
from roadbound.roads.cell_model import CellRoad
from roadbound.roads.road import Road
from roadbound.roads.service import road_couple
from roadbound.roads.theorems import corollary_1, corollary_2, open_couple, theorem_1

__all__ = [
    "CellRoad",
    "Road",
    "corollary_1",
    "corollary_2",
    "matrix_form",
    "open_couple",
    "road_couple",
    "run_open",
    "run_ring",
    "theorem_1",
]
