"""Each fault exits 2 with the file, the place and the cure."""

import gzip
import math

import pytest
from samples import feature, geojson, line, point, road, write

from roadbound.io import unpacking

GRAPHML = '<graphml><key id="l" attr.name="length_m"/><graph>\n{}\n</graph></graphml>'
LAUGHS = "".join(f'<!ENTITY e{n + 1} "{f"&e{n};" * 10}">' for n in range(10))


def refused(done, *words):
    assert (done.code, done.out) == (2, ""), done.err
    for word in words:
        assert word in done.err
    assert ";" in done.err or ". " in done.err, "no cure follows the fault"


@pytest.mark.parametrize(
    ("bad", "words"),
    [
        (road("B", "C", -5), ["B→C", "length_m is -5"]),
        (road("B", "C", math.nan), ["length_m", "finite"]),
        (road("B", "C", "inf"), ["length_m", "finite"]),
        (road("B", "C", 10**400), ["length_m", "finite"]),
        (road("B", "C", "1,200"), ["may mean 1200"]),
        (road("B", "C", True), ["not a number"]),
        (road("B", "C", None), ["no length_m"]),
        (road("B", "C", speed_kph=0), ["speed_kph"]),
        (road("B", "C", lanes=1.5), ["lanes"]),
        (road("B", "C", lanes=-1), ["lanes"]),
        (road("B", "C", density_vpkm=150), ["jam density"]),
        (road("B", "C", capacity_vph=9000), ["capacity_vph"]),
        (road("B", "C", two_way="maybe"), ["true or false"]),
        (road("B", "C", oneway="sideways"), ["yes, no or -1"]),
        (road("B", "C", sign="halt"), ["sign"]),
        (road("B", ["C"]), ["node's id"]),
        (road("B", "C", green_s=100), ["longer than the cycle of 90 s"]),
        (point(0, 0, id="B", policy="signl"), ["Did you mean 'signal'"]),
        (point(0, 0, id="B", cycle_s=0), ["cycle_s"]),
        (line((0, 0)), ["fewer than two points"]),
        (line((0, 0), (math.inf, 0)), ["not a position"]),
        (feature({"type": "Point", "coordinates": ["a", "b"]}), ["not a position"]),
        (feature({"type": "Curve"}), ["LineString"]),
        (7, ["not an object"]),
    ],
)
def test_a_bad_feature(tmp_path, cli, bad, words):
    refused(cli("info", geojson(tmp_path, road("A", "B"), bad)), "net.geojson, feature 2", *words)


@pytest.mark.parametrize(
    ("content", "words"),
    [
        ("", ["empty"]),
        ('{"features": [\n{,]}', ["line 2", "not valid JSON"]),
        ("[" * 100_000, ["nested too deeply"]),
        ('{"type": "FeatureCollection", "features": []}', ["no roads"]),
        ('{"elements": []}', ["Overpass"]),
        ('{"roadbound_format": 3, "features": []}', ["upgrade roadbound"]),
        ("a,b\n1,2\n", ["not a GeoJSON"]),
        (gzip.compress(b"{}", mtime=0)[:-9], ["cut short"]),
        (bytes(range(256)), ["binary file"]),
        ("<kml></kml>", ["not GraphML"]),
        (GRAPHML.format("<node id='a'>"), ["line 3", "not valid XML"]),
        (GRAPHML.format("<edge source='a'/>"), ["line 2", "no target"]),
        (GRAPHML.format("<edge source='a' target='b'><data key='l'>NaN</data></edge>"), ["line 2"]),
        (GRAPHML.format("<a>" * 200), ["nested over 100"]),
        (f'<!DOCTYPE g [<!ENTITY e0 "x">{LAUGHS}]><graphml>&e10;</graphml>', ["entities"]),
        ('<!DOCTYPE g [<!ENTITY x SYSTEM "other.txt">]><graphml>&x;</graphml>', ["entities"]),
        ("<NUMBER OF LINKS> 1\n1 2 900 x 1 ;\n", ["line 2", "length"]),
        ("<NUMBER OF LINKS> 1\n1 2 900 ;\n", ["line 2", "complete it"]),
        ("<NUMBER OF ZONES> 2\nOrigin 1\n2 : 5;\n", ["--demand"]),
    ],
    ids=lambda value: str(value)[:24],
)
def test_a_bad_network_file(tmp_path, cli, content, words):
    refused(cli("info", write(tmp_path, "net.txt", content)), "net.txt", *words)


def test_a_missing_file_a_folder_and_a_file_too_large(tmp_path, cli, monkeypatch):
    refused(cli("info", tmp_path / "gone.geojson"), "gone.geojson", "cannot read")
    refused(cli("info", tmp_path), "no link.csv")
    monkeypatch.setattr(unpacking, "LARGEST_FILE", 10)
    refused(cli("info", geojson(tmp_path, road(1, 2))), "over the limit")


@pytest.mark.parametrize(
    ("row", "words"),
    [
        ("A,C,-5", ["rate_vph is -5"]),
        ("A,C,nan", ["finite"]),
        ("A,C,many", ["not a number"]),
        ("A,C,", ["rate_vph is empty"]),
        ("A,C,5,0", ["duration_s"]),
        ("A,C,5,,A>C", ["not connected", "Roads from A lead to B"]),
        ("A,C,5,,A>B", ["the path runs from A to B"]),
        ("A,Cc,5", ["unknown node 'Cc'", "Did you mean 'C'"]),
        ("A,C,5,,,1", ["more cells"]),
        ('A,"C,5\nA,B,5', ["quotation mark"]),
    ],
)
def test_a_bad_trip(tmp_path, cli, row, words):
    demand = write(
        tmp_path, "t.csv", f"origin,destination,rate_vph,duration_s,path\nA,B,1\n{row}\n"
    )
    network = geojson(tmp_path, road("A", "B"), road("B", "C"))
    refused(cli("analyze", network, "--demand", demand), "t.csv, row 3", *words)


@pytest.mark.parametrize(
    ("option", "content", "words"),
    [
        ("--demand", "origin,destination,cars\nA,B,1\n", ["rate_vph", "--map"]),
        ("--demand", "origin,destination,rate_vph\n", ["no rows"]),
        ("--demand", "origin,origin,destination,rate_vph\nA,A,B,1\n", ["twice"]),
        ("--demand", ",A,B\nA,0,x\nB,1,0\n", ["row 2", "column B"]),
        ("--demand", "Origin 1\n2 : 5; 3\n", ["line 2", "not a trip"]),
        ("--counts", "from,to,flow_vph\nX,Y,5\n", ["no count matches"]),
        ("--counts", "from,to,flow_vph\nA,B,5\nA,B,6\n", ["row 3", "also counted in row 2"]),
        ("--counts", "from,to,flow_vph,density_vpkm\nA,B,5,999\n", ["row 2", "jam density"]),
        ("--nodes", "id,x,y\nA,1,north\n", ["row 2", "y is 'north'"]),
    ],
)
def test_a_bad_table(tmp_path, cli, option, content, words):
    network = geojson(tmp_path, road("A", "B"))
    refused(cli("analyze", network, option, write(tmp_path, "t.csv", content)), "t.csv", *words)


@pytest.mark.parametrize(
    ("options", "words"),
    [
        (["--map", "length_m"], ["NAME=COLUMN"]),
        (["--map", "lenght_m=length_m"], ["Did you mean 'length_m'"]),
        (["--map", "length_m=LEN"], ["no such column"]),
        (["--length-unit", "furlong"], ["furlong", "ft"]),
        (["--crs", "EPSG:0"], ["EPSG:0"]),
        (["--snap", "-1"], ["snap"]),
        (["--save", "net.shp"], [".graphml"]),
    ],
)
def test_a_bad_option(tmp_path, cli, options, words):
    done = cli("info", geojson(tmp_path, point(0, 0, id="A"), road("A", "B")), *options)
    assert done.code == 2
    assert all(word in done.err for word in words), done.err
