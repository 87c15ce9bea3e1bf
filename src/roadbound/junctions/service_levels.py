"""The Highway Capacity Manual's levels of service, from A to F."""

from __future__ import annotations

from bisect import bisect_left
from collections.abc import Collection

from roadbound.junctions.merges import Blind, Fifo, Priority, Share
from roadbound.junctions.policy import Policy
from roadbound.junctions.signals import Signal
from roadbound.junctions.unsignalized import GiveWay, RampMeter

# The most control delay of levels A to E, in seconds a car. Drivers accept more at a signal.
_AT_SIGNALS, _AT_SIGNS = (10, 20, 35, 55, 80), (10, 15, 25, 35, 50)


def only_merges(policy: Policy) -> bool:
    """Whether a policy lets crossing traffic pass with no wait."""
    return isinstance(policy, Fifo | Priority | Share | Blind | RampMeter)


def level_of_service(
    policies: Collection[Policy], delay_s: float, worst_lane_s: float, saturation: float
) -> str | None:
    """For a junction whose nodes have these policies. A merge within its capacity has none.

    The manual grades a give-way junction by lane, since its main road would hide the side roads.

    >>> level_of_service([Signal()], 30, 60, 0.8), level_of_service([GiveWay()], 4, 30, 0.8)
    ('C', 'D')
    """
    if saturation > 1:
        return "F"
    if all(map(only_merges, policies)):
        return None
    if any(isinstance(policy, Signal) for policy in policies):
        return "ABCDEF"[bisect_left(_AT_SIGNALS, delay_s)]
    by_lane = any(isinstance(policy, GiveWay) for policy in policies)
    return "ABCDEF"[bisect_left(_AT_SIGNS, worst_lane_s if by_lane else delay_s)]
