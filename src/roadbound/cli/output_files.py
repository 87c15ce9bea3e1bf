"""The files that a command will write: their formats, and whether they can be written."""

from __future__ import annotations

from argparse import Namespace
from pathlib import Path
from typing import TYPE_CHECKING

from roadbound.errors import InputError

if TYPE_CHECKING:
    pass

_INPUTS = ("network", "demand", "counts", "nodes", "scenarios", "detector")
_OUTPUTS = ("output", "plot", "report", "save")
_PLOT_FORMATS = ("png", "svg", "pdf")
BINARY = {"xlsx": "openpyxl", "gpkg": "pyogrio"}
_COMPRESSORS = {"gz": "gzip", "bz2": "bz2", "xz": "lzma"}
# A table of text under one of these names would not open.
_NOT_TABLES = frozenset(
    {*BINARY, *_PLOT_FORMATS, "geojson", "graphml", "html", "shp", "kml", "parquet"}
    | {"xls", "xlsm", "ods", "docx", "zip", "zst", "7z"}
)


def chosen_format(args: Namespace) -> str:
    suffix = split_suffixes(args.output)[0]
    return str(args.format or (suffix if suffix in args.formats else "table"))


def wants_map(args: Namespace) -> bool:
    return chosen_format(args) in ("geojson", "gpkg")


def split_suffixes(output: str | None) -> tuple[str, str | None]:
    """The format that a file's name ends in, and the module that compresses it, if any."""
    path = Path((output or "").lower())
    compressor = _COMPRESSORS.get(path.suffix[1:])
    return Path(path.stem if compressor else path).suffix[1:], compressor


def _check_format(args: Namespace) -> None:
    chosen, suffix = chosen_format(args), split_suffixes(args.output)[0]
    if suffix != chosen and (suffix in BINARY or (suffix in _NOT_TABLES and not args.format)):
        names = ", ".join(f".{name}" for name in args.formats if name != "table")
        raise InputError(
            f"{args.output}: the output would be {chosen}, which this name does not fit; end it "
            f"in .txt, {names}, and leave --format out"
        )
    if chosen in BINARY:
        from roadbound.io.optional import require

        if not args.output:
            raise InputError(f"--format {chosen} is not text; add --output results.{chosen}")
        require(BINARY[chosen], args.output, f"writing .{chosen}")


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
        plot_format(given["plot"])
    if "save" in given:
        from roadbound.io.saving import writer_for
        from roadbound.io.sumo.saved_programs import is_program_file

        if not is_program_file(given["save"]):
            writer_for(given["save"])


def plot_format(path: Path) -> str:
    suffix = path.suffix[1:].lower()
    if suffix not in _PLOT_FORMATS:
        raise InputError(f"{path}: a plot's name must end in .png, .svg or .pdf")
    return suffix
