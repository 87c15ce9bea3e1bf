import pytest
from samples import write

from roadbound import InputError
from roadbound.io.tables.detector import load_detector


def read(tmp_path, header, rows):
    found = load_detector(write(tmp_path, "d.csv", "\n".join([header, *rows.split("|")])))
    return [moment - found.times_s[0] for moment in found.times_s], found


@pytest.mark.parametrize(
    "rows",
    [
        "23:45|00:00|00:15",
        "23:45|24:00|00:15",
        "11:45 PM|12:00 AM|12:15 a.m.",
        "23h45|0h00|0h15",
        "23:45-00:00|00:00 - 00:15|00:15–00:30",
        "2345|0000|0015",
        "745|800|815",
        "46155.989583|46156|46156.010417",
        "074500|080000|081500",
        "31.05.2026 23:45|01.06.2026 00:00|01.06.2026 00:15",
        "31.5.26 23:45|1.6.26 0:00|1.6.26 0:15",
        "5/31/2026 11:45:00 PM|6/1/2026 12:00:00 AM|6/1/2026 12:15:00 AM",
        "31/05/2026 23:45|01/06/2026 00:00|01/06/2026 00:15",
        "04/05/2026 07:45|04/05/2026 08:00|04/05/2026 08:15",
        "2026/05/31 23:45|2026/06/01 00:00|2026/06/01 00:15",
        "31-May-2026 23:45|01-Jun-2026 00:00|01-Jun-2026 00:15",
        "Sun, May 31, 2026 23:45|Mon, June 1, 2026 00:00|Mon, June 1, 2026 00:15",
        "202605312345|202606010000|202606010015",
        "20260531T234500|20260601T000000|20260601T001500",
        "2026-03-29T01:45+01:00|2026-03-29T03:00+02:00|2026-03-29T01:15:00Z",
        "2026-05-31 23:45:00-05|2026-06-01 00:00:00-05:00|2026-06-01T05:15:00.000Z",
        "2026-05-31 23:45|2026-06-01|2026-06-01 00:15",
        "1780000000000|1780000900000|1780001800000",
    ],
)
def test_three_quarters_of_an_hour(tmp_path, rows):
    times, found = read(tmp_path, "time;count", rows.replace("|", ";5|") + ";5")
    assert (times, found.warnings) == (pytest.approx([0, 900, 1800]), [])


def test_a_column_of_dates_and_a_unit_in_the_heading(tmp_path):
    rows = "14.05.2026;07:00|;07:15|16.05.2026;07:00"
    assert read(tmp_path, "Date;Time", rows)[0] == [0, 900, 2 * 86_400]
    assert read(tmp_path, "Date;Time", "46155;23:45|46156;00:00")[0] == [0, 900]
    assert read(tmp_path, "Time (min)", "0|15")[0] == [0, 900]


def test_a_clock_in_any_order_passes_midnight(tmp_path):
    assert read(tmp_path, "time", "00:00:01|23:59:59")[0] == [0, -2]
    assert read(tmp_path, "time", "07:00|20:00")[0] == [0, 13 * 3600]


@pytest.mark.parametrize(
    ("rows", "words"),
    [
        ("700;5|800;5|900;5", "HHMM"),
        ("0.25;5|0.5;5", "spreadsheet's days"),
        ("12:30;5|12:45;5|1:00;5", "24-hour clock"),
        ("0:00;1|9:00;1|18:00;1|3:00;1", "following days"),
    ],
)
def test_a_doubt_is_a_warning(tmp_path, rows, words):
    assert words in "\n".join(read(tmp_path, "time;count", rows)[1].warnings)


@pytest.mark.parametrize(
    ("rows", "words"),
    [
        ("04/05/2026 07:00|05/05/2026 07:00", "row 3: 05/05/2026 may have the day or the month"),
        ("31.02.2026 07:00", "row 2: the time"),
        ("2026-05-04 07:00|07:15", "row 3: the time"),
        ("07:00|7:75", "row 3: the time"),
        *(
            (f"0|{cell}|2", "row 3: time_s is")
            for cell in ("#N/A", "#WERT!", "#NAME?", "#####", "#NV")
        ),
    ],
)
def test_what_is_unclear_is_refused(tmp_path, rows, words):
    with pytest.raises(InputError, match=words):
        read(tmp_path, "time", rows)


def test_a_comment_is_no_error(tmp_path):
    assert read(tmp_path, "time_s", "0|# restarted!|2")[0] == [0, 2]
