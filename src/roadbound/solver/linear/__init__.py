"""Tighter bounds for small networks, by linear programming."""
