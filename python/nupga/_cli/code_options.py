"""The options that say which code a command works on."""

import argparse
from collections.abc import Callable, Collection
from pathlib import Path
from typing import Any, NamedTuple

from .. import _design
from .._channel import MODULATIONS
from .._code import Code
from .._code.arguments import respelled
from .._code.files import load
from .._code.position_files import read_positions
from .._code.position_text import parse_positions


class _Source(NamedTuple):
    """A function that makes codes, and its arguments, which are also the options' names."""

    make: Callable[..., Code]
    required: tuple[str, ...] = ()
    optional: tuple[str, ...] = ()


_DESIGN = _Source(
    _design.design,
    ("length", "payload"),
    (
        "crc",
        "rate_matching",
        "pattern",
        "construction",
        "design_esn0_db",
        "systematic",
        "interleave",
        "modulation",
    ),
)
_PRECODED = _Source(_design.precoded, ("length", "payload"), ("for_list", "crc", "modulation"))
_FILE = _Source(lambda code: load(code), ("code",))
_STANDARDS = {
    "nr-uci": _Source(_design.nr_uci, ("length", "payload")),
    "nr-dci": _Source(_design.nr_dci, ("length", "payload", "rnti")),
    "nr-bch": _Source(_design.nr_bch),
    "pac": _Source(_design.pac, ("length", "payload")),
    "gr-fec": _Source(
        lambda length, **rest: _design.from_gr_fec(length, **rest),
        ("length", "frozen_positions"),
        ("frozen_values", "systematic"),
    ),
}
# The options that take a LIST, and the names that they take in its place.
_LIST_OPTIONS: dict[str, Collection[str]] = {
    "pattern": _design.PATTERNS,
    "construction": _design.CONSTRUCTIONS,
    "frozen_positions": (),
    "frozen_values": (),
}


def add_code_arguments(parser: argparse.ArgumentParser) -> None:
    """Add the options that code_from_arguments reads. Those not given stay None."""
    add = parser.add_argument_group("code").add_argument
    add("--length", type=int, metavar="N", help="bits sent in a frame, 2 to 65536")
    add("--payload", type=int, metavar="N", help="user bits in a frame, without the CRC")
    add("--crc", help="crc6, crc8, crc11 (default), crc16, crc24, crc32, none, or a polynomial")
    add("--rate-matching", **one_of(_design.RATE_MATCHINGS), help="(default: auto)")
    add("--pattern", help="what to shorten: last (default), bit-reversed, pd, or a LIST")
    add(
        "--construction",
        help=f"{', '.join(_design.CONSTRUCTIONS)} (default: nupga), or a LIST: a"
        " reliability order, or a mask with 1 for frozen",
    )
    add(
        "--design-esn0",
        "--design-esn0-db",
        dest="design_esn0_db",
        type=float,
        metavar="DB",
        help="Es/N0 to design for (default: the code's own waterfall)",
    )
    add("--systematic", action="store_true", default=None, help="send the payload in the clear")
    add("--interleave", action="store_true", default=None, help="shuffle and whiten the frame")
    add("--modulation", **one_of(MODULATIONS), help="design for it, and simulate with it")
    add("--precoded", action="store_true", help="parity checks in place of a CRC: the best codes")
    add(
        "--for-list",
        type=int,
        metavar="L",
        help="with --precoded: tune for this list (default: 32)",
    )

    add = parser.add_argument_group(
        "other codes", "A LIST is numbers such as 3,7,11,15, or a file that holds them."
    ).add_argument
    add("--code", metavar="JSON", help="a saved code")
    add("--standard", **one_of(_STANDARDS), help="a code of 5G NR or gr-fec, or a PAC code")
    add("--rnti", type=rnti, help="for nr-dci: 0 to 65535, or 0x0 to 0xFFFF")
    add(
        "--frozen-positions",
        metavar="LIST",
        help="for gr-fec, whose block size is --length; or a mask",
    )
    add("--frozen-values", metavar="LIST", help="for gr-fec (default: zeros)")


def one_of(choices: Collection[str]) -> dict[str, Any]:
    """Return the arguments of an option that takes these names, in any case."""
    return {"choices": list(choices), "type": lambda text: respelled(text, choices)}


def rnti(text: str) -> int:
    """Return a decimal or hexadecimal number. argparse names this function in its error."""
    return int(text, 16 if text.lower().startswith("0x") else 10)


def code_from_arguments(args: argparse.Namespace, shared: Collection[str] = ()) -> Code:
    """Return the code that the options describe.

    An option that would be ignored is refused, unless it is shared with the rest of the command.
    """
    if args.precoded:
        source, name = _PRECODED, "--precoded"
    elif args.standard is not None:
        source, name = _STANDARDS[args.standard], f"--standard {args.standard}"
    elif args.code is not None:
        source, name = _FILE, "--code"
    else:
        source, name = _DESIGN, "a designed code"
    given = {
        option: getattr(args, option)
        for other in (_DESIGN, _PRECODED, _FILE, *_STANDARDS.values())
        for option in other.required + other.optional
        if getattr(args, option) is not None
    }
    if args.precoded and args.standard:
        given["standard"] = args.standard
    taken = source.required + source.optional
    given = {name: value for name, value in given.items() if name in taken or name not in shared}
    if unused := [option for option in given if option not in taken]:
        raise ValueError(f"{flags(unused)} cannot apply to {name}: leave that out")
    if missing := [option for option in source.required if option not in given]:
        other_ways = ", or use --code or --standard" if source is _DESIGN else ""
        raise ValueError(f"{name} needs {flags(missing)}: add that{other_ways}")

    for option, names in _LIST_OPTIONS.items():
        if option in given and respelled(given[option], names) not in names:
            given[option] = _numbers(option, given[option])
    return source.make(**given)


def flags(options: list[str]) -> str:
    """Return arguments' names as they are typed."""
    return " and ".join("--" + name.removesuffix("_db").replace("_", "-") for name in options)


def _numbers(option: str, text: str) -> list[int]:
    if not text.strip("0123456789,[] \n"):
        try:
            return parse_positions(text)
        except ValueError as error:
            raise ValueError(f"{flags([option])}: {error}") from None
    if not Path(text).expanduser().exists():
        names = "".join(f"{name}, " for name in _LIST_OPTIONS[option])
        raise ValueError(
            f"{flags([option])} is {text!r}, and there is no such file: use {names}numbers such as"
            " 3,7,11,15, or a file of them"
        )
    return read_positions(text)
