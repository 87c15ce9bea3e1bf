"""``roadbound road``, and the pictures of couples."""

import csv
import io

import pytest
from matplotlib.figure import Figure

from roadbound.minplus import ServiceCouple, delta, rate_latency, signal, staircase, token_bucket
from roadbound.report.plot.curves import plot_couple

# Example 1, with 100 m, 10 s and 10 cars as its units.
EXAMPLE = ("road", "--length-m", 600, "--speed-kph", 36, "--wave-kph", 18)
EXAMPLE += ("--jam-density-vpkm", 100, "--sections", 6)


def column(answer, name):
    return {row["model"]: row[name] for row in answer["models"]}


@pytest.mark.parametrize(
    ("total", "flow", "average", "published", "anywhere"),
    [(1, 600, 60, 60, 80), (2, 1200, 60, 80, 100), (3, 900, 120, 120, 120)],
)
def test_example_1_in_real_units(cli, total, flow, average, published, anywhere):
    traffic = ("--density-vpkm", 100 * total / 6, "--rate-vph", flow)
    answer = cli(*EXAMPLE, *traffic, "--format", "json").json
    assert (answer["flow_vph"], answer["average_time_s"]) == (flow, average)
    times = {"theorem_1": published, "corollary_2": published, "open": anywhere}
    assert column(answer, "max_travel_time_s") == times
    backlogs = pytest.approx({model: time * flow / 3600 for model, time in times.items()}, abs=1e-3)
    assert column(answer, "max_backlog_veh") == backlogs
    assert column(answer, "output_burst_veh") == backlogs
    assert set(column(answer, "output_rate_vph").values()) == {flow}


def test_the_table_and_the_csv(cli):
    words = (*EXAMPLE, "--density-vpkm", 50, "--rate", 450, "--burst", 5)
    rows = {
        row["model"]: row for row in csv.DictReader(io.StringIO(cli(*words, "--format", "csv").out))
    }
    assert float(rows["corollary_2"]["max_travel_time_s"]) == 120 + 5 / 0.25
    assert float(rows["open"]["max_travel_time_s"]) == 120 + 5 * 3
    assert float(rows["open"]["flow_vph"]) == 900
    text = " ".join(cli(*words).out.split())
    assert "carries 900.0 veh/h and takes 120.0 s on average" in text
    assert "Corollary 2 900.0 140.0 20.0 20.0 + 450.0/h" in text


def test_an_inflow_above_the_flow_has_only_the_open_bound(cli):
    done = cli(*EXAMPLE, "--density-vpkm", 50, "--rate-vph", 1000, "--format", "json")
    times = {"theorem_1": None, "corollary_2": None, "open": 120}
    assert column(done.json, "max_travel_time_s") == times
    assert "1000 veh/h is more than the 900 veh/h" in done.err


def test_with_no_inflow_the_time_is_a_lone_cars(cli):
    answer = cli(*EXAMPLE, "--density-vpkm", 100 / 3, "--format", "json").json
    assert column(answer, "max_travel_time_s") == {"theorem_1": 80, "corollary_2": 80, "open": 100}


def test_an_empty_road_has_one_model(cli):
    answer = cli(*EXAMPLE, "--burst", 4, "--format", "json").json
    assert column(answer, "max_travel_time_s") == {"open": 60 + 4 * 3}
    assert any("--density-vpkm" in note for note in answer["assumptions"])


@pytest.mark.parametrize("traffic", [(), ("--rate", 5000), ("--burst", 1e6, "--rate", 100)])
def test_the_plot_shows_every_model(cli, tmp_path, traffic):
    picture = tmp_path / "road.svg"
    assert cli(*EXAMPLE, "--density-vpkm", 31.7, *traffic, "--plot", picture).code == 0
    drawn = picture.read_text(encoding="utf-8")
    assert all(name in drawn for name in ("Theorem 1", "Corollary 2", "Open road"))


@pytest.mark.parametrize(
    ("option", "value"),
    [
        ("--length-m", 0),
        ("--length-m", "inf"),
        ("--speed-kph", -5),
        ("--lanes", 0),
        ("--density-vpkm", 150),
        ("--density-vpkm", "nan"),
        ("--capacity-vph", 1e6),
        ("--sections", 0),
        ("--rate-vph", -1),
        ("--burst", "nan"),
    ],
)
def test_bad_input_names_its_option(cli, option, value):
    done = cli("road", "--length-m", 600, option, value)
    assert (done.code, done.out) == (2, "")
    assert f"{option} is " in done.err


def marks(couple, arrival, **options):
    ax = plot_couple(couple, arrival, Figure().add_subplot(), **options)
    lines = {line.get_label(): line.get_xydata().ravel().tolist() for line in ax.lines}
    return {label: pytest.approx(ends, abs=1e-6) for label, ends in lines.items()}


@pytest.mark.parametrize(
    ("beta", "arrival", "delay", "across", "backlog", "up"),
    [
        (rate_latency(0.5, 40), token_bucket(5, 0.1), 50, [0, 5, 50, 5], 9, [40, 0, 40, 9]),
        (delta(80), token_bucket(0, 0.1), 80, [0, 0, 80, 0], 8, [80, 0, 80, 8]),
        # The car that just misses the first green waits longest.
        (signal(0.5, 30, 90), token_bucket(12, 0.15), 130, [20, 15, 150, 15], 21, [60, 0, 60, 21]),
        (
            rate_latency(1, 0),
            token_bucket(0, 2, 99),
            99,
            [99, 198, 198, 198],
            99,
            [99, 99, 99, 198],
        ),
        (rate_latency(1, 4), staircase(3, 5), 7, [0, 3, 7, 3], 5, [5, 1, 5, 6]),
    ],
)
def test_the_marks_lie_where_the_gaps_are_widest(beta, arrival, delay, across, backlog, up):
    drawn = marks(ServiceCouple(beta), arrival)
    assert drawn[f"Delay: {delay}.0 s"] == across
    assert drawn[f"Backlog: {backlog}.0 vehicles"] == up


def test_a_plot_with_no_bound_or_no_arrivals():
    couple = ServiceCouple(rate_latency(0.5, 40), rate_latency(1, 55))
    assert marks(couple, token_bucket(1, 0.6))["Delay: no bound"] == []
    assert marks(couple, token_bucket(0, 0))["Delay: 55.0 s"] == [0, 0, 55, 0]


@pytest.mark.parametrize(("rate", "bound", "shown"), [(0.1, 45, 45), (0.1, 55, 50), (0.6, 70, 70)])
def test_the_one_delay_shown_is_the_lower(rate, bound, shown):
    drawn = marks(ServiceCouple(rate_latency(0.5, 40)), token_bucket(5, rate), bound_s=bound)
    assert [label for label in drawn if label.endswith(" s")] == [f"Delay: {shown}.0 s"]
