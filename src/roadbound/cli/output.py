"""Prints or saves a result in the chosen format, the same in every command."""

from __future__ import annotations

import io
import os
import sys
from argparse import ArgumentParser, Namespace
from collections.abc import Callable, Iterable, Mapping, Sequence
from importlib import import_module
from pathlib import Path
from typing import TYPE_CHECKING, Any

from roadbound import progress
from roadbound.cli.output_files import (
    BINARY,
    chosen_format,
    plot_format,
    split_suffixes,
)
from roadbound.errors import InputError
from roadbound.report.plain_text import plain
from roadbound.report.progress_bar import FINISHED

if TYPE_CHECKING:
    from matplotlib.axes import Axes

    from roadbound.io.writing import Table
    from roadbound.report.terminal import Block


def add_output_arguments(
    parser: ArgumentParser,
    formats: Sequence[str] = ("table", "json", "csv"),
    *,
    plot: str | None = None,
    report: bool = False,
    long: bool = False,
) -> None:
    """``plot`` says what --plot draws; ``long`` is for a table that may be cut short."""
    formats = (*formats, "xlsx") if "csv" in formats else formats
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


def _write_file(path: str, content: str | bytes) -> None:
    from roadbound.io.writing import write_whole

    progress.report(FINISHED)
    if compressor := split_suffixes(path)[1]:
        data = content.encode("utf-8", "replace") if isinstance(content, str) else content
        content = import_module(compressor).compress(data)
    write_whole(path, content)


def _emit_text(args: Namespace, text: str) -> None:
    if args.output:
        _write_file(args.output, text)
        return
    progress.report(FINISHED)
    # Data is UTF-8 whatever the terminal's code page, so that no name is lost in a redirect.
    if chosen_format(args) != "table" and isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(encoding="utf-8", errors="replace")
    try:
        sys.stdout.write(text)
        sys.stdout.flush()
    except BrokenPipeError:
        raise
    except OSError as error:
        # Python flushes once more as it exits, and would complain.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        raise InputError(
            f"standard output: cannot write it ({error.strerror}), so the results are not whole; "
            "make room, or give --output FILE"
        ) from None


def emit(
    args: Namespace,
    *,
    table: Callable[[], Iterable[Block]],
    document: Callable[[], Mapping[str, Any]],
    records: Callable[[], Table],
    assumptions: Sequence[str],
    warnings: Sequence[str],
) -> None:
    """Build only the chosen form. ``document`` serves JSON and maps, and ``records`` sheets."""
    from roadbound.io.results import csv_rows, flat_columns, json_document

    chosen = chosen_format(args)
    progress.report("Writing the results")
    if chosen == "table":
        from roadbound.report.terminal import bullets, rendered

        blocks = [*table(), *bullets("Assumptions", assumptions)]
        _emit_text(args, rendered(blocks, for_terminal=not args.output and sys.stdout.isatty()))
    elif chosen == "csv":
        _emit_text(args, csv_rows(records()))
        _tell("assumed", assumptions)
    elif chosen in BINARY:
        notes = {
            "kind": ["warning"] * len(warnings) + ["assumption"] * len(assumptions),
            "note": [*warnings, *assumptions],
        }
        name = getattr(args, "rows", "results")
        if chosen == "xlsx":
            from roadbound.io.tables.workbooks import workbook_bytes

            content = workbook_bytes({name: flat_columns(records()), "notes": notes}, args.output)
        else:
            from roadbound.io.formats.gis import geopackage_bytes

            content = geopackage_bytes(document()["features"], name, notes, args.output)
        _write_file(args.output, content)
    else:
        _emit_text(
            args, json_document({**document(), "assumptions": assumptions, "warnings": warnings})
        )
    _tell("warning", warnings)


def print_blocks(blocks: Iterable[Block], warnings: Sequence[str]) -> None:
    """For a command that has no other format than the table."""
    args = Namespace(output=None, format="table")
    emit(args, table=lambda: blocks, document=dict, records=list, assumptions=(), warnings=warnings)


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
    from matplotlib.text import Text

    from roadbound.io.writing import write_whole
    from roadbound.report.plot.fonts import NO_GLYPH

    progress.report("Drawing")
    figure = Figure(figsize=(9, 6.5), layout="constrained")
    draw(figure.add_subplot())
    picture = io.BytesIO()
    figure.savefig(picture, format=plot_format(Path(path)), dpi=130)
    write_whole(path, picture.getvalue())
    if any(NO_GLYPH in text.get_text() for text in figure.findobj(Text)):
        cure = "install one, such as Noto Sans CJK, or use --report"
        _tell("warning", [f"{path}: no font here has all the letters of the names; {cure}"])


def _tell(kind: str, notes: Sequence[str]) -> None:
    sys.stdout.flush()
    for note in notes:
        print(f"{kind}: {plain(note)}", file=sys.stderr)
