"""The options that say which link and which decoder a simulation has."""

import argparse
import math
import re
import reprlib
from pathlib import Path
from typing import Any

import numpy as np

from .._code.storage import read_text
from .._native_codec import MAX_LIST_SIZE
from .._reference import ReferenceDecoder
from .._simulation import Link
from .._simulation.link import CHANNELS
from .code_options import one_of
from .run_options import count, whole_numbers

_DECODERS = {"fast": None, "reference": ReferenceDecoder}
_MAX_GAINS_BYTES = 4 << 20


def add_link_arguments(parser: argparse.ArgumentParser) -> None:
    """Add the options that link_from_arguments reads. --modulation is among the code's."""
    add = parser.add_argument_group("channel").add_argument
    add("--channel", default="awgn", metavar="NAME", help=f"{', '.join(CHANNELS)} (default: awgn)")
    add(
        "--block-symbols",
        type=count,
        metavar="N",
        help="symbols that share a fade, dropout or erasure (default: 1)",
    )
    add("--k-factor", type=float, default=0.0, metavar="K", help="for rice, as a ratio")
    add("--dropouts", type=float, default=0.0, metavar="P", help="the chance that a block is lost")
    add(
        "--gains-db",
        metavar="GAINS",
        help="each symbol's known gain, repeated over the frame: as in 0,-3,-inf, or a file",
    )


def link_from_arguments(args: argparse.Namespace) -> Link:
    """Return the link that the options describe."""
    gains_db = None if args.gains_db is None else _gains(args.gains_db)
    block_symbols = args.block_symbols or 1
    return Link(
        args.modulation, args.channel, block_symbols, args.k_factor, args.dropouts, gains_db
    )


def add_decoder_arguments(parser: argparse.ArgumentParser) -> None:
    """Add the options that decoder_from_arguments reads."""
    add = parser.add_argument_group("decoder").add_argument
    add(
        "--list-size",
        type=whole_numbers,
        nargs="+",
        metavar="L",
        help=f"1 (SC), 2, 4 ... {MAX_LIST_SIZE}, or several such as 1,8,32 (default: 8)",
    )
    add("--adaptive", action="store_true", help="SC first, longer lists while in doubt")
    add("--max-risk", type=float, metavar="P", help="call a frame good only up to this risk")
    add("--decoder", **one_of(_DECODERS), default="fast", help="reference is floating-point, slow")


def decoder_from_arguments(args: argparse.Namespace) -> dict[str, Any]:
    """Return the arguments of simulate() that describe the decoder."""
    return {
        "list_size": [size for sizes in args.list_size or [[8]] for size in sizes],
        "adaptive": args.adaptive,
        "max_risk": args.max_risk,
        "decoder": _DECODERS[args.decoder],
    }


def _gains(given: str) -> Any:
    path = Path(given).expanduser()
    try:
        return _numbers(given)
    except ValueError as error:
        if len(given) > 255 or not path.exists():
            raise ValueError(
                f"--gains-db is {reprlib.repr(given)}: there is no such file, and {error}"
            ) from None
    try:
        if path.suffix == ".npy":
            return np.load(path, allow_pickle=False)
        text = re.sub(r"[#%].*", "", read_text(path, _MAX_GAINS_BYTES))
        rows = [row for row in map(_numbers, text.splitlines()) if row]
        if len(rows) > 1 and {len(row) for row in rows} == {2}:
            # Such as an index beside each gain, or a decimal comma.
            raise ValueError("it has two columns: keep the gains alone, with a decimal point")
        return [gain for row in rows for gain in row]
    except (ValueError, EOFError) as error:
        raise ValueError(f"--gains-db {given}: {error}") from None


def _numbers(text: str) -> list[float]:
    numbers = []
    for word in re.findall(r"[^\s,;\[\]]+", text.replace("\N{MINUS SIGN}", "-")):
        try:
            numbers.append(float(word))
        except ValueError:
            numbers.append(math.nan)
        if math.isnan(numbers[-1]):
            raise ValueError(f"{reprlib.repr(word)} is no number: use gains in dB, as in 0,-3,-inf")
    return numbers
