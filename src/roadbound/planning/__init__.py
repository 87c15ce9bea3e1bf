"""Questions that take many solutions: pair queries, scenarios and better signal timings."""
