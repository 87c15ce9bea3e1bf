"""The direction columns of transport models and street registers, such as AequilibraE's."""

from __future__ import annotations

from dataclasses import replace

from roadbound.io.build.properties import BY_DIRECTION, Columns
from roadbound.io.columns import folded
from roadbound.io.osm.tags import words
from roadbound.io.raw_network import RawNetwork, RawRoad
from roadbound.io.values import flag

# As values of `oneway`. F and T are HERE's: from and towards the line's first node.
_CODES = {
    **dict.fromkeys(("1", "1.0", "ab", "f", "ft", "forward"), "yes"),
    **dict.fromkeys(("-1", "-1.0", "ba", "t", "tf", "backward", "reverse"), "-1"),
    **dict.fromkeys(("0", "0.0", "b", "both", "two-way", "bidirectional"), "no"),
}
_COMPASS = frozenset("nsew") | {f"{point}b" for point in "nsew"}
_COMPASS |= {point + end for point in ("north", "south", "east", "west") for end in ("", "bound")}


def settle_directions(raw: RawNetwork, columns: Columns) -> set[str]:
    """Put these columns as ``oneway``, or as a road each way. Returns the properties now in use."""
    has, names = set(columns.roads.values()), {name: c for c, name in columns.roads.items()}
    if folded(names.get("from")) == "a_node" and "modes" in has:
        _leave_out(raw, "without the mode c", [r for r in raw.roads if _lacks_cars(r)])
    if "oneway" in has and any(
        words(r.values.get("oneway")) in (("ft",), ("tf",)) for r in raw.roads
    ):
        # Beside Esri's FT and TF, N is no travel at all.
        _leave_out(
            raw, "oneway=N", [r for r in raw.roads if words(r.values.get("oneway")) == ("n",)]
        )
    if "direction" in has and _read_codes(raw, names["direction"], "oneway" in has):
        has.add("oneway")
    for road in raw.roads if "directed" in has else ():
        if "directed" in road.values and road.values.keys().isdisjoint(("oneway", "two_way")):
            try:
                road.values["two_way"] = not flag("directed", road.values["directed"])
            except ValueError as error:
                raise raw.error(road.place, error) from None
    if sided := [name for name in BY_DIRECTION if {f"{name}_ab", f"{name}_ba"} & has]:
        raw.roads = [one for road in raw.roads for one in _each_way(road, sided)]
    return has | set(sided)


def _lacks_cars(road: RawRoad) -> bool:
    return "c" not in str(road.values.get("modes", "c"))


def _leave_out(raw: RawNetwork, reason: str, roads: list[RawRoad]) -> None:
    if gone := set(map(id, roads)):
        raw.left_out[reason] += len(gone)
        raw.roads = [road for road in raw.roads if id(road) not in gone]


def _read_codes(raw: RawNetwork, column: str, has_oneway: bool) -> bool:
    codes = {word for road in raw.roads for word in words(road.values.get("direction"))}
    if has_oneway or not codes or codes <= _COMPASS:
        return False
    if unknown := codes - _CODES.keys():
        raw.warnings.append(
            f"The column {column!r} is not read, as it holds {min(unknown)!r:.40}; if it tells the "
            "one-way streets, write 1 along the line, -1 against it and 0 for both ways"
        )
        return False
    for road in raw.roads:
        for code in words(road.values.get("direction")):
            road.values["oneway"] = _CODES[code]
    raw.assumptions.append(
        f"The column {column!r} gives directions: 1 or F along the line, -1 or T against it, and 0 "
        "or B both ways; else give --map direction="
    )
    return True


def _each_way(road: RawRoad, sided: list[str]) -> list[RawRoad]:
    """A road for each direction that is allowed, with that direction's figures."""
    code = _CODES.get("".join(words(road.values.get("oneway"))))
    if code is None:
        code = "no" if any(f"{name}_ba" in road.values for name in sided) else "yes"
    turned = tuple(line[::-1] for line in road.lines[::-1])
    back = replace(road, start=road.end, end=road.start, lines=turned)
    roads = []
    for one, side, shut in ((road, "ab", "-1"), (back, "ba", "yes")):
        if code != shut:
            own = {n: road.values[f"{n}_{side}"] for n in sided if f"{n}_{side}" in road.values}
            roads.append(replace(one, values=road.values | own | {"two_way": False}))
    return roads
