"""Picks the subcommand, and turns a mistake into one line and an exit status."""

import argparse
import functools
import importlib
import io
import os
import re
import signal
import sys
import warnings
from collections.abc import Sequence
from typing import Any, NoReturn

from .._standalone import STANDALONE, needs_gnuradio
from .._version import __version__

# Each is a module here with add_arguments(parser) and run(args) -> exit status. The first line of
# its docstring is its help.
COMMANDS = ("design", "simulate", "chart", "plot", "reproduce", "transmit", "receive", "doctor")
_RADIO = ("transmit", "receive")


class _Parser(argparse.ArgumentParser):
    def __init__(self, **options: Any) -> None:
        super().__init__(**options, allow_abbrev=False)
        # By default argparse takes -2:0.5:3, -1e-3 and -inf,0 for options.
        self._negative_number_matcher = re.compile(r"-(\.?\d|[iI]nf)")

    def error(self, message: str) -> NoReturn:
        self.exit(2, f"{self.prog}: {message} (see {self.prog} --help)\n")


def main(arguments: Sequence[str] | None = None) -> int:
    """Run the command line, by default that of this process, and return its exit status."""
    parser = _make_parser()
    words = sys.argv[1:] if arguments is None else arguments
    if not words:
        parser.print_help()
        return 2
    if STANDALONE and words[0] in _RADIO:
        print(needs_gnuradio(f"nupga {words[0]}"), file=sys.stderr)
        return 1
    args = parser.parse_args(words)
    if isinstance(sys.stdout, io.TextIOWrapper):
        # Notes and labels may hold characters that the locale lacks.
        sys.stdout.reconfigure(errors="backslashreplace")

    @functools.cache
    def warn_once(text: str) -> None:
        print(f"nupga {args.command}: warning: {text}", file=sys.stderr)

    try:
        with warnings.catch_warnings():
            warnings.showwarning = lambda message, *_: warn_once(str(message))
            status: int = args.run(args)
        sys.stdout.flush()
        return status
    except KeyboardInterrupt:
        return 128 + signal.SIGINT
    except BrokenPipeError:
        # The reader has left, as `head` does. Python must not try to flush again at exit.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 128 + signal.SIGPIPE
    except (ValueError, TypeError, OSError, RuntimeError, ImportError, MemoryError) as error:
        print(f"nupga {args.command}: {_one_line(error)}", file=sys.stderr)
        return 1


def _make_parser() -> argparse.ArgumentParser:
    parser = _Parser(prog="nupga", description="Polar codes of any length for GNU Radio.")
    parser.add_argument("--version", action="version", version=f"nupga {__version__}")
    commands = parser.add_subparsers(dest="command", metavar="COMMAND", required=True)
    for name in COMMANDS:
        if STANDALONE and name in _RADIO:
            commands.add_parser(name, help="Needs a build with GNU Radio.")
            continue
        module = importlib.import_module(
            f".radio.{name}" if name in _RADIO else f".{name}", __package__
        )
        summary = (module.__doc__ or "").partition("\n")[0]
        command = commands.add_parser(name, help=summary, description=summary)
        module.add_arguments(command)
        command.set_defaults(run=module.run)
    return parser


def _one_line(error: Exception) -> str:
    if isinstance(error, OSError) and error.strerror:
        return f"{error.filename}: {error.strerror}" if error.filename else error.strerror
    return " ".join(str(error).split()) or type(error).__name__
