"""Guaranteed waits: every queue's arrival curves, settled round the network's loops."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from roadbound import progress
from roadbound.arrays import Floats, Mask, distinct_pairs, sums
from roadbound.digraphs import Digraph
from roadbound.network.other_traffic import OtherTraffic
from roadbound.solver.concave_curves import Concave
from roadbound.solver.platoons.following import Platoons
from roadbound.solver.platoons.offsets import LatestDepartures, latest_departures
from roadbound.solver.platoons.phases import joint_peaks
from roadbound.solver.platoons.pulses import Pulses
from roadbound.solver.queue_index import AT_LINE
from roadbound.solver.residuals import Residuals, TokenBuckets
from roadbound.solver.trip_arrivals import StreamArrivals, Visits
from roadbound.solver.waits.counted_traffic import (
    CountedArrivals,
    count_arrivals,
    counted_reach,
    counted_streams,
)
from roadbound.solver.waits.fixed_point import settle
from roadbound.solver.waits.service_bounds import ServiceBounds, StreamSums
from roadbound.solver.waits.shared_starts import SharedStarts

# Each digit of precision costs sweeps, which only a city notices.
_FINE_MARGIN, _CITY_MARGIN, _CITY_VISITS = 1e-9, 1e-3, 100_000
# A city stops following platoons once a sweep takes less than this share off its signals' waits.
_MOST_SWEEPS, _CITY_GAIN = 60, 0.02


@dataclass(frozen=True, eq=False)
class Waits:
    """Each queue's longest wait and most cars, with the mean rates of each view behind them.

    ``line_flow`` is the cars, not the work, that come to each stop line. ``reach`` is the most of
    each stream that can arrive during its queue's wait. ``curves`` are each view's own arrivals and
    its rivals'. ``departures`` are for the stop lines whose offsets are stated.
    """

    views: ServiceBounds
    present: Mask
    own_rate: Floats
    rival_rate: Floats
    line_flow: Floats
    longest: Floats
    reach: Floats
    backlog: Floats
    curves: tuple[Concave, Concave] | None = None
    residuals: Residuals | None = None
    burst: Floats | None = None
    departures: LatestDepartures | None = None


class _Queues:
    """The chosen queues, as a function of their streams' arrival curves."""

    def __init__(self, streams: StreamArrivals, other: OtherTraffic, chosen: Mask) -> None:
        index = streams.visits.index
        self._streams, self._has_counts = streams, bool(other.present.any())
        self.present = streams.present | counted_streams(index, other)
        self.views = views = ServiceBounds(index, chosen, self.present, self._has_counts)
        self._in_turn, self._joint_peak = joint_peaks(views)
        self.own_counts = count_arrivals(views, views.own, other)
        self.rival_counts = count_arrivals(views, views.rivals, other)

    def curves(self, arrivals: Concave, burst: Floats) -> tuple[Concave, Concave]:
        views, curve = self.views, self._streams.curve
        own = views.own.only(~self._in_turn).curves(arrivals, curve)
        if self._in_turn.any():
            phased = views.own.only(self._in_turn).curves(arrivals, curve)
            own += phased.capped(np.zeros(views.count), self._joint_peak)
        return (
            self._with_counts(views.own, self.own_counts, own).raised(views.lone_car(burst)),
            self._with_counts(
                views.rivals, self.rival_counts, views.rivals.curves(arrivals, curve)
            ),
        )

    def waits(self, own: Concave, rivals: Concave) -> Floats:
        return self.views.least(self.views.service.waits(own, rivals))

    def _with_counts(self, terms: StreamSums, counts: CountedArrivals, listed: Concave) -> Concave:
        if not self._has_counts:
            return listed
        return terms.shaped(listed + counts.curves, self.views.index)


def guaranteed_waits(visits: Visits, other: OtherTraffic, guess: Floats | None = None) -> Waits:
    """Total flow analysis with shaping. A ``guess`` at the waits only shortens the search."""
    index, streams = visits.index, StreamArrivals(visits)
    # Only a wait that a flowing trip meets can make anything burstier.
    feeding = sums(visits.queue, visits.rate, index.queue_count) > 0
    active = _Queues(streams, other, feeding)

    is_city = len(visits.queue) > _CITY_VISITS
    tree = SharedStarts(streams) if is_city else None

    def step(waits: Floats) -> Floats:
        if tree:
            return active.waits(*active.curves(*tree.with_bursts(waits)))
        return active.waits(*active.curves(*streams.with_bursts(visits.added_burst(waits))))

    start = np.zeros(index.queue_count)
    if guess is not None and len(guess) == len(start):
        start = np.where(feeding & np.isfinite(guess), guess, 0.0)
    margin = _CITY_MARGIN if is_city else _FINE_MARGIN
    loops = dependencies(visits, active.views).loops()[: index.queue_count]
    added = visits.added_burst(settle(step, start, loops, margin))

    queues = _Queues(streams, other, np.ones(index.queue_count, dtype=bool))
    views, (arrivals, bursts) = queues.views, streams.with_bursts(added)
    own, rivals = queues.curves(arrivals, bursts)
    longest = queues.waits(own, rivals)
    departures, standing = None, own
    if index.cycle.any() and len(visits.routes.turning):
        platoons = Platoons(streams, views, other, arrivals, margin)
        longest = _follow(platoons, queues, longest, margin)
        added = visits.added_burst(longest)
        arrivals, bursts = platoons.arrivals, streams.with_bursts(added)[1]
        own, rivals = queues.curves(arrivals, bursts)
        departures = latest_departures(platoons, own, longest)
        # Cars that are still in the pause before a line are in no busy period yet.
        pausing = own.at(np.arange(views.count), views.service.latency)
        standing = own.capped(platoons.cycles.busy_work + pausing, np.zeros(views.count))
    burst = visits.routes.burst[visits.trip] + added
    listed = TokenBuckets(bursts, streams.rate)
    own_line = _line(views.own, listed, queues.own_counts)
    rival_line = _line(views.rivals, listed, queues.rival_counts)
    wait = longest[index.stream_queue]
    return Waits(
        views,
        queues.present,
        own_line.rate,
        rival_line.rate,
        (streams.rate + other.flow[index.stream_approach] * index.count_share)[
            index.stream_kind == AT_LINE
        ],
        longest,
        arrivals.at(streams.curve, wait) + counted_reach(index, other, wait),
        views.backlogs(standing, rivals, longest),
        (own, rivals),
        Residuals(views, own_line, rival_line, listed, other),
        burst,
        departures,
    )


def _follow(platoons: Platoons, queues: _Queues, longest: Floats, margin: float) -> Floats:
    """Lower waits. Every sweep turns bounds into bounds, so any may be the last."""
    streams, views = platoons.streams, queues.views
    pulses = Pulses(platoons)
    for sweep in range(1, _MOST_SWEEPS + 1):
        progress.report("Following platoons", sweep)
        added = streams.visits.added_burst(longest)
        plain, bursts = streams.with_bursts(added)
        own, rivals = queues.curves(
            platoons.follow(plain, added, longest, views.lone_car(bursts)), bursts
        )
        felt = own.capped(platoons.cycles.busy_work, np.zeros(views.count))
        before, longest = longest, np.minimum(longest, queues.waits(felt, rivals))
        longest = pulses.lower(longest, felt, views.lone_car(bursts))
        if margin == _CITY_MARGIN:
            signals = (views.index.cycle > 0) & np.isfinite(longest)
            if sweep > 1 and before[signals].sum() <= (1 + _CITY_GAIN) * longest[signals].sum():
                break
        elif platoons.have_settled() and (before <= longest + margin * (longest + 1)).all():
            break
    return longest


def dependencies(visits: Visits, views: ServiceBounds) -> Digraph:
    """Links from each queue to the streams that its wait makes burstier, and on to their queues.

    The queues are the first vertices.
    """
    queues, streams = visits.index.queue_count, visits.index.stream_count
    onward = (visits.trip[1:] == visits.trip[:-1]) & (visits.rate[1:] > 0)
    # A surplus stream grows with the waits that its line's stream does.
    flowing = visits.rate[visits.slower] > 0
    source = np.append(visits.queue[:-1][onward], visits.queue[visits.slower - 1][flowing])
    fed = np.append(visits.stream[1:][onward], visits.surplus[flowing])
    source, fed = distinct_pairs(source, fed, streams)
    stream = np.concatenate([views.own.stream, views.rivals.stream])
    queue = views.queue[np.concatenate([views.own.view, views.rivals.view])]
    tail, head = np.append(source, queues + stream), np.append(queues + fed, queue)
    return Digraph(tail, head, queues + streams)


def _line(terms: StreamSums, listed: TokenBuckets, counts: CountedArrivals) -> TokenBuckets:
    return TokenBuckets(
        terms.total(listed.burst) + counts.burst, terms.total(listed.rate) + counts.rate
    )
