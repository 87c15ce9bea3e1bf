"""Many runs, each with a seed of its own, so that the result does not depend on who ran it."""

from __future__ import annotations

import os
from collections.abc import Callable
from concurrent.futures import Executor, ThreadPoolExecutor
from contextlib import nullcontext
from functools import cache
from typing import Any, NamedTuple

import numpy as np

from roadbound import progress
from roadbound.arrays import Floats, Ints, offsets
from roadbound.errors import InputError
from roadbound.network.traffic import Traffic
from roadbound.simulation.everyday import kernel
from roadbound.simulation.everyday.arrivals import OTHER, Arrivals
from roadbound.simulation.everyday.layout import Clocks, Layout, lay_out

# In moves. Python makes the first number in about the time that it takes to load compiled code.
_INTERPRETED_WORK, _WORK, _MOST_WORK, _MOST_RUNS = 200_000, 5_000_000, 30_000_000, 100


class Samples(NamedTuple):
    """The sorted travel times of each trip's cars over all runs.

    ``gridlocked`` runs had a ring of full roads that stood still, and ``locked_roads`` were in one.
    """

    times: list[Floats]
    runs: int
    gridlocked: int
    locked_roads: list[int]


def sample(
    traffic: Traffic, runs: int | None, seed: int, executor: Executor | None = None
) -> Samples:
    arrivals = Arrivals(traffic)
    if arrivals.work > _MOST_WORK:
        raise InputError(
            f"one run of whole cars would enter {arrivals.work:,.0f} roads, and the limit is "
            f"{_MOST_WORK:,}; give less traffic, or a shorter duration"
        )
    runs = runs or max(1, min(_MOST_RUNS, int(_WORK / max(arrivals.work, 1))))
    compiled = runs * arrivals.work > _INTERPRETED_WORK
    job = *lay_out(traffic), arrivals, compiled
    progress.report("Compiling the simulator, once" if compiled else "Running cars")
    if compiled:
        _compiled()
    cores = min(os.cpu_count() or 1, int(_MOST_WORK / max(arrivals.work, 1))) if compiled else 1
    found = []
    with nullcontext(executor) if executor else ThreadPoolExecutor(cores) as pool:
        futures = [pool.submit(_run, *job, (abs(seed), seed < 0, run)) for run in range(runs)]
        try:
            for future in futures:
                found.append(future.result())
                progress.report("Running cars", len(found), runs)
        finally:
            for future in futures:
                future.cancel()
    trip, time, locked = (np.concatenate(column) for column in zip(*found, strict=True))
    starts = offsets(np.bincount(trip, minlength=len(traffic.routes)))
    return Samples(
        np.split(time[np.lexsort((time, trip))], starts[1:-1]),
        runs,
        sum(len(roads) > 0 for _, _, roads in found),
        np.unique(locked).tolist(),
    )


def _run(
    net: Layout, clocks: Clocks, arrivals: Arrivals, compiled: bool, seed: tuple[int, ...]
) -> tuple[Ints, Floats, Ints]:
    """The trip and the travel time of each car that counts, and the roads that locked."""
    trip, cars = arrivals.draw(net, clocks, np.random.default_rng([*map(int, seed)]))
    state = new_state(net, cars)
    if compiled:
        _compiled()(net, cars, state)
    else:
        state = _as_lists(state)
        kernel.run(_as_lists(net), _as_lists(cars), state)
    counted = arrivals.counts(cars.wish)
    counted = counted[trip[counted] != OTHER]
    return trip[counted], (state.arrived - cars.wish)[counted], np.flatnonzero(state.gridlocks)


def new_state(net: Layout, cars: kernel.Cars) -> kernel.State:
    def arrays(count: int, **first: float) -> dict[str, Any]:
        return {name: np.full(count, value) for name, value in first.items()}

    never = -np.inf
    return kernel.State(
        **arrays(len(cars.wish), at=0, ready=0.0, behind=-1, arrived=np.nan),
        **arrays(len(net.lane_road), head=-1, tail=-1, wants=-1, next_in=-1, load=0.0, tag=0.0),
        **arrays(len(net.lane_road), free=never, left=never, joined=never),
        **arrays(len(net.drive), first_freed=-1, last_freed=-1, waiting=0, gridlocks=0),
        **arrays(len(net.drive), entry_free=never, moved=never, open_until=never),
        **arrays(len(net.drive), taken=0.0, served=0.0, alarm=np.inf),
        **arrays(len(cars.move), freed_at=0.0, freed_size=0.0, next_freed=-1),
        **arrays(len(net.cycle), passed=never, passed_near=never),
    )


def _as_lists(arrays: Any) -> Any:
    """Python reads lists several times faster than arrays."""
    return arrays._make(array.tolist() for array in arrays)


@cache
def _compiled() -> Callable[..., None]:
    from numba import njit
    from numba.extending import register_jitable

    for helper in kernel.HELPERS:
        register_jitable(helper)
    try:
        return njit(cache=True, nogil=True)(kernel.run)
    except RuntimeError:  # There is no folder that the cache can be written to.
        return njit(nogil=True)(kernel.run)
