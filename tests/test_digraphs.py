"""Small graphs are searched in plain Python, and large ones by SciPy. Both must agree."""

import networkx as nx
import numpy as np
import pytest

from roadbound import digraphs


def searched(seed):
    rng = np.random.default_rng(seed)
    size = int(rng.integers(1, 40))
    tail, head = np.divmod(np.unique(rng.integers(0, size**2, 2 * size)), size)
    plain = digraphs.Digraph(tail, head, size)
    timed = digraphs.Digraph(tail, head, size, rng.integers(1, 4, len(tail)).astype(float))
    trees = np.maximum(timed.trees(np.arange(size)), -1)
    return plain, [plain.loops(), plain.nearest(rng.random(size) < 0.2), trees]


@pytest.mark.parametrize("seed", range(40))
def test_both_methods_give_the_same_answer_even_in_a_tie(seed, monkeypatch):
    pytest.importorskip("scipy", "1.16", reason="older versions settle ties another way")
    small = searched(seed)[1]
    monkeypatch.setattr(digraphs, "FEW_LINKS", 0)
    assert [x.tolist() for x in searched(seed)[1]] == [x.tolist() for x in small]


@pytest.mark.parametrize("seed", range(10))
def test_loops_are_those_of_networkx(seed):
    graph, (loops, _, _) = searched(seed)
    peer = nx.DiGraph(zip(graph.tail.tolist(), graph.head.tolist(), strict=True))
    parts = [p for p in nx.strongly_connected_components(peer) if peer.subgraph(p).size()]
    expected = {vertex: min(part) for part in parts for vertex in part}
    assert loops.tolist() == [expected.get(vertex, -1) for vertex in range(graph.size)]
