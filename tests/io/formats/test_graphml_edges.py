"""Edges that are read by column are those that the XML parser reads."""

import random

import pytest

import roadbound
from roadbound.io.formats import graphml, graphml_edges
from roadbound.io.text_files import read_text

HEAD = """<?xml version='1.0' encoding='utf-8'?>
<graphml xmlns="http://graphml.graphdrawing.org/xmlns">
  <key id="d0" for="edge" attr.name="length_m"/> <key id="d1" for="edge" attr.name="name"/>
  <key id="d2" for="edge" attr.name="osmid"/> <key id="d3" for="edge" attr.name="length_m"/>
  <graph edgedefault="directed">
    <node id="A"/> <node id="B"/>
"""
EDGES = """    <edge source="A" target="B" id="3">
      <data key="d0"> 100 </data>
      <data key="d1">Töölö &amp;lt; &quot;Co&quot;
      </data>
    </edge>
    <edge source="B" target="A"><data key="d1"></data><data key="d3">250</data></edge>
    <edge source="B" target="C" id="0">
      <data key="d2">7</data>
      <data key="d0">30</data>
    </edge>
  </graph>
</graphml>
"""
SLIPS = [
    "<",
    ">",
    "&",
    '"',
    "x",
    "-",
    "\n",
    "\r",
    "\x01",
    "&#228;",
    "]]>",
    "<!-- a -->",
    "<b/>",
    "",
]


def read(path):
    try:
        graph = roadbound.load_network(path)
    except roadbound.InputError as error:
        return str(error)
    return list(graph.edges(keys=True, data="road")), list(graph), graph.graph


def test_plain_edges_are_read_by_column(tmp_path):
    path = tmp_path / "net.graphml"
    path.write_text(HEAD + EDGES, encoding="utf-8")
    assert graphml.read_graphml(read_text(path)).table.places == [
        "line 7",
        "line 12",
        "line 13",
    ]
    assert read(path)[0][0][2:] == (3, roadbound.Road(length_m=100, name='Töölö &lt; "Co"'))


@pytest.mark.parametrize("batch", [10, 10_000])
def test_any_slip_gives_the_parsers_own_roads_or_refusal(batch, tmp_path, monkeypatch):
    monkeypatch.setattr(graphml_edges, "_BATCH", batch)
    path, rng = tmp_path / "net.graphml", random.Random(1)
    for _ in range(400):
        text = HEAD + EDGES
        at = rng.randrange(len(HEAD) - 40, len(text))
        text = text[:at] + rng.choice(SLIPS) + text[at + rng.choice([0, 0, 1, 7]) :]
        path.write_text(text, encoding="utf-8", newline="")
        found = read(path)
        with monkeypatch.context() as patch:
            patch.setattr(graphml._Reader, "_take_plain_edges", lambda self: 0)
            assert found == read(path), text
