"""The distribution of each trip's time on an ordinary day. These are estimates, not bounds.

A move is a turn, or after those the start on a road. docs/everyday.md explains the method.
"""
