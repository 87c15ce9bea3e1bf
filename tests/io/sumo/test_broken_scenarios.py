"""A broken scenario is refused with the file, the line and the cure."""

import gzip
import re
from contextlib import suppress

import pytest
from hypothesis import given
from hypothesis import strategies as st
from sumo_samples import NET, copy_of_high_street, scenario
from support import NETWORKS

import roadbound
from roadbound.io.sumo import elements


def refusal(cli, *words):
    done = cli("analyze", *words)
    assert done.code == 2
    return " ".join(done.err.split())


def along(edges):
    return f'<vehicle id="v" depart="0"><route edges="{edges}"/></vehicle>'


def flow(stated):
    return f'<flow id="f" from="West-Market" to="Mill-East" {stated}/>'


@pytest.mark.parametrize(
    ("routes", "words"),
    [
        (along("West-Market Market-Statoin"), "no edge 'Market-Statoin'. Did you mean 'Market-St"),
        (
            along("East-Mill Mill-Farm"),
            "no turn from edge 'East-Mill' to 'Mill-Farm'.*Mill-Station",
        ),
        (along("West-Market Mill-East"), "no turn from.*correct the route"),
        (along(" "), "must have 1 to"),
        ('<vehicle id="v" depart="0" route="r"/>', "no route 'r'; define it"),
        ('<vehicle id="v" depart="0" type="t"/>', "no vType 't'; define it"),
        ('<vehicle id="v" depart="0"/>', "no route; give it"),
        ('<vehicle id="v" depart="soon"/>', "depart has 'soon', which is not a number"),
        ('<vehicle id="v" depart="7:30"/>', "such as 07:30:00"),
        ('<vehicle id="v" depart="nan"/>', "not a number"),
        ('<vehicle id="v"/>', "depart is missing"),
        ('<trip id="t" depart="0" from="East-Mill" to="Mill-Farm"/>', "no route leads.*--validate"),
        ('<vType id="t" vClass="pasenger"/>', "Did you mean 'passenger'"),
        ('<vType id="t" accel="0"/>', "acceleration_mps2 is 0"),
        ('<vType id="t" speedFactor="norm(1,0.6)"/>', "give limits"),
        ('<vType id="t"/><vType id="t"/>', "rename or remove one"),
        (flow('period="0"'), "give more than 0"),
        (flow('probability="2"'), "at most 1"),
        (flow('period="2" vehsPerHour="9"'), "give one of"),
        (flow('begin="9" end="1" number="1"'), "end it later"),
        (flow('period="0.001"'), "over 5,000,000 cars"),
        ('<include href="r.rou.xml"/>', "include each other"),
        ('<include href="none.xml"/>', "no file .*none.xml"),
        ('<tlLogic id="Market"/>', "additional-files"),
        ("<vehicle id=1/>", "not valid XML"),
    ],
)
def test_a_fault_in_the_routes(cli, tmp_path, routes, words):
    assert re.search(rf"r.rou.xml, line 2\b.*{words}", refusal(cli, scenario(tmp_path, routes)))


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ('"rrrrrGrrrrrG"', '"rrrrrGrrrrr"', "has 11 letters, and this signal needs 12"),
        ('"rrrrrGrrrrrG"', '"rrrrrGrrrrrGG"', "has 13 letters, and this signal needs 12"),
        ('"rrrrrGrrrrrG"', '"rrrrrXrrrrrG"', "the letter 'X'"),
        ('duration="30"', 'duration="0"', "give more than 0"),
        ('duration="30"', 'duration="30" next="9"', "give 0 to 5"),
        ('id="Market" type="static"', 'id="Market" type="NEMA"', "cannot be bounded; load a"),
        ('tl="Market" linkIndex="3"', 'tl="Lost" linkIndex="3"', "no tlLogic 'Lost'"),
        ('fromLane="1" toLane="0" via=":Market_5', 'fromLane="4" toLane="0" via="', "no lane 4"),
        ('from="Farm" to="Mill"', 'from="Fram" to="Mill"', "no junction 'Fram'"),
        ('"Farm-Mill_0" index="0" speed="8.33"', '"Farm-Mill_0" speed="8,33"', "not a number"),
    ],
)
def test_a_fault_in_the_network(cli, tmp_path, old, new, words):
    line = NET.read_text().partition(old)[0].count("\n") + 1
    path = scenario(tmp_path, changes=[(old, new)])
    assert re.search(rf"n.net.xml, line {line}\b.*{words}", refusal(cli, path))


def test_a_program_for_no_signal(cli, tmp_path):
    program = '<tlLogic id="Markt" programID="1"><phase duration="9" state="G"/></tlLogic>'
    found = refusal(cli, scenario(tmp_path, "", program))
    assert re.search("a.xml, line 2.*no signal 'Markt'. Did you mean 'Market'", found)


def test_a_missing_file(cli, tmp_path):
    folder = copy_of_high_street(tmp_path)
    (folder / "cars.rou.xml").unlink()
    found = refusal(cli, folder / "scenario.sumocfg")
    assert re.search("scenario.sumocfg, line 4.*no file .*cars.rou.xml; correct the name", found)


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (gzip.compress(NET.read_bytes())[:-500], "cut short"),
        (NET.read_bytes()[:-500], "not valid XML"),
        (b"", "it is empty"),
        (b'<!DOCTYPE net [<!ENTITY a "b">]><net/>', "remove the DOCTYPE"),
        (b'<?xml version="1.0" encoding="big5"?><net/>', "save it as UTF-8"),
        (b"<net>" + b"<a>" * 200, "nested"),
        (b"<net/>", "no roads for cars"),
        (b"<routes/>", "with --demand"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_damaged_file(cli, tmp_path, content, words):
    (tmp_path / "x.net.xml.gz").write_bytes(content)
    assert re.search(f"x.net.xml.gz.*{words}", refusal(cli, tmp_path / "x.net.xml.gz"))


def test_the_size_limit_counts_unpacked_bytes(cli, tmp_path, monkeypatch):
    monkeypatch.setattr(elements, "LARGEST_FILE", 10**6)
    (tmp_path / "x.gz").write_bytes(gzip.compress(b"<net>" + b" " * 10**6 + b"</net>"))
    assert "over the limit" in refusal(cli, tmp_path / "x.gz")


def test_files_and_options_that_do_not_go_together(cli):
    cars, tree = NET.with_name("cars.rou.xml"), NETWORKS / "tree" / "network.geojson"
    assert "give the .net.xml" in refusal(cli, tree, "--demand", cars)
    assert "no file of routes" in refusal(cli, NET, "--demand", NET)
    assert "leave out --map" in refusal(cli, NET, "--length-unit", "ft")


def test_an_output_never_replaces_a_file_of_the_scenario(cli, tmp_path):
    folder = copy_of_high_street(tmp_path)
    cars = folder / "cars.rou.xml"
    for inputs in ([folder / "scenario.sumocfg"], [NET, "--demand", f"{cars},{cars}"]):
        assert "would replace" in refusal(cli, *inputs, "--output", cars)


@given(st.data())
def test_no_changed_value_ends_in_a_traceback(tmp_path_factory, data):
    folder = copy_of_high_street(tmp_path_factory.mktemp("changed"))
    name = data.draw(st.sampled_from(["streets.net.xml", "cars.rou.xml", "scenario.sumocfg"]))
    text = (folder / name).read_text()
    found = data.draw(st.sampled_from([m.span(1) for m in re.finditer(r'="([^"]*)"', text)]))
    value = data.draw(st.sampled_from(["", " ", "0", "-1", "1e308", "1e-300", "x", "1:2:3", "é"]))
    (folder / name).write_text(text[: found[0]] + value + text[found[1] :], encoding="utf-8")
    with suppress(roadbound.InputError):
        assert len(roadbound.load_network(folder / "scenario.sumocfg")) > 1
