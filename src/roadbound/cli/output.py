"""Where results go, and in what format, the same in every command."""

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
from roadbound.errors import InputError
from roadbound.report.plain_text import plain
from roadbound.report.progress_bar import FINISHED

if TYPE_CHECKING:
    from matplotlib.axes import Axes

    from roadbound.io.writing import Table
    from roadbound.report.terminal import Block

_INPUTS = ("network", "demand", "counts", "nodes", "scenarios", "detector")
_OUTPUTS = ("output", "plot", "report", "save")
_PLOT_FORMATS = ("png", "svg", "pdf")
_BINARY = {"xlsx": "openpyxl", "gpkg": "pyogrio"}
_COMPRESSORS = {"gz": "gzip", "bz2": "bz2", "xz": "lzma"}
# A table of text under one of these names would not open.
_NOT_TABLES = frozenset(
    {*_BINARY, *_PLOT_FORMATS, "geojson", "graphml", "html", "shp", "kml", "parquet"}
    | {"xls", "xlsm", "ods", "docx", "zip", "zst", "7z"}
)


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


def chosen_format(args: Namespace) -> str:
    suffix = _suffixes(args.output)[0]
    return str(args.format or (suffix if suffix in args.formats else "table"))


def wants_map(args: Namespace) -> bool:
    return chosen_format(args) in ("geojson", "gpkg")


def _suffixes(output: str | None) -> tuple[str, str | None]:
    """The format that a file's name ends in, and the module that compresses it, if any."""
    path = Path((output or "").lower())
    compressor = _COMPRESSORS.get(path.suffix[1:])
    return Path(path.stem if compressor else path).suffix[1:], compressor


def _check_format(args: Namespace) -> None:
    chosen, suffix = chosen_format(args), _suffixes(args.output)[0]
    if suffix != chosen and (suffix in _BINARY or (suffix in _NOT_TABLES and not args.format)):
        names = ", ".join(f".{name}" for name in args.formats if name != "table")
        raise InputError(
            f"{args.output}: the output would be {chosen}, which this name does not fit; end it "
            f"in .txt, {names}, and leave --format out"
        )
    if chosen in _BINARY:
        from roadbound.io.optional import require

        if not args.output:
            raise InputError(f"--format {chosen} is not text; add --output results.{chosen}")
        require(_BINARY[chosen], args.output, f"writing .{chosen}")


def check_outputs(args: Namespace) -> None:
    """Refuse, before any long work, a file that cannot be written or that would replace another."""
    from roadbound.io.unpacking import split_part

    given = {name: Path(value) for name in _INPUTS + _OUTPUTS if (value := vars(args).get(name))}
    given |= {name: split_part(path)[0] for name, path in given.items() if name in _INPUTS}
    taken = {path.resolve(): name for name, path in given.items() if name in _INPUTS}
    if any(given[name].is_file() for name in given.keys() & _OUTPUTS):
        from roadbound.io.gmns.folder import own_files
        from roadbound.io.sumo.configuration import named_files

        for name in given.keys() & {"network", "demand"}:
            files = [*named_files(given[name]), *own_files(given[name])]
            taken |= {path.resolve(): name for path in files}
    for name, path in given.items():
        if name in _INPUTS or path.is_char_device() or path.is_fifo():
            continue
        if path.is_dir() or not path.parent.is_dir():
            raise InputError(f"{path}: cannot write it; name a file in a folder that exists")
        other = taken.setdefault(path.resolve(), name)
        if other != name:
            raise InputError(f"{path}: --{name} would replace the {other} file; name another file")
    if "formats" in args:
        _check_format(args)
    if "plot" in given:
        _plot_format(given["plot"])
    if "save" in given:
        from roadbound.io.saving import writer_for
        from roadbound.io.sumo.saved_programs import is_program_file

        if not is_program_file(given["save"]):
            writer_for(given["save"])


def _write_file(path: str, content: str | bytes) -> None:
    from roadbound.io.writing import write_whole

    progress.report(FINISHED)
    if compressor := _suffixes(path)[1]:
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
    elif chosen in _BINARY:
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
    figure.savefig(picture, format=_plot_format(Path(path)), dpi=130)
    write_whole(path, picture.getvalue())
    if any(NO_GLYPH in text.get_text() for text in figure.findobj(Text)):
        cure = "install one, such as Noto Sans CJK, or use --report"
        _tell("warning", [f"{path}: no font here has all the letters of the names; {cure}"])


def _plot_format(path: Path) -> str:
    suffix = path.suffix[1:].lower()
    if suffix not in _PLOT_FORMATS:
        raise InputError(f"{path}: a plot's name must end in .png, .svg or .pdf")
    return suffix


def _tell(kind: str, notes: Sequence[str]) -> None:
    sys.stdout.flush()
    for note in notes:
        print(f"{kind}: {plain(note)}", file=sys.stderr)
