"""Time and peak memory of a whole process."""

import os
import subprocess
import sys
import time
from collections.abc import Sequence
from typing import NamedTuple


class Cost(NamedTuple):
    seconds: float
    megabytes: float

    def __str__(self) -> str:
        return f"{self.seconds:.2f} s, {self.megabytes:,.0f} MB"


def python(*arguments: object, repeats: int = 3) -> Cost:
    return run(sys.executable, *arguments, repeats=repeats)


def run(*words: object, repeats: int = 3) -> Cost:
    """The median of some runs. The memory is that of the largest process, if there are children."""
    costs, command = [], [*map(str, words)]
    for _ in range(repeats):
        started = time.perf_counter()
        child = subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
        _, status, usage = os.wait4(child.pid, 0)
        child.returncode = status
        if status:
            sys.exit(f"failed: {' '.join(command)}")
        costs.append(Cost(time.perf_counter() - started, usage.ru_maxrss / 1024))
    return sorted(costs)[repeats // 2]


def in_turns(*commands: Sequence[object], repeats: int) -> list[Cost]:
    """The median of each command. They take turns, since a shared machine's speed drifts."""
    turns = [[run(*command, repeats=1) for command in commands] for _ in range(repeats)]
    return [sorted(costs)[repeats // 2] for costs in zip(*turns, strict=True)]
