"""The array solver against the exact algebra, which redoes each queue from its description."""

import math
from collections import defaultdict
from fractions import Fraction
from itertools import pairwise

import networkx as nx
import pytest
from random_networks import random_case

import roadbound
from roadbound import minplus as mp
from roadbound.minplus.service_couple import travel_time
from roadbound.network.controls.queue_specs import STARTS, EntrySpec
from roadbound.solver.waits import worst_case

NOTHING = mp.token_bucket(0, 0)
# One car of no size, so that an empty queue still shows when its service begins.
SPECK = Fraction(1, 10**12)


class Redone:
    """Arrival curves from the solver's own waits: if it is right, they give those waits back."""

    def __init__(self, result):
        self.solution = result._solution
        self.traffic, self.table = self.solution.traffic, self.solution.traffic.table
        self.lines = self.traffic.lines
        self.line_of = {
            (line.road, way_out): number
            for number, line in enumerate(self.lines)
            for way_out in line.movements
        }
        self.batches = defaultdict(lambda: defaultdict(list))
        self.bursts = defaultdict(float)
        routes = self.traffic.routes
        for trip in range(len(routes)):
            self.follow(trip, routes.path(trip).tolist())

    def groups(self, road):
        node = self.table.tail[road]
        everyone = (EntrySpec((*self.table.approaches(node), STARTS), 0, 0),)
        control = self.traffic.controls.get(node)
        return control.groups if control else everyone

    def entry(self, source, road):
        rank = next(i for i, group in enumerate(self.groups(road)) if source in group.inputs)
        return self.solution.index.entry_starts[road] + rank

    def follow(self, trip, path):
        routes, table, waits = self.traffic.routes, self.table, self.solution.waits.longest
        burst, rate, lasts = (float(x[trip]) for x in (routes.burst, routes.rate, routes.duration))

        def after(jitter):
            shift, length = (min(jitter, lasts), lasts) if rate else (0, 0)
            return burst + rate * shift, rate, burst + rate * length

        jitter = 0.0
        for source, road in pairwise([STARTS, *path]):
            if (line := self.line_of.get((source, road))) is not None:
                self.batches["line", line][lasts].append(after(jitter))
                self.batches["movement", source, road][lasts].append(after(jitter))
                self.bursts[source, road] += after(jitter)[0]
                jitter += waits[line]
            self.batches[source, road][lasts].append(after(jitter))
            jitter += waits[self.entry(source, road)]
            jitter += max(table.latency[road], table.initial_latency[road]) - table.free_flow[road]

    def unshaped(self, *stream):
        curve = NOTHING
        for batch in self.batches[stream].values():  # One curve for each duration.
            burst, rate, total = map(sum, zip(*batch, strict=True))
            ceiling = mp.epsilon() if total == math.inf else mp.token_bucket(total, 0)
            curve += mp.minimum(mp.token_bucket(burst, rate), ceiling)
        return curve

    def along(self, road, *stream):
        capacity = mp.token_bucket(0, float(self.table.capacity[road]))
        return mp.minimum(self.unshaped(*stream), capacity)

    def arrivals(self, source, road):
        if source == STARTS:
            return self.unshaped(source, road)
        if (source, road) not in self.line_of:
            return self.along(source, source, road)
        line = self.lines[self.line_of[source, road]]
        peak, share = line.movements[road].peak, line.open_share
        over_greens = mp.token_bucket(peak * line.green * (1 - share), peak * share)
        return mp.minimum(self.unshaped(source, road), mp.token_bucket(0, peak), over_greens)

    def stop_line(self, number):
        """Pairs of work, in cars of the fastest movement, and the service that it gets."""
        line = self.lines[number]

        def work(rates):
            curve = self.along(line.road, "line", number)
            for way_out, rate in rates.items():
                if rate < line.rate:
                    cars = self.along(line.road, "movement", line.road, way_out)
                    curve += cars * (line.rate / rate - 1)
            return curve

        def service(rivals):
            if line.cycle and rivals == NOTHING:
                left = mp.signal(line.rate, line.green, line.cycle)
            else:
                open_line = mp.rate_latency(line.rate * line.open_share, line.cycle - line.green)
                left = left_over(open_line, rivals)
            return mp.convolve(left, mp.delta(line.latency))

        lost = (self.arrivals(*rival) * (s * line.rate) for rival, s in line.gives_way.items())
        yield work({e: m.rate for e, m in line.movements.items()}), service(sum(lost, NOTHING))
        if line.always_moves:
            held = {e: 1 / m.least - 1 / m.rate for e, m in line.movements.items() if m.least}
            bursts = sum(self.bursts[line.road, e] for e in held if held[e])
            lone_car = mp.token_bucket(max(1 - bursts, 0) * max(held.values()) * line.rate, 0)
            slowest = {e: m.least or m.rate for e, m in line.movements.items()}
            yield work(slowest) + lone_car, service(NOTHING)

    def entry_queue(self, road, group):
        def total(groups):
            return sum((self.arrivals(i, road) for g in groups for i in g.inputs), NOTHING)

        whole = mp.rate_latency(float(self.table.rate[road]), 0)
        higher = [g for g in self.groups(road) if g.priority > group.priority]
        equal = [g for g in self.groups(road) if g.priority == group.priority and g != group]
        services = [left_over(whole, total(higher + equal))]
        if group.weight and all(g.weight for g in equal):
            busy = sum(g.weight for g in equal if total([g]) != NOTHING)
            services.append(
                left_over(whole, total(higher)) * (group.weight / (group.weight + busy))
            )
        return [(total([group]), service) for service in services]

    def queues(self):
        for number in range(len(self.lines)):
            yield number, list(self.stop_line(number))
        for road in range(self.table.count):
            for group in self.groups(road):
                yield self.entry(group.inputs[0], road), self.entry_queue(road, group)


def left_over(service, rivals):
    return mp.non_decreasing(mp.positive_part(service - rivals))


@pytest.mark.parametrize("seed", range(40))
def test_every_queue_agrees_until_platoons_are_followed(seed, monkeypatch):
    monkeypatch.setattr(worst_case, "_MOST_SWEEPS", 0)
    graph, trips = random_case(seed)
    result = roadbound.analyze(graph, trips)
    if any(queue.max_wait_s is None for queue in result.queues):
        result = roadbound.analyze(graph, trips, duration_s=300)
    waits, backlogs = result._solution.waits.longest, result._solution.loads.backlog
    for queue, views in Redone(result).queues():
        wait = min(mp.horizontal_distance(work + SPECK, service) for work, service in views)
        assert waits[queue] == pytest.approx(float(wait), rel=1e-6, abs=1e-5)
        backlog = min(
            min(float(mp.vertical_distance(work, service)), work(float(wait) + 1e-9))
            for work, service in views
        )
        assert backlogs[queue] == pytest.approx(backlog, rel=1e-6, abs=1e-5)


@pytest.mark.parametrize("seed", range(25))
def test_a_trips_couple_never_beats_its_bound(seed):
    graph, trips = random_case(seed)
    prepared = roadbound.prepare(graph, trips)
    for trip in trips:
        result = prepared.route(trip.origin, trip.destination)
        bound = result.trip.max_travel_time_s or math.inf
        assert travel_time(result.couple, result.arrival) >= bound * (1 - 1e-7)


def test_a_lone_trips_bound_is_its_couples_delay():
    roads = [
        roadbound.Road(length_m=600, speed_kph=36, capacity_vph=1800, density_vpkm=density)
        for density in (90, None, 30)
    ]
    for order in (roads, roads[::-1]):
        edges = [(str(i), str(i + 1), {"road": road}) for i, road in enumerate(order)]
        result = roadbound.route(nx.DiGraph(edges), 0, 3, rate_vph=300, burst=12)
        expected = mp.series(map(roadbound.road_couple, order)).delay(mp.token_bucket(12, 1 / 12))
        assert result.trip.max_travel_time_s == pytest.approx(expected)
        assert result.couple.delay(result.arrival) == pytest.approx(expected)
