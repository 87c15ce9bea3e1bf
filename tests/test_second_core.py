"""Work on the second core gives what it would give on the first."""

import multiprocessing
import os
import sys
import time

import pytest
from support import NETWORKS

from roadbound import second_core
from roadbound.io import results
from roadbound.network import routing
from roadbound.solver import solve

pytestmark = [
    pytest.mark.skipif(
        sys.platform != "linux" or len(os.sched_getaffinity(0)) < 2, reason="it never forks here"
    ),
    pytest.mark.filterwarnings("ignore:.*fork.*:DeprecationWarning"),
]


def test_only_the_command_line_forks_and_only_for_much_work():
    assert second_core.start(os.getpid, True)() == os.getpid()
    with second_core.forking():
        assert second_core.start(os.getpid, True)() != os.getpid()
        assert second_core.start(os.getpid, False)() == os.getpid()


def test_a_child_that_dies_or_fails_leaves_the_work_to_its_parent():
    parent = os.getpid()
    with second_core.forking():
        assert second_core.start(lambda: os.getpid() == parent or os._exit(1), True)() is True
        with pytest.raises(ZeroDivisionError):
            second_core.start(lambda: 1 / 0, True)()


def test_no_child_outlives_the_command():
    before = multiprocessing.active_children()
    with second_core.forking():
        second_core.start(lambda: time.sleep(600), True)
    assert set(multiprocessing.active_children()) <= set(before)


@pytest.mark.parametrize("form", ["json", "csv"])
def test_the_results_are_the_same(form, cli, monkeypatch):
    folder = NETWORKS / "helsinki"
    words = "analyze", folder / "network.graphml", "--demand", folder / "demand.csv"
    alone = cli(*words, "--format", form).out
    monkeypatch.setattr(routing, "_DISTANCES_AT_ONCE", 1000)
    monkeypatch.setattr(solve, "_WORTH_A_CORE", 0)
    monkeypatch.setattr(results, "_WORTH_A_CORE", 0)
    assert cli(*words, "--format", form).out == alone
