"""Where results go, and in what format, the same in every command."""

from __future__ import annotations

import io
import sys
from argparse import ArgumentParser, Namespace
from collections.abc import Callable, Iterable, Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

from roadbound import progress
from roadbound.cli.progress_bar import FINISHED
from roadbound.errors import InputError
from roadbound.report.plain_text import plain

if TYPE_CHECKING:
    from matplotlib.axes import Axes

    from roadbound.report.terminal import Block

_INPUTS = ("network", "demand", "counts", "nodes", "scenarios", "detector")
_OUTPUTS = ("output", "plot", "report", "save")
_PLOT_FORMATS = ("png", "svg", "pdf")


def add_output_arguments(
    parser: ArgumentParser,
    formats: Sequence[str] = ("table", "json", "csv"),
    *,
    plot: str | None = None,
    report: bool = False,
    long: bool = False,
) -> None:
    """``plot`` says what --plot draws; ``long`` is for a table that may be cut short."""
    add = parser.add_argument_group("output").add_argument
    add("--format", choices=formats, help="by default a table, or as the --output file's name ends")
    add("--output", metavar="FILE", help="write here, not to standard output")
    if long:
        add("--all", action="store_true", help="print every row of a long table")
    if plot:
        add("--plot", metavar="FILE", help=f"draw {plot}, as PNG, SVG or PDF")
    if report:
        add("--report", metavar="FILE.html", help="write a page with a map, which works offline")
    parser.set_defaults(formats=formats)


def chosen_format(args: Namespace) -> str:
    suffix = Path(args.output or "").suffix[1:].lower()
    return str(args.format or (suffix if suffix in args.formats else "table"))


def check_outputs(args: Namespace) -> None:
    """Refuse, before any long work, a file that cannot be written or that would replace another."""
    given = {name: Path(value) for name in _INPUTS + _OUTPUTS if (value := vars(args).get(name))}
    taken = {path.resolve(): name for name, path in given.items() if name in _INPUTS}
    if any(given[name].is_file() for name in given.keys() & _OUTPUTS):
        from roadbound.io.sumo.configuration import named_files

        for name in given.keys() & {"network", "demand"}:
            taken |= {path.resolve(): name for path in named_files(given[name])}
    for name, path in given.items():
        if name in _INPUTS or path.is_char_device() or path.is_fifo():
            continue
        if path.is_dir() or not path.parent.is_dir():
            raise InputError(f"{path}: cannot write it; name a file in a folder that exists")
        other = taken.setdefault(path.resolve(), name)
        if other != name:
            raise InputError(f"{path}: --{name} would replace the {other} file; name another file")
    if "plot" in given:
        _plot_format(given["plot"])
    if "save" in given:
        from roadbound.io.saving import writer_for

        writer_for(given["save"])


def emit_text(args: Namespace, text: str) -> None:
    from roadbound.io.writing import write_whole

    progress.report(FINISHED)
    if args.output:
        write_whole(args.output, text)
        return
    # Data is UTF-8 whatever the terminal's code page, so that no name is lost in a redirect.
    if chosen_format(args) != "table" and isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(encoding="utf-8", errors="replace")
    sys.stdout.write(text)


def emit(
    args: Namespace,
    *,
    table: Callable[[], Iterable[Block]],
    document: Callable[[], Mapping[str, Any]],
    records: Callable[[], Sequence[Mapping[str, Any]]],
    assumptions: Sequence[str],
    warnings: Sequence[str],
) -> None:
    """Build only the chosen form. ``document`` serves JSON and GeoJSON, and ``records`` CSV."""
    from roadbound.io.results import csv_rows, json_document

    chosen = chosen_format(args)
    progress.report("Writing the results")
    if chosen == "table":
        from roadbound.report.terminal import bullets, rendered

        blocks = [*table(), *bullets("Assumptions", assumptions)]
        emit_text(args, rendered(blocks, for_terminal=not args.output and sys.stdout.isatty()))
    elif chosen == "csv":
        emit_text(args, csv_rows(records()))
        _tell("assumed", assumptions)
    else:
        emit_text(
            args, json_document({**document(), "assumptions": assumptions, "warnings": warnings})
        )
    _tell("warning", warnings)


def emit_records(
    args: Namespace,
    *,
    title: str,
    key: str,
    records: Sequence[Mapping[str, Any]],
    summary: str | Mapping[str, Any],
    assumptions: Sequence[str],
    warnings: Sequence[str],
) -> None:
    """A result that is one list of records, under a sentence or a few named figures."""
    figures = summary if isinstance(summary, Mapping) else {"summary": summary}

    def table() -> Iterable[Block]:
        from roadbound.report.terminal import headline, named_figures, record_table

        yield headline(summary) if isinstance(summary, str) else named_figures(summary)
        yield record_table(title, records)

    emit(
        args,
        table=table,
        document=lambda: {**figures, key: records},
        records=lambda: records,
        assumptions=assumptions,
        warnings=warnings,
    )


def save_plot(path: str, draw: Callable[[Axes], object]) -> None:
    from matplotlib.figure import Figure

    from roadbound.io.writing import write_whole

    progress.report("Drawing")
    figure = Figure(figsize=(9, 6.5), layout="constrained")
    draw(figure.add_subplot())
    picture = io.BytesIO()
    figure.savefig(picture, format=_plot_format(Path(path)), dpi=130)
    write_whole(path, picture.getvalue())


def _plot_format(path: Path) -> str:
    suffix = path.suffix[1:].lower()
    if suffix not in _PLOT_FORMATS:
        raise InputError(f"{path}: a plot's name must end in .png, .svg or .pdf")
    return suffix


def _tell(kind: str, notes: Sequence[str]) -> None:
    sys.stdout.flush()
    for note in notes:
        print(f"{kind}: {plain(note)}", file=sys.stderr)
