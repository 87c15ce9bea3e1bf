import bz2
import gzip
import io
import lzma
import sys
import zipfile

import pytest
from samples import geojson, road, roads, write

import roadbound
from roadbound.io import unpacking


def zipped(data, *more):
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w", zipfile.ZIP_DEFLATED) as archive:
        for name in ("data/file", "__MACOSX/._file", *more):
            archive.writestr(name, data)
    return content.getvalue()


each_packer = pytest.mark.parametrize("pack", [gzip.compress, bz2.compress, lzma.compress, zipped])


@each_packer
def test_a_packed_file_reads_as_it_did(tmp_path, pack):
    network = write(tmp_path, "net", pack(geojson(tmp_path, road("Ä", "B", 500)).read_bytes()))
    demand = write(tmp_path, "t", pack("origin,destination,rate_vph\nÄ,B,9\n".encode("utf-16")))
    assert roadbound.analyze(network, demand).trips[0].free_flow_s == 36


@each_packer
def test_the_limit_holds_after_unpacking(tmp_path, monkeypatch, pack):
    monkeypatch.setattr(unpacking, "LARGEST_FILE", 2000)
    path = write(tmp_path, "net", pack(b" " * 5000))
    assert path.stat().st_size < 2000
    with pytest.raises(roadbound.InputError, match="over the limit"):
        roadbound.load_network(path)


@each_packer
def test_a_file_cut_short(tmp_path, pack):
    with pytest.raises(roadbound.InputError, match="cut short"):
        roadbound.load_demand(write(tmp_path, "t", pack(bytes(range(256)) * 9)[:-30]))


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (b"\xd0\xcf\x11\xe0\xa1\xb1", "save it as .xlsx"),
        (b"\x28\xb5\x2f\xfd\x04", "unpack it"),
        (b"PAR1\x15\x04", "Parquet"),
        (b"\x03\x7e\x01\x01\x90\xff\x00", "binary file"),
        (b"SQLite format 3\0", "a GeoPackage"),
        (zipped(b"a", "other"), "just one file"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_binary_file_is_named_for_what_it_is(tmp_path, content, words):
    with pytest.raises(roadbound.InputError, match=words) as refusal:
        roadbound.load_demand(write(tmp_path, "t", content))
    assert "UTF-8" not in str(refusal.value)


@pytest.mark.parametrize(
    ("module", "content", "option"),
    [
        ("osmium", b"\0\0\0\x0d\x0a\x09OSMHeader", None),
        ("osmium", b"<osm></osm>", None),
        ("pyogrio", b"SQLite format 3\0", None),
        ("openpyxl", zipped(b"", "[Content_Types].xml"), "--demand"),
        ("openpyxl", b"", "--output"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_missing_reader_names_the_extra(tmp_path, cli, monkeypatch, module, content, option):
    monkeypatch.setitem(sys.modules, module, None)
    path = write(tmp_path, "file.xlsx", content)
    done = cli("info", *([geojson(tmp_path, road(1, 2)), option] if option else []), path)
    assert done.code == 2
    assert "pip install 'roadbound[all]'" in done.err


def test_a_name_may_hold_the_mark_of_a_part(tmp_path):
    path = geojson(tmp_path, road(1, 2)).rename(tmp_path / "net#2.geojson")
    assert list(roads(roadbound.load_network(path))) == [("1", "2")]
