"""Choosing a junction's control: what to try, what to measure, and the sweep over flows."""
