"""One road: the service that it promises, and the paper's model from which that comes.

:class:`Road` and :func:`road_couple` are what networks use. The rest works on a :class:`CellRoad`,
in exact fractions, and reproduces the paper.
"""

import lazy_loader as _lazy_loader

__getattr__, __dir__, __all__ = _lazy_loader.attach_stub(__name__, __file__)
