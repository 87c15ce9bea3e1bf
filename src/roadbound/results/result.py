"""What ``analyze`` and ``route`` return."""

from __future__ import annotations

from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np

from roadbound.advice import reword_all
from roadbound.arrays import Mask
from roadbound.errors import InputError
from roadbound.minplus.curve import Curve
from roadbound.minplus.service_couple import ServiceCouple
from roadbound.network.places.lookup import Places
from roadbound.network.places.names import PlaceNames
from roadbound.network.places.own_ids import own_id_lookup
from roadbound.results import assumptions as notes
from roadbound.results.assumptions import Notes
from roadbound.results.blockages import (
    Blocked,
    blockage_rows,
    blocked_trips,
    gridlock_cut,
    gridlock_roads,
    light_density_warnings,
)
from roadbound.results.everyday import (
    USUAL_SHARE,
    Everyday,
    JunctionDelay,
    everyday_times,
    junction_delays,
)
from roadbound.results.frames import Rows, result_frame, result_gdf
from roadbound.results.headlines import (
    describe_result,
    describe_trip,
)
from roadbound.results.notebook import ROWS_SHOWN, html_table
from roadbound.results.records import (
    Basis,
    Blockage,
    Leg,
    QueueBound,
    RoadBound,
    TripBound,
    as_records,
)
from roadbound.results.rows import leg_rows, queue_rows, road_rows
from roadbound.results.trip_table import TripTable, trip_rows, trip_table
from roadbound.solver.solve import Solution
from roadbound.solver.trip_bounds import Paths, arrival_curve

if TYPE_CHECKING:
    from roadbound.results.runs.provoked import ProvokedTrip

_SMALL = 10_000


class Result:
    """Bounds for trips, in the demand's order, and for the queues and roads that they use.

    ``str(result)`` is the answer in a sentence.
    """

    def __init__(self, solution: Solution, notes: Notes) -> None:
        self._solution, self._given = solution, notes
        self._paths: Paths = solution.paths

    @cached_property
    def trips(self) -> list[TripBound]:
        return trip_rows(self._trip_table)

    @cached_property
    def _trip_table(self) -> TripTable:
        return trip_table(
            self._solution, self._paths, self._blocked, self.guarantee._blocked, self._everyday
        )

    @cached_property
    def _blocked(self) -> Blocked:
        blocked = blocked_trips(self._solution, self._paths)
        if self.confidence is None:
            return blocked
        times = self._everyday.within(self.confidence)
        blocking = np.where(np.isinf(blocked.blocking), np.inf, times)
        return blocked._replace(vertical=times, blocking=blocking)

    @cached_property
    def _everyday(self) -> Everyday:
        timed = self._solution.traffic.is_timed
        return everyday_times(
            self._solution, self._paths, self.guarantee._blocked if timed else None
        )

    @property
    def guarantee(self) -> Result:
        """The result for the same traffic with no ``confidence``."""
        return self if self.confidence is None else self._guarantee

    @cached_property
    def _guarantee(self) -> Result:
        return Result(self._solution.guarantee, self._given)

    @property
    def reliability(self) -> float:
        """The share that each ``reliable_s`` is for: the ``confidence``, or else 0.95."""
        return self.confidence or USUAL_SHARE

    @cached_property
    def blockages(self) -> list[Blockage]:
        """What can make trips longer than ``max_travel_time_s``, gridlocks first."""
        return blockage_rows(self._solution, self._blocked)

    @cached_property
    def gridlock_cut(self) -> float | None:
        """The share by which all traffic must fall to exclude gridlock; None if it is excluded.

        Finding it takes seven more analyses.
        """
        return gridlock_cut(self._solution) if gridlock_roads(self._solution).any() else None

    def _quick_gridlock_cut(self) -> float | None:
        """None where the user would notice the wait for it."""
        traffic = self._solution.traffic
        size = len(traffic.routes.road) + 10 * (traffic.table.count + len(traffic.routes.cars.trip))
        return self.gridlock_cut if size <= _SMALL else None

    @cached_property
    def queues(self) -> list[QueueBound]:
        """The queues in use, those that can cost the most waiting first."""
        return queue_rows(self._solution, self._queues_shown())

    @cached_property
    def roads(self) -> list[RoadBound]:
        """Every road of the network."""
        return road_rows(self._solution)

    @cached_property
    def assumptions(self) -> list[str]:
        found = notes.assumptions(self._solution, self._paths.visits.routes)
        found += notes.about_method(self._solution, self._trip_table)
        return reword_all([*found, *self._given.assumptions])

    @cached_property
    def warnings(self) -> list[str]:
        found = [
            *notes.warnings(self._trip_table),
            *(self._paths.linear.warnings(self._paths.visits) if self._paths.linear else ()),
            *light_density_warnings(self._solution, self._paths.visits.routes),
            *notes.control_warnings(self._solution.traffic),
        ]
        return reword_all([*found, *self._given.warnings])

    @property
    def confidence(self) -> float | None:
        """The share of trips that an estimate is for; None if the bounds are guaranteed."""
        return self._solution.confidence

    @property
    def basis(self) -> Basis:
        return "guaranteed" if self.confidence is None else "estimate"

    @property
    def headroom(self) -> float | None:
        """The factor on all traffic at which the first queue saturates; None with no flow."""
        loads = self._solution.loads
        peak = float(loads.saturation[loads.flow > 0].max(initial=0.0))
        return 1 / peak if peak else None

    def legs(self, trip: int = 0) -> list[Leg]:
        """Where the time of ``trips[trip]`` goes, road by road."""
        return leg_rows(self._solution, self._paths, range(len(self.trips))[trip])

    def place_name(self, node: object) -> str:
        """What the tables call the node with this id, such as ``Bulevardi & Annankatu``."""
        return self._names.place(Places(self._solution.traffic.table.network).resolve(node))

    @property
    def _names(self) -> PlaceNames:
        return self._solution.traffic.table.names

    def records(self) -> list[dict[str, Any]]:
        """One dict for each trip, as ``pandas.DataFrame`` takes them."""
        return as_records(self.trips)

    def _listed_trips(self) -> TripTable | list[dict[str, Any]]:
        """What ``records`` has, in the form that is quickest to write."""
        return self._trip_table

    def to_frame(self, rows: Rows = "trips") -> Any:
        """The result as a pandas table.

        Parameters
        ----------
        rows : {"trips", "queues", "roads", "legs"}, default "trips"
            What each row is. Trips keep the index of the DataFrame that listed them. Roads and
            legs are indexed by ``(u, v, key)``, as OSMnx's edges are.

        Returns
        -------
        pandas.DataFrame
            Nodes have the graph's own ids. A time or a queue with no bound is ``inf``.
        """
        return result_frame(self, rows)

    def to_gdf(self, rows: Rows = "trips") -> Any:
        """The result as a GeoPandas table: queues are points, and all else are lines.

        Parameters
        ----------
        rows : {"trips", "queues", "roads", "legs"}, default "trips"
            What each row is, as in ``to_frame``.

        Returns
        -------
        geopandas.GeoDataFrame
            It is in the coordinate system of the graph or table that the network was made from.
            A network from a file gives longitudes and latitudes.
        """
        return result_gdf(self, rows, self.to_frame(rows))

    @property
    def _trip_labels(self) -> Any:
        return self._given.labels

    def _queues_shown(self) -> Mask:
        shown = self._solution.loads.has_traffic.copy()
        shown[self._paths.visits.queue] = True
        return shown

    @cached_property
    def _junctions(self) -> list[JunctionDelay]:
        return junction_delays(self._solution, self.reliability)

    def __str__(self) -> str:
        return describe_result(self)

    def __repr__(self) -> str:
        return f"<{type(self).__name__}: {self}>"

    def _repr_html_(self) -> str:
        notes = [*self.warnings, *self.assumptions]
        return html_table(str(self), as_records(self.trips[:ROWS_SHOWN]), len(self.trips), notes)


class RouteResult(Result):
    """The result for one trip. ``fastest`` is set when a search for the safest path made it."""

    def __init__(
        self, solution: Solution, notes: Notes, paths: Paths, number: int | None = None
    ) -> None:
        super().__init__(solution, notes)
        # The trip's place in the solution's traffic. A car that adds nothing to it has none.
        self._paths, self._number = paths, number
        self.fastest: RouteResult | None = None

    @property
    def trip(self) -> TripBound:
        return self.trips[0]

    @property
    def nodes(self) -> list[Any]:
        """The path in the graph's own ids, as OSMnx takes a route. It is empty if there is none."""
        return list(map(own_id_lookup(self._solution.traffic.table.graph), self.trip.path))

    @property
    def _trip_labels(self) -> Any:
        return None

    @cached_property
    def _guarantee(self) -> RouteResult:
        solution, number, routes = self._solution.guarantee, self._number, self._paths.visits.routes
        paths = solution.probe(routes) if number is None else solution.paths.only(number)
        assert paths is not None
        return RouteResult(solution, self._given, paths, number)

    @cached_property
    def couple(self) -> ServiceCouple | None:
        """The service that the path leaves for this trip, from end to end, in seconds and cars.

        Its delay may exceed the trip's bound, which also tries summed waits. An estimate and an
        unreachable trip have none.
        """
        return None if self.trip.status == "unreachable" else self._paths.couple(0)

    @property
    def arrival(self) -> Curve:
        """The trip's own arrival curve."""
        return arrival_curve(self._paths.visits.routes, 0)

    def provoke(self) -> ProvokedTrip:
        """How close the bound is: search for this trip's longest run, and the traffic behind it."""
        from roadbound.results.runs.provoked import provoke_trip

        if self.confidence is not None:
            raise InputError(
                "provoking searches for the worst case, and a confidence is for random arrivals; "
                "leave one of them out"
            )
        if len(self.trip.path) < 2:
            raise InputError(
                f"{self._names.pair(self.trip.origin, self.trip.destination)} drives no road, so "
                "there is nothing to provoke; choose two places that a path joins"
            )
        traffic, number = self._solution.traffic, self._number
        if number is None:
            traffic, number = traffic.plus(self._paths.visits.routes), len(traffic.routes)
        return provoke_trip(traffic, number, self.trip)

    def _queues_shown(self) -> Mask:
        return np.bincount(self._paths.visits.queue, minlength=len(self._paths.waits)) > 0

    def __str__(self) -> str:
        return describe_trip(self, self.trip)

    def _repr_html_(self) -> str:
        legs = as_records(self.legs())
        return html_table(str(self), legs, len(legs), [*self.warnings, *self.assumptions])
