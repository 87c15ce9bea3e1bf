from datetime import datetime, time

import pytest
from samples import geojson, load, road, roads, write
from support import SHARED, needs_shared

import roadbound

openpyxl = pytest.importorskip("openpyxl")
HEADER = ["origin", "destination", "rate_vph", "burst"]


def book(tmp_path, **sheets):
    workbook = openpyxl.Workbook()
    for title, rows in sheets.items():
        sheet = workbook.create_sheet(title)
        for row in rows:
            sheet.append(row)
    workbook.save(tmp_path / "book.xlsx")
    return tmp_path / "book.xlsx"


def test_each_table_finds_its_sheet(tmp_path):
    counts = [["from", "to", "flow_vph"], [7, "B", 50]]
    path = book(
        tmp_path,
        About=[["Made in 2026"]],
        AM=[["Peak"], [], HEADER, [7, "B", 1.125]],
        PM=[HEADER, [7, "B", 9]],
        Counts=counts,
    )
    demand = roadbound.load_demand(path)
    assert [(trip.origin, trip.rate_vph) for trip in demand] == [("7", 1.125)]
    assert demand.warnings == [f"{path}: only the sheet 'AM' is read; for another, write {path}#PM"]
    assert roadbound.load_demand(f"{path}#pm")[0].rate_vph == 9
    assert roads(load(tmp_path, road("007", "B"), counts=path))["007", "B"].flow_vph == 50
    with pytest.raises(roadbound.InputError, match="no sheet 'Noon'"):
        roadbound.load_demand(f"{path}#Noon")


@pytest.mark.parametrize("cell", ["=1+1", "#DIV/0!"])
def test_a_cell_with_no_value_is_refused(tmp_path, cell):
    with pytest.raises(roadbound.InputError, match="sheet AM, row 3: burst is #"):
        roadbound.load_demand(book(tmp_path, AM=[HEADER, [], ["A", "B", 5, cell]]))


@pytest.mark.parametrize(
    "times", [[time(23, 45), time(0, 0)], [datetime(2026, 5, 4, 23, 45), datetime(2026, 5, 5)]]
)
def test_a_detector_with_cells_of_time(tmp_path, cli, times):
    path = book(tmp_path, Loop=[["Time", "Count"], *([moment, 150] for moment in times)])
    assert cli("burst", path, "--format", "json").json["flow_vph"] == 600


def test_results_are_a_workbook_in_which_text_stays_text(tmp_path, cli):
    network, out = geojson(tmp_path, road("=1+1", "00\a7", 500)), tmp_path / "out.xlsx"
    assert cli("route", network, "=1+1", "00\a7", "--output", out).code == 0
    workbook = openpyxl.load_workbook(out)
    trip = {head.value: cell for head, cell in zip(*workbook["trips"].rows, strict=True)}
    assert (trip["origin"].value, trip["origin"].data_type) == ("=1+1", "s")
    assert (trip["destination"].value, trip["max_travel_time_s"].value) == ("00\\x077", 36)
    assert workbook["notes"].max_row > 1


def test_a_damaged_workbook(tmp_path):
    content = (
        book(tmp_path, AM=[HEADER]).read_bytes().replace(b"xl/workbook.xml", b"xl/workbook.xmm")
    )
    with pytest.raises(roadbound.InputError, match="save it again"):
        roadbound.load_demand(write(tmp_path, "t.xlsx", content))


@needs_shared
def test_the_helsinki_trips_give_the_result_of_their_csv(tmp_path):
    pandas, folder = pytest.importorskip("pandas"), SHARED / "data" / "osm"
    pandas.read_csv(folder / "helsinki-trips.csv").to_excel(tmp_path / "t.xlsx", index=False)
    graph = roadbound.load_network(folder / "helsinki-osmnx.graphml")
    first, second = (
        roadbound.analyze(graph, t) for t in (folder / "helsinki-trips.csv", tmp_path / "t.xlsx")
    )
    assert first.records() == second.records()
