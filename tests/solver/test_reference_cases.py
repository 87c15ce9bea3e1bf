"""Each reference case has a range: simulated traffic reached its bottom, another tool its top."""

import csv

import pytest
from support import SHARED, needs_shared

import roadbound

pytestmark = needs_shared
CASES = sorted(path.name for path in (SHARED / "cases").glob("*"))


def analyzed(name):
    folder = SHARED / "cases" / name
    return roadbound.analyze(folder / "network.geojson", folder / "demand.csv")


@pytest.mark.parametrize("name", CASES)
def test_every_trip_lies_in_its_range(name):
    with (SHARED / "cases" / name / "expected.csv").open() as file:
        expected = list(csv.DictReader(file))
    for trip, row in zip(analyzed(name).trips, expected, strict=True):
        assert (trip.origin, trip.destination) == (row["origin"], row["destination"])
        low, high = float(row["at_least_s"]), float(row.get("best_known_s") or row["at_most_s"])
        assert low - 0.01 <= trip.max_travel_time_s <= high + 0.01


def test_compare_equals_analyze_on_the_matching_cases():
    policies = ["fifo", "priority", "share", "blind"]
    folder = SHARED / "cases" / "tree-fifo"
    comparison = roadbound.compare(folder / "network.geojson", folder / "demand.csv", policies)
    for policy in policies:
        assert comparison[policy].trips == analyzed(f"tree-{policy}").trips
