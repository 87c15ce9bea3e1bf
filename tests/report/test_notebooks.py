import networkx as nx
import pytest
from support import NETWORKS

import roadbound

TREE = NETWORKS / "tree" / "network.geojson", NETWORKS / "tree" / "demand.csv"


def test_records_suit_pandas():
    pandas = pytest.importorskip("pandas")
    comparison = roadbound.compare(*TREE, ["fifo", "signal"])
    worst = pandas.DataFrame(comparison.records()).groupby("scenario").max_travel_time_s.max()
    assert worst.to_dict() == {s.name: s.worst_s for s in comparison.scenarios}
    assert list(pandas.DataFrame(comparison[0].queues).node) == [
        q.node for q in comparison[0].queues
    ]


def test_a_notebook_gets_a_table_in_which_names_stay_text():
    graph = nx.DiGraph([("<b>x", "B", {"length_m": 5})])
    demand = [{"origin": "<b>x", "destination": "B"}]
    for result in (
        roadbound.analyze(graph, demand),
        roadbound.route(graph, "<b>x", "B"),
        roadbound.compare(graph, demand, [roadbound.Scenario(name="<b>x")]),
    ):
        html = result._repr_html_()
        assert "<table" in html
        assert "&lt;b&gt;x" in html
        assert "<b>x" not in html
