"""Small seeded street grids: signals of every kind of plan, lanes, turns and joining traffic."""

import random
from collections import Counter
from itertools import pairwise

import networkx as nx
from random_networks import Gate, random_case

import roadbound
from roadbound.junctions.policy import Phase
from roadbound.network.demand import Trip

_HEADINGS = ((0, 1), (1, 0), (0, -1), (-1, 0))
_PLANS = ("split", "greens", "placed", "placed", "placed", "phases", "phases", "actuated")
_OTHER_POLICIES = ("fifo", "fifo", "priority", "give_way", "all_way_stop", "gate")
_MARKINGS = (None, "left|through;right", "left;through|through;right", "left;through|right")
_METHODS = ("auto", "plain", "linear")


def searched_case(seed, runs=25):
    """A graph and the search's result on it. One in four is a ring of mixed junctions."""
    if seed % 4:
        graph, trips, options = street_case(seed)
    else:
        graph, trips = random_case(seed, counts=seed % 20 == 0)
        options = {"vehicles": "real" if seed % 16 == 0 else "ideal"}
    options |= {"method": _METHODS[seed % 3], "queues": "vertical"}
    return graph, roadbound.simulate(graph, trips, runs=runs, seed=seed, grain_s=0.5, **options)


def street_case(seed):
    """A graph, its trips, and the options to analyze them with.

    It is one or two rows of crossroads. Some are ``round`` in every figure, so that platoons meet
    the very ends of greens.
    """
    rng = random.Random(seed)
    rows, columns = rng.choice([(1, 2), (1, 3), (1, 4), (1, 5), (2, 2), (2, 2), (2, 3)])
    crossings = [(row, column) for row in range(rows) for column in range(columns)]
    is_round = rng.random() < 0.3
    graph = _streets(rng, crossings, is_round)
    cycles = rng.sample([40, 60, 90], rng.choice([1, 1, 1, 2]))
    plans = rng.sample(_PLANS, rng.choice([1, 1, 3]))
    stated, wave = rng.choice([0.0, 0.7, 1.0, 1.0]), rng.random() < 0.4
    for cell in crossings:
        node = graph.nodes[_name(cell)]
        if rng.random() < 0.15:
            policy = rng.choice(_OTHER_POLICIES)
            node["policy"] = Gate() if policy == "gate" else policy
            continue
        node.update(policy="signal", cycle_s=rng.choice(cycles))
        node["passage_s"] = rng.choice([0.0] * 7 + [2.0])
        if rng.random() < stated:
            anywhere = rng.randrange(0, 90, 10) if is_round else rng.uniform(-90, 90)
            node["offset_s"] = 20.0 * cell[1] if wave else anywhere
        share = 0.5 if is_round else rng.uniform(0.4, 0.65)
        _plan(rng, graph, cell, rng.choice(plans), share)
    options = {"vehicles": rng.choice(["ideal", "ideal", "real"])}
    options["gaps"] = rng.choice(["worst", "worst", "random"])
    return graph, _trips(rng, crossings), options


def _name(cell):
    return f"r{cell[0] + 1}c{cell[1] + 1}"


def _beside(cell, heading):
    return cell[0] + _HEADINGS[heading % 4][0], cell[1] + _HEADINGS[heading % 4][1]


def _streets(rng, crossings, is_round):
    graph = nx.DiGraph()
    wide, counted, dense = rng.choice([0, 0, 0.5]), rng.random() < 0.1, rng.random() < 0.1
    for cell in crossings:
        for other in (_beside(cell, heading) for heading in range(4)):
            for place in cell, other:
                graph.add_node(_name(place), x=300.0 * place[1], y=-300.0 * place[0])
            for start, end in (cell, other), (other, cell):
                road = {"length_m": 300 if is_round else rng.uniform(60, 450), "speed_kph": 54}
                if rng.random() < wide:
                    road |= {"lanes": 2, "turn_lanes": rng.choice(_MARKINGS)}
                elif not is_round:
                    road["capacity_vph"] = rng.choice([1500, 1800, 1800, 1800])
                if counted and rng.random() < 0.3:
                    road |= {"flow_vph": rng.uniform(10, 80), "burst": rng.choice([0, 2])}
                if dense and rng.random() < 0.3:
                    road["density_vpkm"] = rng.uniform(25, 50)
                if not graph.has_edge(_name(start), _name(end)):
                    graph.add_edge(_name(start), _name(end), **road)
    return graph


def _plan(rng, graph, cell, plan, share):
    """The street from west to east has ``share`` of the cycle, and the other has the rest."""
    node, arms = graph.nodes[_name(cell)], [_name(_beside(cell, h)) for h in range(4)]
    cycle, lost = node["cycle_s"], rng.choice([0, 4])
    main, side = share * cycle - lost, (1 - share) * cycle - lost
    if plan in ("greens", "placed"):
        for heading, arm in enumerate(arms):
            road = graph.edges[arm, _name(cell)]
            road["green_s"] = side if heading % 2 else main
            if plan == "placed":
                road["green_start_s"] = share * cycle if heading % 2 else 0.0
    elif plan != "split":
        phases = []
        for headings, green in ((0, 2), main), ((1, 3), side):
            lefts = tuple(f"{arms[h]}>{arms[(h - 1) % 4]}" for h in headings)
            rest = tuple(f"{arms[h]}>{arms[(h + k) % 4]}" for h in headings for k in (1, 2))
            slack = {"min_s": 0.6 * green, "max_s": green} if plan == "actuated" else {}
            phases.append([Phase(duration_s=0.75 * green, green=rest, permitted=lefts, **slack)])
            arrow = rng.choice([lefts, lefts + rest, lefts + rest])
            phases.append([Phase(duration_s=0.25 * green, green=arrow)])
            if lost:
                phases[-1].append(Phase(duration_s=lost, amber=arrow))
        if rng.random() < 0.3:  # Each street has two greens in a cycle.
            phases[1], phases[2] = phases[2], phases[1]
        node["phases"] = tuple(phase for group in phases for phase in group)


def _walk(rng, crossings, cell, heading, turning):
    """From beside a crossing until it leaves the grid, comes round again or stops."""
    path = [_beside(cell, heading + 2), cell]
    while path[-1] in crossings and (len(path) < 3 or rng.random() < 0.93):
        heading += rng.choice([1, 1, -1]) if rng.random() < turning else 0
        step = path[-1], _beside(path[-1], heading)
        if step in pairwise(path):
            break
        path.append(step[1])
    return path


def _trips(rng, crossings):
    paths = [_walk(rng, crossings, crossings[0], 0, 0.0) for _ in range(rng.choice([1, 1, 2]))]
    weights = [rng.uniform(2, 8) for _ in paths]
    if rng.random() < 0.5:
        paths.append(_walk(rng, crossings, (0, crossings[-1][1]), 2, 0.2))
    if (1, 1) in crossings and rng.random() < 0.7:  # Round the block, so that waits form a loop.
        block = [(0, 0), (0, 1), (1, 1), (1, 0)][:: rng.choice([1, -1])] * 2
        paths += [block[first : first + 4] for first in range(4)]
    for _ in range(rng.randint(0, 4)):
        paths.append(_walk(rng, crossings, rng.choice(crossings), rng.randrange(4), 0.6))
    weights += [rng.uniform(0.3, 2) for _ in paths[len(weights) :]]
    used = Counter()
    for path, weight in zip(paths, weights, strict=True):
        used.update(dict.fromkeys(pairwise(path), weight))
    scale = rng.choice([150, 300, 450, 600, 750]) / max(used.values())
    durations = rng.choice([[None], [400], [None, 150, 300]])
    return [
        Trip(
            origin=_name(path[0]),
            destination=_name(path[-1]),
            path=[_name(cell) for cell in path],
            rate_vph=0 if rng.random() < 0.07 else weight * scale,
            burst=rng.choice([0, 1, 1, 2, rng.uniform(1, 3 * weight + 1)]),
            duration_s=rng.choice(durations),
        )
        for path, weight in zip(paths, weights, strict=True)
    ]
