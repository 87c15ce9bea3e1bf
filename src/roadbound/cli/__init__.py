"""The command line. It imports only the chosen command, so that it starts at once."""

from __future__ import annotations

import argparse
import gc
import io
import os
import sys
from collections.abc import Sequence
from importlib import import_module

import roadbound
from roadbound.advice import on_command_line
from roadbound.errors import InputError

_COMMANDS = {
    "analyze": "bounds for every trip, and the bottlenecks",
    "route": "one pair, leg by leg",
    "compare": "the same trips under several policies or scenarios",
    "sweep": "which control suits which traffic, at a junction or a plain crossroads",
    "timing": "signal cycles and greens that lower the worst bound",
    "simulate": "traffic run against the bounds",
    "crosscheck": "the bounds against UXsim or SUMO",
    "road": "one road, by every model",
    "burst": "the burst that fits a detector's data",
    "info": "what was read, what was assumed, what looks wrong",
    "demo": "try it on central Helsinki, with nothing to download",
}
_BAD_INPUT, _INTERRUPTED, _PIPE_CLOSED = 2, 130, 141


def main(argv: Sequence[str] | None = None) -> int:
    """Run a command, and return its exit code."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="replace")
    # A city is millions of objects that live to the end, and scanning them often is all waste.
    thresholds = gc.get_threshold()
    gc.set_threshold(500_000, 20, 20)
    try:
        with on_command_line():
            code = _run(list(sys.argv[1:] if argv is None else argv))
        sys.stdout.flush()
    except InputError as error:
        from roadbound.report.plain_text import plain

        print(f"roadbound: error: {plain(str(error))}", file=sys.stderr)
        return _BAD_INPUT
    except KeyboardInterrupt:
        print("roadbound: interrupted", file=sys.stderr)
        return _INTERRUPTED
    except BrokenPipeError:
        # Python flushes once more as it exits, and would complain.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return _PIPE_CLOSED
    finally:
        gc.set_threshold(*thresholds)
        if argv is None:  # The process is about to end, and need not look for garbage first.
            gc.freeze()
    return code


def _run(argv: list[str]) -> int:
    parser = argparse.ArgumentParser(
        prog="roadbound",
        description="The longest that a trip can take, for all traffic within a stated demand.",
        epilog="Start with: roadbound demo",
    )
    parser.add_argument("--version", action="version", version=f"roadbound {roadbound.__version__}")
    commands = parser.add_subparsers(title="commands", metavar="COMMAND")
    for name, summary in _COMMANDS.items():
        # Abbreviations would stop working whenever an option is added.
        chosen = commands.add_parser(name, help=summary, description=summary, allow_abbrev=False)
        if argv[:1] == [name]:
            command = import_module(f"roadbound.cli.commands.{name}")
            command.add_arguments(chosen)
            chosen.set_defaults(run=command.run)
    args = parser.parse_args([_not_an_option(word) for word in argv])
    if not hasattr(args, "run"):
        parser.print_help()
        return 0
    from roadbound.cli.output_files import check_outputs
    from roadbound.report.progress_bar import progress_bar
    from roadbound.second_core import forking

    check_outputs(args)
    with forking(), progress_bar():
        return args.run(args) or 0


def _not_an_option(word: str) -> str:
    """argparse takes a southern place, such as -33.9,151.2, for an option unless it has a space."""
    southern = word[:1] == "-" and word[1:2].isdigit()
    return word.replace(",", ", ") if southern else word
