"""Bounds that hold when queues take room. docs/blocking.md gives the argument for each rule."""
