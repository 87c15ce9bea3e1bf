"""Exports to traffic simulators that others wrote, and their vehicle times read back."""
