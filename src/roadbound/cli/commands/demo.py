"""``roadbound demo``."""

from __future__ import annotations

import shlex
from argparse import ArgumentParser, Namespace
from pathlib import Path

import roadbound
from roadbound import report
from roadbound.cli.output import print_blocks
from roadbound.errors import InputError
from roadbound.io.writing import write_whole

# The name in the demo's folder, and the file of the repository that the wheel bundles.
_FILES = {
    "helsinki.graphml": "networks/helsinki/network.graphml",
    "trips.csv": "networks/helsinki/trips.csv",
    "CREDIT.md": "networks/helsinki/README.md",
    "TUTORIAL.md": "docs/tutorial.md",
}
_PAGE = "helsinki.html"


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument(
        "folder",
        nargs="?",
        default="demo",
        metavar="FOLDER",
        help="where to put the map, the trips and the page (default: demo)",
    )


def run(args: Namespace) -> None:
    folder = Path(args.folder)
    _copy_files(folder)
    network, trips = folder / "helsinki.graphml", folder / "trips.csv"
    result = roadbound.analyze(network, trips)
    roadbound.save_report(result, folder / _PAGE)
    streets, demand = (shlex.quote(path.as_posix()) for path in (network, trips))
    given = f"{streets} --demand {demand}"
    steps = {
        "See the bottlenecks, and what was assumed": f"roadbound analyze {given}",
        "Compare controls at one junction": (
            f'roadbound compare {given} --at "Bulevardi & Yrjönkatu"'
        ),
    }
    print_blocks(
        [
            report.terminal.headline(str(result)),
            report.tables.trip_table(result, result.trips, "Trips"),
            report.everyday_tables.explanation(result, result.trips),
            report.terminal.remark(
                "The streets are real (© OpenStreetMap contributors), and the traffic is made up."
            ),
            *report.terminal.commands(
                f"Open {folder / _PAGE} for the map. Then follow {folder / 'TUTORIAL.md'}, or:",
                steps,
            ),
        ],
        result.warnings,
    )


def _copy_files(folder: Path) -> None:
    """A file that the user has changed is never replaced."""
    package = Path(roadbound.__file__).parent
    bundled = package / "bundled"
    if not bundled.is_dir():  # An editable install.
        bundled = package.parents[1]
    contents = {folder / name: (bundled / source).read_bytes() for name, source in _FILES.items()}
    try:
        for path, content in contents.items():
            if path.exists() and path.read_bytes() != content:
                raise InputError(
                    f"{path}: the demo would replace this file; name a new folder, as in "
                    "`roadbound demo another`"
                )
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(
            f"{folder}: cannot use it ({error.strerror}); name a folder that you may write to"
        ) from None
    for path, content in contents.items():
        write_whole(path, content)
