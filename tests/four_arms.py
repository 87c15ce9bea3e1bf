"""A crossroads X with two-way arms of 300 m. ``roads`` has the properties of its approaches."""

import networkx as nx

ARMS = {"W": (-300, 0), "E": (300, 0), "N": (0, 300), "S": (0, -300)}


def crossroads(roads=None, **node):
    graph = nx.DiGraph()
    graph.add_node("X", x=0, y=0, **node)
    for arm, (x, y) in ARMS.items():
        graph.add_node(arm, x=x, y=y)
        graph.add_edge(arm, "X", length_m=300, **(roads or {}).get(arm, {}))
        graph.add_edge("X", arm, length_m=300)
    return graph
