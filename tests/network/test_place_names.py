"""Labels for people, and reading them back."""

import random

import networkx as nx
import pytest
from support import NETWORKS

import roadbound
from roadbound import InputError, Trip

HELSINKI = NETWORKS / "helsinki" / "network.graphml"


def streets(*roads, **nodes):
    """Two-way roads as (from, to, name). ``nodes`` maps an attribute to its value by node."""
    graph = nx.MultiDiGraph()
    for start, end, name in roads:
        for pair in (start, end), (end, start):
            graph.add_edge(*pair, length_m=200, **({"name": name} if name else {}))
    for attribute, values in nodes.items():
        nx.set_node_attributes(graph, values, attribute)
    return graph


def labels(graph):
    """Each node's label, once it is shown to lead back to that node alone."""
    result = roadbound.analyze(
        graph, [Trip(origin=node, destination=node, burst=1) for node in graph]
    )
    found = {node: result.place_name(node) for node in graph}
    typed = [Trip(origin=label, destination=label, burst=1) for label in found.values()]
    assert [trip.origin for trip in roadbound.analyze(graph, typed).trips] == list(found)
    return found


@pytest.fixture(scope="module")
def helsinki():
    return roadbound.load_network(HELSINKI)


def test_every_place_in_helsinki_has_its_own_label(helsinki):
    found = labels(helsinki)
    assert found["25291565"] == "Bulevardi & Annankatu"
    assert found["25291537"] == "Bulevardi & Fredrikinkatu"
    assert all(label[0].isalpha() for label in found.values())


@pytest.mark.parametrize(
    "place", ["Annankatu & Bulevardi", "bulevardi and ANNANKATU", " Bulevardi&Annankatu"]
)
def test_a_corner_in_any_order_and_with_and(helsinki, place):
    result = roadbound.route(helsinki, place, "Unioninkatu and Kaisaniemenkatu (south)")
    assert result.trip.origin == "25291565"
    assert str(result).startswith("Bulevardi & Annankatu to Unioninkatu & Kaisaniemenkatu (south) ")


@pytest.mark.parametrize(
    ("place", "said"),
    [
        ("Bulevardi", ["is a street", "'Bulevardi & Annankatu'", "'Bulevardi & Yrjönkatu'"]),
        ("Bulevardi & Unioninkatu", ["do not meet", "'Bulevardi & Annankatu'"]),
        ("Bulevardi and Anankatu", ["unknown street", "Did you mean 'Annankatu'"]),
        ("Bulevard", ["Did you mean 'Bulevardi'"]),
        ("Simonkatu & Yrjönkatu", ["fits 2", "'Yrjönkatu & Simonkatu (north)'"]),
    ],
)
def test_a_place_that_is_not_one_node_gets_choices(helsinki, place, said):
    with pytest.raises(InputError) as error:
        roadbound.route(helsinki, place, "25291565")
    assert [words for words in said if words not in str(error.value)] == []


def test_names_and_ids_that_people_read_stay():
    graph = streets(
        *[("A", "1", "High St"), ("1", "2", "High St"), ("1", "Depot", "Mill Lane")],
        *[("2", "3", "High St"), ("3", "4", "High St"), ("4", "5", "High St")],
        name={"2": "Town hall", "3": "Gate", "4": "gate", "5": "A"},
    )
    assert labels(graph) == {
        "A": "A",
        "Depot": "Depot",
        "1": "High St & Mill Lane",
        "2": "Town hall",
        "3": "Gate (3)",
        "4": "gate (4)",
        "5": "A (5)",
    }


def test_a_crescent_that_meets_a_street_twice():
    roads = [("1", "2", "Main"), ("2", "3", "Main"), ("3", "4", "Main"), ("2", "3", "Crescent")]
    at = {"x": {"1": 0, "2": 200, "3": 400, "4": 600}, "y": dict.fromkeys("1234", 5000)}
    assert list(labels(streets(*roads, **at)).values()) == [
        *["Main (west end)", "Main & Crescent (west)"],
        *["Main & Crescent (east)", "Main (east end)"],
    ]
    assert labels(streets(*roads))["2"] == "Main & Crescent (2)"


def test_a_road_that_changes_its_name_has_one_name_at_each_end():
    graph = streets(("1", "2", "Oak"), ("2", "3", "Elm / Ash"), ("3", "4", "Elm"))
    assert labels(graph)["2"] == "Ash & Oak"


def test_sumos_long_ids_are_cut_where_that_is_safe():
    ids = [
        f"cluster_{first}_1200363791_1200363826_{last}"
        for first, last in ((306, 1), (41, 2), (41, 3))
    ]
    found = labels(streets((ids[0], ids[1], None), (ids[1], ids[2], None)))
    assert list(found.values()) == ["cluster_306...", *ids[1:]]


@pytest.mark.parametrize("seed", range(25))
def test_names_that_look_like_labels_never_make_two_alike(seed):
    draw = random.Random(seed)
    names = ["A", "a", "B", "C", "A & B", "A and B", "B near C", "A (3)", "A (north end)", "B / C"]
    roads = [(*map(str, draw.sample(range(9), 2)), draw.choice([*names, None])) for _ in range(10)]
    nodes = sorted({node for road in roads for node in road[:2]})
    graph = streets(
        *roads,
        name={node: draw.choice(names) for node in draw.sample(nodes, 2)},
        **{axis: {node: draw.randrange(1000, 4000) for node in nodes} for axis in "xy"},
    )
    assert len(set(labels(graph).values())) == len(graph)


def test_only_the_places_shown_are_named(helsinki):
    pairs = roadbound.load_demand(HELSINKI.with_name("demand.csv"))
    lone = [Trip(origin=trip.origin, destination=trip.destination) for trip in pairs]
    result = roadbound.analyze(helsinki, lone, vehicles="ideal", policy="fifo")
    assert len(result.records()) == 40
    assert not result._names._labels
    assert "katu" in str(result)
    assert len(result._names._labels) == 2
