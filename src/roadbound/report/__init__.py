"""Results for people. This level holds the terminal's tables, and what plots and pages share.

The commands reach the tables through ``__init__.pyi``, so that only a table imports Rich.
"""

import lazy_loader as _lazy_loader

__getattr__, __dir__, __all__ = _lazy_loader.attach_stub(__name__, __file__)
