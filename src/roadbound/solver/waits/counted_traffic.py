"""Arrival curves of the other traffic, straight from each road's count."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from roadbound.arrays import Floats, Ints, Mask, maxima, sums
from roadbound.network.other_traffic import OtherTraffic
from roadbound.solver.concave_curves import Concave
from roadbound.solver.queue_index import SURPLUS, QueueIndex
from roadbound.solver.waits.service_bounds import ServiceBounds, StreamSums


@dataclass(frozen=True, eq=False)
class CountedArrivals:
    """The other traffic in each view: its curve, and one line ``burst + rate × t`` above that."""

    curves: Concave
    burst: Floats
    rate: Floats


def counted_streams(index: QueueIndex, other: OtherTraffic) -> Mask:
    """The streams that may carry other traffic: every road that they touch has some."""
    present = np.append(other.present, True)  # The road numbered −1 is "none".
    carrying: Mask = present[index.stream_approach] & present[index.stream_exit]
    return carrying & index.may_be_counted


def count_arrivals(views: ServiceBounds, terms: StreamSums, other: OtherTraffic) -> CountedArrivals:
    """Any of a road's traffic may take any exit, up to that exit's own count.

    So each stream stays under the counts of both its roads, and each bundle of streams that
    enter one road (or, for a give-way, that leave one) stays under that road's count together.
    """
    index = views.index
    kept = counted_streams(index, other)[terms.stream]
    view, stream, factor = terms.view[kept], terms.stream[kept], terms.factor[kept]
    approach, way_out = index.stream_approach[stream], index.stream_exit[stream]
    at_entry = index.is_entry[views.queue[view]]
    near = np.where(at_entry, way_out, approach)
    far = np.where(at_entry, approach, way_out)
    far = np.where(far < 0, near, far)

    share = index.count_share[stream]
    curves = _capped(Concave.buckets(*_count(other, far, share)), other, near)
    curves = curves.capped(np.zeros(len(stream)), index.peak[stream])
    curves = curves.capped(index.green_burst[stream], index.green_rate[stream])
    # A surplus stream is the same cars again, so it is a bundle of its own.
    member = np.where(index.stream_kind[stream] == SURPLUS, stream, near)
    keys, first, bundle = np.unique(
        view * index.stream_count + member, return_index=True, return_inverse=True
    )
    bundle_view, bundle_road = view[first], near[first]
    curves = _capped(curves.summed(len(keys), bundle, np.arange(len(stream))), other, bundle_road)
    weight = maxima(bundle, factor, len(keys))

    # One line above each bundle: its own road's count, or the others' if they are lower.
    far_rate = sums(bundle, other.flow[far] * share, len(keys))
    far_burst = sums(bundle, other.burst[far], len(keys))
    lower = far_rate < other.flow[bundle_road]
    burst = np.where(lower, far_burst, other.burst[bundle_road])
    rate = np.where(lower, far_rate, other.flow[bundle_road])
    return CountedArrivals(
        curves.summed(views.count, bundle_view, np.arange(len(keys)), weight),
        sums(bundle_view, weight * burst, views.count),
        sums(bundle_view, weight * rate, views.count),
    )


def counted_reach(index: QueueIndex, other: OtherTraffic, window: Floats) -> Floats:
    """The most other traffic that each stream can bring in its window."""
    stream = np.flatnonzero(counted_streams(index, other))
    approach, way_out = index.stream_approach[stream], index.stream_exit[stream]
    curves = Concave.buckets(*_count(other, np.where(approach < 0, way_out, approach)))
    curves = _capped(curves, other, np.where(way_out < 0, approach, way_out))
    reach = np.zeros(index.stream_count)
    reach[stream] = curves.at(np.arange(len(stream)), window[stream])
    return reach


def _count(
    other: OtherTraffic, road: Ints, share: Floats | float = 1.0
) -> tuple[Floats, Floats, Floats]:
    burst, flow = other.burst[road], other.flow[road] * share
    return burst, flow, burst + flow * np.where(flow > 0, other.duration[road], 0.0)


def _capped(curves: Concave, other: OtherTraffic, road: Ints) -> Concave:
    burst, flow, total = _count(other, road)
    return curves.capped(burst, flow).capped(total, np.zeros(len(road)))
