"""OpenStreetMap's turn restrictions and lane arrows, put at the junctions that they are for."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Collection, Iterator
from itertools import pairwise

from roadbound.formatting import pluralize
from roadbound.io.build.simplification import Adjacency, is_opposite
from roadbound.io.build.stages import Link, having
from roadbound.io.raw_network import RawNetwork, Restriction


def carry_arrows(links: list[Link]) -> None:
    """Arrows are for the next junction, though their way may end before it."""
    marked = having(links, "turn_lanes")
    adjacency = Adjacency(links if marked else [])
    for link in marked:
        for _ in links:  # A ring has no junction.
            exits = [b for b in adjacency.out_of[link.end] if not is_opposite(link, b)]
            arrows = link.road.turn_lanes
            if len(exits) > 1 or arrows is None:
                break
            link.road = link.road.replace(turn_lanes=None)
            onward = next((b for a, b in adjacency.passages(link.end) if a is link), None)
            if not onward or onward.road.turn_lanes or onward.road.lanes != link.road.lanes:
                break
            link, onward.road = onward, onward.road.replace(turn_lanes=arrows)


def ban_turns(raw: RawNetwork, links: list[Link]) -> None:
    """Give each approach the exits that a restriction bans."""
    if not raw.restrictions:
        return
    adjacency, of_way = Adjacency(links), defaultdict(list)
    for serial, link in enumerate(links):
        link.serial = serial
        of_way[link.place].append(link)
    for link in links:
        # Else a route would dodge a restriction by turning round at a crossing's lights.
        if adjacency.passages(link.end):
            link.bans |= {b.serial for b in adjacency.out_of[link.end] if is_opposite(link, b)}
    applied, unclear, too_long = 0, [], []
    for rule in raw.restrictions:
        approaches = [link for way in rule.from_ways for link in of_way[way]]
        paths = [path for link in approaches for path in _paths(adjacency, rule, link)]
        if len({path[0].place for path in paths}) < len(paths) and not _is_u_turn(rule):
            unclear.append(rule.place)
        elif paths:
            held = [_ban(adjacency, rule, path) for path in paths]
            applied += all(held)
            too_long += [rule.place] * (not all(held))
    if applied:
        raw.assumptions.append(
            f"Routes obey {pluralize(applied, 'turn restriction')}, at all hours"
        )
    raw.warn_of(unclear, "turn restriction", "its way runs on past the junction, so it is not read")
    raw.warn_of(
        too_long,
        "turn restriction",
        "it spans junctions that other traffic shares, so a route may break it; give such a trip "
        "its path",
    )


def _is_u_turn(rule: Restriction) -> bool:
    return rule.kind == "no_u_turn" and rule.from_ways == rule.to_ways and rule.via_node is not None


def _paths(adjacency: Adjacency, rule: Restriction, approach: Link) -> Iterator[list[Link]]:
    """This road and the ``via`` roads after it, if it leads into the restriction."""
    if rule.via_node is not None:
        yield from [[approach]] * (approach.end == rule.via_node)
        return
    path, via = [approach], rule.via_ways
    while len(path) <= 100:
        exits = [b for b in adjacency.out_of[path[-1].end] if not is_opposite(path[-1], b)]
        if {link.place for link in path} >= set(via) and any(
            b.place in rule.to_ways for b in exits
        ):
            yield path
            return
        onward = [b for b in exits if b.place in via]
        if len(onward) != 1:
            return
        path.append(onward[0])


def _ban(adjacency: Adjacency, rule: Restriction, path: list[Link]) -> bool:
    """Ban what single turns can, and tell whether that is the whole restriction."""
    last = path[-1]
    targets = [b for b in adjacency.out_of[last.end] if b.place in rule.to_ways]
    if len(targets) > 1 and rule.from_ways == rule.to_ways:
        targets = [b for b in targets if is_opposite(last, b) == ("u_turn" in rule.kind)]
    steps = [(a, [b]) for a, b in pairwise(path)] + [(last, targets)]
    # Up to here, every car on the path has come from its first road.
    own = 1
    while own < len(path) and all(
        a is path[own - 1] or is_opposite(a, path[own]) for a in adjacency.into[path[own].start]
    ):
        own += 1
    if rule.kind.startswith("only_"):
        for link, allowed in steps[:own]:
            link.bans |= {b.serial for b in _others(adjacency, link, allowed)}
        return not any(_forks(adjacency, *step) for step in steps[own:])
    # From here on, every car on the path goes on to the banned road.
    bound = len(steps) - 1
    while bound and not _forks(adjacency, *steps[bound]):
        bound -= 1
    if bound < own:
        link, banned = steps[own - 1]
        link.bans |= {b.serial for b in banned}
    return bound < own


def _others(adjacency: Adjacency, link: Link, taken: Collection[Link]) -> list[Link]:
    return [b for b in adjacency.out_of[link.end] if not any(b is other for other in taken)]


def _forks(adjacency: Adjacency, link: Link, taken: Collection[Link]) -> bool:
    return any(not is_opposite(link, b) for b in _others(adjacency, link, taken))
