"""Exact min-plus algebra on piecewise-linear curves. It knows nothing of roads or units.

>>> from roadbound.minplus import convolve, horizontal_distance, rate_latency, signal, token_bucket
>>> service = convolve(rate_latency(0.5, 40), signal(0.5, green=30, cycle=90))
>>> horizontal_distance(token_bucket(burst=5, rate=0.1), service)
Fraction(110, 1)
"""

import lazy_loader as _lazy_loader

__getattr__, __dir__, __all__ = _lazy_loader.attach_stub(__name__, __file__)
