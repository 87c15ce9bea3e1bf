"""The bursts that trips carry round the network's loops."""

from __future__ import annotations

from roadbound.solver.linear.constraints import Constraints, Flow
from roadbound.solver.linear.program import Program
from roadbound.solver.linear.queue_network import QueueNetwork
from roadbound.solver.linear.upstream_tree import unfold

# The trees of all the cuts share the size of this many programs, and one is of no use if tiny.
_PROGRAMS, _LEAST_SIZE = 2, 30


def settle_loops(network: QueueNetwork, size: int, seconds: float) -> dict[int, float]:
    """A burst for each visit that comes over a cut; none if there are too many for ``size``.

    Each is at most what the tree behind its cut can send, given the others: x ≤ F(x). Up to any
    time, the true bursts are finite and obey that too. F is monotone, so one solution is the
    greatest in every burst, and it is the one of the greatest sum (Bouillard's fixed point).
    """
    cut = {
        visit: source
        for queue, source in sorted(network.cuts)
        for visit in network.arriving[queue][source]
        if network.rate[visit]
    }
    if not cut or (size := min(size, _PROGRAMS * size // len(cut))) < _LEAST_SIZE:
        return {}
    program = Program()
    bursts = {visit: program.variable(network.burst[visit]) for visit in cut}
    rows = Constraints(network, program, bursts)
    for visit, source in cut.items():
        window, cars = [program.variable(0.0), program.variable()], program.variable()
        (root,) = unfold(network, [source], 0, size)
        rows.add_tree(root, window, {visit - 1: Flow([cars], window)})
        program.require([(bursts[visit], 1), (cars, -1), (window[1], network.rate[visit])])
    return dict(zip(cut, program.maximise([*bursts.values()], seconds).tolist(), strict=True))
