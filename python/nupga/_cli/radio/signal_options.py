"""The options that transmit and receive share: the recording's format and its rates."""

import argparse
import math

from ..._recordings import FORMATS, Rates

_DEFAULT_SAMPLES_PER_SYMBOL = 4.0
_DEFAULT_ROLL_OFF = 0.35
_PREFIXES = {"k": "e3", "K": "e3", "M": "e6"}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("--format", choices=FORMATS, help="the recording's (default: from its name)")
    add("--sample-rate", type=positive, metavar="HZ", help="such as 48000, 250k or 2.4M")
    speed = parser.add_mutually_exclusive_group().add_argument
    speed("--symbol-rate", type=positive, metavar="HZ", help="half the sample rate at most")
    speed(
        "--samples-per-symbol",
        type=positive,
        metavar="N",
        help=f"2 or more, whole or not (default: {_DEFAULT_SAMPLES_PER_SYMBOL:g})",
    )
    add("--roll-off", type=positive, metavar="R", help=f"0.1 to 1 (default: {_DEFAULT_ROLL_OFF})")


def settle(args: argparse.Namespace, recorded: Rates) -> tuple[float | None, float, float]:
    """Return sample rate, samples a symbol and roll-off: as given, as recorded, or the default."""
    sample_rate = args.sample_rate or recorded.sample_rate
    samples_per_symbol = args.samples_per_symbol or recorded.samples_per_symbol
    if args.symbol_rate:
        if not sample_rate:
            raise ValueError("--symbol-rate needs the sample rate too: give --sample-rate")
        samples_per_symbol = sample_rate / args.symbol_rate
        if samples_per_symbol < 2:
            raise ValueError(
                f"--symbol-rate is {args.symbol_rate:g}: use half the sample rate of "
                f"{sample_rate:g} at most"
            )
    return (
        sample_rate,
        samples_per_symbol or _DEFAULT_SAMPLES_PER_SYMBOL,
        args.roll_off or recorded.roll_off or _DEFAULT_ROLL_OFF,
    )


def positive(text: str) -> float:
    """Read a number above 0, such as 0.5, 1/2, 48e3 or 2.4M."""
    if 0 < (number := _number(text)) < math.inf:
        return number
    raise argparse.ArgumentTypeError(f"{text!r} is no number above 0: use one such as 0.5 or 48k")


def signed(text: str) -> float:
    """Read a number such as 1500 or -100k."""
    if math.isfinite(number := _number(text)):
        return number
    raise argparse.ArgumentTypeError(f"{text!r} is no number: use one such as 1500 or -100k")


def _number(text: str) -> float:
    top, _, bottom = (text[:-1] + _PREFIXES.get(text[-1:], text[-1:])).partition("/")
    try:
        return float(top) / float(bottom or 1)
    except (ValueError, ZeroDivisionError):
        return math.nan


def counted(count: int, noun: str) -> str:
    """Return, say, "1 packet" or "2 packets"."""
    return f"{count} {noun}{'' if count == 1 else 's'}"
