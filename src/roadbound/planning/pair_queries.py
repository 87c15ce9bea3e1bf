"""Many pair queries on one solved network."""

from __future__ import annotations

from collections.abc import Iterable
from copy import copy
from dataclasses import replace
from functools import cached_property
from heapq import nsmallest

import numpy as np
from pydantic import ValidationError

from roadbound import progress
from roadbound.arrays import Ints
from roadbound.errors import InputError, explain
from roadbound.formatting import pluralize
from roadbound.network.demand import Trip
from roadbound.network.places.own_ids import PlaceLike
from roadbound.network.routes import Routes
from roadbound.network.routing import Router
from roadbound.network.traffic import Traffic
from roadbound.results.assumptions import Notes
from roadbound.results.headlines import seriousness
from roadbound.results.result import Result, RouteResult
from roadbound.solver.solve import Solution

_MOST_PATHS = 1000
# Linear programming is slow, so only the best paths by their plain bounds get it.
_SHORTLIST = 5


class PreparedAnalysis:
    """A network solved once for its demand. Queries do not change it."""

    def __init__(
        self, solution: Solution, router: Router, notes: Notes, duration_s: float | None
    ) -> None:
        self._solution, self._router, self._notes = solution, router, notes
        self._duration_s = duration_s

    @cached_property
    def result(self) -> Result:
        """What ``analyze`` gives for the demand."""
        return Result(self._solution, self._notes)

    def route(
        self,
        origin: PlaceLike,
        destination: PlaceLike,
        *,
        rate_vph: float | None = None,
        burst: float | None = None,
        path: Iterable[PlaceLike] | str | None = None,
        safest: int | None = None,
    ) -> RouteResult:
        """Bound one trip on the solved network.

        Parameters
        ----------
        origin, destination, rate_vph, burst, path, safest
            As in ``roadbound.route``.

        Returns
        -------
        RouteResult
            The trip's bound, its ``nodes`` and its ``legs()``.
        """
        if isinstance(path, str):
            path = [place.strip() for place in path.split(">")]
        elif isinstance(path, Iterable):
            path = list(path)
        try:
            trip = Trip.model_validate(
                {"origin": origin, "destination": destination, "path": path}
                | {"rate_vph": rate_vph or 0.0, "burst": burst or 0.0}
            )
        except ValidationError as error:
            raise InputError(explain(error)) from None
        if safest is not None and (path or not 1 <= safest <= _MOST_PATHS):
            raise InputError(f"safest takes from 1 to {_MOST_PATHS} paths, and no given path")
        router = self._router.afresh()
        query = router.route([trip], self._duration_s)
        notes = self._notes.plus(router.places.notes)
        listed = self._listed(query, bool(path)) if rate_vph is None and burst is None else None
        if safest and query.hop_count[0]:
            return self._safest(query, listed, safest, notes)
        if listed is None:
            return self._added(self._solution, query, notes)
        own = "This trip is in the demand; give a rate or a burst to add another on top"
        paths = self._solution.paths.only(listed)
        return RouteResult(self._solution, notes.plus([own]), paths, listed)

    def _listed(self, query: Routes, same_path: bool) -> int | None:
        """The demand's slowest trip for this pair."""
        routes, paths = self._solution.traffic.routes, self._solution.paths
        same = (routes.origin == query.origin[0]) & (routes.destination == query.destination[0])
        trips: list[int] = np.flatnonzero(same).tolist()
        if same_path:
            trips = [trip for trip in trips if np.array_equal(routes.path(trip), query.road)]
        if len(trips) < 2:
            return trips[0] if trips else None
        alone = {t: RouteResult(self._solution, self._notes, paths.only(t), t).trip for t in trips}
        return max(trips, key=lambda trip: seriousness(alone[trip]))

    def _added(self, solution: Solution, query: Routes, notes: Notes) -> RouteResult:
        if not query.has_traffic[0] and (paths := solution.probe(query)):
            return RouteResult(solution, notes, paths)
        solution = solution.plus(query)
        last = len(solution.traffic.routes) - 1
        return RouteResult(solution, notes, solution.paths.only(last), last)

    def _safest(self, query: Routes, listed: int | None, count: int, notes: Notes) -> RouteResult:
        solution, traffic = self._solution, self._solution.traffic
        if listed is not None:
            # The listed trip moves to each path in turn, and leaves its own.
            query = traffic.routes.only(np.array([listed]))
            rest = traffic.routes.only(np.delete(np.arange(len(traffic.routes)), listed))
            traffic = Traffic.on(traffic.table, traffic.policies, rest, traffic.other)
            solution = Solution(
                traffic, solution.confidence, solution.waits.longest, solution.method
            )
        paths: list[Ints] = self._router.fastest_paths(query.origin[0], query.destination[0], count)
        notes = notes.plus([f"The lowest bound among the {pluralize(len(paths), 'fastest path')}"])

        def along(index: int) -> RouteResult:
            progress.report("Trying paths", index, len(paths))
            moved = replace(query, hop_count=np.array([len(paths[index])]), road=paths[index])
            with progress.listening(None):
                return self._added(solution, moved, notes)

        fastest = along(0)
        others = map(along, range(1, len(paths)))
        shortlist = nsmallest(_SHORTLIST, others, key=_plain_standing)
        best = min([copy(fastest), *shortlist], key=lambda result: seriousness(result.trip))
        best.fastest = fastest
        return best


def _plain_standing(result: RouteResult) -> tuple[float, float]:
    """As ``seriousness``, without the cost of linear programming."""
    plain, routes = result._paths.plain_bounds(), result._paths.visits.routes
    if result.confidence is not None:
        return seriousness(result.trip)
    return result._solution.blocking_for(routes).times(routes, plain)[0], plain[0]
