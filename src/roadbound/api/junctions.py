"""One junction of a network, as it was read."""

from __future__ import annotations

from dataclasses import replace

from roadbound.api.inputs import DemandLike, NetworkLike, build_problem
from roadbound.network.controls.junction_sheet import JunctionSheet, junction_sheet
from roadbound.network.places.lookup import Places
from roadbound.network.places.own_ids import PlaceLike, place_text
from roadbound.planning.problem import Options
from roadbound.results.assumptions import gather_places


def read_junction(network: NetworkLike, node: PlaceLike, demand: DemandLike = ()) -> JunctionSheet:
    traffic = build_problem(network, demand, Options()).traffic
    places = Places(traffic.table.network)
    sheet = junction_sheet(traffic, traffic.table.index[places.resolve(place_text(node))])
    notes = [*places.notes, *gather_places(sheet.notes)]
    return replace(sheet, notes=notes, warnings=gather_places(sheet.warnings))
