"""Worst-case travel times on road networks, by network calculus.

The public names are those in ``__init__.pyi``, and those of ``roadbound.minplus`` and
``roadbound.roads``. Each is imported on first use, which keeps the command line quick to start.
"""

import lazy_loader as _lazy_loader

__version__ = "0.1.0"

__getattr__, __dir__, __all__ = _lazy_loader.attach_stub(__name__, __file__)
__all__ = [name for name in __all__ if name not in ("minplus", "roads")]
