import dataclasses
import sys

import pytest
from support import NETWORKS

import roadbound
from roadbound.solver.waits.queue_service import Service

ARTERIAL = NETWORKS / "arterial" / "network.geojson", NETWORKS / "arterial" / "demand.csv"


@pytest.fixture(params=["uxsim", "sumo"])
def simulator(request):
    pytest.importorskip(request.param)
    return request.param


def test_cars_stay_inside_and_come_close(simulator):
    result = roadbound.crosscheck(*ARTERIAL, simulator=simulator, duration_s=900)
    assert result.vehicles > 300
    assert result.over == 0
    assert max(trip.simulated_max_s / trip.max_travel_time_s for trip in result.trips) > 0.85


def test_a_solver_that_halves_its_waits_is_caught(simulator, monkeypatch, cli):
    true_waits = Service.waits
    monkeypatch.setattr(Service, "waits", lambda *given: 0.5 * true_waits(*given))
    words = ARTERIAL[0], "--demand", ARTERIAL[1], "--duration", 900, "--simulator", simulator
    done = cli("crosscheck", *words)
    assert done.code == 1
    assert "against a bound of" in done.err


def test_bursts_are_fitted_to_whole_cars_and_the_export_is_kept(simulator, tmp_path):
    trip = roadbound.Trip(origin="West", destination="J1", rate_vph=360)
    result = roadbound.crosscheck(
        ARTERIAL[0], [trip], simulator=simulator, duration_s=300, keep=tmp_path / "export"
    )
    assert 1 <= result.trips[0].burst < 1.2
    assert "West,J1" in (tmp_path / "export" / "roads.csv").read_text()
    assert set(result.records()[0]) < set(dataclasses.asdict(result.trips[0]))


def test_a_missing_simulator_says_how_to_get_it(monkeypatch, cli):
    monkeypatch.setitem(sys.modules, "uxsim", None)
    done = cli("crosscheck", ARTERIAL[0], "--demand", ARTERIAL[1])
    assert done.code == 2
    assert "roadbound[simulators]" in done.err
