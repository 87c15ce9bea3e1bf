"""Keeping a simulator's files."""

from __future__ import annotations

from pathlib import Path

from roadbound.errors import InputError
from roadbound.external.experiment import Experiment
from roadbound.io.writing import csv_text, write_whole


def check_export_folder(folder: Path) -> None:
    """Make the folder before any long work. One that holds files is refused, to replace none."""
    try:
        folder.mkdir(exist_ok=True)
        taken = any(folder.iterdir())
    except OSError as error:
        raise InputError(
            f"{folder}: cannot keep the export there ({error.strerror}); name a new folder "
            "inside one that exists"
        ) from None
    if taken:
        raise InputError(f"{folder}: it already holds files; name a new or empty folder")


def keep_export(experiment: Experiment, scratch: Path, folder: Path) -> None:
    """Copy the files, with a table of what the numbered roads of an export stand for."""
    table = experiment.traffic.table
    roads = [
        {
            "road": f"r{road}",
            "from_id": f"n{table.tail[road]}",
            "to_id": f"n{table.head[road]}",
            "from": table.edges[road][0],
            "to": table.edges[road][1],
            "name": table.roads[road].name,
        }
        for road in experiment.roads
    ]
    if not experiment.source:
        write_whole(folder / "roads.csv", csv_text(roads))
    for file in sorted(scratch.iterdir()):
        write_whole(folder / file.name, file.read_bytes())
