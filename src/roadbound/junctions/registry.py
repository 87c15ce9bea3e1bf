"""Policies by name."""

from __future__ import annotations

import importlib
import sys
from pathlib import Path

from roadbound.errors import InputError, suggestion
from roadbound.junctions.merges import Blind, Fifo, Priority, Share
from roadbound.junctions.policy import Policy
from roadbound.junctions.signals import Signal
from roadbound.junctions.unsignalized import AllWayStop, GiveWay, RampMeter, Roundabout

_ENTRY_POINT_GROUP = "roadbound.policies"
_BUILT_IN = (Fifo, Priority, Share, Blind, Signal, GiveWay, Roundabout, AllWayStop, RampMeter)
_registered: dict[str, Policy] = {kind.name: kind() for kind in _BUILT_IN}


def _key(name: str) -> str:
    return name.strip().lower().replace("-", "_").replace(" ", "_")


def register_policy(policy: Policy) -> None:
    """Let network files and the ``policy`` option name a policy of your own.

    Parameters
    ----------
    policy : Policy
        It goes by its ``name``, which must not be that of a built-in policy.

    Returns
    -------
    None

    Examples
    --------
    >>> import networkx as nx, roadbound
    >>> class Booth(roadbound.Policy):
    ...     name = "booth"
    ...
    ...     def queues(self, junction):
    ...         return [roadbound.StopLine(road, latency_s=8) for road in junction.approaches]
    >>> register_policy(Booth())
    >>> graph = nx.DiGraph([(*ends, {"length_m": 500, "speed_kph": 60}) for ends in ("AB", "BC")])
    >>> graph.nodes["B"]["policy"] = "booth"
    >>> print(roadbound.route(graph, "A", "C"))
    A to C takes at most 1 min 8 s (free flow 1 min).
    """
    key = _key(str(policy))
    if type(_registered.get(key)) in _BUILT_IN and type(policy) is not type(_registered[key]):
        raise InputError(f"{key!r} is a built-in policy; give yours another name")
    _registered[key] = policy


def registered_policy(policy: Policy | str) -> Policy:
    """The policy itself, or the registered one of this name. Imports nothing: safe for files."""
    if isinstance(policy, Policy):
        return policy
    found = _registered.get(_key(policy)) if isinstance(policy, str) else None
    if found is None:
        raise InputError(
            f"unknown policy {policy!r}.{suggestion(str(policy), _registered)} Use one of "
            f"{', '.join(_registered)}, or load your own with --plugin"
        )
    return found


def import_policy(name: str) -> Policy:
    """A registered policy, an entry point or ``module:Name``. Only for what the user typed."""
    if _key(name) in _registered:
        return _registered[_key(name)]
    from importlib.metadata import entry_points

    points = entry_points(group=_ENTRY_POINT_GROUP, name=name)
    if not points and ":" not in name:
        return registered_policy(name)
    try:
        found = next(iter(points)).load() if points else _attribute(name)
        policy = found() if isinstance(found, type) else found
    except Exception as error:
        raise InputError(
            f"cannot load the policy {name!r}: {error}. Name it as module:Name, with the module "
            "installed or in the current folder"
        ) from error
    if not isinstance(policy, Policy):
        raise InputError(f"{name!r} is not a policy; make it a subclass of roadbound.Policy")
    register_policy(policy)
    if points:
        _registered[_key(name)] = policy
    return policy


def _attribute(name: str) -> object:
    module, _, attribute = name.partition(":")
    # A console script, unlike `python -m`, does not look in the current folder.
    if str(Path.cwd()) not in sys.path:
        sys.path.append(str(Path.cwd()))
    return getattr(importlib.import_module(module), attribute)
