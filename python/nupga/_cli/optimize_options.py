"""The options of `nupga design --optimize`."""

import argparse

from .._code import Code
from .._optimization import optimize
from .._simulation import Link
from .code_options import add_code_arguments, flags
from .link_options import add_link_arguments, link_from_arguments
from .run_options import add_worker_arguments, error_rate, prepare_long_run

_SEARCH = ("list_size", "target_fer", "effort", "seed", "jobs")
_TAKEN = ("length", "payload", "crc", "modulation")


def add_optimize_arguments(parser: argparse.ArgumentParser) -> None:
    """Add the options that optimized_code reads, but for those of the code."""
    add = parser.add_argument_group("search").add_argument
    add("--optimize", action="store_true", help="find the best code for the channel by simulation")
    add("--list-size", type=int, metavar="L", help="the list size to do best with (default: 8)")
    add("--target-fer", type=error_rate, metavar="FER", help="to do best at (default: 1e-2)")
    add("--effort", type=float, metavar="X", help="multiplies the frames simulated (default: 1)")
    add("--seed", type=int, metavar="N", help="another seed may find another code (default: 1)")
    add_link_arguments(parser)
    add_worker_arguments(parser)


def optimized_code(args: argparse.Namespace) -> Code:
    """Return the code that the search finds, or its best so far after Ctrl-C or SIGTERM."""
    rules = argparse.ArgumentParser()
    add_code_arguments(rules)
    usual = vars(rules.parse_args([]))
    if unused := [n for n in usual if n not in _TAKEN and getattr(args, n) is not usual[n]]:
        raise ValueError(f"{flags(unused)} cannot apply to --optimize: leave that out")
    if missing := [name for name in ("length", "payload") if getattr(args, name) is None]:
        raise ValueError(f"--optimize needs {flags(missing)}: add that")
    given = {n: value for n in ("crc", *_SEARCH) if (value := getattr(args, n)) is not None}
    prepare_long_run(args)
    link = link_from_arguments(args)
    return optimize(args.length, args.payload, link=link, executor=args.scheduler, **given)


def refuse_search_options(args: argparse.Namespace) -> None:
    """Refuse what would be ignored without --optimize. Known gains count for the prediction."""
    link = link_from_arguments(args)
    unused = [name for name in (*_SEARCH, "scheduler") if getattr(args, name) is not None]
    if link != Link(link.modulation, gains_db=link.gains_db):
        unused.append("dropouts" if link.channel == "awgn" else "channel")
    if unused:
        raise ValueError(f"{flags(unused)} applies only to a search: add --optimize")
