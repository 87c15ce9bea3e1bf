"""Whole cars that come at random or at their stated times, in queues that take room."""
