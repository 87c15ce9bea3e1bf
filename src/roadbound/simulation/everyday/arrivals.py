"""The cars of one run: when each wishes to leave, its moves and its driver."""

from __future__ import annotations

import numpy as np

from roadbound.arrays import Floats, Ints, members, offsets, ratio, running, sums
from roadbound.network.other_traffic import RENEWED, mean_turns, turning_shares
from roadbound.network.traffic import Traffic
from roadbound.network.typical.driving import DEVIATIONS, Driving
from roadbound.simulation.everyday.kernel import ARRIVES, VANISHES, VANISHES_UNSEEN, Cars
from roadbound.simulation.everyday.layout import Clocks, Layout

OTHER = -1
_HOUR_S, _WARM_UP_S = 3600.0, 900.0
_PROBES = 60


class Arrivals:
    """Traffic with a duration begins with the timed cars, or at 0. Endless traffic is under way.

    ``work`` is the mean number of moves in a run. It holds arrays only, so it is quick to pickle.
    """

    def __init__(self, traffic: Traffic) -> None:
        table, routes, other = traffic.table, traffic.routes, traffic.other
        self._routes, self._other, self._spread = routes, other, Driving(table).spread
        self._turns, self._roads = len(table.turn_exit), table.count
        self.begin = float(routes.cars.wish.min()) if len(routes.cars.wish) else 0.0
        driving = routes.hop_count > 0
        lasting = np.concatenate(
            [routes.duration[routes.has_traffic], other.duration[other.present]]
        )
        self._end = float(lasting[np.isfinite(lasting)].max(initial=0.0))
        if np.isinf(lasting).any() or not self._end:
            self._end = max(self._end, _HOUR_S)
        longest = sums(routes.trip, table.latency[routes.road], len(routes)).max(initial=0.0)
        self._margin = _WARM_UP_S + min(float(longest), _HOUR_S)
        self._streams = np.flatnonzero(driving & (routes.car_count == 0))
        self._probing = (routes.rate == 0) & (routes.burst < 1)

        moves = self._turns + routes.road
        moves[routes.turning] = table.turn(*(routes.road[routes.turning - k] for k in (1, 0)))
        ends = routes.starts[1:][driving]
        self._moves = np.insert(moves, ends, self._turns + self._roads + routes.road[ends - 1])
        self._starts = offsets(routes.hop_count + driving)

        turns, starting = mean_turns(table, other.flow)
        self._starting = np.maximum(starting, RENEWED * other.flow)
        share = turning_shares(table, other.flow)
        self._seen = ratio(turns, share * other.flow[table.turn_approach], 0.0)
        kept = ratio(other.flow - self._starting, other.flow - starting, 0.0)
        self._onward, self._exit = self._seen * kept[table.turn_exit], table.turn_exit
        self._has_exit = sums(table.turn_approach, share, table.count) > 0
        self._ladder = table.turn_approach + np.minimum(running(table.turn_approach, share), 1.0)

        whole = self._end + 2 * self._margin
        cars = routes.burst + routes.rate * np.minimum(routes.duration, whole)
        cars = np.where(routes.car_count, routes.car_count, np.where(self._probing, _PROBES, cars))
        self.work = float(
            cars @ np.diff(self._starts)
            + (other.burst + other.flow * np.minimum(other.duration, whole)).sum()
        )

    def counts(self, wish: Floats) -> Ints:
        """The cars that leave in the period itself, and not to warm it up or to follow it."""
        timed = self._routes.cars.wish.max(initial=-np.inf)
        return np.flatnonzero((wish >= self.begin) & (wish <= max(self.begin + self._end, timed)))

    def draw(self, net: Layout, clocks: Clocks, rng: np.random.Generator) -> tuple[Ints, Cars]:
        """Each car's trip, and the cars.

        Other traffic takes no room. Its counts are what gets through, whatever blocks it, and they
        do not add up from road to road: held back, it would jam roads that are known to flow.
        """
        routes, other, streams = self._routes, self._other, self._streams
        figures = routes.burst[streams], routes.rate[streams], routes.duration[streams]
        which, wish = self._times(*figures, rng)
        # Cars of no size see the queues and add nothing to them.
        probes = np.repeat(streams[self._probing[streams]], _PROBES)
        probed = self.begin + rng.random(len(probes)) * np.minimum(
            routes.duration[probes], self._end
        )
        timed = np.flatnonzero(routes.hop_count[routes.cars.trip] > 0)
        trip = np.concatenate([routes.cars.trip[timed], streams[which], probes])
        road, others = self._times(other.burst, self._starting, other.duration, rng)
        lengths, walked, ending = self._walk(road, rng)

        wish = np.concatenate([routes.cars.wish[timed], wish, probed, others])
        size, skipped = np.ones(len(wish)), np.zeros(len(wish))
        size[: len(timed)] = routes.cars.size[timed]
        size[len(trip) - len(probes) : len(trip)] = 0.0
        head_start = (routes.cars.wish - routes.cars.earliest)[timed] > 0
        first_road = routes.road[routes.starts[trip[: len(timed)]]]
        skipped[: len(timed)] = head_start * net.drive[first_road] * rng.random(len(timed))
        speed = 1 + self._spread * np.clip(rng.normal(size=len(wish)), -DEVIATIONS, DEVIATIONS)
        starts = offsets(np.concatenate([np.diff(self._starts)[trip], lengths]))
        shift = np.append(rng.random(clocks.controller.max(initial=-1) + 1), 0.0)
        order = np.argsort(wish, kind="stable")
        return np.append(trip, np.full(len(road), OTHER))[order], Cars(
            wish[order],
            size[order],
            np.where(order < len(trip), size[order], 0.0),
            1 / speed,
            skipped[order],
            np.append(np.full(len(trip), ARRIVES), ending)[order],
            starts[:-1][order],
            starts[1:][order] - 1,
            np.concatenate([self._moves[members(self._starts, trip)[1]], walked]),
            clocks.offset + shift[clocks.controller] * net.cycle,
        )

    def _times(
        self, burst: Floats, rate: Floats, duration: Floats, rng: np.random.Generator
    ) -> tuple[Ints, Floats]:
        """Poisson times, and each burst's whole cars together at one random moment."""
        endless, sources = np.isinf(duration), np.arange(len(rate))
        end = np.where(endless, self._end, duration)
        margin = endless * self._margin
        single = np.repeat(sources, rng.poisson(rate * (end + 2 * margin)))
        times = rng.random(len(single)) * (end + 2 * margin)[single] - margin[single]
        together = np.repeat(sources, burst.astype(np.intp))
        moments = (rng.random(len(rate)) * end)[together]
        return np.append(single, together), self.begin + np.append(times, moments)

    def _walk(self, road: Ints, rng: np.random.Generator) -> tuple[Ints, Ints, Ints]:
        """Other traffic's number of moves, its moves by the turning shares, and its endings."""
        car, ending = np.arange(len(road)), np.full(len(road), ARRIVES)
        owners, moves = [car], [self._turns + road]
        while len(car):
            crosses = self._has_exit[road]
            owners.append(car[~crosses])
            moves.append(self._turns + self._roads + road[~crosses])
            car, road = car[crosses], road[crosses]
            turn = np.searchsorted(self._ladder, road + rng.uniform(1e-9, 1 - 1e-9, len(car)))
            owners.append(car)
            moves.append(turn)
            luck = rng.random(len(car))
            goes_on = luck < self._onward[turn]
            ending[car] = np.where(luck < self._seen[turn], VANISHES, VANISHES_UNSEEN)
            car, road = car[goes_on], self._exit[turn[goes_on]]
        owner = np.concatenate(owners)
        in_order = np.concatenate(moves)[np.argsort(owner, kind="stable")]
        return np.bincount(owner, minlength=len(ending)), in_order, ending
