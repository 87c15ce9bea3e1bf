"""Small networks in which a queue holds up cars that are not bound for its bottleneck.

Every road has 15 m/s, room for 150 cars in a kilometre, and by default 1,800 veh/h.
"""

import networkx as nx

from roadbound import Trip


def streets(*roads):
    """Each road is (its two nodes, metres) or (its two nodes, metres, veh/h)."""
    graph = nx.DiGraph()
    for (start, end), metres, *stated in roads:
        graph.add_edge(start, end, length_m=metres, speed_kph=54, capacity_vph=[*stated, 1800][0])
    return graph


def trip(path, rate_vph, duration_s, burst=1):
    ends = {"origin": path[0], "destination": path[-1], "path": list(path)}
    return Trip(**ends, rate_vph=rate_vph, burst=burst, duration_s=duration_s)


def as_cars(demand):
    """The same trips as timed cars: each burst at once, and then evenly."""
    listed = []
    for flow in demand:
        headway = 3600 / flow.rate_vph
        later = [headway * (n + 1) for n in range(int(flow.duration_s / headway))]
        ends = {"origin": flow.origin, "destination": flow.destination, "path": flow.path}
        listed.append(Trip(**ends, departures_s=[0.0] * int(flow.burst) + later))
    return listed


def shared_lane():
    """The queue for the narrow road to C stands in the lane of the cars for E."""
    graph = streets(("AB", 1200), ("BC", 300, 720), ("BE", 300))
    return graph, [trip("ABC", 1080, 600), trip("ABE", 240, 600)]


def bystander():
    """A short road fills behind a narrow one, and its queue backs up past the turn for E."""
    graph = streets(("AB", 900), ("BC", 150), ("CD", 300, 720), ("BE", 300))
    return graph, [trip("ABCD", 1080, 1200), trip("ABE", 240, 1200)]


def full_before_its_storage():
    """The queue for D is about 100 cars, and B→C holds 135. But moving cars take room too.

    That road's capacity gives it the backward wave that UXsim's drivers make.
    """
    graph = streets(("AB", 450), ("BC", 900, 2490), ("CD", 300, 1200), ("BE", 300))
    return graph, [trip("ABCD", 1440, 1500), trip("ABE", 240, 1500)]


def ring():
    """Four bursts, each of which drives three sides of a block."""
    graph = streets(("AB", 120), ("BC", 120), ("CD", 120), ("DA", 120))
    return graph, [trip(path, 240, 300, burst=20) for path in ("ABCD", "BCDA", "CDAB", "DABC")]


HELD_UP = shared_lane, bystander, full_before_its_storage
