"""Scenarios from a TOML file."""

from __future__ import annotations

import tomllib
from typing import Any

from pydantic import ValidationError

from roadbound.errors import InputError, explain, located
from roadbound.io.text_files import FileName, read_text
from roadbound.network.scenario import Scenario

_FORMAT = 1


def load_scenarios(path: FileName) -> list[Scenario]:
    """Read scenarios from a file.

    Parameters
    ----------
    path : file name
        A TOML file of ``[[scenario]]`` tables. They may name only registered policies.

    Returns
    -------
    list of Scenario
        The scenarios in the order of the file, for ``compare``.

    Examples
    --------
    >>> import pathlib, tempfile
    >>> lines = ["[[scenario]]", "name = 'growth'", "demand_factor = 1.2"]
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     path = pathlib.Path(folder, "scenarios.toml")
    ...     with path.open("w") as file:
    ...         for line in lines:
    ...             print(line, file=file)
    ...     load_scenarios(path)[0].demand_factor
    1.2
    """
    document = _document(path)
    if document.pop("format", _FORMAT) != _FORMAT:
        raise InputError(f"{path}: its format is not {_FORMAT}; upgrade roadbound to read it")
    tables = _tables(document, "scenario", str(path))
    if document or not tables:
        problem = f"{next(iter(document))} is not a known setting" if document else "it is empty"
        raise InputError(f"{path}: {problem}; start each scenario with a line [[scenario]]")
    return [_scenario(table, str(path), number) for number, table in enumerate(tables, 1)]


def _document(path: FileName) -> dict[str, Any]:
    content = read_text(path).content
    try:
        return tomllib.loads(content)
    except (ValueError, RecursionError) as error:
        raise InputError(f"{path}: this is not valid TOML: {error}; correct it there") from None


def _tables(parent: dict[str, Any], key: str, where: str) -> list[dict[str, Any]]:
    tables = parent.pop(key, [])
    if not isinstance(tables, list) or not all(isinstance(table, dict) for table in tables):
        header = key if key == "scenario" else f"scenario.{key}"
        raise InputError(f"{where}: start each {key} with a line [[{header}]], in double brackets")
    return tables


def _scenario(table: dict[str, Any], path: str, number: int) -> Scenario:
    where = f"{path}, scenario {number}"
    for reserved, cure in (("nodes", "node"), ("roads", "road"), ("source", "")):
        if reserved in table:
            advice = f"write [[scenario.{cure}]]" if cure else "remove it"
            raise InputError(f"{where}: {reserved} is not a known setting; {advice}")
    nodes = _keyed(_tables(table, "node", where), ("id",), f"{where}, node")
    roads = _keyed(_tables(table, "road", where), ("from", "to"), f"{where}, road")
    if isinstance(table.get("at"), str | int):
        table["at"] = [table["at"]]
    if not isinstance(table.get("policy", ""), str):
        raise InputError(f'{where}: policy is not text; write it as policy = "signal"')
    changes = {"nodes": {key[0]: values for key, values in nodes.items()}, "roads": roads}
    try:
        return Scenario.model_validate({**table, **changes, "source": path})
    except ValidationError as error:
        raise located(where, explain(error)) from None


def _keyed(
    tables: list[dict[str, Any]], names: tuple[str, ...], where: str
) -> dict[tuple[str, ...], dict[str, Any]]:
    found = {}
    for number, table in enumerate(tables, 1):
        if not all(name in table for name in names):
            raise InputError(f"{where} {number}: say which it is, with {' and '.join(names)}")
        key = tuple(str(table.pop(name)) for name in names)
        if key in found:
            raise InputError(f"{where} {number}: {'→'.join(key)} is listed twice; merge the two")
        found[key] = table
    return found
