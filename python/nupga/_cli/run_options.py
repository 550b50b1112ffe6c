"""The options that the commands around simulation share, and the values they take."""

import argparse
import contextlib
import decimal
import logging
import re
import signal
import sys
from collections.abc import Iterable, Iterator
from decimal import Decimal
from pathlib import Path
from typing import Any

from .._simulation.figures import PANELS, check_figure_path, checked_panels
from .._simulation.paths import check_suffix, check_writable

_MAX_POINTS = 1000
_SWEEP_FORMS = "write START:STEP:STOP as in -2:0.5:3, a list as in 1,1.5,2, or one value"


def add_worker_arguments(parser: argparse.ArgumentParser) -> None:
    """Add --jobs and --scheduler."""
    group = parser.add_argument_group("workers")
    group.add_argument(
        "--jobs", type=count, metavar="N", help="chunks to run at once (default: all cores)"
    )
    group.add_argument("--scheduler", metavar="ADDRESS", help="run on this Dask cluster")


def prepare_long_run(args: argparse.Namespace) -> None:
    """Make SIGTERM, which batch systems send, act like Ctrl-C, and quieten Dask."""
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    if args.scheduler:
        # Dask logs pages of traceback for a lost connection, which the command reports in a line.
        logging.disable(logging.ERROR)


@contextlib.contextmanager
def long_run(args: argparse.Namespace) -> Iterator[None]:
    """Prepare for a run that can be continued, and say how if it is interrupted."""
    prepare_long_run(args)
    try:
        yield
    except KeyboardInterrupt:
        cure = "the same command continues it" if args.output else "--output would let it continue"
        print(f"nupga {args.command}: interrupted; {cure}", file=sys.stderr)
        raise


def check_exports(figure: str | None, csv: str | None) -> None:
    """Refuse now a figure or a table that could not be written after the run."""
    if figure is not None:
        if Path(figure).suffix.lower() == ".csv":
            raise ValueError(f"cannot draw to {figure}: use --csv for a table")
        check_figure_path(figure)
    if csv is not None:
        check_suffix("--csv", csv, "CSV", {})
        check_writable(csv)


def check_distinct(outputs: Iterable[str | None], inputs: Iterable[str | None]) -> None:
    """Refuse to write a file twice, or over one that is read."""
    taken = {Path(name).expanduser().resolve() for name in inputs if name}
    for name in filter(None, outputs):
        path = Path(name).expanduser().resolve()
        if path in taken:
            raise ValueError(f"{name} is named twice and would be overwritten: choose another name")
        taken.add(path)


def count(text: str) -> int:
    """Read a whole number from 1 up, such as 1000, 1_000 or 1e9."""
    try:
        number = Decimal(text)
        if 1 <= number < 2**63 and number == int(number):
            return int(number)
    except decimal.InvalidOperation:
        pass
    raise argparse.ArgumentTypeError(f"{text!r} is no count: use one such as 1, 200 or 1e9")


def whole_numbers(text: str) -> list[int]:
    """Read numbers set apart by commas."""
    try:
        return [int(word) for word in text.strip(",").split(",")]
    except ValueError:
        raise argparse.ArgumentTypeError(
            f"{text!r} is no list of whole numbers: write them as in 128,256"
        ) from None


def _panels(text: str) -> list[str]:
    try:
        return checked_panels(text)
    except ValueError as error:
        raise argparse.ArgumentTypeError(str(error)) from None


PANELS_OPTION: dict[str, Any] = {
    "type": _panels,
    "metavar": "NAMES",
    "help": f"what to draw, of {', '.join(PANELS)} (default: fer,ber; for HARQ, throughput)",
}


def error_rate(text: str) -> float:
    """Read a frame error rate."""
    try:
        if 0 < float(text) < 1:
            return float(text)
    except ValueError:
        pass
    raise argparse.ArgumentTypeError(f"{text!r} is no FER: use one between 0 and 1, such as 1e-4")


def sweeps(args: argparse.Namespace) -> tuple[Any, Any, Any]:
    """Return the values of --ebn0, --esn0 and --probability, with None for those not given."""
    ebn0, esn0, probability = (
        lists and [value for values in lists for value in values]
        for lists in (args.ebn0, args.esn0, args.probability)
    )
    return ebn0, esn0, probability


def sweep(text: str) -> list[float]:
    """Read values and START:STEP:STOP ranges, set apart by commas or spaces."""
    plain = re.sub(r"\s*:\s*", ":", text.replace("\N{MINUS SIGN}", "-"))
    values: list[float] = []
    try:
        for part in re.findall(r"[^\s,;\[\]]+", re.sub(r"(?i)db", " ", plain)):
            numbers = [Decimal(number) for number in part.split(":")]
            if len(numbers) > 3 or not all(number.is_finite() for number in numbers):
                raise decimal.InvalidOperation
            values += _expand(part, numbers)
    except decimal.DecimalException:
        raise argparse.ArgumentTypeError(f"cannot read {text!r}: {_SWEEP_FORMS}") from None
    return values


def _expand(part: str, numbers: list[Decimal]) -> list[float]:
    start, stop = numbers[0], numbers[-1]
    step = numbers[1] if len(numbers) == 3 else Decimal(1)
    # This also catches 1:4:0.5, which is NumPy's order.
    if start != stop and (step == 0 or (stop - start) / step < 1):
        raise argparse.ArgumentTypeError(
            f"{part} does not get from {start} to {stop} in steps of {step}: {_SWEEP_FORMS}"
        )
    steps = (stop - start) / step if step else 0
    if steps >= _MAX_POINTS:
        raise argparse.ArgumentTypeError(f"{part} has over {_MAX_POINTS} points: use a larger step")
    return [float(start + k * step) for k in range(int(steps) + 1)]
