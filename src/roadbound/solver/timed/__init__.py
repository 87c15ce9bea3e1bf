"""Bounds for cars with departure times: the earliest and the latest that each meets each queue."""
