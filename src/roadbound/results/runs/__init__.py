"""Bounds beside the traffic that was run against them, here or in another simulator."""
