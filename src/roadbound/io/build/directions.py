"""The direction columns of transport models and street registers, such as AequilibraE's."""

from __future__ import annotations

import numpy as np

from roadbound.io.build.properties import BY_DIRECTION, Columns
from roadbound.io.build.stages import Lines
from roadbound.io.columns import folded
from roadbound.io.osm.tags import words
from roadbound.io.raw_network import RawNetwork
from roadbound.io.values import flag

# As values of `oneway`. F and T are HERE's: from and towards the line's first node.
_CODES = {
    **dict.fromkeys(("1", "1.0", "ab", "f", "ft", "forward"), "yes"),
    **dict.fromkeys(("-1", "-1.0", "ba", "t", "tf", "backward", "reverse"), "-1"),
    **dict.fromkeys(("0", "0.0", "b", "both", "two-way", "bidirectional"), "no"),
}
_COMPASS = frozenset("nsew") | {f"{point}b" for point in "nsew"}
_COMPASS |= {point + end for point in ("north", "south", "east", "west") for end in ("", "bound")}


def settle_directions(raw: RawNetwork, lines: Lines, columns: Columns) -> tuple[Lines, set[str]]:
    """Put these columns as ``oneway``, or as a line each way. Also gives the properties in use."""
    has, names = set(columns.roads.values()), {name: c for c, name in columns.roads.items()}
    if folded(names.get("from")) == "a_node" and "modes" in has:
        kept = [modes is None or "c" in str(modes) for modes in lines.values["modes"]]
        lines = _keep(raw, lines, kept, "without the mode c")
    codes = list(map(words, lines.values.get("oneway", ())))
    if ("ft",) in codes or ("tf",) in codes:  # Beside Esri's FT and TF, N is no travel at all.
        lines = _keep(raw, lines, [code != ("n",) for code in codes], "oneway=N")
    if "direction" in has and _read_codes(raw, lines, names["direction"], "oneway" in has):
        has.add("oneway")
    if "directed" in has:
        two_way = lines.values["two_way"] = lines.column("two_way")
        for row in np.flatnonzero(lines.has("directed") & ~lines.has("oneway", "two_way")).tolist():
            try:
                two_way[row] = not flag("directed", lines.values["directed"][row])
            except ValueError as error:
                raise raw.error(lines.places[row], error) from None
    if sided := [name for name in BY_DIRECTION if {f"{name}_ab", f"{name}_ba"} & has]:
        lines = _each_way(lines, sided)
    return lines, has | set(sided)


def _keep(raw: RawNetwork, lines: Lines, kept: list[bool], reason: str) -> Lines:
    if all(kept):
        return lines
    raw.left_out[reason] += kept.count(False)
    return lines.take(np.flatnonzero(kept))


def _read_codes(raw: RawNetwork, lines: Lines, column: str, has_oneway: bool) -> bool:
    stated = list(map(words, lines.values["direction"]))
    codes = set().union(*stated)
    if has_oneway or not codes or codes <= _COMPASS:
        return False
    if unknown := codes - _CODES.keys():
        raw.warnings.append(
            f"The column {column!r} is not read, as it holds {min(unknown)!r:.40}; if it tells the "
            "one-way streets, write 1 along the line, -1 against it and 0 for both ways"
        )
        return False
    lines.values["oneway"] = [_CODES[found[-1]] if found else None for found in stated]
    raw.assumptions.append(
        f"The column {column!r} gives directions: 1 or F along the line, -1 or T against it, and 0 "
        "or B both ways; else give --map direction="
    )
    return True


def _each_way(lines: Lines, sided: list[str]) -> Lines:
    """A line for each direction that is allowed, with that direction's figures."""
    unstated = np.where(lines.has(*(f"{name}_ba" for name in sided)), "no", "yes")
    stated = (_CODES.get("".join(words(cell))) for cell in lines.column("oneway"))
    codes = np.array([code or usual for code, usual in zip(stated, unstated, strict=True)], str)
    rows, back = np.nonzero(np.column_stack([codes != "-1", codes != "yes"]))
    lines = lines.take(rows)
    for row in np.flatnonzero(back).tolist():
        lines.starts[row], lines.ends[row] = lines.ends[row], lines.starts[row]
        lines.shapes[row] = tuple(part[::-1] for part in lines.shapes[row][::-1])
    for name in sided:
        sides, common = (lines.column(f"{name}_ab"), lines.column(f"{name}_ba")), lines.column(name)
        own = (sides[side][row] for row, side in enumerate(back.tolist()))
        lines.values[name] = [b if a is None else a for a, b in zip(own, common, strict=True)]
    lines.values["two_way"] = [False] * len(lines)
    return lines
