"""Drivers and junctions on an ordinary day, where the guarantee takes each at its worst."""
